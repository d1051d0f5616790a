//! What a run of the pipeline leaves, and the unstable entry point of the macros and the CLI.

use std::sync::Arc;

use super::Env;
use crate::infer::InterruptFlag;
use crate::observe::TypeTable;
use crate::pipeline::{self, Checked, Definition, Input, Request, Retained, Sequel, Wants};
use crate::report::{self, Diagnostic, Error};
use crate::scheme::Scheme;
use crate::scope::{Additions, Declarations, Scope};
use crate::source::Limits;
use crate::syntax::{Goal, split_qualified};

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
    pub fn new(mut checked: Checked, source: Option<&'a str>, limits: Limits) -> Done<'a> {
        let problems = std::mem::take(&mut checked.problems);
        let is_rejected = problems.errors() > 0;
        let diagnostics = report::shortened(report::diagnostics(problems, source), source, limits);
        Done { checked, is_rejected, diagnostics, base: None, source }
    }

    /// For a text whose imports have errors.
    pub fn rejected(diagnostics: Vec<Diagnostic>, source: Option<&'a str>) -> Done<'a> {
        Done { checked: Checked::default(), diagnostics, is_rejected: true, base: None, source }
    }

    pub fn or_error(self) -> Result<Done<'a>, Error> {
        if self.is_rejected { Err(Error::new(self.diagnostics, self.source)) } else { Ok(self) }
    }

    fn conclude(self) -> (Outcome, Update) {
        let Done { checked, diagnostics, is_rejected, base, .. } = self;
        let Checked { scheme, definitions, additions, .. } = checked;
        (Outcome { scheme, definitions, diagnostics, is_rejected }, Update { base, additions })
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
    /// Whether an accepted text's declarations are to stay in scope, and so go into its [`Update`].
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

/// What an accepted text declares, for [`Env::__keep`] on the environment that it was checked in.
///
/// Checking changes nothing, so a caller who may yet turn the text down needs no copy to go back to.
/// Such a copy would make every change cost as much as all that is in scope.
#[derive(Default)]
pub struct Update {
    base: Option<Arc<Declarations>>,
    additions: Option<Additions>,
}

impl Update {
    /// Leaves a value's name with the meaning that it had, although the text imports another.
    pub fn forget_import(&mut self, name: &str) {
        self.additions.iter_mut().for_each(|additions| additions.forget_imported_value(name));
    }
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
    pub fn __check(&self, source: &str, task: Task) -> (Outcome, Update) {
        self.run(Input::Text(source, task.goal), None, task.wants()).conclude()
    }

    #[doc(hidden)]
    pub fn __keep(&mut self, Update { base, additions }: Update) {
        self.keep(base, additions);
    }

    /// For the macros, in whose tokens `L . f` and `L.f` look alike: the offset of each dot in a
    /// qualified name that follows a constructor, and so could be an operator too.
    #[doc(hidden)]
    pub fn __dots_after_constructors(&self, snippet: &str) -> Vec<usize> {
        let wants = Wants { retained: true, mending: true, ..Wants::default() };
        let Done { checked, base, .. } = self.run(Input::Text(snippet, Goal::Snippet), None, wants);
        let Some(Retained { ast, scope, .. }) = checked.retained.map(|retained| *retained) else {
            return Vec::new();
        };
        let scope = Scope::resume(base.as_deref().unwrap_or(&self.declarations), scope);
        let mut dots = Vec::new();
        for expr in ast.exprs.since(0).ids() {
            let Some(name) = ast.name_of(expr) else { continue };
            let qualifier = split_qualified(name).map_or("", |(qualifier, _)| qualifier);
            let start = ast[expr].span.range().start;
            let start =
                start + snippet[start..].len() - snippet[start..].trim_start_matches('(').len();
            let ends = name
                .match_indices('.')
                .map(|(end, _)| end)
                .take_while(|&end| end <= qualifier.len() && end > 0);
            let after_constructors =
                ends.filter(|&end| scope.values.lookup(&name[..end]).is_some());
            dots.extend(after_constructors.map(|end| start + end));
        }
        dots
    }

    /// The modules that `input` imports have to be here already, since a sequel follows those too.
    pub(crate) fn run_task(
        &self,
        input: Input<'_>,
        expected: Option<&Scheme>,
        task: Task,
        sequel: &dyn Sequel,
        interrupt: Option<&InterruptFlag>,
    ) -> (Outcome, Update) {
        let request = self.request(input, expected, task.wants());
        let checked = pipeline::check(Request { sequel: Some(sequel), interrupt, ..request });
        Done::new(checked, input.text(), self.limits).conclude()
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
