//! The functions that `function!` generates, beside Lua and beside Rust that is written by hand.

mod generated;
mod handwritten;
mod kernels;

use std::fmt::Debug;
use std::hint::black_box;

use crate::engines::Engine;
use crate::jobs::Job;
use crate::measure::{self, measure_in_turn};
use crate::{host, table};

/// Prints the tables and returns what went wrong.
pub fn compare() -> Vec<String> {
    let mut problems = kernels::compare();
    println!();
    problems.extend(compare_jobs());
    println!();
    problems.extend(host::compare_generated());
    problems
}

fn compare_jobs() -> Vec<String> {
    const ENGINES: [Engine; 2] = [Engine::Native, Engine::Lua];
    println!("{}", table::heading(&ENGINES));
    let mut problems = Vec::new();
    for job in Job::ALL {
        let outcomes = measure_in_turn(
            &ENGINES,
            |engine| job.source(engine),
            |engine, source| match engine {
                Engine::Native => run_job(job.name()),
                _ => engine.run(source),
            },
        );
        println!("{}", table::row(job.name(), 1, &ENGINES, &outcomes));
        problems.extend(measure::problems(job.name(), &outcomes));
    }
    problems
}

/// Runs the function that `build.rs` made from the job's source.
fn run_job(name: &str) -> Result<String, String> {
    include!(concat!(env!("OUT_DIR"), "/jobs.rs"))
}

/// Calls a job, and writes its number or tuple as hm's `show` does.
fn shown<T: Debug>(job: fn() -> T) -> Result<String, String> {
    Ok(format!("{:?}", black_box(job)()).replace(' ', ""))
}
