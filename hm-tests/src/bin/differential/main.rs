//! Compares `hm` with GHC on generated programs, or on the given files of declarations.
//!
//! ```text
//! cargo run --release -p hm-tests --bin differential -- [--programs N] [--seed S] [FILE...]
//! cargo run --release -p hm-tests --bin differential -- --values [--programs N] [--seed S]
//! ```
//!
//! The first compares types, and the second what programs print.
//! The programs have the seeds `S`, `S + 1` and so on, so `--programs 1 --seed S` repeats one.

mod options;
mod types;
mod values;

use std::error::Error;
use std::process::ExitCode;

use options::Options;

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
    if options.values { values::compare(&options) } else { types::compare(&options) }
}
