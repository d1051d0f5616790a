//! The functions that the playground's workers call.
//!
//! Text goes in, and JSON comes out, whose types are in `web/checker/protocol.ts`. Each function is a thin
//! layer over what the `hm` command calls. Offsets count UTF-16 units, as JavaScript does.
//!
//! | File | Job |
//! |---|---|
//! | `editor.rs`, `offsets.rs` | Problems, hovers and completions; converting offsets |
//! | `exercise.rs` | Steps, unification and answers |
//! | `rust.rs` | The Rust that a snippet stands for |
//! | `run.rs` | Running a program |

pub mod editor;
pub mod exercise;
mod offsets;
pub mod run;
pub mod rust;

use hm_core::tooling::{edition_named, set_edition_spelling};
use hm_core::{Diagnostic, Env, Error, Limits, Renderer};

/// Returns the prelude with the limits of every check. A link can hold anyone's text, so they are
/// those for untrusted text, except that nesting is bounded only by the stack.
fn prelude() -> Env {
    prelude_in(None)
}

/// Returns the prelude in the edition that a tab's menu has chosen, if the tab has such a menu.
fn prelude_in(edition: Option<&str>) -> Env {
    let limits = Limits::untrusted().with_nesting(usize::MAX);
    let mut env =
        Env::prelude().with_limits(limits.with_printed_bytes(hm_core::ide::MAX_PRINTED_BYTES));
    set_edition_spelling(&mut env, edition.map(|_| "choose it in the menu above"));
    env.with_edition(edition.and_then(edition_named).unwrap_or_default())
}

/// Returns the prelude with the assumptions, and their warnings.
fn environment(assumptions: &str, edition: Option<&str>) -> Result<(Env, Vec<Diagnostic>), Error> {
    if assumptions.trim().is_empty() {
        return Ok((prelude_in(edition), Vec::new()));
    }
    hm_core::exercise::assume(&prelude_in(edition), assumptions)
}

/// Draws diagnostics as the command does.
fn render(diagnostics: &[Diagnostic], source: &str) -> String {
    let drawn = diagnostics.iter().map(|diagnostic| Renderer::new().render(diagnostic, source));
    Vec::from_iter(drawn).join("\n\n")
}
