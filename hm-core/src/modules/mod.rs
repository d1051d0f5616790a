//! The module system: finding modules, and resolving imports and exports.
//!
//! Given a source text, [`ImportGraph`] lists the modules that it needs. Given a parsed program,
//! [`import()`] returns a scope with the imported names in it, and [`exports`] later computes what
//! the program exports.
//!
//! A module is checked once, by the same phases as any program, and before the modules that import
//! it. Its declarations join the environment, but only an import brings their names into scope.
//!
//! | File | Job |
//! |---|---|
//! | `sources.rs`, `folder.rs`, `library.rs` | Finding a module's source: from the host, in a folder, or in `library/` |
//! | `prelude.rs` | The module `Prelude`, whose exports come from the environment |
//! | `graph.rs` | Listing the modules that a program needs, each after its own imports |
//! | `import.rs`, `export.rs` | Resolving import declarations and export lists |
//! | `members.rs` | What `T(..)` means in an import or an export |
//! | `budget.rs` | The limit on the number of imported and exported names |
//! | `hints.rs` | Explaining an unknown name in terms of imports |

mod budget;
mod export;
mod folder;
mod graph;
mod hints;
mod import;
mod library;
mod members;
mod prelude;
mod sources;

pub use export::exports;
pub use folder::{Overlay, read_bounded, read_file};
pub use graph::ImportGraph;
pub use hints::refine_name_errors;
pub use import::{Imported, ProgramImports, import};
pub use prelude::PRELUDE;
pub use sources::{ModuleSource, Sources, name_in_header};
