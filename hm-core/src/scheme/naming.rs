//! Names for type variables.

use rustc_hash::FxHashSet;

/// Hands out `a`, `b` … `z`, `a1`, `b1` …, starting from `f` for variables that take arguments.
/// No name is given twice.
#[derive(Default)]
pub struct VariableNames {
    /// Plain variables have used or skipped the sequence up to here.
    plain: usize,
    /// The same for applied variables, which start at `FIRST_APPLIED`.
    applied: usize,
    reserved: FxHashSet<String>,
    last: String,
}

const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
const FIRST_APPLIED: usize = (b'f' - b'a') as usize;

impl VariableNames {
    /// Keeps a user's name from being handed out.
    pub fn reserve(&mut self, name: &str) {
        self.reserved.insert(name.to_owned());
    }

    pub fn next(&mut self, is_applied: bool) -> &str {
        loop {
            let index = self.next_index(is_applied);
            let letter = &LETTERS[index % 26..][..1];
            if index >= 26 {
                self.last = format!("{letter}{}", index / 26);
            }
            if !self.reserved.contains(if index < 26 { letter } else { &self.last }) {
                return if index < 26 { letter } else { &self.last };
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
