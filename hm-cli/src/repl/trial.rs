//! Whether an entry goes on can depend on whether it checks so far. That check is kept, so that
//! the entry needs no second one.

use hm_core::__private::{Goal, Outcome, Task};
use hm_run::{Aim, Runnable, Session};

pub const KEEP: Task =
    Task { goal: Goal::Either, lists_definitions: true, keeps_declarations: true };

/// A text that has been entered into a copy of a session.
pub struct Trial {
    pub source: String,
    pub result: (Outcome, Option<Runnable>),
    pub after: Session,
}

impl Trial {
    pub fn new(session: &Session, source: &str) -> Trial {
        let mut after = session.clone();
        Trial { source: source.to_owned(), result: enter(&mut after, source), after }
    }
}

/// If the text is rejected, the session stays as it was.
pub fn enter(session: &mut Session, source: &str) -> (Outcome, Option<Runnable>) {
    session.enter(source, None, KEEP, Aim::EvaluateIfPossible)
}
