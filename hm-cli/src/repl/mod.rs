//! `hm repl`: reads entries, and keeps the definitions of those that are accepted.

mod entry;
mod lines;

use hm_core::__private::{Goal, Task, is_operator_name};
use hm_core::{Code, Env};

use self::entry::Entries;
use self::lines::Lines;
use crate::arguments::Format;
use crate::check::Checker;
use crate::console::Status;
use crate::explain;
use crate::input::Input;

const HELP: &str = r"Type an expression to see its scheme, or a declaration to keep it.

  :type EXPR      the scheme of an expression
  :explain EXPR   each step of inferring it
  :load FILE      add a file's declarations
  :env            list what has been added; `:env all` lists the prelude too
  :help           this text
  :quit           leave, as does Ctrl-D

A command can be shortened, as in `:t`. An unfinished line goes on below, and a blank line ends it.
Between `:{` and `:}`, any number of lines make one entry. A clause that covers what the entry
before it left out is added to that function.";

/// A prefix means the first of these that it starts.
const COMMANDS: [&str; 6] = ["type", "explain", "load", "env", "help", "quit"];

const KEEP: Task = Task { goal: Goal::Either, lists_definitions: true, keeps_declarations: true };

pub fn run(checker: &mut Checker<'_>, prelude: &Env) -> Status {
    let lines = Lines::open();
    if lines.is_interactive() {
        checker.console.line(concat!("hm ", env!("CARGO_PKG_VERSION"), ". Type :help for help."));
    }
    let (mut entries, mut unfinished) = (Entries::new(lines), None);
    while checker.console.flush() {
        let Some(entry) = entries.next(&checker.env) else { break };
        match std::str::from_utf8(&entry).ok().and_then(command) {
            Some((word, argument)) => match COMMANDS.into_iter().find(|it| it.starts_with(word)) {
                Some("quit") => break,
                Some(command) => {
                    unfinished.take_if(|_| command == "load");
                    obey(checker, prelude, command, argument);
                }
                None => checker
                    .console
                    .complain(&format!("there is no command `:{word}`; `:help` lists them")),
            },
            None => unfinished = enter(checker, entry, unfinished.take()),
        }
    }
    Status::Accepted
}

/// The last entry, if it left cases uncovered, and the environment that it was checked in.
struct Unfinished {
    source: String,
    before: Env,
}

/// Checks an entry. One that only adds clauses to an unfinished function is joined to it.
fn enter(
    checker: &mut Checker<'_>,
    entry: Vec<u8>,
    unfinished: Option<Unfinished>,
) -> Option<Unfinished> {
    let input = Input::Text(entry);
    let (mut source, mut before) = (checker.read(&input).ok()?, checker.env.clone());
    if let Some(earlier) = unfinished {
        let (joined, dry_run) =
            (format!("{}\n{source}", earlier.source), Task { keeps_declarations: false, ..KEEP });
        let [alone, together] =
            [&earlier.source, &joined].map(|text| earlier.before.clone().__run(text, dry_run));
        let adds_nothing_else =
            together.scheme.is_none() && together.definitions.len() == alone.definitions.len();
        if adds_nothing_else
            && together.diagnostics.iter().all(|it| it.code() == Code::NonExhaustive)
        {
            (source, before) = (joined, earlier.before);
        }
    }
    checker.env = before.clone();
    let outcome = checker.env.__run(&source, KEEP);
    checker.report(&input, &source, &outcome);
    let has_gaps = outcome.diagnostics.iter().any(|it| it.code() == Code::NonExhaustive);
    (has_gaps && outcome.scheme.is_none()).then_some(Unfinished { source, before })
}

/// Splits `:word argument`.
fn command(entry: &str) -> Option<(&str, &str)> {
    let rest = entry.trim_start().strip_prefix(':')?;
    let (word, argument) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
    Some((if matches!(word, "" | "?") { "help" } else { word }, argument.trim()))
}

fn obey(checker: &mut Checker<'_>, prelude: &Env, command: &str, argument: &str) {
    match (command, argument) {
        ("type" | "explain", "") => {
            checker.console.complain(&format!("`:{command}` needs an expression"))
        }
        ("load", "" | "-") => checker.console.complain("`:load` needs a file"),
        ("type", snippet) => {
            checker.infer(&Input::Text(snippet.into()));
        }
        ("explain", snippet) => {
            explain::run(checker, &Input::Text(snippet.into()), Format::Text);
        }
        ("load", path) => {
            checker.run(
                &Input::File(path.trim_matches('"').into()),
                Task { goal: Goal::File, ..KEEP },
            );
        }
        ("env", which) => list(checker, (which != "all").then_some(prelude)),
        _ => checker.console.line(HELP),
    }
}

/// Lists the names in scope, less those that are as they were in `except`.
fn list(checker: &mut Checker<'_>, except: Option<&Env>) {
    for name in checker.env.names() {
        let scheme = checker
            .env
            .lookup(name)
            .filter(|scheme| except.and_then(|it| it.lookup(name)).as_ref() != Some(scheme));
        let (open, close) = if is_operator_name(name) { ("(", ")") } else { ("", "") };
        scheme.into_iter().for_each(|scheme| {
            checker.console.line(format_args!("{open}{name}{close} :: {scheme}"))
        });
    }
}
