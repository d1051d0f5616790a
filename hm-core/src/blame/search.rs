//! The search in one region. It takes the first failure, finds its slice, ranks the candidates and
//! describes the best. That code is then set aside, which shows whether there is another mistake.

use rustc_hash::FxHashSet;

use super::explain::{self, Observation, Verdict};
use super::lineup::{Lineup, Symptom};
use super::rewrite::{self, Vocabulary};
use super::slice::{self, Suspect};
use super::trial::Trials;
use super::{offer, rank};
use crate::infer::{Failure, Reason, Subject};
use crate::problem::{Change, Hint, Problem, ProblemKind, Rewrite};
use crate::source::Span;

const MOST_OFFERS: usize = 2;

pub struct Search<'a, 'code> {
    trials: Trials<'a, 'code>,
    vocabulary: &'a Vocabulary,
    /// The failures that have been searched. One that is still there is reported as it is.
    searched: FxHashSet<Subject>,
    /// The code that has been set aside. No rewrite can be checked that has any of it.
    settled: Vec<Span>,
}

impl<'a, 'code> Search<'a, 'code> {
    pub fn new(trials: Trials<'a, 'code>, vocabulary: &'a Vocabulary) -> Search<'a, 'code> {
        Search { trials, vocabulary, searched: FxHashSet::default(), settled: Vec::new() }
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
        let failures = observation.outcome.failures.iter().enumerate();
        let conflicts = failures.clone().filter(|(_, it)| matches!(it, Failure::Conflict { .. }));
        let missing =
            failures.filter(|(_, it)| matches!(it, Failure::NoInstance { context: None, .. }));
        let positions: Vec<usize> =
            conflicts.chain(missing).map(|(position, _)| position).collect();
        positions.into_iter().find_map(|position| self.settle(observation, position))
    }

    fn settle(&mut self, observation: &mut Observation, position: usize) -> Option<Problem> {
        let symptom = self.symptom(observation, position)?;
        let mut slice = slice::of(&mut self.trials, &observation.evidence, &symptom);
        self.find_rewrites(observation, &symptom, &mut slice);

        let Observation { evidence, .. } = &*observation;
        let lineup = Lineup { context: self.trials.code.context(), evidence, symptom: &symptom };
        let (best, ranked) = rank::best(&lineup, &lineup.candidates(&slice))?;
        let (culprit, cut, left) = (best.suspect.subject, best.cut.map(|it| it.subject), best.left);

        let (rewrites, rewritten) =
            self.offers(observation, &mut slice, (culprit, left), symptom.subject);
        if symptom.clash.is_none() && culprit == symptom.subject && rewritten.is_none() {
            return None;
        }
        let verdict = Verdict { culprit, misfit: cut.unwrap_or(culprit) };
        let mut problem =
            verdict.describe(&mut self.trials, observation, (position, symptom.subject));
        explain::offer(&mut problem, rewrites);

        // What was not meant as a composition has no type worth checking either.
        let composition = culprit.expr().filter(|_| has_composed_value(&problem));
        let composition = composition.and_then(|it| observation.evidence.parent(it));
        match (rewritten.or(composition.map(Subject::Expr)), cut) {
            (None, Some(cut)) => self.trials.cut(cut),
            (whole, _) => self.trials.erase(whole.unwrap_or(culprit)),
        }
        self.settled.push(rewritten.unwrap_or(culprit).span(self.trials.code.ast));
        if let ProblemKind::Conflict(conflict) = &mut problem.kind {
            conflict.candidates = ranked;
        }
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

    fn find_rewrites(
        &mut self,
        observation: &Observation,
        symptom: &Symptom,
        slice: &mut [Suspect],
    ) {
        for suspect in slice {
            if self.trials.runs_left() == 0 {
                return;
            }
            let (code, misfit) = (&mut *self.trials.code, suspect.own.and_then(|cut| cut.misfit));
            for mut proposal in rewrite::propose(
                code,
                &observation.evidence,
                self.vocabulary,
                suspect.subject,
                misfit,
            ) {
                let Rewrite { change, span, .. } = &proposal.rewrite;
                if suspect.rewrites.len() < MOST_OFFERS
                    && self.trials.runs_left() > 0
                    && (symptom.clash.is_some() || may_mend_instance(change))
                    && !self.settled.iter().any(|&settled| span.contains(settled))
                    && proposal.checks(&mut self.trials, &suspect.if_erased)
                {
                    suspect.rewrites.push(proposal);
                }
            }
        }
    }

    /// The rewrites at the culprit, or else those at the symptom that leave no more mistakes than it
    /// does. Also gives the code that the first replaces, if the culprit is part of it.
    fn offers(
        &mut self,
        Observation { evidence, .. }: &Observation,
        slice: &mut [Suspect],
        (culprit, left): (Subject, usize),
        symptom: Subject,
    ) -> (Vec<Rewrite>, Option<Subject>) {
        let context = self.trials.code.context();
        let mut positions = offer::around(context, evidence, slice, culprit);
        let is_at_culprit = !positions.is_empty();
        if !is_at_culprit {
            positions = offer::around(context, evidence, slice, symptom);
            positions.retain(|&it| {
                slice[it.0].if_erased.count() <= left && !offer::change(slice, it).only_wraps()
            });
        }
        let (mut rewrites, mut rewritten) = (Vec::new(), None);
        for (suspect, position) in positions.into_iter().take(MOST_OFFERS) {
            let proposal = &mut slice[suspect].rewrites[position];
            if proposal.suits_every_caller(&mut self.trials) {
                rewritten = rewritten.or(is_at_culprit.then_some(proposal.subject));
                rewrites.push(proposal.rewrite.clone());
            }
        }
        (rewrites, rewritten)
    }
}

/// As in `"a" + "b"` or `max (1, 2) + 1`. Other changes get rid of a constraint only by luck.
fn may_mend_instance(change: &Change) -> bool {
    matches!(change, Change::Operator { .. } | Change::Curry | Change::BracketCall)
}

fn has_composed_value(problem: &Problem) -> bool {
    let ProblemKind::Conflict(conflict) = &problem.kind else { return false };
    conflict.hints.iter().any(|hint| matches!(hint, Hint::ComposedValue { .. }))
}

/// Adds the failures that no search has settled. Code that is set aside decides no type, so an
/// ambiguity is then no news.
fn with_leftovers(mut problems: Vec<Problem>, last: Observation) -> Vec<Problem> {
    let reported: FxHashSet<Span> = problems.iter().map(|it| it.span).collect();
    let is_news = |problem: &Problem| match problem.kind {
        ProblemKind::Ambiguous(_) => !last.outcome.is_doubtful,
        ProblemKind::Conflict(_) => !reported.contains(&problem.span),
        _ => true,
    };
    problems.extend(last.findings.into_iter().map(|finding| finding.problem).filter(is_news));
    problems
}
