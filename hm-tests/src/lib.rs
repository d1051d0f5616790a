//! What the tests and benchmarks share.

pub mod blame;
pub mod cases;
pub mod command;
pub mod evaluate;
pub mod fast_paths;
pub mod generate;
pub mod ghc;
pub mod lsp;
pub mod ml;
pub mod native;
pub mod prelude;
pub mod programs;
pub mod schemes;
pub mod stack;
pub mod workload;

/// Runs the Rust examples in the README and the docs as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/algorithm-w.md")]
#[doc = include_str!("../../docs/editions.md")]
#[doc = include_str!("../../docs/editors.md")]
#[doc = include_str!("../../docs/embedding.md")]
#[doc = include_str!("../../docs/functions.md")]
#[doc = include_str!("../../docs/library.md")]
#[doc = include_str!("../../docs/limits.md")]
#[doc = include_str!("../../docs/macros.md")]
#[doc = include_str!("../../docs/modules.md")]
#[doc = include_str!("../../docs/your-language.md")]
pub struct Docs;
