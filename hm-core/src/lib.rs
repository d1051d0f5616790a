//! The engine of `hm-infer`: Hindley-Milner type inference for a
//! Haskell-like language. Depend on that crate, which re-exports all of this one and adds macros.
//!
//! ```
//! let twice = hm_core::infer(r"\f x -> f (f x)")?;
//! assert_eq!(twice.to_string(), "forall a. (a -> a) -> a -> a");
//! # Ok::<(), hm_core::Error>(())
//! ```
//!
//! To learn how inference is done, read [`textbook`] first. Then `pipeline/mod.rs` lists the phases
//! of the real engine, and `infer/` has one function for each typing rule.

// Some of what the phases find out is read only by `checked` or `editor`.
#![cfg_attr(not(all(feature = "editor", feature = "run")), allow(dead_code))]

// Each group of modules imports only from those above it.

#[allow(missing_docs, reason = "only `checked` exports any of it")]
mod support;

mod source;

#[allow(missing_docs, reason = "only `checked` exports any of it")]
mod syntax;

mod scheme;
mod types;

mod problem;

mod scope;
mod suggest;

mod describe;

mod declare;
mod modules;

mod resolve;

mod infer;

mod blame;
mod coverage;
mod observe;

mod pipeline;
mod report;

mod api;

#[cfg(feature = "editor")]
pub mod editor;
pub mod textbook;

#[cfg(feature = "run")]
#[doc(hidden)]
pub mod checked;

pub use api::{Analysis, Env, Module, SchemeBuilder, TypeHandle, decode, infer, tree};
pub use observe::{NameUse, TypeTable};
pub use pipeline::Definition;
pub use report::{Code, Diagnostic, Edit, Error, Fix, Label, Renderer, Severity};
pub use scheme::{Constraint, FieldConstraint, Scheme, Type, TypeView};
pub use source::Limits;

/// Each step of inference as data, from [`Env::explain`].
pub mod trace {
    pub use crate::api::Trace;
    pub use crate::observe::{Assumption, Fault, FieldSource, HeldBack, Rule, Step, StepKind};
}

/// What the macros and the command line need. It can change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::api::{
        Function, OpenEnd, Outcome, Outline, Task, Update, blame_candidates, blame_features,
        decode_strictly,
    };
    pub use crate::modules::{Overlay, name_in_header, read_bounded, read_file};
    pub use crate::report::harmless;
    pub use crate::source::{MOST_FILE_BYTES, Position, positions};
    pub use crate::syntax::{
        Goal, abbreviated, count_tokens, is_constructor_name, is_field_name, is_module_name,
        is_operator_name, standalone,
    };
}
