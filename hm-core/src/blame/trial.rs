//! Inferring a region again with one thing changed. Code can be set aside in three ways:
//!
//! | To | Means |
//! |---|---|
//! | *erase* it | It is not inferred at all, so the variables in it are free of it too |
//! | *cut* it | It is inferred, but its surroundings may take it for any type |
//! | *probe* it | It is cut, and at the end its own type is compared with the one it was taken for |

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::region::{Dependencies, Region};
use crate::declare::Obligations;
use crate::infer::{
    Context, Experiment, Failure, InferenceState, Observer, Reason, Site, Subject, Unit,
    UnitOutcome,
};
use crate::resolve::Resolution;
use crate::scope::Scope;
use crate::source::{Limits, Span};
use crate::syntax::ast::{Ast, ExprId, ExprKind};
use crate::syntax::program::Program;
use crate::types::{Constructor, UnifyErrorKind};

/// How much more a run costs with an observer than without.
const OBSERVER_FACTOR: usize = 3;
/// What a run costs before it has inferred anything.
const COST_OF_STARTING: usize = 16;
/// The type nodes that a run may take, beyond what the failing unit needs.
const SPARE_NODES: usize = 125_000;

/// A [`Context`] whose syntax tree can be edited. A host's own tree has no source.
pub struct Editable<'a> {
    pub source: Option<&'a str>,
    pub ast: &'a mut Ast,
    pub program: &'a Program,
    pub resolution: &'a mut Resolution,
    pub scope: &'a Scope,
    pub obligations: &'a Obligations,
    pub limits: Limits,
    /// What each erased expression was, to be put back when the search ends.
    pub erased: Vec<(ExprId, ExprKind)>,
}

impl Editable<'_> {
    pub fn context(&self) -> Context<'_> {
        let Editable { ast, program, resolution, scope, obligations, limits, .. } = self;
        Context { ast, program, resolution, scope, obligations, limits: *limits }
    }
}

/// The failures that a change could mend.
#[derive(Clone, Default)]
pub struct Mistakes {
    places: Vec<Subject>,
    /// There is an infinite type, which has no place.
    has_cycle: bool,
    /// How many of them are missing instances.
    pub missing_instances: usize,
}

impl Mistakes {
    /// Nothing is known of a run that has reached a limit.
    fn of(outcome: &UnitOutcome) -> Option<Mistakes> {
        let mut mistakes = Mistakes::default();
        for failure in &outcome.failures {
            match *failure {
                Failure::Conflict { site: Site { reason: Reason::Probe, .. }, .. }
                | Failure::Ambiguous { .. }
                | Failure::Hole(..) => {}
                Failure::Conflict { site, .. } => mistakes.places.push(site.subject),
                Failure::NoField { origin, .. } => mistakes.places.push(origin),
                Failure::NoInstance { origin, .. } => {
                    mistakes.places.push(origin);
                    mistakes.missing_instances += 1;
                }
                Failure::Cycle => mistakes.has_cycle = true,
            }
        }
        (!outcome.is_exhausted).then_some(mistakes)
    }

    pub fn count(&self) -> usize {
        self.places.len() + usize::from(self.has_cycle)
    }

    pub fn include(&self, subject: Subject) -> bool {
        self.places.contains(&subject)
    }

    pub fn are_among(&self, others: &Mistakes) -> bool {
        self.count() <= others.count() && (others.has_cycle || !self.has_cycle) && {
            let others: FxHashSet<Subject> = others.places.iter().copied().collect();
            self.places.iter().all(|it| others.contains(it))
        }
    }
}

/// What is wrong with the probed code itself.
#[derive(Clone, Copy, Default)]
pub struct ProbeResult {
    /// Nothing, if the types agree but an instance is missing.
    pub clash: Option<UnifyErrorKind>,
    /// The outermost constructors of its own type, and of the one that is wanted.
    pub found: Option<Constructor>,
    pub expected: Option<Constructor>,
    pub expects_string: bool,
    /// The mistakes that are left elsewhere, when all uses have to agree on one type for it.
    pub left: usize,
    /// The instances that are then still missing.
    pub missing_instances: usize,
}

pub struct Trials<'a, 'code> {
    pub code: &'a mut Editable<'code>,
    state: &'a mut InferenceState,
    budget: &'a mut Budget,
    dependencies: &'a Dependencies<'a>,
    region: Region,
    experiment: Experiment,
    /// Lower than the program's, if a run could otherwise be much larger than the first.
    most_nodes: usize,
    /// That of the last run without an observer.
    cost: usize,
}

impl<'a, 'code> Trials<'a, 'code> {
    pub fn new(
        code: &'a mut Editable<'code>,
        state: &'a mut InferenceState,
        budget: &'a mut Budget,
        dependencies: &'a Dependencies<'a>,
        region: Region,
    ) -> Trials<'a, 'code> {
        let (experiment, most_nodes) = (Experiment::default(), code.limits.type_nodes);
        let mut this =
            Trials { code, state, budget, dependencies, region, experiment, most_nodes, cost: 0 };
        if this.region.all.len() > 1 {
            this.most_nodes = most_nodes.min(this.budget.left() / 8 + SPARE_NODES);
            if this.mistakes().is_none() {
                (this.region, this.most_nodes) = (Region::alone(this.region.failing), most_nodes);
            }
        }
        this
    }

    pub fn failing_unit(&self) -> Unit {
        self.dependencies.units[self.region.failing]
    }

    /// How many more runs the budget allows.
    pub fn runs_left(&self) -> usize {
        self.budget.left() / self.cost.max(COST_OF_STARTING)
    }

    /// The mistakes in the whole region as it is.
    pub fn mistakes(&mut self) -> Option<Mistakes> {
        Mistakes::of(&self.run(&self.region.all.clone(), None))
    }

    /// Whether the region has a constraint whose type nothing decides, and no other mistake to explain that.
    pub fn is_ambiguous(&mut self) -> bool {
        let outcome = self.run(&self.region.all.clone(), None);
        !outcome.is_tainted
            && outcome.failures.iter().any(|it| matches!(it, Failure::Ambiguous { .. }))
    }

    pub fn if_cut(&mut self, subject: Subject) -> Option<Mistakes> {
        let is_new = self.experiment.cuts.insert(subject);
        let mistakes = self.mistakes();
        if is_new {
            self.experiment.cuts.remove(&subject);
        }
        mistakes
    }

    /// Only an expression can be erased. The rest binds variables, so it is cut.
    pub fn if_erased(&mut self, subject: Subject) -> Option<Mistakes> {
        let Subject::Expr(expr) = subject else { return self.if_cut(subject) };
        let kind = std::mem::replace(&mut self.code.ast[expr].kind, ExprKind::Invalid);
        let mistakes = self.mistakes();
        self.code.ast[expr].kind = kind;
        mistakes
    }

    pub fn probe(&mut self, subject: Subject) -> Option<ProbeResult> {
        self.experiment.probe = Some(subject);
        let outcome = self.run(&self.region.all.clone(), None);
        self.experiment.probe = None;
        let mistakes = Mistakes::of(&outcome)?;
        let (left, missing_instances) = (mistakes.count(), mistakes.missing_instances);
        let store = &mut self.state.store;
        let Failure::Conflict { site, clash } = &outcome.failures[own_failure(&outcome, subject)?]
        else {
            return Some(ProbeResult {
                left: left - 1,
                missing_instances,
                ..ProbeResult::default()
            });
        };
        let [(found, _), (expected, arguments)] =
            [clash.path[0].0, clash.path[0].1].map(|it| store.spine(it));
        let item = arguments.first().and_then(|&it| store.spine(it).0.as_constructor());
        let (found, expected) = (found.as_constructor(), expected.as_constructor());
        Some(ProbeResult {
            clash: Some(clash.kind),
            found,
            expected,
            expects_string: (expected, item) == (Some(Constructor::LIST), Some(Constructor::CHAR)),
            left: left - usize::from(!matches!(site.reason, Reason::Probe)),
            missing_instances,
        })
    }

    /// Sets code aside until the search ends, so that it goes on to the next mistake.
    pub fn cut(&mut self, subject: Subject) {
        self.experiment.cuts.insert(subject);
    }

    pub fn erase(&mut self, subject: Subject) {
        match subject {
            Subject::Expr(expr) => {
                let kind = std::mem::replace(&mut self.code.ast[expr].kind, ExprKind::Invalid);
                self.code.erased.push((expr, kind));
            }
            _ => self.cut(subject),
        }
    }

    /// Calls `trial` with every caller of the code at `place` in the region. `None` says that they
    /// all are in it already, and `Some(false)` that they are too many.
    pub fn with_every_caller(
        &mut self,
        place: Span,
        trial: impl FnOnce(&mut Self) -> bool,
    ) -> Option<bool> {
        let most = self.budget.left() / COST_OF_STARTING;
        let (all, steps) = self.dependencies.with_every_caller(&self.region, place, most);
        self.budget.spend(steps);
        let Some(all) = all else { return Some(false) };
        (all.len() > self.region.all.len()).then(|| {
            let most_nodes = self.code.limits.type_nodes.min(self.budget.left());
            let before = (
                std::mem::replace(&mut self.region.all, all),
                std::mem::replace(&mut self.most_nodes, most_nodes),
                self.cost,
            );
            let holds = trial(self);
            (self.region.all, self.most_nodes, self.cost) = before;
            holds
        })
    }

    /// Callers have a say about a probe, but their own failures are not this search's to report.
    pub fn observe(&mut self, probe: Option<Subject>, observer: &mut dyn Observer) -> UnitOutcome {
        let Region { all, suspected, .. } = &self.region;
        let positions = if probe.is_some() { all.clone() } else { suspected.clone() };
        self.experiment.probe = probe;
        let outcome = self.run(&positions, Some(observer));
        self.experiment.probe = None;
        outcome
    }

    /// Allows no more runs.
    pub fn give_up(&mut self) {
        self.budget.spend(self.budget.left());
    }

    /// Makes every occurs check complete from now on, which can take quadratic time.
    pub fn check_occurs_eagerly(&mut self) {
        self.most_nodes = self.most_nodes.min(self.state.store.len() * 2 + SPARE_NODES);
        self.experiment.checks_occurs_eagerly = true;
    }

    fn run(&mut self, positions: &[usize], observer: Option<&mut dyn Observer>) -> UnitOutcome {
        let units: Vec<Unit> = positions.iter().map(|&it| self.dependencies.units[it]).collect();
        let limits = self.code.limits.with_type_nodes(self.most_nodes);
        let context = Context { limits, ..self.code.context() };
        let factor = if observer.is_some() { OBSERVER_FACTOR } else { 1 };
        let outcome = self.state.infer_together(context, &units, &self.experiment, observer);
        self.cost = outcome.cost + COST_OF_STARTING;
        self.budget.spend(self.cost * factor);
        outcome
    }
}

/// Which failure of a run with a probe is about the probed code. It comes after the others.
pub fn own_failure(outcome: &UnitOutcome, probe: Subject) -> Option<usize> {
    outcome.failures.iter().rposition(|failure| {
        failure.subject() == Some(probe)
            && matches!(failure, Failure::Conflict { .. } | Failure::NoInstance { .. })
    })
}
