//! The command line.

use crate::Result;

const USAGE: &str =
    "usage: differential [--programs N] [--seed S] [--values | --library | FILE...]";

/// What is compared.
#[derive(PartialEq)]
pub enum Mode {
    /// The verdicts and schemes of programs.
    Types,
    /// What programs print.
    Values,
    /// What the library's functions give.
    Library,
}

/// What to compare.
pub struct Options {
    /// How many programs to generate.
    pub programs: u64,
    /// The seed of the first.
    pub seed: u64,
    /// What is compared.
    pub mode: Mode,
    /// Files to check in place of generated programs.
    pub files: Vec<String>,
}

impl Options {
    /// Reads the arguments after the name of the command.
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Options> {
        let mut options = Options { programs: 300, seed: 0, mode: Mode::Types, files: Vec::new() };
        while let Some(argument) = arguments.next() {
            let mut number = || arguments.next().and_then(|it| it.parse().ok()).ok_or(USAGE);
            match argument.as_str() {
                "--programs" => options.programs = number()?,
                "--seed" => options.seed = number()?,
                "--values" => options.mode = Mode::Values,
                "--library" => options.mode = Mode::Library,
                flag if flag.starts_with('-') => return Err(USAGE.into()),
                _ => options.files.push(argument),
            }
        }
        if options.mode != Mode::Types && !options.files.is_empty() {
            return Err(USAGE.into());
        }
        Ok(options)
    }

    /// The seed of each program.
    pub fn seeds(&self) -> Vec<u64> {
        (0..self.programs).map(|it| self.seed.wrapping_add(it)).collect()
    }
}
