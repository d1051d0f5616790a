//! What a run of the pipeline leaves, and the unstable entry point of the macros and the CLI.

use super::Env;
use crate::observe::TypeTable;
use crate::pipeline::{self, Checked, Definition, Input, Request, Sequel, Wants};
use crate::report::{self, Diagnostic, Error};
use crate::scheme::Scheme;
use crate::syntax::Goal;

/// A finished run, with its problems worded.
pub struct Done<'a> {
    pub checked: Checked,
    pub diagnostics: Vec<Diagnostic>,
    is_rejected: bool,
    source: Option<&'a str>,
}

impl<'a> Done<'a> {
    pub fn new(mut checked: Checked, source: Option<&'a str>) -> Done<'a> {
        let problems = std::mem::take(&mut checked.problems);
        Done {
            checked,
            is_rejected: problems.errors() > 0,
            diagnostics: report::diagnostics(problems, source),
            source,
        }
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
        self.run_task(Input::Text(source, task.goal), None, task, None)
    }

    pub(crate) fn run_task(
        &mut self,
        input: Input<'_>,
        expected: Option<&Scheme>,
        task: Task,
        sequel: Option<&dyn Sequel>,
    ) -> Outcome {
        let wants = Wants {
            definitions: task.lists_definitions,
            additions: task.keeps_declarations,
            ..Wants::default()
        };
        let checked = pipeline::check(Request { sequel, ..self.request(input, expected, wants) });
        let Done { checked, diagnostics, is_rejected, .. } = Done::new(checked, input.text());
        self.extend(checked.additions);
        Outcome {
            scheme: checked.scheme,
            definitions: checked.definitions,
            diagnostics,
            is_rejected,
        }
    }
}
