//! What the tests and benchmarks share.

pub mod cases;
pub mod command;
pub mod generate;
pub mod ghc;
pub mod workload;
