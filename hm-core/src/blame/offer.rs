//! Which of the rewrites that check are offered with an error.

use super::evidence::Evidence;
use super::slice::Suspect;
use crate::infer::{Context, Subject};
use crate::problem::Change;
use crate::syntax::ast::ExprKind;

/// How far up from the culprit a call may be, for its rewrite to count as the culprit's.
const MOST_LEVELS: usize = 8;

/// Where a rewrite is: the position of a suspect in the slice, and that among its rewrites.
pub type Position = (usize, usize);

/// The rewrites of `place` and of the calls around it that mend most, likeliest first.
pub fn around(
    context: Context<'_>,
    evidence: &Evidence,
    slice: &[Suspect],
    place: Subject,
) -> Vec<Position> {
    let enclosing = |subject: &Subject| {
        let parent = evidence.facts.get(subject)?.parent?;
        let kind = context.ast[parent].kind;
        matches!(kind, ExprKind::Apply(..) | ExprKind::Binary { .. } | ExprKind::Tuple(_))
            .then_some(Subject::Expr(parent))
    };
    let chain = std::iter::successors(Some(place), enclosing).take(MOST_LEVELS);
    let suspects = chain.filter_map(|subject| slice.iter().position(|it| it.subject == subject));
    let suspects: Vec<usize> = suspects.filter(|&it| !slice[it].rewrites.is_empty()).collect();

    let fewest = suspects.iter().map(|&it| slice[it].if_erased.count()).min();
    let best = suspects.into_iter().filter(|&it| Some(slice[it].if_erased.count()) == fewest);
    let all =
        best.flat_map(|suspect| (0..slice[suspect].rewrites.len()).map(move |it| (suspect, it)));
    let (mut likely, wrapping): (Vec<Position>, _) =
        all.partition(|&position| !change(slice, position).only_wraps());
    // Wrapping a call around the culprit would only hide the mistake inside it.
    likely.extend(wrapping.into_iter().filter(|&(suspect, _)| slice[suspect].subject == place));
    let first = likely.first().copied();
    likely.retain(|&it| Some(it) == first || !is_last_resort(change(slice, it)));
    likely
}

/// Such a change often checks where another does too, and the other is then what was meant.
fn is_last_resort(change: &Change) -> bool {
    matches!(change, Change::Uncurry | Change::InsertArgument(_) | Change::DropArgument(_))
}

pub fn change(slice: &[Suspect], (suspect, rewrite): Position) -> &Change {
    &slice[suspect].rewrites[rewrite].rewrite.change
}
