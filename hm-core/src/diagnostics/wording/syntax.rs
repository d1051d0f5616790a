//! Messages for lexical and syntax errors.

use super::{ProblemSite, code, foreign, lints, list};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{
    EDITIONS, Expected, LexError, Markup, SyntaxError, SyntaxHint, TokenKind, UnsupportedSyntax,
};

pub fn error(at: ProblemSite<'_>, error: &SyntaxError) -> Diagnostic {
    let syntax_error = |message: &str, label: &str| at.diagnostic(Code::Syntax, message, label);
    match error {
        SyntaxError::Lexical(error) => lexical(at, *error),
        SyntaxError::Unexpected { expected, found, opener, hint } => {
            unexpected(at, *expected, *found, *opener, hint.as_ref())
        }
        SyntaxError::Unsupported(feature) => unsupported(at, *feature),
        SyntaxError::Markup(Markup::Literate) => syntax_error("literate Haskell is not supported", "this marks the code in a literate file")
            .with_help("keep only the code, without its marks, and turn the prose into `--` comments"),
        SyntaxError::Markup(Markup::Markdown) => syntax_error("this is a Markdown fence, not code", "")
            .with_help("keep only the lines between the fences"),
        SyntaxError::NoExpression => syntax_error("there is no expression to infer the type of", "expected an expression here")
            .with_help("a snippet is declarations, if any, and then one expression, such as `\\x -> x`")
            .with_any_help(at.source.filter(|source| source.lines().any(|line| line.starts_with("main "))).map(|_| {
                "to run a program's `main`, end it with a line `main`, or give its file to `hm run`".to_owned()
            })),
        SyntaxError::MisplacedExpression { in_file: true } => syntax_error("expected a declaration, found an expression", "this has no name")
            .with_help("a file holds only declarations: write `name = …`"),
        SyntaxError::MisplacedExpression { in_file: false } => syntax_error("only the last item of a snippet can be an expression", "more follows this")
            .with_help("if this is a definition, it lacks its `=`; if the next line continues it, indent that line"),
        SyntaxError::MisplacedHeader => syntax_error("a `module` header can only start a program", "")
            .with_help("a file holds one module: move the header to the top, or the module to a file of its own"),
        SyntaxError::MisplacedImport => syntax_error("imports must come before all declarations", "this comes too late")
            .with_help("move it to the top, below any `module` header"),
        SyntaxError::UnclosedBody => syntax_error("the module's body is not closed", "it starts here")
            .with_help("end the file with `}`, or leave both braces out"),
        SyntaxError::QualifiedDeclaration => syntax_error(&format!("the qualified name {} cannot be declared or bound", at.quote_or_this(at.span)), "")
            .with_help("leave the qualifier out: it only says which module a name that is used comes from"),
        SyntaxError::QualifiedImport => syntax_error("a name in an import's list cannot be qualified", "")
            .with_help("leave the qualifier out"),
        SyntaxError::UnfinishedDo { is_misaligned } => syntax_error("a `do` block must end with an expression", "the block ends here")
            .with_help(match is_misaligned {
                true => "check the indentation: all statements start in one column, further right than the line with the `do`",
                false => at.if_prelude("add a last statement, such as `return ()`").unwrap_or("add a last statement"),
            }),
        SyntaxError::EmptyCase => syntax_error("a `case` needs at least one alternative", "this has none")
            .with_help("write `pattern -> result` between the braces; `_` matches any value"),
        SyntaxError::ForeignNumber => syntax_error("a number cannot be written like this", "").with_help(foreign::number(at.quotable_text(at.span), at.dialect.has_digit_separators)),
        SyntaxError::NewtypeShape => syntax_error("a `newtype` has exactly one constructor, with exactly one field and no `!`", "").with_help("use `data` for any other shape"),
        SyntaxError::UnknownExtension => syntax_error(&format!("the extension {} is not supported", at.quote_or_this(at.span)), "")
            .with_help("remove it from the pragma: the language is Haskell 2010 with `NamedFieldPuns`, `DuplicateRecordFields` and `OverloadedRecordDot`"),
        SyntaxError::UnknownEdition => syntax_error(&format!("the edition {} is not known", at.quote_or_this(at.span)), "")
            .with_help(format!("the editions are {}", list(&EDITIONS.map(|edition| edition.to_string()), "and"))),
        SyntaxError::LooseSection if is_before_name(at) => syntax_error("this section's operator binds tighter than one in its operand", "")
            .with_help("`(.name)` holds nothing but fields; to go on from one, write `(\\r -> r.name …)`"),
        SyntaxError::EmptyFieldName => syntax_error("a field's name cannot be empty", ""),
        SyntaxError::EmptyUpdate => syntax_error("an update needs at least one field", "").with_help("write `record { field = value }`, or remove the braces"),
        SyntaxError::PrecedenceRange => syntax_error("a precedence is from 0 to 9", "this is out of range"),
        SyntaxError::NotAMethodDefinition => syntax_error("only a method's definition can stand here", "this does not define a method")
            .with_help("a method's signature and fixity belong in its class, and a helper in a `where`"),
        SyntaxError::OperatorClash { first, second, first_span } => operator_clash(at, first, second, *first_span),
        SyntaxError::LooseSection => syntax_error("this section's operator binds tighter than one in its operand", "")
            .with_help("put the operand in brackets of its own"),
        SyntaxError::TooDeep => syntax_error("this nests too deeply", ""),
        SyntaxError::TooLarge => syntax_error("this is too large", ""),
    }
}

/// Returns whether the problem starts at a dot that is directly followed by a lower-case name.
fn is_before_name(at: ProblemSite<'_>) -> bool {
    let rest = at.source.and_then(|source| source.get(at.span.range().start..)?.strip_prefix('.'));
    rest.is_some_and(|rest| rest.starts_with(char::is_lowercase))
}

fn operator_clash(at: ProblemSite<'_>, first: &str, second: &str, first_span: Span) -> Diagnostic {
    let is_comparison = |operator: &str| matches!(operator, "<" | "<=" | ">" | ">=" | "==" | "/=");
    let between =
        at.source.and_then(|source| source.get(first_span.range().end..at.span.range().start));
    let has_word =
        |word| between.is_some_and(|text| text.split_whitespace().any(|token| token == word));
    let help = match second {
        _ if has_word("or") => "`or` takes a list: between two conditions, write `||`".to_owned(),
        _ if has_word("and") => "`and` takes a list: between two conditions, write `&&`".to_owned(),
        _ if is_comparison(first) && is_comparison(second) => {
            format!(
                "comparisons do not chain: if both are to hold, write `a {first} b && b {second} c`"
            )
        }
        "-" if first.ends_with(|c: char| c.is_alphanumeric() || "_'".contains(c)) => {
            format!("put a negative operand in brackets: a `{first}` (-b)")
        }
        "-" => format!("put a negative operand in brackets: `a {first} (-b)`"),
        _ => "add brackets to say which applies first".to_owned(),
    };
    let message =
        format!("{} and {} cannot follow each other without brackets", code(first), code(second));
    at.diagnostic(Code::Syntax, message, "neither applies first")
        .with_label(first_span, "")
        .with_help(help)
}

fn lexical(at: ProblemSite<'_>, error: LexError) -> Diagnostic {
    let syntax_error = |message: &str, label: &str| at.diagnostic(Code::Syntax, message, label);
    match error {
        LexError::Character(c) => {
            let message =
                format!("unexpected character {} (U+{:04X})", code(&c.to_string()), u32::from(c));
            let is_dash = matches!(c, '\u{2010}'..='\u{2015}');
            syntax_error(&message, "this is no part of the language")
                .with_any_help(is_dash.then(|| "this is a typographic dash: type `-`".to_owned()))
        }
        LexError::CurlyQuote(c) => {
            let straight = if c < '“' { '\'' } else { '"' };
            syntax_error(&format!("`{c}` is a curly quote"), "word processors put these in")
                .with_help(format!("use the straight quote `{straight}`"))
        }
        LexError::UnclosedString => {
            syntax_error("this string is not closed", "it runs to the end of the line")
                .with_help("end it with `\"`, and write a line break as `\\n`")
        }
        LexError::UnclosedRawString => {
            syntax_error("this raw string is not closed", "it runs to the end of the line")
                .with_help(
                    "end it with `\"`; only an ordinary string can hold a quote or a line break",
                )
        }
        LexError::UnclosedComment => {
            syntax_error("this comment is not closed", "it runs to the end of the text")
                .with_help("end it with `-}`; comments nest, so each `{-` needs its own")
        }
        LexError::BadCharLiteral => syntax_error("single quotes hold exactly one character", "")
            .with_help(
                "a string goes in double quotes, and a function used as an operator in backticks",
            ),
        LexError::BadEscape => syntax_error("this literal has an unknown escape", "")
            .with_help("a backslash itself is written `\\\\`"),
        LexError::BadBacktick => syntax_error("backticks hold one name", "")
            .with_help("they make a function an operator, as in a `div` b"),
        LexError::Pragma => syntax_error("a `LANGUAGE` pragma can only start a program", "")
            .with_help("move it above everything else, and above any `module` header"),
    }
}

fn unsupported(at: ProblemSite<'_>, feature: UnsupportedSyntax) -> Diagnostic {
    let (message, help) = match feature {
        UnsupportedSyntax::RecordWildcards => (
            "`..` cannot stand for a record's other fields",
            "a pattern can simply leave them out, and `r { x = 1 }` copies them from `r`",
        ),
        UnsupportedSyntax::NestedForall => (
            "`forall` can only start a signature",
            "higher-rank and existential types are not supported",
        ),
        UnsupportedSyntax::DatatypeContexts => (
            "a type declaration cannot have a context",
            "put the constraint on the functions that need it; only under a `module` header can a `data` or a `newtype` have one",
        ),
        UnsupportedSyntax::Defaults => (
            "`default` declarations are not supported",
            "remove it: `1` is always an `Int` and `1.0` a `Double`, so nothing is defaulted",
        ),
        UnsupportedSyntax::MultiParameterClasses => (
            "a class has exactly one parameter",
            "a type with arguments goes in brackets, as in `Show (Maybe a)`",
        ),
    };
    at.diagnostic(Code::Syntax, message, "").with_help(help)
}

fn unexpected(
    at: ProblemSite<'_>,
    expected: Expected,
    found: TokenKind,
    opener: Option<Span>,
    hint: Option<&SyntaxHint>,
) -> Diagnostic {
    let wanted = match expected {
        Expected::Token(kind) => token_text(kind),
        Expected::Expression => "an expression",
        Expected::Pattern => "a pattern",
        Expected::Type => "a type",
        Expected::TypeVariable => "a type variable",
        Expected::TypeName => "a type name, which starts with a capital",
        Expected::ModuleName => "the name of a module",
        Expected::ClassName => "a class name, which starts with a capital",
        Expected::Constructor => "a constructor, which starts with a capital",
        Expected::Name => "a name",
        Expected::Field => "the name of a field",
        Expected::Operator => "an operator",
        Expected::Colon => "`:`",
        Expected::Alternative => "an alternative, such as `pattern -> result`",
        Expected::EndOfItem => "",
    };
    let has_more =
        at.source.is_some_and(|source| !source[at.span.range().end..].trim_start().is_empty());
    let seen = match found {
        TokenKind::End if has_more => "the end of the line".to_owned(),
        TokenKind::End => "the end of the input".to_owned(),
        _ => at.quotable_text(at.span).map_or_else(|| "this token".to_owned(), code),
    };
    let diagnostic = match expected {
        Expected::EndOfItem
            if matches!(
                found,
                TokenKind::CloseParen | TokenKind::CloseBracket | TokenKind::CloseBrace
            ) =>
        {
            at.diagnostic(Code::Syntax, format!("unexpected {seen}"), "no bracket is open here")
        }
        Expected::EndOfItem => at.diagnostic(
            Code::Syntax,
            format!("unexpected {seen}"),
            "what comes before is already complete",
        ),
        _ => at.diagnostic(
            Code::Syntax,
            format!("expected {wanted}, found {seen}"),
            format!("expected {wanted}"),
        ),
    };
    let help = match (expected, found) {
        (Expected::Token(TokenKind::Else), _) => {
            Some("an `if` is an expression, so it always has an `else`")
        }
        (Expected::EndOfItem | Expected::Token(TokenKind::In), TokenKind::Equals) => {
            Some("`==` compares; a new definition must line up with those above it")
        }
        (Expected::EndOfItem, TokenKind::Comma) => {
            Some("a tuple goes in round brackets, and a list in square ones")
        }
        (Expected::EndOfItem, TokenKind::Where) => {
            Some("`where` follows a definition or an alternative; in an expression, use `let`")
        }
        (_, found) if found.starts_open_expression() && expected != Expected::Pattern => {
            Some("as an argument, this expression needs brackets around it")
        }
        (Expected::Token(TokenKind::In), TokenKind::End) => Some(
            "a `let` is followed by `in` and an expression; a top-level definition has no `let`",
        ),
        (_, TokenKind::End) if has_more => {
            Some("a line continues the one above only if it is indented further")
        }
        _ => None,
    };
    diagnostic
        .with_label(opener, "to go with this")
        .with_any_help(hint.map(|hint| hint_help(at, hint)).or(help.map(str::to_owned)))
}

fn token_text(kind: TokenKind) -> &'static str {
    match kind {
        TokenKind::In => "`in`",
        TokenKind::Of => "`of`",
        TokenKind::Where => "`where`",
        TokenKind::OpenParen => "`(`",
        TokenKind::Then => "`then`",
        TokenKind::Else => "`else`",
        TokenKind::Arrow => "`->`",
        TokenKind::LeftArrow => "`<-`",
        TokenKind::FatArrow => "`=>`",
        TokenKind::Bar => "`|`",
        TokenKind::DoubleColon => "`::`",
        TokenKind::Equals => "`=`",
        TokenKind::CloseParen => "`)`",
        TokenKind::CloseBracket => "`]`",
        TokenKind::CloseBrace => "`}`",
        _ => "something else",
    }
}

/// Returns the help for a common mistake, such as the syntax of another language.
fn hint_help(at: ProblemSite<'_>, hint: &SyntaxHint) -> String {
    let help = match hint {
        SyntaxHint::Lambda { parameters } => {
            return format!("a function is written `\\{parameters} -> …`");
        }
        SyntaxHint::BangPattern => return lints::no_bang_patterns(at),
        SyntaxHint::TypedParameter => {
            "a parameter has no type of its own: annotate a use of it, `(x :: Int)`, or the whole function, `(…) :: Int -> …`"
        }
        SyntaxHint::LambdaInName => {
            "`λ` starts a lambda, `λx -> …`, just as `\\` does, so no name can start with it"
        }
        SyntaxHint::Match => "pattern matching is written `case value of { pattern -> result; … }`",
        SyntaxHint::BracedIf => "a conditional is written `if condition then a else b`",
        SyntaxHint::Elif => "a further condition is written `else if`",
        SyntaxHint::SemicolonList => "the items of a list are separated by commas",
        SyntaxHint::Comment => "a comment starts with `--`, or stands between `{-` and `-}`",
        SyntaxHint::SingleColon => "a signature is written with two colons: `name :: type`",
        SyntaxHint::DoubleColonCons => foreign::DOUBLE_COLON,
        SyntaxHint::BangForNot => at.if_prelude(foreign::NEGATION).unwrap_or("`!` does not negate"),
        SyntaxHint::InForMembership => at
            .if_prelude("to test whether a list has an item, write `elem x xs` or `notElem x xs`")
            .unwrap_or("`in` only ends a `let`"),
        SyntaxHint::LambdaCase => "name the parameter: `\\x -> case x of …`",
        SyntaxHint::MultiWayIf => {
            "write `else if` for each further condition, or give a definition guards: `f x | condition = result`"
        }
        SyntaxHint::MissingDo => "these look like statements: to run them in turn, start with `do`",
        SyntaxHint::EqualsInExpression => "equality is tested with `==`",
        SyntaxHint::EqualsInDo => {
            "in a `do` block, `name <- action` runs an action and `let name = value` names a value"
        }
        SyntaxHint::EqualsBeforeGuard => {
            "if `|` starts a guard here, remove the `=` before it: `f x | condition = result`"
        }
        SyntaxHint::UnbracketedPattern => {
            "as a parameter, this pattern goes in brackets: `f (x : xs) = …`"
        }
        SyntaxHint::UnbracketedDeriving => "several classes go in brackets: `deriving (Eq, Show)`",
        SyntaxHint::ColonAfterField => {
            "a field is declared as `name :: Type`, and given as `name = value`"
        }
        SyntaxHint::MissingComma => "a comma goes between two fields",
        SyntaxHint::RecordWithoutConstructor => {
            "a record needs `data` and a constructor: `data P = P { x :: Int }`"
        }
        SyntaxHint::NotFields => {
            "between a record's braces, each field is `name = value`; for an inner one, write `r { a = r.a { b = 1 } }`"
        }
        SyntaxHint::ChainInConstraint => {
            "each constraint has one field: `(a.x :: b, b.y :: Int) => …`"
        }
        SyntaxHint::TrailingComma => "no comma follows the last field",
        SyntaxHint::UnbracketedFieldConstraint => {
            "a field constraint goes in brackets: `(a.x :: Int) => …`"
        }
        SyntaxHint::Misaligned => {
            "check the indentation: the items of one block start in the same column"
        }
    };
    help.to_owned()
}
