//! Modules: finding them, and what crosses between them.
//!
//! A module is checked once, by the same phases as any program, and before those that import it.
//! Its declarations join the environment without their names, which only an import brings into scope.
//!
//! | File | Job |
//! |---|---|
//! | `sources.rs`, `folder.rs`, `library.rs` | Where a module's text comes from: a host, a folder, or `library/` |
//! | `prelude.rs` | The one module that has no text |
//! | `graph.rs` | All the modules that a text needs, each after its own imports |
//! | `import.rs`, `export.rs` | Names on their way in and out. `members.rs` has what `T(..)` means for both, and `allowance.rs` their limit |
//! | `advice.rs` | What imports have to do with a name that is not found |

mod advice;
mod allowance;
mod export;
mod folder;
mod graph;
mod import;
mod library;
mod members;
mod prelude;
mod sources;

pub use advice::advise;
pub use export::exports;
pub use folder::{Overlay, read_bounded, read_file};
pub use graph::ImportGraph;
pub use import::{Imported, ProgramImports, import};
pub use prelude::PRELUDE;
pub use sources::{ModuleSource, Sources, name_in_header};
