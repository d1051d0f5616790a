//! Comparing each function of the prelude and the built-in modules with base's or containers'.

use hm_run::Tuning;
use hm_tests::generate::library::{Call, Catalogue};
use hm_tests::ghc::value::{self, Agreement, Limits, Outcome};

use crate::Result;
use crate::options::Options;

/// Calls every function once for each seed, and gives the number of disagreements.
pub fn compare(options: &Options) -> Result<usize> {
    let catalogue = Catalogue::read();
    let functions = catalogue.functions();
    let mut agreements = Vec::new();
    for seed in options.seeds() {
        let calls: Vec<Call> = functions.iter().map(|it| it.call(seed)).collect();
        let actions: String = calls.iter().map(|call| call.action.as_str()).collect();
        let outcomes = value::ghc_calls(&catalogue.preamble(&actions), &calls, Limits::SMALL)?;
        for (call, theirs) in calls.iter().zip(outcomes) {
            let preamble = catalogue.preamble(&call.action);
            let ours = value::hm_call(&preamble, call, Limits::SMALL.budget(), Tuning::default());
            agreements.push(report(seed, call, &ours, &theirs));
        }
    }
    println!("functions: {}", functions.len());
    println!("calls of each: {} from seed {}", options.programs, options.seed);
    Ok(summarise(&agreements))
}

/// Says how the sides agree, and prints the call if they do not.
pub fn report(seed: u64, call: &Call, ours: &Outcome, theirs: &Outcome) -> Option<Agreement> {
    let agreement = ours.agreement(theirs);
    if agreement.is_none() {
        let Call { action, input } = call;
        println!("=== seed {seed}\n{action}\n--- input: {input:?}");
        println!("--- GHC: {theirs}\n--- hm: {ours}\n");
    }
    agreement
}

/// Prints how many calls agree in each way, and gives the number of disagreements.
pub fn summarise(agreements: &[Option<Agreement>]) -> usize {
    let count = |wanted| agreements.iter().filter(|&&it| it == wanted).count();
    println!("same value: {}", count(Some(Agreement::SameValue)));
    println!("both fail: {}", count(Some(Agreement::BothFail)));
    println!("both run out of their limit: {}", count(Some(Agreement::BothOutOfLimit)));
    println!("disagreements: {}", count(None));
    count(None)
}
