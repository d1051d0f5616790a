//! Keeps a list of diagnostics within the size that the host allows.

use super::{Diagnostic, Renderer, Severity};
use crate::source::Limits;

/// The number of bytes that separate two printed diagnostics: a line break and a blank line.
const SEPARATOR_BYTES: usize = 2;

/// Returns the leading diagnostics whose printed size fits the limit, with long messages truncated.
/// The first error is always kept, since it says why the program is rejected. Nothing is changed
/// unless the host has lowered the limit.
pub fn truncate_to_limit(
    mut diagnostics: Vec<Diagnostic>,
    source: Option<&str>,
    limits: Limits,
) -> Vec<Diagnostic> {
    if limits.error_bytes == Limits::MAX.error_bytes {
        return diagnostics;
    }
    let size = |diagnostic: &mut Diagnostic| {
        diagnostic.abbreviate();
        let edits = diagnostic.fixes().iter().flat_map(|fix| fix.edits());
        let printed = Renderer::new().render(diagnostic, source.unwrap_or_default());
        printed.len() + SEPARATOR_BYTES + edits.map(|edit| edit.replacement().len()).sum::<usize>()
    };
    let first_error =
        diagnostics.iter().position(|diagnostic| diagnostic.severity() == Severity::Error);
    let mut bytes = first_error.map_or(0, |position| size(&mut diagnostics[position]));
    let mut positions = 0..;
    diagnostics.retain_mut(|diagnostic| {
        if positions.next() == first_error {
            return true;
        }
        if bytes <= limits.error_bytes {
            bytes += size(diagnostic);
        }
        bytes <= limits.error_bytes
    });
    diagnostics
}
