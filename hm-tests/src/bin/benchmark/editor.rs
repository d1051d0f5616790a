//! What the language server costs, as a client sees it.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use hm_tests::lsp::{Client, range};
use hm_tests::workload::{Language, Shape};
use serde_json::{Value, json};

use crate::measure::{Job, write};

const DOCUMENT: &str = "untitled:library";
const LINES: usize = 6000;
/// In `use500`, which depends on the first line.
const MIDDLE: (u32, u32) = (3000, 66);
const ROUNDS: usize = 60;
const EDITS: i32 = 10_000;

/// Each takes the place of the first line, `use0 n = n + 1`, on which every other `use` depends.
const FIRST_LINES: [(&str, &str); 3] = [
    ("Well typed", "use0 n = n + 2"),
    ("With a type error", "use0 n = n + 'c'"),
    ("With a syntax error", "use0 n = (n +"),
];

struct Editor {
    client: Client,
    version: i32,
}

pub fn compare(hm: &Path, folder: &Path) -> Result<(), String> {
    let program = Shape::named("library").ok_or("no such shape")?.program(LINES, Language::Hm);
    latency(hm, folder, &program)?;
    memory(hm, &program)
}

/// The sides take turns, and the fastest round of each counts.
fn latency(hm: &Path, folder: &Path, program: &str) -> Result<(), String> {
    println!(
        "| Text | `hm check` | Edit, sending the range | Edit, sending all | First hover | Completion |\n|---|---|---|---|---|---|"
    );
    let (mut editor, rest) =
        (Editor::open(hm, program), program.split_once('\n').unwrap_or_default().1);
    for (number, (title, line)) in FIRST_LINES.into_iter().enumerate() {
        let text = format!("{line}\n{rest}");
        let check = Job::hm(hm, write(folder, "library.hm", &text)?, number > 0);
        let mut fastest = [f64::INFINITY; 5];
        for _ in 0..ROUNDS {
            let times = [
                check.time()?.ok_or("hm timed out")?,
                seconds(|| assert_eq!(editor.edit(range((0, 0), (0, 99)), line), number.min(1))),
                seconds(|| assert_eq!(editor.edit(Value::Null, &text), number.min(1))),
                seconds(|| assert!(editor.hover_in_the_middle().is_object())),
                seconds(|| assert!(editor.client.ask("completion", DOCUMENT, MIDDLE).is_object())),
            ];
            fastest = std::array::from_fn(|at| fastest[at].min(times[at]));
        }
        let cell = |time: &f64| format!("{:.2} ms, {:.3}×", time * 1000.0, time / fastest[0]);
        let cells: Vec<String> = fastest[1..].iter().map(cell).collect();
        println!("| {title} | {:.1} ms | {} |", fastest[0] * 1000.0, cells.join(" | "));
    }
    println!();
    Ok(())
}

/// Every edit is checked and hovered over, and no two give the same text.
fn memory(hm: &Path, program: &str) -> Result<(), String> {
    println!("| Edits | Resident memory |\n|---|---|");
    let mut editor = Editor::open(hm, program);
    for number in 1..=EDITS {
        let line = FIRST_LINES[number as usize % FIRST_LINES.len()].1;
        editor.edit(range((0, 0), (0, 99)), &line.replace('n', &format!("n{number}")));
        editor.hover_in_the_middle();
        if [100, 1000, EDITS / 2, EDITS].contains(&number) {
            println!(
                "| {number} | {} |",
                resident(editor.client.process()).ok_or("there is no /proc")?
            );
        }
    }
    println!();
    Ok(())
}

impl Editor {
    fn open(hm: &Path, text: &str) -> Editor {
        let mut client = Client::spawn(Command::new(hm).arg("lsp"));
        client.initialize(json!({}));
        client.open(DOCUMENT, text);
        Editor { client, version: 1 }
    }

    /// Waits for the diagnostics, and counts them.
    fn edit(&mut self, range: Value, text: &str) -> usize {
        self.version += 1;
        self.client.change(DOCUMENT, self.version, range, text);
        let published = self.client.diagnostics(DOCUMENT);
        assert_eq!(published["version"], self.version);
        published["diagnostics"].as_array().map_or(0, Vec::len)
    }

    fn hover_in_the_middle(&mut self) -> Value {
        self.client.ask("hover", DOCUMENT, MIDDLE)
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn resident(process: u32) -> Option<String> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    let kilobytes: f64 = line.split_whitespace().next()?.parse().ok()?;
    Some(format!("{:.1} MB", kilobytes / 1024.0))
}
