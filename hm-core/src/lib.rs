//! The core of `hm-infer`: Hindley-Milner type inference for a Haskell-like language. Depend on
//! that crate, which re-exports the stable part of this one and adds macros.
//!
//! Source text goes in, with an [`Env`] of the declarations that it may use. Out comes a
//! [`Scheme`], or an [`Error`] with diagnostics. Checking a text stays within the `Env`'s
//! [`Limits`], and adds no declarations to it unless the text is loaded with [`Env::load`].
//!
//! ```
//! let twice = hm_core::infer(r"\f x -> f (f x)")?;
//! assert_eq!(twice.to_string(), "forall a. (a -> a) -> a -> a");
//! # Ok::<(), hm_core::Error>(())
//! ```
//!
//! To learn how inference is done, read [`textbook`] first. Then `driver/mod.rs` lists the phases
//! of the real checker, and `infer/` has one function for each typing rule.

// Some results of the phases are read only by the optional features.
#![cfg_attr(not(all(feature = "tools", feature = "typed")), allow(dead_code))]

// Each group of modules imports only from those above it.

#[allow(missing_docs, reason = "only `typed` exports any of it")]
mod support;

mod source;

#[allow(missing_docs, reason = "only `typed` exports any of it")]
mod syntax;

mod scheme;
mod types;

mod problem;

mod scope;
mod suggest;

mod describe;

mod modules;

mod declare;

mod resolve;

mod infer;

mod blame;
mod coverage;
mod observe;

mod diagnostics;
mod driver;

mod dots;
mod optional_dots;

mod api;

#[cfg(feature = "editor")]
pub mod editor;
pub mod textbook;
pub mod tooling;

#[cfg(feature = "tools")]
pub mod exercise;
#[cfg(feature = "tools")]
pub mod ide;

#[cfg(feature = "typed")]
pub mod typed;

#[cfg(feature = "typed")]
pub mod library;

pub use api::{Analysis, Definition, Env, Module, SchemeBuilder, TypeHandle, decode, infer, tree};
pub use diagnostics::{
    Code, Detail, Diagnostic, Edit, Error, ExpectedBy, Fix, Label, Mistake, Renderer, Severity,
};
pub use observe::{NameUse, TypeTable};
pub use problem::{MissingPattern, Namespace, PatternView};
pub use scheme::{Constraint, FieldConstraint, Scheme, Type, TypeView};
pub use source::Limits;
pub use syntax::Edition;

/// Each step of inference as data, from [`Env::explain`].
pub mod trace {
    pub use crate::api::Trace;
    pub use crate::observe::{Assumption, Fault, FieldSource, HeldBack, Rule, Step, StepKind};
}
