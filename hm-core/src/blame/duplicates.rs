//! Drops duplicate problems. One mistake can cause failures in several places, with no single piece
//! of code whose removal fixes them all.

use rustc_hash::FxHashSet;

use super::explain::ReportedFields;
use crate::infer::Context;
use crate::problem::{
    Conflict, ConflictKind, Demand, DemandKind, Hint, InstanceSuggestion, Problem, ProblemKind,
    Problems,
};
use crate::source::Span;

/// The mistakes reported so far that could be reported again by another unit.
#[derive(Default)]
pub struct Deduplicator {
    /// The missing instances that `deriving` would supply or that a number needs, each as
    /// `"Class Type"`. A forgotten instance is one mistake, however many definitions need it.
    underived: FxHashSet<String>,
    /// Each function that has been given something else for a number, with the type of that. So
    /// `True + False` is one mistake.
    non_numbers: FxHashSet<(Span, String)>,
    reported_fields: ReportedFields,
}

impl Deduplicator {
    /// Adds each of one unit's problems to `problems`, unless its mistake has been reported
    /// already.
    pub fn add_new(&mut self, found: Vec<Problem>, context: Context<'_>, problems: &mut Problems) {
        let mut too_general = FxHashSet::default();
        for mut problem in found {
            if self.is_new(&problem, &mut too_general)
                && self.reported_fields.complete_if_new(&mut problem, context, problems)
            {
                problems.add(problem.span, problem.kind);
            }
        }
    }

    /// Records the mistake behind `problem`, and returns whether it is new.
    ///
    /// A signature that is too general in one variable is one mistake, however many uses show it.
    /// `too_general` holds the signature's span and the variable's name for each such mistake.
    fn is_new(&mut self, problem: &Problem, too_general: &mut FxHashSet<(Span, String)>) -> bool {
        match &problem.kind {
            ProblemKind::Conflict(conflict) => match &conflict.kind {
                ConflictKind::Rigid { variable, signature, .. }
                | ConflictKind::Escape { variable, signature } => {
                    too_general.insert((signature.unwrap_or_default(), variable.clone()))
                }
                _ => self.is_new_for_numbers(conflict),
            },
            ProblemKind::NoInstance(missing) => match &missing.suggestion {
                InstanceSuggestion::Context { span, .. } => {
                    !too_general.contains(&(span.unwrap_or_default(), missing.ty.clone()))
                }
                InstanceSuggestion::Derive { name, .. } => {
                    self.underived.insert(format!("{} {name}", missing.class))
                }
                _ => true,
            },
            _ => true,
        }
    }

    fn is_new_for_numbers(&mut self, conflict: &Conflict) -> bool {
        let Some(Demand {
            span: Some(function),
            kind: DemandKind::Operand { .. } | DemandKind::Argument { .. },
        }) = conflict.demand.as_ref().filter(|_| conflict.expected_number.is_some())
        else {
            return true;
        };
        let is_new_instance = |hint: &Hint| match hint {
            Hint::NumberInstance { ty, class } => self.underived.insert(format!("{class} {ty}")),
            _ => true,
        };
        self.non_numbers.insert((*function, conflict.found.clone()))
            && conflict.hints.iter().all(is_new_instance)
    }
}
