//! Standard output and standard error. Nothing here panics when a pipe closes.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Stdout, Write};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::process::ExitCode;

use anstream::AutoStream;
use clap::ColorChoice;
use hm_core::tooling::diagnostic::module_text;
use hm_core::tooling::sanitize;
use hm_core::{Diagnostic, Renderer};
use hm_run::Failure;
use serde::Serialize;

/// How a command ended, in the order of the exit codes. With several inputs, the highest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Accepted,
    Rejected,
    /// The usage is wrong, or a file cannot be read or written.
    Unusable,
    /// The program is well typed, and has failed while running.
    Failed,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

/// The size of the buffer of standard output.
const BUFFER_BYTES: usize = 1 << 16;

pub struct Console {
    out: BufWriter<Stdout>,
    /// The first failure to write the output, after which the rest is dropped.
    failure: Option<io::Error>,
    color: ColorChoice,
    /// The file, range and message of each diagnostic printed so far, or `None` if repeats are
    /// printed too.
    printed: Option<HashSet<(PathBuf, Range<usize>, String)>>,
}

impl Console {
    pub fn new(color: ColorChoice) -> Console {
        Console {
            out: BufWriter::with_capacity(BUFFER_BYTES, io::stdout()),
            failure: None,
            color,
            printed: None,
        }
    }

    /// From now on, prints a diagnostic only once, however often it is reported in the same file.
    pub fn skip_repeats(&mut self) {
        self.printed = Some(HashSet::new());
    }

    /// Writes a line of output.
    pub fn line(&mut self, text: impl Display) {
        if self.failure.is_none() {
            self.failure = writeln!(self.out, "{text}").err();
        }
    }

    /// Streams a line of JSON, since the text can be far larger than the value that it is made
    /// from.
    pub fn json(&mut self, value: &impl Serialize) {
        if self.failure.is_none() {
            self.failure = serde_json::to_writer(&mut self.out, value).err().map(io::Error::from);
        }
        self.line("");
    }

    /// Writes output as it is, and returns whether output can still be written.
    pub fn write(&mut self, text: &str) -> bool {
        if self.failure.is_none() {
            self.failure = self.out.write_all(text.as_bytes()).err();
        }
        self.failure.is_none()
    }

    /// Flushes the output, and returns whether it can still be written.
    pub fn flush(&mut self) -> bool {
        if self.failure.is_none() {
            self.failure = self.out.flush().err();
        }
        self.failure.is_none()
    }

    pub fn diagnostics(
        &mut self,
        diagnostics: &[Diagnostic],
        source: &str,
        file_name: Option<&str>,
    ) {
        if diagnostics.is_empty() {
            return;
        }
        let renderer =
            Renderer::new().with_color(self.has_color(AutoStream::choice(&io::stderr())));
        let renderer = file_name.into_iter().fold(renderer, Renderer::with_file_name);
        for diagnostic in diagnostics {
            let file = module_text(diagnostic).map_or(file_name, |module| module.file.as_deref());
            if let (Some(printed), Some(file)) = (&mut self.printed, file) {
                let file = Path::new(file)
                    .components()
                    .filter(|part| *part != Component::CurDir)
                    .collect();
                if !printed.insert((
                    file,
                    diagnostic.primary_label().range(),
                    diagnostic.message().to_owned(),
                )) {
                    continue;
                }
            }
            self.write_error(&format!("{}\n\n", renderer.render(diagnostic, source)));
        }
    }

    pub fn failure(&mut self, Failure { error, source }: &Failure) {
        self.diagnostics(error.diagnostics(), &source.text, source.file.as_deref());
    }

    /// Reports an error that is not about a program's text.
    pub fn error(&mut self, message: &str) {
        self.write_error(&format!("error: {}\n", sanitize(message)));
    }

    /// Prints a remark that is not an error.
    pub fn note(&mut self, message: &str) {
        self.write_error(&format!("note: {}\n", sanitize(message)));
    }

    /// Flushes the output and returns the final status. A closed pipe is not an error, but any
    /// other failure to write, such as a full disk, is.
    pub fn finish(mut self, status: Status) -> Status {
        self.flush();
        match self.failure.take().filter(|failure| failure.kind() != ErrorKind::BrokenPipe) {
            Some(failure) => {
                self.error(&format!("cannot write the output: {failure}"));
                Status::Unusable
            }
            None => status,
        }
    }

    fn has_color(&self, detected: anstream::ColorChoice) -> bool {
        match self.color {
            ColorChoice::Auto => detected != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        }
    }

    fn write_error(&mut self, text: &str) {
        self.flush();
        // There is nowhere left to report a failure to.
        let _ = AutoStream::always(io::stderr().lock()).write_all(text.as_bytes());
    }
}
