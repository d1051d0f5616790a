//! The observers that users can ask for: a trace of the steps, and a table of all types.

mod step;
mod table;
mod table_recorder;
mod tracer;
mod variables;

pub use step::{Assumption, Fault, FieldSource, HeldBack, Rule, Step, StepKind};
pub use table::{NameUse, TypeTable};
pub use table_recorder::TableRecorder;
pub use tracer::Tracer;
