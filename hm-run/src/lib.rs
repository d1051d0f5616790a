//! Runs the programs that `hm-infer` has checked. Depend on that crate with its feature `run`: what
//! it exports as `hm::run` is stable, and the rest of this crate can change in any release.
//!
//! The input is a typed program, and the output is a Rust value, the program's I/O, or a
//! [`Failure`]. Every run is bounded by a [`Budget`] of fuel and memory. The phases are:
//!
//! ```text
//! typed program ─ elaborate ─ link ─ optimise ─ compile ─ constants ─ machine
//!                     library ─┘
//! ```
//!
//! To learn how it works, read `language/mod.rs` and `bytecode/instruction.rs` first. Then read
//! `program.rs`, which calls the phases in order.

// Each group of modules imports only from the groups above it.

mod budget;
mod language;

mod bytecode;
mod elaborate;

mod library;
mod link;
mod optimise;

mod precompile;

mod compile;
mod machine;

mod constants;
mod data;
mod world;

mod failure;

mod program;

mod session;

mod engine;

#[cfg(test)]
mod fuel_tests;
#[cfg(test)]
mod precompile_tests;

pub use budget::Budget;
pub use data::{Argument, Data};
pub use elaborate::RunMode;
pub use engine::{Engine, Function, HostFunction, Interrupt, Signature};
pub use failure::{Failure, Source};
pub use program::{Program, Runnable, Tuning};
pub use session::{Change, Checked, ProgramWithCode, Session};
pub use world::{Transcript, World};

/// The items that the expansion of `#[derive(Data)]` refers to.
pub mod derived {
    pub use std::boxed::Box;
    pub use std::sync::OnceLock;

    pub use crate::data::{
        Data, Declaration, Parameter, ProbeFallback, TagOrder, TraitProbe, Type,
    };
    pub use crate::machine::host::{Opaque, Parts, Reader, View};
    pub use crate::machine::{Fault, FieldName};
}
