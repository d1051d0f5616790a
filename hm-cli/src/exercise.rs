//! `hm unify`, `--assume` and `--expect`.

use hm_core::exercise::{self, Judged};
use hm_core::tooling::{self, CheckResult, Goal, Task};
use hm_core::{Error, Severity};
use hm_run::Session;

use crate::check::Checker;
use crate::console::Status;
use crate::input::Input;
use crate::json::Report;

/// Adds the assumptions to the checker's environment, or reports what is wrong with them.
pub fn assume(checker: &mut Checker<'_>, assumptions: &[String]) -> Result<(), Status> {
    if assumptions.is_empty() {
        return Ok(());
    }
    let text = Vec::from_iter(assumptions.iter().map(|assumption| assumption.trim())).join("\n");
    let env = exercise::assume(checker.env(), &text).map_err(|error| {
        checker.report_as(Some("--assume"), &text, &CheckResult::rejected(error))
    })?;
    checker.session = Session::check_only(env);
    Ok(())
}

/// Infers a snippet as `hm infer` does, and accepts it only if `answer` is its principal scheme.
pub fn expect(checker: &mut Checker<'_>, input: &Input, answer: &str) -> Status {
    let source = match checker.read(input) {
        Ok(source) => source,
        Err(status) => return status,
    };
    let mut env = checker.env().clone();
    let task = Task { goal: Goal::Snippet, lists_definitions: checker.json };
    let (outcome, accepted) = tooling::check(&env, &source, task);
    if let (Some(inferred), Some(accepted)) = (&outcome.scheme, accepted) {
        // The answer may name types that the snippet declares.
        accepted.keep_in(&mut env);
        let Judged { mut diagnostics, mismatch, .. } = exercise::judge(&env, inferred, answer);
        diagnostics.extend(mismatch);
        if diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error) {
            let rejected = CheckResult { scheme: None, diagnostics, is_rejected: true, ..outcome };
            return checker.report_as(Some("--expect"), answer, &rejected);
        }
    }
    checker.report(input, &source, &outcome)
}

/// Unifies the first type with the second, the third with the fourth, and so on.
pub fn unify(checker: &mut Checker<'_>, types: &[&str]) -> Status {
    let (pairs, []) = types.as_chunks() else {
        checker.console.error("the types come in pairs, and the last one has no partner");
        return Status::Unusable;
    };
    let unification = exercise::unify(checker.env(), pairs);
    let diagnostics = unification.result.as_ref().err().map_or(&[][..], Error::diagnostics);
    if checker.json {
        let unifier = unification.result.as_deref().ok();
        let report = Report::new(None, None, &[], diagnostics).with_substitution(unifier);
        checker.console.json(&report.with_steps(&unification.steps, unification.is_truncated));
    } else {
        checker.console.line(hm_explain::unification(&unification));
        checker.console.diagnostics(diagnostics, &unification.source, None);
    }
    if unification.result.is_ok() { Status::Accepted } else { Status::Rejected }
}
