//! Runs the programs that `hm-infer` has checked. Depend on that crate with its feature `run`: what it
//! exports as `hm::run` is stable, and the rest of this one can change in any release.
//!
//! ```text
//! typed program ─ elaborate ─ link ─ optimise ─ compile ─ machine
//!                     library ─┘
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

mod data;
mod world;

mod failure;

mod program;

mod session;

mod engine;

#[cfg(test)]
mod fuel_tests;

pub use budget::Budget;
pub use data::{Argument, Data};
pub use elaborate::RunMode;
pub use engine::{Engine, Function, HostFunction, Interrupt, Signature};
pub use failure::{Failure, Source};
pub use program::{Program, Runnable, Tuning};
pub use session::{Change, Checked, ProgramWithCode, Session};
pub use world::{Transcript, World};

/// What `#[derive(Data)]` expands to.
pub mod derived {
    pub use std::boxed::Box;
    pub use std::sync::OnceLock;

    pub use crate::data::{Data, Declaration, Lacking, Order, Parameter, Probe, Type};
    pub use crate::machine::host::{Opaque, Parts, Reader, View};
    pub use crate::machine::{Fault, FieldName};
}
