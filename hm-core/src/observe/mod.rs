//! The two observers behind the public API: one records a trace of inference, and the other records
//! the type of every expression.
//!
//! An observer is notified of each event of inference. The events go in, and a list of [`Step`]s or
//! a [`TypeTable`] comes out. Inference empties its type store after each unit (a top-level piece
//! of the program that is inferred by itself), so both observers print or copy types before the
//! unit ends. Their results never refer to the store.
//!
//! | File | Contents |
//! |---|---|
//! | `step.rs` | The public types that make up a trace |
//! | `tracer/` | The observer that records a trace |
//! | `table.rs` | The public [`TypeTable`] |
//! | `table_recorder.rs` | The observer that fills a type table |
//! | `variables.rs` | The order in which both observers name type variables |

mod step;
mod table;
mod table_recorder;
mod tracer;
mod variables;

pub use step::{Assumption, Fault, FieldSource, HeldBack, Rule, Step, StepKind};
pub use table::{NameUse, TypeTable};
pub use table_recorder::TableRecorder;
pub use tracer::Tracer;
