//! Infers the top level one unit at a time, and then searches for the mistakes in those that fail.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Checked, Request};
use crate::blame::{self, Editable, Failing};
use crate::infer::{BinderType, Context, Engine, Failure, Observer, Outcome, PartialRead, Unit};
use crate::observe::{TableRecorder, Tracer};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::source::Span;
use crate::syntax::program::Program;
use crate::types::Polytype;

pub struct Inferred {
    /// By binder. Only the polytypes of the top level are of any use.
    pub binders: Vec<BinderType>,
    /// Those that were inferred before any limit was reached.
    pub units: Vec<Unit>,
    pub is_complete: bool,
    /// The type of the snippet's expression, or the lone type.
    pub result: Option<Polytype>,
    pub partial_reads: Vec<PartialRead>,
}

pub fn infer_all(
    mut code: Editable<'_>,
    program: &Program,
    Request { wants, interrupt, .. }: Request<'_>,
    mut follower: Option<&mut dyn Observer>,
    skips_blame: bool,
    checked: &mut Checked,
) -> Inferred {
    let has_syntax_error =
        checked.problems.all.iter().any(|it| matches!(it.kind, ProblemKind::Syntax(_)));
    checked.faults = checked.problems.errors();
    checked.trace = (wants.trace && !has_syntax_error).then(Tracer::default);
    checked.table = wants.table.then(TableRecorder::default);
    let mut result =
        program.expected.and_then(|it| code.obligations.scheme(it)).map(|it| it.polytype.clone());
    let (mut engine, mut units) = (Engine::new(code.ast), in_order(code.context(), program));
    engine.interrupt = interrupt.cloned();
    let (mut kept, most_kept) = (0, code.limits.kept_type_nodes(code.ast.exprs.len()));
    let mut partial_reads = Vec::new();
    let (mut failing, mut finished, mut published) = (Vec::new(), 0, FxHashSet::default());

    for (position, &unit) in units.iter().enumerate() {
        let observer = observer(checked, &mut follower);
        let mut outcome = engine.infer(code.context(), unit, observer);
        outcome.is_doubtful |= wants.mending
            && unit
                .bindings(code.context())
                .iter()
                .any(|&it| program.damage.overlaps(code.ast[it].span));
        checked.cost += outcome.cost;
        kept += if wants.table { engine.store.len() } else { 0 };
        checked.faults += outcome.certain_failures();
        checked.lacks_field |=
            outcome.failures.iter().any(|it| matches!(it, Failure::NoField { .. }));
        if !outcome.failures.is_empty() && !outcome.is_exhausted && !skips_blame {
            failing.push(Failing { position, cost: outcome.cost });
        }
        kept += publish(&mut engine, code.context(), unit, &outcome, &mut published);

        let passed = if outcome.is_exhausted {
            Some(Limit::TypeNodes(code.limits.type_nodes))
        } else if kept > most_kept {
            Some(Limit::KeptTypeNodes(code.limits.kept_type_nodes(0)))
        } else {
            (checked.cost > code.limits.steps).then_some(Limit::Steps(code.limits.steps))
        };
        if let Some(limit) = passed {
            checked.problems.add(unit.head(code.context()), ProblemKind::Limit(limit));
            // Whatever was made of it is no use.
            unit.binders(code.context())
                .for_each(|it| engine.binders[it.index()] = BinderType::Broken);
            break;
        }
        finished += 1;
        result = outcome.result.or(result);
        partial_reads.extend(outcome.partial_reads);
    }
    if !failing.is_empty() {
        let (cost, problems) = (checked.cost, &mut checked.problems);
        checked.cost += blame::report(&mut code, &mut engine, &units, &failing, cost, problems);
    }
    if engine.is_interrupted {
        // The runs that were cut short have left problems that the program may not have.
        checked.problems = Problems::default();
        checked.problems.add(Span::default(), ProblemKind::Limit(Limit::Interrupted));
    }
    let is_complete = finished == units.len();
    units.truncate(finished);
    engine.forget_temporary();
    Inferred { binders: engine.binders, units, is_complete, result, partial_reads }
}

/// Methods and the snippet's expression come last, since no definition needs their types.
fn in_order(Context { resolution, obligations, .. }: Context<'_>, program: &Program) -> Vec<Unit> {
    let groups = resolution.groups[resolution.top_level].iter().copied().map(Unit::Group);
    let methods = (0..obligations.method_bodies.len()).map(Unit::Method);
    groups
        .chain(methods)
        .chain(program.result.map(|it| Unit::Result(it, program.expected)))
        .collect()
}

fn observer<'a>(
    checked: &'a mut Checked,
    follower: &'a mut Option<&mut dyn Observer>,
) -> Option<&'a mut dyn Observer> {
    match (&mut checked.trace, &mut checked.table, follower) {
        (Some(tracer), ..) => Some(tracer),
        (_, Some(table), _) => Some(table),
        (.., Some(follower)) => Some(*follower),
        (None, None, None) => None,
    }
}

/// Settles what later units see of a group's names, and gives the size of their types. A type that
/// is already `published` is shared.
fn publish(
    engine: &mut Engine,
    context: Context<'_>,
    unit: Unit,
    outcome: &Outcome,
    published: &mut FxHashSet<Arc<Polytype>>,
) -> usize {
    let mut size = 0;
    for binder in unit.binders(context) {
        let ty = &mut engine.binders[binder.index()];
        *ty = match std::mem::replace(ty, BinderType::Broken) {
            BinderType::Polymorphic(polytype) if outcome.failures.is_empty() => {
                size += polytype.parts.len() + 2 * polytype.constraints.len();
                let polytype = published.get(&polytype).cloned().unwrap_or_else(|| {
                    published.insert(Arc::clone(&polytype));
                    polytype
                });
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
