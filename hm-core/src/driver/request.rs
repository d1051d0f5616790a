//! The inputs of the checker: source text, or a syntax tree or a declaration that a host has built.
//! Each becomes the same kind of syntax tree.

use std::sync::Arc;

use super::built::{Built, add_scheme_to_ast};
use crate::infer::InterruptFlag;
use crate::modules::ModuleSource;
use crate::problem::{Limit, ProblemKind, Problems};
use crate::scheme::Scheme;
use crate::scope::Declarations;
use crate::source::{Limits, Span};
use crate::syntax::{Dialect, Goal, KnownQualifiers, Parsed, SyntaxError, parse};

/// An input, with everything that it is checked against.
#[derive(Clone)]
pub struct Request<'a> {
    pub input: Input<'a>,
    /// What the caller permits. The parser adds what the text's pragmas and header imply.
    pub dialect: Dialect,
    /// The dots, in source order, that get the opposite of their usual reading: a composition for a
    /// field access, or the reverse.
    pub reversed_dots: &'a [Span],
    /// The scheme that the snippet's expression has to fit.
    pub expected: Option<&'a Scheme>,
    /// The declarations of the environment. They include every module that the input imports.
    pub base: Arc<Declarations>,
    pub limits: Limits,
    pub interrupt: Option<&'a InterruptFlag>,
}

#[derive(Clone, Copy)]
pub enum Input<'a> {
    Text(&'a str, Goal),
    /// A module that is imported.
    Module(&'a ModuleSource),
    /// Something that a host has built, without source text.
    Built(Built<'a>),
}

impl<'a> Input<'a> {
    /// Returns the source text, if the input has one.
    pub fn text(self) -> Option<&'a str> {
        match self {
            Input::Text(source, _) => Some(source),
            _ => self.module().map(|module| &*module.text.text),
        }
    }

    /// Returns the module, if the input is an imported module.
    pub fn module(self) -> Option<&'a ModuleSource> {
        if let Input::Module(module) = self { Some(module) } else { None }
    }
}

impl<'a> Request<'a> {
    /// Makes a request in the plain dialect, without the forms that the limits forbid in a snippet.
    /// A built-in module is checked under the maximum limits.
    pub fn new(input: Input<'a>, base: &Arc<Declarations>, limits: Limits) -> Request<'a> {
        let is_built_in = input.module().is_some_and(ModuleSource::is_built_in);
        let limits = if is_built_in { Limits::MAX } else { limits };
        let is_snippet = matches!(input, Input::Text(_, Goal::Snippet));
        let dialect = Dialect {
            has_haskell_syntax: input.text().is_some(),
            allows_declarations: !is_snippet || limits.allows_declarations,
            allows_externs: !is_snippet || limits.allows_externs_in_snippets,
            ..Dialect::PLAIN
        };
        let (base, reversed_dots) = (base.clone(), &[]);
        Request { input, dialect, reversed_dots, expected: None, base, limits, interrupt: None }
    }

    /// Returns the syntax tree of the input, or `None` if the input exceeds a limit.
    pub(super) fn parse(&self, problems: &mut Problems) -> Option<Parsed> {
        let mut parsed = match self.input {
            Input::Text(text, goal) => self.parse_text(
                text,
                goal,
                KnownQualifiers::These(self.base.qualifiers()),
                problems,
            )?,
            Input::Module(module) => {
                self.parse_text(&module.text.text, Goal::File, KnownQualifiers::Nothing, problems)?
            }
            Input::Built(built) => {
                built.into_program(self.dialect.with_rules_of_edition(), self.expected.is_some())
            }
        };
        let Parsed { ast, program, .. } = &mut parsed;
        if let (Some(scheme), Some(result)) = (self.expected, program.result) {
            program.expected = Some(add_scheme_to_ast(ast, scheme, ast[result].span));
        }
        program.annotations.extend(program.expected);
        Some(parsed)
    }

    fn parse_text(
        &self,
        text: &str,
        goal: Goal,
        known: KnownQualifiers<'_>,
        problems: &mut Problems,
    ) -> Option<Parsed> {
        let Request { dialect, limits, .. } = *self;
        let refuse = |problems: &mut Problems, span, limit| {
            problems.add(span, ProblemKind::Limit(limit));
            None
        };
        if text.len() > limits.source_bytes {
            return refuse(problems, Span::default(), Limit::SourceBytes(limits.source_bytes));
        }
        let Some(mut parsed) = parse(text, goal, dialect, known, limits.nesting) else {
            return refuse(problems, Span::default(), Limit::Depth);
        };
        for (span, error) in std::mem::take(&mut parsed.errors) {
            problems.add(span, ProblemKind::of_syntax(error, limits));
        }
        match (parsed.program.first_declaration, parsed.program.first_extern) {
            (Some(span), _) if !dialect.allows_declarations => {
                refuse(problems, span, Limit::Declarations)
            }
            (_, Some(span)) if !dialect.allows_externs => refuse(problems, span, Limit::Extern),
            _ => Some(parsed),
        }
    }
}

impl ProblemKind {
    /// Converts a syntax error, or the limit that it stands for, to a problem.
    pub fn of_syntax(error: SyntaxError, limits: Limits) -> ProblemKind {
        match error {
            SyntaxError::TooDeep => ProblemKind::Limit(Limit::Nesting(limits.nesting)),
            SyntaxError::TooLarge => ProblemKind::Limit(Limit::Footprint),
            error => ProblemKind::Syntax(error),
        }
    }
}
