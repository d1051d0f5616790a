//! Exposes the data from which blame's weights are fitted. Blame ranks the places that could have
//! caused a type error by a weighted sum of their features.

use std::ops::Range;

use crate::api::Env;
use crate::blame::FEATURES;
use crate::dots;
use crate::driver::{self, Input};
use crate::problem::ProblemKind;
use crate::syntax::Goal;

/// Returns the name and the weight of each feature.
pub fn blame_features() -> impl Iterator<Item = (&'static str, i32)> {
    FEATURES.iter().map(|&(name, weight, _)| (name, weight))
}

/// Returns the range and the feature values of each place that could be blamed for the first error
/// in `source`. If blame had no choice to make, there is one place, whose features are all zero.
pub fn blame_candidates(env: &Env, source: &str, goal: Goal) -> Vec<(Range<usize>, Vec<u8>)> {
    let mut checked = driver::check(env.request(Input::Text(source, goal)), &mut []);
    dots::try_other_readings(&mut checked);
    let errors = checked.problems.all.iter().filter(|problem| !problem.kind.is_warning());
    let Some(first) = errors.min_by_key(|problem| problem.span.start) else { return Vec::new() };
    match &first.kind {
        ProblemKind::Conflict(conflict) if !conflict.candidates.is_empty() => conflict
            .candidates
            .iter()
            .map(|candidate| (candidate.span.range(), candidate.features.clone()))
            .collect(),
        _ => vec![(first.span.range(), vec![0; FEATURES.len()])],
    }
}
