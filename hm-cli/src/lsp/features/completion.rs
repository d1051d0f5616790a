//! The names to offer at the cursor.

use std::ops::Range;

use hm_core::editor::{Inspection, Symbol};

/// An editor narrows a list of up to this many names by itself.
const MOST_NAMES: usize = 1000;

pub struct Completions {
    /// What each takes the place of.
    pub range: Range<usize>,
    /// The likeliest first.
    pub symbols: Vec<Symbol>,
    /// More typing can bring other names.
    pub is_partial: bool,
}

/// `is_unasked` says that the user has only typed a dot.
pub fn completions(inspection: &Inspection, offset: usize, is_unasked: bool) -> Completions {
    let source = inspection.source();
    // In `f .` and `[1 ..` the dot is an operator, or a part of one.
    let is_in_name = |c: char| c.is_alphanumeric() || "_')]}(".contains(c);
    if is_unasked && !source[..offset].strip_suffix('.').is_some_and(|it| it.ends_with(is_in_name))
    {
        return Completions { range: offset..offset, symbols: Vec::new(), is_partial: false };
    }
    let (range, mut symbols) = inspection.completions(offset);
    let is_partial = symbols.len() > MOST_NAMES;
    if is_partial {
        let typed = &source[range.clone()];
        symbols.retain(|it| has_letters_of(it.name(), typed));
        symbols.sort_by_key(|it| !it.name().starts_with(typed));
        symbols.truncate(MOST_NAMES);
    }
    Completions { range, symbols, is_partial }
}

/// Whether the typed letters occur in the name in their order, as editors match them.
fn has_letters_of(name: &str, typed: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    typed.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|it| it == wanted))
}
