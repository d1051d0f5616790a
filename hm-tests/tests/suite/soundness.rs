//! Well-typed programs do not go wrong. A failure prints the seed and the program.
//!
//! `HM_PROGRAMS=5000` tries more of them.

use std::panic::catch_unwind;
use std::sync::LazyLock;

use hm::{Code, Env};
use hm_run::{Budget, Tuning};
use hm_tests::evaluate::{Evaluation, evaluate};
use hm_tests::generate::Runnable;

const PROGRAMS: u64 = 80;
const FUEL: u64 = 50_000;
/// A collection at every step makes the time grow with the square of this.
const STRESSED_FUEL: u64 = 3_000;

/// All the ways in which a program without an `extern` may fail, if nothing interrupts it.
const FAILURES: [Code; 5] =
    [Code::Failed, Code::Arithmetic, Code::Loop, Code::OutOfFuel, Code::OutOfMemory];

struct Sample {
    seed: u64,
    program: Runnable,
    source: String,
    usual: Evaluation,
}

static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let count = std::env::var("HM_PROGRAMS").map_or(PROGRAMS, |it| it.parse().unwrap());
    (0..count).map(Sample::from_seed).collect()
});

impl Sample {
    fn from_seed(seed: u64) -> Sample {
        let program = Runnable::from_seed(seed);
        let source = program.source();
        Sample { seed, usual: run(&source, FUEL, Tuning::default()), program, source }
    }

    #[track_caller]
    fn require(&self, holds: bool, evidence: impl std::fmt::Debug) {
        let Sample { seed, source, usual, .. } = self;
        assert!(holds, "seed {seed}\n{source}\nusually: {usual:#?}\nbut: {evidence:#?}");
    }

    /// A written `show` can print anything, where a derived one prints an expression.
    fn derives_every_show(&self) -> bool {
        let mut instances = self.source.lines().filter(|line| line.starts_with("instance "));
        !instances.any(|line| line.contains("Show T") || line.contains("Show (T"))
    }
}

fn run(source: &str, fuel: u64, tuning: Tuning) -> Evaluation {
    let budget = Budget::default().with_fuel(fuel);
    catch_unwind(|| evaluate(source, budget, tuning))
        .unwrap_or_else(|_| panic!("with {tuning:?}, this panics:\n{source}"))
}

fn is_listed(run: &Evaluation) -> bool {
    run.code().is_none_or(|code| FAILURES.contains(&code))
}

fn is_cut_short(run: &Evaluation) -> bool {
    matches!(run.code(), Some(Code::OutOfFuel | Code::OutOfMemory))
}

/// The other properties would be empty if most programs failed, and weaker if none did.
#[test]
fn most_programs_give_a_value_and_some_write_or_fail() {
    let count =
        |holds: fn(&Evaluation) -> bool| SAMPLES.iter().filter(|it| holds(&it.usual)).count();
    assert!(count(|it| it.value.is_some()) > SAMPLES.len() / 2);
    assert!(count(|it| !it.output.is_empty()) > SAMPLES.len() / 20);
    assert!(count(|it| it.failure.is_some()) > SAMPLES.len() / 50);
    assert!(count(is_cut_short) < SAMPLES.len() / 10);
}

#[test]
fn a_failure_is_a_listed_one_and_marks_part_of_the_program() {
    for sample in &*SAMPLES {
        sample.require(is_listed(&sample.usual), "that code is not listed");
        if let Some(failure) = &sample.usual.failure {
            let marked = sample.source.get(failure.primary_label().range());
            sample.require(marked.is_some_and(|it| !it.is_empty()), marked);
        }
    }
}

#[test]
fn a_value_has_the_type_of_its_program() {
    let (env, mut checked) = (Env::prelude(), 0);
    for sample in SAMPLES.iter().filter(|it| it.usual.failure.is_none()) {
        let scheme = env.infer(&sample.source).unwrap().to_string();
        sample.require(sample.usual.value.is_none() == (scheme == "IO ()"), &scheme);
        let Some(shown) = sample.usual.value.as_ref().filter(|_| sample.derives_every_show())
        else {
            continue;
        };
        // These two are the only values that have no literal.
        let value = shown.replace("Infinity", "0.0").replace("NaN", "0.0");
        let term = if scheme.starts_with("IO ") { format!("return ({value})") } else { value };
        let verdict = env.infer(&sample.program.source_beside(&term));
        sample.require(verdict.is_ok(), verdict.err().map(|it| it.to_string()));
        assert!(env.infer(&sample.program.source_beside("not")).is_err());
        checked += 1;
    }
    assert!(checked > SAMPLES.len() / 3, "only {checked} values were checked");
}

/// Which of two failures comes first is open, as in Haskell, and so is how far the fuel goes.
#[test]
fn the_optimiser_changes_no_result() {
    let tuning = Tuning { skips_optimiser: true, ..Tuning::default() };
    for sample @ Sample { source, usual, .. } in &*SAMPLES {
        if is_cut_short(usual) {
            let plain = run(source, FUEL, tuning);
            let is_start =
                usual.output.starts_with(&plain.output) || plain.output.starts_with(&usual.output);
            sample.require(is_start && plain.failure.is_some() && is_listed(&plain), &plain);
        } else {
            let plain = run(source, 40 * FUEL, tuning);
            sample.require(plain.agrees_with(usual) && is_listed(&plain), &plain);
        }
    }
}

/// Code that is not optimised has many more thunks and partial applications to keep.
#[test]
fn collecting_at_every_chance_changes_nothing() {
    let mut finished = 0;
    for sample in &*SAMPLES {
        let skips_optimiser = sample.seed % 2 == 1;
        let [calm, stressed] = [false, true].map(|collects_always| {
            run(&sample.source, STRESSED_FUEL, Tuning { skips_optimiser, collects_always })
        });
        // A collection can save steps, since it evaluates thunks such as `snd pair`.
        let agrees = if is_cut_short(&calm) {
            stressed.output.starts_with(&calm.output)
        } else {
            stressed == calm
        };
        sample.require(agrees && is_listed(&stressed), [&calm, &stressed]);
        finished += usize::from(!is_cut_short(&calm));
    }
    assert!(finished > SAMPLES.len() / 2, "only {finished} came to their end");
}
