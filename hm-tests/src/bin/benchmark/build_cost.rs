//! What the macros cost a user's debug build, beside `thiserror`, a well-known light macro crate,
//! and what the feature `run` costs beside `rhai`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use hm_tests::command::workspace;

use crate::measure::{quiet, write};

const USES: usize = 1000;
const RUNS: usize = 4;

const SNIPPETS: [&str; 4] = [
    r#"r"\f x -> f (f x)""#,
    r#"r"\xs -> map fst (zip xs [1, 2])""#,
    "|x, y| x == y || x < y",
    r#""let i x = x in (i 1, i True)""#,
];

pub fn compare(folder: &Path) -> Result<(), String> {
    println!("| Debug profile | hm-infer | Peer | Ratio |\n|---|---|---|---|");
    macros(folder)?;
    running(folder)
}

fn running(folder: &Path) -> Result<(), String> {
    let dependency = format!("hm-infer = {{ path = {:?}, features = [\"run\"] }}", workspace());
    let packages =
        [package(folder, "runs-hm", &dependency)?, package(folder, "runs-rhai", "rhai = \"1\"")?];
    let engines = ["hm::run::Engine", "rhai::Engine"];
    row("Cold build with `run`, beside `rhai`", |side, _| {
        let engine = engines[side];
        let code = format!("pub fn one() -> Option<i64> {{ {engine}::new().eval(\"1\").ok() }}");
        cold_build(&packages[side], &code, false)
    })
}

fn macros(folder: &Path) -> Result<(), String> {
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

    let (packages, items): ([&Path; 2], [&dyn Fn(usize) -> String; 2]) =
        ([&ours, &theirs], [&call, &derive]);
    let many = items.map(|item| (0..USES).map(item).collect::<String>());

    // Cargo compiles a path dependency incrementally, which is slower from cold, and others not.
    for (what, is_incremental) in
        [("Cold build, beside `thiserror`", false), ("The same as a path dependency", true)]
    {
        row(what, |side, _| cold_build(packages[side], &items[side](0), is_incremental))?;
    }
    // The first check of each is cold, and so never the fastest.
    row(&format!("Re-check, {USES} uses"), |side, run| {
        write(packages[side], "src/lib.rs", &format!("{}// {run}\n", many[side]))?;
        cargo(packages[side], "check", true)
    })
}

fn cold_build(package: &Path, code: &str, is_incremental: bool) -> Result<f64, String> {
    write(package, "src/lib.rs", code)?;
    cargo(package, "clean", true)?;
    cargo(package, "build", is_incremental)
}

/// Times our side and theirs in turn, so that both meet the same noise, and keeps the fastest.
fn row(what: &str, time: impl Fn(usize, usize) -> Result<f64, String>) -> Result<(), String> {
    let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
    for run in 0..RUNS {
        (ours, theirs) = (ours.min(time(0, run)?), theirs.min(time(1, run)?));
    }
    println!("| {what} | {ours:.2} s | {theirs:.2} s | {:.2}× |", ours / theirs);
    Ok(())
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
    cargo(&root, "fetch", true).map(|_| root)
}

fn cargo(root: &Path, command: &str, is_incremental: bool) -> Result<f64, String> {
    let start = Instant::now();
    let status = quiet(env!("CARGO"))
        .arg(command)
        .current_dir(root)
        .env("CARGO_INCREMENTAL", if is_incremental { "1" } else { "0" })
        .env("CARGO_TARGET_DIR", root.join("target"))
        .status();
    match status {
        Ok(status) if status.success() => Ok(start.elapsed().as_secs_f64()),
        _ => Err(format!("`cargo {command}` failed in {}", root.display())),
    }
}
