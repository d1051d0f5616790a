//! The command line.

use crate::Result;

const USAGE: &str = "usage: differential [--programs N] [--seed S] [--values | FILE...]";

/// What to compare.
pub struct Options {
    /// How many programs to generate.
    pub programs: u64,
    /// The seed of the first.
    pub seed: u64,
    /// Whether to run programs, and not only to check them.
    pub values: bool,
    /// Files to check in place of generated programs.
    pub files: Vec<String>,
}

impl Options {
    /// Reads the arguments after the name of the command.
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Options> {
        let mut options = Options { programs: 300, seed: 0, values: false, files: Vec::new() };
        while let Some(argument) = arguments.next() {
            let mut number = || arguments.next().and_then(|it| it.parse().ok()).ok_or(USAGE);
            match argument.as_str() {
                "--programs" => options.programs = number()?,
                "--seed" => options.seed = number()?,
                "--values" => options.values = true,
                flag if flag.starts_with('-') => return Err(USAGE.into()),
                _ => options.files.push(argument),
            }
        }
        if options.values && !options.files.is_empty() {
            return Err(USAGE.into());
        }
        Ok(options)
    }

    /// The seed of each program.
    pub fn seeds(&self) -> Vec<u64> {
        (0..self.programs).map(|it| self.seed.wrapping_add(it)).collect()
    }
}
