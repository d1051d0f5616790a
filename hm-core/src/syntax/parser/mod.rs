//! A recursive-descent parser. This file holds the entry points and the token cursor, and the other
//! files hold the grammar.
//!
//! Source text goes in, and is lexed one batch of top-level items at a time. A [`Parsed`] comes
//! out, even if the text has errors: the parser records an item's first error, and resumes at the
//! next item. All recursion passes through `Parser::recurse`, so the stack cannot overflow and the
//! tree's depth is known afterwards.
//!
//! | Files | Contents |
//! |---|---|
//! | `top_level` | The loop over top-level items |
//! | `module` | The header and imports |
//! | `declaration` | Declarations of types, classes and instances |
//! | `block`, `binding` | The layout rule, and the declarations that any block can hold |
//! | `expression`, `bracketed` | Expressions |
//! | `field_chain` | Optional chains, and the dots before keywords and quoted names |
//! | `pattern`, `types`, `record` | Patterns, types and record syntax |
//! | `recovery`, `hint` | Describing an error, guessing its cause, and skipping the broken item |
//! | `lenient` | Parsing a broken item again, to keep as much of it as possible |

mod binding;
mod block;
mod bracketed;
mod declaration;
mod expression;
mod field_chain;
mod hint;
mod lenient;
mod module;
mod pattern;
mod record;
mod recovery;
mod top_level;
mod types;

use super::ast::{Ast, Clause, ExprId, Infix, Name, PatternId, QualifiedType};
use super::layout::Batches;
use super::lookahead::Lookahead;
use super::program::Program;
use super::token::{Token, TokenKind};
use super::{Dialect, Expected, KnownQualifiers, SymbolId, SyntaxError, lexer, markup};
use crate::source::Span;
use crate::support::Id;
use crate::support::stack::{CAPACITIES, with_stack};

/// What a text is to be parsed as.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Goal {
    /// Declarations only.
    File,
    /// Declarations, if any, then one expression.
    Snippet,
    /// A file or a snippet.
    Either,
    /// One type.
    Type,
    /// Signatures such as `x :: u1`, which are taken for primitives.
    Assumptions,
}

/// How much of a text is parsed.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Whole,
    HeaderAndImports,
}

/// The result of parsing. Items with syntax errors are left out of the program, unless a lenient
/// parse has recovered them.
pub struct Parsed {
    pub ast: Ast,
    pub program: Program,
    pub errors: Vec<(Span, SyntaxError)>,
}

/// The parser would recurse deeper than its stack allows.
struct StackExhausted;

/// Parses `source`, in which brackets and blocks may nest `nesting` deep. Returns `None` if no
/// available stack is large enough.
///
/// The depth of a text is known only after parsing it, so the parser starts again on a larger stack
/// whenever it runs out.
pub fn parse(
    source: &str,
    goal: Goal,
    dialect: Dialect,
    known: KnownQualifiers<'_>,
    nesting: usize,
) -> Option<Parsed> {
    CAPACITIES.into_iter().find_map(|depth| {
        let limits = (nesting, depth);
        with_stack(depth, || parse_extent(source, goal, dialect, known, limits, Extent::Whole))?
            .ok()
    })
}

/// Parses only the header and the imports. Returns `None` if the text starts with neither.
pub fn parse_imports(source: &str, dialect: Dialect) -> Option<Parsed> {
    use TokenKind::{Import, Module, OpenBrace, Semicolon};
    let first = lexer::tokens(source, dialect)
        .find(|token| !matches!(token.kind, OpenBrace | Semicolon))?;
    let (goal, extent) = (Goal::File, Extent::HeaderAndImports);
    // A header and imports do not nest, so the limits on nesting and recursion are both 0.
    let parse =
        || parse_extent(source, goal, dialect, KnownQualifiers::Nothing, (0, 0), extent).ok();
    matches!(first.kind, Import | Module).then(parse)?
}

fn parse_extent(
    source: &str,
    goal: Goal,
    dialect: Dialect,
    known: KnownQualifiers<'_>,
    (nesting, max_depth): (usize, usize),
    extent: Extent,
) -> Result<Parsed, StackExhausted> {
    let mut ast = Ast::for_text(if extent == Extent::Whole { source.len() } else { 0 });
    let has_bad_header = || {
        parse_imports(source, Dialect::PLAIN)
            .is_some_and(|parsed| parsed.program.broken_items.covers_whole_text)
    };
    let trusts_header = !(dialect.is_lenient && has_bad_header());
    let (mut batches, tokens) =
        Batches::new(source, goal != Goal::Type, trusts_header, dialect, known, &mut ast.symbols);
    let mut parser = Parser {
        source,
        dialect: batches.dialect,
        errors: std::mem::take(&mut batches.pragmas().errors),
        margin: batches.margin,
        batches,
        tokens,
        position: 0,
        indent: 0,
        item_start: 0,
        has_body: false,
        is_recovering: false,
        nesting_left: nesting,
        depth: 0,
        deepest: 0,
        max_depth,
        members: 0,
        ast,
        pending_exprs: Vec::new(),
        pending_patterns: Vec::new(),
        pending_chain: Vec::new(),
        pending_clauses: Vec::new(),
        annotations: Vec::new(),
    };
    let program = parser.program(goal, extent)?;
    let program = Program { depth: parser.deepest, ..program };
    let whole_text = |span, error| {
        let (program, errors) = (Program::unparsable(source), vec![(span, error)]);
        Ok(Parsed { ast: Ast::default(), program, errors })
    };
    if let Some(span) = parser.batches.too_large_at {
        return whole_text(span, SyntaxError::TooLarge);
    }
    if !parser.errors.is_empty()
        && !dialect.is_lenient
        && let Some((span, markup)) = markup::find(source, dialect)
    {
        return whole_text(span, SyntaxError::Markup(markup));
    }
    Ok(Parsed { ast: parser.ast, program, errors: parser.errors })
}

struct Parser<'a> {
    source: &'a str,
    dialect: Dialect,
    batches: Batches<'a>,
    /// The current batch. The parser never moves past its last token.
    tokens: Vec<Token>,
    /// The index of the next token in `tokens`.
    position: usize,
    /// The column of the top level.
    margin: u16,
    /// The column of the innermost block, or 0 inside explicit braces.
    indent: u16,
    /// The index of the current item's first token. That token is in the block's column, but must
    /// not be taken for the end of the item.
    item_start: usize,
    /// Whether an item other than an import has begun.
    has_body: bool,
    /// Whether error recovery is on, in which case a missing token is treated as present. See
    /// `lenient.rs`.
    is_recovering: bool,
    /// The number of further levels of brackets and blocks that may be opened.
    nesting_left: usize,
    /// The current depth of recursion.
    depth: usize,
    /// The greatest value that `depth` has had.
    deepest: usize,
    /// The depth of recursion that the current stack holds.
    max_depth: usize,
    /// The number of constructors, fields and derived classes so far. The memory estimate needs it,
    /// because they are not in any arena.
    members: usize,
    ast: Ast,
    // The items of a list must be consecutive in their arena, so they wait on these stacks until
    // the list is complete.
    pending_exprs: Vec<ExprId>,
    pending_patterns: Vec<PatternId>,
    pending_chain: Vec<Infix<ExprId>>,
    pending_clauses: Vec<Clause>,
    /// The signatures and annotations of the current top-level item. They are added to the program
    /// only if the item is kept.
    annotations: Vec<Id<QualifiedType>>,
    errors: Vec<(Span, SyntaxError)>,
}

enum ParseFailure {
    Error(Span, SyntaxError),
    StackExhausted,
}

impl ParseFailure {
    fn is_syntax_error(&self) -> bool {
        !matches!(self, ParseFailure::StackExhausted | ParseFailure::Error(_, SyntaxError::TooDeep))
    }
}

type Parse<T> = Result<T, Box<ParseFailure>>;

fn fail<T>(span: Span, error: SyntaxError) -> Parse<T> {
    Err(Box::new(ParseFailure::Error(span, error)))
}

impl Parser<'_> {
    fn token(&self) -> Token {
        self.tokens[self.position]
    }

    /// Returns the next token's kind, or `End` if layout ends the item there.
    #[inline(always)]
    fn peek(&self) -> TokenKind {
        let token = &self.tokens[self.position];
        if token.starts_line && token.column <= self.indent && self.position != self.item_start {
            TokenKind::End
        } else {
            token.kind
        }
    }

    fn lookahead(&self) -> Lookahead<'_> {
        Lookahead { tokens: &self.tokens[self.position..], indent: self.indent }
    }

    /// Whether the next token is this name or operator.
    fn at(&self, symbol: SymbolId) -> bool {
        self.token().symbol == symbol && self.peek() != TokenKind::End
    }

    /// Consumes the next token, which the caller knows is not `End`.
    fn advance(&mut self) -> Name {
        let Token { symbol, span, .. } = self.token();
        self.position += 1;
        Name { symbol, span }
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let is_next = self.peek() == kind;
        self.position += usize::from(is_next);
        is_next
    }

    /// Consumes `prefix` even when more symbols follow it at once, as in `\x.\y.x` or `|x|-x`.
    fn eat_prefix(&mut self, prefix: &str) -> bool {
        let token = self.token();
        let rest = self.source[token.span.range()].strip_prefix(prefix);
        let Some(rest) = rest.filter(|_| self.peek() != TokenKind::End) else { return false };
        if rest.is_empty() {
            self.position += 1;
        } else {
            let span = Span { start: token.span.start + prefix.len() as u32, ..token.span };
            let (kind, symbol) =
                (TokenKind::of_operator(rest.as_bytes()), self.ast.symbols.intern(rest));
            self.tokens[self.position] = Token { kind, symbol, span, starts_line: false, ..token };
        }
        true
    }

    fn expect(&mut self, kind: TokenKind) -> Parse<()> {
        if self.eat(kind) { Ok(()) } else { self.missing(Expected::Token(kind), None) }
    }

    /// Consumes the token that `opener`, a bracket or keyword, requires.
    fn close(&mut self, kind: TokenKind, opener: Span) -> Parse<()> {
        if self.eat(kind) { Ok(()) } else { self.missing(Expected::Token(kind), Some(opener)) }
    }

    fn name(&mut self, kind: TokenKind, expected: Expected) -> Parse<Name> {
        if self.peek() == kind { Ok(self.advance()) } else { self.unexpected(expected, None) }
    }

    /// Returns the span from `start` to the end of the last token consumed.
    fn span_from(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    /// Parses something that counts towards the limit on brackets and blocks.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.nesting_left == 0 {
            return fail(self.token().span, SyntaxError::TooDeep);
        }
        self.nesting_left -= 1;
        let parsed = self.recurse(parse);
        self.nesting_left += 1;
        parsed
    }

    /// Runs `parse` one level of recursion deeper. Every cycle of calls in the parser passes
    /// through here, which bounds the tree's depth.
    fn recurse<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth == self.deepest {
            if self.deepest == self.max_depth {
                return Err(Box::new(ParseFailure::StackExhausted));
            }
            self.deepest += 1;
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn comma_separated<T>(&mut self, item: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(TokenKind::Comma) && !self.is_cut_short() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Consumes the commas of `(,,)` and returns the tuple's size.
    fn tuple_size(&mut self) -> u32 {
        let mut size = 1;
        while self.eat(TokenKind::Comma) {
            size += 1;
        }
        size
    }
}
