//! GHC as the judge of `hm`'s answers.

mod answer;
mod declarations;
mod dump;
mod flexible;
mod probes;
pub mod value;

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::{fs, io};

pub use answer::Answer;
use declarations::Declarations;
pub use probes::check_the_judge;

const PRELUDE: &str = include_str!("HmPrelude.hs");

const PRAGMA: &str = "{-# LANGUAGE DerivingStrategies, DuplicateRecordFields, NamedFieldPuns, \
    NoMonomorphismRestriction, RebindableSyntax #-}";

const BOUNDED_TUPLES: &str = "\
instance (Bounded a, Bounded b) => Bounded (a, b)
instance (Bounded a, Bounded b, Bounded c) => Bounded (a, b, c)";

const FLAGS: &str = "--make -XHaskell2010 -fno-code -fkeep-going -w -v1 -ddump-types \
    -ddump-to-file -dsuppress-module-prefixes -fno-diagnostics-show-caret \
    -fdiagnostics-color=never -fno-show-valid-hole-fits -package-env=- +RTS -A32m -RTS";

/// GHC's answer for each source. Starting GHC is slow, so one process checks them all.
pub fn judge(sources: &[String]) -> io::Result<Vec<Answer>> {
    let directory = tempfile::tempdir()?;
    fs::write(directory.path().join("HmPrelude.hs"), PRELUDE)?;
    for (index, source) in sources.iter().enumerate() {
        let text = module(index, "HmPrelude", source);
        fs::write(directory.path().join(format!("M{index}.hs")), text)?;
    }
    let mut answers: Vec<Option<Answer>> = vec![None; sources.len()];
    // A panic ends GHC, and then another process takes the modules that are left.
    loop {
        let left: Vec<usize> = (0..sources.len()).filter(|&it| answers[it].is_none()).collect();
        if left.is_empty() {
            return Ok(answers.into_iter().flatten().collect());
        }
        let log = run_ghc(directory.path(), &left)?;
        let reports = log.split("Compiling M").skip(1).filter_map(|report| {
            let (index, rest) = report.split_once(' ')?;
            Some((index.parse::<usize>().ok()?, rest.split_once('\n')?.1))
        });
        for (index, report) in reports {
            let dump = fs::read_to_string(directory.path().join(format!("M{index}.dump-types")));
            answers[index] = Some(answer(report, dump.ok(), &sources[index]));
        }
        if left.iter().all(|&it| answers[it].is_none()) {
            return Err(io::Error::other(format!("ghc checked nothing:\n{log}")));
        }
    }
}

/// All that GHC prints, in order: an error does not always name the module that caused it.
fn run_ghc(directory: &Path, modules: &[usize]) -> io::Result<String> {
    let path = directory.join("log");
    let log = fs::File::create(&path)?;
    Command::new("ghc")
        .current_dir(directory)
        .env("LC_ALL", "C.UTF-8")
        .args(FLAGS.split_whitespace())
        .args(modules.iter().map(|index| format!("M{index}.hs")))
        .stdout(log.try_clone()?)
        .stderr(log)
        .status()
        .map_err(|error| io::Error::other(format!("cannot run ghc: {error}")))?;
    fs::read_to_string(path)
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
    objection.flatten().unwrap_or_else(|| dump::read(&dump, &declarations))
}

fn module(index: usize, prelude: &str, source: &str) -> String {
    // Spaces take the place of `rec`, so that the layout stays as it is.
    let source = source.replace("let rec ", "let     ").replace("let rec\n", "let\n");
    // GHC otherwise derives for a newtype by coercion, which fails on `newtype T a = K (T ())`.
    let source = source.replace(" deriving ", " deriving stock ");
    let (pragmas, import) = match flexible::is_needed(&source) {
        true => (flexible::PRAGMAS, "import GHC.Records\n"),
        false => ("", ""),
    };
    format!(
        "{pragmas}{PRAGMA}\nmodule M{index} where\nimport {prelude}\n{import}default ()\n{source}"
    )
}

/// `hm`'s answer in the environment that GHC has. A module cannot hide an instance, so `hm` is
/// given the two that its prelude leaves out and that generated programs can reach.
pub fn hm_answer(source: &str) -> Answer {
    static ENV: LazyLock<hm::Env> = LazyLock::new(|| {
        let mut env = hm::Env::prelude();
        env.load(BOUNDED_TUPLES).expect("the prelude lacks these instances");
        env
    });
    Answer::of_hm_in(&ENV, source)
}
