//! What a teacher needs to set work: a Γ to start from, the steps of lecture notes, a verdict on an
//! answer, and unification by itself.
//!
//! Each goes through the ordinary checker or its `unify`. Like [`tooling`](crate::tooling), this
//! module is for the project's own packages, and `hm-infer` does not re-export it.
//!
//! ```
//! use hm_core::tooling::Verdict;
//! use hm_core::{Env, exercise};
//!
//! let (env, _) = exercise::assume(&Env::empty(), "x :: u2")?;
//! let trace = exercise::textbook_steps(&env, r"\y -> x");
//! assert_eq!(trace.result().unwrap().to_string(), "forall a. a -> u2");
//!
//! let judged = exercise::judge(&env, r"\y -> x", "Int -> u2");
//! assert_eq!(judged.verdict, Some(Verdict::TooSpecific));
//! # Ok::<(), hm_core::Error>(())
//! ```

mod answer;
mod assume;
mod equations;
mod unify;

pub use answer::{Judged, judge};
pub use assume::assume;
pub use unify::{Unification, unify};

use crate::api::{Accepted, Env, Trace};
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::{self, Input};
use crate::syntax::{Goal, dialect_of};

/// Like [`Env::explain`], but by the rules of lecture notes: each application makes an unknown, a
/// pattern is inferred from the inside out, and the whole table follows each change.
pub fn textbook_steps(env: &Env, snippet: &str) -> Trace {
    let mut request = env.request(Input::Text(snippet, Goal::Snippet));
    request.dialect.follows_textbook = true;
    env.trace(request)
}

/// Checks assumptions or a type. Neither can import anything, but each may use the qualifiers that
/// need no import.
fn check_types(
    env: &Env,
    text: &str,
    goal: Goal,
    has_unknowns: bool,
) -> Result<(Accepted, Vec<Diagnostic>), Error> {
    let mut request = env.request(Input::Text(text, goal));
    request.dialect.has_unknowns = has_unknowns;
    if dialect_of(text, env.edition).has_implicit_qualifiers {
        request = env.load_imports(request)?;
    }
    driver::check(request, &mut []).accept(env)
}
