//! Converts between Rust's offsets, which count bytes, and JavaScript's, which count UTF-16 units.

use std::ops::Range;

/// The byte offset of each UTF-16 unit's character, and then that of the end of the text.
pub struct Offsets(Vec<usize>);

impl Offsets {
    pub fn new(text: &str) -> Offsets {
        let units = text.char_indices().flat_map(|(at, c)| std::iter::repeat_n(at, c.len_utf16()));
        Offsets(units.chain([text.len()]).collect())
    }

    pub fn to_bytes(&self, unit: usize) -> usize {
        self.0[unit.min(self.0.len() - 1)]
    }

    pub fn to_units(&self, range: &Range<usize>) -> [usize; 2] {
        let unit = |byte| self.0.partition_point(|&start| start < byte).min(self.0.len() - 1);
        [unit(range.start), unit(range.end)]
    }
}
