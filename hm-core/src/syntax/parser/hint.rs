//! Guesses the cause of a syntax error from the tokens before it: another language's syntax, or a
//! common mistake.

use super::Parser;
use super::recovery::DEFINITION_KEYWORDS;
use crate::syntax::token::{Token, TokenKind, TokenKind::*};
use crate::syntax::{Expected, SymbolId, SyntaxHint};

/// The number of tokens before an error that are searched for its cause.
const MAX_HINT_TOKENS: usize = 32;

impl Parser<'_> {
    /// Returns the likely cause of finding `found` in place of `expected`, if one is recognised.
    pub(super) fn syntax_hint(&self, expected: Expected, found: TokenKind) -> Option<SyntaxHint> {
        let text = |token: &Token| &self.source[token.span.range()];
        let before = &self.tokens[self.position.saturating_sub(MAX_HINT_TOKENS)..self.position];
        let item_start =
            before.iter().rposition(|token| token.starts_line && token.column <= self.margin);
        let before = &before[item_start.unwrap_or(0)..];
        let has_word = |word: &str| before.iter().any(|token| text(token) == word);
        let last_name = before.iter().rposition(|token| token.kind != Lower).map_or(0, |at| at + 1);
        let names: Vec<&str> = before[last_name..].iter().map(text).collect();
        let keyword =
            names.iter().position(|name| matches!(*name, "fun" | "fn" | "function" | "lambda"));
        let parameters = &names[keyword.map_or(0, |at| at + 1)..];
        let wants_separator = matches!(expected, Expected::Token(Arrow | Equals));
        let has_pair = |first, second| {
            before.windows(2).any(|pair| (pair[0].kind, pair[1].kind) == (first, second))
        };
        let is_on_later_line = self.token().starts_line
            || before.iter().skip(usize::from(item_start.is_some())).any(|token| token.starts_line);
        let last_block =
            before.iter().rfind(|token| token.kind.opens_block()).map(|token| token.kind);
        let expects_end = matches!(expected, Expected::EndOfItem | Expected::Token(In));
        if let Some(hint) = self.record_hint(expected, found, before) {
            return Some(hint);
        }
        if let Some(hint) = self.expression_hint(expected, found, before) {
            return Some(hint);
        }
        if let Some(hint) = self.parameter_hint(expected, found, before) {
            return Some(hint);
        }
        // The search goes backwards for the start of a lambda that has not reached its arrow or
        // dot.
        let lambda = [self.token()]
            .into_iter()
            .chain(before.iter().rev().copied())
            .find(|token| matches!(token.kind, Backslash | Arrow) || token.symbol == SymbolId::DOT);
        Some(match (found, text(&self.token())) {
            _ if lambda.is_some_and(|token| text(&token) == "λ") => SyntaxHint::LambdaInName,
            (Else, _) if expected == Expected::Token(Then) && has_word("}") => SyntaxHint::BracedIf,
            _ if has_pair(Equals, Bar)
                && matches!(expected, Expected::Token(Bar) | Expected::Pattern) =>
            {
                SyntaxHint::EqualsBeforeGuard
            }
            (ConstructorOperator, _) if expected == Expected::Token(Equals) => {
                SyntaxHint::UnbracketedPattern
            }
            (Equals | Arrow, _)
                if before.windows(3).any(|window| {
                    [window[0].kind, window[1].kind, window[2].kind]
                        == [DoubleColon, Lower, CloseParen]
                }) =>
            {
                SyntaxHint::DoubleColonCons
            }
            (DoubleColon, _) if wants_separator || expected == Expected::Token(CloseParen) => {
                SyntaxHint::DoubleColonCons
            }
            (Comma, _) if has_word("deriving") => SyntaxHint::UnbracketedDeriving,
            (Then, _) if has_word("elif") || has_word("elsif") => SyntaxHint::Elif,
            (Equals, _) if expects_end && last_block == Some(Do) => SyntaxHint::EqualsInDo,
            _ if has_word("match") && (has_word("with") || found == OpenBrace) => SyntaxHint::Match,
            (_, _)
                if expects_end
                    && is_on_later_line
                    && keyword.is_none()
                    && (matches!(found, Arrow | Equals) || self.token().starts_line)
                    && found != End
                    && last_block.is_some() =>
            {
                SyntaxHint::Misaligned
            }
            (Arrow | FatArrow, _)
                if keyword.is_some() || !(parameters.is_empty() || wants_separator) =>
            {
                let parameters =
                    if parameters.is_empty() { "x".to_owned() } else { parameters.join(" ") };
                SyntaxHint::Lambda { parameters }
            }
            (OpenBrace, _) if expected == Expected::Token(Then) => SyntaxHint::BracedIf,
            (OpenBrace, _)
                if matches!(before, [.., last] if matches!(last.kind, Lower | Upper | CloseParen))
                    && expects_end
                    && !DEFINITION_KEYWORDS.iter().any(|word| has_word(word)) =>
            {
                SyntaxHint::NotFields
            }
            (Semicolon, _) if expected == Expected::Token(CloseBracket) => {
                SyntaxHint::SemicolonList
            }
            (Operator, "//" | "/*" | "#") => SyntaxHint::Comment,
            (Arrow, _) if has_word(":") && expected == Expected::EndOfItem => {
                SyntaxHint::SingleColon
            }
            (Equals, _) if expected == Expected::Token(Then) => SyntaxHint::EqualsInExpression,
            _ => return None,
        })
    }

    /// Recognises the forms of expression that other languages or GHC's extensions have.
    fn expression_hint(
        &self,
        expected: Expected,
        found: TokenKind,
        before: &[Token],
    ) -> Option<SyntaxHint> {
        let kinds = Vec::from_iter(before.iter().map(|token| token.kind));
        let has_do = kinds.contains(&Do);
        let is_under_let = self.token().starts_line
            && before.iter().any(|token| {
                token.kind == Let && token.starts_line && token.column == self.token().column
            });
        Some(match (expected, found, &kinds[..]) {
            (Expected::Pattern, Case, [.., Backslash]) => SyntaxHint::LambdaCase,
            _ if kinds.windows(2).any(|pair| pair == [If, Bar]) => SyntaxHint::MultiWayIf,
            (Expected::Expression, Operator, _) if self.at(SymbolId::BANG) => {
                SyntaxHint::BangForNot
            }
            (Expected::EndOfItem | Expected::Token(_), In, _)
                if !kinds.contains(&Let) && !self.token().starts_line =>
            {
                SyntaxHint::InForMembership
            }
            (Expected::EndOfItem, LeftArrow, _) if !has_do => SyntaxHint::MissingDo,
            (Expected::Token(In), _, _) if !has_do && is_under_let && found != End => {
                SyntaxHint::MissingDo
            }
            (
                Expected::EndOfItem | Expected::Token(In),
                Equals,
                [.., Lower, DoubleColon, Lower],
            ) => SyntaxHint::DoubleColonCons,
            (
                Expected::Type,
                Int | Double | Char | TokenKind::String,
                [.., DoubleColon] | [.., DoubleColon, OpenBracket],
            ) => SyntaxHint::DoubleColonCons,
            _ => return None,
        })
    }

    /// Recognises a parameter that is marked as strict or is given a type.
    fn parameter_hint(
        &self,
        expected: Expected,
        found: TokenKind,
        before: &[Token],
    ) -> Option<SyntaxHint> {
        let is_in_head = matches!(
            expected,
            Expected::Pattern | Expected::Token(Equals | Arrow | Bar | CloseParen)
        );
        let is_bang = |token: &Token| token.symbol == SymbolId::BANG;
        let after_last_bar = before.rsplit(|token| token.kind == Bar).next().unwrap_or_default();
        let has_colon = after_last_bar.len() < before.len()
            && after_last_bar.iter().any(|token| &self.source[token.span.range()] == ":");
        // In `f !x y = …` the parser has taken `f !x` for the left-hand side of a definition of
        // `!`.
        let follows_bang = expected == Expected::Token(Equals)
            && before
                .windows(2)
                .any(|pair| is_bang(&pair[0]) && pair[0].span.end == pair[1].span.start);
        match (expected, found) {
            _ if (is_in_head && self.at(SymbolId::BANG)) || follows_bang => {
                Some(SyntaxHint::BangPattern)
            }
            (Expected::Token(In), Operator) if self.at(SymbolId::BANG) => {
                Some(SyntaxHint::BangPattern)
            }
            (Expected::Pattern | Expected::Token(Bar), _) if has_colon => {
                Some(SyntaxHint::TypedParameter)
            }
            (Expected::Expression, Arrow) if before.last()?.kind == Bar => {
                Some(SyntaxHint::TypedParameter)
            }
            (Expected::Token(CloseParen | Bar), DoubleColon)
                if self.lookahead().kind(1) == Upper =>
            {
                Some(SyntaxHint::TypedParameter)
            }
            _ => None,
        }
    }
}
