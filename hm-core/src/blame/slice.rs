//! The slice of a failure: the code that takes part in it.
//!
//! Code takes part if erasing it makes the failure go away. If it does not, nothing inside it does
//! either, so the slice is found from the top down.

use rustc_hash::{FxHashMap, FxHashSet};

use super::provenance::{Provenance, function_of};
use super::rewrite::Proposal;
use super::trial::{Mistakes, ProbeResult, Trials};
use crate::infer::Subject;
use crate::syntax::ast::ExprId;
use crate::types::UnifyErrorKind;

/// The slice may take one part in this many of the budget. The rest is for rewrites and later failures.
const SHARE: usize = 2;

/// A failure, as far as the choice of its culprit depends on it.
pub struct Symptom {
    /// Where inference noticed it.
    pub subject: Subject,
    /// Nothing, if it is a missing instance.
    pub clash: Option<UnifyErrorKind>,
    /// The code that gave the clashing types.
    pub leads: Vec<Subject>,
    /// Those of the whole region, this one among them.
    pub mistakes: Mistakes,
    /// It arose from a field constraint, not from the code's own type.
    pub is_about_field: bool,
}

/// A member of the slice, and what has been found out about it.
pub struct Suspect {
    pub subject: Subject,
    /// The mistakes that are left without it.
    pub if_erased: Mistakes,
    /// Its own type does not fit.
    pub own: Option<Cut>,
    /// It is a call, and its function does not fit.
    pub function: Option<Cut>,
    /// Changes to it that check.
    pub rewrites: Vec<Proposal>,
}

/// A cut that makes the failure go away.
#[derive(Clone, Copy)]
pub struct Cut {
    pub subject: Subject,
    pub misfit: Option<ProbeResult>,
}

/// Its leads come first, in case the budget runs out.
pub fn of(trials: &mut Trials<'_, '_>, provenance: &Provenance, symptom: &Symptom) -> Vec<Suspect> {
    let Symptom { subject: noticed, ref leads, .. } = *symptom;
    let mut children: FxHashMap<Option<ExprId>, Vec<Subject>> = FxHashMap::default();
    for subject in &provenance.order {
        children.entry(provenance.facts[subject].parent).or_default().push(*subject);
    }
    let mut queue = vec![noticed];
    queue.extend(leads);
    queue.extend(noticed.expr().and_then(|it| provenance.parent(it)).map(Subject::Expr));
    queue.extend(children.get(&None).map_or(&[][..], Vec::as_slice));
    // These are blamed only for explaining several mistakes at once.
    if symptom.mistakes.count() > 1 {
        queue.extend(&provenance.declarations);
    }

    let (mut slice, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
    let reserved = trials.runs_left() - trials.runs_left() / SHARE;
    while let Some(&subject) = queue.get(next) {
        next += 1;
        if !slice.is_empty() && trials.runs_left() <= reserved {
            break;
        }
        if seen.insert(subject)
            && let Some(suspect) = examine(trials, subject, noticed)
        {
            if let Some(parts) = subject.expr().and_then(|it| children.get(&Some(it))) {
                queue.extend(parts);
            }
            slice.push(suspect);
        }
    }
    slice
}

/// Nothing, unless `subject` is in the slice.
fn examine(trials: &mut Trials<'_, '_>, subject: Subject, noticed: Subject) -> Option<Suspect> {
    let if_erased = trials.if_erased(subject).filter(|left| !left.include(noticed))?;
    let function = subject.expr().and_then(|call| function_of(trials.code.context(), call));
    let mut cut = |subject: Subject| {
        trials.if_cut(subject).filter(|left| !left.include(noticed))?;
        Some(Cut { subject, misfit: trials.probe(subject) })
    };
    let (own, function) = (cut(subject), function.map(Subject::Expr).and_then(cut));
    Some(Suspect { subject, if_erased, own, function, rewrites: Vec::new() })
}
