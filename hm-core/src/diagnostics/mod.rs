//! From problems to diagnostics, and from diagnostics to text.

mod code;
mod diagnostic;
mod error;
mod excerpt;
mod fix;
mod render;
mod shorten;
mod wording;

pub use code::{Code, Severity};
pub use diagnostic::{Diagnostic, Label};
pub use error::Error;
pub use excerpt::harmless;
pub use fix::{Edit, Fix};
pub use render::Renderer;
pub use shorten::shortened;

use crate::problem::Problems;

/// Words the problems in source order. A host's own tree has no source to quote.
pub fn of_problems(mut problems: Problems, source: Option<&str>) -> Vec<Diagnostic> {
    problems.all.sort_by_cached_key(|problem| problem.span.range().start);
    let mut diagnostics: Vec<_> = problems
        .all
        .iter()
        .map(|problem| wording::word(problem, source, problems.has_prelude))
        .collect();
    if let Some(source) = source {
        Diagnostic::locate_all(&mut diagnostics, source);
    }
    diagnostics
}
