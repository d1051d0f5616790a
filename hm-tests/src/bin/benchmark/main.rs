//! Whole-process benchmarks. `docs/performance.md` holds the figures and the method.

mod build_cost;
mod editor;
mod growth;
mod measure;
mod modules;
mod peers;

use std::process::ExitCode;

use hm_tests::command::build_hm;
use hm_tests::workload::{Language, Shape};

const USAGE: &str =
    "usage: benchmark [peers] [growth] [modules] [editor] [build]    (all by default)
       benchmark print SHAPE SIZE";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match run(if words.is_empty() {
        &["peers", "growth", "modules", "editor", "build"]
    } else {
        &words
    }) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn run(words: &[&str]) -> Result<(), String> {
    if let ["print", shape, size] = words {
        let (shape, size) = Shape::named(shape).zip(size.parse().ok()).ok_or(USAGE)?;
        print!("{}", shape.program(size, Language::Hm));
        return Ok(());
    }
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    words.iter().try_for_each(|&word| match word {
        "peers" => peers::compare(&build_hm("release"), folder.path()),
        "growth" => growth::compare(&build_hm("release"), folder.path()),
        "modules" => modules::compare(&build_hm("release"), folder.path()),
        "editor" => editor::compare(&build_hm("release"), folder.path()),
        "build" => build_cost::compare(folder.path()),
        _ => Err(USAGE.to_owned()),
    })
}
