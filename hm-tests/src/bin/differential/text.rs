//! Comparing expressions over text, maps and sorting, which reach the machine's fast paths.

use hm_run::Tuning;
use hm_tests::generate::library::Call;
use hm_tests::generate::text::{ECHO, Example, Judge, SUPPORT};
use hm_tests::ghc::value::{self, Ending, Limits};

use crate::Result;
use crate::library::{report, summarise};
use crate::options::Options;

/// How many expressions one GHC process runs.
const BATCH: usize = 200;

/// Runs an expression for each seed, and gives the number of disagreements.
pub fn compare(options: &Options) -> Result<usize> {
    let preamble = [SUPPORT, ECHO].concat();
    let run_hm = |call: &Call, limits: Limits| {
        value::hm_call(&preamble, call, limits.budget(), Tuning::default())
    };
    let mut agreements = Vec::new();
    for seeds in options.seeds().chunks(BATCH) {
        let calls = Vec::from_iter(
            seeds.iter().map(|&seed| Example::from_seed(seed, Judge::Ghc).program()),
        );
        let outcomes = value::ghc_calls(&preamble, &calls, Limits::USUAL)?;
        for ((&seed, call), mut theirs) in seeds.iter().zip(&calls).zip(outcomes) {
            let mut ours = run_hm(call, Limits::USUAL);
            // The two sides count differently, so one that is alone in reaching its limit gets
            // more.
            match (ours.ending == Ending::OutOfLimit, theirs.ending == Ending::OutOfLimit) {
                (true, false) => ours = run_hm(call, Limits::LARGE),
                (false, true) => {
                    theirs =
                        value::ghc_calls(&preamble, std::slice::from_ref(call), Limits::LARGE)?
                            .remove(0);
                }
                _ => {}
            }
            agreements.push(report(seed, call, &ours, &theirs));
        }
    }
    println!("programs: {} from seed {}", options.programs, options.seed);
    Ok(summarise(&agreements))
}
