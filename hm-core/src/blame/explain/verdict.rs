//! Tells a failure again, from the place that is blamed for it.

use super::link::link;
use super::{Observation, observe};
use crate::blame::trial::{Trials, own_failure};
use crate::infer::Subject;
use crate::problem::{
    Change, Conflict, Culprit, Hint, Problem, ProblemKind, Rewrite, Surfaced, TypeHabit,
};

#[derive(Clone, Copy)]
pub struct Verdict {
    pub culprit: Subject,
    /// The code whose type does not fit: the culprit, or the function that it calls.
    pub misfit: Subject,
}

impl Verdict {
    /// The problem for the failure at `position`, which was noticed at `symptom`.
    pub fn describe(
        self,
        trials: &mut Trials<'_, '_>,
        observation: &mut Observation,
        (position, symptom): (usize, Subject),
    ) -> Problem {
        let noticed = observation.findings.swap_remove(position).problem;
        let (mut problem, noticed) = match self.misfit == symptom {
            true => (noticed, None),
            false => match self.probed(trials) {
                Some(probed) => (probed, Some(noticed)),
                None => return noticed,
            },
        };
        let context = trials.code.context();
        let ProblemKind::Conflict(conflict) = &mut problem.kind else { return problem };
        if self.misfit != self.culprit {
            conflict.culprit = Culprit::Call(problem.span);
            problem.span = self.culprit.span(context.ast);
        }
        if let Some(Problem { span, kind: ProblemKind::Conflict(noticed), .. }) = noticed {
            let Conflict { found, expected, has_variables, hints, .. } = *noticed;
            let is_about_both = |it: &Hint| {
                use Hint::{ConsPattern, Habit, ListFunction, MonomorphicParameter};
                matches!(
                    it,
                    MonomorphicParameter { .. }
                        | Habit(_)
                        | ListFunction { .. }
                        | ConsPattern { .. }
                )
            };
            if !conflict.hints.iter().any(is_about_both) {
                conflict.hints.extend(hints.into_iter().filter(is_about_both));
            }
            let is_demand = conflict.demand.as_ref().is_some_and(|it| it.span == Some(span));
            let is_apart =
                !is_demand && !problem.span.contains(span) && !span.contains(problem.span);
            let link =
                is_apart.then(|| link(context, &observation.provenance, self.culprit, symptom));
            let types = (!has_variables).then_some((found, expected));
            conflict.surfaced = Some(Surfaced { span, types, link });
        }
        problem
    }

    /// Its own type, against what all the rest wants of it.
    fn probed(self, trials: &mut Trials<'_, '_>) -> Option<Problem> {
        let Observation { outcome, mut findings, .. } = observe(trials, Some(self.misfit));
        Some(findings.swap_remove(own_failure(&outcome, self.misfit)?).problem)
    }
}

/// Rewrites that have been checked go first, and replace the guesses about the same mistake.
pub fn offer(problem: &mut Problem, rewrites: Vec<Rewrite>) {
    let hints = match &mut problem.kind {
        ProblemKind::Conflict(conflict) => &mut conflict.hints,
        ProblemKind::NoInstance(missing) => &mut missing.hints,
        _ => return,
    };
    // Where the code plainly says what was meant, a change that happens to check is no better guess.
    let is_plain = |hint: &Hint| {
        use TypeHabit::{Index, MinusSection, Null};
        matches!(hint, Hint::Habit(Index | MinusSection | Null) | Hint::ListFunction { .. })
    };
    if hints.iter().any(is_plain) {
        return;
    }
    let mut offered = Vec::new();
    for rewrite in rewrites {
        hints.retain(|hint| match hint {
            Hint::MissingArguments { .. } | Hint::UnrunAction => false,
            Hint::Habit(_) | Hint::ConsPattern { .. } => false,
            Hint::FixedLiteral { .. } => {
                !matches!(rewrite.change, Change::DecimalPoint | Change::FromInteger)
            }
            _ => true,
        });
        offered.push(Hint::Rewrite(rewrite));
    }
    offered.append(hints);
    *hints = offered;
}
