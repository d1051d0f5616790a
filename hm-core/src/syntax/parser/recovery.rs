//! Describes a syntax error, and skips the broken item so that parsing can continue.

use super::{Parse, Parser, fail};
use crate::source::Span;
use crate::syntax::lookahead::Lookahead;
use crate::syntax::program::BrokenItems;
use crate::syntax::token::{Token, TokenKind::*};
use crate::syntax::{Expected, SymbolId, SyntaxError, SyntaxHint, lexer};

/// The keywords that other languages put before a definition.
pub(super) const DEFINITION_KEYWORDS: [&str; 7] =
    ["let", "def", "fn", "fun", "function", "val", "var"];

impl Parser<'_> {
    /// Fails at the next token. `opener` is the bracket or keyword that requires `expected`.
    #[cold]
    pub(super) fn unexpected<T>(&self, expected: Expected, opener: Option<Span>) -> Parse<T> {
        let (span, error) = self.describe_unexpected(expected, opener);
        fail(span, error)
    }

    fn describe_unexpected(&self, expected: Expected, opener: Option<Span>) -> (Span, SyntaxError) {
        let (found, mut span) = (self.peek(), self.token().span);
        match found {
            Invalid => {
                if let Some(error) = lexer::lex_error(self.source, span) {
                    return (span, SyntaxError::Lexical(error));
                }
            }
            End => {
                let end = self.position.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
                span = Span { start: end, end };
            }
            _ => {}
        }
        let hint = self.syntax_hint(expected, found);
        // `(x :: xs)` is a valid expression, so the parser stops only at the `=` after it. The
        // error is moved back to the `::`.
        if matches!(hint, Some(SyntaxHint::DoubleColonCons)) {
            let colons =
                self.tokens[..=self.position].iter().rfind(|token| token.kind == DoubleColon);
            let (span, expected) = (colons.map_or(span, |token| token.span), Expected::Colon);
            return (
                span,
                SyntaxError::Unexpected { expected, found: DoubleColon, opener: None, hint },
            );
        }
        (span, SyntaxError::Unexpected { expected, found, opener, hint })
    }

    /// Moves past the broken item that began at the token `start`, and drops what was parsed of it.
    pub(super) fn skip_item(&mut self, start: usize) {
        let item = Lookahead { tokens: &self.tokens[start..], indent: self.indent };
        let (mut length, mut depth, mut in_layout) = (0, 0_usize, false);
        loop {
            let is_past_error = start + length >= self.position;
            match if is_past_error { item.kind(length) } else { item.tokens[length].kind } {
                End => break,
                Semicolon if depth == 0 && !in_layout && is_past_error => break,
                kind if kind.is_opening_bracket() => depth += 1,
                kind if kind.is_closing_bracket() => depth = depth.saturating_sub(1),
                kind => {
                    in_layout |=
                        depth == 0 && kind.opens_block() && item.kind(length + 1) != OpenBrace
                }
            }
            length += 1;
        }
        self.position = start + length;
        self.drop_unfinished();
    }

    pub(super) fn drop_unfinished(&mut self) {
        self.annotations.clear();
        self.pending_exprs.clear();
        self.pending_patterns.clear();
        self.pending_chain.clear();
        self.pending_clauses.clear();
    }

    /// Records what the broken item, from the token `start` to the current position, may have
    /// declared.
    pub(super) fn note_broken_item(&self, start: usize, broken: &mut BrokenItems) {
        /// The number of tokens that are recorded as possible names when an item starts with
        /// another language's keyword, as in `let rec f`.
        const MAX_FOREIGN_HEAD_TOKENS: usize = 3;
        let item = Lookahead { tokens: &self.tokens[start..], indent: self.indent };
        let tokens = &self.tokens[start..self.position];
        let is_data = matches!(item.kind(0), Data | Newtype) || item.kind(1) == Data;
        let declares_types = is_data || matches!(item.kind(0), Type | Class | Import | Module);
        let is_signature = item.is_signature()
            || tokens.first().is_some_and(|token| token.symbol == SymbolId::EXTERN);
        let head =
            tokens.iter().take_while(|token| !matches!(token.kind, Equals | Bar | DoubleColon));
        let declared: Vec<&Token> = match item.kind(0) {
            Lower if self.dialect.has_rare_haskell && item.kind(1) == Import => head.collect(),
            _ if declares_types => tokens.iter().collect(),
            // Other languages put a keyword before the name.
            _ if tokens.first().is_some_and(|token| {
                DEFINITION_KEYWORDS.contains(&&self.source[token.span.range()])
            }) =>
            {
                head.take(MAX_FOREIGN_HEAD_TOKENS).collect()
            }
            Lower if !is_signature && !item.kind(1).is_operator() => head.take(1).collect(),
            Lower | OpenParen | OpenBracket | Upper => {
                head.filter(|token| matches!(token.kind, Lower | Operator)).collect()
            }
            _ => Vec::new(),
        };
        broken.names.extend(declared.iter().map(|token| token.symbol));
        let is_field = |window: &&[Token]| match [window[0].kind, window[1].kind, window[2].kind] {
            [Operator, Lower, _] => is_signature && window[0].symbol == SymbolId::DOT,
            [OpenBrace | Comma, Lower, _] | [_, Lower, DoubleColon] => is_data,
            _ => false,
        };
        broken.fields.extend(tokens.windows(3).filter(is_field).map(|window| window[1].symbol));
        broken.has_instances |=
            tokens.iter().any(|token| matches!(token.kind, Instance | Deriving));
        broken.has_imports |= item.kind(0) == Import;
    }
}
