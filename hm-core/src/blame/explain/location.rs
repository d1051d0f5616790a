//! Restates a failure from its culprit, the code that is blamed for it.

use super::link::link;
use super::{ObservedRun, observe};
use crate::blame::trial::{Trials, own_failure};
use crate::infer::Subject;
use crate::problem::{
    Change, Conflict, ConflictSymptom, Culprit, Demand, DemandKind, ForeignIdiom, Hint, Problem,
    ProblemKind, Rewrite,
};

/// The code that the search has chosen to blame.
#[derive(Clone, Copy)]
pub struct ErrorLocation {
    pub culprit: Subject,
    /// The code whose type does not fit: the culprit, or the function that it calls.
    pub mistyped: Subject,
}

impl ErrorLocation {
    /// Returns the problem for the failure at `position`, which was noticed at `symptom`.
    pub fn describe(
        self,
        trials: &mut Trials<'_, '_>,
        run: &mut ObservedRun,
        (position, symptom): (usize, Subject),
    ) -> Problem {
        let noticed = run.explanations.swap_remove(position).problem;
        let (mut problem, noticed) = match self.mistyped == symptom {
            true => (noticed, None),
            false => match self.probed(trials) {
                Some(probed) => (probed, Some(noticed)),
                None => return noticed,
            },
        };
        let context = trials.code.context();
        let ProblemKind::Conflict(conflict) = &mut problem.kind else { return problem };
        if self.mistyped != self.culprit {
            conflict.culprit = Culprit::Call(problem.span);
            problem.span = self.culprit.span(context.ast);
        }
        if let Some(Problem { span, kind: ProblemKind::Conflict(noticed), .. }) = noticed {
            let Conflict { found, expected, has_variables, hints, demand, .. } = *noticed;
            // These hints of the symptom hold for the culprit too, so they are carried over.
            let is_about_both = |hint: &Hint| {
                use Hint::{
                    ConsPattern, ForeignIdiom, ListFunction, MonomorphicParameter, NotGeneralized,
                };
                matches!(
                    hint,
                    MonomorphicParameter { .. }
                        | NotGeneralized { .. }
                        | ForeignIdiom(_)
                        | ListFunction { .. }
                        | ConsPattern { .. }
                )
            };
            if !conflict.hints.iter().any(is_about_both) {
                conflict.hints.extend(hints.into_iter().filter(is_about_both));
            }
            // Nothing is expected of a first branch, a first item or a scrutinee, since it decides
            // the type of the rest. If it is the culprit, the same rule applies the other way
            // round.
            let is_mutual = |demand: &Demand| {
                demand.span == Some(problem.span)
                    && matches!(
                        demand.kind,
                        DemandKind::Branch | DemandKind::Item | DemandKind::Scrutinee
                    )
            };
            if conflict.demand.is_none() {
                conflict.demand =
                    demand.filter(is_mutual).map(|demand| Demand { span: None, ..demand });
            }
            let is_demand =
                conflict.demand.as_ref().is_some_and(|demand| demand.span == Some(span));
            let is_apart =
                !is_demand && !problem.span.contains(span) && !span.contains(problem.span);
            let link = is_apart.then(|| link(context, &run.provenance, self.culprit, symptom));
            let types = (!has_variables).then_some((found, expected));
            conflict.symptom = Some(ConflictSymptom { span, types, link });
        }
        problem
    }

    /// Returns the problem that a probe shows: the code's own type against the type that the rest
    /// of the region expects of it.
    fn probed(self, trials: &mut Trials<'_, '_>) -> Option<Problem> {
        let ObservedRun { outcome, mut explanations, .. } = observe(trials, Some(self.mistyped));
        Some(explanations.swap_remove(own_failure(&outcome, self.mistyped)?).problem)
    }
}

/// Adds checked rewrites to a problem. They go before its other hints, and replace the unchecked
/// hints about the same mistake.
pub fn add_rewrites(problem: &mut Problem, rewrites: Vec<Rewrite>) {
    let hints = match &mut problem.kind {
        ProblemKind::Conflict(conflict) => &mut conflict.hints,
        ProblemKind::NoInstance(missing) => &mut missing.hints,
        _ => return,
    };
    // If a hint already says for certain what was meant, a rewrite that happens to check is no
    // better, and none is added.
    let is_certain = |hint: &Hint| {
        use ForeignIdiom::{Index, MinusSection, Null};
        matches!(hint, Hint::ForeignIdiom(Index | MinusSection | Null) | Hint::ListFunction { .. })
    };
    if hints.iter().any(is_certain) {
        return;
    }
    let mut offered = Vec::new();
    // `fromIntegral` is named before `div`, which loses the remainder.
    if !rewrites.iter().any(|rewrite| rewrite.change.converts_whole_number()) {
        offered.extend(hints.extract_if(.., |hint| matches!(hint, Hint::WholeForFractional)));
    }
    for rewrite in rewrites {
        hints.retain(|hint| match hint {
            Hint::MissingArguments { .. } | Hint::UnrunAction => false,
            Hint::ForeignIdiom(_) | Hint::ConsPattern { .. } => false,
            Hint::WholeForFractional => false,
            Hint::FractionalForWhole => !matches!(rewrite.change, Change::Round),
            Hint::WholeDivision => !matches!(rewrite.change, Change::Operator { .. }),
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
