//! `hm explain`, which prints the trace of inference as text, HTML or LaTeX.

use crate::arguments::Format;
use crate::check::Checker;
use crate::console::Status;
use crate::input::Input;

/// The explanation goes to standard output, and any diagnostics to standard error.
pub fn run(checker: &mut Checker<'_>, input: &Input, format: Format) -> Status {
    let source = match checker.read(input) {
        Ok(source) => source,
        Err(status) => return status,
    };
    let trace = checker.env().explain(&source);
    checker.console.line(match format {
        Format::Text => hm_explain::text(&trace, &source),
        Format::Html => hm_explain::html(&trace, &source),
        Format::Latex => hm_explain::latex(&trace, &source),
    });
    checker.console.diagnostics(trace.diagnostics(), &source, None);
    if trace.result().is_ok() { Status::Accepted } else { Status::Rejected }
}
