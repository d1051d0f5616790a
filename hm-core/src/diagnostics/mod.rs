//! Turns problems into diagnostics, and renders diagnostics as text.
//!
//! A problem is an error or a warning as data, which is what the phases of the checker produce.
//! Problems go in, and [`Diagnostic`]s come out, each with a message, labels, help and fixes. A
//! diagnostic always has a primary label, and its messages never contain control characters.
//!
//! | File | Contents |
//! |---|---|
//! | `diagnostic.rs`, `code.rs`, `error.rs` | The public types |
//! | `detail.rs` | A problem as data, for a host that words its own errors |
//! | `wording/` | The text of every diagnostic |
//! | `fix.rs` | The edits that an editor can apply to remove an error |
//! | `render.rs` | Rendering a diagnostic with its source lines |
//! | `excerpt.rs` | Choosing and sanitising the source lines to show |
//! | `shorten.rs` | Keeping a list of diagnostics within the size limit |

mod code;
mod detail;
mod diagnostic;
mod error;
mod excerpt;
mod fix;
mod render;
mod shorten;
mod wording;

pub use code::{Code, Severity};
pub use detail::{Detail, ExpectedBy, Mistake};
pub use diagnostic::{Diagnostic, Label};
pub use error::Error;
pub use excerpt::sanitize;
pub use fix::{Edit, Fix};
pub use render::Renderer;
pub use shorten::truncate_to_limit;

use crate::problem::Problems;

/// Converts problems to diagnostics, sorted into source order. `source` is `None` if there is no
/// text to quote, as for a tree that a host built.
pub fn of_problems(mut problems: Problems, source: Option<&str>) -> Vec<Diagnostic> {
    problems.all.sort_by_cached_key(|problem| problem.span.range().start);
    let mut diagnostics: Vec<_> = problems
        .all
        .into_iter()
        .map(|problem| {
            wording::to_diagnostic(problem, source, problems.has_prelude, &problems.dialect)
        })
        .collect();
    if let Some(source) = source {
        Diagnostic::compute_positions(&mut diagnostics, source);
    }
    diagnostics
}
