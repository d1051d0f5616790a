//! Times one piece of work in several engines.

use std::time::{Duration, Instant};

use crate::engines::Engine;

const FEWEST_ROUNDS: usize = 2;
const MOST_ROUNDS: usize = 10;

/// After `FEWEST_ROUNDS`, an engine that has had this long sits out the rest.
const ENOUGH: Duration = Duration::from_secs(3);

pub struct Outcome {
    pub engine: Engine,
    pub timing: Result<Timing, String>,
}

pub struct Timing {
    /// The fastest run, which is the least disturbed by the rest of the machine.
    pub fastest: Duration,
    pub result: String,
    spent: Duration,
}

/// Runs the engines in turn, so that all meet the same noise. Only `run` is timed.
pub fn measure_in_turn<Work>(
    engines: &[Engine],
    prepare: impl Fn(Engine) -> Result<Work, String>,
    run: impl Fn(Engine, &Work) -> Result<String, String>,
) -> Vec<Outcome> {
    let time = |engine| prepare(engine).and_then(|work| Timing::of(|| run(engine, &work)));
    let mut outcomes: Vec<Outcome> =
        engines.iter().map(|&engine| Outcome { engine, timing: time(engine) }).collect();
    for rounds_done in 1..MOST_ROUNDS {
        for outcome in &mut outcomes {
            if let Ok(timing) = &outcome.timing
                && (rounds_done < FEWEST_ROUNDS || timing.spent < ENOUGH)
            {
                outcome.timing = time(outcome.engine).and_then(|again| timing.merge(again));
            }
        }
    }
    outcomes
}

/// The failures of a job, and its results if they differ.
pub fn problems(job: &str, outcomes: &[Outcome]) -> Vec<String> {
    let (mut problems, mut results) = (Vec::new(), Vec::new());
    for Outcome { engine, timing } in outcomes {
        match timing {
            Ok(timing) => results.push(format!("{} in {}", timing.result, engine.name())),
            Err(error) => problems.push(format!("{job} failed in {}: {error}", engine.name())),
        }
    }
    let mismatch = || format!("{job} has different results: {}", results.join("; "));
    problems.extend(results_differ(outcomes).then(mismatch));
    problems
}

/// Whether the engines that finished disagree, in which case their times say nothing.
pub fn results_differ(outcomes: &[Outcome]) -> bool {
    let mut timings = outcomes.iter().filter_map(|outcome| outcome.timing.as_ref().ok());
    timings.next().is_some_and(|first| timings.any(|other| other.result != first.result))
}

impl Timing {
    fn of(run: impl FnOnce() -> Result<String, String>) -> Result<Timing, String> {
        let start = Instant::now();
        let result = run()?;
        let spent = start.elapsed();
        Ok(Timing { fastest: spent, result, spent })
    }

    fn merge(&self, again: Timing) -> Result<Timing, String> {
        if again.result != self.result {
            return Err(format!("one run gave {} and another {}", self.result, again.result));
        }
        Ok(Timing {
            fastest: self.fastest.min(again.fastest),
            result: again.result,
            spent: self.spent + again.spent,
        })
    }
}
