//! Hindley-Milner type inference.

pub use hm_core::*;
