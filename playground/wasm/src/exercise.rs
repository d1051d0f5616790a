//! The steps of inference and of unification, and the verdict on an answer.

use hm_core::exercise::{self, Judged};
use hm_core::tooling::Verdict;
use hm_core::tooling::diagnostic::is_type_error;
use hm_core::trace::StepKind;
use hm_core::{Code, Diagnostic, Severity};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::editor::json_diagnostics;
use crate::{environment, prelude, render};

/// Returns the stepper's data for a snippet, or `null` if the assumptions have an error.
#[wasm_bindgen]
pub fn explain(snippet: &str, assumptions: &str, is_textbook: bool) -> String {
    let Ok((env, _)) = environment(assumptions, None) else { return "null".to_owned() };
    let trace =
        if is_textbook { exercise::textbook_steps(&env, snippet) } else { env.explain(snippet) };
    hm_explain::stepper_data(&trace, snippet)
}

/// Returns the steps of unifying two types, and their unifier or the error.
#[wasm_bindgen]
pub fn unify(left: &str, right: &str) -> String {
    let unification = exercise::unify(&prelude(), &[[left, right]]);
    let steps = unification.steps.iter().filter_map(|step| {
        Some(match &step.kind {
            StepKind::Unify { found, expected, .. } => {
                json!({ "kind": "unify", "depth": step.depth, "left": found, "right": expected })
            }
            StepKind::Table { entries, .. } => json!({ "kind": "table", "entries": entries }),
            StepKind::Fail(_) => json!({ "kind": "fail" }),
            _ => return None,
        })
    });
    let error = unification.result.as_ref().err().map(|error| {
        json!({
            "message": error.diagnostics()[0].message(),
            "isFailure": matches!(error.code(), Code::Mismatch | Code::InfiniteType),
            "drawn": render(error.diagnostics(), &unification.source),
        })
    });
    json!({
        "steps": Vec::from_iter(steps),
        "isTruncated": unification.is_truncated,
        "unifier": unification.result.ok(),
        "error": error,
        "warnings": render(&unification.warnings, &unification.source),
    })
    .to_string()
}

/// Judges an answer to the question of a snippet's type. No answer means that there is no type.
#[wasm_bindgen]
pub fn judge(snippet: &str, answer: Option<String>) -> String {
    let Judged { snippet: outcome, diagnostics, verdict, .. } =
        exercise::judge(&prelude(), snippet, answer.as_deref().unwrap_or("a"));
    let is_error = |diagnostic: &&Diagnostic| diagnostic.severity() == Severity::Error;
    let mut errors = outcome.diagnostics.iter().filter(is_error);
    // A teacher's typo is no fair reason for a snippet to have no type.
    if errors.clone().any(|error| !is_type_error(error)) {
        let error = render(&outcome.diagnostics, snippet);
        return json!({ "verdict": "bad-snippet", "problems": [], "reason": error }).to_string();
    }
    let verdict = match (&answer, verdict) {
        (None, _) if outcome.is_rejected => "right-none",
        (None, _) => "has-type",
        _ if diagnostics.iter().any(|diagnostic| is_error(&diagnostic)) => "bad-answer",
        (_, None) => "has-none",
        (_, Some(Verdict::Principal)) => "right",
        (_, Some(Verdict::TooSpecific)) => "too-specific",
        (_, Some(Verdict::TooGeneral)) => "too-general",
        (_, Some(Verdict::Unrelated)) => "unrelated",
    };
    let reason = match &outcome.scheme {
        Some(scheme) => Some(scheme.to_string()),
        None => errors.next().map(|error| error.message().to_owned()),
    };
    let problems = json_diagnostics(&diagnostics, &answer.unwrap_or_default());
    json!({ "verdict": verdict, "problems": problems, "reason": reason }).to_string()
}
