//! The types that inference works on, and the three operations of Algorithm W on them: unification,
//! generalisation and instantiation.
//!
//! The typing rules in `infer` build types in a [`TypeStore`] and call these operations. What comes
//! out is a solution for each *unknown* (a unification variable), a [`Polytype`] for each binding,
//! and a [`UnifyError`] for two types that cannot be equal. No expressions are seen here.
//!
//! [`textbook`](crate::textbook) has Algorithm W as the papers give it, and is the easier one to
//! read first. This version adds kinds, constraints and the rigid variables of signatures, and uses
//! other data structures:
//!
//! - There is no separate substitution. Types form a union-find graph, in which a solved unknown is
//!   a link to its solution. Code must follow links before it looks at a type.
//! - Generalisation does not search the environment for free variables. Each variable has a
//!   [`Level`], which says whether the binding that has just ended may quantify it.
//! - Instantiation does not walk a type. A polytype is a list of nodes, ready to be copied.
//!
//! A type can be exponentially larger as a tree than as a graph, and deeper than the call stack
//! allows. So these operations preserve sharing, and use explicit stacks instead of recursion.
//!
//! | File, in reading order | Job |
//! |---|---|
//! | `store.rs` | The nodes of types, links and levels, with their invariants |
//! | `unify.rs` | Unification, the occurs check, and rolling both back |
//! | `polytype.rs` | Polymorphic types and their instantiation |
//! | `generalize.rs` | Generalisation |
//! | `walk.rs` | A traversal that visits each node of a type once |
//! | `kind.rs` | Kinds |
//! | `numeric.rs` | The numeric classes that an unknown has to be in |
//! | `predicate.rs` | Class constraints and field constraints |

mod generalize;
mod kind;
mod numeric;
mod polytype;
mod predicate;
mod store;
mod unify;
mod walk;

pub use kind::{Kind, KindTable, Kinds, print_kind};
pub use numeric::{NUMERIC_CLASSES, NumberKind, Numeric};
pub use polytype::{Instantiation, Part, Polytype, PolytypeBuilder, Ref};
pub use predicate::{ClassId, FieldLabel, HasField, Predicate, PredicateHead};
pub use store::{Constructor, Level, Shape, TypeId, TypeNode, TypeStore};
pub use unify::{UnifyError, UnifyErrorKind};
pub use walk::TypeWalk;
