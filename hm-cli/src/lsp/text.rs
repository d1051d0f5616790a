//! A document's text, and the conversion between its byte offsets and the protocol's positions.

use std::ops::Range;
use std::sync::Arc;

use lsp_types::Position;

/// The code units before each block of this many bytes are counted in advance, so that converting a
/// position on a very long line stays cheap.
const BLOCK_BYTES: usize = 256;

/// The bytes that continue a character in UTF-8, and so start none.
const CONTINUATION_BYTES: Range<u8> = 0x80..0xc0;
/// A UTF-8 byte from this one up starts a character that takes two units in UTF-16.
const FIRST_FOUR_BYTE_LEAD: u8 = 0xf0;

/// The code units in which the protocol's positions count columns.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

pub struct Text {
    pub source: Arc<str>,
    encoding: Encoding,
    line_starts: Vec<usize>,
    units_before_block: Vec<usize>,
}

impl Encoding {
    /// Counts the code units in some UTF-8. In UTF-16 and UTF-32 a character is counted at its
    /// first byte, so `bytes` may start or end inside one.
    fn units(self, bytes: &[u8]) -> usize {
        let characters =
            || bytes.iter().filter(|&&byte| !CONTINUATION_BYTES.contains(&byte)).count();
        match self {
            Encoding::Utf8 => bytes.len(),
            _ if bytes.is_ascii() => bytes.len(),
            Encoding::Utf16 => {
                characters() + bytes.iter().filter(|&&byte| byte >= FIRST_FOUR_BYTE_LEAD).count()
            }
            Encoding::Utf32 => characters(),
        }
    }
}

impl Text {
    /// Indexes a text whose lines end in `\n`, `\r\n` or `\r`.
    pub fn new(source: Arc<str>, encoding: Encoding) -> Text {
        let bytes = source.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        let mut units_before_block = vec![0];
        for (number, block) in bytes.chunks_exact(BLOCK_BYTES).enumerate() {
            units_before_block.push(units_before_block[number] + encoding.units(block));
        }
        Text { source, encoding, line_starts, units_before_block }
    }

    /// Indexes a file from the disk. An editor does not count a byte-order mark, so the first line
    /// starts after it.
    pub fn of_file(source: &str, encoding: Encoding) -> Text {
        let mut text = Text::new(source.into(), encoding);
        text.line_starts[0] =
            source.len() - source.strip_prefix('\u{feff}').unwrap_or(source).len();
        text
    }

    /// Replaces a range with `new`, or all of the text if there is no range.
    pub fn edit(&mut self, range: Option<lsp_types::Range>, new: &str) {
        let old = range.map_or(0..self.source.len(), |range| self.offsets(range));
        let source = [&self.source[..old.start], new, &self.source[old.end..]].concat();
        *self = Text::new(source.into(), self.encoding);
    }

    /// Returns the byte offset of a position. A position past the end of its line or of the text
    /// moves back to that end, and one inside a character moves back to the character's start.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        if line as usize >= self.line_starts.len() {
            return self.source.len();
        }
        let Range { start: mut low, end: mut high } = self.line(line as usize);
        let wanted = self.units_before(low).saturating_add(character as usize);
        while low < high {
            let middle = high - (high - low) / 2;
            if self.units_before(middle) <= wanted { low = middle } else { high = middle - 1 }
        }
        (0..=low).rfind(|&at| self.source.is_char_boundary(at)).unwrap_or(0)
    }

    pub fn offsets(&self, range: lsp_types::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset).saturating_sub(1);
        let Range { start, end } = self.line(line);
        let character = self.units_before(offset.clamp(start, end)) - self.units_before(start);
        Position::new(line as u32, character as u32)
    }

    pub fn range(&self, Range { start, end }: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(start), self.position(end))
    }

    /// Returns the byte range of a line, without its line ending.
    fn line(&self, number: usize) -> Range<usize> {
        let next = self.line_starts.get(number + 1).copied().unwrap_or(self.source.len());
        let start = self.line_starts[number];
        start..start + self.source[start..next].trim_end_matches(['\r', '\n']).len()
    }

    fn units_before(&self, offset: usize) -> usize {
        let rest = &self.source.as_bytes()[offset - offset % BLOCK_BYTES..offset];
        self.units_before_block[offset / BLOCK_BYTES] + self.encoding.units(rest)
    }
}
