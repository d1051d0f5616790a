//! GHC as the judge of `hm`'s answers.

mod answer;
mod dump;

use std::path::Path;
use std::process::Command;
use std::{fs, io};

pub use answer::Answer;

const PRELUDE: &str = include_str!("HmPrelude.hs");

const PRAGMA: &str = "{-# LANGUAGE NoMonomorphismRestriction, RebindableSyntax #-}";

const FLAGS: &str = "--make -XHaskell2010 -fno-code -fkeep-going -w -v1 -ddump-types \
    -ddump-to-file -dsuppress-module-prefixes -fno-diagnostics-show-caret \
    -fdiagnostics-color=never -fno-show-valid-hole-fits -package-env=- +RTS -A32m -RTS";

/// GHC's answer for each source. Starting GHC is slow, so one process checks them all.
pub fn judge(sources: &[String]) -> io::Result<Vec<Answer>> {
    let directory = tempfile::tempdir()?;
    fs::write(directory.path().join("HmPrelude.hs"), PRELUDE)?;
    for (index, source) in sources.iter().enumerate() {
        fs::write(directory.path().join(format!("M{index}.hs")), module(index, source))?;
    }
    let mut answers: Vec<Option<Answer>> = vec![None; sources.len()];
    // A panic ends GHC, and then another process takes the modules that are left.
    loop {
        let left: Vec<usize> = (0..sources.len()).filter(|&it| answers[it].is_none()).collect();
        if left.is_empty() {
            return Ok(answers.into_iter().flatten().collect());
        }
        let run = Run::of(directory.path(), &left)?;
        for &index in &run.started {
            let dump = fs::read_to_string(directory.path().join(format!("M{index}.dump-types")));
            answers[index] = Some(match (run.errors_in(index), dump) {
                (Some(errors), _) => Answer::Rejected(errors),
                (None, Ok(dump)) => dump::read(&dump, &sources[index]),
                (None, Err(_)) => Answer::Broken(format!("no types and no errors\n{}", run.panic)),
            });
        }
    }
}

/// What one GHC process printed.
struct Run {
    /// The modules that it began, in order.
    started: Vec<usize>,
    errors: String,
    panic: String,
}

impl Run {
    fn of(directory: &Path, modules: &[usize]) -> io::Result<Run> {
        let output = Command::new("ghc")
            .current_dir(directory)
            .env("LC_ALL", "C.UTF-8")
            .args(FLAGS.split(' '))
            .args(modules.iter().map(|index| format!("M{index}.hs")))
            .output()
            .map_err(|error| io::Error::other(format!("cannot run ghc: {error}")))?;
        let (progress, errors) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let number = |it: &str| it.split(' ').next()?.parse().ok();
        let started: Vec<usize> = progress.split("Compiling M").filter_map(number).collect();
        if started.is_empty() {
            return Err(io::Error::other(format!("ghc checked nothing:\n{errors}")));
        }
        let (errors, panic) = errors.split_once("ghc: panic!").unwrap_or((&errors, ""));
        Ok(Run { started, errors: errors.to_owned(), panic: panic.to_owned() })
    }

    fn errors_in(&self, index: usize) -> Option<String> {
        // GHC 9.0 sometimes panics while it words a type error, which is a rejection all the same.
        if self.started.last() == Some(&index) && self.panic.contains("GHC.Tc.Errors") {
            return Some(format!("a panic while reporting an error:{}", self.panic));
        }
        let prefix = format!("M{index}.hs:");
        let own = self.errors.split("\n\n").map(str::trim).filter(|it| it.starts_with(&prefix));
        Some(own.collect::<Vec<_>>().join("\n")).filter(|it| !it.is_empty())
    }
}

fn module(index: usize, source: &str) -> String {
    // Spaces take the place of `rec`, so that the layout stays as it is.
    let source = source.replace("let rec ", "let     ").replace("let rec\n", "let\n");
    format!("{PRAGMA}\nmodule M{index} where\nimport HmPrelude\ndefault ()\n{source}")
}

/// A program that names every value of `hm`'s prelude. If both sides agree on it, then
/// `HmPrelude.hs` has the right types.
pub fn prelude_probe() -> String {
    let definition = |(index, name)| format!("probe{index} = ({name})\n");
    hm::Env::prelude().names().enumerate().map(definition).collect()
}
