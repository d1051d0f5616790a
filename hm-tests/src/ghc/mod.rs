//! GHC as the judge of `hm`'s answers.

mod answer;
mod declarations;
mod defaulting;
mod dump;
mod flexible;
mod probes;
pub mod value;

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::{fs, io};

use hm::Edition;

pub use answer::Answer;
use declarations::Declarations;
pub use probes::check_the_judge;

use crate::generate::package::{ALIAS, LIBRARY, Module, Sources};

/// `Num` and the prelude's classes below it.
pub(crate) const NUMERIC_CLASSES: [&str; 7] =
    ["Num", "Real", "Integral", "Fractional", "Floating", "RealFrac", "RealFloat"];

const PRELUDES: [(&str, &str); 2] = [
    ("HmPrelude.hs", include_str!("HmPrelude.hs")),
    ("HmPrelude2.hs", include_str!("HmPrelude2.hs")),
];

/// The methods that take an `Int` or a `Double` in edition 2, and other types in GHC. A use gets a
/// name of the same width, and a definition, which ends its line, gets an adapter.
const CONVERSIONS: [(&str, &str); 3] = [
    ("fromInteger", "fromMachine"),
    ("fromMachine = ", "fromInteger = viaInt "),
    ("fromDouble = ", "fromRational = viaDouble "),
];

const PRAGMA: &str = "{-# LANGUAGE DerivingStrategies, DuplicateRecordFields, NamedFieldPuns, \
    NoMonomorphismRestriction, RebindableSyntax #-}";

const BOUNDED_TUPLES: &str = "\
instance (Bounded a, Bounded b) => Bounded (a, b)
instance (Bounded a, Bounded b, Bounded c) => Bounded (a, b, c)";

const FLAGS: &str = "--make -XHaskell2010 -fno-code -fkeep-going -w -v1 -ddump-types \
    -ddump-to-file -dsuppress-module-prefixes -fno-diagnostics-show-caret \
    -fdiagnostics-color=never -fno-show-valid-hole-fits -package-env=- +RTS -A32m -RTS";

/// GHC's answer for each program. Starting GHC is slow, so one process checks them all.
pub fn judge(programs: &[Sources]) -> io::Result<Vec<Answer>> {
    let directory = tempfile::tempdir()?;
    for (name, text) in PRELUDES {
        fs::write(directory.path().join(name), text)?;
    }
    for (index, program) in programs.iter().enumerate() {
        for (name, parts) in names(index, program).zip(program.modules()) {
            let text = module(&name, "HmPrelude", parts, &program.whole);
            let path = directory.path().join(format!("{name}.hs"));
            fs::write(path, text.replace(LIBRARY, &library_name(index)))?;
        }
    }
    let mut answers: Vec<Option<Answer>> = vec![None; programs.len()];
    // A panic ends GHC, and then another process takes the programs that are left.
    loop {
        let left: Vec<usize> = (0..programs.len()).filter(|&it| answers[it].is_none()).collect();
        if left.is_empty() {
            return Ok(answers.into_iter().flatten().collect());
        }
        let log = run_ghc(directory.path(), &left)?;
        let reports = log.split("] Compiling ").skip(1).filter_map(|report| {
            let (name, rest) = report.split_once(' ')?;
            Some((name, rest.split_once('\n')?.1))
        });
        let reports: HashMap<&str, &str> = reports.collect();
        for &index in &left {
            answers[index] = Answer::of_modules(names(index, &programs[index]).map(|name| {
                let dump = fs::read_to_string(directory.path().join(format!("{name}.dump-types")));
                Some(answer(reports.get(&*name)?, dump.ok(), &programs[index].whole))
            }));
        }
        if left.iter().all(|&it| answers[it].is_none()) {
            return Err(io::Error::other(format!("ghc checked nothing:\n{log}")));
        }
    }
}

/// What a program's modules are called among the others of its batch.
fn names(index: usize, program: &Sources) -> impl Iterator<Item = String> {
    program.library.as_ref().map(|_| library_name(index)).into_iter().chain([format!("M{index}")])
}

/// It is as wide as the name that it replaces, so that the layout stays as it is.
fn library_name(index: usize) -> String {
    format!("Lib{index:04}")
}

/// All that GHC prints, in order: an error does not always name the module that caused it.
fn run_ghc(directory: &Path, modules: &[usize]) -> io::Result<String> {
    let path = directory.join("log");
    let log = fs::File::create(&path)?;
    command(directory, FLAGS)
        .args(modules.iter().map(|index| format!("M{index}.hs")))
        .stdout(log.try_clone()?)
        .stderr(log)
        .status()
        .map_err(cannot_run)?;
    fs::read_to_string(path)
}

/// GHC in a folder, reading and writing UTF-8.
pub(crate) fn command(directory: &Path, flags: &str) -> Command {
    let mut command = Command::new("ghc");
    command.current_dir(directory).env("LC_ALL", "C.UTF-8").args(flags.split_whitespace());
    command
}

fn cannot_run(error: io::Error) -> io::Error {
    io::Error::other(format!("cannot run ghc: {error}"))
}

fn answer(report: &str, dump: Option<String>, source: &str) -> Answer {
    // The report ends with the start of the next module's progress line.
    let report = report.rsplit_once('\n').map_or("", |it| it.0).trim();
    // GHC 9.0 sometimes panics while it words a type error, which is a rejection all the same.
    if report.contains(": error:") || report.contains("GHC.Tc.Errors") {
        return Answer::Rejected(report.to_owned());
    }
    let Some(dump) = dump else {
        return Answer::Broken(format!("no types and no errors\n{report}"));
    };
    let declarations = Declarations::read(source);
    let objection =
        flexible::is_needed(source).then(|| flexible::objection(source, report, &declarations));
    let objection = objection.flatten().or_else(|| defaulting::objection(report, &declarations));
    objection.unwrap_or_else(|| dump::read(&dump, &declarations))
}

/// The text for GHC. A module can infer a `HasField` that only another part of the `whole` writes.
fn module(name: &str, prelude: &str, parts: &Module, whole: &str) -> String {
    // Spaces take the place of `rec`, so that the layout stays as it is.
    let source = parts.declarations.replace("let rec ", "let     ").replace("let rec\n", "let\n");
    // GHC otherwise derives for a newtype by coercion, which fails on `newtype T a = K (T ())`.
    let mut source = source.replace(" deriving ", " deriving stock ");
    let (mut prelude, mut defaulting, mut default) = (prelude.to_owned(), "", "default ()\n");
    if parts.edition >= Edition::Two {
        source = CONVERSIONS.iter().fold(source, |text, (ours, theirs)| text.replace(ours, theirs));
        prelude.push('2');
        defaulting = defaulting::PRAGMAS;
        let has_default = source.lines().any(|line| line.starts_with("default "));
        default = if has_default { "" } else { "default (Int, Double)\n" };
    }
    let (pragmas, records) = match flexible::is_needed(whole) {
        true => (flexible::PRAGMAS, "import GHC.Records\n"),
        false => ("", ""),
    };
    let exports = parts.exports.as_deref().unwrap_or_default();
    let imports = parts.imports.replace("Prelude", &prelude);
    format!(
        "{pragmas}{defaulting}{PRAGMA}\nmodule {name}{exports} where\n\
         import {prelude}\n{records}{imports}{default}{source}"
    )
}

/// `hm`'s answer in the environment that GHC has. A module cannot hide an instance, so `hm` is
/// given the two that its prelude leaves out and that generated programs can reach.
pub fn hm_answer(program: &Sources) -> Answer {
    static ENV: LazyLock<hm::Env> = LazyLock::new(|| {
        let mut env = hm::Env::prelude();
        env.load(BOUNDED_TUPLES).expect("the prelude lacks these instances");
        env
    });
    let (mut env, texts) = (ENV.clone(), program.texts());
    let [library, _] = &texts[..] else { return Answer::of_hm_in(&env, &texts[0]) };
    env.add_module(LIBRARY, library).expect("it is a module's name");
    let answers =
        texts.iter().map(|it| Some(Answer::of_hm_in(&env, it).without(&[LIBRARY, ALIAS])));
    Answer::of_modules(answers).expect("each has an answer")
}
