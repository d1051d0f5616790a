//! The time and peak memory of one command.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

pub const TIMEOUT: Duration = Duration::from_secs(15);

/// Commands are repeated until they have had this long, and at least `FEWEST_ROUNDS` times.
const ENOUGH: Duration = Duration::from_secs(5);
const FEWEST_ROUNDS: usize = 3;

/// In a round, a quick command is repeated until it has had this long.
const TURN: Duration = Duration::from_millis(200);

/// A command, and the status that it has to end with.
pub struct Job {
    pub words: Vec<OsString>,
    pub status: i32,
}

pub struct Measurement {
    /// The fastest run, which is the least disturbed by the rest of the machine.
    pub seconds: f64,
    /// Nothing without GNU `time`.
    pub megabytes: Option<f64>,
}

/// Runs the jobs in turn, so that all meet the same noise. One that times out gives nothing.
pub fn measure(jobs: &[Job]) -> Result<Vec<Option<Measurement>>, String> {
    let (start, mut rounds) = (Instant::now(), 0);
    let mut fastest = vec![Some(f64::INFINITY); jobs.len()];
    while rounds < FEWEST_ROUNDS || start.elapsed() < ENOUGH {
        for (job, best) in jobs.iter().zip(&mut fastest) {
            let turn = Instant::now();
            while let Some(seconds) = best.filter(|_| turn.elapsed() < TURN) {
                *best = job.time()?.map(|time| time.min(seconds));
            }
        }
        rounds += 1;
    }
    let finish = |(job, seconds): (&Job, Option<f64>)| {
        Some(Measurement { seconds: seconds?, megabytes: peak_megabytes(&job.words) })
    };
    Ok(jobs.iter().zip(fastest).map(finish).collect())
}

impl Job {
    /// `hm check` on a file, which it must accept unless the file has mistakes.
    pub fn hm(binary: &Path, file: OsString, has_mistakes: bool) -> Job {
        Job { words: vec![binary.into(), "check".into(), file], status: i32::from(has_mistakes) }
    }

    pub fn time(&self) -> Result<Option<f64>, String> {
        let (Job { words, status }, start) = (self, Instant::now());
        let failed = |error: std::io::Error| format!("{words:?}: {error}");
        let mut child = quiet(&words[0]).args(&words[1..]).spawn().map_err(failed)?;
        match child.wait_timeout(TIMEOUT).map_err(failed)? {
            Some(ended) if ended.code() == Some(*status) => Ok(Some(start.elapsed().as_secs_f64())),
            Some(ended) => {
                Err(format!("{words:?} should end with status {status}, but gave {ended}"))
            }
            None => child.kill().and_then(|()| child.wait()).map(|_| None).map_err(failed),
        }
    }
}

pub fn write(folder: &Path, name: &str, text: &str) -> Result<OsString, String> {
    let path = folder.join(name);
    std::fs::write(&path, text).map(|()| path.into()).map_err(|error| error.to_string())
}

pub fn quiet(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    // Cargo sets this, and searching it would slow the start of every program.
    command.env_remove("LD_LIBRARY_PATH");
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
