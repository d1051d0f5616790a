//! [`Scheme`], the answer that users hold: a type graph with no tie to the engine that made it.

mod draft;
mod graph;
mod naming;
mod print;
#[cfg(feature = "serde")]
mod serialize;
mod view;

use std::borrow::Cow;
use std::fmt;

pub use draft::{Draft, DraftNode, Stray};
pub use graph::{
    ARROW, CHAR, Graph, LIST, Node, Text, is_class_name, is_type_name, tuple_name, tuple_size,
};
pub use naming::VariableNames;
pub use print::{Position, Printer};
pub use view::{Constraint, Type, TypeView};

use crate::source::Limits;

/// A type with all its variables quantified, and the constraints on them, such as
/// `forall a. Eq a => a -> a -> Bool`.
///
/// Schemes are kept in a canonical form, so `==` and `Hash` ignore the names of variables and the
/// order of constraints. Types and classes are identified by name. A part that occurs many times
/// is stored once, so comparing and hashing follow the size of the graph, not of the printed tree.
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
    /// Distinct nodes, in the order in which a left-to-right walk finishes them.
    nodes: Cow<'static, [Node]>,
    text: Cow<'static, str>,
    root: u32,
    /// Each constraint's class and argument, in printed order.
    constraints: Cow<'static, [(Text, u32)]>,
    /// Where printing stops. It is no part of the scheme's identity.
    printed_bytes: u32,
}

/// A scheme's fields, for the macros to emit.
pub type Parts<'a> = (&'a [Node], &'a str, u32, &'a [(Text, u32)]);

impl Scheme {
    /// The type to the right of `forall` and `=>`.
    pub fn ty(&self) -> Type<'_> {
        self.node(self.root)
    }

    /// The names of the variables, in order of first appearance.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Variable(name) => Some(name.within(&self.text)),
            _ => None,
        })
    }

    /// The constraints, in printed order.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint<'_>> + Clone {
        let constraint = |&(class, argument): &(Text, u32)| {
            Constraint::new(class.within(&self.text), self.node(argument))
        };
        self.constraints.iter().map(constraint)
    }

    /// For macro expansions only: the inverse of [`Scheme::__parts`].
    #[doc(hidden)]
    pub const fn __from_parts(
        nodes: &'static [Node],
        text: &'static str,
        root: u32,
        constraints: &'static [(Text, u32)],
    ) -> Scheme {
        Scheme {
            nodes: Cow::Borrowed(nodes),
            text: Cow::Borrowed(text),
            root,
            constraints: Cow::Borrowed(constraints),
            printed_bytes: Limits::MAX.printed_bytes as u32,
        }
    }

    #[doc(hidden)]
    pub fn __parts(&self) -> Parts<'_> {
        (&self.nodes, &self.text, self.root, &self.constraints)
    }

    /// The scheme with only the constraints that are `kept`, in canonical form again.
    pub(crate) fn with_constraints(&self, is_kept: impl Fn(Constraint<'_>) -> bool) -> Scheme {
        let nodes = self.nodes.iter().map(|node| match *node {
            Node::Variable(_) => DraftNode::Variable,
            Node::Constructor(name) => DraftNode::Constructor(name.within(&self.text).into()),
            Node::Apply(function, argument) => DraftNode::Apply(function, argument),
        });
        let kept = self.constraints().filter(|&it| is_kept(it));
        let constraints = kept.map(|it| (it.class().into(), it.argument().id() as u32));
        Draft { nodes: nodes.collect(), constraints: constraints.collect() }.finish(self.root)
    }

    pub(crate) fn printed_within(self, limits: Limits) -> Scheme {
        Scheme { printed_bytes: limits.printed_bytes as u32, ..self }
    }

    pub(crate) fn node(&self, index: u32) -> Type<'_> {
        Type::new(&self.nodes, &self.text, index)
    }
}

impl PartialEq for Scheme {
    fn eq(&self, other: &Scheme) -> bool {
        self.__parts() == other.__parts()
    }
}

impl Eq for Scheme {}

impl std::hash::Hash for Scheme {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.__parts().hash(state);
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new(self.printed_bytes as usize);
        printer.quantifier(self.variables());
        printer.context(self.constraints());
        printer.ty(self.ty(), Position::Alone);
        f.pad(&printer.finish())
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scheme({self})")
    }
}
