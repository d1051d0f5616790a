//! Runs the same jobs in hm and in its peers, and prints the times as a Markdown table.

mod engines;
mod jobs;
mod measure;
mod options;
mod table;

use std::process::ExitCode;

use engines::Engine;
use jobs::Job;
use measure::{Outcome, measure_in_turn};
use options::Options;

fn main() -> ExitCode {
    let problems = Options::parse(std::env::args().skip(1))
        .map_or_else(|usage| vec![usage], |options| compare(&options));
    for problem in &problems {
        eprintln!("{problem}");
    }
    if problems.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Prints the table and returns what went wrong, so that one failure hides no other figure.
fn compare(options: &Options) -> Vec<String> {
    let (engines, missing): (Vec<Engine>, Vec<Engine>) =
        options.engines.iter().partition(|engine| engine.is_installed());
    for engine in missing {
        println!("`{}` is not installed, so it has no column.\n", engine.name());
    }
    println!("{}", table::heading(&engines));
    let mut problems = Vec::new();
    for &job in &options.jobs {
        let outcomes = measure_in_turn(
            &engines,
            |engine| job.source(engine),
            |engine, source| engine.run(source),
        );
        println!("{}", table::row(job.name(), &outcomes));
        problems.extend(failures(job, &outcomes).chain(mismatch(job, &outcomes)));
    }
    problems
}

fn failures(job: Job, outcomes: &[Outcome]) -> impl Iterator<Item = String> {
    outcomes.iter().filter_map(move |outcome| {
        let error = outcome.timing.as_ref().err()?;
        Some(format!("{} failed in {}: {error}", job.name(), outcome.engine.name()))
    })
}

fn mismatch(job: Job, outcomes: &[Outcome]) -> Option<String> {
    let describe = |outcome: &Outcome| {
        Some(format!("{} in {}", outcome.timing.as_ref().ok()?.result, outcome.engine.name()))
    };
    let results: Vec<String> = outcomes.iter().filter_map(describe).collect();
    measure::results_differ(outcomes)
        .then(|| format!("{} has different results: {}", job.name(), results.join("; ")))
}
