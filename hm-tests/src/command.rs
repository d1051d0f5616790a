//! Running the `hm` binary, which belongs to another package and so has to be built here.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

/// What a run printed, and how it ended.
#[derive(Debug)]
pub struct Run {
    /// The exit status, or `None` if a signal ended it.
    pub status: Option<i32>,
    /// Standard output.
    pub stdout: String,
    /// Standard error.
    pub stderr: String,
}

/// The root of the workspace.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are inside the workspace")
}

/// Builds the binary with a Cargo profile, and gives its path.
pub fn build_hm(profile: &str) -> PathBuf {
    let built = build("hm-infer-cli", profile);
    let executable = built.iter().find_map(|message| message["executable"].as_str());
    executable.expect("the hm binary builds").into()
}

/// Builds a package of the workspace, and gives Cargo's messages.
pub fn build(package: &str, profile: &str) -> Vec<serde_json::Value> {
    let built = Command::new(env!("CARGO"))
        .args([
            "build",
            "--quiet",
            "--package",
            package,
            "--message-format=json",
            "--profile",
            profile,
        ])
        .current_dir(workspace())
        .stderr(Stdio::inherit())
        .output()
        .expect("cargo runs");
    serde_json::Deserializer::from_slice(&built.stdout).into_iter().flatten().collect()
}

/// A command for the debug binary, in the workspace's root, with colour left to the binary.
pub fn hm() -> Command {
    static BINARY: LazyLock<PathBuf> = LazyLock::new(|| build_hm("dev"));
    let mut command = Command::new(&*BINARY);
    command.current_dir(workspace()).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

/// Runs a command to its end with `input` on its standard input.
pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("the command starts");
    let (mut stdin, input) = (child.stdin.take().expect("standard input is piped"), input.as_ref());
    let output = std::thread::scope(|scope| {
        // A command may well end without reading all of its input.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().expect("the command ends")
    });
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).expect("the output is UTF-8");
    Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}
