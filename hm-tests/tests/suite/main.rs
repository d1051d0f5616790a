//! The tests of the whole product. They are one binary, since each further one has to be linked, and
//! leaves a core idle while its last test runs. `docs/testing.md` says what each module checks.

mod cases;
mod cli;
mod cli_running;
mod compile_errors;
mod crates;
mod docs;
mod editor;
mod exercises;
mod explain;
mod explain_browser;
mod explain_latex;
mod field_solver;
mod fixes;
mod functions;
mod host;
mod language;
mod library;
mod limits;
mod limits_running;
mod long_names;
mod lsp;
mod macros;
mod modules;
mod prelude;
mod programs;
mod properties;
mod records;
mod runnable;
mod schemes;
mod soundness;
mod source;
mod standard_library;
mod terminal;
mod textbook;
mod trees;
