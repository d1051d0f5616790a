//! Mistakes that show in several places, and that no one cut mends.

use rustc_hash::FxHashSet;

use super::explain::AbsentFields;
use crate::infer::Context;
use crate::problem::{ConflictKind, Problem, ProblemKind, Problems, Remedy};
use crate::source::Span;

#[derive(Default)]
pub struct Repeats {
    /// A forgotten `deriving` is one mistake, however many definitions run into it.
    underived: FxHashSet<String>,
    absent_fields: AbsentFields,
}

impl Repeats {
    /// Adds those of one unit's problems that have not been reported yet.
    pub fn add_new(&mut self, found: Vec<Problem>, context: Context<'_>, problems: &mut Problems) {
        let mut too_general = FxHashSet::default();
        for mut problem in found {
            if self.is_new(&problem, &mut too_general)
                && self.absent_fields.complete(&mut problem, context, problems)
            {
                problems.add(problem.span, problem.kind);
            }
        }
    }

    /// A signature that promises too much of a variable is one mistake, however many uses show it.
    fn is_new(&mut self, problem: &Problem, too_general: &mut FxHashSet<(Span, String)>) -> bool {
        match &problem.kind {
            ProblemKind::Conflict(conflict) => match &conflict.kind {
                ConflictKind::Rigid { variable, signature, .. }
                | ConflictKind::Escape { variable, signature } => {
                    too_general.insert((signature.unwrap_or_default(), variable.clone()))
                }
                _ => true,
            },
            ProblemKind::NoInstance(missing) => match &missing.remedy {
                Remedy::Context { span, .. } => {
                    !too_general.contains(&(span.unwrap_or_default(), missing.ty.clone()))
                }
                Remedy::Derive { name, .. } => {
                    self.underived.insert(format!("{} {name}", missing.class))
                }
                _ => true,
            },
            _ => true,
        }
    }
}
