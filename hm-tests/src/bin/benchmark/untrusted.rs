//! The time, the peak memory and the size of the errors of compiling hostile rules under
//! `Limits::untrusted()`. Each is compiled in a process of its own.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use hm_tests::workload::untrusted::{compile, rules};

use crate::measure::write;

/// The argument with which the benchmark starts itself.
pub const CHILD: &str = "compile-untrusted";

pub fn compare(folder: &Path) -> Result<(), String> {
    let itself = std::env::current_exe().map_err(|error| error.to_string())?;
    println!("| Rule | Bytes | Result | Bytes of errors | Time | Peak |");
    println!("|---|---|---|---|---|---|");
    for (name, rule) in rules() {
        let (file, start) = (write(folder, "rule.hm", &rule)?, Instant::now());
        let mut command = Command::new("/usr/bin/time");
        command.args(["-f", "%M"]).arg(&itself).arg(CHILD).arg(file);
        let output = command.output().map_err(|error| format!("GNU time: {error}"))?;
        let (seconds, errors) =
            (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
        let kilobytes: f64 = errors.trim().parse().map_err(|_| format!("{name}: {errors:.200}"))?;
        let (bytes, result) = (rule.len(), String::from_utf8_lossy(&output.stdout));
        println!("| {name} | {bytes} | {result} | {seconds:.2} s | {:.0} MB |", kilobytes / 1024.0);
    }
    println!();
    Ok(())
}

/// Prints the two cells that say what has come of a rule.
pub fn compile_file(file: &str) -> Result<(), String> {
    match compile(&std::fs::read_to_string(file).map_err(|error| error.to_string())?) {
        Ok(_) => print!("compiled | 0"),
        Err(error) => print!("`{}` | {}", error.code().as_str(), error.to_string().len()),
    }
    Ok(())
}
