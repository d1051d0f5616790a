//! Mistakes that show in several places, and that no one cut mends.

use rustc_hash::FxHashSet;

use super::explain::AbsentFields;
use crate::infer::Context;
use crate::problem::{ConflictKind, Problem, ProblemKind, Problems, Remedy};
use crate::source::Span;

#[derive(Default)]
pub struct Repeats {
    /// A forgotten `deriving` is one mistake, however many definitions run into it.
    underived: FxHashSet<(String, String)>,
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
    fn is_new(
        &mut self,
        problem: &Problem,
        too_general: &mut FxHashSet<(String, Option<Span>)>,
    ) -> bool {
        match &problem.kind {
            ProblemKind::Conflict(conflict) => match &conflict.kind {
                ConflictKind::Rigid { variable, signature, .. }
                | ConflictKind::Escape { variable, signature } => {
                    too_general.insert((variable.clone(), *signature))
                }
                _ => true,
            },
            ProblemKind::NoInstance(missing) => match &missing.remedy {
                Remedy::Context { span, .. } => !too_general.contains(&(missing.ty.clone(), *span)),
                Remedy::Derive { name, .. } => {
                    self.underived.insert((missing.class.clone(), name.clone()))
                }
                _ => true,
            },
            _ => true,
        }
    }
}
