//! Lets a tool read the private parts of a [`Diagnostic`], or change one, before showing it.

use crate::diagnostics::{Diagnostic, sanitize};
use crate::source::ModuleText;

/// Returns the source text and the file of the diagnostic's [module](Diagnostic::module).
pub fn module_text(diagnostic: &Diagnostic) -> Option<&ModuleText> {
    diagnostic.module.as_deref()
}

/// Whether the diagnostic is a type error. Its code is not enough to tell: an import can be
/// `ambiguous`, and so can a type.
pub fn is_type_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_type_error
}

/// If the help suggests spaces around a dot, returns the name after that dot. A macro has to
/// suggest something else, since spaces do not count among Rust's tokens.
pub fn name_after_misread_dot(diagnostic: &Diagnostic) -> Option<&str> {
    diagnostic.name_after_misread_dot.as_deref()
}

/// Adds a line of help.
pub fn add_help(diagnostic: &mut Diagnostic, help: &str) {
    diagnostic.help.push(sanitize(help));
}

/// Moves the labels and fixes of diagnostics about an excerpt to their positions in the whole
/// `file`.
pub fn relocate(
    diagnostics: &mut [Diagnostic],
    file: &str,
    offset_in_file: impl Fn(usize) -> usize,
) {
    Diagnostic::map_ranges(diagnostics, |range| {
        offset_in_file(range.start)..offset_in_file(range.end)
    });
    Diagnostic::compute_positions(diagnostics, file);
}
