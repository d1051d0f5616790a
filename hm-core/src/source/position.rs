//! Byte spans, and the conversion of byte offsets to lines and columns.

use std::ops::Range;

/// A range of bytes in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// Returns the smallest span that covers both `self` and `other`.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line number.
    pub line: usize,
    /// The column number.
    pub column: usize,
}

pub fn is_line_break(c: char) -> bool {
    c == '\n' || c == '\r'
}

/// Returns the position of each byte offset, in the order given. It makes one pass over the source.
pub fn positions(source: &str, offsets: &[usize]) -> Vec<Position> {
    let mut order: Vec<usize> = (0..offsets.len()).collect();
    order.sort_by_cached_key(|&index| offsets[index]);
    let mut here = Position { line: 1, column: 1 };
    let mut found = vec![here; offsets.len()];
    let mut chars = source.char_indices().peekable();
    chars.next_if(|&(_, c)| c == '\u{feff}');
    for index in order {
        while let Some((at, c)) = chars.next_if(|&(at, _)| at < offsets[index]) {
            if !is_line_break(c) {
                here.column += 1;
            } else if !source[at..].starts_with("\r\n") {
                here = Position { line: here.line + 1, column: 1 };
            }
        }
        found[index] = here;
    }
    found
}
