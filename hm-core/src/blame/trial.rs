//! Trials. A *trial* infers a region again with one thing changed, to see which failures are left.
//! There are three ways to take code out of the constraints:
//!
//! | Operation | Effect on the code |
//! |---|---|
//! | *erase* | It is not inferred at all, so it does not constrain the variables that it uses |
//! | *cut* | It is inferred, but its surroundings may use it at any type |
//! | *probe* | It is cut, and at the end its own type is unified with the type that it was used at |

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::region::{Dependencies, Region};
use crate::declare::DeclarationInfo;
use crate::infer::{
    Context, Experiment, Failure, InferenceState, Observer, Reason, Site, Subject, Unit,
    UnitOutcome,
};
use crate::resolve::Resolution;
use crate::scope::Scope;
use crate::source::{Limits, Span};
use crate::syntax::ast::{Ast, ExprId, ExprKind};
use crate::syntax::program::Program;
use crate::types::{Constructor, NumberKind, UnifyErrorKind};

/// A run with an observer is charged this many times the cost of a run without one.
const OBSERVER_FACTOR: usize = 3;
/// The steps that are charged for each run, besides the steps of inference.
const COST_OF_STARTING: usize = 16;
/// The constant part of the limit on type nodes, for a run over several units or with eager occurs
/// checks.
const SPARE_NODES: usize = 125_000;
/// The limit on type nodes for a run over several units is the remaining budget divided by this,
/// plus `SPARE_NODES`.
const NODE_BUDGET_DIVISOR: usize = 8;
/// A run with eager occurs checks may make this many times the type nodes of the run before it,
/// plus `SPARE_NODES`.
const EAGER_NODE_FACTOR: usize = 2;

/// A [`Context`] whose syntax tree can be edited.
pub struct EditableContext<'a> {
    /// The source text, or `None` for a tree that a host has built.
    pub source: Option<&'a str>,
    pub ast: &'a mut Ast,
    pub program: &'a Program,
    pub resolution: &'a mut Resolution,
    pub scope: &'a Scope,
    pub declaration_info: &'a DeclarationInfo,
    pub limits: Limits,
    /// Each erased expression with its original kind, which is put back when the search ends.
    pub erased: Vec<(ExprId, ExprKind)>,
    /// The number of errors that were reported before the current search.
    pub earlier_errors: usize,
}

impl EditableContext<'_> {
    pub fn context(&self) -> Context<'_> {
        let EditableContext { ast, program, resolution, scope, declaration_info, limits, .. } =
            self;
        Context { ast, program, resolution, scope, declaration_info, limits: *limits }
    }
}

/// The failures of one run that a change to the code could fix. Ambiguities, typed holes, the value
/// restriction and the final unification of a probe are not counted.
#[derive(Clone, Default)]
pub struct FailureSet {
    /// The code at which each failure was noticed.
    subjects: Vec<Subject>,
    /// Whether there is an infinite type that was found too late to have a location.
    has_cycle: bool,
    /// How many of the failures are missing instances.
    pub missing_instances: usize,
}

impl FailureSet {
    /// Collects the failures of a run. Returns `None` if the run reached a limit, since its
    /// failures then mean nothing.
    fn of(outcome: &UnitOutcome) -> Option<FailureSet> {
        let mut failures = FailureSet::default();
        for failure in &outcome.failures {
            match *failure {
                Failure::Conflict { site: Site { reason: Reason::Probe, .. }, .. }
                | Failure::Ambiguous { .. }
                | Failure::Hole(..)
                | Failure::NotAValue(..) => {}
                Failure::Conflict { site, .. } => failures.subjects.push(site.subject),
                Failure::NoField { origin, .. } => failures.subjects.push(origin),
                Failure::NoInstance { origin, .. } => {
                    failures.subjects.push(origin);
                    failures.missing_instances += 1;
                }
                Failure::Cycle => failures.has_cycle = true,
            }
        }
        (!outcome.is_exhausted).then_some(failures)
    }

    pub fn count(&self) -> usize {
        self.subjects.len() + usize::from(self.has_cycle)
    }

    pub fn contains(&self, subject: Subject) -> bool {
        self.subjects.contains(&subject)
    }

    pub fn is_subset_of(&self, others: &FailureSet) -> bool {
        self.count() <= others.count() && (others.has_cycle || !self.has_cycle) && {
            let others: FxHashSet<Subject> = others.subjects.iter().copied().collect();
            self.subjects.iter().all(|subject| others.contains(subject))
        }
    }
}

/// How the type of some probed code disagrees with the type that its surroundings use it at.
#[derive(Clone, Copy, Default)]
pub struct ProbeResult {
    /// How the two types differ, or `None` if they agree and only an instance is missing.
    pub unify_error: Option<UnifyErrorKind>,
    /// The outermost constructor of the code's own type, if it has one. An overloaded number counts
    /// as the `Int` or `Double` that it would default to, here and in `expected`.
    pub found: Option<Constructor>,
    /// The outermost constructor of the type that the surroundings expect, if it has one.
    pub expected: Option<Constructor>,
    pub expects_string: bool,
    /// The number of failures that are left elsewhere when all uses of the code must agree on one
    /// type.
    pub failures_left: usize,
    /// The number of instances that are missing in the same run.
    pub missing_instances: usize,
}

/// Runs trials on one region, and charges each to the budget.
pub struct Trials<'a, 'code> {
    pub code: &'a mut EditableContext<'code>,
    state: &'a mut InferenceState,
    budget: &'a mut Budget,
    dependencies: &'a Dependencies<'a>,
    region: Region,
    experiment: Experiment,
    /// The limit on the type nodes of one run. It is lower than the program's limit if a run could
    /// otherwise be much larger than the first inference.
    max_nodes: usize,
    /// The steps of the last run, without `OBSERVER_FACTOR`. It is the estimate for the next run.
    cost: usize,
}

impl<'a, 'code> Trials<'a, 'code> {
    /// Prepares the trials. If the whole region cannot be inferred within the limits, it is reduced
    /// to the failing unit.
    pub fn new(
        code: &'a mut EditableContext<'code>,
        state: &'a mut InferenceState,
        budget: &'a mut Budget,
        dependencies: &'a Dependencies<'a>,
        region: Region,
    ) -> Trials<'a, 'code> {
        let (experiment, max_nodes) = (Experiment::default(), code.limits.type_nodes);
        let mut this =
            Trials { code, state, budget, dependencies, region, experiment, max_nodes, cost: 0 };
        if this.region.all.len() > 1 {
            this.max_nodes =
                max_nodes.min(this.budget.remaining() / NODE_BUDGET_DIVISOR + SPARE_NODES);
            if this.failures().is_none() {
                (this.region, this.max_nodes) = (Region::alone(this.region.failing), max_nodes);
            }
        }
        this
    }

    pub fn failing_unit(&self) -> Unit {
        self.dependencies.units[self.region.failing]
    }

    /// Estimates how many more runs the budget allows.
    pub fn runs_left(&self) -> usize {
        self.budget.remaining() / self.cost.max(COST_OF_STARTING)
    }

    /// Infers the whole region as it is now, and returns its failures, or `None` if a limit is
    /// reached.
    pub fn failures(&mut self) -> Option<FailureSet> {
        FailureSet::of(&self.run(&self.region.all.clone(), None))
    }

    /// Returns whether the region has an ambiguous constraint, with no other mistake that could
    /// have caused it.
    pub fn is_ambiguous(&mut self) -> bool {
        let outcome = self.run(&self.region.all.clone(), None);
        !outcome.is_tainted
            && outcome.failures.iter().any(|failure| matches!(failure, Failure::Ambiguous { .. }))
    }

    /// Returns the failures that are left if `subject` is cut.
    pub fn if_cut(&mut self, subject: Subject) -> Option<FailureSet> {
        let is_new = self.experiment.cuts.insert(subject);
        let failures = self.failures();
        if is_new {
            self.experiment.cuts.remove(&subject);
        }
        failures
    }

    /// Returns the failures that are left if `subject` is erased. Only an expression can be erased.
    /// Any other subject is cut instead, since it may bind variables.
    pub fn if_erased(&mut self, subject: Subject) -> Option<FailureSet> {
        let Subject::Expr(expr) = subject else { return self.if_cut(subject) };
        let kind = std::mem::replace(&mut self.code.ast[expr].kind, ExprKind::Invalid);
        let failures = self.failures();
        self.code.ast[expr].kind = kind;
        failures
    }

    /// Probes `subject`. Returns `None` if the run has no conflict or missing instance at
    /// `subject`, or reaches a limit.
    pub fn probe(&mut self, subject: Subject) -> Option<ProbeResult> {
        self.experiment.probe = Some(subject);
        let outcome = self.run(&self.region.all.clone(), None);
        self.experiment.probe = None;
        let failures = FailureSet::of(&outcome)?;
        let (failures_left, missing_instances) = (failures.count(), failures.missing_instances);
        let store = &mut self.state.store;
        let Failure::Conflict { site, error } = &outcome.failures[own_failure(&outcome, subject)?]
        else {
            return Some(ProbeResult {
                failures_left: failures_left - 1,
                missing_instances,
                ..ProbeResult::default()
            });
        };
        let [(found, _), (expected, arguments)] =
            [error.path[0].0, error.path[0].1].map(|ty| store.spine(ty));
        let item = arguments.first().and_then(|&argument| store.spine(argument).0.as_constructor());
        let [found, expected] = [found, expected].map(|head| match store.numeric(head).kind() {
            Some(NumberKind::Fractional) => Some(Constructor::DOUBLE),
            Some(_) => Some(Constructor::INT),
            None => head.as_constructor(),
        });
        Some(ProbeResult {
            unify_error: Some(error.kind),
            found,
            expected,
            expects_string: (expected, item) == (Some(Constructor::LIST), Some(Constructor::CHAR)),
            failures_left: failures_left - usize::from(!matches!(site.reason, Reason::Probe)),
            missing_instances,
        })
    }

    /// Cuts `subject` in all later trials, so that the search goes on to the next mistake.
    pub fn cut(&mut self, subject: Subject) {
        self.experiment.cuts.insert(subject);
    }

    /// Erases `subject` until the search ends, or cuts it if it is not an expression.
    pub fn erase(&mut self, subject: Subject) {
        match subject {
            Subject::Expr(expr) => {
                let kind = std::mem::replace(&mut self.code.ast[expr].kind, ExprKind::Invalid);
                self.code.erased.push((expr, kind));
            }
            _ => self.cut(subject),
        }
    }

    /// Calls `trial` with the region widened to every caller of the code at `place`, and returns
    /// its result. Without calling it, returns `None` if the region has all the callers already,
    /// and `Some(false)` if they are too many for the budget.
    pub fn with_every_caller(
        &mut self,
        place: Span,
        trial: impl FnOnce(&mut Self) -> bool,
    ) -> Option<bool> {
        let max_steps = self.budget.remaining() / COST_OF_STARTING;
        let (all, steps) = self.dependencies.with_every_caller(&self.region, place, max_steps);
        self.budget.charge(steps);
        let Some(all) = all else { return Some(false) };
        (all.len() > self.region.all.len()).then(|| {
            let max_nodes = self.code.limits.type_nodes.min(self.budget.remaining());
            let before = (
                std::mem::replace(&mut self.region.all, all),
                std::mem::replace(&mut self.max_nodes, max_nodes),
                self.cost,
            );
            let holds = trial(self);
            (self.region.all, self.max_nodes, self.cost) = before;
            holds
        })
    }

    /// Infers the region with an observer. The callers are included only for a probe, whose type
    /// they constrain, since their own failures are not for this search to report.
    pub fn observe(&mut self, probe: Option<Subject>, observer: &mut dyn Observer) -> UnitOutcome {
        let Region { all, blameable, .. } = &self.region;
        let positions = if probe.is_some() { all.clone() } else { blameable.clone() };
        self.experiment.probe = probe;
        let outcome = self.run(&positions, Some(observer));
        self.experiment.probe = None;
        outcome
    }

    /// Uses up the budget, so that no more trials are started.
    pub fn give_up(&mut self) {
        self.budget.charge(self.budget.remaining());
    }

    /// Stops deferring occurs checks in later runs, which can then take quadratic time.
    pub fn check_occurs_eagerly(&mut self) {
        self.max_nodes =
            self.max_nodes.min(self.state.store.len() * EAGER_NODE_FACTOR + SPARE_NODES);
        self.experiment.checks_occurs_eagerly = true;
    }

    fn run(&mut self, positions: &[usize], observer: Option<&mut dyn Observer>) -> UnitOutcome {
        let units: Vec<Unit> =
            positions.iter().map(|&position| self.dependencies.units[position]).collect();
        let limits = self.code.limits.with_type_nodes(self.max_nodes);
        let context = Context { limits, ..self.code.context() };
        let factor = if observer.is_some() { OBSERVER_FACTOR } else { 1 };
        let outcome = self.state.infer_together(context, &units, &self.experiment, observer);
        self.cost = outcome.cost + COST_OF_STARTING;
        self.budget.charge(self.cost * factor);
        outcome
    }
}

/// Returns the index of the conflict or missing instance at the probed code. It searches from the
/// end, since the probe is unified last.
pub fn own_failure(outcome: &UnitOutcome, probe: Subject) -> Option<usize> {
    outcome.failures.iter().rposition(|failure| {
        failure.subject() == Some(probe)
            && matches!(failure, Failure::Conflict { .. } | Failure::NoInstance { .. })
    })
}
