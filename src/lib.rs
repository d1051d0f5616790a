//! Hindley-Milner type inference for a small Haskell: at compile time in a macro, or at run time
//! as a library.
//!
//! # At compile time
//!
//! [`hm!`] gives the principal type [`Scheme`] of a snippet as a constant, or a compile error that
//! points at the mistake. [`assert_scheme!`], [`assert_instance!`] and [`assert_ill_typed!`] state
//! what you expect, and [`assert_same_scheme!`] compares two constants.
//!
//! ```
//! use hm::{Scheme, assert_ill_typed, assert_scheme, hm};
//!
//! const TWICE: Scheme = hm!(r"\f x -> f (f x)");
//! assert_eq!(TWICE.to_string(), "forall a. (a -> a) -> a -> a");
//!
//! assert_scheme!(|x, y| x == y, Eq a => a -> a -> Bool);
//! assert_ill_typed!(r"\x -> x x");
//! ```
//!
//! In a file brought in by [`include_source!`], the same is written `hm!< \f x -> f (f x) >`.
//!
//! With the feature `native`, [`function!`] turns a snippet into a Rust function.
//!
//! # At run time
//!
//! An [`Env`] holds your primitives, and checks your users' code against them.
//!
//! ```
//! let mut env = hm::Env::prelude();
//! env.load("extern data Row = Row { age :: Int }")?;
//! env.declare("limit", hm::scheme!(Int))?;
//!
//! let rule = env.infer(r"\r -> r.age < limit")?;
//! assert_eq!(rule, "(a.age :: Int) => a -> Bool".parse()?);
//!
//! let error = env.check(r"\r -> r.age + limit", &"Row -> Bool".parse()?).unwrap_err();
//! assert_eq!(error.code(), hm::Code::Mismatch);
//! println!("{error}"); // with the source drawn under the message
//! # Ok::<(), hm::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | run snippets on your own structs | `run`, under the feature of that name |
//! | give snippets modules to import | [`Env::add_module`] |
//! | check your own language, with its own parser and names | [`tree`], [`Env::declare_type`] |
//! | get the type of every subexpression | [`Env::analyze`], [`TypeTable`] |
//! | build an editor, for text with errors too | `editor`, under the feature of that name |
//! | walk, build, parse or store a scheme | [`Type`], [`SchemeBuilder`], `FromStr`, the `serde` feature |
//! | show errors your own way | [`Diagnostic`], [`Detail`], [`Renderer`] |
//! | bound the cost of untrusted input | [`Limits`] |
//! | see each step of inference | [`Env::explain`] |
//! | learn Algorithm W | [`textbook`] |
//!
//! # The language
//!
//! The language has Haskell 2010's expressions, patterns, data types, records, classes and modules.
//! Without a `module` header, `let` is not recursive but `let rec` is. `1` is always an `Int`, and
//! every binding is generalised. `extern name :: type` declares a primitive, and `extern data` a
//! host's record, whose fields `e.name` reads. A snippet is declarations, if any, and then one
//! expression.
//!
//! ```
//! hm::assert_scheme!(
//!     r"
//!     data Tree a = Leaf | Node (Tree a) a (Tree a)
//!
//!     member _ Leaf = False
//!     member x (Node left y right)
//!       | x < y = member x left
//!       | x > y = member x right
//!       | otherwise = True
//!
//!     member",
//!     Ord a => a -> Tree a -> Bool
//! );
//! ```
//!
//! The package's `docs` folder has the full reference.

mod macros;
#[cfg(feature = "native")]
pub mod native;
#[cfg(feature = "run")]
pub mod run;

#[doc(inline)]
pub use hm_core::{
    Analysis, Code, Constraint, Definition, Detail, Diagnostic, Edit, Edition, Env, Error,
    ExpectedBy, FieldConstraint, Fix, Label, Limits, MissingPattern, Mistake, Module, NameUse,
    Namespace, PatternView, Renderer, Scheme, SchemeBuilder, Severity, Type, TypeHandle, TypeTable,
    TypeView, decode, infer, textbook, trace, tree,
};

#[cfg(feature = "editor")]
#[doc(inline)]
pub use hm_core::editor;

/// The items that the macros' expansions refer to. They can change in any release.
#[doc(hidden)]
pub mod __private {
    pub use ::core;
    pub use hm_macros::dispatch;
    #[cfg(feature = "run")]
    pub use hm_run::derived as run;
}
