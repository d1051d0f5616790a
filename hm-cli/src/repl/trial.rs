//! Checks an entry without committing it to the session.
//!
//! Whether an entry continues on the next line can depend on whether it checks so far. The result
//! of that check is saved, so that the finished entry needs no second one.

use hm_core::Env;
use hm_core::tooling::{self, Goal, Task};
use hm_run::{Checked, RunMode, Session};

const ENTRY: Task = Task { goal: Goal::Either, lists_definitions: true };

/// A text that has been checked, and whose declarations are not in the session yet.
pub struct Trial {
    pub source: String,
    pub checked: Checked,
}

impl Trial {
    pub fn new(session: &Session, source: String) -> Trial {
        Trial { checked: session.check(&source, None, ENTRY, RunMode::EvaluateIfPossible), source }
    }
}

pub fn is_rejected(text: &str, env: &Env) -> bool {
    tooling::check(env, text, Task::new(Goal::Either)).0.is_rejected
}
