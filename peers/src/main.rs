//! Runs the same jobs in hm and in its peers, and prints the times as a Markdown table.

mod engines;
mod host;
mod jobs;
mod measure;
mod native;
mod options;
mod table;

use std::process::ExitCode;

use engines::Engine;
use measure::measure_in_turn;
use options::Options;

fn main() -> ExitCode {
    let problems = if std::env::args().skip(1).eq(["host"]) {
        host::compare()
    } else if std::env::args().skip(1).eq(["native"]) {
        native::compare()
    } else {
        Options::parse(std::env::args().skip(1)).map_or_else(|usage| vec![usage], |it| compare(&it))
    };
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
        println!("{}", table::row(job.name(), 1, &outcomes));
        problems.extend(measure::problems(job.name(), &outcomes));
    }
    problems
}
