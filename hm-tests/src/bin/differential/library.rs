//! Comparing each function of the prelude and the built-in modules with base's or containers'.

use hm_tests::generate::library::{Call, Catalogue};
use hm_tests::ghc::value::{self, Agreement, Limits};

use crate::Result;
use crate::options::Options;

/// Calls every function once for each seed, and gives the number of disagreements.
pub fn compare(options: &Options) -> Result<usize> {
    let catalogue = Catalogue::read();
    let functions = catalogue.functions();
    let mut agreements = Vec::new();
    for seed in options.seeds() {
        let calls: Vec<Call> = functions.iter().map(|it| it.call(seed)).collect();
        for (call, theirs) in calls.iter().zip(value::ghc_calls(&catalogue, &calls, Limits::SMALL)?)
        {
            let ours = value::hm_call(&catalogue, call, Limits::SMALL);
            let agreement = ours.agreement(&theirs);
            if agreement.is_none() {
                let Call { action, input } = call;
                println!("=== seed {seed}\n{action}\n--- input: {input:?}");
                println!("--- GHC: {theirs}\n--- hm: {ours}\n");
            }
            agreements.push(agreement);
        }
    }
    let count = |wanted| agreements.iter().filter(|&&it| it == wanted).count();
    println!("functions: {}", functions.len());
    println!("calls of each: {} from seed {}", options.programs, options.seed);
    println!("same value: {}", count(Some(Agreement::SameValue)));
    println!("both fail: {}", count(Some(Agreement::BothFail)));
    println!("both run out of their limit: {}", count(Some(Agreement::BothOutOfLimit)));
    println!("disagreements: {}", count(None));
    Ok(count(None))
}
