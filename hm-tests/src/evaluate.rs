//! Running a snippet through the library.

use hm::{Diagnostic, Env, Severity};
use hm_run::{Budget, Session, Transcript, Tuning};

/// All that a run has given.
#[derive(Debug, PartialEq)]
pub struct Evaluation {
    /// The shown value, unless the run failed or was of an `IO ()`.
    pub value: Option<String>,
    /// What it wrote.
    pub output: String,
    /// Why it failed, or the first reason why it could not start.
    pub failure: Option<Diagnostic>,
}

impl Evaluation {
    /// Whether both wrote the same, and have the same value or both failed.
    pub fn agrees_with(&self, other: &Evaluation) -> bool {
        (&self.value, &self.output, self.failure.is_some())
            == (&other.value, &other.output, other.failure.is_some())
    }

    /// The code of the failure.
    pub fn code(&self) -> Option<hm::Code> {
        self.failure.as_ref().map(Diagnostic::code)
    }
}

/// Runs a snippet with the prelude in scope and no input.
pub fn evaluate(snippet: &str, budget: Budget, tuning: Tuning) -> Evaluation {
    let mut world = Transcript::default();
    let failure = match Session::new(Env::prelude()).evaluate(snippet) {
        Ok(runnable) => {
            let ran = runnable.compile(tuning).and_then(|program| program.run(budget, &mut world));
            ran.err().map(|failure| failure.error.diagnostics()[0].clone())
        }
        Err(diagnostics) => diagnostics.into_iter().find(|it| it.severity() == Severity::Error),
    };
    Evaluation { value: world.result.filter(|_| failure.is_none()), output: world.output, failure }
}
