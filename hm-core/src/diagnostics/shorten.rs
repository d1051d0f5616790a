//! Keeps a list of diagnostics within the size that the host allows.

use super::{Diagnostic, Renderer, Severity};
use crate::source::Limits;

/// The blank line between two diagnostics.
const SEPARATOR: usize = 2;

/// Those that fit, in their order. The first error always stays, since it says why the text is rejected.
pub fn shortened(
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
        printed.len() + SEPARATOR + edits.map(|edit| edit.replacement().len()).sum::<usize>()
    };
    let first_error = diagnostics.iter().position(|it| it.severity() == Severity::Error);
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
