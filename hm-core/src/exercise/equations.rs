//! Reads the pairs of types to unify into one store.
//!
//! This is not the checker's path for a written type, which looks up every name and checks kinds.
//! An exercise's types need no declaration, and `T a` against `T a b` is a failure to unify.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::api::{Env, parse_type, rejection};
use crate::diagnostics::Error;
use crate::problem::{ExerciseProblem, Limit, ProblemKind, Problems};
use crate::scope::{DataDefinition, DeclaredType, Scope, TypeMeaning, is_numbered_unknown};
use crate::source::{Limits, Span};
use crate::suggest;
use crate::support::Id;
use crate::syntax::Dialect;
use crate::syntax::ast::TypeExprKind;
use crate::tooling::diagnostic::relocate;
use crate::types::{Constructor, Kind, Level, TypeId, TypeStore};

/// What stands between the two types of a pair, here and in the steps.
const SEPARATOR: &str = "  with  ";

pub struct Equations {
    pub store: TypeStore,
    /// The environment's types, and an opaque one for each other name.
    pub scope: Scope,
    /// Each unknown with its name, in the order of the text.
    pub unknowns: Vec<(TypeId, String)>,
    pub pairs: Vec<Equation>,
    /// A warning for each unknown that is named like a type, such as `int`.
    pub warnings: Problems,
}

pub struct Equation {
    pub left: TypeId,
    pub right: TypeId,
    /// The places of the two types in the source.
    pub spans: [Span; 2],
}

/// The name at the head of a type, if it has one, and the number of its arguments.
type NamedHead = Option<(Id<DeclaredType>, usize)>;

impl Equations {
    /// Returns the pairs as one text, with their types or the first error in them.
    pub fn read(env: &Env, pairs: &[[&str; 2]]) -> (String, Result<Equations, Error>) {
        let (mut source, mut spans) = (String::new(), Vec::new());
        for pair in pairs {
            let separators = [if spans.is_empty() { "" } else { "\n" }, SEPARATOR];
            for (separator, text) in separators.into_iter().zip(pair) {
                source.extend([separator, text]);
                spans.push(source.len() - text.len()..source.len());
            }
        }
        let limits = env.limits;
        if source.len() > limits.source_bytes {
            let limit = ProblemKind::Limit(Limit::SourceBytes(limits.source_bytes));
            return (source, Err(rejection(Span::default(), limit, None)));
        }

        let (store, unknowns, pairs, warnings) = Default::default();
        let mut this = Equations { store, scope: env.scope(), unknowns, pairs, warnings };
        let (mut by_name, mut left) = (FxHashMap::default(), None);
        for range in spans {
            let (text, span) = (&source[range.clone()], Span::new(range.start, range.end));
            match (this.read_type((text, range.start), limits, &mut by_name), left.take()) {
                (Ok(ty), None) => left = Some((ty, span)),
                (Ok(right), Some((left, first))) => {
                    this.pairs.push(Equation { left, right, spans: [first, span] })
                }
                (Err((span, problem)), _) => {
                    let mut diagnostics = rejection(span, problem, Some(text)).diagnostics;
                    relocate(&mut diagnostics, &source, |offset| range.start + offset);
                    let error = Error::new(diagnostics, Some(&source));
                    return (source, Err(error));
                }
            }
        }
        (source, Ok(this))
    }

    /// Reads the type at `offset` in the source. The span of an error is within the type's own text.
    fn read_type(
        &mut self,
        (text, offset): (&str, usize),
        limits: Limits,
        by_name: &mut FxHashMap<String, TypeId>,
    ) -> Result<TypeId, (Span, ProblemKind)> {
        let (ast, ty) = parse_type(text, Dialect::PLAIN, limits)?;
        if ty.forall.is_some() || !ty.context.is_empty() {
            return Err((ty.span, ProblemKind::Exercise(ExerciseProblem::NotAMonotype.into())));
        }
        let mut nodes: Vec<(TypeId, NamedHead)> = Vec::new();
        for node in &ast[ty.nodes] {
            let (unexpanded, head) = match node.kind {
                TypeExprKind::Variable(symbol) => {
                    let Range { start, end } = node.span.range();
                    let span = Span::new(offset + start, offset + end);
                    (self.unknown(&ast[symbol], span, by_name), None)
                }
                TypeExprKind::Arrow => (Constructor::ARROW.ty(), None),
                TypeExprKind::List => (Constructor::LIST.ty(), None),
                TypeExprKind::Tuple(size) => (Constructor::tuple(size as usize).ty(), None),
                TypeExprKind::Named(symbol) => {
                    let id = self.declared(&ast[symbol]);
                    (Constructor::declared(id.index()).ty(), Some((id, 0)))
                }
                TypeExprKind::Apply(function, argument) => {
                    let [(function, head), (argument, _)] =
                        [function, argument].map(|part| nodes[ty.nodes.position(part)]);
                    (self.store.apply(function, argument), head.map(|(id, given)| (id, given + 1)))
                }
            };
            nodes.push(match head.map(|(id, given)| (&self.scope.types[id].meaning, given)) {
                Some((TypeMeaning::Synonym { parameters, body }, given))
                    if given == *parameters =>
                {
                    (self.store.instantiate_for(body, unexpanded, Level::TOP).of(body.root), None)
                }
                _ => (unexpanded, head),
            });
            if self.store.len() > limits.type_nodes {
                return Err((ty.span, ProblemKind::Limit(Limit::TypeNodes(limits.type_nodes))));
            }
        }
        Ok(nodes[ty.nodes.position(ty.body)].0)
    }

    fn unknown(
        &mut self,
        name: &str,
        span: Span,
        by_name: &mut FxHashMap<String, TypeId>,
    ) -> TypeId {
        *by_name.entry(name.to_owned()).or_insert_with(|| {
            if let Some(ty) = suggest::for_primitive(name).filter(|_| !is_numbered_unknown(name)) {
                self.warnings.add(span, ProblemKind::PrimitiveName { variable: name.into(), ty });
            }
            let unknown = self.store.unknown(Level::TOP);
            self.unknowns.push((unknown, name.to_owned()));
            unknown
        })
    }

    /// Every unknown has the kind `*`, so unification never asks for the kind of a new type.
    fn declared(&mut self, name: &str) -> Id<DeclaredType> {
        let types = &mut self.scope.types;
        types.lookup(name).unwrap_or_else(|| {
            let meaning = TypeMeaning::Data(DataDefinition::default());
            types.insert(name, DeclaredType { kind: Kind::STAR, meaning })
        })
    }
}
