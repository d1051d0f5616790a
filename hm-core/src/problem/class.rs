//! All that is known of a constraint that does not hold.

use super::{Hint, Witness};
use crate::source::Span;

pub struct NoInstance {
    /// The constraint that nothing satisfies.
    pub missing: String,
    pub class: String,
    pub ty: String,
    /// The constraint that reduced to it, if that is another.
    pub wanted: Option<String>,
    pub cause: InstanceCause,
    pub remedy: Remedy,
    pub witnesses: Vec<Witness>,
    pub hints: Vec<Hint>,
}

pub enum InstanceCause {
    Use,
    Superclass {
        class: String,
    },
    Deriving {
        field: Option<Span>,
    },
    /// The program's result has to be shown.
    Running,
}

pub enum Remedy {
    /// Add the constraint to the context at this place.
    Context {
        span: Option<Span>,
        is_instance: bool,
        is_empty: bool,
    },
    /// Make it a superclass of the class whose default method needs it, so that it has `all`.
    Superclass {
        class: String,
        variable: String,
        all: Vec<String>,
    },
    /// `classes` is the whole clause that the type needs, and `extends` says that it has one.
    Derive {
        name: String,
        classes: Vec<String>,
        extends: bool,
        is_extern: bool,
    },
    Declare,
    /// The type is a function.
    Apply,
    /// These types do have an instance.
    UseOneOf(Vec<String>),
    None,
}

#[derive(Clone, Copy)]
pub enum Underivable {
    NotStandard,
    NoConstructors,
    NotAnEnumeration,
    NotBounded,
}

pub enum Ambiguity {
    /// A signature constrains a variable that its type does not determine.
    Written { name: String, variable: Option<String>, is_field: bool },
    Inferred {
        constraints: Vec<String>,
        variable: String,
        /// An expression, and a type for it that settles the matter.
        annotation: Option<(Span, String)>,
    },
}
