//! Drops duplicate problems. One mistake can cause failures in several places, with no single piece
//! of code whose removal fixes them all.

use rustc_hash::FxHashSet;

use super::explain::ReportedFields;
use crate::infer::Context;
use crate::problem::{ConflictKind, InstanceSuggestion, Problem, ProblemKind, Problems};
use crate::source::Span;

/// The mistakes reported so far that could be reported again by another unit.
#[derive(Default)]
pub struct Deduplicator {
    /// The missing instances that `deriving` would supply, each as `"Class Type"`. A forgotten
    /// `deriving` is one mistake, however many definitions need the instance.
    underived: FxHashSet<String>,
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
                _ => true,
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
}
