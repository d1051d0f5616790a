//! Runs the REPL's expressions, and lets Ctrl-C stop them.

use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hm_core::Scheme;
use hm_run::{Budget, Runnable};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use super::entry::Entries;
use super::lines::Stop;
use crate::console::Console;
use crate::run::{Printer, perform};

pub struct Evaluator {
    budget: Budget,
    /// The handler of Ctrl-C. The first run installs it, so a REPL that runs nothing keeps the
    /// default.
    signal: Option<Signal>,
}

struct Signal {
    is_raised: Arc<AtomicBool>,
    /// While this is set, Ctrl-C ends the process. It is set between the runs of a piped REPL. On a
    /// terminal, the line editor handles the key.
    is_idle: Arc<AtomicBool>,
}

impl Evaluator {
    pub fn new(budget: Budget) -> Evaluator {
        Evaluator { budget, signal: None }
    }

    /// Prints `value :: type`, or the failure, and returns whether the run has succeeded.
    pub fn run(
        &mut self,
        runnable: &Runnable,
        scheme: &Scheme,
        console: &mut Console,
        entries: &mut Entries,
    ) -> bool {
        let (signal, is_interactive) =
            (self.signal.get_or_insert_with(Signal::listen), entries.is_interactive());
        signal.is_raised.store(false, Ordering::SeqCst);
        signal.is_idle.store(false, Ordering::SeqCst);
        let mut lines = |prompt: &str, _| match entries.input_line(prompt) {
            Ok(line) => Ok(Some(String::from_utf8_lossy(&line).into_owned())),
            Err(Stop::End) => Ok(None),
            Err(Stop::Cancelled) => Err(ErrorKind::Interrupted.into()),
            Err(Stop::NotText) => Err(io::Error::other("the line is not UTF-8")),
            Err(Stop::Failed(reason)) => Err(io::Error::other(reason)),
        };
        let mut printer = Printer::new(console, &mut lines, Some(&signal.is_raised));
        let result = perform(runnable, self.budget, &mut printer);
        signal.is_idle.store(!is_interactive, Ordering::SeqCst);
        printer.end_line();
        printer.finish(&result, &format!(" :: {scheme}"));
        result.is_ok()
    }
}

impl Signal {
    /// Installs the handlers. If the system refuses, Ctrl-C ends the REPL, as it does by default.
    fn listen() -> Signal {
        let signal = Signal { is_raised: Arc::default(), is_idle: Arc::default() };
        let _ = flag::register_conditional_default(SIGINT, signal.is_idle.clone())
            .and_then(|_| flag::register(SIGINT, signal.is_raised.clone()));
        signal
    }
}
