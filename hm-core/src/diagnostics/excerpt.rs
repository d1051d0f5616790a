//! Extracts the few source lines that a diagnostic shows, and makes them safe and short enough to
//! print.
//!
//! Every search outwards from a label is bounded, so rendering costs the same however large the
//! source is.

use std::ops::Range;

use crate::source::is_line_break;

/// The number of bytes that are kept on either side of a label when a long line is cut.
const CONTEXT_BYTES: usize = 60;
/// How far from a label to search for the start or end of its line, in bytes. The line is cut if it
/// extends further.
const MAX_SEARCH_BYTES: usize = CONTEXT_BYTES * 2;
/// The number of bytes of a label that are examined. If a label is within `MAX_CHAR_BYTES` of this
/// length or longer, only its start is shown.
const MAX_LABEL_BYTES: usize = 400;
/// The number of non-empty lines beyond which only the start of a label is shown.
const MAX_LABEL_LINES: usize = 4;
/// The length of the longest character in UTF-8. Rounding down to a character boundary moves an
/// offset by less than this.
const MAX_CHAR_BYTES: usize = 4;
/// The start of Unicode's Control Pictures block, which has a visible symbol for each character
/// from U+0000 to U+001F.
const CONTROL_PICTURES: u32 = 0x2400;

/// Replaces the characters that could move a terminal's cursor or reorder its text.
pub fn sanitize(text: &str) -> String {
    text.chars().map(sanitize_char).collect()
}

fn sanitize_char(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(c)).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}'
        | '\u{61c}'
        | '\u{200e}'
        | '\u{200f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    }
}

/// A run of consecutive source lines, with the labels that are on them.
pub struct Excerpt {
    pub text: String,
    pub first_line: usize,
    /// Each label's index, and its range in `text`.
    pub labels: Vec<(usize, Range<usize>)>,
    last_line: usize,
    /// The source offset up to which text has been copied or skipped.
    copied: usize,
    /// The source offset of each copied character, paired with its offset in `text`.
    offsets: Vec<(usize, usize)>,
}

/// Returns the excerpts that show `labels`. Each label is given as its range and the line on which
/// it starts. Labels on the same or adjacent lines share an excerpt.
pub fn excerpts(source: &str, labels: &[(Range<usize>, usize)]) -> Vec<Excerpt> {
    let shown: Vec<Range<usize>> =
        labels.iter().map(|(range, _)| shown_part(source, range)).collect();
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_cached_key(|&index| shown[index].start);
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for index in order {
        let (label, line) = (shown[index].clone(), labels[index].1);
        let window = line_start(source, label.start)..line_end(source, label.end);
        if excerpts.last().is_none_or(|last| line > last.last_line + 1) {
            let (text, labels, offsets) = (String::new(), Vec::new(), Vec::new());
            excerpts.push(Excerpt {
                text,
                first_line: line,
                labels,
                last_line: line,
                copied: 0,
                offsets,
            });
        }
        let Some(excerpt) = excerpts.last_mut() else { continue };
        excerpt.append(source, window, line);
        excerpt.labels.push((index, excerpt.offset(label.start)..excerpt.offset(label.end)));
    }
    excerpts.iter_mut().for_each(|excerpt| excerpt.mark_cut(source));
    excerpts
}

impl Excerpt {
    /// Appends the part of `window` that has not been copied yet. `window` is a source range that
    /// starts on `line`.
    fn append(&mut self, source: &str, window: Range<usize>, line: usize) {
        let is_first = self.offsets.is_empty();
        if !is_first && line > self.last_line {
            self.mark_cut(source);
            self.text.push('\n');
            self.last_line = line;
        }
        if (is_first || window.start > self.copied) && !is_line_start(source, window.start) {
            self.text.push('…');
        }
        let start = window.start.max(self.copied).min(window.end);
        for (at, c) in source[start..window.end].char_indices() {
            self.offsets.push((start + at, self.text.len()));
            match c {
                '\u{feff}' => {}
                '\r' if source[start + at..].starts_with("\r\n") => {}
                '\n' | '\r' => {
                    self.text.push('\n');
                    self.last_line += 1;
                }
                '\t' => self.text.push(c),
                _ => self.text.push(sanitize_char(c)),
            }
        }
        if window.end >= self.copied {
            self.copied = window.end;
            self.offsets.push((window.end, self.text.len()));
        }
    }

    /// Appends `…` if the copied text stops before the end of its line.
    fn mark_cut(&mut self, source: &str) {
        if source[self.copied..].starts_with(|c| !is_line_break(c)) {
            self.text.push('…');
        }
    }

    /// Converts a source offset to an offset in `text`.
    fn offset(&self, in_source: usize) -> usize {
        let found = self.offsets.iter().rfind(|&&(at, _)| at <= in_source);
        found.map_or(0, |&(_, in_text)| in_text)
    }
}

/// Returns the part of a label's range to show. It is clamped to character boundaries within the
/// source, and is cut to its first line if it is too long or too tall.
fn shown_part(source: &str, range: &Range<usize>) -> Range<usize> {
    let start = floor_char_boundary(source, range.start);
    let end = floor_char_boundary(source, range.end.max(start).min(start + MAX_LABEL_BYTES + 1));
    let text = &source[start..end];
    if text.len() <= MAX_LABEL_BYTES - MAX_CHAR_BYTES
        && text.split(['\n', '\r']).filter(|line| !line.is_empty()).count() <= MAX_LABEL_LINES
    {
        return start..end;
    }
    start..line_end(source, start).min(end)
}

/// Returns the last character boundary of `source` that is not after `offset`.
fn floor_char_boundary(source: &str, offset: usize) -> usize {
    (0..=offset.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
}

fn is_line_start(source: &str, offset: usize) -> bool {
    offset == 0 || source[..offset].ends_with(is_line_break)
}

/// Returns where the shown part of the line around `offset` starts.
fn line_start(source: &str, offset: usize) -> usize {
    let bound = floor_char_boundary(source, offset.saturating_sub(MAX_SEARCH_BYTES));
    match source[bound..offset].rfind(is_line_break) {
        Some(at) => bound + at + 1,
        None if bound == 0 => 0,
        None => floor_char_boundary(source, offset - CONTEXT_BYTES),
    }
}

/// Returns where the shown part of the line around `offset` ends.
fn line_end(source: &str, offset: usize) -> usize {
    let bound = floor_char_boundary(source, offset + MAX_SEARCH_BYTES);
    match source[offset..bound].find(is_line_break) {
        Some(at) => offset + at,
        None if bound == source.len() => bound,
        None => floor_char_boundary(source, offset + CONTEXT_BYTES),
    }
}
