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
use jobs::Job;
use measure::measure_in_turn;
use options::Options;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let problems = match arguments.split_first() {
        Some((mode, rest)) if mode == "host" => host::compare(rest),
        Some((mode, [])) if mode == "native" => Ok(native::compare()),
        Some((mode, rest)) if mode == "editions" => compare(rest, &Engine::EDITIONS),
        _ => compare(&arguments, &Engine::ALL),
    };
    let problems = problems.unwrap_or_else(|usage| vec![usage]);
    for problem in &problems {
        eprintln!("{problem}");
    }
    if problems.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Prints the table and returns what went wrong, so that one failure hides no other figure.
fn compare(arguments: &[String], engines: &[Engine]) -> Result<Vec<String>, String> {
    let options = Options::parse(arguments, &Job::ALL, Job::name, engines)?;
    let (engines, missing): (Vec<Engine>, Vec<Engine>) =
        options.engines.iter().partition(|engine| engine.is_installed());
    for engine in missing {
        println!("`{}` is not installed, so it has no column.\n", engine.name());
    }
    println!("{}", table::heading(&engines));
    let mut problems = Vec::new();
    for &job in &options.rows {
        let outcomes = measure_in_turn(
            &engines,
            |engine| job.source(engine),
            |engine, source| engine.run(source),
        );
        println!("{}", table::row(job.name(), 1, &engines, &outcomes));
        problems.extend(measure::problems(job.name(), &outcomes));
    }
    Ok(problems)
}
