//! What a tool can ask of a [`Diagnostic`], or change in one, before it shows it.

use crate::diagnostics::{Diagnostic, harmless};
use crate::source::ModuleText;

/// The text and the file of its [module](Diagnostic::module).
pub fn module_text(diagnostic: &Diagnostic) -> Option<&ModuleText> {
    diagnostic.module.as_deref()
}

/// Whether the types are at fault. The code does not say: an import can be `ambiguous`, and so can a type.
pub fn is_type_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_type_error
}

/// The name after a dot that the help says to put spaces around. Among Rust's tokens, spaces do not count.
pub fn name_after_misread_dot(diagnostic: &Diagnostic) -> Option<&str> {
    diagnostic.name_after_misread_dot.as_deref()
}

/// Adds a line of advice.
pub fn add_help(diagnostic: &mut Diagnostic, help: &str) {
    diagnostic.help.push(harmless(help));
}

/// Moves the labels and the fixes into the file that their source was cut from.
pub fn relocate(
    diagnostics: &mut [Diagnostic],
    file: &str,
    offset_in_file: impl Fn(usize) -> usize,
) {
    Diagnostic::map_ranges(diagnostics, |it| offset_in_file(it.start)..offset_in_file(it.end));
    Diagnostic::locate_all(diagnostics, file);
}
