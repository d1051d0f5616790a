//! The Markdown table: a time for each engine and, after the first, its ratio to the first.

use std::time::Duration;

use crate::engines::Engine;
use crate::measure::{Outcome, results_differ};

pub fn heading(engines: &[Engine]) -> String {
    let mut cells = vec!["Job".to_owned()];
    for &engine in engines {
        cells.push(engine.title().to_owned());
        if engine != engines[0] {
            cells.push(format!("{} ÷ {}", engine.title(), engines[0].title()));
        }
    }
    cells.push("Result".to_owned());
    format!("{}\n|{}", line(&cells), "---|".repeat(cells.len()))
}

/// Each time is divided by `repeats`. A column that has no outcome gets a dash.
pub fn row(title: &str, repeats: u32, columns: &[Engine], outcomes: &[Outcome]) -> String {
    let outcome = |engine| outcomes.iter().find(|outcome| outcome.engine == engine);
    let mut cells = vec![Some(title.to_owned())];
    for &engine in columns {
        cells.push(outcome(engine).map(|outcome| time_cell(outcome, repeats)));
        if engine != columns[0] {
            cells.push(outcome(engine).zip(outcome(columns[0])).and_then(ratio_cell));
        }
    }
    cells.push(result_cell(outcomes));
    line(&Vec::from_iter(cells.into_iter().map(|cell| cell.unwrap_or_else(|| "–".to_owned()))))
}

fn time_cell(outcome: &Outcome, repeats: u32) -> String {
    match &outcome.timing {
        Ok(timing) => with_unit(timing.fastest, repeats),
        Err(error) => format!("error: {}", error.lines().next().unwrap_or_default()),
    }
}

fn ratio_cell((peer, first): (&Outcome, &Outcome)) -> Option<String> {
    let (peer, first) = (peer.timing.as_ref().ok()?, first.timing.as_ref().ok()?);
    let ratio = peer.fastest.div_duration_f64(first.fastest);
    (peer.result == first.result).then(|| format!("{ratio:.2}×"))
}

fn result_cell(outcomes: &[Outcome]) -> Option<String> {
    if results_differ(outcomes) {
        return Some("error: the results differ".to_owned());
    }
    let finished = outcomes.iter().find_map(|outcome| outcome.timing.as_ref().ok());
    finished.map(|timing| timing.result.clone())
}

pub fn with_unit(time: Duration, repeats: u32) -> String {
    let (count, unit) = match time.as_secs_f64() / f64::from(repeats) {
        seconds @ ..1e-6 => (seconds * 1e9, "ns"),
        seconds @ ..1e-3 => (seconds * 1e6, "µs"),
        seconds => (seconds * 1e3, "ms"),
    };
    format!("{count:.*} {unit}", usize::from(count < 100.0))
}

fn line(cells: &[String]) -> String {
    let escaped: Vec<String> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
    format!("| {} |", escaped.join(" | "))
}
