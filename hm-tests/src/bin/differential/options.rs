//! The command line.

use std::num::NonZeroUsize;

use hm::Edition;

use crate::Result;

const USAGE: &str =
    "usage: differential [--programs N] [--seed S] [--values | --library | --text | --references | FILE...]
       differential --edition 2 [--programs N] [--seed S] [--values | FILE...]
       differential --blame [--programs N] [--seed S] [--list]
       differential --native [--edition 2] [--programs N] [--seed S] [--batch N] [--clippy] [--keep] [--list]
                    [--library [--every N] [--only NAME]]";

/// What is compared.
#[derive(Default, PartialEq)]
pub enum Mode {
    /// The verdicts and schemes of programs.
    #[default]
    Types,
    /// What programs print.
    Values,
    /// What the library's functions give.
    Library,
    /// What expressions over text, maps and sorting give.
    Text,
    /// The verdicts of programs with references, which OCaml checks in place of GHC.
    References,
    /// Where each edition reports a known mistake.
    Blame,
}

/// What to compare.
#[derive(Default)]
pub struct Options {
    /// How many programs to generate.
    pub programs: u64,
    /// The seed of the first.
    pub seed: u64,
    /// What is compared.
    pub mode: Mode,
    /// The edition of the programs whose types or values are compared.
    pub edition: Edition,
    /// Whether to print the programs whose difference is allowed, or that edition 2 blames worse.
    pub lists: bool,
    /// Files to check in place of generated programs.
    pub files: Vec<String>,
    /// Whether `function!` is compared with the machine, in place of `hm` with GHC.
    pub is_native: bool,
    /// What only that comparison takes.
    pub native: NativeOptions,
}

/// The flags that need `--native`.
#[derive(Default, PartialEq)]
pub struct NativeOptions {
    /// How many programs go into one crate.
    pub batch: Option<NonZeroUsize>,
    /// Whether Clippy has to accept the crates too.
    pub has_clippy: bool,
    /// Whether the crates stay on the disk.
    pub keeps_crates: bool,
    /// A seed calls one in so many of the library's functions, and the next seed their neighbours.
    pub every: Option<NonZeroUsize>,
    /// The one function of the library to call.
    pub only: Option<String>,
}

impl Options {
    /// Reads the arguments after the name of the command.
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Options> {
        let mut options = Options { programs: 300, ..Options::default() };
        while let Some(argument) = arguments.next() {
            let mut number = || arguments.next().and_then(|it| it.parse().ok()).ok_or(USAGE);
            match argument.as_str() {
                "--programs" => options.programs = number()?,
                "--seed" => options.seed = number()?,
                "--values" => options.mode = Mode::Values,
                "--library" => options.mode = Mode::Library,
                "--text" => options.mode = Mode::Text,
                "--references" => options.mode = Mode::References,
                "--blame" => options.mode = Mode::Blame,
                "--edition" => options.edition = edition(number()?)?,
                "--native" => options.is_native = true,
                "--batch" => options.native.batch = Some(positive(number()?)?),
                "--every" => options.native.every = Some(positive(number()?)?),
                "--only" => options.native.only = Some(arguments.next().ok_or(USAGE)?),
                "--clippy" => options.native.has_clippy = true,
                "--keep" => options.native.keeps_crates = true,
                "--list" => options.lists = true,
                flag if flag.starts_with('-') => return Err(USAGE.into()),
                _ => options.files.push(argument),
            }
        }
        if options.mode != Mode::Types && !options.files.is_empty() {
            return Err(USAGE.into());
        }
        let has_editions = matches!(options.mode, Mode::Types | Mode::Values);
        let has_list = options.is_native || options.mode == Mode::Blame;
        if (options.edition != Edition::One && !has_editions) || (options.lists && !has_list) {
            return Err(USAGE.into());
        }
        let selects = options.native.every.is_some() || options.native.only.is_some();
        let fits = match options.mode {
            _ if !options.is_native => options.native == NativeOptions::default(),
            Mode::Types => options.files.is_empty() && !selects,
            Mode::Values | Mode::Text | Mode::References | Mode::Blame => false,
            Mode::Library => true,
        };
        if fits { Ok(options) } else { Err(USAGE.into()) }
    }

    /// The seed of each program.
    pub fn seeds(&self) -> Vec<u64> {
        (0..self.programs).map(|it| self.seed.wrapping_add(it)).collect()
    }
}

fn edition(number: u64) -> Result<Edition> {
    match number {
        1 => Ok(Edition::One),
        2 => Ok(Edition::Two),
        _ => Err(USAGE.into()),
    }
}

fn positive(number: u64) -> Result<NonZeroUsize> {
    Ok(NonZeroUsize::new(number.try_into()?).ok_or(USAGE)?)
}
