//! The answers that an editor shows, from the same queries as the language server's.

use hm_core::editor::Inspection;
use hm_core::ide::completion::{Completions, completions};
use hm_core::ide::problems::{EditorProblem, RemarkPlace, problem_in_text, problems};
use hm_core::ide::{self, signatures};
use hm_core::tooling::{self, Goal, Task};
use hm_core::{Diagnostic, Severity};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::offsets::Offsets;
use crate::{environment, prelude_in};

/// Returns the problems of a snippet or a file and of its assumptions, and its types.
#[wasm_bindgen]
pub fn check(text: &str, assumptions: &str, edition: Option<String>) -> String {
    let (env, warnings) = match environment(assumptions, edition.as_deref()) {
        Ok(assumed) => assumed,
        Err(error) => {
            let in_assumptions = json_diagnostics(error.diagnostics(), assumptions);
            return json!({ "problems": [], "inAssumptions": in_assumptions, "definitions": [] })
                .to_string();
        }
    };
    let inspection = env.inspect(text);
    let has_assumptions = !assumptions.trim().is_empty();
    let scheme = match inspection.result() {
        // An inspection's scheme is closed, so it would quantify the assumed unknowns.
        Some(_) if has_assumptions => tooling::check(&env, text, Task::new(Goal::Snippet)).0.scheme,
        result => result.map(|(_, scheme)| scheme.clone()),
    };
    let hints = signatures::hints(&inspection).into_iter();
    let definitions = hints.filter(|hint| hint.name.is_some() && !has_assumptions);
    let offsets = Offsets::new(text);
    json!({
        "problems": Vec::from_iter(problems(&inspection).iter().map(|problem| json_problem(problem, &offsets))),
        "inAssumptions": json_diagnostics(&warnings, assumptions),
        "scheme": scheme.map(|scheme| scheme.to_string()),
        "definitions": Vec::from_iter(definitions.map(|hint| hint.label)),
    })
    .to_string()
}

/// Returns the type of what is at an offset, or `null`.
#[wasm_bindgen]
pub fn hover(text: &str, assumptions: &str, edition: Option<String>, offset: usize) -> String {
    let offsets = Offsets::new(text);
    let hover = ide::hover::hover(
        &inspect(text, assumptions, edition.as_deref()),
        offsets.to_bytes(offset),
    );
    json!(hover.map(|hover| json!({ "range": offsets.to_units(&hover.range), "code": hover.code })))
        .to_string()
}

/// Returns the names that can be written at an offset. `is_triggered` means that a dot was typed.
#[wasm_bindgen]
pub fn complete(
    text: &str,
    assumptions: &str,
    edition: Option<String>,
    offset: usize,
    is_triggered: bool,
) -> String {
    let offsets = Offsets::new(text);
    let Completions { range, symbols, is_partial } = completions(
        &inspect(text, assumptions, edition.as_deref()),
        offsets.to_bytes(offset),
        is_triggered,
    );
    let names = symbols.iter().map(|symbol| {
        let kind = format!("{:?}", symbol.kind()).to_lowercase();
        json!({ "name": symbol.name(), "kind": kind, "type": symbol.ty() })
    });
    let from = offsets.to_units(&range)[0];
    json!({ "from": from, "names": Vec::from_iter(names), "isPartial": is_partial }).to_string()
}

/// Assumptions with an error are left out, so that the rest of the editor still works.
fn inspect(text: &str, assumptions: &str, edition: Option<&str>) -> Inspection {
    environment(assumptions, edition)
        .map_or_else(|_| prelude_in(edition), |(env, _)| env)
        .inspect(text)
}

/// Converts the diagnostics of a text that imports nothing.
pub(crate) fn json_diagnostics(diagnostics: &[Diagnostic], text: &str) -> Value {
    let offsets = Offsets::new(text);
    diagnostics
        .iter()
        .map(|diagnostic| json_problem(&problem_in_text(diagnostic), &offsets))
        .collect()
}

fn json_problem(problem: &EditorProblem, offsets: &Offsets) -> Value {
    let remarks = problem.remarks.iter().filter_map(|remark| match &remark.place {
        RemarkPlace::InText(range) => {
            Some(json!({ "range": offsets.to_units(range), "message": remark.message }))
        }
        RemarkPlace::InModule(_) => None,
    });
    let fixes = problem.fixes.iter().map(|fix| {
        let edits = fix.edits.iter().map(|(range, insert)| {
            let [from, to] = offsets.to_units(range);
            json!({ "from": from, "to": to, "insert": insert })
        });
        json!({ "title": fix.title, "edits": Vec::from_iter(edits) })
    });
    json!({
        "range": offsets.to_units(&problem.range),
        "severity": if problem.severity == Severity::Error { "error" } else { "warning" },
        "message": problem.message,
        "remarks": Vec::from_iter(remarks),
        "fixes": Vec::from_iter(fixes),
    })
}
