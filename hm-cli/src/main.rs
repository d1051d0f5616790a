//! The `hm` command.
//!
//! Arguments, files and standard input go in. Results come out on standard output, diagnostics on
//! standard error unless `--json` is given, and a [`Status`] as the exit code. Every command but
//! `lsp` goes through one [`Checker`], so they all load `--env` files and report errors alike.

mod arguments;
mod check;
mod console;
mod exercise;
mod explain;
mod input;
mod json;
mod lsp;
mod repl;
mod run;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::CommandFactory;
use clap::error::ErrorKind;
use hm_run::RunMode;

use crate::arguments::{Arguments, Command, Format, Options, RunLimits};
use crate::check::Checker;
use crate::console::{Console, Status};
use crate::input::Input;

fn main() -> ExitCode {
    let (command, options) = Arguments::read().into_parts();
    if command.is_none() && !io::stdin().is_terminal() {
        let message = "a command is needed when standard input is not a terminal; see `hm --help`";
        Arguments::command().error(ErrorKind::MissingSubcommand, message).exit();
    }
    let mut console = Console::new(options.color);
    let status = run(command, &options, &mut console);
    console.finish(status).into()
}

fn run(command: Option<Command>, options: &Options, console: &mut Console) -> Status {
    let (json, runs) = match command {
        Some(Command::Infer { json, .. } | Command::Check { json, .. }) => (json, false),
        Some(Command::Eval { json, .. } | Command::Run { json, .. }) => (json, true),
        Some(Command::Explain { format, .. }) => (matches!(format, Format::Json), false),
        Some(Command::Unify { json, .. }) => (json, false),
        Some(Command::Repl { run, .. }) => (false, run || io::stdin().is_terminal()),
        None => (false, true),
        // The server loads the `--env` files itself, because it reloads them when they change.
        Some(Command::Lsp { client_process, .. }) => return lsp::run(options, client_process),
    };
    let mut checker = match Checker::new(options, json, runs, console) {
        Ok(checker) => checker,
        Err(status) => return status,
    };
    if let Some(Command::Infer { assumptions, .. } | Command::Explain { assumptions, .. }) =
        &command
        && let Err(status) = exercise::assume(&mut checker, &assumptions.assume)
    {
        return status;
    }
    match command {
        Some(Command::Infer { snippet, expect: Some(answer), .. }) => {
            exercise::expect(&mut checker, &Input::snippet(snippet), &answer)
        }
        Some(Command::Infer { snippet, .. }) => checker.infer(&Input::snippet(snippet)),
        Some(Command::Check { files, .. }) => {
            checker.check(&Vec::from_iter(files.into_iter().map(Input::file)))
        }
        Some(Command::Explain { snippet, format, textbook, .. }) => {
            explain::run(&mut checker, &Input::snippet(snippet), format, textbook)
        }
        Some(Command::Unify { types, .. }) => {
            exercise::unify(&mut checker, &Vec::from_iter(types.iter().map(String::as_str)))
        }
        Some(Command::Eval { snippet, core: true, .. }) => {
            run::print_core(&mut checker, &Input::snippet(snippet))
        }
        Some(Command::Eval { snippet, limits, .. }) => {
            run::run(&mut checker, &Input::snippet(snippet), RunMode::Evaluate, limits.budget())
        }
        Some(Command::Run { file, limits, .. }) => {
            let input = Input::file(file);
            checker.import_from_folder_of(&input);
            run::run(&mut checker, &input, RunMode::PerformMain, limits.budget())
        }
        Some(Command::Repl { limits, .. }) => {
            repl::run(&mut checker, &options.starting_env(), limits.budget())
        }
        Some(Command::Lsp { .. }) => unreachable!("the server needs no checker"),
        None => repl::run(&mut checker, &options.starting_env(), RunLimits::default().budget()),
    }
}
