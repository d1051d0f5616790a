//! Reads lines from a terminal, with a prompt, editing and history, or from a pipe, without those.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, ErrorKind, IsTerminal, Read, Stdin};
use std::path::PathBuf;

use hm_core::tooling::MAX_FILE_BYTES;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::input::without_ending;

/// The size of the buffer for piped input, in which [`Lines::has_indented_line_ready`] looks ahead.
const PIPE_BUFFER_BYTES: usize = 1 << 20;

pub enum Lines {
    /// The line editor, and the lines of a paste that have not been read yet.
    Terminal(Box<DefaultEditor>, VecDeque<Vec<u8>>),
    Pipe(BufReader<Stdin>),
}

/// The reason why no line was read.
pub enum Stop {
    /// The user has pressed Ctrl-C.
    Cancelled,
    /// The line editor has dropped a line that is not UTF-8.
    NotText,
    End,
    /// Nothing more can be read, for this reason.
    Failed(String),
}

impl Lines {
    pub fn open() -> Lines {
        match io::stdin().is_terminal().then(DefaultEditor::new) {
            Some(Ok(mut editor)) => {
                // The error is ignored, because there is no history file on the first run.
                let _ = history_file().map(|file| editor.load_history(&file));
                Lines::Terminal(Box::new(editor), VecDeque::new())
            }
            _ => Lines::Pipe(BufReader::with_capacity(PIPE_BUFFER_BYTES, io::stdin())),
        }
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self, Lines::Terminal(..))
    }

    /// Reads a line of an entry. A piped line loses its trailing white space and any byte-order
    /// mark.
    pub fn read(&mut self, prompt: &str) -> Result<Vec<u8>, Stop> {
        let line = self.read_exactly(prompt)?;
        if self.is_interactive() {
            return Ok(line);
        }
        let line = line.trim_ascii_end();
        Ok(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).to_vec())
    }

    /// Reads a line, and removes only its line ending. A piped line need not be UTF-8.
    pub fn read_exactly(&mut self, prompt: &str) -> Result<Vec<u8>, Stop> {
        match self {
            Lines::Terminal(editor, pasted) => {
                if pasted.is_empty() {
                    pasted.extend(edit(editor, prompt)?.lines().map(Vec::from));
                }
                Ok(pasted.pop_front().unwrap_or_default())
            }
            Lines::Pipe(reader) => {
                let mut line = Vec::new();
                match reader.take(MAX_FILE_BYTES as u64).read_until(b'\n', &mut line) {
                    Ok(0) => Err(Stop::End),
                    Ok(MAX_FILE_BYTES..) => Err(Stop::Failed("a line is too long".to_owned())),
                    Ok(_) => Ok(without_ending(&line).to_vec()),
                    Err(error) => Err(Stop::Failed(error.to_string())),
                }
            }
        }
    }

    /// Whether the next line has arrived already, and is indented. This never blocks, since the
    /// writer may be waiting for an answer before it sends more.
    pub fn has_indented_line_ready(&self) -> bool {
        let next = match self {
            Lines::Terminal(_, pasted) => pasted.front().map_or(&[][..], Vec::as_slice),
            Lines::Pipe(reader) => reader.buffer(),
        };
        matches!(next, [b' ' | b'\t', ..])
    }
}

fn edit(editor: &mut DefaultEditor, prompt: &str) -> Result<String, Stop> {
    let text = editor.readline(prompt).map_err(|error| match error {
        ReadlineError::Interrupted => Stop::Cancelled,
        ReadlineError::Eof => Stop::End,
        ReadlineError::Io(error) if error.kind() == ErrorKind::InvalidData => Stop::NotText,
        error => Stop::Failed(error.to_string()),
    })?;
    // Errors are ignored, so that the REPL works in a home folder that is read-only.
    let _ = editor.add_history_entry(&text);
    let _ = history_file().map(|file| editor.append_history(&file));
    Ok(text)
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".hm_history"))
}
