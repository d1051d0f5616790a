//! The messages of the failures that a back end adds to a program. Every back end has to give the
//! same text, so none words these for itself.

use super::global::{Field, Variant};
use crate::tooling::{abbreviated, field_spelling};

/// A lambda's argument does not match.
pub const LAMBDA_MISMATCH: &str = "the lambda's pattern does not match";

/// A `case` has no alternative for the value.
pub const NO_ALTERNATIVE: &str = "no alternative of the `case` matches";

/// Every guard of a pattern binding fails.
pub const NO_GUARD: &str = "no guard of the binding holds";

/// A pattern binding or a pattern under `~` does not match.
pub const PATTERN_MISMATCH: &str = "the pattern does not match";

/// This is the argument of `fail` when a pattern in `do` does not match.
pub const DO_MISMATCH: &str = "the pattern in `do` does not match";

/// A record is updated in a field that its constructor lacks.
pub const BAD_UPDATE: &str = "the record's constructor lacks a field of the update";

/// An integer literal is too large.
pub const LITERAL_OVERFLOW: &str = "the literal is out of the range of `Int`";

/// Returns the message for a function that has no clause for its arguments.
pub fn no_clause(function: &str) -> String {
    format!("no clause of `{}` matches", abbreviated(function))
}

/// Returns the message for reading a field that the record's constructor lacks.
pub fn no_field(name: &str) -> String {
    format!("the record's constructor has no field `{}`", field_spelling(&abbreviated(name)))
}

/// Returns the message for using a field that a construction has left out.
pub fn omitted_field(variant: &Variant, field: &Field) -> String {
    let named = |name| format!("the field `{}`", field_spelling(&abbreviated(name)));
    let what = field.name.as_deref().map_or("a field".to_owned(), named);
    format!("`{}` was built without {what}", abbreviated(&variant.name))
}

/// Returns the message for using a method that has neither a definition nor a usable default.
pub fn undefined_method(class: &str, ty: &str, method: &str) -> String {
    let [class, ty, method] = [class, ty, method].map(abbreviated);
    format!("the instance `{class} {ty}` does not define `{method}`")
}
