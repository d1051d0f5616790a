//! The details of a class constraint that cannot be solved.

use super::{CopiedTypes, Hint, Witness};
use crate::source::Span;
use crate::types::NumberKind;

/// A class constraint that no instance or context satisfies.
pub struct NoInstance {
    /// The unsatisfied constraint, printed whole. `class` and `ty` are its two halves.
    pub missing: String,
    pub class: String,
    pub ty: String,
    /// The type that `ty` prints.
    pub types: CopiedTypes,
    /// The original constraint that was reduced to `missing`, or `None` if they are the same.
    pub wanted: Option<String>,
    /// The kind of number that `class` stands for, if the message is to say that `ty` is none.
    pub number: Option<NumberKind>,
    pub cause: InstanceCause,
    pub suggestion: InstanceSuggestion,
    pub witnesses: Vec<Witness>,
    pub hints: Vec<Hint>,
}

/// The reason why an instance is needed.
pub enum InstanceCause {
    Use,
    /// An instance of `class` needs an instance of its superclass.
    Superclass {
        class: String,
    },
    Deriving {
        field: Option<Span>,
    },
    /// The program is to be run, and its result has to be shown.
    Running,
}

/// The suggestion to make about a missing instance.
pub enum InstanceSuggestion {
    /// The constraint should be added to the context of the signature or instance at `span`.
    /// `is_empty` says that there are no constraints there yet.
    Context {
        span: Option<Span>,
        is_instance: bool,
        is_empty: bool,
    },
    /// A default method of `class` needs the constraint, so the missing class should become a
    /// superclass. `all` is the resulting list of superclasses.
    Superclass {
        class: String,
        variable: String,
        all: Vec<String>,
    },
    /// The type `name` should derive the class. `classes` is the whole `deriving` clause that it
    /// needs, and `extends` says that it already has such a clause.
    Derive {
        name: String,
        classes: Vec<String>,
        extends: bool,
        is_extern: bool,
    },
    /// An instance should be declared.
    Declare,
    /// The type is a function, so an argument is probably missing.
    Apply,
    /// These types do have an instance.
    UseOneOf(Vec<String>),
    None,
}

/// The reason why an instance cannot be derived.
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
    /// Nothing determines `variable`, on which inference has found these constraints.
    Inferred {
        constraints: Vec<String>,
        variable: String,
        /// An expression, and a type to annotate it with that would resolve the ambiguity.
        annotation: Option<(Span, String)>,
        failed_default: Option<Box<FailedDefault>>,
    },
}

/// The reason why an ambiguous number has not been defaulted.
pub struct FailedDefault {
    /// The default types, none of which satisfies its constraints.
    pub types: Vec<String>,
    /// Whether it has to be both `Integral` and `Fractional`.
    pub is_contradictory: bool,
}
