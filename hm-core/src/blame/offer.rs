//! Which rewrites of a slice check, and which of those are offered with its error.

use super::provenance::Provenance;
use super::rewrite::{self, Vocabulary};
use super::slice::{Suspect, Symptom};
use super::trial::Trials;
use crate::infer::{Context, Subject};
use crate::problem::{Change, Rewrite};
use crate::source::Span;
use crate::syntax::ast::ExprKind;

const MOST_OFFERS: usize = 2;
/// How far up from the culprit a call may be, for its rewrite to count as the culprit's.
const MOST_LEVELS: usize = 8;

pub struct Offers {
    /// The likeliest first.
    pub rewrites: Vec<Rewrite>,
    /// The code that the first replaces, if the culprit is part of it.
    pub replaced: Option<Subject>,
}

pub struct Offerer<'a> {
    pub provenance: &'a Provenance,
    pub symptom: &'a Symptom,
    pub vocabulary: &'a Vocabulary,
    /// The code that has been set aside. It fits anywhere, so no rewrite that has it can be checked.
    pub settled: &'a [Span],
}

/// The position of a suspect in the slice, and that of one of its rewrites.
type RewriteIndex = (usize, usize);

impl Offerer<'_> {
    /// Gives the suspect the first of its rewrites that check.
    pub fn try_rewrites(&self, trials: &mut Trials<'_, '_>, suspect: &mut Suspect) {
        if trials.runs_left() == 0 {
            return;
        }
        let (subject, misfit) = (suspect.subject, suspect.own.and_then(|cut| cut.misfit));
        let proposals =
            rewrite::propose(trials.code, self.provenance, self.vocabulary, subject, misfit);
        for mut proposal in proposals {
            let Rewrite { change, span, .. } = &proposal.rewrite;
            if suspect.rewrites.len() < MOST_OFFERS
                && trials.runs_left() > 0
                && (self.symptom.clash.is_some() || may_mend_instance(change))
                && !self.settled.iter().any(|&settled| span.contains(settled))
                && proposal.checks(trials, &suspect.if_erased)
            {
                suspect.rewrites.push(proposal);
            }
        }
    }

    /// The rewrites at the culprit, or else those at the symptom that leave no more than the `left`
    /// mistakes that it does.
    pub fn choose(
        &self,
        trials: &mut Trials<'_, '_>,
        slice: &mut [Suspect],
        culprit: Subject,
        left: usize,
    ) -> Offers {
        let context = trials.code.context();
        let mut positions = self.around(context, slice, culprit);
        let is_at_culprit = !positions.is_empty();
        if !is_at_culprit {
            positions = self.around(context, slice, self.symptom.subject);
            positions.retain(|&it| {
                slice[it.0].if_erased.count() <= left && !change(slice, it).only_wraps()
            });
        }
        let mut offers = Offers { rewrites: Vec::new(), replaced: None };
        for (suspect, position) in positions.into_iter().take(MOST_OFFERS) {
            let proposal = &mut slice[suspect].rewrites[position];
            if !proposal.leaves_ambiguity(trials) && proposal.suits_every_caller(trials) {
                offers.replaced = offers.replaced.or(is_at_culprit.then_some(proposal.subject));
                offers.rewrites.push(proposal.rewrite.clone());
            }
        }
        offers
    }

    /// The rewrites of `place` and of the calls around it that mend most, likeliest first.
    fn around(&self, context: Context<'_>, slice: &[Suspect], place: Subject) -> Vec<RewriteIndex> {
        let enclosing = |subject: &Subject| {
            let parent = self.provenance.facts.get(subject)?.parent?;
            let kind = context.ast[parent].kind;
            matches!(kind, ExprKind::Apply(..) | ExprKind::Binary { .. } | ExprKind::Tuple(_))
                .then_some(Subject::Expr(parent))
        };
        let mut suspects = Vec::new();
        for subject in std::iter::successors(Some(place), enclosing).take(MOST_LEVELS) {
            let position = slice.iter().position(|it| it.subject == subject);
            suspects.extend(position.filter(|&it| !slice[it].rewrites.is_empty()));
        }
        let fewest = suspects.iter().map(|&it| slice[it].if_erased.count()).min();
        suspects.retain(|&it| Some(slice[it].if_erased.count()) == fewest);

        let (mut likely, mut wrapping) = (Vec::new(), Vec::new());
        for suspect in suspects {
            for rewrite in 0..slice[suspect].rewrites.len() {
                if !change(slice, (suspect, rewrite)).only_wraps() {
                    likely.push((suspect, rewrite));
                } else if slice[suspect].subject == place {
                    // Wrapping a call around the culprit would only hide the mistake inside it.
                    wrapping.push((suspect, rewrite));
                }
            }
        }
        likely.append(&mut wrapping);
        let first = likely.first().copied();
        likely.retain(|&it| Some(it) == first || !is_last_resort(change(slice, it)));
        likely
    }
}

fn change(slice: &[Suspect], (suspect, rewrite): RewriteIndex) -> &Change {
    &slice[suspect].rewrites[rewrite].rewrite.change
}

/// As in `"a" + "b"` or `max (1, 2) + 1`. Other changes get rid of a constraint only by luck.
fn may_mend_instance(change: &Change) -> bool {
    matches!(
        change,
        Change::Operator { .. } | Change::AmongOperators(_) | Change::Curry | Change::BracketCall
    )
}

/// Such a change often checks where another does too, and the other is then what was meant.
fn is_last_resort(change: &Change) -> bool {
    matches!(change, Change::Uncurry | Change::InsertArgument(_) | Change::DropArgument(_))
}
