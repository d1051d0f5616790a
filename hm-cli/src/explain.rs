//! `hm explain`, which prints the trace of inference as text, HTML, LaTeX or JSON.

use hm_core::exercise::textbook_steps;

use crate::arguments::Format;
use crate::check::Checker;
use crate::console::Status;
use crate::input::Input;
use crate::json::Report;

/// The explanation goes to standard output. Any diagnostics go to standard error, or into the JSON.
pub fn run(checker: &mut Checker<'_>, input: &Input, format: Format, is_textbook: bool) -> Status {
    let source = match checker.read(input) {
        Ok(source) => source,
        Err(status) => return status,
    };
    let env = checker.env();
    let trace = if is_textbook { textbook_steps(env, &source) } else { env.explain(&source) };
    let status = if trace.result().is_ok() { Status::Accepted } else { Status::Rejected };
    checker.console.line(match format {
        Format::Text => hm_explain::text(&trace, &source),
        Format::Html => hm_explain::html(&trace, &source),
        Format::Latex => hm_explain::latex(&trace, &source),
        Format::Json => {
            let report = Report::new(None, trace.result().ok(), &[], trace.diagnostics());
            checker.console.json(&report.with_steps(trace.steps(), trace.is_truncated()));
            return status;
        }
    });
    checker.console.diagnostics(trace.diagnostics(), &source, None);
    status
}
