//! `hm eval` and `hm run`.
//!
//! A snippet or a file goes in, and its output and value come out: as they are produced, or at the
//! end in one line of JSON. Nothing runs unless the whole input is accepted.

mod printer;

use std::io::{self, BufRead, Read};

use hm_core::tooling::{CheckResult, Goal, Task};
use hm_run::{Budget, Checked, Failure, RunMode, Runnable, Transcript, Tuning, World};

pub use self::printer::Printer;
use crate::check::Checker;
use crate::console::Status;
use crate::input::{Input, without_ending};
use crate::json::Report;

pub fn run(checker: &mut Checker<'_>, input: &Input, mode: RunMode, budget: Budget) -> Status {
    let (outcome, runnable) = match prepare(checker, input, mode) {
        Ok(prepared) => prepared,
        Err(status) => return status,
    };
    if checker.json {
        let mut recorder = Recorder(Transcript::default());
        let failure = perform(&runnable, budget, &mut recorder).err();
        let (file, CheckResult { scheme, definitions, diagnostics, .. }) =
            (input.file_name(), &outcome);
        let report = Report::new(file.as_deref(), scheme.as_ref(), definitions, diagnostics);
        let value = recorder.0.result.as_deref().filter(|_| failure.is_none());
        checker.console.json(&report.with_run(value, &recorder.0.output, failure.as_ref()));
        return failure.as_ref().map_or(Status::Accepted, status_of);
    }
    let mut lines = |_: &str, max_bytes| read_line(max_bytes);
    let mut printer = Printer::new(checker.console, &mut lines, None);
    let result = perform(&runnable, budget, &mut printer);
    printer.finish(&result, "").map_or(Status::Accepted, status_of)
}

pub fn print_core(checker: &mut Checker<'_>, input: &Input) -> Status {
    let source = match checker.read(input) {
        Ok(source) => source,
        Err(status) => return status,
    };
    let (outcome, core) = checker.session.print_core(&source);
    let status = checker.report(input, &source, &CheckResult { scheme: None, ..outcome });
    core.into_iter().for_each(|core| checker.console.line(core));
    status
}

pub fn perform(runnable: &Runnable, budget: Budget, world: &mut dyn World) -> Result<(), Failure> {
    runnable.compile(Tuning::default())?.run(budget, world)
}

/// Reads and checks an input, and reports its errors. Its warnings are reported too, unless they
/// will go in the JSON.
fn prepare(
    checker: &mut Checker<'_>,
    input: &Input,
    mode: RunMode,
) -> Result<(CheckResult, Runnable), Status> {
    let (source, file) = (checker.read(input)?, input.file_name());
    let goal = if mode == RunMode::PerformMain { Goal::File } else { Goal::Snippet };
    let task = Task { goal, lists_definitions: checker.json };
    let Checked { outcome, runnable, .. } =
        checker.session.check(&source, file.as_deref(), task, mode);
    let runnable = runnable.ok_or_else(|| checker.report(input, &source, &outcome))?;
    if !checker.json {
        checker.console.diagnostics(&outcome.diagnostics, &source, file.as_deref());
    }
    Ok((outcome, runnable))
}

/// Returns the status of a failure. A program that is too large to compile counts as rejected,
/// since it has not run.
fn status_of(failure: &Failure) -> Status {
    if failure.error.code() == hm_core::Code::Limit { Status::Rejected } else { Status::Failed }
}

fn read_line(max_bytes: usize) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    let length = io::stdin()
        .lock()
        .take((max_bytes as u64).saturating_add(1))
        .read_until(b'\n', &mut line)?;
    Ok((length > 0).then(|| String::from_utf8_lossy(without_ending(&line)).into_owned()))
}

/// The [`World`] of a run with `--json`, which keeps the output and reads standard input.
struct Recorder(Transcript);

impl World for Recorder {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.0.write(text)
    }

    fn write_result(&mut self, text: &str) -> io::Result<()> {
        self.0.write_result(text)
    }

    fn read_line(&mut self, max_bytes: usize) -> io::Result<Option<String>> {
        read_line(max_bytes)
    }

    fn poll(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn retained_bytes(&self) -> usize {
        self.0.retained_bytes()
    }
}
