//! `hm repl`.
//!
//! Lines from a terminal or a pipe go in, and are gathered into entries. An entry is one command,
//! one expression or a group of declarations. Its value, schemes or diagnostics come out. Only an
//! entry that is accepted changes the session.

mod clauses;
mod definitions;
mod entry;
mod lines;
mod trial;
mod values;

use hm_core::Env;
use hm_core::tooling::{self, standalone};
use hm_run::Budget;

use self::definitions::Definitions;
use self::entry::Entries;
use self::lines::{Lines, Stop};
use self::values::Evaluator;
use crate::arguments::Format;
use crate::check::Checker;
use crate::console::Status;
use crate::input::Input;
use crate::{exercise, explain};

const HELP: &str = r"Type an expression to see its value and its scheme, or a declaration or an import to keep it.
Without a terminal, values need `--run`. Ctrl-C stops a run.

  :type EXPR      the scheme of an expression
  :explain EXPR   each step of inferring it
  :unify A with B each step of unifying two types; `;` adds more pairs
  :load FILE      add a file's declarations
  :env            list what has been added; `:env all` lists the prelude too
  :help           this text
  :quit           leave, as does Ctrl-D

A command can be shortened, as in `:t`. An unfinished line goes on below, and a blank line ends it.
Between `:{` and `:}`, any number of lines make one entry. A signature waits for its definition.
A clause that covers what the entry before it left out is added to that function.";

/// The commands. An abbreviation means the first command that starts with it.
const COMMANDS: [&str; 7] = ["type", "explain", "unify", "load", "env", "help", "quit"];

const NOT_TEXT: &str = "the input is not UTF-8, so this entry and anything sent along with it was dropped; set the terminal to UTF-8";

pub fn run(checker: &mut Checker<'_>, prelude: &Env, budget: Budget) -> Status {
    let lines = Lines::open();
    if lines.is_interactive() {
        checker.console.line(concat!("hm ", env!("CARGO_PKG_VERSION"), ". Type :help for help."));
    }
    let mut entries = Entries::new(lines, tooling::edition(checker.env()));
    let mut definitions = Definitions::default();
    let mut evaluator = Evaluator::new(budget);
    while checker.console.flush() {
        let entry = match entries.next(&checker.session) {
            Ok(entry) => entry,
            Err(Stop::End) => break,
            Err(Stop::Cancelled) => continue,
            Err(Stop::NotText) => {
                checker.console.error(NOT_TEXT);
                continue;
            }
            Err(Stop::Failed(reason)) => {
                checker.console.error(&format!("cannot read the input: {reason}"));
                return Status::Unusable;
            }
        };
        let Ok(entry) = checker.read(&Input::Text(entry)) else { continue };
        match command(&entry) {
            Some((word, argument)) => {
                match COMMANDS.into_iter().find(|name| name.starts_with(word)) {
                    Some("quit") => break,
                    Some(command) => {
                        if command == "load" {
                            definitions.forget_last_entry(checker);
                        }
                        run_command(checker, prelude, command, argument);
                    }
                    None => checker
                        .console
                        .error(&format!("there is no command `:{word}`; `:help` lists them")),
                }
            }
            None => definitions.enter(checker, &entry, &mut entries, &mut evaluator),
        }
    }
    definitions.finish(checker);
    Status::Accepted
}

/// Splits `:word argument`.
fn command(entry: &str) -> Option<(&str, &str)> {
    let rest = entry.trim_start().strip_prefix(':')?;
    let (word, argument) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
    Some((if matches!(word, "" | "?") { "help" } else { word }, argument.trim()))
}

fn run_command(checker: &mut Checker<'_>, prelude: &Env, command: &str, argument: &str) {
    match (command, argument) {
        ("type" | "explain", "") => {
            checker.console.error(&format!("`:{command}` needs an expression"))
        }
        ("load", "" | "-") => checker.console.error("`:load` needs a file"),
        ("type", snippet) => {
            checker.infer(&Input::Text(snippet.into()));
        }
        ("explain", snippet) => {
            explain::run(checker, &Input::Text(snippet.into()), Format::Text, false);
        }
        ("unify", pairs) => match split_pairs(pairs) {
            Some(types) => drop(exercise::unify(checker, &types)),
            None => checker
                .console
                .error("`:unify` needs two types, as in `:unify a -> a with Int -> b`"),
        },
        ("load", path) => checker.load(&Input::File(path.trim_matches('"').into())),
        ("env", which) => list(checker, (which != "all").then_some(prelude)),
        _ => checker.console.line(HELP),
    }
}

/// Splits `a with b; c with d` into its types. `~` and `=` can stand for `with`.
fn split_pairs(pairs: &str) -> Option<Vec<&str>> {
    let split =
        |pair| [" with ", "~", " = "].into_iter().find_map(|word| str::split_once(pair, word));
    let pairs: Vec<(&str, &str)> = pairs.split(';').map(split).collect::<Option<_>>()?;
    Some(pairs.into_iter().flat_map(|(left, right)| [left.trim(), right.trim()]).collect())
}

/// Lists the names in scope, except those that have the same scheme in `except`.
fn list(checker: &mut Checker<'_>, except: Option<&Env>) {
    let env = checker.session.env();
    for name in env.names() {
        let scheme = env.lookup(name).filter(|scheme| {
            except.and_then(|except| except.lookup(name)).as_ref() != Some(scheme)
        });
        scheme.into_iter().for_each(|scheme| {
            checker.console.line(format_args!("{} :: {scheme}", standalone(name)))
        });
    }
}
