//! The time and peak memory of one command.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

pub const TIMEOUT: Duration = Duration::from_secs(15);

/// A command is repeated until it has had this long, and at least `FEWEST_RUNS` times.
const ENOUGH: Duration = Duration::from_secs(3);
const FEWEST_RUNS: usize = 3;

pub struct Measurement {
    /// The fastest run, which is the least disturbed by the rest of the machine.
    pub seconds: f64,
    /// Nothing without GNU `time`.
    pub megabytes: Option<f64>,
}

/// Measures a command that has to end with `status`. Gives nothing if it times out.
pub fn measure(words: &[OsString], status: i32) -> Result<Option<Measurement>, String> {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < FEWEST_RUNS || start.elapsed() < ENOUGH {
        let launched = Instant::now();
        let mut child = quiet(&words[0])
            .args(&words[1..])
            .spawn()
            .map_err(|error| format!("{words:?}: {error}"))?;
        match child.wait_timeout(TIMEOUT).map_err(|error| error.to_string())? {
            Some(ended) if ended.code() == Some(status) => {
                times.push(launched.elapsed().as_secs_f64())
            }
            Some(ended) => {
                return Err(format!("{words:?} should end with status {status}, but gave {ended}"));
            }
            None => {
                return child
                    .kill()
                    .and_then(|()| child.wait())
                    .map(|_| None)
                    .map_err(|error| error.to_string());
            }
        }
    }
    Ok(Some(Measurement {
        seconds: times.into_iter().fold(f64::INFINITY, f64::min),
        megabytes: peak_megabytes(words),
    }))
}

/// Measures `hm check` on a program, which it must accept unless the program has mistakes.
pub fn measure_hm(
    hm: &Path,
    folder: &Path,
    program: &str,
    has_mistakes: bool,
) -> Result<Measurement, String> {
    let file = write(folder, "program.hm", program)?;
    measure(&[hm.into(), "check".into(), file], i32::from(has_mistakes))?
        .ok_or_else(|| "hm timed out".to_owned())
}

pub fn write(folder: &Path, name: &str, text: &str) -> Result<OsString, String> {
    let path = folder.join(name);
    std::fs::write(&path, text).map(|()| path.into()).map_err(|error| error.to_string())
}

pub fn quiet(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn peak_megabytes(words: &[OsString]) -> Option<f64> {
    let output = quiet("/usr/bin/time")
        .args(["-f", "%M"])
        .args(words)
        .stderr(Stdio::piped())
        .output()
        .ok()?;
    let kilobytes: f64 = String::from_utf8_lossy(&output.stderr).lines().last()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

impl std::fmt::Display for Measurement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.seconds * 1000.0 {
            milliseconds @ ..100.0 => write!(f, "{milliseconds:.1} ms")?,
            milliseconds => write!(f, "{milliseconds:.0} ms")?,
        }
        self.megabytes.map_or(Ok(()), |megabytes| write!(f, ", {megabytes:.0} MB"))
    }
}
