//! The `hm` command.

mod arguments;
mod check;
mod console;
mod explain;
mod input;
mod json;
mod repl;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use crate::arguments::{Arguments, Command, Options};
use crate::check::Checker;
use crate::console::{Console, Status};
use crate::input::Input;

fn main() -> ExitCode {
    let (command, options) = Arguments::parse().into_parts();
    if command.is_none() && !io::stdin().is_terminal() {
        let message = "a command is needed when standard input is not a terminal; see `hm --help`";
        Arguments::command().error(ErrorKind::MissingSubcommand, message).exit();
    }
    let mut console = Console::new(options.color);
    let status = run(command, &options, &mut console);
    console.finish(status).into()
}

fn run(command: Option<Command>, options: &Options, console: &mut Console) -> Status {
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
        Some(Command::Explain { snippet, format, .. }) => {
            explain::run(&mut checker, &Input::snippet(snippet), format)
        }
        Some(Command::Repl { .. }) | None => repl::run(&mut checker, &options.starting_env()),
    }
}
