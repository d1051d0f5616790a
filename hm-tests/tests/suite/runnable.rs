//! The snippets that the comparison of values runs.

use std::collections::BTreeSet;

use hm_tests::generate::Runnable;

const SEEDS: u64 = 40;

#[test]
fn a_seed_gives_one_snippet() {
    let sources: BTreeSet<String> = [1, 2, 1].map(|it| Runnable::from_seed(it).source()).into();
    assert_eq!(sources.len(), 2);
}

/// Retrying would hide a generator or a checker that had gone wrong.
#[test]
fn most_attempts_are_accepted() {
    let rejected: usize = (0..SEEDS).map(|it| Runnable::from_seed(it).rejected_attempts()).sum();
    assert!(rejected < SEEDS as usize / 2, "{rejected} attempts were rejected");
}

#[test]
fn a_shrunk_snippet_is_accepted_and_no_larger() {
    let (env, snippet) = (hm::Env::prelude(), Runnable::from_seed(0));
    let shrunk: Vec<Runnable> = snippet.shrinks().take(10).collect();
    assert_eq!(shrunk.len(), 10);
    for smaller in shrunk {
        assert!(smaller.size() <= snippet.size());
        assert!(env.infer(&smaller.source()).is_ok(), "{}", smaller.source());
    }
}
