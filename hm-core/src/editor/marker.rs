//! Marks the word at the cursor, so that completion can find it again in the syntax tree.
//!
//! A marker is inserted at the cursor. That turns the word into an unknown name, even if it was
//! empty or a keyword. When the marked text is parsed, the position of that name in the tree shows
//! what kind of name is wanted.

use std::ops::Range;

use crate::source::Span;
use crate::syntax::{Dialect, TokenKind, is_constructor_name, is_word, tokens};

pub const MARKER: &str = "at_the_cursor";

/// A copy of the source text with [`MARKER`] inserted at the cursor.
pub struct MarkedText {
    pub text: String,
    /// The span of the whole word in `text`, including the marker.
    pub word: Span,
    /// The token before the word and its qualifier, not counting `(` and `qualified`.
    pub follows: Option<TokenKind>,
}

impl MarkedText {
    /// Returns `None` where there is nothing to complete: in a comment or a literal, or right after
    /// a number.
    pub fn new(source: &str, offset: usize, dialect: Dialect) -> Option<MarkedText> {
        let text = [source.get(..offset)?, MARKER, &source[offset..]].concat();
        let reaches = |span: Span| span.range().end > offset;
        let is_number = |kind| matches!(kind, TokenKind::Int | TokenKind::Double);
        let mut earlier = Vec::new();
        let token = tokens(&text, dialect).inspect(|&token| earlier.push(token)).find(|token| {
            reaches(token.span) || (is_number(token.kind) && token.span.range().end == offset)
        })?;
        if token.kind == TokenKind::FieldName && token.span.range().start < offset {
            return Some(MarkedText { text, word: token.span, follows: None });
        }
        let is_name = matches!(token.kind, TokenKind::Lower | TokenKind::Upper);
        let Range { start, end } = token.span.range();
        let (before, after) = (text.get(start..offset).filter(|_| is_name)?, &text[offset..end]);
        // A qualifier is not part of the word.
        let (before, after) = (before.rsplit('.').next()?, after.split('.').next()?);
        let word = Span::new(offset - before.len(), offset + after.len());
        let marked = MarkedText { text, word, follows: None };
        let start = word.range().start - marked.qualifier().len();
        let follows = earlier.iter().rfind(|token| {
            token.span.range().end <= start
                && !matches!(&marked.text[token.span.range()], "(" | "qualified")
        });
        Some(MarkedText { follows: follows.map(|token| token.kind), ..marked })
    }

    /// Returns the range of the original source that a completion replaces. It ends at the cursor,
    /// unless the word is a quoted name, whose closing quote comes with each completion.
    pub fn replaced(&self, offset: usize) -> Range<usize> {
        let Range { start, end } = self.word.range();
        start..if self.text[..end].ends_with('"') { end - MARKER.len() } else { offset }
    }

    /// Returns the qualifier right before the word, such as `Data.Map.`, or an empty string.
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
