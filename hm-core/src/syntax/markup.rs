//! Recognises code that is still wrapped in a document, which explains all its syntax errors.

use super::{Markup, lexer};
use crate::source::{Span, is_line_break};

const MARKS: [(&str, Markup); 4] = [
    ("```", Markup::Markdown),
    ("~~~", Markup::Markdown),
    ("\\begin{code}", Markup::Literate),
    (">", Markup::Literate),
];

/// The first sign of markup outside comments and literals.
pub fn find(source: &str) -> Option<(Span, Markup)> {
    // Nearly all texts are ruled out here, at a small part of the cost of reading their tokens.
    let mut lines = source.trim_start_matches('\u{feff}').split('\n').chain(source.split('\r'));
    lines.find_map(|line| mark_at(line.trim_start()))?;
    let mut first_on_line = lexer::tokens(source).enumerate().filter_map(|(index, token)| {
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

/// In literate Haskell, a blank line comes between the prose and the lines that start with `>`.
fn opens_bird_tracks(before: &str, after: &str) -> bool {
    let text = before.trim_start_matches('\u{feff}').trim_end();
    let gap = &before[before.trim_end().len()..];
    let line_breaks = gap.matches(is_line_break).count() - gap.matches("\r\n").count();
    (text.is_empty() || (line_breaks > 1 && gap.ends_with(is_line_break)))
        && after.starts_with(|c: char| c.is_whitespace() || c.is_alphabetic())
}
