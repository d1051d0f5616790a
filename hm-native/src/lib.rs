//! The back end of `hm-infer` that turns a snippet into the source of a Rust function. Depend on
//! that crate with the feature `native`, and call `hm::function!`.
//!
//! An [`Environment`] and a snippet go in. `hm_core` checks the snippet, and [`compile`] then runs
//! the passes in order. What comes out is formatted Rust, or a diagnostic that points into the
//! snippet.
//!
//! ```
//! use hm_native::{Environment, Paths};
//!
//! let paths = Paths { function: "twice", runtime: "runtime", externs: "", externs_root: None };
//! let (_, rust) = hm_native::compile(&Environment::prelude(), r"\f x -> f (f x)", paths);
//! assert!(rust.unwrap().starts_with("fn twice<A>(f: impl runtime::Fn(A) -> A, x: A) -> A {"));
//! ```

// Each group of modules imports only from those above it.

mod refusal;
mod source;

mod types;

mod boundary;

mod ir;

mod specialise;

mod simplify;

mod lower;

mod emit;

use hm_core::tooling::CheckResult;
use hm_core::typed::stack::{CAPACITIES, with_stack};

pub use self::emit::Paths;
use self::refusal::{Limit, Reason, Refusal, Site};
pub use self::source::Environment;
use self::source::Sources;

/// A level of a program takes as much stack as this many levels of the checker's recursion.
const STACK_LEVELS: usize = 2;

/// Checks a snippet, and returns the Rust function too unless the result has an error. The function
/// has no attributes and no visibility.
pub fn compile(
    environment: &Environment,
    snippet: &str,
    paths: Paths<'_>,
) -> (CheckResult, Option<String>) {
    let (mut result, sources) = environment.check(snippet);
    let Some(sources) = sources else { return (result, None) };
    // The passes recurse as deep as a program nests. Few programs need the largest stack.
    let [_, medium, large] = CAPACITIES;
    let attempt =
        |levels: usize| with_stack(levels, || translate(&sources, levels / STACK_LEVELS, paths));
    let is_too_deep =
        |Refusal(_, reason): &Refusal| matches!(**reason, Reason::Limit(Limit::Depth(_)));
    let rust = attempt(medium)
        .filter(|rust| !rust.as_ref().is_err_and(is_too_deep))
        .or_else(|| attempt(large));
    match rust
        .unwrap_or_else(|| Err(Site::new(0..snippet.len()).refuse(Reason::Limit(Limit::Stack))))
    {
        Ok(rust) => (result, Some(rust)),
        Err(refusal) => {
            result.diagnostics.extend_from_slice(refusal.into_error(snippet).diagnostics());
            (CheckResult { is_rejected: true, ..result }, None)
        }
    }
}

fn translate(sources: &Sources, max_depth: usize, paths: Paths<'_>) -> refusal::Result<String> {
    let run_passes = |separates_text_forms| {
        let mut program = specialise::specialise(sources, max_depth, separates_text_forms)?;
        simplify::simplify(&mut program);
        simplify::stream::check_open_ranges(&mut program)?;
        let representation = lower::lower(&mut program)?;
        emit::emit(program, representation, paths)
    };
    match run_passes(false) {
        Err(Refusal(_, reason)) if matches!(*reason, Reason::TextForms(_)) => run_passes(true),
        result => result,
    }
}
