//! Unicode categories and case mappings, for `Data.Char`. Characters are passed as code points,
//! because Haskell's `Char` includes the surrogates and Rust's `char` does not.
//!
//! Haskell uses the *simple* case mappings, from one character to one character, but Rust provides
//! only the full mappings. The two agree wherever the full mapping is a single character.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// Returns the index of the character's general category in Unicode's order, which Haskell's
/// `GeneralCategory` also follows.
#[inline(never)]
pub fn category(code: i64) -> i64 {
    character(code).map_or(GeneralCategory::Surrogate, char::general_category) as i64
}

/// Returns the code of the character in upper case.
#[inline(never)]
pub fn upper(code: i64) -> i64 {
    match code {
        // These Greek letters have an iota subscript, which the full mapping writes as a second
        // letter.
        0x1F80..=0x1FAF => code | 8,
        0x1FB3 | 0x1FC3 | 0x1FF3 => code + 9,
        _ => mapped(code, char::to_uppercase),
    }
}

/// Returns the code of the character in lower case.
#[inline(never)]
pub fn lower(code: i64) -> i64 {
    // The full mapping of `İ` keeps the dot as a second character.
    if code == 0x130 { 'i' as i64 } else { mapped(code, char::to_lowercase) }
}

/// Returns the code of the character in title case.
#[inline(never)]
pub fn title(code: i64) -> i64 {
    match code {
        // Digraphs come in threes, such as `Ǆ`, `ǅ` and `ǆ`.
        0x1C4..=0x1CC => 0x1C5 + (code - 0x1C4) / 3 * 3,
        0x1F1..=0x1F3 => 0x1F2,
        // Georgian has capitals, but does not start words with them.
        0x10D0..=0x10FF => code,
        _ => upper(code),
    }
}

fn character(code: i64) -> Option<char> {
    char::from_u32(code as u32)
}

/// Applies the full mapping `full` if its result is one character, and otherwise returns `code`.
fn mapped<Full: ExactSizeIterator<Item = char>>(code: i64, full: impl Fn(char) -> Full) -> i64 {
    let single = character(code)
        .map(full)
        .filter(|chars| chars.len() == 1)
        .and_then(|mut chars| chars.next());
    single.map_or(code, |letter| letter as i64)
}
