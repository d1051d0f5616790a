//! The command line's grammar and its help.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::error::{ContextKind, ErrorKind};
use clap::{Args, ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum};
use hm_core::tooling::{EDITIONS, edition_named, set_edition_spelling};
use hm_core::{Edition, Env};
use hm_run::Budget;

const EXAMPLES: &str = r#"Examples:
  hm infer '\f x -> f (f x)'                print a snippet's type scheme
  hm check lists.hm                         print the scheme of each definition in a file
  hm infer --env rows.hm 'map age'          infer with a file's declarations in scope
  hm explain '\f x -> f (f x)'              show each step of Algorithm W
  hm explain --format html 'map not' > steps.html
  hm unify 'a -> a' 'Int -> b'              unify two types, step by step
  hm infer --expect 'a -> a' '\x -> x'      check the answer to an exercise
  hm eval 'take 5 (iterate (* 2) 1)'        print a snippet's value
  hm eval --edition 2 '10 / 4'              compute with overloaded numbers
  hm run game.hm                            perform a file's `main`
  hm repl                                   try things out
  hm lsp --env host.hm                      serve an editor

Exit status: 0 if all is well, 1 if the program is rejected, 2 for bad usage or an unreadable file,
3 if the program fails while running."#;

/// Hindley-Milner type inference for a small Haskell, and an evaluator
#[derive(Parser)]
#[command(name = "hm", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the principal type scheme of a snippet
    Infer {
        /// Declarations, if any, and then one expression; `-` reads standard input
        #[arg(allow_hyphen_values = true, value_parser = snippet_parser())]
        snippet: OsString,
        /// Succeed only if this is the principal scheme
        #[arg(long, value_name = "TYPE")]
        expect: Option<String>,
        #[command(flatten)]
        assumptions: Assumptions,
        /// Print the result and the diagnostics as one line of JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Print `name :: scheme` for each definition in some files
    Check {
        /// Files of declarations, each checked by itself; `-` reads standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Print one line of JSON for each file
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Show each step of inferring a snippet
    Explain {
        /// Declarations, if any, and then one expression; `-` reads standard input
        #[arg(allow_hyphen_values = true, value_parser = snippet_parser())]
        snippet: OsString,
        /// The form of the explanation
        #[arg(long, value_enum, default_value_t = Format::Text)]
        format: Format,
        /// Take the steps of lecture notes, and show the whole table after each change
        #[arg(long)]
        textbook: bool,
        #[command(flatten)]
        assumptions: Assumptions,
        #[command(flatten)]
        options: Options,
    },
    /// Show each step of unifying types, and their most general unifier
    Unify {
        /// Two types, or several pairs that share one table
        #[arg(required = true, num_args = 2.., value_name = "TYPE")]
        types: Vec<String>,
        /// Print the unifier and the diagnostics as one line of JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Print the value of a snippet, or perform it if it is an IO action
    Eval {
        /// Declarations, if any, and then one expression; `-` reads standard input
        #[arg(allow_hyphen_values = true, value_parser = snippet_parser())]
        snippet: OsString,
        /// Print the scheme, the value, the output and the diagnostics as one line of JSON
        #[arg(long)]
        json: bool,
        /// Print the program with its dictionaries and simple patterns, and do not run it
        #[arg(long, conflicts_with = "json")]
        core: bool,
        #[command(flatten)]
        limits: RunLimits,
        #[command(flatten)]
        options: Options,
    },
    /// Perform the `main` of a file
    Run {
        /// A file of declarations; `-` reads standard input
        file: PathBuf,
        /// Print the schemes, the output and the diagnostics as one line of JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        limits: RunLimits,
        #[command(flatten)]
        options: Options,
    },
    /// Try things out interactively (the default on a terminal)
    Repl {
        /// Print values as well as types, even if the input is not a terminal
        #[arg(long)]
        run: bool,
        #[command(flatten)]
        limits: RunLimits,
        #[command(flatten)]
        options: Options,
    },
    /// Serve an editor: the Language Server Protocol on standard input and output
    Lsp {
        /// Some editors pass this to every server
        #[arg(long, hide = true)]
        stdio: bool,
        /// End when this process, which is the editor's, does
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<i32>,
        #[command(flatten)]
        options: Options,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// An indented trace
    Text,
    /// One offline page with the derivation and a stepper
    Html,
    /// A derivation tree for the bussproofs package
    Latex,
    /// The steps, the result and the diagnostics as one line of JSON
    Json,
}

#[derive(Args)]
pub struct Assumptions {
    /// Start from a Γ that has this, such as 'x :: u1' (repeatable). A variable is an unknown unless
    /// a `forall` lists it
    #[arg(long, value_name = "NAME :: TYPE")]
    pub assume: Vec<String>,
}

#[derive(Args)]
pub struct Options {
    /// Bring a file's declarations into scope first (repeatable)
    #[arg(long, value_name = "FILE")]
    pub env: Vec<PathBuf>,
    /// The edition of each text that has no `{-# EDITION #-}` pragma: 1 or 2 [default: 1]
    #[arg(long, value_name = "NUMBER", value_parser = parse_edition)]
    edition: Option<Edition>,
    /// Start without the prelude
    #[arg(long)]
    pub no_prelude: bool,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(long, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    pub color: ColorChoice,
    /// The words that tell the user of this command how to choose the second edition.
    #[arg(skip)]
    edition_spelling: &'static str,
}

/// The live data that a run may have without `--memory`, in bytes.
const DEFAULT_MEMORY_BYTES: usize = 1 << 30;

#[derive(Args, Clone, Copy, Default)]
pub struct RunLimits {
    /// Stop a run after this many steps [default: no limit]
    #[arg(long, value_name = "STEPS")]
    fuel: Option<u64>,
    /// Stop a run that has more live data than this [default: 1 GiB]
    #[arg(long, value_name = "BYTES")]
    memory: Option<usize>,
}

impl RunLimits {
    pub fn budget(self) -> Budget {
        Budget::default()
            .with_fuel(self.fuel.unwrap_or(u64::MAX))
            .with_memory(self.memory.unwrap_or(DEFAULT_MEMORY_BYTES))
    }
}

impl Arguments {
    /// Parses the command line, or ends the process with the help or a usage error.
    ///
    /// A snippet may start with a minus, so clap takes a mistyped option for the snippet, and then
    /// objects to the real one. A second parse that forbids the minus finds the option to report.
    pub fn read() -> Arguments {
        Arguments::try_parse().unwrap_or_else(|error| {
            let without_minus = |command: clap::Command| {
                command.mut_args(|argument| argument.allow_hyphen_values(false))
            };
            let strict = Arguments::command().mut_subcommands(without_minus).try_get_matches();
            let names_option = |error: &clap::Error| {
                let named = error.get(ContextKind::InvalidArg).map(ToString::to_string);
                error.kind() == ErrorKind::UnknownArgument
                    && named.is_some_and(|name| is_option_like(&name))
            };
            strict.err().filter(names_option).unwrap_or(error).exit()
        })
    }

    /// Returns the command, and the options from before and after it, merged. Clap's global options
    /// cannot do this, because they would keep only the `--env` files of one side.
    pub fn into_parts(mut self) -> (Option<Command>, Options) {
        if let Some(
            Command::Infer { options, .. }
            | Command::Check { options, .. }
            | Command::Explain { options, .. }
            | Command::Unify { options, .. }
            | Command::Eval { options, .. }
            | Command::Run { options, .. }
            | Command::Repl { options, .. }
            | Command::Lsp { options, .. },
        ) = &mut self.command
        {
            self.options.env.append(&mut options.env);
            self.options.edition = options.edition.or(self.options.edition);
            self.options.no_prelude |= options.no_prelude;
            if options.color != ColorChoice::Auto {
                self.options.color = options.color;
            }
        }
        self.options.edition_spelling = match self.command {
            Some(Command::Repl { .. }) | None => "start the REPL with `--edition 2`",
            Some(Command::Lsp { .. }) => "start the server with `--edition 2`",
            Some(_) => "pass `--edition 2`",
        };
        (self.command, self.options)
    }
}

impl Options {
    /// Returns the environment as it is before any `--env` file is loaded.
    pub fn starting_env(&self) -> Env {
        let mut env = if self.no_prelude { Env::empty() } else { Env::prelude() };
        set_edition_spelling(&mut env, Some(self.edition_spelling));
        env.with_edition(self.edition.unwrap_or_default())
    }
}

fn parse_edition(number: &str) -> Result<Edition, String> {
    let known = || EDITIONS.map(|edition| edition.to_string()).join(" and ");
    edition_named(number).ok_or_else(|| format!("the editions are {}", known()))
}

/// Whether a word is like `--jsn` or `-j`, and not like `-1` or `-- a comment`.
fn is_option_like(word: &str) -> bool {
    word.starts_with('-')
        && word.trim_start_matches('-').starts_with(char::is_alphabetic)
        && !word.contains(char::is_whitespace)
}

/// Accepts a snippet that starts with a minus or a comment, but not a mistyped flag like `--jsno`.
fn snippet_parser() -> impl TypedValueParser<Value = OsString> {
    OsStringValueParser::new().try_map(|snippet| {
        let word = snippet.to_str().and_then(|text| text.strip_prefix("--"));
        let is_flag =
            word.is_some_and(|word| !word.is_empty() && !word.contains(char::is_whitespace));
        if is_flag { Err("there is no such option") } else { Ok(snippet) }
    })
}
