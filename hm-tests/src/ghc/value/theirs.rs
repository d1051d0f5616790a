//! GHC's side: one interpreter loads many programs, and runs each under `Supervisor.hs`.

use std::path::Path;
use std::{fs, io};

use hm::Edition;

use super::{Ending, Limits, Outcome};
use crate::generate::package::Sources;
use crate::ghc::{cannot_run, command, module};

const SUPPORT: [(&str, &str); 3] = [
    ("RunPrelude2.hs", include_str!("RunPrelude2.hs")),
    ("RunPrelude.hs", include_str!("RunPrelude.hs")),
    ("Supervisor.hs", include_str!("Supervisor.hs")),
];

const FLAGS: &str = "--interactive -ignore-dot-ghci -XHaskell2010 -O0 -fpedantic-bottoms \
    -fkeep-going -w -v0 -fno-diagnostics-show-caret -fdiagnostics-color=never \
    -fno-show-valid-hole-fits -package-env=- +RTS -A64m -RTS";

/// What GHC makes of each source, which has to define `main` as [`Runnable::haskell`] does.
///
/// [`Runnable::haskell`]: crate::generate::Runnable::haskell
pub fn ghc_outcomes(
    edition: Edition,
    sources: &[String],
    limits: Limits,
) -> io::Result<Vec<Outcome>> {
    let directory = tempfile::tempdir()?;
    for (name, text) in SUPPORT {
        fs::write(directory.path().join(name), text)?;
    }
    for (index, source) in sources.iter().enumerate() {
        let text = module(
            &format!("M{index}"),
            "RunPrelude",
            &Sources::of_file(edition, source).main,
            source,
        );
        fs::write(directory.path().join(format!("M{index}.hs")), text)?;
    }
    let mut outcomes = Vec::new();
    // An alarm or a crash ends GHC, and then another process takes the programs that are left.
    while outcomes.len() < sources.len() {
        let left = outcomes.len()..sources.len();
        let session = Session::run(directory.path(), &script(left.clone(), limits))?;
        let Some(last) = left.clone().rfind(|&it| session.report("reached", it).is_some()) else {
            return Err(io::Error::other(format!("ghc ran nothing:\n{}", session.errors)));
        };
        outcomes.extend((left.start..=last).map(|it| session.outcome(it)));
    }
    Ok(outcomes)
}

fn script(programs: std::ops::Range<usize>, limits: Limits) -> String {
    let Limits { allocation, characters, seconds, .. } = limits;
    let modules: String = programs.clone().map(|index| format!(" M{index}")).collect();
    let run = |index| {
        format!(
            "Supervisor.announce {index}\n\
             Supervisor.supervise {index} {allocation} {characters} {seconds} M{index}.main\n"
        )
    };
    format!(":load Supervisor{modules}\n:module\n{}", programs.map(run).collect::<String>())
}

/// What one GHC process printed.
struct Session {
    reports: String,
    errors: String,
    was_alarmed: bool,
}

impl Session {
    fn run(directory: &Path, script: &str) -> io::Result<Session> {
        let path = directory.join("script");
        fs::write(&path, script)?;
        let run =
            command(directory, FLAGS).stdin(fs::File::open(path)?).output().map_err(cannot_run)?;
        Ok(Session {
            reports: String::from_utf8_lossy(&run.stdout).into_owned(),
            errors: String::from_utf8_lossy(&run.stderr).into_owned(),
            was_alarmed: run.status.to_string().contains("SIGALRM"),
        })
    }

    /// The rest of the supervisor's line for this event in this program.
    fn report(&self, event: &str, index: usize) -> Option<&str> {
        let start = format!("@ {event} {index} ");
        self.reports.lines().find_map(|it| it.strip_prefix(&start))
    }

    fn outcome(&self, index: usize) -> Outcome {
        let was_last = || self.report("reached", index + 1).is_none();
        match self.report("ended", index) {
            Some(report) => read(report).unwrap_or_else(|| Outcome::broken(report)),
            None if self.was_alarmed && was_last() => {
                Outcome { ending: Ending::OutOfLimit, output: String::new() }
            }
            None => Outcome::broken(self.errors_of(index)),
        }
    }

    /// The errors in the program's module, or all of them if none is.
    fn errors_of(&self, index: usize) -> String {
        let file = format!("M{index}.hs:");
        let own = self.errors.split("\n\n").filter(|it| it.trim_start().starts_with(&file));
        let own: Vec<&str> = own.filter(|it| it.contains(": error:")).collect();
        if own.is_empty() { self.errors.clone() } else { own.join("\n") }
    }
}

fn read(report: &str) -> Option<Outcome> {
    let words: Vec<&str> = report.split_whitespace().collect();
    let ending = match words.get(1..)? {
        ["value", text] => Ending::Value(Some(decode(text)?)),
        [word] => Ending::of_word(word)?,
        _ => return None,
    };
    Some(Outcome { ending, output: decode(words[0])? })
}

/// Reads a list of code points. A surrogate has no place in a Rust string.
fn decode(list: &str) -> Option<String> {
    let points: Vec<u32> = serde_json::from_str(list).ok()?;
    Some(points.iter().map(|&it| char::from_u32(it).unwrap_or('\u{FFFD}')).collect())
}
