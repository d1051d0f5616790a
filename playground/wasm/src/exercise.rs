//! The steps of inference and of unification, and the verdict on an answer.

use hm_core::exercise::{self, Judged};
use hm_core::tooling::diagnostic::is_type_error;
use hm_core::tooling::{self, Goal, Task, Verdict};
use hm_core::trace::StepKind;
use hm_core::{Code, Severity};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::editor::json_diagnostics;
use crate::{environment, prelude, render};

/// Returns the stepper's data for a snippet, or `null` if the assumptions have an error.
#[wasm_bindgen]
pub fn explain(snippet: &str, assumptions: &str, is_textbook: bool) -> String {
    let Ok(env) = environment(assumptions) else { return "null".to_owned() };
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
    })
    .to_string()
}

/// Judges an answer to the question of a snippet's type. No answer means that there is no type.
#[wasm_bindgen]
pub fn judge(snippet: &str, answer: Option<String>) -> String {
    let mut env = prelude();
    let (outcome, accepted) = tooling::check(&env, snippet, Task::new(Goal::Snippet));
    // The answer may name types that the snippet declares.
    accepted.into_iter().for_each(|accepted| accepted.keep_in(&mut env));
    let mut errors = outcome.diagnostics.iter().filter(|error| error.severity() == Severity::Error);
    // A teacher's typo is no fair reason for a snippet to have no type.
    if errors.clone().any(|error| !is_type_error(error)) {
        let error = render(&outcome.diagnostics, snippet);
        return json!({ "verdict": "bad-snippet", "problems": [], "reason": error }).to_string();
    }
    let reason = match &outcome.scheme {
        Some(scheme) => Some(scheme.to_string()),
        None => errors.next().map(|error| error.message().to_owned()),
    };
    let Some(answer) = answer else {
        let verdict = if outcome.is_rejected { "right-none" } else { "has-type" };
        return json!({ "verdict": verdict, "problems": [], "reason": reason }).to_string();
    };
    // An answer's own errors come first, so it is read even if there is nothing to compare it with.
    let inferred = outcome.scheme.unwrap_or_else(|| "a".parse().expect("a variable is a type"));
    let Judged { verdict, diagnostics, .. } = exercise::judge(&env, &inferred, &answer);
    let verdict = match verdict {
        None => "bad-answer",
        Some(_) if outcome.is_rejected => "has-none",
        Some(Verdict::Principal) => "right",
        Some(Verdict::TooSpecific) => "too-specific",
        Some(Verdict::TooGeneral) => "too-general",
        Some(Verdict::Unrelated) => "unrelated",
    };
    let problems = json_diagnostics(&diagnostics, &answer);
    json!({ "verdict": verdict, "problems": problems, "reason": reason }).to_string()
}
