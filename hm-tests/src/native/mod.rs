//! The machine as the judge of `hm::function!`.
//!
//! [`translate()`] finds out what the macro would refuse. A [`Batch`] puts the rest through rustc,
//! [`run`] makes one call in a process of its own, and [`judge`] compares its ending with the
//! machine's.

mod batch;
mod known;
mod process;
mod translate;
mod verdict;

pub use batch::{Batch, Complaint, Tool};
pub use known::check_the_runner;
pub use process::{Exit, run};
pub use translate::{Translation, Untranslated, translate, without_names};
pub use verdict::{Judgement, Verdict, judge};
