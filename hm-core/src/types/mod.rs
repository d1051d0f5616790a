//! The engine: types as a union-find graph, and the operations of Algorithm W on them.

mod generalize;
mod kind;
mod polytype;
mod predicate;
mod store;
mod unify;
mod walk;

pub use kind::{Kind, KindTable, Kinds, print_kind};
pub use polytype::{Instantiation, Part, Polytype, PolytypeBuilder, Ref};
pub use predicate::{ClassId, FieldLabel, HasField, Predicate, PredicateHead};
pub use store::{Constructor, Level, Shape, TypeId, TypeNode, TypeStore};
pub use unify::{UnifyError, UnifyErrorKind};
pub use walk::TypeWalk;
