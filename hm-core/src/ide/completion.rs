//! The names to offer at the cursor.

use std::ops::Range;

use crate::editor::{Inspection, Symbol};
use crate::syntax::{Dialect, dialect_of};

/// The most names that are sent. An editor filters a complete list itself as the user types.
const MAX_NAMES: usize = 1000;

/// The result of [`completions`].
pub struct Completions {
    /// The text that a chosen completion replaces.
    pub range: Range<usize>,
    /// The names, with the likeliest first.
    pub symbols: Vec<Symbol>,
    /// Whether the list was cut short, so that the editor has to ask again after more typing.
    pub is_partial: bool,
}

/// Returns the completions at `offset`. `is_triggered` means that the user has typed a dot, and has
/// not asked for them.
pub fn completions(inspection: &Inspection, offset: usize, is_triggered: bool) -> Completions {
    let source = inspection.source();
    // In `f .` and `[1 ..` the dot is an operator, or a part of one.
    let Dialect { has_optional_chains, has_any_field_names, .. } =
        dialect_of(source, inspection.edition());
    let is_in_name = |c: char| match c {
        '?' => has_optional_chains,
        '"' => has_any_field_names,
        _ => c.is_alphanumeric() || "_')]}(".contains(c),
    };
    if is_triggered
        && !source[..offset].strip_suffix('.').is_some_and(|before| before.ends_with(is_in_name))
    {
        return Completions { range: offset..offset, symbols: Vec::new(), is_partial: false };
    }
    let (range, mut symbols) = inspection.completions(offset);
    let is_partial = symbols.len() > MAX_NAMES;
    if is_partial {
        let typed = &source[range.clone()];
        symbols.retain(|symbol| has_letters_of(symbol.name(), typed));
        symbols.sort_by_key(|symbol| !symbol.name().starts_with(typed));
        symbols.truncate(MAX_NAMES);
    }
    Completions { range, symbols, is_partial }
}

/// Whether the typed letters occur in the name in their order, as editors match them.
fn has_letters_of(name: &str, typed: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    typed.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}
