//! The text of every error that compiling or running reports: why a program cannot start, or why it
//! ended without a result.
//!
//! The other modules report errors as data, such as a [`Fault`] or a [`StopReason`]. This module
//! turns each into a [`Wording`], and then attaches a source location to make a [`Failure`].

mod host;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use hm_core::tooling::{abbreviated, standalone};
use hm_core::typed::{self, EntryError, JobInput};
use hm_core::{Code, Error};

pub(crate) use self::host::Role;
use crate::budget::Budget;
use crate::elaborate::Unrunnable;
use crate::language::{Cause, Global, Site, StopReason};
use crate::machine::Fault;

/// A source text, and the name of its file if it has one.
#[derive(Clone, Debug)]
pub struct Source {
    /// The path as it was given.
    pub file: Option<Arc<str>>,
    /// The text.
    pub text: Arc<str>,
    /// The spans that the host gave to the nodes of its own syntax tree, which has no text. This is
    /// `None` for a source text.
    spans: Option<Arc<[Range<usize>]>>,
}

/// The source texts that a program's sites (source spans) can point into.
#[derive(Clone)]
pub(crate) struct Sources {
    /// The session's source texts, indexed by the source number of a site.
    pub earlier: Arc<Vec<Source>>,
    /// The program's own source text, whose number is `earlier.len()`.
    pub own: Source,
}

impl From<Source> for Sources {
    fn from(own: Source) -> Sources {
        Sources { earlier: Arc::default(), own }
    }
}

/// Why a well-typed program has no result.
#[derive(Clone, Debug)]
pub struct Failure {
    /// One diagnostic, whose labels point into `source`.
    pub error: Error,
    /// The source text in which the failure happened, which may be an earlier file or REPL entry.
    pub source: Source,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl std::error::Error for Failure {}

impl Source {
    pub(crate) fn new(input: JobInput<'_>, file: Option<&str>) -> Source {
        if let JobInput::Module(module) = input {
            let (file, text) = (Some(module.text.title().into()), module.text.text.clone());
            return Source { file, text, spans: None };
        }
        let (text, spans) = (input.text().unwrap_or_default().into(), input.host_spans());
        Source { file: file.map(Arc::from), text, spans: spans.map(Arc::from) }
    }

    /// Returns the text and the range that a label should point to. For a host's tree there is no
    /// text, and the range is the span that the host gave to the node.
    fn locate(&self, range: Range<usize>) -> (Option<&str>, Range<usize>) {
        let Some(spans) = &self.spans else { return (Some(&self.text), range) };
        (None, spans[..range.end.min(spans.len())].last().cloned().unwrap_or_default())
    }
}

/// The code and the text of a failure that has no source location yet.
pub(crate) struct Wording {
    code: Code,
    message: String,
    label: &'static str,
    help: Option<String>,
}

impl Wording {
    fn new(code: Code, message: impl Into<String>, label: &'static str) -> Wording {
        Wording { code, message: message.into(), label, help: None }
    }

    fn with_help(self, help: impl Into<String>) -> Wording {
        Wording { help: Some(help.into()), ..self }
    }

    /// Makes a failure that points at `site`, or at the start of the program if that is
    /// `Site::NONE`.
    pub fn at(self, site: Site, Sources { earlier, own }: &Sources) -> Failure {
        let (index, range) = site.location().unwrap_or((earlier.len(), 0..0));
        let source = earlier.get(index).unwrap_or(own).clone();
        let error =
            typed::error(self.code, source.locate(range), (&self.message, self.label), self.help);
        Failure { error, source }
    }

    /// Makes an error without a source location, for a mistake in the host's Rust code.
    pub fn without_location(self) -> Error {
        typed::error(self.code, (None, 0..0), (&self.message, self.label), self.help)
    }

    /// Describes a fault. `message` is the evaluated message of a [`Fault::Failed`], and is
    /// otherwise empty.
    pub fn of_fault(fault: Fault, message: String, budget: Budget) -> Wording {
        let range =
            || format!("an `Int` is from {} to {}, and so is an `Integer`", i64::MIN, i64::MAX);
        match fault {
            Fault::Failed(Cause::Error) if message.is_empty() => {
                Wording::new(Code::Failed, "`error` was called", "this failed")
            }
            Fault::Failed(Cause::Error | Cause::Argument) => {
                Wording::new(Code::Failed, message, "this failed")
            }
            Fault::Failed(Cause::NoMatch) => {
                Wording::new(Code::Failed, message, "the run ended here")
            }
            Fault::Failed(Cause::Unbound) => {
                Wording::new(Code::Unbound, message, "this stands for that method")
            }
            Fault::Failed(Cause::Overflow) => {
                Wording::new(Code::Arithmetic, message, "this was evaluated").with_help(range())
            }
            Fault::Overflow => Wording::new(
                Code::Arithmetic,
                "arithmetic overflow",
                "the result does not fit an `Int`",
            )
            .with_help(range()),
            Fault::DivisionByZero => {
                Wording::new(Code::Arithmetic, "division by zero", "the divisor is 0")
            }
            Fault::Loop => Wording::new(
                Code::Loop,
                "a value needs itself",
                "this needs a value that is still being evaluated",
            ),
            Fault::OutOfFuel => {
                let message = format!("the run took more than its {} steps", budget.fuel);
                Wording::new(Code::OutOfFuel, message, "it had come to here")
                    .with_help("if the program does end, it needs more fuel")
            }
            Fault::OutOfMemory => {
                let message =
                    format!("the run needed more than its {} bytes of memory", budget.memory);
                Wording::new(Code::OutOfMemory, message, "it had come to here")
                    .with_help("look for recursion without an end, or for a long list that is kept")
            }
            Fault::Interrupted => {
                Wording::new(Code::Interrupted, "the run was interrupted", "it had come to here")
            }
            Fault::Unreadable(reason) => {
                let message = format!("the input cannot be read: {reason}");
                Wording::new(Code::Failed, message, "it had come to here")
            }
            Fault::Host(host_fault) => Wording::of_host_fault(*host_fault),
        }
    }

    pub fn undefined(global: &Global) -> Wording {
        let name = match global {
            Global::Value(value) => standalone(&abbreviated(&value.name)),
            other => format!("{other:?}"),
        };
        Wording::new(
            Code::Unbound,
            format!("`{name}` is declared `extern`, and has no definition"),
            "running needs it here",
        )
        .with_help(format!("define `{name}` in place of its `extern`"))
    }

    pub fn of_stop(stop: StopReason) -> Wording {
        match stop {
            StopReason::TooLarge(max_nodes) => {
                let message = "the program is too large to run: compiling it takes more than";
                Wording::new(Code::Limit, format!("{message} {max_nodes} nodes"), "")
            }
            StopReason::Interrupted => {
                Wording::new(Code::Interrupted, "compiling was interrupted", "")
            }
        }
    }
}

/// Returns the errors for a source text that is well typed but cannot be run.
pub(crate) fn unrunnable(why: Unrunnable, sources: &Sources) -> Vec<hm_core::Diagnostic> {
    let (wording, range) = match why {
        Unrunnable::Refused(EntryError::NoInstance(diagnostics), _) => return diagnostics,
        Unrunnable::Refused(EntryError::UnsupportedType(scheme), range) => (
            Wording::new(
                Code::NoInstance,
                format!("a value of type `{scheme}` cannot be shown"),
                "this is the result",
            ),
            range,
        ),
        Unrunnable::NoMain => {
            let wording = Wording::new(Code::Unbound, "there is no `main` to run", "");
            (wording.with_help("define one, such as `main = putStrLn \"hello\"`"), 0..0)
        }
        Unrunnable::NotAnAction(scheme, range) => {
            let wording = Wording::new(
                Code::Mismatch,
                format!("expected `IO a`, found `{scheme}`"),
                "`main` has to be an action",
            );
            (wording.with_help("to show a value, write `main = print (…)`"), range)
        }
    };
    wording.at(Site::new(sources.earlier.len(), range), sources).error.diagnostics().to_vec()
}
