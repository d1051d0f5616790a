//! Whether an entry goes on can depend on whether it checks so far. That check is kept, so that
//! the entry needs no second one.

use hm_core::__private::{Goal, Task};
use hm_core::Env;
use hm_run::{Aim, Checked, Session};

pub const KEEP: Task =
    Task { goal: Goal::Either, lists_definitions: true, keeps_declarations: true };

/// A text that has been checked, and not kept.
pub struct Trial {
    pub source: String,
    pub checked: Checked,
}

impl Trial {
    pub fn new(session: &Session, source: String) -> Trial {
        Trial { checked: session.check(&source, None, KEEP, Aim::EvaluateIfPossible), source }
    }
}

pub fn is_rejected(text: &str, env: &Env) -> bool {
    let task = Task { goal: Goal::Either, lists_definitions: false, keeps_declarations: false };
    env.__check(text, task).0.is_rejected
}
