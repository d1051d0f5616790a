//! Syntax errors, as data.

use super::TokenKind;
use crate::source::Span;

#[derive(Clone, Debug)]
pub enum SyntaxError {
    Lexical(LexError),
    /// `found` is `End` where the item or the input stopped short. `opener` is the bracket or
    /// keyword that called for what is missing.
    Unexpected {
        expected: Expected,
        found: TokenKind,
        opener: Option<Span>,
        habit: Option<Habit>,
    },
    Absent(Absent),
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
    /// A `do` block whose last statement is no expression.
    UnfinishedDo {
        /// Its lines do not end where their author can have meant them to.
        is_misaligned: bool,
    },
    /// `case value of {}`
    EmptyCase,
    /// `10_000`, `0b11` or `1u8`, which is a number and then a name that is not in scope.
    ForeignNumber,
    /// A `newtype` without exactly one constructor of one field.
    NewtypeShape,
    PrecedenceRange,
    /// A name in a `LANGUAGE` pragma.
    UnknownExtension,
    /// `record {}`
    EmptyUpdate,
    /// A signature or fixity among an instance's methods, or a pattern binding among any methods.
    NotAMethodDefinition,
    /// Neighbouring operators whose fixities do not say which applies first.
    OperatorClash {
        first: String,
        second: String,
        first_span: Span,
    },
    /// A section whose operator binds tighter than its operand's.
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
    UnclosedComment,
    BadCharLiteral,
    BadEscape,
    BadBacktick,
    /// A `LANGUAGE` pragma that is not at the start.
    Pragma,
}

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

/// Haskell that this language leaves out.
#[derive(Clone, Copy, Debug)]
pub enum Absent {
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

/// Another language's syntax, or a common slip, which explains an error.
#[derive(Clone, Debug)]
pub enum Habit {
    /// `fun x -> …`, `x => …` or the like, with its parameters.
    Lambda {
        parameters: String,
    },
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
    /// Statements that no `do` comes before.
    MissingDo,
    Match,
    BracedIf,
    SemicolonList,
    Comment,
    SingleColon,
    EqualsInExpression,
    EqualsInDo,
    EqualsBeforeGuard,
    UnbracketedPattern,
    UnbracketedDeriving,
    DoubleColonCons,
    Elif,
    Misaligned,
    /// `P { x: 1 }`
    ColonAfterField,
    TrailingComma,
    MissingComma,
    /// `data P = { … }`
    RecordWithoutConstructor,
    /// Braces after an expression that hold no fields.
    NotFields,
    UnbracketedFieldConstraint,
    ChainInConstraint,
}
