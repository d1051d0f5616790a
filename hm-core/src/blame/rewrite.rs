//! Tries guesses at what was meant on the syntax tree, so that only one that checks is offered.

use rustc_hash::FxHashSet;

use super::proposal::Proposal;
use super::rank::{self, Trial};
use super::{Observation, Search, mistakes};
use crate::infer::Subject;
use crate::problem::{Hint, Rewrite};
use crate::syntax::ast::Expr;

impl Search<'_, '_> {
    /// The guess that mends most, if that is as much as the best cut does.
    pub(super) fn find_rewrite(
        &mut self,
        observation: &Observation,
        trials: &[Trial],
        noticed: Subject,
    ) -> Option<Proposal> {
        let (evidence, best) = (&observation.evidence, rank::best(trials)?);
        let mut proposals = Vec::new();
        let tied = trials.iter().filter(|trial| trial.mistakes_left == best.mistakes_left);
        proposals.extend(tied.filter_map(|trial| self.as_double(trial.suspect.subject)));

        let mut calls = Vec::new();
        for subject in [best.suspect.subject, noticed] {
            let Subject::Expr(expr) = subject else { continue };
            for call in evidence.parent(expr).into_iter().chain([expr]) {
                if !calls.contains(&call) {
                    calls.push(call);
                    self.propose_for_call(call, evidence, &mut proposals);
                }
            }
        }
        if let (Subject::Expr(expr), true) = (noticed, noticed == best.suspect.subject) {
            self.propose_conversions(expr, evidence, &mut proposals);
        }
        self.best_that_checks(proposals, observation, best.mistakes_left)
    }

    /// A rewrite of the call that `function` heads, which keeps its arguments in their order.
    pub(super) fn find_call_rewrite(
        &mut self,
        observation: &Observation,
        function: Subject,
    ) -> Option<Proposal> {
        let (Subject::Expr(function), evidence) = (function, &observation.evidence) else {
            return None;
        };
        let mut proposals = Vec::new();
        self.propose_for_call(evidence.parent(function)?, evidence, &mut proposals);
        proposals.retain(|it| {
            matches!(
                it.rewrite,
                Rewrite::Operator { .. } | Rewrite::Curry { .. } | Rewrite::Bracket { .. }
            )
        });
        self.best_that_checks(proposals, observation, usize::MAX)
    }

    /// Makes a rewrite part of the program, so that the search goes on from the mended code.
    pub(super) fn adopt(&mut self, proposal: Proposal) -> Hint {
        self.code.ast[proposal.target].kind = proposal.replacement;
        Hint::Rewrite(proposal.rewrite)
    }

    /// A rewrite checks if it leaves fewer mistakes, none of them new and none inside it.
    fn best_that_checks(
        &mut self,
        proposals: Vec<Proposal>,
        before: &Observation,
        most_left: usize,
    ) -> Option<Proposal> {
        let known: FxHashSet<_> = mistakes(&before.outcome).collect();
        let mut to_beat = mistakes(&before.outcome).count().min(most_left.saturating_add(1));
        let mut best = None;
        for proposal in proposals {
            if self.resources.budget < before.outcome.cost || to_beat == 0 {
                break;
            }
            let Expr { kind: original, span } = self.code.ast[proposal.target];
            // Code that holds an earlier mistake would only check because that one is settled.
            if self.settled.iter().any(|&mistake| span.contains(mistake)) {
                continue;
            }
            self.code.ast[proposal.target].kind = proposal.replacement;
            let after = self.run(None);
            self.code.ast[proposal.target].kind = original;
            let is_apart = |left: Option<Subject>| {
                known.contains(&left)
                    && !left.is_some_and(|it| span.contains(it.span(self.code.ast)))
            };
            let left = mistakes(&after).count();
            if !after.is_exhausted && left < to_beat && mistakes(&after).all(is_apart) {
                (to_beat, best) = (left, Some(proposal));
            }
        }
        best
    }
}
