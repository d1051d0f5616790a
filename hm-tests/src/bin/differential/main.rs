//! Compares `hm` with GHC on generated programs, or on the given files of declarations.
//!
//! ```text
//! cargo run --release -p hm-tests --bin differential -- [--edition 2] [--programs N] [--seed S] [FILE...]
//! cargo run --release -p hm-tests --bin differential -- --values [--edition 2] [--programs N] [--seed S]
//! cargo run --release -p hm-tests --bin differential -- --library [--programs N] [--seed S]
//! cargo run --release -p hm-tests --bin differential -- --text [--programs N] [--seed S]
//! cargo run --release -p hm-tests --bin differential -- --references [--programs N] [--seed S]
//! cargo run --release -p hm-tests --bin differential -- --blame [--list] [--programs N] [--seed S]
//! cargo run --profile test -p hm-tests --bin differential -- --native [--edition 2 | --library] [--programs N] [--seed S]
//! ```
//!
//! The first compares types, the second what programs print, and the third `N` calls of each function
//! of the standard library. `--text` compares expressions over text, maps and sorting.
//! `--references` compares the value restriction with OCaml's.
//! `--blame` compares where the two editions report a known mistake, and needs no GHC.
//! `--native` compares `hm::function!` with the machine, and needs no GHC.
//! The programs have the seeds `S`, `S + 1` and so on, so `--programs 1 --seed S` repeats one.

mod blame;
mod library;
mod native;
mod options;
mod references;
mod text;
mod types;
mod values;

use std::error::Error;
use std::process::ExitCode;

use options::{Mode, Options};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    match run() {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Gives the number of disagreements.
fn run() -> Result<usize> {
    let options = Options::parse(std::env::args().skip(1))?;
    if options.programs == 0 && options.files.is_empty() {
        return Err("nothing to compare".into());
    }
    match options.mode {
        _ if options.is_native => native::compare(&options),
        Mode::Types => types::compare(&options),
        Mode::Values => values::compare(&options),
        Mode::References => references::compare(&options),
        Mode::Library => library::compare(&options),
        Mode::Blame => Ok(blame::compare(&options)),
        Mode::Text => text::compare(&options),
    }
}
