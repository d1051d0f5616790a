//! Generates names for type variables.

use rustc_hash::FxHashSet;

/// A supply of the names `a`, `b` … `z`, `a1`, `b1` and so on. Variables that are applied to
/// arguments start from `f`. No name is returned twice.
#[derive(Default)]
pub struct VariableNames {
    /// How many names of the sequence the plain variables have used or skipped.
    plain: usize,
    /// How many names the applied variables have used or skipped, counted from `FIRST_APPLIED`.
    applied: usize,
    reserved: FxHashSet<String>,
    /// The storage for the latest name that has a number, which `next` returns a reference to.
    last: String,
}

const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
const LETTER_COUNT: usize = 26;
const FIRST_APPLIED: usize = (b'f' - b'a') as usize;

/// Returns the name at this index in the sequence `a`, `b` … `z`, `a1`, `b1` and so on.
pub fn variable_name(index: usize) -> String {
    let letter = letter(index);
    if index < LETTER_COUNT {
        letter.to_owned()
    } else {
        format!("{letter}{}", index / LETTER_COUNT)
    }
}

/// Returns whether `name` has the form of a generated name: one letter, and then only digits.
pub fn is_variable_name(name: &[u8]) -> bool {
    matches!(name, [b'a'..=b'z', digits @ ..] if digits.iter().all(u8::is_ascii_digit))
}

fn letter(index: usize) -> &'static str {
    &LETTERS[index % LETTER_COUNT..][..1]
}

impl VariableNames {
    /// Reserves a name that the user has written, so that it is never generated.
    pub fn reserve(&mut self, name: &str) {
        self.reserved.insert(name.to_owned());
    }

    pub fn next(&mut self, is_applied: bool) -> &str {
        loop {
            let index = self.next_index(is_applied);
            let letter = letter(index);
            if index >= LETTER_COUNT {
                self.last = variable_name(index);
            }
            if !self.reserved.contains(if index < LETTER_COUNT { letter } else { &self.last }) {
                return if index < LETTER_COUNT { letter } else { &self.last };
            }
        }
    }

    fn next_index(&mut self, is_applied: bool) -> usize {
        let beyond_both = self.plain.max(FIRST_APPLIED + self.applied);
        let index =
            if is_applied || self.plain >= FIRST_APPLIED { beyond_both } else { self.plain };
        if is_applied {
            self.applied = index + 1 - FIRST_APPLIED;
        } else {
            self.plain = index + 1;
        }
        index
    }
}
