//! Warnings about missing and unreachable patterns, and about literals that are out of range.

use super::{ProblemSite, list_with_more, name};
use crate::coverage::MAX_MISSING_PATTERNS;
use crate::diagnostics::{Code, Diagnostic};
use crate::problem::{Matcher, MissingPattern, Unreachable};

pub fn non_exhaustive(
    at: ProblemSite<'_>,
    what: &Matcher,
    missing: &[MissingPattern],
    has_guards: bool,
) -> Diagnostic {
    let (subject, help) = match what {
        Matcher::Function(function) => (name(function), "add a clause for what is missing"),
        Matcher::Case => (
            at.phrase("this `case`", "this match").to_owned(),
            "add an alternative for what is missing",
        ),
        Matcher::Lambda => (
            at.phrase("this lambda", "this function").to_owned(),
            "use `case` to handle the other values",
        ),
        Matcher::Binding => ("this binding".to_owned(), "use `case` to handle the other values"),
        Matcher::LazyPattern => (
            "this lazy pattern".to_owned(),
            "it takes any value, and using its variables then fails: use `case` to handle the others",
        ),
    };
    let missing = Vec::from_iter(missing.iter().map(MissingPattern::to_string));
    let uncovered = match &missing[..] {
        [] => "the case where every guard fails".to_owned(),
        [only] if only == "_" && !at.is_text() => "every value".to_owned(),
        _ => list_with_more(&missing, MAX_MISSING_PATTERNS, "or"),
    };
    let help = match (has_guards, at.has_prelude) {
        (true, true) => "end the guards with `otherwise`, or add a clause after them",
        (true, false) => "end the guards with `True`, or add a clause after them",
        (false, _) => help,
    };
    at.diagnostic(
        Code::NonExhaustive,
        format!("{subject} does not cover {uncovered}"),
        "some values match nothing",
    )
    .with_help(help)
}

pub fn redundant(at: ProblemSite<'_>, what: Unreachable) -> Diagnostic {
    let move_up = "remove it, or move it above the more general one";
    let (message, label, help) = match what {
        Unreachable::Clause => (
            at.phrase("this clause is unreachable", "this pattern is unreachable"),
            "those above match all that it does",
            move_up,
        ),
        Unreachable::Guard => {
            ("this guard is unreachable", "what comes before leaves no value for it", move_up)
        }
        Unreachable::FalseGuard => {
            ("this guard never holds", "so its result is unreachable", "remove it")
        }
    };
    at.diagnostic(Code::Redundant, message, label).with_help(help)
}

pub fn gave_up(at: ProblemSite<'_>) -> Diagnostic {
    at.diagnostic(
        Code::NonExhaustive,
        "coverage checking gave up on these patterns",
        "they take too many steps to check",
    )
    .with_help("a case may be missing or unreachable: split the match into smaller ones")
}

pub fn overflow(at: ProblemSite<'_>) -> Diagnostic {
    let (message, label) = ("this literal is out of the range of `Int`", "evaluating it will fail");
    at.diagnostic(Code::Overflow, message, label).with_help(format!(
        "an `Int` is from {} to {}, and so is an `Integer`",
        i64::MIN,
        i64::MAX
    ))
}

pub fn surrogate(at: ProblemSite<'_>) -> Diagnostic {
    at.diagnostic(Code::Overflow, "a surrogate is no `Char`", "this gives U+FFFD in its place")
        .with_help("a `Char` is never from `\\xD800` to `\\xDFFF`: for a UTF-16 pair, write the one character that it stands for")
}
