//! A generated crate that has many functions, each in a file of its own.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{fs, io};

use serde_json::Value;
use tempfile::TempDir;

use super::{Translation, without_names};
use crate::command::workspace;
use crate::generate::native::Subject;

/// A crate on the disk. All of them share a target directory, so `hm` is built once.
pub struct Batch {
    directory: TempDir,
    /// The name of the package, which no other batch has, since two runs may overlap.
    name: String,
}

/// What has to accept a crate.
#[derive(Clone, Copy)]
pub enum Tool {
    /// `cargo build`, which also leaves the binary.
    Rustc,
    /// `cargo clippy`.
    Clippy,
}

/// The first error in a program.
pub struct Complaint {
    /// Its code and its message, without names.
    pub kind: String,
    /// Its whole text.
    pub text: String,
}

fn target() -> PathBuf {
    workspace().join("target/native")
}

impl Batch {
    /// Makes a crate without programs, which is removed in the end unless it is kept.
    pub fn new(is_kept: bool) -> io::Result<Batch> {
        fs::create_dir_all(target())?;
        let mut builder = tempfile::Builder::new();
        let directory = builder.prefix("batch_").disable_cleanup(is_kept).tempdir_in(target())?;
        let root = directory.path();
        let name = root.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n\n[dependencies]\n\
             hm-infer = {{ path = {:?}, features = [\"native\"] }}\n\n\
             [profile.dev]\ndebug = false\nincremental = false\n\n[workspace]\n",
            workspace()
        );
        fs::create_dir(root.join("src"))?;
        fs::create_dir(root.join("expanded"))?;
        fs::write(root.join("Cargo.toml"), manifest)?;
        fs::copy(workspace().join("Cargo.lock"), root.join("Cargo.lock"))?;
        fs::write(root.join("src/support.rs"), include_str!("support.rs"))?;
        Ok(Batch { directory, name })
    }

    /// The folder of the crate.
    pub fn path(&self) -> &Path {
        self.directory.path()
    }

    /// Writes a program to `src/pNUMBER.rs`. Its expansion goes to `expanded/`, only to be read.
    pub fn add(
        &self,
        number: usize,
        subject: &Subject,
        translation: &Translation,
    ) -> io::Result<()> {
        // The checker's own warnings reach rustc as uses of something deprecated.
        let allowance = if translation.has_warnings { "#![allow(deprecated)]\n\n" } else { "" };
        let calls = subject.calls.iter().enumerate();
        let arms = calls.map(|(index, it)| format!("        {index} => {}.written(),\n", it.rust));
        let source = format!(
            "{allowance}use crate::support::*;\n\n\
             hm::function!(fn subject = r###\"{}\"###);\n\n\
             #[allow(clippy::all)]\npub fn call(index: usize) -> String {{\n    match index {{\n\
             {}        _ => unreachable!(),\n    }}\n}}\n",
            subject.snippet,
            String::from_iter(arms)
        );
        fs::write(self.path().join(format!("expanded/p{number}.rs")), &translation.rust)?;
        fs::write(self.path().join(format!("src/p{number}.rs")), source)
    }

    /// Gives the programs that the tool rejects. Its last run is of all the others, and succeeds.
    pub fn sift(&self, tool: Tool, numbers: &[usize]) -> io::Result<BTreeMap<usize, Complaint>> {
        let (mut numbers, mut rejected) = (numbers.to_vec(), BTreeMap::new());
        // One phase's errors hide those of the next, so this can take several rounds.
        while let Some(mut found) = self.culprits(tool, &numbers)? {
            numbers.retain(|it| !found.contains_key(it));
            rejected.append(&mut found);
        }
        Ok(rejected)
    }

    /// The binary that `sift` has left.
    pub fn binary(&self) -> PathBuf {
        target().join("debug").join(&self.name)
    }

    /// Finds at least one bad program, unless the tool accepts them all.
    fn culprits(
        &self,
        tool: Tool,
        numbers: &[usize],
    ) -> io::Result<Option<BTreeMap<usize, Complaint>>> {
        let output = self.check(tool, numbers)?;
        if output.status.success() {
            return Ok(None);
        }
        let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
        let (mut found, mut unplaced) = (BTreeMap::new(), String::new());
        for message in messages.flatten().filter(|it| it["message"]["level"] == "error") {
            let error = &message["message"];
            let [code, title, text] =
                [&error["code"]["code"], &error["message"], &error["rendered"]]
                    .map(|it| it.as_str().unwrap_or_default());
            let kind = format!("{code} {}", without_names(title)).trim().to_owned();
            match program_of(error).filter(|it| numbers.contains(it)) {
                Some(number) => {
                    _ = found.entry(number).or_insert(Complaint { kind, text: text.into() })
                }
                None => unplaced.push_str(text),
            }
        }
        if !found.is_empty() {
            return Ok(Some(found));
        }
        // An error without a place, such as a crash of rustc, is found by halving the batch.
        let text = unplaced + &String::from_utf8_lossy(&output.stderr);
        if numbers.is_empty() {
            return Err(io::Error::other(format!("a crate without programs fails:\n{text}")));
        }
        let (front, back) = numbers.split_at(numbers.len() / 2);
        if let Some(found) = self.culprits(tool, front)? {
            return Ok(Some(found));
        }
        if let [number] = *numbers {
            let kind = "an error without a place".to_owned();
            return Ok(Some(BTreeMap::from([(number, Complaint { kind, text })])));
        }
        let together = || io::Error::other(format!("programs fail only together:\n{text}"));
        self.culprits(tool, back)?.ok_or_else(together).map(Some)
    }

    fn check(&self, tool: Tool, numbers: &[usize]) -> io::Result<Output> {
        let modules = String::from_iter(numbers.iter().map(|it| format!("mod p{it};\n")));
        let entries =
            String::from_iter(numbers.iter().map(|it| format!("    ({it}, p{it}::call),\n")));
        let main = format!(
            "#![deny(warnings)]\n\nmod support;\n{modules}\n\
             type Call = fn(usize) -> String;\n\nconst PROGRAMS: &[(usize, Call)] = &[\n{entries}];\n\n\
             fn main() {{\n    \
             support::run(|number, call| PROGRAMS.iter().find(|it| it.0 == number).unwrap().1(call));\n}}\n"
        );
        fs::write(self.path().join("src/main.rs"), main)?;
        match tool {
            Tool::Rustc => self.cargo(&["build", "--message-format=json"]),
            Tool::Clippy => {
                self.cargo(&["clippy", "--message-format=json", "--", "-D", "warnings"])
            }
        }
    }

    fn cargo(&self, arguments: &[&str]) -> io::Result<Output> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(self.path()).env("CARGO_TARGET_DIR", target());
        cargo.env("CARGO_NET_OFFLINE", "true").args(arguments).output()
    }
}

impl Drop for Batch {
    /// Removes the binary, which would otherwise stay in the shared directory.
    fn drop(&mut self) {
        drop(self.cargo(&["clean", "--package", &self.name]));
    }
}

/// Finds a program's file anywhere in a diagnostic, whose spans may be inside expansions or notes.
fn program_of(json: &Value) -> Option<usize> {
    match json {
        Value::Array(items) => items.iter().find_map(program_of),
        Value::Object(fields) => {
            let file = json["file_name"].as_str().and_then(|it| it.strip_prefix("src/p"));
            let own = file.and_then(|it| it.strip_suffix(".rs")?.parse().ok());
            own.or_else(|| program_of(&json["spans"]))
                .or_else(|| fields.values().find_map(program_of))
        }
        _ => None,
    }
}
