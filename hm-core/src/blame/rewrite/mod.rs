//! Guesses at what was meant. Each is tried on the syntax tree, and only one that checks is offered.
//!
//! A rewrite *checks* if it leaves no mistake in the region that erasing its code would not leave
//! too. No code in its place could do better than that.

mod call;
mod draft;
mod operation;
mod proposal;
mod spelling;
mod statement;
mod value;

pub use proposal::{Proposal, Vocabulary};

use self::proposal::Proposer;
use super::provenance::Provenance;
use super::trial::{Editable, Mistakes, ProbeResult, Trials};
use crate::infer::Subject;

/// The guesses about `subject`, likeliest first. `misfit` is what a probe of it has shown.
pub fn propose(
    code: &mut Editable<'_>,
    provenance: &Provenance,
    vocabulary: &Vocabulary,
    subject: Subject,
    misfit: Option<ProbeResult>,
) -> Vec<Proposal> {
    let mut proposer = Proposer { code, provenance, vocabulary, proposals: Vec::new() };
    match (subject, misfit) {
        (Subject::Expr(expr), _) => {
            proposer.for_lines(expr);
            if let Some(misfit) = misfit {
                proposer.for_statement(expr);
                proposer.for_value(expr, misfit);
            }
            proposer.for_call(expr);
            proposer.for_operation(expr);
        }
        (Subject::Pattern(pattern), Some(misfit)) => proposer.for_pattern(pattern, misfit),
        (Subject::Clause(clause), _) => proposer.for_clause(clause),
        _ => {}
    }
    proposer.proposals
}

impl Proposal {
    /// `if_erased` is what erasing its subject leaves.
    pub fn checks(&mut self, trials: &mut Trials<'_, '_>, if_erased: &Mistakes) -> bool {
        self.patch.toggle(trials.code);
        let left = trials.mistakes();
        self.patch.toggle(trials.code);
        left.is_some_and(|left| left.are_among(if_erased))
    }

    /// Overloaded code fits in many places, even in those where nothing then decides its type.
    pub fn leaves_ambiguity(&mut self, trials: &mut Trials<'_, '_>) -> bool {
        self.patch.toggle(trials.code);
        let is_ambiguous = trials.is_ambiguous();
        self.patch.toggle(trials.code);
        is_ambiguous
    }

    /// A region has only the nearest callers, but a rewrite has to suit them all.
    pub fn suits_every_caller(&mut self, trials: &mut Trials<'_, '_>) -> bool {
        let verdict = trials.with_every_caller(self.rewrite.span, |trials| {
            trials.if_erased(self.subject).is_some_and(|left| self.checks(trials, &left))
        });
        verdict.unwrap_or(true)
    }
}
