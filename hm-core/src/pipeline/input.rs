//! The ways in: text, a host's own tree, or schemes. Each becomes the same syntax tree.

use rustc_hash::FxHashMap;

use super::Request;
use crate::modules::Source;
use crate::problem::{Limit, ProblemKind, Problems};
use crate::scheme::{ARROW, LIST, Node, Scheme, SchemeConstraint, tuple_size};
use crate::scope::Declarations;
use crate::source::{Limits, Span};
use crate::support::Id;
use crate::support::stack::OutOfRoom;
use crate::syntax::ast::{
    Ast, ConstraintExpr, ExprId, ExprKind, Name, QualifiedType, Signature, TypeExprKind,
};
use crate::syntax::program::Program;
use crate::syntax::{Extent, Goal, Known, Parsed, SyntaxError, parse_extent};

#[derive(Clone, Copy)]
pub enum Input<'a> {
    Text(&'a str, Goal),
    Prelude(&'a str),
    /// A module that is imported.
    Module(&'a Source),
    Tree {
        ast: &'a Ast,
        root: ExprId,
        annotations: &'a [Id<QualifiedType>],
        height: usize,
    },
    /// `extern name :: scheme`, and then `name` as the expression if a scheme is expected.
    Extern(&'a str, &'a Scheme),
}

impl<'a> Input<'a> {
    /// The user's source, if that is what this is.
    pub fn text(self) -> Option<&'a str> {
        match self {
            Input::Text(source, _) => Some(source),
            Input::Module(module) => Some(&module.text.text),
            _ => None,
        }
    }

    /// The imported module, if that is what this is.
    pub fn module(self) -> Option<&'a Source> {
        if let Input::Module(module) = self { Some(module) } else { None }
    }

    /// The text that literals are spelt in.
    pub fn source(self) -> &'a str {
        if let Input::Prelude(source) = self { source } else { self.text().unwrap_or_default() }
    }
}

/// Gives nothing if the input is past a limit.
pub fn read(
    request: Request<'_>,
    room: usize,
    problems: &mut Problems,
) -> Result<Option<(Ast, Program)>, OutOfRoom> {
    let read = match request.input {
        Input::Text(source, goal) => read_text(source, goal, request, room, problems)?,
        Input::Prelude(source) => read_text(source, Goal::File, request, room, problems)?
            .map(|(ast, program)| (ast, Program { is_prelude: true, ..program })),
        Input::Module(module) => read_text(&module.text.text, Goal::File, request, room, problems)?,
        Input::Tree { height, .. } if height > room => return Err(OutOfRoom),
        Input::Tree { ast, root, annotations, .. } => Some((
            ast.clone(),
            Program { result: Some(root), annotations: annotations.to_vec(), ..Program::default() },
        )),
        Input::Extern(name, scheme) => {
            let (mut ast, span) = (Ast::default(), Span::default());
            let (symbol, ty) =
                (ast.symbols.intern(name), write_scheme(&mut ast, scheme, span, None));
            let result = request.expected.map(|_| ast.add_expr(ExprKind::Name(symbol), span));
            Some((
                ast,
                Program {
                    externs: vec![Signature { name: Name { symbol, span }, ty }],
                    result,
                    ..Program::default()
                },
            ))
        }
    };
    let Some((mut ast, mut program)) = read else { return Ok(None) };
    if let (Some(scheme), Some(result)) = (request.expected, program.result) {
        let span = ast[result].span;
        program.expected = Some(write_scheme(&mut ast, scheme, span, Some(request.base)));
    }
    program.annotations.extend(program.expected);
    Ok(Some((ast, program)))
}

fn read_text(
    source: &str,
    goal: Goal,
    request: Request<'_>,
    room: usize,
    problems: &mut Problems,
) -> Result<Option<(Ast, Program)>, OutOfRoom> {
    let limits = request.limits;
    if source.len() > limits.source_bytes {
        problems.add(Span::default(), ProblemKind::Limit(Limit::SourceBytes(limits.source_bytes)));
        return Ok(None);
    }
    let known = match request.input {
        Input::Module(_) => Known::Nothing,
        _ => Known::These(request.base.qualifiers()),
    };
    let extent = Extent { mends: request.wants.mending, ..Extent::default() };
    let Parsed { ast, program, errors } =
        parse_extent(source, (goal, known), (limits.nesting, room), extent)?;
    for (span, error) in errors {
        problems.add(span, ProblemKind::of_syntax(error, limits));
    }
    if goal == Goal::Snippet
        && !limits.allows_declarations
        && let Some(span) = program.first_declaration
    {
        problems.add(span, ProblemKind::Limit(Limit::Declarations));
        return Ok(None);
    }
    let allows_externs =
        limits.allows_externs && (limits.allows_externs_in_snippets || goal != Goal::Snippet);
    if let Some(span) = program.first_extern.filter(|_| !allows_externs) {
        problems.add(span, ProblemKind::Limit(Limit::Extern));
        return Ok(None);
    }
    Ok(Some((ast, program)))
}

impl ProblemKind {
    pub fn of_syntax(error: SyntaxError, limits: Limits) -> ProblemKind {
        match error {
            SyntaxError::TooDeep => ProblemKind::Limit(Limit::Nesting(limits.nesting)),
            SyntaxError::TooLarge => ProblemKind::Limit(Limit::Footprint),
            error => ProblemKind::Syntax(error),
        }
    }
}

/// Adds a scheme to a tree as if it had been written at `span`.
///
/// With `meant_in`, its names keep the meaning that they have there, so that a snippet cannot meet
/// a host's `Bool` by declaring its own.
pub fn write_scheme(
    ast: &mut Ast,
    scheme: &Scheme,
    span: Span,
    meant_in: Option<&Declarations>,
) -> Id<QualifiedType> {
    let (first, first_name) = (ast.types.len(), ast.names.len());
    let node = |index: u32| Id::new(first + index as usize);
    for stored in scheme.nodes() {
        let kind = match stored {
            Node::Variable(name) => {
                let symbol = ast.symbols.intern(scheme.text(name));
                ast.names.add(Name { symbol, span });
                TypeExprKind::Variable(symbol)
            }
            Node::Apply(function, argument) => TypeExprKind::Apply(node(function), node(argument)),
            Node::Constructor(name) => match (scheme.text(name), tuple_size(scheme.text(name))) {
                (_, Some(size)) => TypeExprKind::Tuple(size as u32),
                (ARROW, _) => TypeExprKind::Arrow,
                (LIST, _) => TypeExprKind::List,
                (name, _) => {
                    let lasting = meant_in.and_then(|it| it.types.lasting_name(name));
                    TypeExprKind::Named(ast.symbols.intern(lasting.as_deref().unwrap_or(name)))
                }
            },
        };
        ast.add_type(kind, span);
    }
    let first_constraint = ast.constraints.len();
    // Many constraints can share one long name, which is read only once.
    let mut symbols = FxHashMap::default();
    for SchemeConstraint { name, argument, field_type } in scheme.all_constraints() {
        let symbol = *symbols.entry(name).or_insert_with(|| {
            let (name, meant_in) = (scheme.text(name), meant_in.filter(|_| field_type.is_none()));
            let lasting = meant_in.and_then(|it| it.classes.lasting_name(name));
            ast.symbols.intern(lasting.as_deref().unwrap_or(name))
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
