//! The phases, in order. A [`Request`] goes in and a [`Checked`] comes out, with errors or without.
//!
//! Each phase takes the value that the one before it gave, and adds what it finds wrong to one list
//! of problems. No phase fails, so a mistake in one definition hides nothing about the others.

mod names;
mod request;

pub use names::export;
pub use request::{Input, Request, write_scheme};

use crate::infer::{self, Inferred, Observer, Statistics};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::source::Span;
use crate::support::stack::with_stack;
use crate::{blame, coverage, declare, modules, resolve};

/// All that the phases have found out about one input.
pub struct Checked<'a> {
    pub request: Request<'a>,
    pub problems: Problems,
    /// This is missing only if the input was refused as a whole, because it is past a limit.
    pub inferred: Option<Inferred>,
    pub statistics: Statistics,
}

/// Runs every phase. The observers hear of each step of inference.
pub fn check<'a>(request: Request<'a>, observers: &mut [&mut dyn Observer]) -> Checked<'a> {
    diagnose(infer_types(request, observers))
}

/// Runs the phases that give a program its types.
pub fn infer_types<'a>(request: Request<'a>, observers: &mut [&mut dyn Observer]) -> Checked<'a> {
    let Request { input, ref base, limits, reversed_dots, interrupt, .. } = request;
    let mut problems = Problems::default();
    let inferred = request.parse(&mut problems).and_then(|parsed| {
        on_stack(parsed.program.depth, &mut problems, |problems| {
            let imported = modules::import(parsed, base, input.module(), limits, problems);
            let declared = declare::declare(imported, problems);
            let resolved = resolve::resolve(declared, reversed_dots, problems);
            infer::infer(resolved, observers, interrupt, problems)
        })
    });
    let statistics =
        inferred.as_ref().map_or_else(Statistics::default, |inferred| inferred.statistics);
    Checked { request, problems, inferred, statistics }
}

/// Runs the phases that say what is wrong with a program, once it has its types.
pub fn diagnose(mut checked: Checked<'_>) -> Checked<'_> {
    let Some(inferred) = &mut checked.inferred else { return checked };
    let text = checked.request.input.text();
    on_stack(inferred.resolved.program.depth, &mut checked.problems, |problems| {
        blame::search(inferred, text, problems);
        coverage::check(inferred, text.unwrap_or_default(), problems);
        names::export(inferred, problems);
        names::advise(inferred, text.unwrap_or_default(), problems);
    });
    checked.statistics = inferred.statistics;
    checked
}

/// Runs some phases on a stack that holds `depth` levels of recursion, or reports that there is none.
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
