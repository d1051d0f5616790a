//! Where a text comes from, and reading it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use hm_core::__private::MOST_FILE_BYTES;

pub enum Input {
    Text(Vec<u8>),
    Stdin,
    File(PathBuf),
}

pub enum ReadError {
    /// With a message for the user.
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

    pub fn read(&self) -> Result<String, ReadError> {
        let bytes = match self {
            Input::Text(bytes) => Ok(bytes.clone()),
            Input::Stdin => read_bounded(io::stdin().lock(), 0),
            Input::File(path) => File::open(path).and_then(|file| {
                let length = file.metadata()?.len();
                read_bounded(file, length)
            }),
        };
        let name = || self.file_name().unwrap_or_else(|| "standard input".to_owned());
        let bytes = bytes
            .map_err(|error| ReadError::Unreadable(format!("cannot read {}: {error}", name())))?;
        hm_core::decode(bytes).map_err(ReadError::NotText)
    }
}

/// Stops just past the size limit, so that an endless input is an error too.
fn read_bounded(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let most = MOST_FILE_BYTES as u64 + 1;
    let mut bytes = Vec::with_capacity(expected.min(most) as usize);
    reader.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A line without its `\n` or `\r\n`.
pub fn without_ending(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\n").map_or(line, |line| line.strip_suffix(b"\r").unwrap_or(line))
}
