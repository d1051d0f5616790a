//! The peak memory of `hm check` on sources that are as large as the limits allow.

use std::path::Path;
use std::process::Stdio;
use std::time::Instant;

use hm_tests::workload::{Language, Shape};

use crate::measure::{quiet, write};

const MOST_BYTES: usize = 64 << 20;

/// The start of a text, what it repeats, and its end. A `#` is a new number each time.
const DENSE: [(&str, &str, &str); 12] = [
    ("x=1", "+1", ""),
    ("x=[1", ",1", "]"),
    ("x=[1", ",()", "]"),
    ("f r=r", ".a", ""),
    ("f(_", ":_", ")=1"),
    ("f x", "|x=1", ""),
    ("f\"", "a", "\"=1"),
    ("", "f#=zipWith3;", ""),
    ("", "data T#=C# deriving(Eq,Ord,Show);", ""),
    ("data T=T{a", ",a#", "::Int}"),
    ("extern f::a", "->a", ""),
    ("", ");", ""),
];

struct Run {
    megabytes: f64,
    seconds: f64,
    is_too_large: bool,
}

pub fn compare(hm: &Path, folder: &Path) -> Result<(), String> {
    println!("| Source | At 64 MiB | Largest tried that is checked | Peak of all tried |");
    println!("|---|---|---|---|");
    let library = Shape::named("library").ok_or("no such shape")?;
    row("`library`", hm, folder, &|bytes| library.program(bytes / 118, Language::Hm))?;
    for (start, item, end) in DENSE {
        let title = format!("`{start}{item}{item}…{end}`").replace('|', "\\|");
        row(&title, hm, folder, &|bytes| repeated(start, item, end, bytes))?;
    }
    println!();
    Ok(())
}

/// The costliest source is the largest that is not refused, so each try is a fifth shorter.
fn row(
    title: &str,
    hm: &Path,
    folder: &Path,
    text: &dyn Fn(usize) -> String,
) -> Result<(), String> {
    let (mut bytes, mut runs) = (MOST_BYTES, Vec::<Run>::new());
    while runs.last().is_none_or(|it| it.is_too_large) {
        bytes = if runs.is_empty() { bytes } else { bytes / 5 * 4 };
        runs.push(check(hm, folder, &text(bytes))?);
    }
    let cell = |run: &Run| format!("{:.1} s, {:.0} MB", run.seconds, run.megabytes);
    let verdict = if runs[0].is_too_large { "Refused" } else { "Checked" };
    let peak = runs.iter().map(|it| it.megabytes).fold(0.0, f64::max);
    let (first, last) = (cell(&runs[0]), cell(&runs[runs.len() - 1]));
    println!("| {title} | {verdict}: {first} | {} MiB: {last} | {peak:.0} MB |", bytes >> 20);
    Ok(())
}

fn repeated(start: &str, item: &str, end: &str, bytes: usize) -> String {
    let mut text = start.to_owned();
    for number in 0.. {
        let next = item.replace('#', &number.to_string());
        if text.len() + next.len() + end.len() > bytes {
            break;
        }
        text += &next;
    }
    text + end
}

fn check(hm: &Path, folder: &Path, text: &str) -> Result<Run, String> {
    let (file, start) = (write(folder, "large.hm", text)?, Instant::now());
    let mut command = quiet("/usr/bin/time");
    command.args(["-f", "%M"]).arg(hm).arg("check").arg(file).stderr(Stdio::piped());
    let output = command.output().map_err(|error| format!("GNU time: {error}"))?;
    let (seconds, errors) =
        (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    let kilobytes = errors.lines().last().and_then(|it| it.parse::<f64>().ok());
    match (output.status.code(), kilobytes) {
        (Some(0 | 1), Some(kilobytes)) if !errors.contains("the source is longer") => Ok(Run {
            megabytes: kilobytes / 1024.0,
            seconds,
            is_too_large: errors.contains("too large to check"),
        }),
        _ => Err(format!("`hm check` gave {}: {errors:.200}", output.status)),
    }
}
