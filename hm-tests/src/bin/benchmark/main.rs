//! Whole-process benchmarks. `docs/performance.md` holds the figures and the method.

mod build_cost;
mod editions;
mod editor;
mod growth;
mod measure;
mod memory;
mod modules;
mod peers;
mod untrusted;

use std::path::Path;
use std::process::ExitCode;

use hm_tests::command::release_binary;
use hm_tests::workload::{Language, Shape};

const USAGE: &str =
    "usage: benchmark [peers] [editions] [growth] [memory] [untrusted] [modules] [editor] [build]    (all by default)
       benchmark print SHAPE SIZE";

/// Each prints its tables, and may write to a folder.
type Benchmark = fn(&Path) -> Result<(), String>;

const BENCHMARKS: [(&str, Benchmark); 8] = [
    ("peers", |folder| peers::compare(&release_binary(), folder)),
    ("editions", |folder| editions::compare(&release_binary(), folder)),
    ("growth", |folder| growth::compare(&release_binary(), folder)),
    ("memory", |folder| memory::compare(&release_binary(), folder)),
    ("untrusted", untrusted::compare),
    ("modules", |folder| modules::compare(&release_binary(), folder)),
    ("editor", |folder| editor::compare(&release_binary(), folder)),
    ("build", build_cost::compare),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match run(&words) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn run(words: &[&str]) -> Result<(), String> {
    if let [untrusted::CHILD, file] = words {
        return untrusted::compile_file(file);
    }
    if let ["print", shape, size] = words {
        let (shape, size) =
            Shape::named(shape).zip(size.parse().ok().filter(|&it| it > 0)).ok_or(USAGE)?;
        print!("{}", shape.program(size, Language::Hm));
        return Ok(());
    }
    if !words.iter().all(|word| BENCHMARKS.iter().any(|(name, _)| name == word)) {
        return Err(USAGE.to_owned());
    }
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let mut chosen = BENCHMARKS.iter().filter(|(name, _)| words.is_empty() || words.contains(name));
    chosen.try_for_each(|(_, benchmark)| benchmark(folder.path()))
}
