//! Whole Haskell programs, of one or more modules. `cases/programs/README.md` gives the format.

use hm_tests::programs::{self, Program};

#[test]
fn every_program_gets_its_verdict() {
    let all = programs::all();
    assert_none_fail(&all, all.iter().map(Program::check));
}

#[test]
#[ignore = "needs GHC"]
fn ghc_confirms_every_verdict() {
    let all = programs::all();
    assert_none_fail(&all, programs::confirm_with_ghc(&all).into_iter());
}

fn assert_none_fail(all: &[Program], results: impl Iterator<Item = Result<(), String>>) {
    assert!(all.len() > 300, "only {} programs were found", all.len());
    let faults: Vec<String> = (all.iter().zip(results))
        .filter_map(|(program, result)| Some(format!("=== {}\n{}", program.title, result.err()?)))
        .collect();
    assert!(
        faults.is_empty(),
        "{} of {} fail:\n\n{}",
        faults.len(),
        all.len(),
        faults.join("\n\n")
    );
}
