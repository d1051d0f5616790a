//! Lines from a terminal, with editing and history, or from a pipe, with neither and no prompt.

use std::io::{self, BufRead, BufReader, IsTerminal, Read, Stdin};
use std::path::PathBuf;

use hm_core::__private::MOST_FILE_BYTES;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

pub enum Lines {
    Terminal(Box<DefaultEditor>),
    Pipe(BufReader<Stdin>),
}

pub enum Line {
    /// Without its line ending. From a pipe it can be any bytes.
    Text(Vec<u8>),
    /// Ctrl-C
    Cancelled,
    End,
}

impl Lines {
    pub fn open() -> Lines {
        match io::stdin().is_terminal().then(DefaultEditor::new) {
            Some(Ok(mut editor)) => {
                // There is no history the first time.
                let _ = history_file().map(|file| editor.load_history(&file));
                Lines::Terminal(Box::new(editor))
            }
            _ => Lines::Pipe(BufReader::with_capacity(1 << 20, io::stdin())),
        }
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self, Lines::Terminal(_))
    }

    pub fn read(&mut self, prompt: &str) -> Line {
        match self {
            Lines::Terminal(editor) => match editor.readline(prompt) {
                Ok(line) => {
                    // History is a convenience, which a read-only home should not turn into errors.
                    let _ = editor.add_history_entry(&line);
                    let _ = history_file().map(|file| editor.append_history(&file));
                    Line::Text(line.into_bytes())
                }
                Err(ReadlineError::Interrupted) => Line::Cancelled,
                Err(_) => Line::End,
            },
            Lines::Pipe(reader) => {
                let mut line = Vec::new();
                match reader.take(MOST_FILE_BYTES as u64).read_until(b'\n', &mut line) {
                    Ok(1..MOST_FILE_BYTES) => {
                        line.truncate(line.trim_ascii_end().len());
                        Line::Text(
                            line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).to_vec(),
                        )
                    }
                    _ => Line::End,
                }
            }
        }
    }

    /// Whether a pipe already holds a next line, and that is indented. It never waits, since the
    /// writer may be waiting for an answer.
    pub fn has_indented_line_ready(&self) -> bool {
        matches!(self, Lines::Pipe(reader) if matches!(reader.buffer(), [b' ' | b'\t', ..]))
    }
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".hm_history"))
}
