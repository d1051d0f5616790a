//! The API that tools such as the `hm` command and the macros need beyond [`Env`].
//!
//! [`check()`] takes an environment, a source text and a [`Task`], and returns a [`CheckResult`] even
//! if the text is rejected. It never changes the environment: the caller decides whether to keep an
//! [`Accepted`] program. [`Outline`] describes a text from its syntax alone.
//!
//! `hm-infer` does not re-export this module. It follows the needs of this project's own packages,
//! which depend on one exact version of this crate.
//!
//! ```
//! use hm_core::Env;
//! use hm_core::tooling::{self, Goal, Task};
//!
//! let mut env = Env::prelude();
//! let task = Task { goal: Goal::File, lists_definitions: true };
//!
//! // A rejected text still has the definitions that its errors do not touch.
//! let (outcome, accepted) = tooling::check(&env, "good = 1; bad = not 1", task);
//! assert_eq!(outcome.definitions[0].to_string(), "good :: Int");
//! assert!(accepted.is_none());
//!
//! let (_, accepted) = tooling::check(&env, "limit = 100", task);
//! assert!(env.lookup("limit").is_none());
//! accepted.unwrap().keep_in(&mut env);
//! assert!(env.lookup("limit").is_some());
//! ```

mod check;
pub mod diagnostic;
mod fitting;
mod outline;

use std::path::PathBuf;
use std::sync::Arc;

pub use self::check::{CheckResult, Task, check, dots_after_constructors};
pub use self::fitting::{blame_candidates, blame_features};
pub use self::outline::{FunctionOutline, OpenConstructs, Outline};
use crate::api::Env;
pub use crate::api::{Accepted, decode_strictly};
pub use crate::diagnostics::sanitize;
pub use crate::modules::{Overlay, name_in_header, read_bounded, read_file};
pub use crate::problem::Verdict;
use crate::scheme::Scheme;
pub use crate::source::{MAX_FILE_BYTES, ModuleText, Position, positions};
use crate::syntax::Edition;
pub use crate::syntax::{
    Dialect, EDITIONS, Goal, abbreviated, dialect_of, edition_named, field_after_dot,
    field_spelling, is_constructor_name, is_field_name, is_module_name, is_operator_name,
    is_value_name, standalone,
};

/// Lets source texts import modules from the files in `folder`. Those modules see the declarations
/// that `env` has at the time of this call.
pub fn set_import_folder(env: &mut Env, folder: PathBuf) {
    let checkpoint = env.declarations.checkpoint();
    env.sources_mut().set_folder(folder, checkpoint);
}

/// Returns the edition that a text without a pragma has in `env`.
pub fn edition(env: &Env) -> Edition {
    env.edition
}

/// Says how the user of this entry point chooses the second edition, as in "add `--edition 2`". The
/// help for a text that only that edition accepts has these words, and then offers the pragma. With
/// `None` it offers only the pragma.
pub fn set_edition_spelling(env: &mut Env, spelling: Option<&'static str>) {
    env.edition_spelling = spelling;
}

/// Makes imports from a folder consult `overlay` before they read a file.
pub fn set_overlay(env: &mut Env, overlay: Arc<dyn Overlay>) {
    env.sources_mut().overlay = Some(overlay);
}

/// Compares a scheme that someone has written with the one that was inferred.
pub fn compare(env: &Env, written: &Scheme, inferred: &Scheme) -> Verdict {
    if written == inferred {
        return Verdict::Principal;
    }
    match (env.is_instance(written, inferred), env.is_instance(inferred, written)) {
        (true, true) => Verdict::Principal,
        (true, false) => Verdict::TooSpecific,
        (false, true) => Verdict::TooGeneral,
        (false, false) => Verdict::Unrelated,
    }
}

/// Splits a scheme into the constants that a macro passes to `Scheme::__from_parts`.
pub fn scheme_parts(scheme: &Scheme) -> (&[u8], &str, u32, &[u8], u32, bool) {
    scheme.parts()
}
