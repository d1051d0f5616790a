//! The entry point of inference. It infers the top level one unit at a time, each in an empty
//! store.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    BinderType, Context, Failure, InferenceState, InterruptFlag, Observer, PartialRead, Subject,
    Unit, UnitOutcome,
};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::resolve::{Resolved, Target};
use crate::scope::{Role, Value};
use crate::syntax::ast::{Binder, BinderId};
use crate::types::Polytype;

/// A program with the types of its top level. The types of its subexpressions are not kept, since
/// keeping them costs more than inferring them again. An observer can record them, or watch one
/// unit being [inferred again](InferenceState::infer_again).
pub struct Inferred {
    pub resolved: Resolved,
    /// The final state. Its store is empty, and only the binders of the top level have polytypes.
    pub state: InferenceState,
    /// All the units, in the order of inference.
    pub units: Vec<Unit>,
    /// The number of units that were inferred before any limit was reached.
    pub finished: usize,
    /// The units that have failures. No problem is reported for them until blame has explained the
    /// failures.
    pub failed_units: Vec<FailedUnit>,
    /// The type of the snippet's expression or, if the input is only a type, that type.
    pub result: Option<Polytype>,
    pub partial_reads: Vec<PartialRead>,
    /// See [`UnitOutcome::unbounded_literals`].
    pub unbounded_literals: FxHashSet<Subject>,
    pub statistics: Statistics,
    has_definitions_in_scope: bool,
}

/// A unit in which inference has failed.
pub struct FailedUnit {
    /// The unit's index in the order of inference.
    pub position: usize,
    /// The work that one inference of the unit takes, in steps.
    pub cost: usize,
}

/// The counts by which two checks of one source text are compared, when some of its dots are tried
/// with their other reading. See `dots.rs` at the root of the crate.
#[derive(Clone, Copy, Default)]
pub struct Statistics {
    /// The work of inference and of blame, in steps.
    pub cost: usize,
    /// The number of errors before inference plus the number of failures in it, counted before
    /// blame explains them. An ambiguity in a tainted unit is not counted.
    pub error_count: usize,
    /// Whether one of those failures is a missing field.
    pub has_missing_field: bool,
}

/// Infers every unit, or stops when a limit is reached. A limit is the only problem that this phase
/// reports itself.
pub fn infer(
    resolved: Resolved,
    mut observers: &mut [&mut dyn Observer],
    interrupt: Option<&InterruptFlag>,
    problems: &mut Problems,
) -> Inferred {
    let context @ Context { ast, program, declaration_info, limits, .. } = resolved.context();
    let binders = vec![BinderType::Broken; ast.binders.len()];
    let mut state =
        InferenceState { binders, interrupt: interrupt.cloned(), ..InferenceState::default() };
    state.store.separates_whole_and_fractional = program.dialect.separates_whole_and_fractional
        && !context.scope.has_whole_fractional_type();
    let expected = program.expected.and_then(|ty| declaration_info.scheme(ty));
    let mut result = expected.map(|scheme| scheme.polytype.clone());
    let mut statistics = Statistics { error_count: problems.errors(), ..Statistics::default() };
    let (units, mut published) = (units_in_order(context), FxHashSet::default());
    let (mut kept_nodes, mut finished, mut failed_units, mut partial_reads) =
        (0, 0, vec![], vec![]);
    let (keeps_types, mut unbounded_literals) = (observers.keeps_types(), FxHashSet::default());

    for (position, &unit) in units.iter().enumerate() {
        // A single observer is called directly, which saves a dynamic call for each event.
        let observer: Option<&mut dyn Observer> = match observers {
            [] => None,
            [only] => Some(&mut **only),
            _ => Some(&mut observers),
        };
        let mut outcome = state.infer(context, unit, None, observer);
        outcome.is_tainted |= program.dialect.is_lenient && has_syntax_error(unit, context);
        statistics.add(&outcome);
        if !outcome.failures.is_empty() && !outcome.is_exhausted {
            failed_units.push(FailedUnit { position, cost: outcome.cost });
        }
        kept_nodes += if keeps_types { state.store.len() } else { 0 };
        kept_nodes += publish(&mut state, context, unit, &outcome, &mut published);

        let exceeded = if outcome.is_exhausted {
            Some(Limit::TypeNodes(limits.type_nodes))
        } else if kept_nodes > limits.kept_type_nodes(ast.exprs.len()) {
            Some(Limit::KeptTypeNodes(limits.kept_type_nodes(0)))
        } else {
            (statistics.cost > limits.steps).then_some(Limit::Steps(limits.steps))
        };
        if let Some(limit) = exceeded {
            problems.add(unit.head_span(context), ProblemKind::Limit(limit));
            // The types of a unit that was cut short may be wrong.
            unit.binders(context)
                .for_each(|binder| state.binders[binder.index()] = BinderType::Broken);
            break;
        }
        finished += 1;
        result = outcome.result.or(result);
        partial_reads.extend(outcome.partial_reads);
        unbounded_literals.extend(outcome.unbounded_literals);
    }
    state.release_store();
    Inferred {
        resolved,
        state,
        units,
        finished,
        failed_units,
        result,
        partial_reads,
        unbounded_literals,
        statistics,
        has_definitions_in_scope: false,
    }
}

impl Inferred {
    /// Returns the polytype of a top-level binder. If the binder has a signature, this is the
    /// signature's type, even if the definition has an error. Returns `None` if the type is broken
    /// or tainted, or if a limit stopped inference.
    pub fn polytype(&self, binder: BinderId) -> Option<&Polytype> {
        let Resolved { resolution, declaration_info, .. } = &self.resolved;
        match (resolution.signature(binder), &self.state.binders[binder.index()]) {
            _ if self.finished < self.units.len() => None,
            (Some(signature), _) => Some(&declaration_info.scheme(signature)?.polytype),
            (None, BinderType::Polymorphic(polytype)) => Some(polytype),
            _ => None,
        }
    }

    /// Adds the names of the top level to the scope, for exports and for later programs. A name
    /// without a reliable type is added too, since an export list may mention it. A second call
    /// does nothing.
    pub fn define_top_level(&mut self) {
        if std::mem::replace(&mut self.has_definitions_in_scope, true) {
            return;
        }
        // Names that share a signature, or that have equal inferred types, share one exported copy
        // of the type.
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
        self.error_count += outcome.certain_failures();
        self.has_missing_field |=
            outcome.failures.iter().any(|failure| matches!(failure, Failure::NoField { .. }));
    }
}

/// Lists the units in the order of inference. The snippet's expression comes last, since no
/// definition needs its type.
fn units_in_order(context @ Context { program, .. }: Context<'_>) -> Vec<Unit> {
    let mut units = Vec::new();
    if !context.starts_from_assumptions() {
        units.extend(declaration_units(context));
    }
    units.extend(program.result.map(|expr| Unit::Result(expr, program.expected)));
    units
}

/// Lists the groups of the top level, and then the methods, whose types no definition needs.
pub(super) fn declaration_units(context: Context<'_>) -> impl Iterator<Item = Unit> {
    let Context { resolution, declaration_info, .. } = context;
    let groups = resolution.groups[resolution.top_level].iter().copied().map(Unit::Group);
    groups.chain((0..declaration_info.method_bodies.len()).map(Unit::Method))
}

fn has_syntax_error(unit: Unit, context: Context<'_>) -> bool {
    let Context { ast, program, .. } = context;
    unit.bindings(context).iter().any(|&binding| program.broken_items.overlaps(ast[binding].span))
}

/// Sets the types that later units see for a group's binders, which are broken if the group has
/// failures and tainted if it is tainted. A polytype that equals one in `published` shares its
/// allocation. Returns the size of the polytypes, in nodes.
fn publish(
    state: &mut InferenceState,
    context: Context<'_>,
    unit: Unit,
    outcome: &UnitOutcome,
    published: &mut FxHashSet<Arc<Polytype>>,
) -> usize {
    /// The number of type nodes that one constraint counts as, towards the limit on kept types.
    const NODES_PER_CONSTRAINT: usize = 2;
    let mut size = 0;
    for binder in unit.binders(context) {
        let ty = &mut state.binders[binder.index()];
        *ty = match std::mem::replace(ty, BinderType::Broken) {
            BinderType::Polymorphic(polytype) if outcome.failures.is_empty() => {
                size += polytype.parts.len() + NODES_PER_CONSTRAINT * polytype.constraints.len();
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
