//! Records the engine's events as [`Step`]s, up to the first failure.

mod print;
mod rules;
mod schemes;
mod unification;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Assumption, Step, StepKind};
use crate::describe::PrintedNames;
use crate::infer::{Context, Event, InferenceState, Observer};
use crate::source::Span;
use crate::syntax::ast::BinderId;
use crate::types::{Predicate, Shape, TypeId};

const MOST_STEPS: usize = 20_000;
/// Roughly in type nodes visited. It ends a trace whose steps are few but whose types are huge.
const MOST_WORK: usize = 2_000_000;
const MOST_SHOWN: usize = 12;
const MOST_BYTES: usize = 400;
/// The range of a step that waits for the next one to say what it is about.
const UNPLACED: Range<usize> = 0..0;

#[derive(Default)]
pub struct Tracer {
    pub steps: Vec<Step>,
    pub is_truncated: bool,
    has_failed: bool,
    work: usize,
    unknowns_named: usize,
    unit: UnitState,
}

/// What refers to the store, and so ends with the unit.
#[derive(Default)]
struct UnitState {
    names: PrintedNames,
    nodes_seen: usize,
    effort_seen: usize,
    /// The spans of the open rules.
    open: Vec<Span>,
    /// The pattern that the last event began, which owns any unknowns made since.
    pattern: Option<Span>,
    environment: Vec<EnvironmentEntry>,
    /// The length of `environment` where each open rule or scope began.
    scopes: Vec<usize>,
    entries: FxHashMap<BinderId, EnvironmentEntry>,
    /// By variable: the floated field constraint that determines it.
    determined: FxHashMap<TypeId, Predicate>,
    /// What each step shows, to be printed again under the final substitution.
    to_finish: Vec<(usize, Vec<EnvironmentEntry>, Option<TypeId>)>,
}

/// `binder : forall quantified. constraints => ty`
#[derive(Clone)]
struct EnvironmentEntry {
    binder: Option<BinderId>,
    ty: TypeId,
    quantified: Vec<TypeId>,
    constraints: Vec<Predicate>,
    /// The printed signature, which stands in for the rest when the engine infers no type.
    written: Option<String>,
}

impl EnvironmentEntry {
    fn plain(binder: BinderId, ty: TypeId) -> EnvironmentEntry {
        let (quantified, constraints) = (Vec::new(), Vec::new());
        EnvironmentEntry { binder: Some(binder), ty, quantified, constraints, written: None }
    }
}

impl Observer for Tracer {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        if self.has_failed || self.is_truncated {
            return;
        }
        // The engine's effort counts too, since a trace makes its occurs checks dearer.
        let effort = state.store.effort;
        self.work += effort.saturating_sub(std::mem::replace(&mut self.unit.effort_seen, effort));
        self.work += state.store.len().saturating_sub(self.unit.nodes_seen);
        let mut recorder = StepRecorder { tracer: self, context, state };
        if recorder.tracer.work <= MOST_WORK {
            recorder.name_new_unknowns();
            recorder.record(event);
        }
        let Tracer { ref steps, work, has_failed, .. } = *recorder.tracer;
        let is_full = steps.len() >= MOST_STEPS || work > MOST_WORK;
        recorder.tracer.is_truncated = is_full && !has_failed;
        let is_over = is_full || has_failed;
        if is_over || matches!(event, Event::Finished) {
            recorder.finish_unit();
        }
        // Our own walks must not bring the engine nearer to its limit.
        self.work += std::mem::replace(&mut state.store.effort, effort) - effort;
        // A trace should fail at the very step that makes a type infinite.
        state.store.checks_occurs_eagerly = !is_over;
    }
}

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
                let entry = EnvironmentEntry::plain(binder, ty);
                let assumption = self.assumption(&entry);
                self.tracer.unit.to_finish.push((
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
                    given: given.iter().map(|&it| self.predicate(it)).collect(),
                };
                self.push(None, kind);
            }
            Event::Want(wanted) => self.want(wanted),
            Event::Unifying { site, found, expected } => {
                let kind =
                    StepKind::Unify { found: self.print(found), expected: self.print(expected) };
                self.push(Some(site.subject.span(ast)), kind);
            }
            Event::Unified(site) => self.solutions(site.subject.span(ast)),
            Event::Reduce(wanted, remaining) => self.reduce(wanted, remaining),
            Event::Entail(wanted) => {
                let constraint = self.predicate(wanted.predicate);
                self.push(Some(wanted.origin.span(ast)), StepKind::Entail { constraint });
            }
            Event::SolveField { wanted, origin, source, found } => {
                self.solve_field(wanted, origin, source, found)
            }
            Event::Float(wanted) => self.float(wanted.predicate),
            Event::Generalize { binder, ty, constraints, level } => {
                self.generalize(binder, ty, constraints, level)
            }
            Event::Failed(failure) => self.failure(failure),
            Event::Pattern(pattern, ..) => self.tracer.unit.pattern = Some(ast[pattern].span),
            Event::Construct(..) | Event::Finished => {}
        }
    }

    fn name_new_unknowns(&mut self) {
        let (tracer, store) = (&mut *self.tracer, &mut self.state.store);
        let mut unknowns = Vec::new();
        for ty in (tracer.unit.nodes_seen..store.len()).map(TypeId::at) {
            if store.link(ty).is_none() && matches!(store.shape(ty), Shape::Unknown(_)) {
                tracer.unknowns_named += 1;
                let name = format!("u{}", tracer.unknowns_named);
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

    fn finish_unit(&mut self) {
        let allowance = self.tracer.work + MOST_WORK;
        for (index, entries, ty) in std::mem::take(&mut self.tracer.unit.to_finish) {
            // The final types get an allowance of their own. Past it, the earlier ones stand.
            if self.tracer.work > allowance {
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
        self.tracer.unit = UnitState::default();
    }

    /// Without a span of its own, a step is about the innermost open rule. Outside all rules, a
    /// generalisation is about the rule before it, and anything else prepares for the next step.
    fn push(&mut self, span: Option<Span>, kind: StepKind) {
        let Tracer { steps, unit, .. } = &mut *self.tracer;
        let latest = || {
            steps
                .iter()
                .rfind(|step| matches!(step.kind, StepKind::Leave { .. }))
                .map(|step| step.range.clone())
        };
        let is_closing = matches!(kind, StepKind::Generalize { .. });
        let range = span
            .or(unit.open.last().copied())
            .map(Span::range)
            .or_else(|| is_closing.then(latest)?);
        if let Some(range) = &range {
            let unplaced = steps.iter_mut().rev().take_while(|step| step.range == UNPLACED);
            unplaced.take(MOST_SHOWN).for_each(|step| step.range = range.clone());
        }
        steps.push(Step { depth: unit.open.len(), range: range.unwrap_or(UNPLACED), kind });
    }
}
