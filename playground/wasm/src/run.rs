//! Runs a snippet's expression, or else a file's `main`.

use std::io;

use hm_core::tooling::diagnostic::is_type_error;
use hm_core::tooling::{self, Goal, Outline, Task};
use hm_core::{Diagnostic, Severity};
use hm_run::{Budget, Checked, Failure, RunMode, Session, Transcript, Tuning, World};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::{prelude_in, render};

/// The live data that a run may have, in bytes. A phone may not give a page much more.
const MEMORY_BYTES: usize = 128 << 20;

/// The output and the value that a run may write, in bytes. The page has to lay all of it out.
const MAX_WRITTEN_BYTES: usize = 100_000;

#[wasm_bindgen]
extern "C" {
    /// The object that is given a run's text as it is written.
    #[wasm_bindgen(typescript_type = "{ write(isValue: boolean, text: string): void }")]
    pub type Printer;

    #[wasm_bindgen(method)]
    fn write(this: &Printer, is_value: bool, text: &str);
}

/// Runs a program with `input` as its standard input. It has no limit on fuel, since the page stops
/// a run by ending its worker. Returns how the run ended.
#[wasm_bindgen]
pub fn run(text: &str, input: String, edition: &str, printer: &Printer) -> String {
    let env = prelude_in(Some(edition));
    let outline = |goal| Outline::in_edition(text, goal, tooling::edition(&env));
    let as_snippet = outline(Goal::Snippet);
    let is_file = !as_snippet.errors.is_empty()
        && (as_snippet.defined.iter().any(|name| name == "main")
            || outline(Goal::File).errors.is_empty());
    let (goal, mode) = if is_file {
        (Goal::File, RunMode::PerformMain)
    } else {
        (Goal::Snippet, RunMode::Evaluate)
    };
    let Checked { outcome, runnable, .. } =
        Session::new(env.clone()).check(text, None, Task::new(goal), mode);
    let Some(runnable) = runnable else {
        // The editor shows the ordinary errors. What is left are those of running, such as a value
        // that cannot be shown.
        let inspection = env.inspect(text);
        let is_error = |diagnostic: &Diagnostic| diagnostic.severity() == Severity::Error;
        return match inspection.result() {
            _ if inspection.diagnostics().iter().any(is_error) => json!({ "ending": "rejected" }),
            Some((_, scheme)) if outcome.diagnostics.iter().any(is_type_error) => {
                json!({ "ending": "unshowable", "scheme": scheme.to_string() })
            }
            _ => json!({ "ending": "failed", "error": render(&outcome.diagnostics, text) }),
        }
        .to_string();
    };
    let mut world =
        Page { printer, input: Transcript { input, ..Transcript::default() }, written: 0 };
    let budget = Budget::default().with_fuel(u64::MAX).with_memory(MEMORY_BYTES);
    let result = runnable.compile(Tuning::default()).and_then(|code| code.run(budget, &mut world));
    let scheme = outcome.scheme.map(|scheme| scheme.to_string());
    match result {
        _ if world.written > MAX_WRITTEN_BYTES => json!({ "ending": "too-long", "scheme": scheme }),
        Ok(()) => json!({ "ending": "finished", "scheme": scheme }),
        Err(Failure { error, source }) => {
            json!({ "ending": "failed", "error": render(error.diagnostics(), &source.text) })
        }
    }
    .to_string()
}

/// The [`World`] of a run, which reads a fixed input and passes on what is written.
struct Page<'a> {
    printer: &'a Printer,
    input: Transcript,
    written: usize,
}

impl Page<'_> {
    fn print(&mut self, is_value: bool, text: &str) -> io::Result<()> {
        self.written += text.len();
        self.printer.write(is_value, text);
        if self.written > MAX_WRITTEN_BYTES {
            Err(io::ErrorKind::StorageFull.into())
        } else {
            Ok(())
        }
    }
}

impl World for Page<'_> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.print(false, text)
    }

    fn write_result(&mut self, text: &str) -> io::Result<()> {
        self.print(true, text)
    }

    fn read_line(&mut self, max_bytes: usize) -> io::Result<Option<String>> {
        self.input.read_line(max_bytes)
    }

    fn poll(&mut self) -> io::Result<()> {
        Ok(())
    }
}
