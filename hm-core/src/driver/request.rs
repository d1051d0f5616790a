//! The inputs of the checker: source text, a syntax tree that a host has built, or a scheme. Each
//! becomes the same kind of syntax tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::infer::InterruptFlag;
use crate::modules::ModuleSource;
use crate::problem::{Limit, ProblemKind, Problems};
use crate::scheme::{ARROW, LIST, Scheme, SchemeConstraint, SchemeNode, tuple_size};
use crate::scope::Declarations;
use crate::source::{Limits, Span};
use crate::support::Id;
use crate::syntax::ast::{
    Ast, ConstraintExpr, ExprId, ExprKind, Name, QualifiedType, Signature, TypeExprKind,
};
use crate::syntax::program::Program;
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
    /// An expression that a host has built. `height` is the depth of the tree.
    Tree {
        ast: &'a Ast,
        root: ExprId,
        annotations: &'a [Id<QualifiedType>],
        height: usize,
    },
    /// The declaration `extern name :: scheme`. If the request expects a scheme, `name` is also the
    /// expression to check against it.
    Extern(&'a str, &'a Scheme),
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
            Input::Tree { ast, root, annotations, height } => {
                let (result, annotations) = (Some(root), annotations.to_vec());
                let program = Program { result, annotations, depth: height, ..Program::default() };
                Parsed { ast: ast.clone(), program, errors: Vec::new() }
            }
            Input::Extern(name, scheme) => {
                let (mut ast, span) = (Ast::default(), Span::default());
                let name = Name { symbol: ast.symbols.intern(name), span };
                let externs =
                    vec![Signature { name, ty: add_scheme_to_ast(&mut ast, scheme, span, None) }];
                let result = self.expected.map(|_| ast.add_expr(ExprKind::Name(name.symbol), span));
                let program = Program { externs, result, ..Program::default() };
                Parsed { ast, program, errors: Vec::new() }
            }
        };
        let Parsed { ast, program, .. } = &mut parsed;
        if let (Some(scheme), Some(result)) = (self.expected, program.result) {
            program.expected =
                Some(add_scheme_to_ast(ast, scheme, ast[result].span, Some(&self.base)));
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

/// Adds a scheme to a syntax tree, as if it had been written at `span`.
///
/// If `resolve_in` is given, the scheme's types and classes keep the meaning that they have there.
/// A snippet then cannot satisfy a host's `Bool` by declaring a `Bool` of its own.
pub fn add_scheme_to_ast(
    ast: &mut Ast,
    scheme: &Scheme,
    span: Span,
    resolve_in: Option<&Declarations>,
) -> Id<QualifiedType> {
    let (first, first_name) = (ast.types.len(), ast.names.len());
    let node = |index: u32| Id::new(first + index as usize);
    for stored in scheme.nodes() {
        let kind = match stored {
            SchemeNode::Variable(name) => {
                let symbol = ast.symbols.intern(scheme.text(name));
                ast.names.add(Name { symbol, span });
                TypeExprKind::Variable(symbol)
            }
            SchemeNode::Apply(function, argument) => {
                TypeExprKind::Apply(node(function), node(argument))
            }
            SchemeNode::Constructor(name) => {
                match (scheme.text(name), tuple_size(scheme.text(name))) {
                    (_, Some(size)) => TypeExprKind::Tuple(size as u32),
                    (ARROW, _) => TypeExprKind::Arrow,
                    (LIST, _) => TypeExprKind::List,
                    (name, _) => {
                        let exact =
                            resolve_in.and_then(|base| base.types.names.unshadowable_name(name));
                        TypeExprKind::Named(ast.symbols.intern(exact.as_deref().unwrap_or(name)))
                    }
                }
            }
        };
        ast.add_type(kind, span);
    }
    let first_constraint = ast.constraints.len();
    // Many constraints can share one long name, so each name is interned only once.
    let mut symbols = FxHashMap::default();
    for SchemeConstraint { name, argument, field_type } in scheme.all_constraints() {
        let symbol = *symbols.entry(name).or_insert_with(|| {
            let (name, resolve_in) =
                (scheme.text(name), resolve_in.filter(|_| field_type.is_none()));
            let exact = resolve_in.and_then(|base| base.classes.names.unshadowable_name(name));
            ast.symbols.intern(exact.as_deref().unwrap_or(name))
        });
        let (name, argument, field_type) =
            (Name { symbol, span }, node(argument), field_type.map(node));
        ast.constraints.add(ConstraintExpr { name, argument, field_type });
    }
    ast.qualified_types.add(QualifiedType {
        forall: Some(ast.names.since(first_name)),
        context: ast.constraints.since(first_constraint),
        body: node(scheme.ty().id() as u32),
        nodes: ast.types.since(first),
        span,
    })
}
