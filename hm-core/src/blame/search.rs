//! The search in one region. It takes the first failure, finds its slice, ranks the candidates and
//! describes the best. That code is then set aside, which shows whether there is another mistake.

use rustc_hash::FxHashSet;

use super::candidates::CandidateFilter;
use super::explain::{self, Finding, Observation, Verdict};
use super::offer::{Offerer, Offers};
use super::rank;
use super::rewrite::Vocabulary;
use super::slice::{self, Symptom};
use super::trial::Trials;
use crate::infer::{Failure, Reason, Subject};
use crate::problem::{Hint, Problem, ProblemKind};
use crate::source::Span;

pub struct MistakeSearch<'a, 'code> {
    trials: Trials<'a, 'code>,
    vocabulary: &'a Vocabulary,
    /// The failures that have been searched. One that is still there is reported as it is.
    searched: FxHashSet<Subject>,
    /// The code that has been set aside.
    settled: Vec<Span>,
}

impl<'a, 'code> MistakeSearch<'a, 'code> {
    pub fn new(trials: Trials<'a, 'code>, vocabulary: &'a Vocabulary) -> MistakeSearch<'a, 'code> {
        MistakeSearch { trials, vocabulary, searched: FxHashSet::default(), settled: Vec::new() }
    }

    pub fn mistakes(mut self) -> Vec<Problem> {
        let mut problems = Vec::new();
        loop {
            let mut observation = self.observe();
            match self.settle_next(&mut observation) {
                Some(problem) => problems.push(problem),
                None => return with_leftovers(problems, observation),
            }
        }
    }

    /// If an occurs check was put off and then failed, tries again with complete ones.
    fn observe(&mut self) -> Observation {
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

    /// Conflicts come first, since a wrong type often lacks an instance too.
    fn settle_next(&mut self, observation: &mut Observation) -> Option<Problem> {
        let (mut conflicts, mut missing) = (Vec::new(), Vec::new());
        for (position, failure) in observation.outcome.failures.iter().enumerate() {
            match failure {
                Failure::Conflict { .. } => conflicts.push(position),
                Failure::NoInstance { context: None, .. } => missing.push(position),
                _ => {}
            }
        }
        conflicts.append(&mut missing);
        conflicts.iter().find_map(|&position| self.settle(observation, position))
    }

    /// Blames the failure at `position`, and sets its culprit aside.
    fn settle(&mut self, observation: &mut Observation, position: usize) -> Option<Problem> {
        let symptom = &self.symptom(observation, position)?;
        let (trials, provenance) = (&mut self.trials, &observation.provenance);
        let offerer =
            Offerer { provenance, symptom, vocabulary: self.vocabulary, settled: &self.settled };

        let mut slice = slice::of(trials, provenance, symptom);
        slice.iter_mut().for_each(|suspect| offerer.try_rewrites(trials, suspect));
        let filter = CandidateFilter { context: trials.code.context(), provenance, symptom };
        let (best, ranked) = rank::best(&filter, &filter.candidates(&slice))?;
        let (culprit, cut, left) = (best.suspect.subject, best.cut.map(|it| it.subject), best.left);
        let Offers { rewrites, replaced } = offerer.choose(trials, &mut slice, culprit, left);
        // The search has nothing to add to what is known of this missing instance.
        if symptom.clash.is_none() && culprit == symptom.subject && replaced.is_none() {
            return None;
        }

        let verdict = Verdict { culprit, misfit: cut.unwrap_or(culprit) };
        let mut problem = verdict.describe(trials, observation, (position, symptom.subject));
        explain::offer(&mut problem, rewrites);
        if let ProblemKind::Conflict(conflict) = &mut problem.kind {
            conflict.candidates = ranked;
        }

        // What was not meant as a composition has no type worth checking either.
        let operand = culprit.expr().filter(|_| has_composed_value(&problem));
        let composition =
            operand.and_then(|it| observation.provenance.parent(it)).map(Subject::Expr);
        match (replaced.or(composition), cut) {
            (None, Some(cut)) => trials.cut(cut),
            (whole, _) => trials.erase(whole.unwrap_or(culprit)),
        }
        self.settled.push(replaced.unwrap_or(culprit).span(trials.code.ast));
        Some(problem)
    }

    /// Nothing, if the failure has been searched already or the budget is spent.
    fn symptom(&mut self, observation: &Observation, position: usize) -> Option<Symptom> {
        let failure = &observation.outcome.failures[position];
        let subject = failure.subject()?;
        if self.trials.runs_left() == 0 || !self.searched.insert(subject) {
            return None;
        }
        let (clash, is_about_field) = match failure {
            Failure::Conflict { site, clash } => {
                (Some(clash.kind), matches!(site.reason, Reason::FieldType { .. }))
            }
            _ => (None, false),
        };
        let leads = observation.findings[position].leads.clone();
        Some(Symptom { subject, clash, leads, mistakes: self.trials.mistakes()?, is_about_field })
    }
}

fn has_composed_value(problem: &Problem) -> bool {
    let ProblemKind::Conflict(conflict) = &problem.kind else { return false };
    conflict.hints.iter().any(|hint| matches!(hint, Hint::ComposedValue { .. }))
}

/// Adds the failures that no search has settled. Code that is set aside decides no type, so an
/// ambiguity is then no news.
fn with_leftovers(mut problems: Vec<Problem>, last: Observation) -> Vec<Problem> {
    let reported: FxHashSet<Span> = problems.iter().map(|it| it.span).collect();
    for Finding { problem, .. } in last.findings {
        match problem.kind {
            ProblemKind::Ambiguous(_) if last.outcome.is_tainted => {}
            ProblemKind::Conflict(_) if reported.contains(&problem.span) => {}
            _ => problems.push(problem),
        }
    }
    problems
}
