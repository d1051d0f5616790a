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

/// Builds the optimised binary as `cargo install` would, and gives its path.
pub fn release_binary() -> PathBuf {
    executable(&build(&["--package", "hm-infer-cli", "--release"]))
}

/// Cargo's messages on the binary and the libraries of the workspace. The profile and the features
/// are those of `cargo test --workspace`, so no library is compiled a second time.
pub fn built_for_tests() -> &'static [serde_json::Value] {
    static MESSAGES: LazyLock<Vec<serde_json::Value>> = LazyLock::new(|| {
        // An example makes Cargo count the features of dev-dependencies, as it does for tests.
        build(&["--workspace", "--lib", "--bin=hm", "--example=quickstart", "--profile=test"])
    });
    &MESSAGES
}

fn executable(messages: &[serde_json::Value]) -> PathBuf {
    let mut named = messages.iter().filter(|message| message["target"]["name"] == "hm");
    let executable = named.find_map(|message| message["executable"].as_str());
    executable.expect("the hm binary builds").into()
}

fn build(arguments: &[&str]) -> Vec<serde_json::Value> {
    let built = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--message-format=json"])
        .args(arguments)
        .current_dir(workspace())
        .stderr(Stdio::inherit())
        .output()
        .expect("cargo runs");
    serde_json::Deserializer::from_slice(&built.stdout).into_iter().flatten().collect()
}

/// A command for the binary of the tests, in the workspace's root, with colour left to the binary.
pub fn hm() -> Command {
    let mut command = Command::new(executable(built_for_tests()));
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
