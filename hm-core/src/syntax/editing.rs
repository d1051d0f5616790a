//! Checks that an edit does not change how the text around it is parsed.

use super::characters::is_operator_char;
use crate::source::{Span, is_line_break};

/// The maximum number of characters of a line that are examined. An edit is assumed to be unsafe if
/// more of its line follows it.
const MAX_LINE_LENGTH: usize = 4000;

/// Whether two adjacent characters could be part of one token, or would open a block comment.
pub fn may_join(before: Option<char>, after: Option<char>) -> bool {
    before.zip(after).is_some_and(|(before, after)| {
        (is_word(before) && is_word(after))
            || (is_operator_char(before) && is_operator_char(after))
            || (before, after) == ('{', '-')
    })
}

/// Whether the code at `span` can change from the offset `first` on, with no effect on layout.
///
/// A block's first item sets the column for the block's other lines. So that item must not move,
/// unless the block ends on the same line.
pub fn preserves_layout(source: &str, span: Span, first: usize) -> bool {
    let (before, after) = (&source[..first], &source[span.range().end..]);
    let rest = after.char_indices().take(MAX_LINE_LENGTH).find(|&(_, c)| is_line_break(c));
    let end = span.range().end + rest.map_or(after.len(), |(at, _)| at);
    let line_is_short = end - span.range().end < MAX_LINE_LENGTH;
    let moved = if line_is_short { &source[first..end] } else { &source[first..span.range().end] };
    if end == source.len() && !moved.contains(is_line_break) {
        return true;
    }
    if !moved.lines().any(starts_block_inside) {
        return line_is_short;
    }
    let column =
        before.chars().rev().take(MAX_LINE_LENGTH).take_while(|&c| !is_line_break(c)).count();
    let is_code = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with("--");
    let next = source[end..].split(is_line_break).find(is_code).unwrap_or_default();
    let is_outdented = next.len() - next.trim_start_matches(' ').len() <= column
        && !next.trim_start_matches(' ').starts_with(['\t', '{']);
    line_is_short && is_outdented && !moved.contains(is_line_break)
}

/// Whether a line may hold both a keyword that opens a block and that block's first item.
fn starts_block_inside(line: &str) -> bool {
    // A keyword that ends the line has its first item on the next.
    let inside = line.trim_end().trim_end_matches(is_word);
    inside.split(|c| !is_word(c)).any(|word| matches!(word, "let" | "where" | "do" | "of"))
}

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'')
}
