//! Recognises code that is still wrapped in Markdown or literate Haskell. One error about the
//! markup then replaces all the syntax errors that it causes.

use super::{Dialect, Markup, lexer};
use crate::source::{Span, is_line_break};

const MARKS: [(&str, Markup); 4] = [
    ("```", Markup::Markdown),
    ("~~~", Markup::Markdown),
    ("\\begin{code}", Markup::Literate),
    (">", Markup::Literate),
];

/// Returns the first markup that starts a line outside comments and literals.
pub fn find(source: &str, dialect: Dialect) -> Option<(Span, Markup)> {
    // This test rules out nearly all texts, and is much cheaper than lexing them.
    let mut lines = source.trim_start_matches('\u{feff}').split('\n').chain(source.split('\r'));
    lines.find_map(|line| mark_at(line.trim_start()))?;
    let mut first_on_line =
        lexer::tokens(source, dialect).enumerate().filter_map(|(index, token)| {
            (index == 0 || token.starts_line).then_some(token.span.range().start)
        });
    first_on_line.find_map(|start| {
        let (before, rest) = source.split_at(start);
        let (mark, markup) = mark_at(rest)?;
        let is_operator = mark == ">" && !opens_bird_tracks(before, &rest[1..]);
        (!is_operator).then_some((Span::new(start, start + mark.len()), markup))
    })
}

fn mark_at(text: &str) -> Option<(&'static str, Markup)> {
    MARKS.into_iter().find(|(mark, _)| text.starts_with(mark))
}

/// Whether a `>` between `before` and `after` starts the code of a literate Haskell file ("Bird
/// tracks"). There, a blank line separates the prose from the lines that start with `>`.
fn opens_bird_tracks(before: &str, after: &str) -> bool {
    let text = before.trim_start_matches('\u{feff}').trim_end();
    let gap = &before[before.trim_end().len()..];
    let line_breaks = gap.matches(is_line_break).count() - gap.matches("\r\n").count();
    (text.is_empty() || (line_breaks > 1 && gap.ends_with(is_line_break)))
        && after.starts_with(|c: char| c.is_whitespace() || c.is_alphabetic())
}
