//! The phase of inference: the top level is inferred one unit at a time, each in an empty store.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    BinderType, Context, Failure, InferenceState, InterruptFlag, Observer, PartialRead, Unit,
    UnitOutcome,
};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::resolve::{Resolved, Target};
use crate::scope::{Role, Value};
use crate::syntax::ast::{Binder, BinderId};
use crate::types::Polytype;

/// A program with the types of its top level. The types of its parts are not kept, since that costs
/// more than finding them. An observer can record them, or see one unit [inferred again](Engine::infer_again).
pub struct Inferred {
    pub resolved: Resolved,
    /// Its store is empty, and only the binders of the top level have polytypes.
    pub state: InferenceState,
    /// All the units, in the order of inference.
    pub units: Vec<Unit>,
    /// How many units were inferred before any limit was reached.
    pub finished: usize,
    /// The units with failures. No problem is reported for those until blame has explained them.
    pub failing: Vec<Failing>,
    /// The type of the snippet's expression, or the lone type.
    pub result: Option<Polytype>,
    pub partial_reads: Vec<PartialRead>,
    pub statistics: Statistics,
    has_definitions_in_scope: bool,
}

/// A unit in which inference has failed.
pub struct Failing {
    /// The unit's index in the order of inference.
    pub position: usize,
    /// The work that one inference of the unit takes, in steps.
    pub cost: usize,
}

/// The counts by which two readings of one text can be compared.
#[derive(Clone, Copy, Default)]
pub struct Statistics {
    /// The work of inference and of the search for mistakes, in steps.
    pub cost: usize,
    /// The errors before inference and the failures in it, before any search explains them.
    pub faults: usize,
    /// Whether one of those failures is a field that is not there.
    pub lacks_field: bool,
}

/// Infers every unit, unless a limit stops it. A limit is the only problem that it reports.
pub fn infer(
    resolved: Resolved,
    mut observers: &mut [&mut dyn Observer],
    interrupt: Option<&InterruptFlag>,
    problems: &mut Problems,
) -> Inferred {
    let context @ Context { ast, program, obligations, limits, .. } = resolved.context();
    let binders = vec![BinderType::Broken; ast.binders.len()];
    let mut state =
        InferenceState { binders, interrupt: interrupt.cloned(), ..InferenceState::default() };
    let expected = program.expected.and_then(|ty| obligations.scheme(ty));
    let mut result = expected.map(|scheme| scheme.polytype.clone());
    let mut statistics = Statistics { faults: problems.errors(), ..Statistics::default() };
    let (units, mut published) = (in_order(context), FxHashSet::default());
    let (mut kept_nodes, mut finished, mut failing, mut partial_reads) = (0, 0, vec![], vec![]);
    let (is_observed, keeps_types) = (!observers.is_empty(), observers.keeps_types());

    for (position, &unit) in units.iter().enumerate() {
        let observer = is_observed.then_some(&mut observers as &mut dyn Observer);
        let mut outcome = state.infer(context, unit, None, observer);
        outcome.is_tainted |= program.dialect.is_lenient && has_syntax_error(unit, context);
        statistics.add(&outcome);
        if !outcome.failures.is_empty() && !outcome.is_exhausted {
            failing.push(Failing { position, cost: outcome.cost });
        }
        kept_nodes += if keeps_types { state.store.len() } else { 0 };
        kept_nodes += publish(&mut state, context, unit, &outcome, &mut published);

        let passed = if outcome.is_exhausted {
            Some(Limit::TypeNodes(limits.type_nodes))
        } else if kept_nodes > limits.kept_type_nodes(ast.exprs.len()) {
            Some(Limit::KeptTypeNodes(limits.kept_type_nodes(0)))
        } else {
            (statistics.cost > limits.steps).then_some(Limit::Steps(limits.steps))
        };
        if let Some(limit) = passed {
            problems.add(unit.head(context), ProblemKind::Limit(limit));
            // The types of a unit that was cut short may be wrong.
            unit.binders(context).for_each(|it| state.binders[it.index()] = BinderType::Broken);
            break;
        }
        finished += 1;
        result = outcome.result.or(result);
        partial_reads.extend(outcome.partial_reads);
    }
    state.release_store();
    Inferred {
        resolved,
        state,
        units,
        finished,
        failing,
        result,
        partial_reads,
        statistics,
        has_definitions_in_scope: false,
    }
}

impl Inferred {
    /// The type of a name of the top level, unless an error or a limit leaves it in doubt.
    pub fn polytype(&self, binder: BinderId) -> Option<&Polytype> {
        let Resolved { resolution, obligations, .. } = &self.resolved;
        match (resolution.signature(binder), &self.state.binders[binder.index()]) {
            _ if self.finished < self.units.len() => None,
            (Some(signature), _) => Some(&obligations.scheme(signature)?.polytype),
            (None, BinderType::Polymorphic(polytype)) => Some(polytype),
            _ => None,
        }
    }

    /// Adds the names of the top level to the scope, for exports and for later programs. A name in
    /// doubt is added too, since a list of exports may have it. A second call does nothing.
    pub fn define_top_level(&mut self) {
        if std::mem::replace(&mut self.has_definitions_in_scope, true) {
            return;
        }
        // The names of one signature share its type, as do those of equal inferred types.
        let mut exported = FxHashMap::default();
        for binder in Vec::from_iter(self.resolved.ast.binders_of(self.resolved.program.block)) {
            let polytype = self.polytype(binder).map(|polytype| {
                let copy = exported.entry(std::ptr::from_ref(polytype));
                Arc::clone(copy.or_insert_with(|| Arc::new(polytype.for_export())))
            });
            let Resolved { ast, resolution, scope, .. } = &mut self.resolved;
            let fixity = resolution.fixity(Target::Local(binder), scope);
            let Binder { symbol, span } = ast[binder];
            scope.values.insert_at(
                &ast[symbol],
                span,
                Value { polytype, fixity, role: Role::Plain },
            );
        }
    }
}

impl Statistics {
    fn add(&mut self, outcome: &UnitOutcome) {
        self.cost += outcome.cost;
        self.faults += outcome.certain_failures();
        self.lacks_field |= outcome.failures.iter().any(|it| matches!(it, Failure::NoField { .. }));
    }
}

/// Methods and the snippet's expression come last, since no definition needs their types.
fn in_order(Context { program, resolution, obligations, .. }: Context<'_>) -> Vec<Unit> {
    let groups = resolution.groups[resolution.top_level].iter().copied().map(Unit::Group);
    let methods = (0..obligations.method_bodies.len()).map(Unit::Method);
    groups
        .chain(methods)
        .chain(program.result.map(|it| Unit::Result(it, program.expected)))
        .collect()
}

fn has_syntax_error(unit: Unit, context: Context<'_>) -> bool {
    let Context { ast, program, .. } = context;
    unit.bindings(context).iter().any(|&binding| program.damage.overlaps(ast[binding].span))
}

/// Settles what later units see of a group's names, and gives the size of their types. A type that
/// is already `published` is shared.
fn publish(
    state: &mut InferenceState,
    context: Context<'_>,
    unit: Unit,
    outcome: &UnitOutcome,
    published: &mut FxHashSet<Arc<Polytype>>,
) -> usize {
    let mut size = 0;
    for binder in unit.binders(context) {
        let ty = &mut state.binders[binder.index()];
        *ty = match std::mem::replace(ty, BinderType::Broken) {
            BinderType::Polymorphic(polytype) if outcome.failures.is_empty() => {
                size += polytype.parts.len() + 2 * polytype.constraints.len();
                let polytype = published.get(&polytype).cloned().unwrap_or_else(|| {
                    published.insert(Arc::clone(&polytype));
                    polytype
                });
                if outcome.is_tainted {
                    BinderType::Tainted(polytype)
                } else {
                    BinderType::Polymorphic(polytype)
                }
            }
            _ => BinderType::Broken,
        };
    }
    size
}
