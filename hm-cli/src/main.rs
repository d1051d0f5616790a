//! The `hm` command.

mod arguments;
mod check;
mod console;
mod explain;
mod input;
mod json;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::{Arguments, Command};
use crate::check::Checker;
use crate::console::{Console, Status};
use crate::input::Input;

fn main() -> ExitCode {
    let Arguments { command, options } = Arguments::parse();
    let mut console = Console::new(options.color);
    let status = run(command, &options, &mut console);
    console.finish(status).into()
}

fn run(command: Option<Command>, options: &arguments::Options, console: &mut Console) -> Status {
    let json = matches!(
        command,
        Some(Command::Infer { json: true, .. } | Command::Check { json: true, .. })
    );
    let mut checker = match Checker::new(options, json, console) {
        Ok(checker) => checker,
        Err(status) => return status,
    };
    match command {
        Some(Command::Infer { snippet, .. }) => checker.infer(&Input::snippet(snippet)),
        Some(Command::Check { files, .. }) => files
            .into_iter()
            .map(|file| checker.check(&Input::file(file)))
            .max()
            .unwrap_or(Status::Accepted),
        Some(Command::Explain { snippet, format }) => {
            explain::run(&mut checker, &Input::snippet(snippet), format)
        }
        _ => Status::Unusable,
    }
}
