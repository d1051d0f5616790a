//! Describes a source text from its syntax alone, for the REPL and the macros.

use std::ops::Range;

use crate::source::Limits;
use crate::syntax::ast::{Ast, Binding};
use crate::syntax::{
    Dialect, Edition, Goal, KnownQualifiers, Parsed, SymbolId, TokenKind, parse, tokens,
};

/// The top-level items of a source text, except those with syntax errors.
#[derive(Default)]
pub struct Outline {
    /// The ranges of the syntax errors.
    pub errors: Vec<Range<usize>>,
    /// The names that have signatures, each with the range of its type.
    pub signatures: Vec<(String, Range<usize>)>,
    /// The names that bindings define.
    pub defined: Vec<String>,
    /// The bindings that have parameters.
    pub functions: Vec<FunctionOutline>,
    /// Whether there is anything but signatures and bindings.
    pub has_other_items: bool,
}

/// A function that is defined by clauses.
#[derive(Clone)]
pub struct FunctionOutline {
    /// The function's name.
    pub name: String,
    /// The left-hand side of each clause, and whether it has guards.
    pub clauses: Vec<(Range<usize>, bool)>,
}

/// The constructs that are still open in a text that is read line by line, judging by its tokens
/// alone.
#[derive(Default)]
pub struct OpenConstructs {
    edition: Edition,
    brackets: usize,
    comments: usize,
    /// Whether the last token is an operator, a comma or a keyword that something has to follow.
    needs_more: bool,
}

impl OpenConstructs {
    /// Starts to read a text of this edition.
    pub fn new(edition: Edition) -> OpenConstructs {
        OpenConstructs { edition, ..OpenConstructs::default() }
    }

    /// Whether the text cannot end here.
    pub fn is_open(&self) -> bool {
        self.brackets > 0 || self.comments > 0 || self.needs_more
    }

    /// Reads the next line.
    pub fn read(&mut self, line: &str) {
        let code = self.after_comments(line);
        for token in tokens(code, Dialect { edition: self.edition, ..Dialect::PLAIN }) {
            let text = &code[token.span.range().start..];
            if let (TokenKind::Invalid, Some(comment)) = (token.kind, text.strip_prefix("{-")) {
                self.comments = 1;
                self.after_comments(comment);
                return;
            }
            self.brackets += usize::from(token.kind.is_opening_bracket());
            self.brackets = self.brackets.saturating_sub(token.kind.is_closing_bracket().into());
            self.needs_more = token.kind.needs_more();
        }
    }

    /// Skips to the end of the open block comments, and returns the rest of the line.
    fn after_comments<'a>(&mut self, mut line: &'a str) -> &'a str {
        while self.comments > 0
            && let Some(first) = line.chars().next()
        {
            let (opens, closes) = (line.starts_with("{-"), line.starts_with("-}"));
            self.comments = self.comments + usize::from(opens) - usize::from(closes);
            line = &line[if opens || closes { 2 } else { first.len_utf8() }..];
        }
        line
    }
}

impl Outline {
    /// Parses a text of the default edition, and checks nothing else.
    pub fn of(source: &str, goal: Goal) -> Outline {
        Outline::in_edition(source, goal, Edition::default())
    }

    /// Parses a text that has this edition unless a pragma says otherwise.
    pub fn in_edition(source: &str, goal: Goal, edition: Edition) -> Outline {
        let dialect = Dialect { edition, ..Dialect::PLAIN };
        let parse = || parse(source, goal, dialect, KnownQualifiers::Any, Limits::MAX.nesting);
        let parsed = (source.len() <= Limits::MAX.source_bytes).then(parse);
        let Some(Some(Parsed { ast, program, errors })) = parsed else {
            return Outline {
                errors: vec![Range { start: 0, end: source.len() }],
                ..Outline::default()
            };
        };
        let (block, name) = (program.block, |symbol: SymbolId| ast[symbol].to_owned());
        let (mut defined, mut functions) = (Vec::new(), Vec::new());
        for &binding in &ast[block.bindings] {
            defined.extend(ast[binding.binders].iter().map(|binder| name(binder.symbol)));
            functions.extend(FunctionOutline::of(&ast, binding));
        }
        let others = [
            program.imports.len(),
            program.types.len(),
            program.classes.len(),
            program.instances.len(),
            program.externs.len(),
            program.defaults.len(),
            block.fixities.len(),
        ];
        Outline {
            errors: errors.iter().map(|(span, _)| span.range()).collect(),
            signatures: ast[block.signatures]
                .iter()
                .map(|signature| (name(signature.name.symbol), ast[signature.ty].span.range()))
                .collect(),
            defined,
            functions,
            has_other_items: program.result.is_some() || others != [0; 7],
        }
    }
}

impl FunctionOutline {
    fn of(ast: &Ast, binding: Binding) -> Option<FunctionOutline> {
        let clauses = ast[binding.clauses].iter();
        (ast.arity(binding) > 0).then(|| FunctionOutline {
            name: ast[ast[binding.binders.nth(0)].symbol].to_owned(),
            clauses: clauses
                .map(|clause| (clause.span.range(), clause.body.plain().is_none()))
                .collect(),
        })
    }
}
