//! `hm explain`: the engine's trace, in the form asked for.
//!
//! A trace can be thousands of rules deep, so nothing here recurses without a cap, and each step
//! quotes a bounded piece of the source.

mod derivation;
mod html;
mod latex;
mod prose;
mod quote;
mod text;

pub use text::text;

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
        Format::Text => text(&trace, &source),
        Format::Html => html::page(&trace, &source),
        Format::Latex => latex::document(&trace, &source),
    });
    checker.console.diagnostics(trace.diagnostics(), &source, None);
    if trace.result().is_ok() { Status::Accepted } else { Status::Rejected }
}
