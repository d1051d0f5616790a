//! Which candidate to blame: the one whose features weigh most.
//!
//! The weights are fitted by `hm-tests/src/bin/fit-blame`, which prints this table's numbers.
//! `docs/errors.md` has the method and the score.

use super::candidates::{Candidate, CandidateFilter};
use super::feature::Profile;
use crate::problem::Ranked;

/// A name, a weight, and how far the feature holds, from 0 to 3.
pub type Feature = (&'static str, i32, fn(&Profile<'_>) -> usize);

#[rustfmt::skip]
pub const FEATURES: [Feature; 28] = [
    // What inferring again has shown.
    ("mistakes that it explains",          22, |it| it.mistakes_explained()),
    ("more left than a rival leaves",     -19, |it| it.more_left_than_rival()),
    ("another failure shows at it",        19, |it| it.has_other_failure().into()),
    ("gave a clashing type first",        -28, |it| it.is_lead().into()),
    ("a plain type is wanted",             13, |it| it.wants_plain_type().into()),
    ("a list is wanted",                   17, |it| it.wants_list().into()),
    ("`()` is wanted",                    -91, |it| it.wants_unit().into()),
    ("only a part of its type is wrong",  -22, |it| it.has_right_head().into()),
    // Rewrites of it that check.
    ("rearranged",                          9, |it| it.has_rearrangement().into()),
    ("with one more argument",             51, |it| it.lacks_argument().into()),
    ("respelt",                            36, |it| it.has_respelling().into()),
    // What it is.
    ("a literal, list or lambda",          41, |it| it.is_written_out().into()),
    ("a tuple",                           -36, |it| it.is_tuple().into()),
    ("an `if` or a `let`",                -39, |it| it.is_compound().into()),
    ("a pattern",                         -25, |it| it.is_pattern().into()),
    ("a tuple pattern for another size",   32, |it| it.is_tuple_pattern_of_other_size().into()),
    ("a variable from a match",            31, |it| it.is_matched_variable().into()),
    ("a use of a definition",             -34, |it| it.is_use_of_definition().into()),
    ("a call of a definition",            -13, |it| it.calls_definition().into()),
    ("a call with too many arguments",     53, |it| it.has_too_many_arguments().into()),
    ("a call whose function fails",        68, |it| it.calls_symptom().into()),
    // Where it is.
    ("called",                            -17, |it| it.is_called().into()),
    ("called, and from the environment",  -27, |it| it.is_called_from_environment().into()),
    ("given to a constructor",             24, |it| it.is_given_to_constructor().into()),
    ("in the definition of a value",      -14, |it| it.is_in_value().into()),
    ("a function's whole body",           -25, |it| it.is_whole_body().into()),
    ("around the failure",                -35, |it| it.encloses_symptom().into()),
    ("in the failure's own binding",      -31, |it| it.shares_binding().into()),
];

/// The likeliest mistake, and the features of each candidate. Of equals, the first wins.
pub fn best<'a>(
    filter: &CandidateFilter<'a>,
    candidates: &[Candidate<'a>],
) -> Option<(Candidate<'a>, Vec<Ranked>)> {
    let fewest_if_erased = candidates.iter().map(|it| it.suspect.if_erased.count()).min()?;
    let (mut ranked, mut best) = (Vec::new(), (i32::MIN, candidates[0]));
    for &candidate in candidates {
        let profile = Profile { filter, candidate, fewest_if_erased };
        let (mut features, mut total) = (Vec::new(), 0);
        for (_, weight, measure) in &FEATURES {
            let value = measure(&profile).min(3) as u8;
            features.push(value);
            total += weight * i32::from(value);
        }
        if total > best.0 {
            best = (total, candidate);
        }
        ranked.push(Ranked { span: candidate.suspect.subject.span(filter.context.ast), features });
    }
    Some((best.1, ranked))
}
