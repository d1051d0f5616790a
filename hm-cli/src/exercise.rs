//! `hm unify`, `--assume` and `--expect`.

use hm_core::Error;
use hm_core::exercise::{self, Judged};
use hm_core::tooling::{CheckResult, Verdict};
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
    let (env, warnings) = exercise::assume(checker.env(), &text).map_err(|error| {
        checker.report_as(Some("--assume"), &text, &CheckResult::rejected(error))
    })?;
    // JSON output has one line, which is about the snippet.
    if !checker.json {
        checker.console.diagnostics(&warnings, &text, Some("--assume"));
    }
    checker.session = Session::check_only(env);
    Ok(())
}

/// Infers a snippet as `hm infer` does, and accepts it only if `answer` is its principal scheme.
pub fn expect(checker: &mut Checker<'_>, input: &Input, answer: &str) -> Status {
    let source = match checker.read(input) {
        Ok(source) => source,
        Err(status) => return status,
    };
    let Judged { mut snippet, mut diagnostics, verdict, mismatch } =
        exercise::judge(checker.env(), &source, answer);
    // `hm infer` prints the definitions only in JSON.
    snippet.definitions.retain(|_| checker.json);
    if snippet.is_rejected || verdict == Some(Verdict::Principal) {
        return checker.report(input, &source, &snippet);
    }
    diagnostics.extend(mismatch);
    let rejected = CheckResult { scheme: None, diagnostics, is_rejected: true, ..snippet };
    checker.report_as(Some("--expect"), answer, &rejected)
}

/// Unifies the first type with the second, the third with the fourth, and so on.
pub fn unify(checker: &mut Checker<'_>, types: &[&str]) -> Status {
    let (pairs, []) = types.as_chunks() else {
        checker.console.error("the types come in pairs, and the last one has no partner");
        return Status::Unusable;
    };
    let unification = exercise::unify(checker.env(), pairs);
    let errors = unification.result.as_ref().err().map_or(&[][..], Error::diagnostics);
    let diagnostics = &[&unification.warnings, errors].concat();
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
