//! [`Scheme`], the form in which users get an inferred type. It owns its data, and does not depend
//! on the inference state or the environment that produced it.
//!
//! A [`DraftGraph`] goes in, which is a type graph whose nodes may be repeated or unused. A
//! canonical scheme comes out: equal subterms are one node, the nodes and constraints are in a
//! fixed order, and the variables are renamed. So comparing two schemes is comparing their bytes.
//!
//! | File | Job |
//! |---|---|
//! | `graph.rs`, `packed.rs` | The nodes of a type, and their encoding as bytes |
//! | `draft.rs` | Putting a graph into canonical form |
//! | `context.rs` | Validating constraints, and ordering the variables that only they mention |
//! | `equality.rs` | Comparing schemes in a constant expression |
//! | `naming.rs` | Generating names for type variables |
//! | `view.rs` | The public handles through which users walk a type |
//! | `print.rs` | Printing types |
//! | `serialize.rs` | The serde format |

mod context;
mod draft;
mod equality;
mod graph;
mod naming;
mod packed;
mod print;
#[cfg(feature = "serde")]
mod serialize;
mod view;

use std::borrow::Cow;
use std::fmt;

use rustc_hash::FxHashMap;

pub use context::ConstraintError;
pub use draft::{DraftConstraint, DraftGraph, DraftNode};
pub use graph::{
    ARROW, CHAR, LIST, NameRange, STRING, SchemeGraph, SchemeNode, is_class_name,
    is_reserved_type_name, tuple_name, tuple_size,
};
#[cfg(feature = "typed")]
pub use naming::variable_name;
pub use naming::{VariableNames, is_variable_name};
pub use packed::SchemeConstraint;
pub use print::{TypePosition, TypePrinter};
pub use view::{Constraint, FieldConstraint, Type, TypeView};

use self::packed::{PackedConstraint, PackedNode, rows};
use crate::source::Limits;

/// A type with all its variables quantified, and the constraints on them, such as
/// `forall a. Eq a => a -> a -> Bool` or `forall a b. (a.x :: b) => a -> b`.
///
/// Schemes are kept in a canonical form, so `==` and `Hash` ignore the names of variables and the
/// order of constraints. Types and classes are identified by name. A subterm that occurs many times
/// is stored once, so the cost of comparing and hashing depends on the size of the graph, and not
/// on the size of the printed type.
///
/// ```
/// # use hm_core as hm;
/// let twice = hm::infer(r"\f x -> f (f x)")?;
/// assert_eq!(twice, "(t -> t) -> t -> t".parse()?);
/// assert_eq!(twice.to_string(), "forall a. (a -> a) -> a -> a");
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone)]
pub struct Scheme {
    /// The distinct nodes, in left-to-right post-order. The nodes of the type come first, then any
    /// other variables, and then the nodes that only constraints use.
    nodes: Cow<'static, [PackedNode]>,
    /// All the names, concatenated. A [`NameRange`] is a range of this string.
    text: Cow<'static, str>,
    root: u32,
    /// The constraints in printed order, which puts class constraints before field constraints.
    constraints: Cow<'static, [PackedConstraint]>,
    /// The number of class constraints.
    classes: u32,
    /// Whether one of the nodes is a constructor named `String`.
    has_own_string: bool,
    /// The length in bytes at which printing stops. Equality and hashing ignore it.
    printed_bytes: u32,
}

/// The fields of a scheme as the macros emit them: `nodes`, `text`, `root`, `constraints`,
/// `classes` and `has_own_string`.
pub type Parts<'a> = (&'a [u8], &'a str, u32, &'a [u8], u32, bool);

impl Scheme {
    /// The type to the right of `forall` and `=>`.
    pub fn ty(&self) -> Type<'_> {
        self.node(self.root)
    }

    /// The names of the variables, in the order of `forall`.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.nodes().filter_map(|node| match node {
            SchemeNode::Variable(name) => Some(name.within(&self.text)),
            _ => None,
        })
    }

    /// The class constraints, in printed order.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint<'_>> + Clone {
        let classes =
            self.constraints[..self.classes as usize].iter().map(SchemeConstraint::unpack);
        classes.map(|class| Constraint::new(self.text(class.name), self.node(class.argument)))
    }

    /// The field constraints, in printed order.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let scheme = hm::infer(r"\p -> not p.paid")?;
    /// let paid = scheme.field_constraints().next().unwrap();
    /// assert_eq!((paid.name(), paid.ty().to_string()), ("paid", "Bool".into()));
    /// assert_eq!(paid.to_string(), "a.paid :: Bool");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn field_constraints(&self) -> impl ExactSizeIterator<Item = FieldConstraint<'_>> + Clone {
        let fields = self.constraints[self.classes as usize..].iter().map(SchemeConstraint::unpack);
        fields.map(|SchemeConstraint { name, argument, field_type }| {
            let ty = self.node(field_type.unwrap_or_default());
            FieldConstraint::new(self.node(argument), self.text(name), ty)
        })
    }

    /// Rebuilds a scheme from the result of [`scheme_parts`](crate::tooling::scheme_parts). Only
    /// generated code calls this.
    #[doc(hidden)]
    pub const fn __from_parts(parts: Parts<'static>) -> Scheme {
        let (nodes, text, root, constraints, classes, has_own_string) = parts;
        Scheme {
            nodes: Cow::Borrowed(rows(nodes)),
            text: Cow::Borrowed(text),
            root,
            constraints: Cow::Borrowed(rows(constraints)),
            classes,
            has_own_string,
            printed_bytes: Limits::MAX.printed_bytes as u32,
        }
    }

    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = SchemeNode> {
        self.nodes.iter().map(SchemeNode::unpack)
    }

    pub(crate) fn all_constraints(&self) -> impl Iterator<Item = SchemeConstraint> {
        self.constraints.iter().map(SchemeConstraint::unpack)
    }

    pub(crate) fn text(&self, name: NameRange) -> &str {
        name.within(&self.text)
    }

    /// Returns a draft with the same nodes and field constraints, and with only the class
    /// constraints that satisfy `is_kept`.
    pub(crate) fn draft(&self, is_kept: impl Fn(Constraint<'_>) -> bool) -> DraftGraph<'_> {
        let nodes = self.nodes().map(|node| match node {
            SchemeNode::Variable(_) => DraftNode::Variable,
            SchemeNode::Constructor(name) => DraftNode::Constructor(name.within(&self.text).into()),
            SchemeNode::Apply(function, argument) => DraftNode::Apply(function, argument),
        });
        let (mut draft, mut positions) =
            (DraftGraph { nodes: nodes.collect(), ..DraftGraph::default() }, FxHashMap::default());
        for SchemeConstraint { name: range, argument, field_type } in self.all_constraints() {
            if field_type.is_none()
                && !is_kept(Constraint::new(self.text(range), self.node(argument)))
            {
                continue;
            }
            let new_name = || draft.add_name(range.within(&self.text).into());
            let name = *positions.entry(range).or_insert_with(new_name);
            draft.constraints.push(DraftConstraint { name, argument, field_type });
        }
        draft
    }

    /// Returns roughly how many bytes of memory the scheme holds.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + self.text.len() + size_of_val(&*self.constraints)
    }

    /// Returns the same scheme, set to stop printing at the length that `limits` allows.
    pub(crate) fn with_print_limit(self, limits: Limits) -> Scheme {
        Scheme { printed_bytes: limits.printed_bytes as u32, ..self }
    }

    pub(crate) fn node(&self, index: u32) -> Type<'_> {
        Type::new(&self.nodes, &self.text, self.has_own_string, index)
    }
}

impl PartialEq for Scheme {
    fn eq(&self, other: &Scheme) -> bool {
        self.parts() == other.parts()
    }
}

impl Eq for Scheme {}

impl std::hash::Hash for Scheme {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = TypePrinter::new(self.printed_bytes as usize);
        printer.quantifier(self.variables());
        printer.context(self.constraints(), self.field_constraints());
        printer.ty(self.ty(), TypePosition::Alone);
        f.pad(&printer.finish())
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scheme({self})")
    }
}
