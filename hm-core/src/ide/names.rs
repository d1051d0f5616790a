//! The name at the cursor, and its definition.

use std::ops::Range;

use crate::editor::{Inspection, Place, Symbol, SymbolKind};
use crate::syntax::{field_spelling, standalone};

/// Returns the name at the cursor. A cursor lies between two characters, so it also counts as being
/// at a name that ends just before it.
pub fn name_at(inspection: &Inspection, offset: usize) -> Option<(Range<usize>, Symbol)> {
    let is_gap = |c: char| c.is_whitespace() || ")]},;.".contains(c);
    let follows = inspection.source()[offset..].chars().next().is_none_or(is_gap);
    inspection
        .name_at(offset)
        .or_else(|| inspection.name_at(offset.checked_sub(1).filter(|_| follows)?))
}

/// Returns the place that declares the name at the cursor.
pub fn definition(inspection: &Inspection, offset: usize) -> Option<Place> {
    name_at(inspection, offset)?.1.place().cloned()
}

/// Returns the name as a signature writes it, which is in brackets for an operator.
pub fn spelling(symbol: &Symbol) -> String {
    let name = symbol.name();
    if symbol.kind() == SymbolKind::Field {
        return standalone(&field_spelling(name));
    }
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '[');
    if is_word { name.to_owned() } else { format!("({name})") }
}
