//! Read-only handles for walking a type.

use std::fmt;

use rustc_hash::FxHashSet;

use super::packed::PackedNode;
use super::{ARROW, LIST, SchemeNode, TypePosition, TypePrinter, tuple_size};
use crate::source::Limits;

/// A type inside a [`Scheme`](crate::Scheme) or a [`TypeTable`](crate::TypeTable).
///
/// ```
/// # use hm_core as hm;
/// use hm::TypeView;
///
/// let scheme = hm::infer("length")?;
/// let TypeView::Function(parameter, result) = scheme.ty().view() else { unreachable!() };
/// assert!(matches!(parameter.view(), TypeView::List(_)));
/// assert!(matches!(result.view(), TypeView::Constructor("Int", _)));
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Type<'a> {
    nodes: &'a [PackedNode],
    text: &'a str,
    /// Whether `[Char]` is printed in full, because `String` is the name of another type.
    pub(super) has_own_string: bool,
    index: u32,
}

/// The outermost form of a [`Type`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TypeView<'a> {
    /// A variable and its arguments, if any: `a`, `f a`.
    Variable(&'a str, Vec<Type<'a>>),
    /// `a -> b`
    Function(Type<'a>, Type<'a>),
    /// `[a]`. A `String` is a list of `Char`.
    List(Type<'a>),
    /// `(a, b)`, or `()` when there are no components.
    Tuple(Vec<Type<'a>>),
    /// Any other constructor and its arguments, if any: `Int`, `Either a b`. Functions, lists and
    /// tuples that lack arguments appear here too, named `->`, `[]`, `(,)` and so on.
    Constructor(&'a str, Vec<Type<'a>>),
}

impl<'a> Type<'a> {
    /// Takes the type apart, one level deep.
    pub fn view(self) -> TypeView<'a> {
        let (mut head, mut arguments) = (self, Vec::new());
        let name = loop {
            match head.node() {
                SchemeNode::Apply(function, argument) => {
                    arguments.push(self.at(argument));
                    head = self.at(function);
                }
                SchemeNode::Variable(name) | SchemeNode::Constructor(name) => {
                    break name.within(self.text);
                }
            }
        };
        arguments.reverse();
        match (name, &arguments[..]) {
            _ if matches!(head.node(), SchemeNode::Variable(_)) => {
                TypeView::Variable(name, arguments)
            }
            (ARROW, &[parameter, result]) => TypeView::Function(parameter, result),
            (LIST, &[item]) => TypeView::List(item),
            _ if tuple_size(name) == Some(arguments.len()) => TypeView::Tuple(arguments),
            _ => TypeView::Constructor(name, arguments),
        }
    }

    /// A number that is the same for two types of one scheme or table exactly when they are equal.
    ///
    /// As a tree, a type can be exponentially larger than the program it comes from. A walk that
    /// remembers these numbers visits each distinct part once.
    pub fn id(self) -> usize {
        self.index as usize
    }

    pub(super) fn new(
        nodes: &'a [PackedNode],
        text: &'a str,
        has_own_string: bool,
        index: u32,
    ) -> Type<'a> {
        Type { nodes, text, has_own_string, index }
    }

    pub(crate) fn node(self) -> SchemeNode {
        SchemeNode::unpack(&self.nodes[self.index as usize])
    }

    /// Returns the type at another node of the same graph.
    pub(crate) fn at(self, index: u32) -> Type<'a> {
        Type { index, ..self }
    }

    /// Returns the `f` of `f a b`.
    pub(crate) fn head(mut self) -> Type<'a> {
        while let SchemeNode::Apply(function, _) = self.node() {
            self = self.at(function);
        }
        self
    }

    /// Returns the name of a constructor, or `None` for a variable or an application.
    pub(crate) fn constructor_name(self) -> Option<&'a str> {
        self.leaf_name().filter(|_| matches!(self.node(), SchemeNode::Constructor(_)))
    }

    /// Returns the name of a variable or a constructor, or `None` for an application.
    pub(crate) fn leaf_name(self) -> Option<&'a str> {
        match self.node() {
            SchemeNode::Variable(name) | SchemeNode::Constructor(name) => {
                Some(name.within(self.text))
            }
            SchemeNode::Apply(..) => None,
        }
    }
}

/// Types are equal when they are written alike, with the same names for their variables. They may
/// come from different schemes or tables. To ignore the names of variables, compare schemes.
///
/// ```
/// # use hm_core as hm;
/// let (written, analysis) = ("[Bool]".parse::<hm::Scheme>()?, hm::Env::prelude().analyze("and []")?);
/// assert_eq!(analysis.types().at(4).unwrap().1, written.ty());
/// assert_ne!(analysis.scheme().ty(), written.ty());
/// # Ok::<(), hm::Error>(())
/// ```
impl PartialEq for Type<'_> {
    fn eq(&self, other: &Self) -> bool {
        let (mut pending, mut seen) = (vec![(self.index, other.index)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.at(left), other.at(right));
            match (left.node(), right.node()) {
                (SchemeNode::Apply(f, x), SchemeNode::Apply(g, y)) => {
                    pending.extend([(f, g), (x, y)].into_iter().filter(|&pair| seen.insert(pair)))
                }
                (SchemeNode::Variable(_), SchemeNode::Variable(_))
                | (SchemeNode::Constructor(_), SchemeNode::Constructor(_))
                    if left.leaf_name() == right.leaf_name() => {}
                _ => return false,
            }
        }
        true
    }
}

impl Eq for Type<'_> {}

impl fmt::Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = TypePrinter::new(Limits::MAX.printed_bytes);
        printer.ty(*self, TypePosition::Alone);
        f.pad(&printer.finish())
    }
}

impl fmt::Debug for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Type({self})")
    }
}

/// A class that a type must belong to, such as `Eq a`.
#[derive(Clone, Copy, Debug)]
pub struct Constraint<'a> {
    class: &'a str,
    argument: Type<'a>,
}

impl<'a> Constraint<'a> {
    /// The name of the class.
    pub fn class(self) -> &'a str {
        self.class
    }

    /// The type that is constrained.
    pub fn argument(self) -> Type<'a> {
        self.argument
    }

    pub(crate) fn new(class: &'a str, argument: Type<'a>) -> Constraint<'a> {
        Constraint { class, argument }
    }
}

impl fmt::Display for Constraint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = TypePrinter::new(Limits::MAX.printed_bytes);
        printer.constraint(*self);
        f.pad(&printer.finish())
    }
}

/// A field that a type must have, such as `a.x :: Int`.
#[derive(Clone, Copy, Debug)]
pub struct FieldConstraint<'a> {
    record: Type<'a>,
    name: &'a str,
    ty: Type<'a>,
}

impl<'a> FieldConstraint<'a> {
    /// The type that must have the field.
    pub fn record(self) -> Type<'a> {
        self.record
    }

    /// The name of the field.
    pub fn name(self) -> &'a str {
        self.name
    }

    /// The type of the field.
    pub fn ty(self) -> Type<'a> {
        self.ty
    }

    pub(crate) fn new(record: Type<'a>, name: &'a str, ty: Type<'a>) -> FieldConstraint<'a> {
        FieldConstraint { record, name, ty }
    }
}

impl fmt::Display for FieldConstraint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = TypePrinter::new(Limits::MAX.printed_bytes);
        printer.field_constraint(*self);
        f.pad(&printer.finish())
    }
}
