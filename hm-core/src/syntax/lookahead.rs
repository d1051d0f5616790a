//! Classifies an item before it is parsed, so that the parser never backtracks.
//!
//! Each scan stops at the first token that cannot occur in a pattern. Nested items come after such
//! a token, so scans do not overlap and parsing takes linear time.

use super::token::{Token, TokenKind, TokenKind::*};

/// The tokens from the start of an item to the end of the input, in a block indented by `indent`.
#[derive(Clone, Copy)]
pub struct Lookahead<'a> {
    pub tokens: &'a [Token],
    pub indent: u16,
}

impl Lookahead<'_> {
    /// Returns the kind of the token at `index`, or `End` if layout ends the item there.
    pub fn kind(self, index: usize) -> TokenKind {
        match self.tokens.get(index) {
            Some(token) if index > 0 && token.starts_line && token.column <= self.indent => End,
            Some(token) => token.kind,
            None => End,
        }
    }

    /// Whether the item is a signature, a fixity declaration or a binding.
    pub fn is_local_declaration(self) -> bool {
        matches!(self.kind(0), Infix | InfixLeft | InfixRight)
            || self.is_signature()
            || self.is_binding()
    }

    /// `f, (+) :: …`
    pub fn is_signature(self) -> bool {
        let mut index = 0;
        loop {
            index += match self.name_length(index) {
                0 => return false,
                length => length,
            };
            match self.kind(index) {
                Comma => index += 1,
                kind => return kind == DoubleColon,
            }
        }
    }

    /// `f x = …` or `f x | …`
    pub fn is_binding(self) -> bool {
        self.patterns_lead_to(Equals)
    }

    /// `Just x -> …` or `Just x | …`
    pub fn is_alternative(self) -> bool {
        self.patterns_lead_to(Arrow)
    }

    /// `Just x <- …`
    pub fn is_generator(self) -> bool {
        self.kind(self.skip_patterns().0) == LeftArrow
    }

    /// `(Eq a, Show b) => …`
    pub fn has_context(self) -> bool {
        let (mut index, mut depth) = (0, 0);
        loop {
            match self.kind(index) {
                OpenParen | OpenBracket => depth += 1,
                CloseParen | CloseBracket if depth > 0 => depth -= 1,
                Comma | Arrow | DoubleColon if depth > 0 => {}
                Lower | Upper | FieldName | Question => {}
                Operator if self.tokens[index].symbol == super::SymbolId::DOT => {}
                kind => return kind == FatArrow && depth == 0,
            }
            index += 1;
        }
    }

    /// Whether the tokens start like `(Eq a)` in a context, as opposed to the record type in
    /// `(f a).x :: b`.
    pub fn is_bracketed_constraint(self) -> bool {
        let inside = (0..).find(|&index| self.kind(index) != OpenParen).unwrap_or(0);
        inside > 0 && self.kind(inside) == Upper
    }

    /// Whether the item starts like `(f . g) x = …`, as opposed to the pattern in `(f, g) = …`.
    pub fn is_bracketed_function(self) -> bool {
        let (mut depth, mut braces) = (0, 0);
        for index in 0.. {
            match self.kind(index) {
                OpenBrace if index > 0 && self.may_follow_constructor(index) => braces += 1,
                CloseBrace if braces > 0 => braces -= 1,
                Equals if braces > 0 => {}
                OpenParen => depth += 1,
                CloseParen if depth == 1 => return self.kind(index + 1).starts_atomic_pattern(),
                CloseParen if depth > 1 => depth -= 1,
                End | Equals | Bar => break,
                _ if depth == 0 => break,
                _ => {}
            }
        }
        false
    }

    /// Returns the number of tokens in `f` or `(+)` at `index`, or 0 if neither is there.
    pub fn name_length(self, index: usize) -> usize {
        match self.kind(index) {
            Lower => 1,
            OpenParen if self.kind(index + 1) == Operator && self.kind(index + 2) == CloseParen => {
                3
            }
            _ => 0,
        }
    }

    /// Returns the number of tokens in `C` or `(:+)` at the start, or 0 if neither is there.
    pub fn constructor_length(self) -> usize {
        match self.kind(0) {
            Upper => 1,
            OpenParen if self.kind(1) == ConstructorOperator && self.kind(2) == CloseParen => 3,
            _ => 0,
        }
    }

    /// Whether the token before `index` may end a constructor. A pattern can have a brace only
    /// after a constructor.
    fn may_follow_constructor(self, index: usize) -> bool {
        matches!(self.kind(index - 1), Upper | CloseParen)
    }

    fn patterns_lead_to(self, separator: TokenKind) -> bool {
        let (index, depth) = self.skip_patterns();
        match self.kind(index) {
            // After an operator, or in brackets, a bar belongs to a lambda or a comprehension.
            Bar => index > 0 && depth == 0 && !self.kind(index - 1).is_operator(),
            kind => kind == separator,
        }
    }

    /// Returns the index of the first token that cannot be part of a sequence of patterns, and the
    /// number of brackets that are open there.
    fn skip_patterns(self) -> (usize, usize) {
        let (mut index, mut depth, mut braces) = (0, 0, 0);
        loop {
            match self.kind(index) {
                OpenParen | OpenBracket => depth += 1,
                CloseParen | CloseBracket if depth > 0 => depth -= 1,
                kind if kind.starts_atomic_pattern() || kind.is_operator() || kind == At => {}
                OpenBrace if index > 0 && self.may_follow_constructor(index) => {
                    (depth, braces) = (depth + 1, braces + 1)
                }
                CloseBrace if braces > 0 && depth > 0 => (depth, braces) = (depth - 1, braces - 1),
                Equals | FieldName if braces > 0 => {}
                Comma if depth > 0 => {}
                _ => return (index, depth),
            }
            index += 1;
        }
    }
}
