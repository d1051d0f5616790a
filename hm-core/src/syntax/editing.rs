//! What has to hold for an edit to leave the text around it read as before.

use super::characters::is_operator_char;
use crate::source::{Span, is_line_break};

/// No more of a line than this is looked at, and a longer one is taken for unsafe.
const LONGEST_LINE: usize = 4000;

/// Whether two characters side by side could be part of one token, or make a dot read a field.
pub fn may_join(before: Option<char>, after: Option<char>) -> bool {
    before.zip(after).is_some_and(|(before, after)| {
        (is_word(before) && is_word(after))
            || (is_operator_char(before) && is_operator_char(after))
            || (before, after) == ('{', '-')
    })
}

/// Whether the code at `span` can change from the offset `first` on, with no effect on layout.
///
/// A block's first item sets the column for its other lines. So it must not move, unless the
/// block ends on the same line.
pub fn layout_is_kept(source: &str, span: Span, first: usize) -> bool {
    let (before, after) = (&source[..first], &source[span.range().end..]);
    let rest = after.char_indices().take(LONGEST_LINE).find(|&(_, c)| is_line_break(c));
    let end = span.range().end + rest.map_or(after.len(), |(at, _)| at);
    let line_is_short = end - span.range().end < LONGEST_LINE;
    let moved = if line_is_short { &source[first..end] } else { &source[first..span.range().end] };
    if end == source.len() && !moved.contains(is_line_break) {
        return true;
    }
    if !moved.lines().any(starts_block_inside) {
        return line_is_short;
    }
    let column = before.chars().rev().take(LONGEST_LINE).take_while(|&c| !is_line_break(c)).count();
    let is_code = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with("--");
    let next = source[end..].split(is_line_break).find(is_code).unwrap_or_default();
    let is_outdented = next.len() - next.trim_start_matches(' ').len() <= column
        && !next.trim_start_matches(' ').starts_with(['\t', '{']);
    line_is_short && is_outdented && !moved.contains(is_line_break)
}

/// Whether a line may have a keyword that opens a block, and that block's first item too.
fn starts_block_inside(line: &str) -> bool {
    // A keyword that ends the line has its first item on the next.
    let inside = line.trim_end().trim_end_matches(is_word);
    inside.split(|c| !is_word(c)).any(|word| matches!(word, "let" | "where" | "do" | "of"))
}

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'')
}
