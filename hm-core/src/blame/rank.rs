//! Chooses the culprit: the candidate whose features have the greatest weighted sum.
//!
//! `hm-tests/src/bin/fit-blame` fits the weights, and prints the numbers for the table below.
//! `docs/errors.md` describes the method and gives its accuracy.

use super::candidates::{Candidate, CandidateFilter};
use super::feature::FeatureExtractor;
use crate::problem::RankedCandidate;

/// The value of a feature is capped at this before it is weighted.
const MAX_FEATURE_VALUE: usize = 3;

/// A feature's name, its weight, and the function that gives its value for a candidate.
pub type Feature = (&'static str, i32, fn(&FeatureExtractor<'_>) -> usize);

#[rustfmt::skip]
pub const FEATURES: [Feature; 28] = [
    // These features come from trials.
    ("mistakes that it explains",          22, |code| code.failures_explained()),
    ("more left than a rival leaves",     -19, |code| code.excess_failures_left()),
    ("another failure shows at it",        19, |code| code.has_other_failure().into()),
    ("gave a clashing type first",        -28, |code| code.is_type_origin().into()),
    ("a plain type is wanted",             13, |code| code.wants_plain_type().into()),
    ("a list is wanted",                   17, |code| code.wants_list().into()),
    ("`()` is wanted",                    -91, |code| code.wants_unit().into()),
    ("only a part of its type is wrong",  -22, |code| code.has_expected_head().into()),
    // These come from the candidate's rewrites that check.
    ("rearranged",                          9, |code| code.has_rearrangement().into()),
    ("with one more argument",             51, |code| code.lacks_argument().into()),
    ("respelt",                            36, |code| code.has_literal_rewrite().into()),
    // These describe the candidate's own syntax.
    ("a literal, list or lambda",          41, |code| code.is_literal_like().into()),
    ("a tuple",                           -36, |code| code.is_tuple().into()),
    ("an `if` or a `let`",                -39, |code| code.is_compound().into()),
    ("a pattern",                         -25, |code| code.is_pattern().into()),
    ("a tuple pattern for another size",   32, |code| code.is_tuple_pattern_of_other_size().into()),
    ("a variable from a match",            31, |code| code.is_matched_variable().into()),
    ("a use of a definition",             -34, |code| code.is_use_of_definition().into()),
    ("a call of a definition",            -13, |code| code.calls_definition().into()),
    ("a call with too many arguments",     53, |code| code.has_too_many_arguments().into()),
    ("a call whose function fails",        68, |code| code.calls_symptom().into()),
    // These describe the candidate's position.
    ("called",                            -17, |code| code.is_called().into()),
    ("called, and from the environment",  -27, |code| code.is_called_from_environment().into()),
    ("given to a constructor",             24, |code| code.is_given_to_constructor().into()),
    ("in the definition of a value",      -14, |code| code.is_in_value().into()),
    ("a function's whole body",           -25, |code| code.is_whole_body().into()),
    ("around the failure",                -35, |code| code.encloses_symptom().into()),
    ("in the failure's own binding",      -31, |code| code.shares_binding().into()),
];

/// Returns the likeliest culprit and the features of every candidate, or `None` if there are no
/// candidates. The first candidate wins a tie.
pub fn best<'a>(
    filter: &CandidateFilter<'a>,
    candidates: &[Candidate<'a>],
) -> Option<(Candidate<'a>, Vec<RankedCandidate>)> {
    let fewest_if_erased =
        candidates.iter().map(|candidate| candidate.member.if_erased.count()).min()?;
    let (mut ranked, mut best) = (Vec::new(), (i32::MIN, candidates[0]));
    for &candidate in candidates {
        let extractor = FeatureExtractor { filter, candidate, fewest_if_erased };
        let (mut features, mut total) = (Vec::new(), 0);
        for (_, weight, measure) in &FEATURES {
            let value = measure(&extractor).min(MAX_FEATURE_VALUE) as u8;
            features.push(value);
            total += weight * i32::from(value);
        }
        if total > best.0 {
            best = (total, candidate);
        }
        ranked.push(RankedCandidate {
            span: candidate.member.subject.span(filter.context.ast),
            features,
        });
    }
    Some((best.1, ranked))
}
