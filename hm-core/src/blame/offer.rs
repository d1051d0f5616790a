//! Tries the rewrites of each member of a slice, and chooses the ones to offer with the error.

use super::provenance::Provenance;
use super::rewrite::{self, BoundNames};
use super::slice::{SliceMember, Symptom};
use super::trial::Trials;
use crate::infer::{Context, Subject};
use crate::problem::{Change, Rewrite};
use crate::source::Span;
use crate::syntax::ast::ExprKind;

/// The number of rewrites that are kept for one member of a slice, and that are offered with one
/// error.
const MAX_OFFERS: usize = 2;
/// The number of nested expressions, from the culprit outwards, whose rewrites count as the
/// culprit's.
const MAX_ENCLOSING_LEVELS: usize = 8;

pub struct OfferedRewrites {
    /// The rewrites, with the likeliest first.
    pub rewrites: Vec<Rewrite>,
    /// The code that the first rewrite replaces, or `None` if no rewrite at the culprit is offered.
    pub replaced: Option<Subject>,
}

pub struct RewriteSelector<'a> {
    pub provenance: &'a Provenance,
    pub symptom: &'a Symptom,
    pub bound_names: &'a BoundNames,
    /// The spans of earlier culprits, which are erased or cut. Such code fits any type, so a
    /// rewrite that contains it cannot be checked.
    pub set_aside: &'a [Span],
}

/// The index of a member in the slice, and the index of one of that member's rewrites.
type RewriteIndex = (usize, usize);

impl RewriteSelector<'_> {
    /// Stores in `member` the first few of its rewrites that check.
    pub fn try_rewrites(&self, trials: &mut Trials<'_, '_>, member: &mut SliceMember) {
        if trials.runs_left() == 0 {
            return;
        }
        let (subject, probe) = (member.subject, member.own.and_then(|cut| cut.probe));
        let proposals =
            rewrite::propose(trials.code, self.provenance, self.bound_names, subject, probe);
        for mut proposal in proposals {
            let Rewrite { change, span, .. } = &proposal.rewrite;
            if member.rewrites.len() < MAX_OFFERS
                && trials.runs_left() > 0
                && (self.symptom.unify_error.is_some() || may_fix_instance(change))
                && !self.set_aside.iter().any(|&culprit| span.contains(culprit))
                && proposal.checks(trials, &member.if_erased)
            {
                member.rewrites.push(proposal);
            }
        }
    }

    /// Chooses the rewrites at the culprit. If there are none, it chooses the rewrites at the
    /// symptom that do more than wrap code and leave at most `failures_left` failures, which is the
    /// number that the culprit leaves.
    pub fn choose(
        &self,
        trials: &mut Trials<'_, '_>,
        slice: &mut [SliceMember],
        culprit: Subject,
        failures_left: usize,
    ) -> OfferedRewrites {
        let context = trials.code.context();
        let mut positions = self.around(context, slice, culprit);
        let is_at_culprit = !positions.is_empty();
        if !is_at_culprit {
            positions = self.around(context, slice, self.symptom.subject);
            positions.retain(|&index| {
                slice[index.0].if_erased.count() <= failures_left
                    && !change(slice, index).only_wraps()
            });
        }
        let mut offers = OfferedRewrites { rewrites: Vec::new(), replaced: None };
        for (member, position) in positions.into_iter().take(MAX_OFFERS) {
            let proposal = &mut slice[member].rewrites[position];
            if !proposal.leaves_ambiguity(trials) && proposal.checks_with_every_caller(trials) {
                offers.replaced = offers.replaced.or(is_at_culprit.then_some(proposal.subject));
                offers.rewrites.push(proposal.rewrite.clone());
            }
        }
        offers
    }

    /// Returns the rewrites of `place` and of the calls and tuples around it, with the likeliest
    /// first. Only the members whose erasure leaves the fewest failures are considered.
    fn around(
        &self,
        context: Context<'_>,
        slice: &[SliceMember],
        place: Subject,
    ) -> Vec<RewriteIndex> {
        let enclosing = |subject: &Subject| {
            let parent = self.provenance.facts.get(subject)?.parent?;
            let kind = context.ast[parent].kind;
            matches!(kind, ExprKind::Apply(..) | ExprKind::Binary { .. } | ExprKind::Tuple(_))
                .then_some(Subject::Expr(parent))
        };
        let mut members = Vec::new();
        for subject in std::iter::successors(Some(place), enclosing).take(MAX_ENCLOSING_LEVELS) {
            let position = slice.iter().position(|member| member.subject == subject);
            members.extend(position.filter(|&index| !slice[index].rewrites.is_empty()));
        }
        let fewest = members.iter().map(|&index| slice[index].if_erased.count()).min();
        members.retain(|&index| Some(slice[index].if_erased.count()) == fewest);

        let (mut likely, mut wrapping) = (Vec::new(), Vec::new());
        for member in members {
            for rewrite in 0..slice[member].rewrites.len() {
                if !change(slice, (member, rewrite)).only_wraps() {
                    likely.push((member, rewrite));
                } else if slice[member].subject == place {
                    // Wrapping a call that contains the culprit would only hide the mistake.
                    wrapping.push((member, rewrite));
                }
            }
        }
        // Converting one `Int` keeps more of the meaning than converting both sides, or than `div`.
        let converts = |&index: &RewriteIndex| change(slice, index).converts_whole_number();
        if context.number_classes().is_some() && wrapping.iter().any(converts) {
            likely.retain(|index| !converts(index));
            std::mem::swap(&mut likely, &mut wrapping);
        }
        likely.append(&mut wrapping);
        let first = likely.first().copied();
        likely.retain(|&index| Some(index) == first || !is_last_resort(change(slice, index)));
        likely
    }
}

fn change(slice: &[SliceMember], (member, rewrite): RewriteIndex) -> &Change {
    &slice[member].rewrites[rewrite].rewrite.change
}

/// Returns whether `change` can be the fix for a missing instance, as in `"a" + "b"` or
/// `max (1, 2) + 1`. Other changes remove a constraint only by luck.
fn may_fix_instance(change: &Change) -> bool {
    matches!(
        change,
        Change::Operator { .. } | Change::AmongOperators(_) | Change::Curry | Change::BracketCall
    )
}

/// Returns whether `change` is offered only when it is the likeliest. Such a change often checks
/// where another does too, and the other is then what was meant.
fn is_last_resort(change: &Change) -> bool {
    matches!(change, Change::Uncurry | Change::InsertArgument(_) | Change::DropArgument(_))
}
