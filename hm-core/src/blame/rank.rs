//! Which suspect to blame. Every weight is here, so that it can be measured and tuned.

use super::suspects::{Role, Suspect};

/// A suspect whose cutting removes the conflict.
#[derive(Clone, Copy)]
pub struct Trial {
    pub suspect: Suspect,
    /// The failures that remain. Each use that disagrees with the suspect was one, so the odd one
    /// out among many leaves the fewest.
    pub mistakes_left: usize,
}

/// For each doubling of the suspect's size.
const SIZE: u32 = 2;
/// For not being where inference noticed the conflict: what comes earlier is more often right.
const ELSEWHERE: u32 = 3;
/// For being the function of a call rather than an argument.
const FUNCTION: u32 = 2;
/// For being a pattern, which says what the code was written for.
const PATTERN: u32 = 1;

/// The likeliest mistake. Of equals, the suspect that was gathered first wins.
pub fn best(trials: &[Trial]) -> Option<Trial> {
    trials.iter().copied().min_by_key(|trial| (trial.mistakes_left, penalty(trial.suspect)))
}

fn penalty(suspect: Suspect) -> u32 {
    let role = match suspect.role {
        Role::Value => 0,
        Role::Function => FUNCTION,
        Role::Pattern => PATTERN,
    };
    let place = if suspect.is_where_noticed { 0 } else { ELSEWHERE };
    suspect.size.max(1).ilog2() * SIZE + place + role
}
