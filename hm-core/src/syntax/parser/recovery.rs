//! Describing a syntax error, and carrying on after it.

use super::{Parse, Parser, fail};
use crate::source::Span;
use crate::syntax::lookahead::Lookahead;
use crate::syntax::program::Damage;
use crate::syntax::token::{Token, TokenKind::*};
use crate::syntax::{Expected, Habit, SymbolId, SyntaxError, lexer};

/// The words that other languages put before a definition.
pub(super) const DEFINERS: [&str; 7] = ["let", "def", "fn", "fun", "function", "val", "var"];

impl Parser<'_> {
    /// Fails at the next token. `opener` is the bracket or keyword that called for `expected`.
    #[cold]
    pub(super) fn unexpected<T>(&self, expected: Expected, opener: Option<Span>) -> Parse<T> {
        let (span, error) = self.describe_unexpected(expected, opener);
        fail(span, error)
    }

    fn describe_unexpected(&self, expected: Expected, opener: Option<Span>) -> (Span, SyntaxError) {
        let (found, mut span) = (self.peek(), self.token().span);
        match found {
            Invalid => {
                if let Some(fault) = lexer::fault(self.source, span) {
                    return (span, SyntaxError::Lexical(fault));
                }
            }
            End => {
                let end = self.position.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
                span = Span { start: end, end };
            }
            _ => {}
        }
        let habit = self.habit(expected, found);
        // `(x :: xs)` is a fine expression, so the parser only stops at the `=` after it.
        if matches!(habit, Some(Habit::DoubleColonCons)) {
            let colons = self.tokens[..=self.position].iter().rfind(|it| it.kind == DoubleColon);
            let (span, expected) = (colons.map_or(span, |it| it.span), Expected::Colon);
            return (
                span,
                SyntaxError::Unexpected { expected, found: DoubleColon, opener: None, habit },
            );
        }
        (span, SyntaxError::Unexpected { expected, found, opener, habit })
    }

    /// Moves past the broken item that began at `start`, and drops what was parsed of it.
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

    /// Notes what the item from `start` up to here may have declared.
    pub(super) fn note_damage(&self, start: usize, damage: &mut Damage) {
        let item = Lookahead { tokens: &self.tokens[start..], indent: self.indent };
        let tokens = &self.tokens[start..self.position];
        let is_data = matches!(item.kind(0), Data | Newtype) || item.kind(1) == Data;
        let declares_types = is_data || matches!(item.kind(0), Type | Class | Import | Module);
        let is_signature =
            item.is_signature() || tokens.first().is_some_and(|it| it.symbol == SymbolId::EXTERN);
        let head =
            tokens.iter().take_while(|token| !matches!(token.kind, Equals | Bar | DoubleColon));
        let declared: Vec<&Token> = match item.kind(0) {
            Lower if self.dialect.has_rare_haskell && item.kind(1) == Import => head.collect(),
            _ if declares_types => tokens.iter().collect(),
            // Other languages put a keyword before the name.
            _ if tokens
                .first()
                .is_some_and(|it| DEFINERS.contains(&&self.source[it.span.range()])) =>
            {
                head.take(3).collect()
            }
            Lower if !is_signature && !item.kind(1).is_operator() => head.take(1).collect(),
            Lower | OpenParen | OpenBracket | Upper => {
                head.filter(|it| matches!(it.kind, Lower | Operator)).collect()
            }
            _ => Vec::new(),
        };
        damage.names.extend(declared.iter().map(|token| token.symbol));
        let is_field = |it: &&[Token]| match [it[0].kind, it[1].kind, it[2].kind] {
            [Operator, Lower, _] => is_signature && it[0].symbol == SymbolId::DOT,
            [OpenBrace | Comma, Lower, _] | [_, Lower, DoubleColon] => is_data,
            _ => false,
        };
        damage.fields.extend(tokens.windows(3).filter(is_field).map(|it| it[1].symbol));
        damage.has_instances |=
            tokens.iter().any(|token| matches!(token.kind, Instance | Deriving));
        damage.has_imports |= item.kind(0) == Import;
    }
}
