//! `hm infer` and `hm check`, and the loading of `--env` files that every command but `lsp` starts
//! with.

use hm_core::Env;
use hm_core::tooling::{self, CheckResult, Goal, Task};
use hm_run::{Checked, RunMode, Session};

use crate::arguments::Options;
use crate::console::{Console, Status};
use crate::input::{Input, ReadError};
use crate::json::Report;

/// The session that inputs are checked in, and the way that results are reported.
pub struct Checker<'a> {
    pub session: Session,
    pub console: &'a mut Console,
    pub json: bool,
    /// Whether the command runs programs, so that definitions need their code.
    pub runs: bool,
}

impl<'a> Checker<'a> {
    /// Loads the `--env` files. The first file that fails is reported, and ends the command.
    pub fn new(
        options: &Options,
        json: bool,
        runs: bool,
        console: &'a mut Console,
    ) -> Result<Checker<'a>, Status> {
        let session = if runs { Session::new } else { Session::check_only }(options.starting_env());
        let mut checker = Checker { session, console, json, runs };
        let folder = options
            .env
            .first()
            .and_then(|path| Input::file(path.clone()).folder())
            .unwrap_or_default();
        checker.session.set_import_folder(folder.clone());
        for path in &options.env {
            let input = Input::file(path.clone());
            let source = checker.read(&input)?;
            let Checked { outcome, change, .. } =
                checker.declare(&input, &source, Task::new(Goal::File));
            change.into_iter().for_each(|change| checker.session.commit(change));
            // JSON output has one line for each input, so an `--env` file gets a line only if it
            // fails.
            if (outcome.is_rejected || !json)
                && checker.report(&input, &source, &outcome) != Status::Accepted
            {
                return Err(Status::Rejected);
            }
            // A module sees the declarations that exist when its folder is set, so the folder is
            // set again after each file.
            checker.session.set_import_folder(folder.clone());
        }
        Ok(checker)
    }

    pub fn env(&self) -> &Env {
        self.session.env()
    }

    /// If `input` is a file, looks for later imports in its folder.
    pub fn import_from_folder_of(&mut self, input: &Input) {
        input.folder().into_iter().for_each(|folder| self.session.set_import_folder(folder));
    }

    pub fn infer(&mut self, input: &Input) -> Status {
        self.run(input, Task { goal: Goal::Snippet, lists_definitions: self.json })
    }

    /// Checks each file. The files may import each other, so a diagnostic is printed only once.
    pub fn check(&mut self, inputs: &[Input]) -> Status {
        let task = Task { goal: Goal::File, lists_definitions: true };
        inputs.iter().take(1).for_each(|first| self.import_from_folder_of(first));
        self.console.skip_repeats();
        inputs.iter().map(|input| self.run(input, task)).max().unwrap_or(Status::Accepted)
    }

    /// Reads, checks and reports one input.
    pub fn run(&mut self, input: &Input, task: Task) -> Status {
        let source = match self.read(input) {
            Ok(source) => source,
            Err(status) => return status,
        };
        let (outcome, _) = tooling::check(self.env(), &source, task);
        self.report(input, &source, &outcome)
    }

    /// Reads and reports a file. If it is accepted, its declarations stay in scope, and later
    /// imports are looked for in its folder.
    pub fn load(&mut self, input: &Input) {
        let Ok(source) = self.read(input) else { return };
        let before = self.session.clone();
        self.import_from_folder_of(input);
        let task = Task { goal: Goal::File, lists_definitions: true };
        let Checked { outcome, change, .. } = self.declare(input, &source, task);
        self.report(input, &source, &outcome);
        match change {
            Some(change) => {
                // While this clone shares the session's tables, committing the change would copy
                // them.
                drop(before);
                self.session.commit(change);
            }
            None => self.session = before,
        }
    }

    fn declare(&self, input: &Input, source: &str, task: Task) -> Checked {
        self.session.check(source, input.file_name().as_deref(), task, RunMode::Declare)
    }

    /// Returns the text of an input, or reports why it cannot be read.
    pub fn read(&mut self, input: &Input) -> Result<String, Status> {
        input.read().map_err(|error| match error {
            ReadError::Unreadable(message) if self.json => {
                self.print(Report::unreadable(input.file_name().as_deref(), &message));
                Status::Unusable
            }
            ReadError::Unreadable(message) => {
                self.console.error(&message);
                Status::Unusable
            }
            ReadError::NotText(error) => {
                let outcome = CheckResult::rejected(error.clone());
                self.report(input, error.text().unwrap_or_default(), &outcome)
            }
        })
    }

    pub fn report(&mut self, input: &Input, source: &str, outcome: &CheckResult) -> Status {
        self.report_as(input.file_name().as_deref(), source, outcome)
    }

    /// Reports on a text under the name of its file, or of the option that it is the value of.
    pub fn report_as(&mut self, name: Option<&str>, source: &str, outcome: &CheckResult) -> Status {
        let CheckResult { scheme, definitions, diagnostics, is_rejected } = outcome;
        if self.json {
            self.print(Report::new(name, scheme.as_ref(), definitions, diagnostics));
        } else {
            self.console.diagnostics(diagnostics, source, name);
            if !is_rejected {
                definitions.iter().for_each(|definition| self.console.line(definition));
                scheme.iter().for_each(|scheme| self.console.line(scheme));
            }
        }
        if *is_rejected { Status::Rejected } else { Status::Accepted }
    }

    /// Prints a report as JSON. A command that runs programs always prints `value` and `output`,
    /// even if nothing ran.
    fn print(&mut self, report: Report<'_>) {
        self.console.json(&if self.runs { report.with_run(None, "", None) } else { report });
    }
}
