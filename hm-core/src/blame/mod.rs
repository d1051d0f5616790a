//! Finding the mistake behind a failure.
//!
//! Algorithm W notices a conflict wherever it happens to meet the second half of it. So when a
//! unit fails, it is inferred again, many times: each suspect in turn is cut loose from its
//! surroundings, and the one whose removal mends most is blamed. It then stays cut, and the search
//! goes on to the next mistake. Well-typed code never comes here.

mod conflict;
mod evidence;
mod field;
mod finding;
mod hint;
mod proposal;
mod rank;
mod rewrite;
mod suspects;
mod witness;

use rustc_hash::FxHashSet;

use self::evidence::Evidence;
use self::field::AbsentFields;
use self::rank::Trial;
use crate::declare::Obligations;
use crate::infer::{
    Context, Engine, Experiment, Failure, Observer, Outcome, Reason, Site, Subject, Unit,
};
use crate::problem::{ConflictKind, Hint, Problem, ProblemKind, Problems, Remedy};
use crate::resolve::Resolution;
use crate::scope::Scope;
use crate::source::{Limits, Span};
use crate::syntax::Symbol;
use crate::syntax::ast::Ast;
use crate::types::ClashKind;

/// What all searches in a program may spend between them, in the units of [`Outcome::cost`].
const SHARED_BUDGET: usize = 1_000_000;

/// Beyond that, a unit gets this many runs, which keeps the whole search linear.
const RUNS_PER_UNIT: usize = 24;
const MOST_PER_UNIT: usize = 8_000_000;

/// What the searches in one program share.
pub struct Resources {
    budget: usize,
    /// Every name that the program binds, once a rewrite has needed to know.
    bound_names: Option<FxHashSet<Symbol>>,
    /// Each class and type for which a `deriving` has been asked.
    underived: FxHashSet<(String, String)>,
    absent_fields: AbsentFields,
}

impl Resources {
    /// What the searches have taken from the shared budget.
    pub fn spent(&self) -> usize {
        SHARED_BUDGET.saturating_sub(self.budget)
    }

    /// A forgotten `deriving` is one mistake, however many definitions run into it.
    fn is_news(&mut self, problem: &Problem) -> bool {
        let ProblemKind::NoInstance(missing) = &problem.kind else { return true };
        let Remedy::Derive { name } = &missing.remedy else { return true };
        self.underived.insert((missing.class.clone(), name.clone()))
    }
}

impl Default for Resources {
    fn default() -> Resources {
        Resources {
            budget: SHARED_BUDGET,
            bound_names: None,
            underived: FxHashSet::default(),
            absent_fields: AbsentFields::default(),
        }
    }
}

/// A [`Context`] whose syntax tree can be edited. Rewrites that prove right stay in it.
pub struct Editable<'a> {
    pub ast: &'a mut Ast,
    pub resolution: &'a mut Resolution,
    pub scope: &'a Scope<'a>,
    pub obligations: &'a Obligations,
    pub limits: Limits,
}

impl Editable<'_> {
    pub fn context(&self) -> Context<'_> {
        let Editable { ast, resolution, scope, obligations, limits } = self;
        Context { ast, resolution, scope, obligations, limits: *limits }
    }
}

/// The search in one unit.
struct Search<'a, 'code> {
    code: &'a mut Editable<'code>,
    engine: &'a mut Engine,
    resources: &'a mut Resources,
    unit: Unit,
    experiment: Experiment,
    /// Where the mistakes reported so far are.
    settled: Vec<Span>,
}

/// A run with the evidence gathered, and a finding for each failure.
struct Observation {
    outcome: Outcome,
    evidence: Evidence,
}

/// Reports each mistake in a unit whose first run was `first`.
pub fn report(
    code: &mut Editable<'_>,
    engine: &mut Engine,
    resources: &mut Resources,
    unit: Unit,
    first: &Outcome,
    problems: &mut Problems,
) {
    let limits = code.limits;
    Search {
        code,
        engine,
        resources,
        unit,
        experiment: Experiment::default(),
        settled: Vec::new(),
    }
    .report(first, problems);
    // The search may have lowered them.
    code.limits = limits;
}

impl Search<'_, '_> {
    fn report(mut self, first: &Outcome, problems: &mut Problems) {
        let shared = self.resources.budget;
        self.resources.budget += (first.cost * RUNS_PER_UNIT).min(MOST_PER_UNIT);
        self.engine.store.checks_occurs_eagerly = false;
        let mut found = Vec::new();
        let last = loop {
            let mut observation = self.observe_exactly();
            match self.blame_first(&mut observation) {
                Some(problem) => {
                    self.settled.push(problem.span);
                    found.push(problem);
                }
                None => break observation,
            }
        };
        let is_doubtful = last.outcome.is_doubtful || first.is_doubtful;
        let is_certain =
            |problem: &Problem| !(is_doubtful && matches!(problem.kind, ProblemKind::Ambiguous(_)));
        found.extend(
            last.evidence.findings.into_iter().map(|finding| finding.problem).filter(is_certain),
        );
        for mut problem in once_per_rigid_variable(found) {
            if self.resources.is_news(&problem)
                && self.resources.absent_fields.complete(
                    &mut problem,
                    self.code.context(),
                    problems,
                )
            {
                problems.add(problem.span, problem.kind);
            }
        }
        self.engine.store.checks_occurs_eagerly = false;
        self.resources.budget = self.resources.budget.min(shared);
    }

    /// Settles the first mistake that can be, by cutting or rewriting it.
    fn blame_first(&mut self, observation: &mut Observation) -> Option<Problem> {
        let Observation { outcome, evidence } = &*observation;
        if self.resources.budget < outcome.cost {
            return None;
        }
        let conflict =
            outcome.failures.iter().enumerate().find_map(|(index, failure)| match failure {
                Failure::Conflict { site, clash } => Some((index, site.subject, clash.kind)),
                _ => None,
            });
        let Some((index, noticed, clash)) = conflict else {
            return self.mend_call(observation);
        };
        if self.experiment.cuts.contains(&noticed) {
            return None;
        }

        let suspects = suspects::gather(
            self.code.context(),
            evidence,
            noticed,
            &evidence.findings[index].leads,
        );
        let trials = self.try_each(&suspects, outcome, noticed, clash);
        let best = rank::best(&trials);
        let rewrite = self.find_rewrite(observation, &trials, noticed);
        let culprit = rewrite
            .as_ref()
            .and_then(|it| it.culprit)
            .or(best.map(|it| it.suspect.subject))
            .unwrap_or(noticed);

        let probed = (culprit != noticed).then(|| self.describe_probe(culprit)).flatten();
        let mut problem =
            probed.unwrap_or_else(|| observation.evidence.findings.swap_remove(index).problem);
        match rewrite {
            Some(rewrite) => problem.kind.offer(self.adopt(rewrite)),
            None => self.experiment.cuts.extend([culprit]),
        }
        // What was not meant as a composition has no type worth checking either.
        if let (Subject::Expr(operand), true) = (culprit, problem.kind.has_composed_value()) {
            self.experiment.cuts.extend(observation.evidence.parent(operand).map(Subject::Expr));
        }
        Some(problem)
    }

    /// Cuts each suspect in turn, and keeps those that account for the conflict.
    fn try_each(
        &mut self,
        suspects: &[suspects::Suspect],
        before: &Outcome,
        noticed: Subject,
        clash: ClashKind,
    ) -> Vec<Trial> {
        let mut trials = Vec::new();
        for &suspect in suspects {
            if self.resources.budget < before.cost {
                break;
            }
            self.experiment.probe = Some(suspect.subject);
            let after = self.run(None);
            let mistakes_left = mistakes(&after).count();
            let has_same_clash = after.failures.iter().any(|failure| match failure {
                Failure::Conflict { site: Site { reason: Reason::Probe, .. }, clash: probed } => {
                    probed.kind.is_like(clash)
                }
                _ => false,
            });
            let is_mended = mistakes_left < mistakes(before).count()
                && !mistakes(&after).any(|it| it == Some(noticed));
            if suspect.subject == noticed || (is_mended && has_same_clash && !after.is_exhausted) {
                trials.push(Trial { suspect, mistakes_left });
            }
        }
        self.experiment.probe = None;
        trials
    }

    /// The conflict as it looks from `culprit`: its own type against what all the rest wants.
    fn describe_probe(&mut self, culprit: Subject) -> Option<Problem> {
        self.experiment.probe = Some(culprit);
        let Observation { outcome, mut evidence } = self.observe();
        self.experiment.probe = None;
        let is_probe = |failure: &Failure| {
            matches!(failure, Failure::Conflict { site: Site { reason: Reason::Probe, .. }, .. })
        };
        Some(evidence.findings.swap_remove(outcome.failures.iter().position(is_probe)?).problem)
    }

    /// A missing instance may be a wrong call, as in `"a" + "b"` or `max (1, 2) + 1`.
    fn mend_call(&mut self, observation: &mut Observation) -> Option<Problem> {
        let (index, origin) =
            observation.outcome.failures.iter().enumerate().find_map(|(index, failure)| {
                match failure {
                    Failure::NoInstance { origin, context: None, .. } => Some((index, *origin)),
                    _ => None,
                }
            })?;
        let rewrite = self.find_call_rewrite(observation, origin)?;
        let mut problem = observation.evidence.findings.swap_remove(index).problem;
        problem.kind.offer(self.adopt(rewrite));
        Some(problem)
    }

    /// If an occurs check was put off and then failed, tries again with complete ones.
    fn observe_exactly(&mut self) -> Observation {
        let quick = self.observe();
        if !quick.outcome.failures.iter().any(|failure| matches!(failure, Failure::Cycle)) {
            return quick;
        }
        self.engine.store.checks_occurs_eagerly = true;
        self.code.limits = self.code.limits.with_type_nodes(
            self.code.limits.type_nodes.min(self.engine.store.len() * 2 + SHARED_BUDGET / 8),
        );
        let exact = self.observe();
        if exact.outcome.is_exhausted {
            self.resources.budget = 0;
        }
        if exact.outcome.is_exhausted { quick } else { exact }
    }

    fn observe(&mut self) -> Observation {
        let mut evidence = Evidence::default();
        let outcome = self.run(Some(&mut evidence));
        Observation { outcome, evidence }
    }

    fn run(&mut self, observer: Option<&mut Evidence>) -> Outcome {
        let weight = if observer.is_some() { evidence::COST_FACTOR } else { 1 };
        let outcome = self.engine.infer(
            self.code.context(),
            self.unit,
            Some(&self.experiment),
            observer.map(|it| it as &mut dyn Observer),
        );
        self.resources.budget = self.resources.budget.saturating_sub(outcome.cost * weight);
        outcome
    }
}

/// Where each failure that a cut could mend is, if it has a place.
fn mistakes(outcome: &Outcome) -> impl Iterator<Item = Option<Subject>> {
    outcome.failures.iter().filter_map(|failure| match failure {
        Failure::Conflict { site: Site { reason: Reason::Probe, .. }, .. } => None,
        Failure::Conflict { site, .. } => Some(Some(site.subject)),
        Failure::NoInstance { origin, .. } | Failure::NoField { origin, .. } => Some(Some(*origin)),
        Failure::Cycle => Some(None),
        Failure::Ambiguous { .. } | Failure::Hole(..) => None,
    })
}

/// A signature that promises too much of a variable is one mistake, however many uses show it.
fn once_per_rigid_variable(problems: Vec<Problem>) -> impl Iterator<Item = Problem> {
    let mut broken = FxHashSet::default();
    problems.into_iter().filter(move |problem| match &problem.kind {
        ProblemKind::Conflict(conflict) => match &conflict.kind {
            ConflictKind::Rigid { variable, signature, .. } => {
                broken.insert((variable.clone(), *signature))
            }
            _ => true,
        },
        ProblemKind::NoInstance(missing) => match missing.remedy {
            Remedy::Context { span, .. } => !broken.contains(&(missing.ty.clone(), span)),
            _ => true,
        },
        _ => true,
    })
}

impl ProblemKind {
    fn has_composed_value(&self) -> bool {
        let ProblemKind::Conflict(conflict) = self else { return false };
        conflict.hints.iter().any(|hint| matches!(hint, Hint::ComposedValue { .. }))
    }

    /// A checked rewrite says more than a guess that arguments are missing.
    fn offer(&mut self, rewrite: Hint) {
        let hints = match self {
            ProblemKind::Conflict(conflict) => &mut conflict.hints,
            ProblemKind::NoInstance(missing) => &mut missing.hints,
            _ => return,
        };
        hints.retain(|hint| !matches!(hint, Hint::MissingArguments { .. }));
        hints.insert(0, rewrite);
    }
}
