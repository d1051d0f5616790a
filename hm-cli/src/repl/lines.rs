//! Lines from a terminal, with editing and history, or from a pipe, with neither and no prompt.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, ErrorKind, IsTerminal, Read, Stdin};
use std::path::PathBuf;

use hm_core::tooling::MOST_FILE_BYTES;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::input::without_ending;

pub enum Lines {
    /// With the rest of the lines that were pasted as one.
    Terminal(Box<DefaultEditor>, VecDeque<Vec<u8>>),
    Pipe(BufReader<Stdin>),
}

/// Why there is no line.
pub enum Stop {
    /// Ctrl-C
    Cancelled,
    /// The editor has dropped a line that is not UTF-8.
    NotText,
    End,
    /// Nothing more can be read, for this reason.
    Failed(String),
}

impl Lines {
    pub fn open() -> Lines {
        match io::stdin().is_terminal().then(DefaultEditor::new) {
            Some(Ok(mut editor)) => {
                // There is no history the first time.
                let _ = history_file().map(|file| editor.load_history(&file));
                Lines::Terminal(Box::new(editor), VecDeque::new())
            }
            _ => Lines::Pipe(BufReader::with_capacity(1 << 20, io::stdin())),
        }
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self, Lines::Terminal(..))
    }

    /// A line of an entry.
    pub fn read(&mut self, prompt: &str) -> Result<Vec<u8>, Stop> {
        let line = self.read_exactly(prompt)?;
        if self.is_interactive() {
            return Ok(line);
        }
        let line = line.trim_ascii_end();
        Ok(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).to_vec())
    }

    /// A line without its ending. From a pipe it can be any bytes.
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
                match reader.take(MOST_FILE_BYTES as u64).read_until(b'\n', &mut line) {
                    Ok(0) => Err(Stop::End),
                    Ok(MOST_FILE_BYTES..) => Err(Stop::Failed("a line is too long".to_owned())),
                    Ok(_) => Ok(without_ending(&line).to_vec()),
                    Err(error) => Err(Stop::Failed(error.to_string())),
                }
            }
        }
    }

    /// Whether a next line has come already, and is indented. It never waits, since the writer may
    /// be waiting for an answer.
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
    // History is a convenience, which a read-only home should not turn into errors.
    let _ = editor.add_history_entry(&text);
    let _ = history_file().map(|file| editor.append_history(&file));
    Ok(text)
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".hm_history"))
}
