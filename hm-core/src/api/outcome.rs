//! What a run of the pipeline leaves, and the unstable entry point of the macros and the CLI.

use std::sync::Arc;

use super::Env;
use crate::observe::TypeTable;
use crate::pipeline::{self, Checked, Definition, Input, Request, Sequel, Wants};
use crate::report::{self, Diagnostic, Error};
use crate::scheme::Scheme;
use crate::scope::Declarations;
use crate::syntax::Goal;

/// A finished run, with its problems worded.
pub struct Done<'a> {
    pub checked: Checked,
    pub diagnostics: Vec<Diagnostic>,
    pub is_rejected: bool,
    /// What it was checked against, if it has imports.
    pub base: Option<Arc<Declarations>>,
    pub source: Option<&'a str>,
}

impl<'a> Done<'a> {
    pub fn new(mut checked: Checked, source: Option<&'a str>) -> Done<'a> {
        let problems = std::mem::take(&mut checked.problems);
        Done {
            checked,
            is_rejected: problems.errors() > 0,
            diagnostics: report::diagnostics(problems, source),
            base: None,
            source,
        }
    }

    /// For a text whose imports have errors.
    pub fn rejected(diagnostics: Vec<Diagnostic>, source: Option<&'a str>) -> Done<'a> {
        Done { checked: Checked::default(), diagnostics, is_rejected: true, base: None, source }
    }

    pub fn or_error(self) -> Result<Done<'a>, Error> {
        if self.is_rejected { Err(Error::new(self.diagnostics, self.source)) } else { Ok(self) }
    }

    pub fn take_scheme(&mut self) -> Scheme {
        self.checked.scheme.take().expect("an accepted snippet has an expression")
    }

    pub fn take_table(&mut self) -> TypeTable {
        let mut table = self.checked.table.take().unwrap_or_default().table;
        table.place_uses(|range| range);
        table
    }
}

/// What to do with a text.
#[derive(Clone, Copy)]
pub struct Task {
    /// What the text should be.
    pub goal: Goal,
    /// Whether to list the top-level definitions.
    pub lists_definitions: bool,
    /// Whether an accepted text's declarations stay in scope.
    pub keeps_declarations: bool,
}

/// All that is known of a text, whether or not it is accepted.
pub struct Outcome {
    /// That of the expression or type, if there is one and the text is accepted.
    pub scheme: Option<Scheme>,
    /// Those that no error leaves in doubt.
    pub definitions: Vec<Definition>,
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether there is an error.
    pub is_rejected: bool,
}

impl Outcome {
    /// That of a text of which nothing is known but its errors.
    pub fn rejected(diagnostics: Vec<Diagnostic>) -> Outcome {
        Outcome { scheme: None, definitions: Vec::new(), diagnostics, is_rejected: true }
    }
}

impl Env {
    /// For benchmarks: checks a file, names each phase as it ends, and says if it is accepted.
    #[doc(hidden)]
    pub fn __check_in_phases(&self, source: &str, phase_ends: fn(&'static str)) -> bool {
        let wants = Wants { definitions: true, phase_ends: Some(phase_ends), ..Wants::default() };
        !self.run(Input::Text(source, Goal::File), None, wants).is_rejected
    }

    #[doc(hidden)]
    pub fn __run(&mut self, source: &str, task: Task) -> Outcome {
        let done = self.run(Input::Text(source, task.goal), None, task.wants());
        self.conclude(done)
    }

    /// The modules that `input` imports have to be here already, since a sequel follows those too.
    pub(crate) fn run_task(
        &mut self,
        input: Input<'_>,
        expected: Option<&Scheme>,
        task: Task,
        sequel: &dyn Sequel,
    ) -> Outcome {
        let request =
            Request { sequel: Some(sequel), ..self.request(input, expected, task.wants()) };
        let done = Done::new(pipeline::check(request), input.text());
        self.conclude(done)
    }

    fn conclude(
        &mut self,
        Done { checked, diagnostics, is_rejected, base, .. }: Done<'_>,
    ) -> Outcome {
        self.keep(base, checked.additions);
        Outcome {
            scheme: checked.scheme,
            definitions: checked.definitions,
            diagnostics,
            is_rejected,
        }
    }
}

impl Task {
    fn wants(self) -> Wants {
        Wants {
            definitions: self.lists_definitions,
            additions: self.keeps_declarations,
            ..Wants::default()
        }
    }
}
