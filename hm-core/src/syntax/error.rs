//! Syntax errors, as data.

use super::TokenKind;
use crate::source::Span;

#[derive(Clone, Debug)]
pub enum SyntaxError {
    Lexical(LexError),
    /// A token that the grammar does not allow here. `found` is `End` if the item or the input
    /// ended too early. `opener` is the bracket or keyword that requires the missing token.
    Unexpected {
        expected: Expected,
        found: TokenKind,
        opener: Option<Span>,
        hint: Option<SyntaxHint>,
    },
    Unsupported(UnsupportedSyntax),
    Markup(Markup),
    /// A snippet with no expression at its end.
    NoExpression,
    /// An expression in a file, or before the end of a snippet.
    MisplacedExpression {
        in_file: bool,
    },
    MisplacedHeader,
    MisplacedImport,
    /// `module M where {`, in a text that does not end in `}`.
    UnclosedBody,
    /// `M.x = …`
    QualifiedDeclaration,
    /// `import M (M.x)`
    QualifiedImport,
    /// A `do` block whose last statement is not an expression.
    UnfinishedDo {
        /// Whether wrong indentation is the likely cause.
        is_misaligned: bool,
    },
    /// `case value of {}`
    EmptyCase,
    /// `10_000`, `0b11` or `1u8`, each of which lexes as a number followed by a name that is not in
    /// scope.
    ForeignNumber,
    /// A `newtype` without exactly one constructor of one field, or whose field has a `!`.
    NewtypeShape,
    /// A fixity declaration whose precedence is not from 0 to 9.
    PrecedenceRange,
    /// An unsupported extension in a `LANGUAGE` pragma.
    UnknownExtension,
    /// An `EDITION` pragma names no edition.
    UnknownEdition,
    /// `record.""`
    EmptyFieldName,
    /// `record {}`
    EmptyUpdate,
    /// A signature or fixity among an instance's methods, or a pattern binding among any methods.
    NotAMethodDefinition,
    /// Adjacent operators whose fixities do not determine which applies first.
    OperatorClash {
        first: String,
        second: String,
        first_span: Span,
    },
    /// A section whose operator binds tighter than one in its operand, as in `(* a + b)`.
    LooseSection,
    /// Brackets and blocks nested past the limit.
    TooDeep,
    /// The program so far would take too much memory to check.
    TooLarge,
}

#[derive(Clone, Copy, Debug)]
pub enum LexError {
    Character(char),
    CurlyQuote(char),
    UnclosedString,
    UnclosedRawString,
    UnclosedComment,
    BadCharLiteral,
    BadEscape,
    BadBacktick,
    /// A `LANGUAGE` pragma that is not at the start of the text.
    Pragma,
}

/// What the parser expected at the place of an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expected {
    Token(TokenKind),
    Expression,
    Pattern,
    Type,
    TypeVariable,
    TypeName,
    ClassName,
    ModuleName,
    Constructor,
    Name,
    Field,
    Operator,
    Colon,
    Alternative,
    EndOfItem,
}

/// A feature of Haskell that this language does not support.
#[derive(Clone, Copy, Debug)]
pub enum UnsupportedSyntax {
    RecordWildcards,
    NestedForall,
    DatatypeContexts,
    MultiParameterClasses,
    Defaults,
}

/// A kind of document that holds code.
#[derive(Clone, Copy, Debug)]
pub enum Markup {
    Literate,
    Markdown,
}

/// The likely cause of a syntax error: another language's syntax, or a common mistake. It selects
/// the diagnostic's help text.
#[derive(Clone, Debug)]
pub enum SyntaxHint {
    /// `fun x -> …`, `x => …` or the like, with its parameters.
    Lambda { parameters: String },
    /// A `λ` that was meant as a letter.
    LambdaInName,
    /// `!x` where a pattern belongs.
    BangPattern,
    /// `|x: &str|`, `|x| -> i64` or `\(x :: Int)`
    TypedParameter,
    /// `!x` where a condition belongs.
    BangForNot,
    /// `x in xs`
    InForMembership,
    /// `\case`
    LambdaCase,
    /// `if | condition -> …`
    MultiWayIf,
    /// Statements without a `do` before them.
    MissingDo,
    /// `match x with …` or `match x { … }`
    Match,
    /// `if condition { … }`
    BracedIf,
    /// `[1; 2]`
    SemicolonList,
    /// A comment that starts with `//`, `/*` or `#`.
    Comment,
    /// `f : Int -> Int`
    SingleColon,
    /// `if x = 1 then …`
    EqualsInExpression,
    /// `x = 1` as a statement of a `do` block.
    EqualsInDo,
    /// `f x = | condition = …`
    EqualsBeforeGuard,
    /// `f x : xs = …`
    UnbracketedPattern,
    /// `deriving Eq, Show`
    UnbracketedDeriving,
    /// `x :: xs` for `x : xs`.
    DoubleColonCons,
    /// `elif` or `elsif`
    Elif,
    /// The items of a block do not start in the same column.
    Misaligned,
    /// `P { x: 1 }`
    ColonAfterField,
    /// A comma after a record's last field.
    TrailingComma,
    /// No comma between two fields of a record.
    MissingComma,
    /// `data P = { … }`
    RecordWithoutConstructor,
    /// Braces after an expression that hold no fields.
    NotFields,
    /// `a.x :: Int => …`
    UnbracketedFieldConstraint,
    /// `(a.x.y :: Int) => …`
    ChainInConstraint,
}
