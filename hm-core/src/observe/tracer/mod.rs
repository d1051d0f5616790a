//! The observer that records a trace.
//!
//! The events of inference go in, and a list of [`Step`]s comes out. Types are printed as soon as
//! their event arrives, so a step shows what was known at that moment. Recording stops at the first
//! failure, or when the trace reaches a limit on its size or its cost. The tracer's own work never
//! counts towards the limits of inference.
//!
//! | File | Contents |
//! |---|---|
//! | `rules.rs` | Steps that enter and leave typing rules, and the local environment |
//! | `schemes.rs` | Steps for instantiation, constraints and generalisation |
//! | `unification.rs` | Steps for solved unknowns and for failures |
//! | `assumptions.rs` | The Γ that an exercise starts from, and the scheme that it ends in |
//! | `print.rs` | The printing of types, schemes and constraints |

mod assumptions;
mod print;
mod rules;
mod schemes;
mod unification;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Assumption, Step, StepKind};
use crate::describe::PrintedNames;
use crate::infer::{Context, Event, InferenceState, Observer};
use crate::resolve::Target;
use crate::scheme::Scheme;
use crate::scope::Scope;
use crate::source::Span;
use crate::syntax::ast::BinderId;
use crate::types::{Predicate, Shape, TypeId};

/// The number of steps at which a trace is truncated.
const MAX_STEPS: usize = 20_000;
/// The work at which a trace is truncated, roughly in type nodes visited. This limit ends a trace
/// that has few steps but huge types.
const MAX_WORK: usize = 2_000_000;
/// The maximum number of items that a step lists of its environment, of a scheme's constraints, of
/// the constraints that a reduction leaves, and of the variables that are not generalised. It also
/// bounds how far back the tracer looks for rigid variables and for steps without a range.
const MAX_SHOWN: usize = 12;
/// The length in bytes at which a printed scheme is cut short.
const MAX_SCHEME_BYTES: usize = 400;
/// The placeholder range of a step that will take its range from a later step.
const PENDING_RANGE: Range<usize> = 0..0;

#[derive(Default)]
pub struct Tracer {
    pub steps: Vec<Step>,
    pub is_truncated: bool,
    /// The scheme of a snippet under assumptions, whose unknowns have the names of the trace.
    pub open_scheme: Option<Scheme>,
    has_failed: bool,
    /// The work done so far, which [`MAX_WORK`] limits.
    work: usize,
    /// The number in the name of the latest unknown. The numbering runs on through all units.
    last_number: usize,
    unit: UnitState,
}

/// The state for one unit, which is a top-level piece of the program that is inferred by itself. It
/// refers to the type store, so it is reset when the unit ends.
#[derive(Default)]
struct UnitState {
    names: PrintedNames,
    /// The length of the store at the previous event. Unknowns from that index on have no names
    /// yet.
    nodes_seen: usize,
    /// The store's `effort` counter at the previous event.
    effort_seen: usize,
    /// The spans of the rules that have been entered and not yet left, outermost first.
    open_rules: Vec<Span>,
    /// The span of the pattern that the previous event began, if it began one. Unknowns created
    /// since then are attributed to that pattern.
    pattern: Option<Span>,
    /// The local names in scope, outermost first.
    environment: Vec<EnvironmentEntry>,
    /// The length of `environment` where each open rule or scope began.
    scopes: Vec<usize>,
    /// The latest entry of each name, even if the name has gone out of scope.
    entries: FxHashMap<Target, EnvironmentEntry>,
    /// The unknowns that have been solved, in order, if the steps show the whole table.
    solved: Vec<TypeId>,
    /// For each type variable, the field constraint that determines it. Only constraints that were
    /// floated out to an enclosing binding are recorded.
    determined: FxHashMap<TypeId, Predicate>,
    /// The unknowns that the value restriction has kept from being generalised.
    restricted: FxHashSet<TypeId>,
    /// The steps whose `final_ty` is filled in when the unit ends: each step's index, with the
    /// environment entries and the type to print again.
    awaiting_final_types: Vec<(usize, Vec<EnvironmentEntry>, Option<TypeId>)>,
}

/// `name : forall quantified. constraints => ty`
#[derive(Clone)]
struct EnvironmentEntry {
    /// A binder or an assumed value. It is `Unknown` for a snippet's expression, which has no name.
    name: Target,
    ty: TypeId,
    quantified: Vec<TypeId>,
    constraints: Vec<Predicate>,
    /// The binder's printed signature, if it has one. It is shown instead of the other fields,
    /// because no type is inferred for such a binder.
    signature: Option<String>,
}

impl EnvironmentEntry {
    fn monomorphic(binder: BinderId, ty: TypeId) -> EnvironmentEntry {
        let (quantified, constraints) = (Vec::new(), Vec::new());
        EnvironmentEntry {
            name: Target::Local(binder),
            ty,
            quantified,
            constraints,
            signature: None,
        }
    }
}

impl Tracer {
    /// Returns the next of the names `u1`, `u2` and so on that no assumption uses.
    fn next_name(&mut self, scope: &Scope) -> String {
        loop {
            self.last_number += 1;
            let name = format!("u{}", self.last_number);
            if !scope.assumptions().names.contains(&name) {
                return name;
            }
        }
    }
}

impl Observer for Tracer {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        match event {
            Event::Assumptions => {
                return StepRecorder { tracer: self, context, state }.assume_all();
            }
            Event::Conclude { ty, constraints, level } => {
                let mut recorder = StepRecorder { tracer: self, context, state };
                return recorder.conclude(ty, constraints, level);
            }
            _ if self.has_failed || self.is_truncated => return,
            _ => {}
        }
        // The work of inference counts too, because tracing makes its occurs checks more expensive.
        let effort = state.store.effort;
        self.work += effort.saturating_sub(std::mem::replace(&mut self.unit.effort_seen, effort));
        self.work += state.store.len().saturating_sub(self.unit.nodes_seen);
        let mut recorder = StepRecorder { tracer: self, context, state };
        if recorder.tracer.work <= MAX_WORK {
            recorder.name_new_unknowns();
            recorder.record(event);
        }
        let Tracer { ref steps, work, has_failed, .. } = *recorder.tracer;
        let is_full = steps.len() >= MAX_STEPS || work > MAX_WORK;
        recorder.tracer.is_truncated = is_full && !has_failed;
        let is_over = is_full || has_failed;
        if is_over || matches!(event, Event::Finished) {
            recorder.finish_unit();
        }
        // The tracer's own walks over types are charged to the trace, so that they do not bring
        // inference closer to its limit.
        self.work += std::mem::replace(&mut state.store.effort, effort) - effort;
        // Eager occurs checks make the trace fail at the exact step that creates an infinite type.
        state.store.checks_occurs_eagerly = !is_over;
    }
}

/// The tracer together with the state of inference, for the handling of one event.
struct StepRecorder<'a> {
    tracer: &'a mut Tracer,
    context: Context<'a>,
    state: &'a mut InferenceState,
}

impl StepRecorder<'_> {
    fn record(&mut self, event: Event<'_>) {
        let ast = self.context.ast;
        match event {
            Event::Enter(expr) => self.enter_expression(expr),
            Event::EnterBinding(binding) => self.enter_definition(binding),
            Event::Leave(_, ty) | Event::LeaveBinding(_, ty) => self.leave(ty),
            Event::OpenScope => self.tracer.unit.scopes.push(self.tracer.unit.environment.len()),
            Event::CloseScope => self.close_scope(),
            Event::Assume(binder, ty) => {
                let entry = EnvironmentEntry::monomorphic(binder, ty);
                let assumption = self.assumption(&entry);
                self.tracer.unit.awaiting_final_types.push((
                    self.tracer.steps.len(),
                    vec![entry.clone()],
                    None,
                ));
                self.extend_environment(entry);
                self.push(Some(ast[binder].span), StepKind::Assume(assumption));
            }
            Event::Instantiate(origin, ty, wanted) => self.instantiate(origin, ty, wanted),
            Event::Skolemize(_, ty, given) => {
                let kind = StepKind::Skolemize {
                    ty: self.print(ty),
                    given: given.iter().map(|&given| self.predicate(given)).collect(),
                };
                self.push(None, kind);
            }
            Event::Want(wanted) => self.want(wanted),
            Event::Unifying { site, found, expected } => {
                let kind =
                    StepKind::Unify { found: self.print(found), expected: self.print(expected) };
                self.push(Some(site.subject.span(ast)), kind);
            }
            Event::Unified(site) => self.record_solutions(site.subject.span(ast)),
            Event::Reduce(wanted, remaining) => self.reduce(wanted, remaining),
            Event::Entail(wanted) => {
                let constraint = self.predicate(wanted.predicate);
                self.push(Some(wanted.origin.span(ast)), StepKind::Entail { constraint });
            }
            Event::SolveField { wanted, origin, source, found } => {
                self.solve_field(wanted, origin, source, found)
            }
            Event::Default(variable) => self.record_default(variable),
            Event::Float(wanted) => self.float(wanted.predicate),
            Event::Generalize { binder, ty, constraints, level } => {
                self.generalize(binder, ty, constraints, level)
            }
            Event::Failed(failure) => self.failure(failure),
            Event::Pattern(pattern, ..) => self.tracer.unit.pattern = Some(ast[pattern].span),
            Event::Restrict(_, unknowns) => self.tracer.unit.restricted.extend(unknowns),
            Event::Assumptions
            | Event::Conclude { .. }
            | Event::Construct(..)
            | Event::DefaultForMember { .. }
            | Event::Finished => {}
        }
    }

    /// Names the unknowns that were created since the previous event, and records a `Fresh` step
    /// for them.
    fn name_new_unknowns(&mut self) {
        let (tracer, store) = (&mut *self.tracer, &mut self.state.store);
        let mut unknowns = Vec::new();
        for ty in (tracer.unit.nodes_seen..store.len()).map(TypeId::at) {
            if store.link(ty).is_none() && matches!(store.shape(ty), Shape::Unknown(_)) {
                let name = tracer.next_name(self.context.scope);
                tracer.unit.names.of_variables.insert(ty, name.clone());
                unknowns.push(name);
            }
        }
        tracer.unit.nodes_seen = store.len();
        let pattern = tracer.unit.pattern.take();
        if !unknowns.is_empty() {
            self.push(pattern, StepKind::Fresh { unknowns });
        }
    }

    /// Fills in the `final_ty` of the unit's steps, and resets the state for the next unit.
    fn finish_unit(&mut self) {
        let work_limit = self.tracer.work + MAX_WORK;
        for (index, entries, ty) in std::mem::take(&mut self.tracer.unit.awaiting_final_types) {
            // The final types have a budget of their own. Once it is used up, the remaining steps
            // keep the types that were printed at the time.
            if self.tracer.work > work_limit {
                break;
            }
            let mut finals: Vec<String> = entries.iter().map(|entry| self.scheme(entry)).collect();
            finals.extend(ty.map(|ty| self.print(ty)));
            match &mut self.tracer.steps[index].kind {
                StepKind::Enter { environment, .. } => {
                    for (assumption, text) in environment.iter_mut().zip(finals) {
                        assumption.final_ty = text;
                    }
                }
                StepKind::Assume(Assumption { final_ty, .. })
                | StepKind::Leave { final_ty, .. } => *final_ty = finals.remove(0),
                _ => {}
            }
        }
        // A truncated trace keeps its names, for the scheme of a snippet under assumptions.
        let names = std::mem::take(&mut self.tracer.unit).names;
        if self.tracer.is_truncated {
            self.tracer.unit.names = names;
        }
    }

    /// Appends a step.
    ///
    /// A step without a `span` takes the span of the innermost open rule. If no rule is open, a
    /// generalisation, a default or its table takes the range of the last rule that was left, and
    /// any other step takes the range of the next step that has one.
    fn push(&mut self, span: Option<Span>, kind: StepKind) {
        let Tracer { steps, unit, .. } = &mut *self.tracer;
        let latest = || {
            steps
                .iter()
                .rfind(|step| matches!(step.kind, StepKind::Leave { .. }))
                .map(|step| step.range.clone())
        };
        let is_closing = matches!(
            kind,
            StepKind::Generalize { .. } | StepKind::Default { .. } | StepKind::Table { .. }
        );
        let range = span
            .or(unit.open_rules.last().copied())
            .map(Span::range)
            .or_else(|| is_closing.then(latest)?);
        if let Some(range) = &range {
            let pending = steps.iter_mut().rev().take_while(|step| step.range == PENDING_RANGE);
            pending.take(MAX_SHOWN).for_each(|step| step.range = range.clone());
        }
        steps.push(Step {
            depth: unit.open_rules.len(),
            range: range.unwrap_or(PENDING_RANGE),
            kind,
        });
    }
}
