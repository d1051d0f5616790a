//! The problems that records, their fields and the dots that read them can have.

use super::{CopiedTypes, Witness};
use crate::source::Span;
use crate::types::Constructor;

#[expect(clippy::large_enum_variant, reason = "a `ProblemKind` holds the whole enum in a box")]
pub enum RecordProblem {
    NoField(NoField),
    /// A record construction omits these fields. The list is empty if the constructor's fields are
    /// positional.
    Missing {
        constructor: String,
        fields: Vec<String>,
        requirement: FieldRequirement,
    },
    /// A selector or an update could belong to any of these types.
    Shared {
        fields: Vec<String>,
        types: Vec<String>,
        /// One of the types that has no parameters, and so is easy to name in an annotation.
        plain_type: Option<String>,
        is_update: bool,
    },
    /// The type has all the fields of an update, but no single constructor has them all.
    NoCommonConstructor {
        ty: String,
        fields: Vec<String>,
    },
    /// Two constructors give one field different types.
    TwoTypes {
        field: String,
        first: Span,
    },
    /// A dot reads a field that the constructors in `lacking` do not have. `read` is the field's
    /// name after the dot, if that is not where the problem is reported.
    Partial {
        field: String,
        ty: String,
        lacking: Vec<String>,
        read: Option<Span>,
    },
}

/// A field that is used but does not exist.
pub struct NoField {
    pub field: String,
    pub searched: SearchedRecord,
    /// The type that lacks the field, or `None` if no record at all has it.
    pub types: Option<Box<CopiedTypes>>,
    /// The expression before the dot.
    pub record: Option<Span>,
    /// Whether the field access is an argument of a call, as in `f x.name`.
    pub is_argument: bool,
    /// Whether the searched type is a `Maybe` of a record that has the field.
    pub is_optional: bool,
    /// Whether a `?` before the dot keeps what the user meant. It is cleared again unless the
    /// program checks with that `?`.
    pub lacks_question_mark: bool,
    /// Whether a variable in scope has the same name as the field.
    pub is_variable: bool,
    /// The use of a function that needs the field, if the field access is not at that use but
    /// inside the function.
    pub use_site: Option<Span>,
    /// The code that the record's type comes from.
    pub witness: Option<Witness>,
    pub suggestions: FieldSuggestions,
}

/// The type or constructor that turned out to lack a field.
pub enum SearchedRecord {
    Type {
        ty: String,
        head: Constructor,
    },
    Constructor {
        name: String,
        ty: String,
    },
    /// A variable of a signature. `constraint` is the field constraint that the signature lacks.
    Variable {
        ty: String,
        constraint: String,
        signature: Option<Span>,
    },
    /// No record has the field, so an update has no type.
    Nothing,
}

/// Suggestions for what a missing field may have been meant as.
#[derive(Default)]
pub struct FieldSuggestions {
    /// Similar names among the fields of the searched type or, if that is a function, among the
    /// variables.
    pub similar: Vec<String>,
    /// The fields that the searched type or constructor does have.
    pub own_fields: Vec<String>,
    /// The types or constructors that do have the field.
    pub owners: Vec<String>,
}

/// The reason why a record construction should not have omitted a field.
#[derive(Clone, Copy, PartialEq)]
pub enum FieldRequirement {
    /// The field may be omitted, but reading it later would fail. This is only a warning.
    Lazy,
    /// The field is strict.
    Strict,
    /// The type is `extern data`, which needs all its fields.
    Extern,
}

/// A dot with no spaces around it, and whether it was read as a field access or a composition.
#[derive(Clone, Copy)]
pub struct DotReading {
    /// The expression before the dot, or `None` if the dot starts a section such as `(.name)`.
    pub before: Option<Span>,
    pub dot: Span,
    pub name: Span,
    pub is_field: bool,
    /// Whether a variable has the name after the dot, or the dot is a composition by default. If
    /// neither holds, reading it as a composition would be an error too.
    pub is_variable: bool,
    /// Whether the dialect reads dots as composition, as it does under a `module` header. Only the
    /// pragma then makes a dot read a field.
    pub has_composing_dot: bool,
    /// The top-level item that contains the dot.
    pub definition: Span,
}

impl NoField {
    pub fn new(field: &str, searched: SearchedRecord) -> NoField {
        let (field, suggestions) = (field.to_owned(), FieldSuggestions::default());
        NoField {
            field,
            searched,
            types: None,
            record: None,
            is_argument: false,
            is_optional: false,
            lacks_question_mark: false,
            is_variable: false,
            use_site: None,
            witness: None,
            suggestions,
        }
    }
}
