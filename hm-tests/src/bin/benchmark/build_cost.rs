//! What the macros cost a user's debug build, beside `thiserror`, a well-known light macro crate.

use std::path::{Path, PathBuf};
use std::time::Instant;

use hm_tests::command::workspace;

use crate::measure::{quiet, write};

const USES: usize = 1000;
const RUNS: usize = 3;

const SNIPPETS: [&str; 4] = [
    r#"r"\f x -> f (f x)""#,
    r#"r"\xs -> map fst (zip xs [1, 2])""#,
    "|x, y| x == y || x < y",
    r#""let i x = x in (i 1, i True)""#,
];

pub fn compare(folder: &Path) -> Result<(), String> {
    let ours = package(folder, "uses-hm", &format!("hm-infer = {{ path = {:?} }}", workspace()))?;
    let theirs = package(folder, "uses-thiserror", "thiserror = \"2\"")?;
    let call = |n: usize| {
        format!("pub const S{n}: hm::Scheme = hm::hm!({});\n", SNIPPETS[n % SNIPPETS.len()])
    };
    let derive = |n: usize| {
        format!(
            "#[derive(Debug, thiserror::Error)]\n#[error(\"failed with {{0}}\")]\npub struct E{n}(pub u32);\n"
        )
    };

    println!("| Debug profile | hm-infer | thiserror | Ratio |\n|---|---|---|---|");
    row("Cold build", cold_build(&ours, &call(0))?, cold_build(&theirs, &derive(0))?);
    let many = |item: &dyn Fn(usize) -> String| (0..USES).map(item).collect::<String>();
    row(
        &format!("Re-check, {USES} uses"),
        recheck(&ours, &many(&call))?,
        recheck(&theirs, &many(&derive))?,
    );
    Ok(())
}

fn row(what: &str, ours: f64, theirs: f64) {
    println!("| {what} | {ours:.2} s | {theirs:.2} s | {:.2}× |", ours / theirs);
}

fn package(folder: &Path, name: &str, dependency: &str) -> Result<PathBuf, String> {
    let root = folder.join(name);
    std::fs::create_dir_all(root.join("src")).map_err(|error| error.to_string())?;
    write(
        &root,
        "Cargo.toml",
        &format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\n{dependency}\n[workspace]\n"
        ),
    )?;
    write(&root, "src/lib.rs", "")?;
    cargo(&root, "fetch").map(|_| root)
}

fn cold_build(root: &Path, source: &str) -> Result<f64, String> {
    write(root, "src/lib.rs", source)?;
    fastest(|_| cargo(root, "clean").and_then(|_| cargo(root, "build")))
}

/// The time of `cargo check` after an edit that changes nothing.
fn recheck(root: &Path, source: &str) -> Result<f64, String> {
    write(root, "src/lib.rs", source)?;
    cargo(root, "check")?;
    fastest(|run| {
        write(root, "src/lib.rs", &format!("{source}// {run}\n")).and_then(|_| cargo(root, "check"))
    })
}

fn fastest(run: impl Fn(usize) -> Result<f64, String>) -> Result<f64, String> {
    (0..RUNS).try_fold(f64::INFINITY, |best, number| Ok(best.min(run(number)?)))
}

fn cargo(root: &Path, command: &str) -> Result<f64, String> {
    let start = Instant::now();
    let status = quiet(env!("CARGO"))
        .arg(command)
        .current_dir(root)
        .env("CARGO_TARGET_DIR", root.join("target"))
        .status();
    match status {
        Ok(status) if status.success() => Ok(start.elapsed().as_secs_f64()),
        _ => Err(format!("`cargo {command}` failed in {}", root.display())),
    }
}
