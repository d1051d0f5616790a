//! The Markdown table: a time for each engine and, after the first, its ratio to the first.

use std::time::Duration;

use crate::engines::Engine;
use crate::measure::{Outcome, results_differ};

const NO_FIGURE: &str = "–";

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

/// Each time is divided by `repeats`.
pub fn row(title: &str, repeats: u32, outcomes: &[Outcome]) -> String {
    let first = &outcomes[0];
    let mut cells = vec![title.to_owned()];
    for outcome in outcomes {
        cells.push(time_cell(outcome, repeats));
        cells.extend((outcome.engine != first.engine).then(|| ratio_cell(outcome, first)));
    }
    cells.push(result_cell(outcomes));
    line(&cells)
}

fn time_cell(outcome: &Outcome, repeats: u32) -> String {
    match &outcome.timing {
        Ok(timing) => with_unit(timing.fastest / repeats),
        Err(error) => format!("error: {}", error.lines().next().unwrap_or_default()),
    }
}

fn ratio_cell(peer: &Outcome, first: &Outcome) -> String {
    match (&peer.timing, &first.timing) {
        (Ok(peer), Ok(first)) if peer.result == first.result => {
            format!("{:.2}×", peer.fastest.div_duration_f64(first.fastest))
        }
        _ => NO_FIGURE.to_owned(),
    }
}

fn result_cell(outcomes: &[Outcome]) -> String {
    if results_differ(outcomes) {
        return "error: the results differ".to_owned();
    }
    let finished = outcomes.iter().find_map(|outcome| outcome.timing.as_ref().ok());
    finished.map_or(NO_FIGURE, |timing| &timing.result).to_owned()
}

pub fn with_unit(time: Duration) -> String {
    let (count, unit) = match time.as_secs_f64() {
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
