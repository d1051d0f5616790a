//! Tokens, the tables of keywords and reserved operators, and the classes of tokens that the layout
//! rule, the parser and the error messages share.

use super::SymbolId;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    /// The text of a name or operator, without backticks.
    pub symbol: SymbolId,
    pub span: Span,
    /// The column, counted from 1 with tab stops of 8. It is computed only where layout may need
    /// it, and is 0 elsewhere.
    pub column: u16,
    /// Whether layout treats this token as the first on its line.
    pub starts_line: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name that does not start with a capital letter.
    Lower,
    /// A name that starts with a capital letter.
    Upper,
    /// `+` or `` `div` ``.
    Operator,
    /// `:+` or `` `Cons` ``.
    ConstructorOperator,
    Int,
    Double,
    Char,
    String,
    /// A keyword or a string that stands where only a field's name can.
    FieldName,
    /// The `?` that unwraps a `Maybe` in a chain of fields.
    Question,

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

    /// Text that is not a valid token. The parser reports it only on reaching it, so an item gives
    /// at most one error.
    Invalid,
    /// The end of the input, or the end of an item under the layout rule.
    End,
}

use TokenKind::*;

impl TokenKind {
    /// Returns the kind of a word that does not start with a capital.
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

    /// Returns the kind of a run of operator characters.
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

    /// Whether this token can only continue or close a construct that began earlier.
    pub(super) fn continues(self) -> bool {
        matches!(self, In | Then | Else | Of | Comma) || self.is_closing_bracket()
    }

    /// Whether a line that ends in this token needs more tokens to be complete.
    pub fn needs_more(self) -> bool {
        matches!(self, Case | Do | Else | If | In | Let | Of | Then)
            || matches!(
                self,
                Arrow
                    | Backslash
                    | Bar
                    | Comma
                    | DotDot
                    | DoubleColon
                    | Equals
                    | FatArrow
                    | LeftArrow
            )
            || self.is_operator()
            || self.is_opening_bracket()
    }

    /// Whether this token starts an expression that extends as far right as it can, and so needs
    /// brackets to be an argument.
    pub fn starts_open_expression(self) -> bool {
        matches!(self, Backslash | If | Let | Case | Do)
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
