//! What can be wrong with records, their fields and the dots that read them.

use super::Witness;
use crate::source::Span;
use crate::types::Constructor;

pub enum RecordProblem {
    NoField(NoField),
    /// A construction leaves these out. Positional fields have no names to list.
    Missing {
        constructor: String,
        fields: Vec<String>,
        need: Need,
    },
    /// A selector or an update could belong to any of these types.
    Shared {
        fields: Vec<String>,
        types: Vec<String>,
        /// One of them that an annotation can name, because it has no parameters.
        plain_type: Option<String>,
        is_update: bool,
    },
    /// The type has all the fields of an update, but no one constructor does.
    Apart {
        ty: String,
        fields: Vec<String>,
    },
    /// Two constructors give one field different types.
    TwoTypes {
        field: String,
        first: Span,
    },
    /// A dot reads a field that these constructors lack. `read` is its name, if that is elsewhere.
    Partial {
        field: String,
        ty: String,
        lacking: Vec<String>,
        read: Option<Span>,
    },
}

pub struct NoField {
    pub field: String,
    pub searched: Searched,
    /// What stands before the dot.
    pub record: Option<Span>,
    /// The read is an argument, as in `f x.name`.
    pub is_argument: bool,
    /// The searched is a `Maybe` of a record that has the field.
    pub is_optional: bool,
    /// A variable has the field's name.
    pub is_variable: bool,
    /// The use that brings the record to a read that is somewhere else.
    pub user: Option<Span>,
    /// Where the record's type comes from.
    pub witness: Option<Witness>,
    pub advice: FieldAdvice,
}

/// Where a field was looked for in vain.
pub enum Searched {
    Type {
        ty: String,
        head: Constructor,
    },
    Constructor {
        name: String,
        ty: String,
    },
    /// A signature's variable. `constraint` is what the signature would have to say.
    Variable {
        ty: String,
        constraint: String,
        signature: Option<Span>,
    },
    /// No record has the field, so an update has no type.
    Nothing,
}

#[derive(Default)]
pub struct FieldAdvice {
    /// Near names among the searched's fields or, for a function, among the variables.
    pub similar: Vec<String>,
    pub own_fields: Vec<String>,
    /// The types or constructors that do have the field.
    pub owners: Vec<String>,
}

/// Why a field should have been given.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// Only for reading it later.
    Lazy,
    Strict,
    Extern,
}

/// A dot without spaces, and how it was read.
#[derive(Clone, Copy)]
pub struct DotReading {
    /// What it follows, unless it starts a section.
    pub before: Option<Span>,
    pub dot: Span,
    pub name: Span,
    pub is_field: bool,
    /// Whether a variable has the name, or the dot composes anyway. Otherwise a composition is an error too.
    pub is_variable: bool,
    /// Under a `module` header, only the pragma makes a dot read a field.
    pub has_composing_dot: bool,
    /// The top-level item that it is in.
    pub definition: Span,
}

impl NoField {
    pub fn new(field: &str, searched: Searched) -> NoField {
        let (field, advice) = (field.to_owned(), FieldAdvice::default());
        NoField {
            field,
            searched,
            record: None,
            is_argument: false,
            is_optional: false,
            is_variable: false,
            user: None,
            witness: None,
            advice,
        }
    }
}
