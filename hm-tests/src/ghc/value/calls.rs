//! Both sides of a call of the library. GHC has its own prelude here, with base and containers.

use std::sync::LazyLock;
use std::{fs, io};

use hm::Env;
use hm_run::{Budget, Session, Transcript, Tuning};

use super::{Ending, Limits, Outcome};
use crate::generate::library::Call;
use crate::generate::text::literal;
use crate::ghc::{cannot_run, command};

const FLAGS: &str = "-ignore-dot-ghci -XHaskell2010 -w -package-env=- -e main Main.hs";

/// What GHC makes of each call. One module holds them all, so a call that it rejects is an error.
pub fn ghc_calls(preamble: &str, calls: &[Call], limits: Limits) -> io::Result<Vec<Outcome>> {
    let directory = tempfile::tempdir()?;
    fs::write(directory.path().join("Isolate.hs"), include_str!("Isolate.hs"))?;
    fs::write(directory.path().join("Main.hs"), program(preamble, calls, limits))?;
    let run = command(directory.path(), FLAGS).output().map_err(cannot_run)?;
    let outcomes = read(&String::from_utf8_lossy(&run.stdout));
    if outcomes.len() != calls.len() {
        let errors = String::from_utf8_lossy(&run.stderr);
        return Err(io::Error::other(format!("ghc did not make every call:\n{errors}")));
    }
    Ok(outcomes)
}

fn program(preamble: &str, calls: &[Call], limits: Limits) -> String {
    let definition = |(index, Call { action, input }): (usize, &Call)| {
        format!("call{index} = ({}, {action})\n", literal(input))
    };
    let definitions: String = calls.iter().enumerate().map(definition).collect();
    let names: Vec<String> = (0..calls.len()).map(|index| format!("call{index}")).collect();
    format!(
        "import Isolate\n{preamble}default (Int, Double)\n{definitions}main = isolate {} {} [{}]\n",
        limits.allocation,
        limits.seconds,
        names.join(", ")
    )
}

fn read(mut written: &str) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    while let Some((output, after)) = written.split_once("\n@ ended ") {
        let (word, rest) = after.split_once('\n').unwrap_or((after, ""));
        let ending = Ending::of_word(word).unwrap_or_else(|| Ending::Broken(word.to_owned()));
        outcomes.push(Outcome { ending, output: output.to_owned() });
        written = rest;
    }
    outcomes
}

/// What `hm` makes of a call, in this process.
pub fn hm_call(preamble: &str, call: &Call, budget: Budget, tuning: Tuning) -> Outcome {
    // One session serves every call, so that each module is loaded only once.
    static SESSION: LazyLock<Session> = LazyLock::new(|| Session::new(Env::prelude()));
    let snippet = [preamble, &call.action].concat();
    let runnable = match SESSION.evaluate(&snippet) {
        Ok(runnable) => runnable,
        Err(errors) => return Outcome::broken(format!("{errors:?}")),
    };
    let mut world = Transcript { input: call.input.clone(), ..Transcript::default() };
    let ran = runnable.compile(tuning).and_then(|it| it.run(budget, &mut world));
    let ending = match ran {
        Ok(()) => Ending::Value(None),
        Err(failure) => Ending::of_code(failure.error.code().as_str())
            .unwrap_or_else(|| Ending::Broken(failure.to_string())),
    };
    Outcome { ending, output: world.output }
}
