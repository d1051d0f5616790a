//! The words for overloaded numbers. A message says "a number", and never names an instance such as
//! `Num Bool`, which nobody meant to ask for.

use super::{code, list};
use crate::types::NumberKind;

pub fn phrase(kind: NumberKind) -> &'static str {
    match kind {
        NumberKind::Any => "a number",
        NumberKind::Whole => "a whole number",
        NumberKind::Fractional => "a fractional number",
    }
}

/// Returns a type in backticks, or what kind of number it is if no more is known of it.
pub fn type_or_phrase(ty: &str, number: Option<NumberKind>) -> String {
    number.map_or_else(|| format!("`{ty}`"), |kind| phrase(kind).to_owned())
}

pub const WHOLE_FOR_FRACTIONAL: &str =
    "a whole number has no fraction: `fromIntegral` converts it to a number that can have one";

pub const WHOLE_DIVISION: &str = "to divide whole numbers and round down, use `div`";

pub const FRACTIONAL_FOR_WHOLE: &str =
    "to get a whole number from a fractional one, use `round`, `floor`, `ceiling` or `truncate`";

pub fn declare_instance(ty: &str, class: &str) -> String {
    format!("to use {} as such a number, declare an instance of {} for it", code(ty), code(class))
}

/// Says why defaulting has not settled an ambiguous number.
pub fn no_default(defaults: &[String], is_contradictory: bool) -> String {
    match defaults {
        _ if is_contradictory => "no number is both whole and fractional: `fromIntegral` converts a whole number, and `round` a fractional one".to_owned(),
        [] => "the `default` declaration lists no type for a number to become".to_owned(),
        _ => format!("a number that nothing decides becomes {}, but none of those has all of these instances", list(defaults, "or")),
    }
}
