//! Finds the errors that come from a dot being read the wrong way, by checking the program again
//! with the other reading.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashSet;

use crate::problem::{DotReading, Problem, ProblemKind, Problems};
use crate::resolve::DotRule;
use crate::source::Span;
use crate::support::sort_by_key;
use crate::syntax::SyntaxError;

/// The bytes of source that may be checked again, beyond `FEWEST_TRIALS` times.
const BUDGET: usize = 1 << 18;
const FEWEST_TRIALS: usize = 1;
const MOST_TRIALS: usize = 12;
/// Only this many errors are considered.
const MOST_ERRORS: usize = 8;

/// Marks the first error that each other reading mends, and drops the further ones.
pub fn reconsider(
    problems: &mut Problems,
    mut dots: Vec<DotReading>,
    source_bytes: usize,
    check: impl Fn(DotRule) -> Problems,
) {
    if problems.all.iter().any(|it| matches!(it.kind, ProblemKind::Limit(_))) {
        return;
    }
    let errors: Vec<Span> =
        problems.all.iter().filter(|it| is_open(it)).take(MOST_ERRORS).map(|it| it.span).collect();
    if errors.is_empty() {
        return;
    }
    sort_by_key(&mut dots, |dot| {
        errors.iter().map(|&it| distance(dot.name, it)).min().unwrap_or(0)
    });
    let trials = (BUDGET / source_bytes.max(1)).clamp(FEWEST_TRIALS, MOST_TRIALS);
    let singly = dots
        .iter()
        .take(trials)
        .map(|&it| (it, DotRule { reversed: Some(it.dot), ..DotRule::default() }));
    // Several dots in one definition may have to change together.
    let mut compositions = dots.iter().filter(|it| !it.is_field);
    let nearest = compositions.next().filter(|_| compositions.next().is_some());
    let together = nearest.map(|&it| (it, DotRule { reads_fields_only: true, reversed: None }));
    let known: FxHashSet<_> = problems.all.iter().filter(is_error).map(key).collect();
    for (dot, rule) in singly.chain(together) {
        if !problems.all.iter().any(is_open) {
            break;
        }
        let left: FxHashSet<_> = check(rule).all.iter().filter(is_error).map(key).collect();
        let is_mended = |problem: &Problem| is_open(problem) && !left.contains(&key(problem));
        let mended = problems.all.iter_mut().filter(|it| is_mended(it));
        if let Some(nearest) = mended.min_by_key(|it| distance(dot.name, it.span))
            && left.is_subset(&known)
        {
            nearest.misread = Some(dot);
            problems.retain(|it| !is_mended(it));
        }
    }
}

/// Whether this is an error that a dot could cause, and that no dot explains yet.
fn is_open(problem: &Problem) -> bool {
    let may_be_caused = match &problem.kind {
        ProblemKind::Syntax(error) => {
            matches!(error, SyntaxError::OperatorClash { .. } | SyntaxError::LooseSection)
        }
        ProblemKind::Record(_) => !problem.kind.is_warning(),
        kind => matches!(
            kind,
            ProblemKind::Conflict(_) | ProblemKind::NoInstance(_) | ProblemKind::Ambiguous(_)
        ),
    };
    may_be_caused && problem.misread.is_none()
}

fn is_error(problem: &&Problem) -> bool {
    !problem.kind.is_warning()
}

fn key(problem: &Problem) -> (Span, Discriminant<ProblemKind>) {
    (problem.span, discriminant(&problem.kind))
}

fn distance(left: Span, right: Span) -> usize {
    left.start.max(right.start).saturating_sub(left.end.min(right.end)) as usize
}
