//! The [`World`] of a run whose output goes to the console as it is produced.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hm_run::{Failure, World};

use crate::console::Console;

/// A result is buffered for this long, so that a run which fails early prints no partial value.
const MAX_BUFFER_TIME: Duration = Duration::from_millis(250);
/// A result is printed as it comes once it is longer than this.
const MAX_BUFFERED_BYTES: usize = 1 << 16;
/// The output's unfinished line is kept up to this size, as the prompt of a line that is read.
const MAX_PROMPT_BYTES: usize = 1 << 10;

/// A function that reads a line of input, given a prompt and the most bytes to read.
type LineReader<'a> = &'a mut dyn FnMut(&str, usize) -> io::Result<Option<String>>;

pub struct Printer<'a> {
    console: &'a mut Console,
    lines: LineReader<'a>,
    is_interrupted: Option<&'a AtomicBool>,
    /// The output that has been written since the last line ended.
    open_line: String,
    result: ResultState,
}

enum ResultState {
    NotStarted,
    Buffered(String, Instant),
    Streaming,
}

impl<'a> Printer<'a> {
    pub fn new(
        console: &'a mut Console,
        lines: LineReader<'a>,
        is_interrupted: Option<&'a AtomicBool>,
    ) -> Printer<'a> {
        Printer {
            console,
            lines,
            is_interrupted,
            open_line: String::new(),
            result: ResultState::NotStarted,
        }
    }

    /// Ends the line that the output has left open, which a prompt would overwrite.
    pub fn end_line(&mut self) {
        if !std::mem::take(&mut self.open_line).is_empty() {
            self.console.line("");
        }
    }

    /// Ends the result with `suffix`, or reports the failure and returns it. A run that was stopped
    /// by a closed pipe does not count as failed.
    pub fn finish<'r>(
        &mut self,
        result: &'r Result<(), Failure>,
        suffix: &str,
    ) -> Option<&'r Failure> {
        match (std::mem::replace(&mut self.result, ResultState::NotStarted), result) {
            (ResultState::Buffered(text, _), Ok(())) => {
                self.console.line(format_args!("{text}{suffix}"))
            }
            (ResultState::Streaming, _) => {
                self.console.line(if result.is_ok() { suffix } else { "" })
            }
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
            ResultState::Buffered(text, since)
                if text.len() > MAX_BUFFERED_BYTES
                    || since.elapsed() > MAX_BUFFER_TIME && !text.is_empty() =>
            {
                let text = std::mem::take(text);
                self.result = ResultState::Streaming;
                self.put(&text)
            }
            _ => Ok(()),
        }
    }
}

impl World for Printer<'_> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if text.contains('\n') || self.open_line.len() > MAX_PROMPT_BYTES {
            self.open_line.clear();
        }
        self.open_line.push_str(text.rsplit('\n').next().unwrap_or_default());
        self.put(text)
    }

    fn write_result(&mut self, text: &str) -> io::Result<()> {
        match &mut self.result {
            ResultState::NotStarted => {
                self.open_line.clear();
                self.result = ResultState::Buffered(text.to_owned(), Instant::now());
            }
            ResultState::Buffered(buffered, _) => buffered.push_str(text),
            ResultState::Streaming => return self.put(text),
        }
        self.release_if_due()
    }

    fn read_line(&mut self, max_bytes: usize) -> io::Result<Option<String>> {
        self.poll()?;
        (self.lines)(&std::mem::take(&mut self.open_line), max_bytes)
    }

    fn poll(&mut self) -> io::Result<()> {
        self.release_if_due()?;
        let is_interrupted = self.is_interrupted.is_some_and(|flag| flag.load(Ordering::Relaxed));
        if self.console.flush() && !is_interrupted {
            Ok(())
        } else {
            Err(ErrorKind::Interrupted.into())
        }
    }
}
