//! The word at the cursor, made into a name that can be found again.
//!
//! It is given an ending that makes it an unknown name, even if it was empty or a keyword. When the
//! text is read again, where that name turns up says what kind of name is wanted.

use std::ops::Range;

use crate::source::Span;
use crate::syntax::{TokenKind, is_constructor_name, is_word, tokens};

pub const ENDING: &str = "at_the_cursor";

/// A text with the ending put in.
pub struct Probe {
    pub text: String,
    /// The whole word, with the ending.
    pub word: Span,
    /// The token before the word and its qualifier, not counting `(` and `qualified`.
    pub follows: Option<TokenKind>,
}

impl Probe {
    /// There is nothing to complete in a comment or a literal, or right after a number.
    pub fn new(source: &str, offset: usize) -> Option<Probe> {
        let text = [source.get(..offset)?, ENDING, &source[offset..]].concat();
        let reaches = |span: Span| span.range().end > offset;
        let is_number = |kind| matches!(kind, TokenKind::Int | TokenKind::Double);
        let mut earlier = Vec::new();
        let token = tokens(&text)
            .inspect(|&it| earlier.push(it))
            .find(|it| reaches(it.span) || (is_number(it.kind) && it.span.range().end == offset))?;
        let is_name = matches!(token.kind, TokenKind::Lower | TokenKind::Upper);
        let Range { start, end } = token.span.range();
        let (before, after) = (text.get(start..offset).filter(|_| is_name)?, &text[offset..end]);
        // A qualifier is no part of the word.
        let (before, after) = (before.rsplit('.').next()?, after.split('.').next()?);
        let word = Span::new(offset - before.len(), offset + after.len());
        let probe = Probe { text, word, follows: None };
        let start = word.range().start - probe.qualifier().len();
        let follows = earlier.iter().rfind(|it| {
            it.span.range().end <= start
                && !matches!(&probe.text[it.span.range()], "(" | "qualified")
        });
        Some(Probe { follows: follows.map(|it| it.kind), ..probe })
    }

    /// `Data.Map.`, if that stands right before the word.
    pub fn qualifier(&self) -> &str {
        let before = &self.text[..self.word.range().start];
        let mut rest = before;
        while let Some(without_dot) = rest.strip_suffix('.') {
            let outside = without_dot.trim_end_matches(is_word);
            if !is_constructor_name(&without_dot[outside.len()..]) {
                break;
            }
            rest = outside;
        }
        &before[rest.len()..]
    }
}
