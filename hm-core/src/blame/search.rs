//! The search for the mistakes in one region (a failing unit and its neighbours).
//!
//! The search takes the first failure, finds its slice, ranks the candidates and describes the best
//! one, the culprit. It then *sets the culprit aside*, by erasing or cutting it (see `trial.rs`),
//! and infers the region again to see whether there is another mistake.

use rustc_hash::FxHashSet;

use super::candidates::CandidateFilter;
use super::explain::{self, ErrorLocation, Explanation, ObservedRun};
use super::offer::{OfferedRewrites, RewriteSelector};
use super::rank;
use super::rewrite::BoundNames;
use super::slice::{self, Symptom};
use super::trial::Trials;
use crate::infer::{Failure, Reason, Subject};
use crate::problem::{Hint, Problem, ProblemKind};
use crate::source::Span;

pub struct MistakeSearch<'a, 'code> {
    trials: Trials<'a, 'code>,
    bound_names: &'a BoundNames,
    /// The symptoms that have been searched. A failure that remains at one of them is reported
    /// there, without a second search.
    searched: FxHashSet<Subject>,
    /// The spans of the code that has been set aside.
    set_aside: Vec<Span>,
}

impl<'a, 'code> MistakeSearch<'a, 'code> {
    pub fn new(trials: Trials<'a, 'code>, bound_names: &'a BoundNames) -> MistakeSearch<'a, 'code> {
        MistakeSearch { trials, bound_names, searched: FxHashSet::default(), set_aside: Vec::new() }
    }

    /// Returns one problem for each mistake in the region.
    pub fn mistakes(mut self) -> Vec<Problem> {
        let mut problems = Vec::new();
        loop {
            let mut run = self.observe();
            match self.localise_next(&mut run) {
                Some(problem) => problems.push(problem),
                None => return with_unlocalised(problems, run),
            }
        }
    }

    /// Infers the region with an observer. If a deferred occurs check fails, the infinite type has
    /// no location, so the region is inferred again with eager occurs checks.
    fn observe(&mut self) -> ObservedRun {
        let quick = explain::observe(&mut self.trials, None);
        if !quick.outcome.failures.iter().any(|failure| matches!(failure, Failure::Cycle)) {
            return quick;
        }
        self.trials.check_occurs_eagerly();
        let exact = explain::observe(&mut self.trials, None);
        if exact.outcome.is_exhausted {
            self.trials.give_up();
            return quick;
        }
        exact
    }

    /// Localises the first failure that can be localised. Conflicts come before missing instances,
    /// since a wrong type often lacks an instance too.
    fn localise_next(&mut self, run: &mut ObservedRun) -> Option<Problem> {
        let (mut conflicts, mut missing) = (Vec::new(), Vec::new());
        for (position, failure) in run.outcome.failures.iter().enumerate() {
            match failure {
                Failure::Conflict { .. } => conflicts.push(position),
                Failure::NoInstance { context: None, .. } => missing.push(position),
                _ => {}
            }
        }
        conflicts.append(&mut missing);
        conflicts.iter().find_map(|&position| self.localise(run, position))
    }

    /// Finds the culprit of the failure at `position`, sets it aside, and returns its problem.
    /// Returns `None` if the failure is to be reported at its symptom instead.
    fn localise(&mut self, run: &mut ObservedRun, position: usize) -> Option<Problem> {
        let symptom = &self.symptom(run, position)?;
        let (trials, provenance) = (&mut self.trials, &run.provenance);
        let selector = RewriteSelector {
            provenance,
            symptom,
            bound_names: self.bound_names,
            set_aside: &self.set_aside,
        };

        let mut slice = slice::of(trials, provenance, symptom);
        slice.iter_mut().for_each(|member| selector.try_rewrites(trials, member));
        let filter = CandidateFilter { context: trials.code.context(), provenance, symptom };
        let (best, ranked) = rank::best(&filter, &filter.candidates(&slice))?;
        let (culprit, cut, failures_left) =
            (best.member.subject, best.cut.map(|cut| cut.subject), best.failures_left);
        let OfferedRewrites { rewrites, replaced } =
            selector.choose(trials, &mut slice, culprit, failures_left);
        // This missing instance has no other culprit and no rewrite, so the search adds nothing to
        // the explanation that it already has.
        if symptom.unify_error.is_none() && culprit == symptom.subject && replaced.is_none() {
            return None;
        }

        let location = ErrorLocation { culprit, mistyped: cut.unwrap_or(culprit) };
        let mut problem = location.describe(trials, run, (position, symptom.subject));
        explain::add_rewrites(&mut problem, rewrites);
        if let ProblemKind::Conflict(conflict) = &mut problem.kind {
            conflict.candidates = ranked;
        }

        // If a `.` was not meant as a composition, the whole operation is erased, since the type of
        // the result is meaningless too.
        let operand = culprit.expr().filter(|_| has_composed_value(&problem));
        let composition =
            operand.and_then(|operand| run.provenance.parent(operand)).map(Subject::Expr);
        match (replaced.or(composition), cut) {
            (None, Some(cut)) => trials.cut(cut),
            (whole, _) => trials.erase(whole.unwrap_or(culprit)),
        }
        self.set_aside.push(replaced.unwrap_or(culprit).span(trials.code.ast));
        Some(problem)
    }

    /// Returns the symptom of the failure at `position`, or `None` if it has no location, has been
    /// searched already, or cannot be searched within the budget.
    fn symptom(&mut self, run: &ObservedRun, position: usize) -> Option<Symptom> {
        let failure = &run.outcome.failures[position];
        let subject = failure.subject()?;
        if self.trials.runs_left() == 0 || !self.searched.insert(subject) {
            return None;
        }
        let (unify_error, is_about_field) = match failure {
            Failure::Conflict { site, error } => {
                (Some(error.kind), matches!(site.reason, Reason::FieldType { .. }))
            }
            _ => (None, false),
        };
        let type_origins = run.explanations[position].type_origins.clone();
        Some(Symptom {
            subject,
            unify_error,
            type_origins,
            failures: self.trials.failures()?,
            is_about_field,
        })
    }
}

fn has_composed_value(problem: &Problem) -> bool {
    let ProblemKind::Conflict(conflict) = &problem.kind else { return false };
    conflict.hints.iter().any(|hint| matches!(hint, Hint::ComposedValue { .. }))
}

/// Adds the failures of the `last` run, for which no culprit was found. An ambiguity in a tainted
/// run is left out, since code that is set aside or wrong no longer constrains any type.
fn with_unlocalised(mut problems: Vec<Problem>, last: ObservedRun) -> Vec<Problem> {
    let reported: FxHashSet<Span> = problems.iter().map(|problem| problem.span).collect();
    for Explanation { problem, .. } in last.explanations {
        match problem.kind {
            ProblemKind::Ambiguous(_) if last.outcome.is_tainted => {}
            ProblemKind::Conflict(_) if reported.contains(&problem.span) => {}
            _ => problems.push(problem),
        }
    }
    problems
}
