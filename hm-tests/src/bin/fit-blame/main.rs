//! Fits the weights in `hm-core/src/blame/rank.rs`, and says how well they do on programs kept back.
//!
//! ```text
//! cargo run --release -p hm-tests --bin fit-blame -- PROGRAMS.jsonl ENVIRONMENT.hm
//! ```
//!
//! Each line of the first file is `{"source": "…", "changed": [[START, END], …]}`: an ill-typed file
//! of declarations, and the byte ranges of the expressions that its author went on to change.

mod examples;
mod model;

use std::error::Error;
use std::process::ExitCode;

use examples::Example;
use hm_core::tooling::blame_features;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Neighbouring programs are often one student's attempts, so whole blocks are kept back.
const BLOCKS: usize = 4;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn run() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [programs, environment] = &arguments[..] else {
        return Err("usage: fit-blame PROGRAMS.jsonl ENVIRONMENT.hm".into());
    };
    let (programs, cases) = (examples::read(programs, environment)?, examples::of_cases());
    let share = |hits: usize| hits as f64 / programs.len() as f64;

    let present: Vec<i32> = blame_features().map(|(_, weight)| weight).collect();
    let fitted = model::fit(&programs.iter().collect::<Vec<_>>(), &cases);
    println!("{:36} present  fitted", "feature");
    for ((name, present), fitted) in blame_features().zip(&fitted) {
        println!("{name:36} {present:7} {fitted:7}");
    }
    let reachable = programs.iter().filter(|it| it.candidates.iter().any(|it| it.is_right)).count();
    println!("\nprograms: {}", programs.len());
    println!("some candidate was changed: {:.3}", share(reachable));
    println!("top-1, present weights: {:.3}", share(hits(&programs, &present)));
    println!("top-1, fitted weights: {:.3}", share(hits(&programs, &fitted)));
    println!(
        "top-1, each block kept back in turn: {:.3}",
        share(hits_kept_back(&programs, &cases))
    );
    for case in cases.iter().filter(|it| !model::is_hit(it, &fitted)) {
        println!("the fitted weights fail the case: {}", case.title);
    }
    Ok(())
}

fn hits(examples: &[Example], weights: &[i32]) -> usize {
    examples.iter().filter(|it| model::is_hit(it, weights)).count()
}

fn hits_kept_back(programs: &[Example], cases: &[Example]) -> usize {
    let blocks: Vec<&[Example]> = programs.chunks(programs.len().div_ceil(BLOCKS)).collect();
    let hits_in = |kept: usize| {
        let others = blocks.iter().enumerate().filter(|&(position, _)| position != kept);
        let rest: Vec<&Example> = others.flat_map(|(_, block)| *block).collect();
        hits(blocks[kept], &model::fit(&rest, cases))
    };
    (0..blocks.len()).map(hits_in).sum()
}
