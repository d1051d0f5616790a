//! Tokens, and the fixed spellings among them.

use super::SymbolId;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    /// The text of a name or operator, without backticks.
    pub symbol: SymbolId,
    pub span: Span,
    /// Counted from 1 with tab stops of 8, and only where layout may need it.
    pub column: u16,
    /// Whether layout treats this token as the first on its line.
    pub starts_line: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Lower,
    Upper,
    /// `+` or `` `div` ``.
    Operator,
    /// `:+` or `` `Cons` ``.
    ConstructorOperator,
    Int,
    Double,
    Char,
    String,

    Case,
    Class,
    Data,
    Deriving,
    Do,
    Else,
    If,
    Import,
    In,
    Infix,
    InfixLeft,
    InfixRight,
    Instance,
    Let,
    Module,
    Newtype,
    Of,
    Then,
    Type,
    Where,
    Underscore,

    Arrow,
    At,
    Backslash,
    Bar,
    DotDot,
    DoubleColon,
    Equals,
    FatArrow,
    Forall,
    LeftArrow,
    Tilde,

    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,

    /// Text that is no token. The parser reports it on arrival, so an item gives one error.
    Invalid,
    /// The end of the input or, by layout, of an item.
    End,
}

use TokenKind::*;

impl TokenKind {
    /// The kind of a word that does not start with a capital.
    pub(super) fn of_lower(text: &[u8]) -> TokenKind {
        match text {
            b"case" => Case,
            b"class" => Class,
            b"data" => Data,
            b"deriving" => Deriving,
            b"do" => Do,
            b"else" => Else,
            b"if" => If,
            b"import" => Import,
            b"in" => In,
            b"infix" => Infix,
            b"infixl" => InfixLeft,
            b"infixr" => InfixRight,
            b"instance" => Instance,
            b"let" => Let,
            b"module" => Module,
            b"newtype" => Newtype,
            b"of" => Of,
            b"then" => Then,
            b"type" => Type,
            b"where" => Where,
            b"_" => Underscore,
            _ => Lower,
        }
    }

    /// The kind of a run of operator characters.
    pub(super) fn of_operator(text: &[u8]) -> TokenKind {
        match text {
            b"->" => Arrow,
            b"@" => At,
            b"\\" => Backslash,
            b"|" => Bar,
            b".." => DotDot,
            b"::" => DoubleColon,
            b"=" => Equals,
            b"=>" => FatArrow,
            b"<-" => LeftArrow,
            b"~" => Tilde,
            [b':', ..] => ConstructorOperator,
            _ => Operator,
        }
    }

    pub(super) fn is_operator(self) -> bool {
        matches!(self, Operator | ConstructorOperator)
    }

    pub(super) fn opens_block(self) -> bool {
        matches!(self, Let | Where | Of | Do)
    }

    pub fn is_opening_bracket(self) -> bool {
        matches!(self, OpenParen | OpenBracket | OpenBrace)
    }

    pub fn is_closing_bracket(self) -> bool {
        matches!(self, CloseParen | CloseBracket | CloseBrace)
    }

    /// Whether this can only go on with, or close, something begun earlier.
    pub(super) fn continues(self) -> bool {
        matches!(self, In | Then | Else | Of | Comma) || self.is_closing_bracket()
    }

    pub(super) fn starts_atom(self) -> bool {
        matches!(
            self,
            Lower | Upper | Int | Double | Char | String | Underscore | OpenParen | OpenBracket
        )
    }

    pub(super) fn starts_atomic_pattern(self) -> bool {
        self.starts_atom() || self == Tilde
    }

    pub(super) fn starts_atomic_type(self) -> bool {
        matches!(self, Lower | Upper | OpenParen | OpenBracket)
    }
}
