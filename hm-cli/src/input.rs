//! Reads a source text from an argument, a file or standard input.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use hm_core::tooling::{read_bounded, read_file};

pub enum Input {
    Text(Vec<u8>),
    Stdin,
    File(PathBuf),
}

pub enum ReadError {
    /// The bytes could not be read. The string is the message for the user.
    Unreadable(String),
    NotText(hm_core::Error),
}

impl Input {
    pub fn snippet(argument: OsString) -> Input {
        if argument == "-" { Input::Stdin } else { Input::Text(argument.into_encoded_bytes()) }
    }

    pub fn file(path: PathBuf) -> Input {
        if path.as_os_str() == "-" { Input::Stdin } else { Input::File(path) }
    }

    pub fn file_name(&self) -> Option<String> {
        if let Input::File(path) = self { Some(path.display().to_string()) } else { None }
    }

    /// Returns the folder that holds the input, if the input is a file.
    pub fn folder(&self) -> Option<PathBuf> {
        if let Input::File(path) = self { path.parent().map(Path::to_owned) } else { None }
    }

    pub fn read(&self) -> Result<String, ReadError> {
        let bytes = match self {
            Input::Text(bytes) => Ok(bytes.clone()),
            Input::Stdin => read_bounded(io::stdin().lock(), 0),
            Input::File(path) => read_file(path),
        };
        let name = || self.file_name().unwrap_or_else(|| "standard input".to_owned());
        let bytes = bytes
            .map_err(|error| ReadError::Unreadable(format!("cannot read {}: {error}", name())))?;
        hm_core::decode(bytes).map_err(ReadError::NotText)
    }
}

/// Returns a line without its `\n` or `\r\n`.
pub fn without_ending(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\n").map_or(line, |line| line.strip_suffix(b"\r").unwrap_or(line))
}
