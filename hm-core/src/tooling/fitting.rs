//! What the weights of the blame are fitted from.

use std::ops::Range;

use crate::api::Env;
use crate::blame::FEATURES;
use crate::dots;
use crate::driver::{self, Input};
use crate::problem::ProblemKind;
use crate::syntax::Goal;

/// The name and the weight of each feature.
pub fn blame_features() -> impl Iterator<Item = (&'static str, i32)> {
    FEATURES.iter().map(|&(name, weight, _)| (name, weight))
}

/// The code that could be blamed for the first error in `source`, with its features. Where there
/// was no choice, the features are all zero.
pub fn blame_candidates(env: &Env, source: &str, goal: Goal) -> Vec<(Range<usize>, Vec<u8>)> {
    let mut checked = driver::check(env.request(Input::Text(source, goal)), &mut []);
    dots::reconsider(&mut checked);
    let errors = checked.problems.all.iter().filter(|it| !it.kind.is_warning());
    let Some(first) = errors.min_by_key(|it| it.span.start) else { return Vec::new() };
    match &first.kind {
        ProblemKind::Conflict(conflict) if !conflict.candidates.is_empty() => {
            conflict.candidates.iter().map(|it| (it.span.range(), it.features.clone())).collect()
        }
        _ => vec![(first.span.range(), vec![0; FEATURES.len()])],
    }
}
