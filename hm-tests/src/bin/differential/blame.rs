//! Comparing where the two editions put the blame for a known mistake.

use std::collections::BTreeMap;

use hm_tests::blame::Trial;

use crate::options::Options;

#[derive(Default)]
struct Tally {
    mistakes: usize,
    /// How many each edition finds.
    hits: [usize; 2],
    /// How many only edition 1 finds.
    regressions: usize,
}

/// Prints how often each edition is right, and gives the number of errors with the like of `Num
/// Bool`.
pub fn compare(options: &Options) -> usize {
    let (mut kinds, mut total) = (BTreeMap::<_, Tally>::new(), Tally::default());
    let mut bad_messages = 0;
    for seed in options.seeds() {
        for trial in Trial::all_from_seed(seed) {
            let (hits, is_bad) = (trial.hits(), trial.has_class_of_non_number());
            kinds.entry(trial.mistake.kind).or_default().record(hits);
            total.record(hits);
            bad_messages += usize::from(is_bad);
            if options.lists && (is_bad || hits == [true, false]) {
                report(seed, &trial);
            }
        }
    }
    println!("programs: {} from seed {}", options.programs, options.seed);
    println!("{:30} mistakes  edition 1  edition 2  only edition 1", "");
    kinds.iter().chain([(&"all", &total)]).for_each(|(kind, tally)| tally.report(kind));
    println!("errors with a numeric class of a type that is no number: {bad_messages}");
    bad_messages
}

fn report(seed: u64, Trial { mistake, errors: [one, two] }: &Trial) {
    let (kind, source) = (mistake.kind, &mistake.source);
    let line = source[..mistake.place.start].matches('\n').count() + 1;
    println!("=== seed {seed}: {kind}, on line {line}: {}", &source[mistake.place.clone()]);
    println!("{source}--- edition 1: {one}\n--- edition 2: {two}\n");
}

impl Tally {
    fn record(&mut self, hits: [bool; 2]) {
        self.mistakes += 1;
        self.hits = [0, 1].map(|edition| self.hits[edition] + usize::from(hits[edition]));
        self.regressions += usize::from(hits == [true, false]);
    }

    fn report(&self, kind: &str) {
        let [one, two] = self.hits.map(|hits| 100.0 * hits as f64 / self.mistakes as f64);
        println!("{kind:30} {:8} {one:9.1}% {two:9.1}% {:15}", self.mistakes, self.regressions);
    }
}
