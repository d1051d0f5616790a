//! The world of a run whose output goes to the console as it comes.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hm_run::{Failure, World};

use crate::console::Console;

/// A result is held back this long, or up to this size, so that one that fails early prints nothing.
const HELD_FOR: Duration = Duration::from_millis(250);
const MOST_HELD: usize = 1 << 16;
/// The end of the output is kept up to this size, as the prompt of a line that is read.
const LONGEST_PROMPT: usize = 1 << 10;

/// Reads a line of at most some length, given what has been written on the current one.
type LineReader<'a> = &'a mut dyn FnMut(&str, usize) -> io::Result<Option<String>>;

pub struct Printer<'a> {
    console: &'a mut Console,
    lines: LineReader<'a>,
    is_interrupted: Option<&'a AtomicBool>,
    /// What has been written since the last line ended.
    open_line: String,
    result: Shown,
}

enum Shown {
    NotYet,
    Held(String, Instant),
    Flowing,
}

impl<'a> Printer<'a> {
    pub fn new(
        console: &'a mut Console,
        lines: LineReader<'a>,
        is_interrupted: Option<&'a AtomicBool>,
    ) -> Printer<'a> {
        Printer { console, lines, is_interrupted, open_line: String::new(), result: Shown::NotYet }
    }

    /// Ends the line that the output has left open, which a prompt would overwrite.
    pub fn end_line(&mut self) {
        if !std::mem::take(&mut self.open_line).is_empty() {
            self.console.line("");
        }
    }

    /// Ends the result with `suffix`, or reports the failure and gives it back. A run that was stopped
    /// by a closed pipe has none.
    pub fn finish<'r>(
        &mut self,
        result: &'r Result<(), Failure>,
        suffix: &str,
    ) -> Option<&'r Failure> {
        match (std::mem::replace(&mut self.result, Shown::NotYet), result) {
            (Shown::Held(text, _), Ok(())) => self.console.line(format_args!("{text}{suffix}")),
            (Shown::Flowing, _) => self.console.line(if result.is_ok() { suffix } else { "" }),
            _ => {}
        }
        let failure = result.as_ref().err().filter(|_| self.console.flush())?;
        self.console.failure(failure);
        Some(failure)
    }

    fn put(&mut self, text: &str) -> io::Result<()> {
        if self.console.write(text) { Ok(()) } else { Err(ErrorKind::BrokenPipe.into()) }
    }

    fn release_if_due(&mut self) -> io::Result<()> {
        match &mut self.result {
            Shown::Held(text, since)
                if text.len() > MOST_HELD || since.elapsed() > HELD_FOR && !text.is_empty() =>
            {
                let text = std::mem::take(text);
                self.result = Shown::Flowing;
                self.put(&text)
            }
            _ => Ok(()),
        }
    }
}

impl World for Printer<'_> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if text.contains('\n') || self.open_line.len() > LONGEST_PROMPT {
            self.open_line.clear();
        }
        self.open_line.push_str(text.rsplit('\n').next().unwrap_or_default());
        self.put(text)
    }

    fn write_result(&mut self, text: &str) -> io::Result<()> {
        match &mut self.result {
            Shown::NotYet => {
                self.open_line.clear();
                self.result = Shown::Held(text.to_owned(), Instant::now());
            }
            Shown::Held(held, _) => held.push_str(text),
            Shown::Flowing => return self.put(text),
        }
        self.release_if_due()
    }

    fn read_line(&mut self, most: usize) -> io::Result<Option<String>> {
        self.poll()?;
        (self.lines)(&std::mem::take(&mut self.open_line), most)
    }

    fn poll(&mut self) -> io::Result<()> {
        self.release_if_due()?;
        let is_interrupted = self.is_interrupted.is_some_and(|it| it.load(Ordering::Relaxed));
        if self.console.flush() && !is_interrupted {
            Ok(())
        } else {
            Err(ErrorKind::Interrupted.into())
        }
    }
}
