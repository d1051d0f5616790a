//! The few lines of a source that a diagnostic shows, made safe and short enough to print.
//!
//! Every search from a label is bounded, so drawing costs the same in a source of any size.

use std::ops::Range;

use crate::source::is_line_break;

/// The bytes of a line that are kept on either side of a label.
const CONTEXT: usize = 60;
/// Of a label that is longer or taller than this, only the start is shown.
const LONGEST_LABEL: usize = 400;
const TALLEST_LABEL: usize = 4;

/// Replaces what could move a terminal's cursor or reorder its text.
pub fn harmless(text: &str) -> String {
    text.chars().map(harmless_char).collect()
}

fn harmless_char(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}'
        | '\u{61c}'
        | '\u{200e}'
        | '\u{200f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    }
}

/// Consecutive lines, with the labels on them.
pub struct Excerpt {
    pub text: String,
    pub first_line: usize,
    /// Each label's index, and its range in `text`.
    pub labels: Vec<(usize, Range<usize>)>,
    last_line: usize,
    /// How much of the source has been copied or skipped.
    copied: usize,
    /// The source offset of each character copied, and its offset in `text`.
    offsets: Vec<(usize, usize)>,
}

/// Cuts excerpts for labels, each given by its range and the line that it starts on.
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
    /// Copies what is new of `window`, which starts on `line`.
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
                _ => self.text.push(harmless_char(c)),
            }
        }
        if window.end >= self.copied {
            self.copied = window.end;
            self.offsets.push((window.end, self.text.len()));
        }
    }

    fn mark_cut(&mut self, source: &str) {
        if source[self.copied..].starts_with(|c| !is_line_break(c)) {
            self.text.push('…');
        }
    }

    fn offset(&self, in_source: usize) -> usize {
        let found = self.offsets.iter().rfind(|&&(at, _)| at <= in_source);
        found.map_or(0, |&(_, in_text)| in_text)
    }
}

/// The range moved onto character boundaries within the source, and cut if it is too large.
fn shown_part(source: &str, range: &Range<usize>) -> Range<usize> {
    let start = floor(source, range.start);
    let end = floor(source, range.end.max(start).min(start + LONGEST_LABEL + 1));
    let text = &source[start..end];
    if text.len() <= LONGEST_LABEL - 4
        && text.split(['\n', '\r']).filter(|line| !line.is_empty()).count() <= TALLEST_LABEL
    {
        return start..end;
    }
    start..line_end(source, start).min(end)
}

fn floor(source: &str, offset: usize) -> usize {
    (0..=offset.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
}

fn is_line_start(source: &str, offset: usize) -> bool {
    offset == 0 || source[..offset].ends_with(is_line_break)
}

fn line_start(source: &str, offset: usize) -> usize {
    let reach = floor(source, offset.saturating_sub(CONTEXT * 2));
    match source[reach..offset].rfind(is_line_break) {
        Some(at) => reach + at + 1,
        None if reach == 0 => 0,
        None => floor(source, offset - CONTEXT),
    }
}

fn line_end(source: &str, offset: usize) -> usize {
    let reach = floor(source, offset + CONTEXT * 2);
    match source[offset..reach].find(is_line_break) {
        Some(at) => offset + at,
        None if reach == source.len() => reach,
        None => floor(source, offset + CONTEXT),
    }
}
