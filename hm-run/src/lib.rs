//! Runs the programs that `hm-infer` has checked. This is what the `hm` command is built on, and its
//! interface can change in any release.
//!
//! ```text
//! checked program ─ elaborate ─ link ─ optimise ─ compile ─ machine
//!                       library ─┘
//! ```
//!
//! To see how it is done, read `language/mod.rs` and `bytecode/instruction.rs` first. Then
//! `program.rs` lists the phases.

// Each group of modules imports only from those above it.

mod budget;
mod language;

mod bytecode;
mod elaborate;

mod library;
mod link;
mod optimise;

mod compile;
mod machine;

mod failure;
mod world;

mod program;

mod session;

pub use budget::Budget;
pub use elaborate::Aim;
pub use failure::{Failure, Source};
pub use program::{Program, Runnable, Tuning};
pub use session::Session;
pub use world::{Transcript, World};
