//! Type error slicing. The *slice* of a failure is the code that takes part in it.
//!
//! Code takes part if erasing it makes the failure go away. If erasing an expression does not help,
//! erasing a part of it does not help either, so the slice is found from the top down.

use rustc_hash::{FxHashMap, FxHashSet};

use super::provenance::{Provenance, function_of};
use super::rewrite::Proposal;
use super::trial::{FailureSet, ProbeResult, Trials};
use crate::infer::Subject;
use crate::syntax::ast::ExprId;
use crate::types::UnifyErrorKind;

/// Slicing may use the remaining budget divided by this. The rest is kept for rewrites and later
/// failures.
const SLICE_BUDGET_DIVISOR: usize = 2;

/// A failure as inference noticed it, reduced to what the choice of its culprit depends on.
pub struct Symptom {
    /// The code at which inference noticed the failure.
    pub subject: Subject,
    /// How unification failed, or `None` if the failure is a missing instance.
    pub unify_error: Option<UnifyErrorKind>,
    /// The code that gave the two conflicting types their form.
    pub type_origins: Vec<Subject>,
    /// All the failures of the region, including this one.
    pub failures: FailureSet,
    /// Whether the conflict arose from a field constraint, and not from the code's own type.
    pub is_about_field: bool,
}

/// A member of the slice, with the results of the trials on it.
pub struct SliceMember {
    pub subject: Subject,
    /// The failures that are left if the member is erased.
    pub if_erased: FailureSet,
    /// The cut of the member itself, if that removes the failure.
    pub own: Option<Cut>,
    /// The cut of the function that the member calls, if it is a call and that removes the failure.
    pub function: Option<Cut>,
    /// The first few rewrites of the member that check (see `rewrite/mod.rs`).
    pub rewrites: Vec<Proposal>,
}

/// A cut that makes the failure go away. Code that is cut is still inferred, but its surroundings
/// may use it at any type.
#[derive(Clone, Copy)]
pub struct Cut {
    pub subject: Subject,
    /// What a probe of `subject` showed, or `None` if the probe found no failure there or reached a
    /// limit.
    pub probe: Option<ProbeResult>,
}

/// Returns the slice of `symptom`. The symptom and the origins of its types are tried first, in
/// case the budget runs out.
pub fn of(
    trials: &mut Trials<'_, '_>,
    provenance: &Provenance,
    symptom: &Symptom,
) -> Vec<SliceMember> {
    let Symptom { subject: noticed, ref type_origins, .. } = *symptom;
    let mut children: FxHashMap<Option<ExprId>, Vec<Subject>> = FxHashMap::default();
    for subject in &provenance.order {
        children.entry(provenance.facts[subject].parent).or_default().push(*subject);
    }
    let mut queue = vec![noticed];
    queue.extend(type_origins);
    queue.extend(noticed.expr().and_then(|expr| provenance.parent(expr)).map(Subject::Expr));
    queue.extend(children.get(&None).map_or(&[][..], Vec::as_slice));
    // A whole clause or a part of a signature is blamed only if it explains several failures.
    if symptom.failures.count() > 1 {
        queue.extend(&provenance.declarations);
    }

    let (mut slice, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
    let reserved = trials.runs_left() - trials.runs_left() / SLICE_BUDGET_DIVISOR;
    while let Some(&subject) = queue.get(next) {
        next += 1;
        if !slice.is_empty() && trials.runs_left() <= reserved {
            break;
        }
        if seen.insert(subject)
            && let Some(member) = try_member(trials, subject, noticed)
        {
            if let Some(parts) = subject.expr().and_then(|expr| children.get(&Some(expr))) {
                queue.extend(parts);
            }
            slice.push(member);
        }
    }
    slice
}

/// Runs the trials on `subject`. Returns `None` if erasing it does not remove the failure at
/// `noticed`, so that it is not in the slice.
fn try_member(
    trials: &mut Trials<'_, '_>,
    subject: Subject,
    noticed: Subject,
) -> Option<SliceMember> {
    let if_erased = trials.if_erased(subject).filter(|left| !left.contains(noticed))?;
    let function = subject.expr().and_then(|call| function_of(trials.code.context(), call));
    let mut cut = |subject: Subject| {
        trials.if_cut(subject).filter(|left| !left.contains(noticed))?;
        Some(Cut { subject, probe: trials.probe(subject) })
    };
    let (own, function) = (cut(subject), function.map(Subject::Expr).and_then(cut));
    Some(SliceMember { subject, if_erased, own, function, rewrites: Vec::new() })
}
