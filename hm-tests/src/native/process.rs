//! Making one call in a process of its own, so that a crash or a hang loses nothing else.

use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

/// Nearly every call that ends does so in a few milliseconds.
const PATIENCE: Duration = Duration::from_secs(2);

/// Runs a command with a gibibyte of address space.
const CAPPED: &str = r#"ulimit -v 1048576; ulimit -c 0; exec "$0" "$@""#;

/// How a call of a generated function ended.
#[derive(Debug)]
pub enum Exit {
    /// The result, as an expression of hm.
    Returned(String),
    /// The message of the panic.
    Panicked(String),
    /// It overflowed its stack.
    OutOfStack,
    /// An allocation failed.
    OutOfMemory,
    /// It was stopped.
    OutOfTime,
    /// Any other ending, which nothing allows.
    Crashed(String),
}

/// Makes one call of one program of a batch's binary.
pub fn run(binary: &Path, program: usize, call: usize) -> io::Result<Exit> {
    // A file cannot fill up as a pipe does while nothing reads it.
    let mut file = tempfile::tempfile()?;
    let mut child = Command::new("sh")
        .args(["-c", CAPPED])
        .arg(binary)
        .args([program.to_string(), call.to_string()])
        .env_remove("RUST_BACKTRACE")
        .stdin(Stdio::null())
        .stdout(file.try_clone()?)
        .stderr(file.try_clone()?)
        .spawn()?;
    let Some(status) = child.wait_timeout(PATIENCE)? else {
        child.kill()?;
        child.wait()?;
        return Ok(Exit::OutOfTime);
    };
    let mut written = String::new();
    file.rewind()?;
    file.read_to_string(&mut written)?;
    Ok(match written.split_once(' ').filter(|_| status.success()) {
        Some(("returned", result)) => Exit::Returned(result.to_owned()),
        Some(("panicked", message)) => Exit::Panicked(message.to_owned()),
        _ if written.contains("has overflowed its stack") => Exit::OutOfStack,
        _ if written.contains("memory allocation of") => Exit::OutOfMemory,
        _ => Exit::Crashed(format!("{status}: {written}")),
    })
}
