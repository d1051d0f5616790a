//! [`Scheme`], the answer that users hold: a type graph with no tie to the engine that made it.

mod context;
mod draft;
mod graph;
mod naming;
mod print;
#[cfg(feature = "serde")]
mod serialize;
mod view;

use std::borrow::Cow;
use std::fmt;

pub use context::Stray;
pub use draft::{Draft, DraftConstraint, DraftNode};
pub use graph::{
    ARROW, CHAR, Graph, LIST, Node, Text, is_class_name, is_type_name, tuple_name, tuple_size,
};
pub use naming::VariableNames;
pub use print::{Position, Printer};
pub use view::{Constraint, FieldConstraint, Type, TypeView};

use crate::source::Limits;

/// A type with all its variables quantified, and the constraints on them, such as
/// `forall a. Eq a => a -> a -> Bool` or `forall a b. (a.x :: b) => a -> b`.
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
    /// Distinct nodes, in the order in which a left-to-right walk finishes them: the type's, then
    /// the other variables, and then the constraints'.
    nodes: Cow<'static, [Node]>,
    text: Cow<'static, str>,
    root: u32,
    /// Each class constraint's class and argument, in printed order.
    constraints: Cow<'static, [(Text, u32)]>,
    /// Each field constraint's record, name and type, in printed order.
    fields: Cow<'static, [(u32, Text, u32)]>,
    /// Where printing stops. It is no part of the scheme's identity.
    printed_bytes: u32,
}

/// A scheme's fields, for the macros to emit.
pub type Parts<'a> = (&'a [Node], &'a str, u32, &'a [(Text, u32)], &'a [(u32, Text, u32)]);

impl Scheme {
    /// The type to the right of `forall` and `=>`.
    pub fn ty(&self) -> Type<'_> {
        self.node(self.root)
    }

    /// The names of the variables, in the order of `forall`.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Variable(name) => Some(name.within(&self.text)),
            _ => None,
        })
    }

    /// The class constraints, in printed order.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint<'_>> + Clone {
        let constraint = |&(class, argument): &(Text, u32)| {
            Constraint::new(class.within(&self.text), self.node(argument))
        };
        self.constraints.iter().map(constraint)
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
        let constraint = |&(record, name, ty): &(u32, Text, u32)| {
            FieldConstraint::new(self.node(record), name.within(&self.text), self.node(ty))
        };
        self.fields.iter().map(constraint)
    }

    /// For macro expansions only: the inverse of [`Scheme::__parts`].
    #[doc(hidden)]
    pub const fn __from_parts(
        nodes: &'static [Node],
        text: &'static str,
        root: u32,
        constraints: &'static [(Text, u32)],
        fields: &'static [(u32, Text, u32)],
    ) -> Scheme {
        Scheme {
            nodes: Cow::Borrowed(nodes),
            text: Cow::Borrowed(text),
            root,
            constraints: Cow::Borrowed(constraints),
            fields: Cow::Borrowed(fields),
            printed_bytes: Limits::MAX.printed_bytes as u32,
        }
    }

    #[doc(hidden)]
    pub fn __parts(&self) -> Parts<'_> {
        (&self.nodes, &self.text, self.root, &self.constraints, &self.fields)
    }

    /// A draft with the same nodes, and with only the class constraints that are kept.
    pub(crate) fn draft(&self, is_kept: impl Fn(Constraint<'_>) -> bool) -> Draft<'_> {
        let nodes = self.nodes.iter().map(|node| match *node {
            Node::Variable(_) => DraftNode::Variable,
            Node::Constructor(name) => DraftNode::Constructor(name.within(&self.text).into()),
            Node::Apply(function, argument) => DraftNode::Apply(function, argument),
        });
        let classes = self.constraints().filter(|&it| is_kept(it)).map(|it| DraftConstraint {
            name: it.class().into(),
            argument: it.argument().id() as u32,
            field_type: None,
        });
        let fields = self.fields.iter().map(|&(argument, name, ty)| DraftConstraint {
            name: name.within(&self.text).into(),
            argument,
            field_type: Some(ty),
        });
        Draft { nodes: nodes.collect(), constraints: classes.chain(fields).collect() }
    }

    /// About the memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        let constraints = size_of_val(&*self.constraints) + size_of_val(&*self.fields);
        size_of_val(&*self.nodes) + self.text.len() + constraints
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
        printer.context(self.constraints(), self.field_constraints());
        printer.ty(self.ty(), Position::Alone);
        f.pad(&printer.finish())
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scheme({self})")
    }
}
