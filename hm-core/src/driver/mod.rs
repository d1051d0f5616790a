//! Runs the phases in order. A [`Request`] goes in and a [`Checked`] comes out, with errors or
//! without.
//!
//! Each phase takes the result of the one before it, and adds the problems that it finds to one
//! shared list. No phase fails, so a mistake in one definition hides nothing about the others.
//!
//! | File | Job |
//! |---|---|
//! | `request.rs` | The kinds of input, and how text becomes a syntax tree |
//! | `built.rs` | How a host's tree or declaration becomes one |
//! | `names.rs` | The steps of the module system that run after inference |

mod built;
mod names;
mod request;

pub use built::{Built, HostTree, add_scheme_to_ast};
pub use names::export;
pub use request::{Input, Request};

use crate::infer::{self, Inferred, Observer, Statistics};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::source::Span;
use crate::support::stack::with_stack;
use crate::{blame, coverage, declare, modules, resolve};

/// The results of the phases for one input.
pub struct Checked<'a> {
    pub request: Request<'a>,
    pub problems: Problems,
    /// The inferred program, or `None` if the whole input was refused because it exceeds a limit.
    pub inferred: Option<Inferred>,
    pub statistics: Statistics,
}

/// Runs every phase. The observers are notified of each step of inference.
pub fn check<'a>(request: Request<'a>, observers: &mut [&mut dyn Observer]) -> Checked<'a> {
    diagnose(infer_types(request, observers))
}

/// Runs the phases from parsing to inference. The failures of inference are not reported until
/// [`diagnose`] runs.
pub fn infer_types<'a>(request: Request<'a>, observers: &mut [&mut dyn Observer]) -> Checked<'a> {
    let Request { input, ref base, limits, reversed_dots, interrupt, .. } = request;
    let mut problems = Problems::default();
    let inferred = request.parse(&mut problems).and_then(|parsed| {
        on_stack(parsed.program.depth, &mut problems, |problems| {
            let imported =
                modules::import(parsed, base, (input.text(), input.module()), limits, problems);
            let declared = declare::declare(imported, problems);
            let resolved = resolve::resolve(declared, reversed_dots, problems);
            infer::infer(resolved, observers, interrupt, problems)
        })
    });
    let statistics =
        inferred.as_ref().map_or_else(Statistics::default, |inferred| inferred.statistics);
    Checked { request, problems, inferred, statistics }
}

/// Runs the phases that follow inference: error localisation, coverage, exports and import hints.
pub fn diagnose(mut checked: Checked<'_>) -> Checked<'_> {
    let Some(inferred) = &mut checked.inferred else { return checked };
    let text = checked.request.input.text();
    on_stack(inferred.resolved.program.depth, &mut checked.problems, |problems| {
        blame::search(inferred, text, problems);
        coverage::check(inferred, text.unwrap_or_default(), problems);
        names::export(inferred, problems);
        names::add_import_hints(inferred, text.unwrap_or_default(), problems);
    });
    checked.statistics = inferred.statistics;
    checked
}

/// Runs `phases` on a stack that holds `depth` levels of recursion. If there is no such stack, it
/// reports a limit and returns `None`.
fn on_stack<T: Send>(
    depth: usize,
    problems: &mut Problems,
    phases: impl FnOnce(&mut Problems) -> T + Send,
) -> Option<T> {
    let result = with_stack(depth, || phases(problems));
    if result.is_none() {
        problems.add(Span::default(), ProblemKind::Limit(Limit::Depth));
    }
    result
}
