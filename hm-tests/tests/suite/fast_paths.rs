//! Generated expressions over text, maps and sorting have one result on the fast and the slow
//! paths.

use hm_tests::fast_paths::check;
use hm_tests::generate::text::{Example, Judge};
use hm_tests::ghc::value::Ending;

#[test]
fn the_fast_paths_agree_with_the_slow_paths() {
    let count = std::env::var("HM_PROGRAMS").map_or(200, |count| count.parse().unwrap());
    let (mut values, mut failures) = (0, 0);
    for seed in 0..count {
        let outcome = check(&Example::from_seed(seed, Judge::SlowPaths));
        match outcome.unwrap_or_else(|report| panic!("seed {seed}\n{report}")).ending {
            Ending::Value(_) => values += 1,
            Ending::Failed => failures += 1,
            _ => {}
        }
    }
    // Examples that all failed, or all ran out of fuel, would agree and show nothing.
    assert!(values > count / 2 && failures > count / 20, "{values} values, {failures} failures");
}
