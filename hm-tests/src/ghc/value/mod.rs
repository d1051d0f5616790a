//! GHC as the judge of what programs print.

mod calls;
mod known;
mod limits;
mod ours;
mod outcome;
mod theirs;

pub use calls::{ghc_calls, hm_call};
pub use known::check_the_runner;
pub use limits::Limits;
pub use ours::hm_outcome;
pub use outcome::{Agreement, Ending, Outcome};
pub use theirs::ghc_outcomes;
