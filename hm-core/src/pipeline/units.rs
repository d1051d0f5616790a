//! Infers the top level one unit at a time, and starts a search wherever one fails.

use super::{Checked, Wants};
use crate::blame::{Resources, Search};
use crate::declare::Obligations;
use crate::infer::{BinderType, Context, Engine, Experiment, Observer, Outcome, Unit};
use crate::observe::{TableRecorder, Tracer};
use crate::problem::{Limit, ProblemKind};
use crate::resolve::Resolution;
use crate::scope::Scope;
use crate::source::{Limits, Span};
use crate::syntax::ast::{Ast, BindingId};
use crate::syntax::program::Program;
use crate::types::Polytype;

/// The types that outlive their units may take up this many times the limit for one unit.
const KEPT_FACTOR: usize = 4;

pub struct Units<'a> {
    pub ast: &'a mut Ast,
    pub resolution: &'a mut Resolution,
    pub scope: &'a Scope<'a>,
    pub obligations: &'a Obligations,
    pub limits: Limits,
}

impl Units<'_> {
    /// Gives the types of the top-level binders, and that of the snippet's expression or lone type.
    pub fn infer_all(
        self,
        program: &Program,
        wants: Wants,
        checked: &mut Checked,
    ) -> (Vec<BinderType>, Option<Polytype>) {
        let Units { ast, resolution, scope, obligations, limits } = self;
        let groups = resolution.top_level.ids().map(|group| Unit::Group(resolution.groups[group]));
        let methods = (0..obligations.method_bodies.len()).map(Unit::Method);
        let units: Vec<Unit> = groups
            .chain(methods)
            .chain(program.result.map(|it| Unit::Result(it, program.expected)))
            .collect();

        let has_syntax_error =
            checked.problems.all.iter().any(|it| matches!(it.kind, ProblemKind::Syntax(_)));
        checked.trace = (wants.trace && !has_syntax_error).then(Tracer::default);
        checked.table = wants.table.then(TableRecorder::default);
        let mut result =
            program.expected.and_then(|it| obligations.scheme(it)).map(|it| it.polytype.clone());
        let (mut engine, mut resources, mut kept) = (Engine::new(ast), Resources::default(), 0);
        for unit in units {
            let observer = match (&mut checked.trace, &mut checked.table) {
                (Some(tracer), _) => Some(tracer as &mut dyn Observer),
                (None, table) => table.as_mut().map(|table| table as &mut dyn Observer),
            };
            let context = Context { ast, resolution, scope, obligations, limits };
            let outcome = engine.infer(context, unit, None, observer);
            kept += if wants.table { engine.store.len() } else { 0 };
            if !outcome.failures.is_empty() && !outcome.is_exhausted {
                let (engine, resources) = (&mut engine, &mut resources);
                let (experiment, settled) = (Experiment::default(), Vec::new());
                Search {
                    ast,
                    resolution,
                    scope,
                    obligations,
                    limits,
                    engine,
                    resources,
                    unit,
                    experiment,
                    settled,
                }
                .report(&outcome, &mut checked.problems);
            }
            let context = Context { ast, resolution, scope, obligations, limits };
            kept += publish(&mut engine, context, unit, &outcome);
            if outcome.is_exhausted || kept / KEPT_FACTOR > limits.type_nodes.max(ast.exprs.len()) {
                let limit = if outcome.is_exhausted {
                    Limit::TypeNodes(limits.type_nodes)
                } else {
                    Limit::KeptTypeNodes(limits.type_nodes * KEPT_FACTOR)
                };
                checked.problems.add(place_of(context, unit), ProblemKind::Limit(limit));
                return (Vec::new(), None);
            }
            result = outcome.result.or(result);
        }
        (engine.binders, result)
    }
}

/// Settles what later units see of a group's names, and gives the size of their types.
fn publish(engine: &mut Engine, context: Context<'_>, unit: Unit, outcome: &Outcome) -> usize {
    let Unit::Group(group) = unit else { return 0 };
    let mut size = 0;
    for binder in context.resolution.members[group.bindings]
        .iter()
        .flat_map(|&it| context.ast[it].binders.ids())
    {
        let ty = &mut engine.binders[binder.index()];
        *ty = match std::mem::replace(ty, BinderType::Broken) {
            BinderType::Polymorphic(polytype) if outcome.failures.is_empty() => {
                size += polytype.parts.len();
                if outcome.is_doubtful {
                    BinderType::Doubtful(polytype)
                } else {
                    BinderType::Polymorphic(polytype)
                }
            }
            _ => BinderType::Broken,
        };
    }
    size
}

fn place_of(Context { ast, resolution, obligations, .. }: Context<'_>, unit: Unit) -> Span {
    let head = |binding: BindingId| ast[ast[binding].clauses.nth(0)].span;
    match unit {
        Unit::Group(group) => head(resolution.members[group.bindings][0]),
        Unit::Method(position) => head(obligations.method_bodies[position].binding),
        Unit::Result(expr, _) => ast[expr].span,
    }
}
