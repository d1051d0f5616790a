//! The sentences that all formats share, with code kept apart from the words around it.

use std::fmt;

use hm_core::tooling::sanitize;
use hm_core::trace::{Fault, FieldSource, HeldBack, Trace};
use hm_core::{Error, Severity};
use serde::Serialize;

/// A sentence as pieces that are words and code by turns, starting with words. It prints with the
/// code in backquotes.
#[derive(Serialize)]
pub struct Prose(Vec<String>);

/// Fills each `{}` of a template with a piece of code.
pub fn say(template: &str, code: &[&str]) -> Prose {
    let mut parts = Vec::new();
    for (position, words) in template.split("{}").enumerate() {
        if position > 0 {
            parts.push(sanitize(code[position - 1]));
        }
        parts.push(words.to_owned());
    }
    Prose(parts)
}

impl Prose {
    /// Appends another sentence, after a space.
    pub fn then(mut self, Prose(more): Prose) -> Prose {
        let mut more = more.into_iter();
        if let (Some(last), Some(first)) = (self.0.last_mut(), more.next()) {
            *last = format!("{last} {first}");
        }
        self.0.extend(more);
        self
    }

    /// Returns each piece, and whether it is code.
    pub fn parts(&self) -> impl Iterator<Item = (&str, bool)> {
        self.0.iter().map(String::as_str).zip([false, true].into_iter().cycle())
    }
}

impl fmt::Display for Prose {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("`"))
    }
}

/// Explains why an unknown has been given a default type.
pub fn defaulted(unknown: &str, ty: &str) -> Prose {
    say(
        "Nothing determines the number {}, so it becomes {}, the first default type that meets \
         its constraints.",
        &[unknown, ty],
    )
}

/// Explains why inference stopped at the code `at`.
pub fn fault(fault: &Fault, at: &str) -> Prose {
    match fault {
        Fault::Clash(left, right) => {
            say("{} and {} are different types, so they cannot unify.", &[left, right])
        }
        Fault::NotInClass { unknown, class, ty } => {
            say("{} has to be in the class {}, and {} is not.", &[unknown, class, ty])
        }
        Fault::Occurs(unknown, ty) => {
            say("{} occurs in {}, so to unify them would make an infinite type.", &[unknown, ty])
        }
        Fault::Escape(rigid) => say("{} would escape from the signature that binds it.", &[rigid]),
        Fault::NoInstance(constraint) => {
            say("No instance or signature provides {}, which {} needs.", &[constraint, at])
        }
        Fault::NoField(ty, field) => say(
            "No declaration or signature gives {} a field {}, which {} needs.",
            &[ty, field, at],
        ),
        Fault::Ambiguous(unknown) => {
            say("{} is ambiguous: {} constrains it, but nothing decides it.", &[unknown, at])
        }
        Fault::Hole(ty) => say("The hole needs an expression of type {}.", &[ty]),
        Fault::NotAValue(ty) => {
            say("This is not a value, so its type {} cannot be generalised.", &[ty])
        }
        Fault::Unbound => say("{} is not in scope, or its definition has an error.", &[at]),
        _ => say("Inference cannot go on at {}.", &[at]),
    }
}

/// Prints one entry of a substitution.
pub fn solution((unknown, ty): &(String, String)) -> String {
    sanitize(&format!("{unknown} := {ty}"))
}

/// Prints a whole substitution on one line.
pub fn table(entries: &[(String, String)]) -> String {
    Vec::from_iter(entries.iter().map(solution)).join("; ")
}

/// Explains how a field constraint is solved.
pub fn solved_field(constraint: &str, ty: &str, source: FieldSource) -> Prose {
    let template = match source {
        FieldSource::Declaration => {
            "{} is solved: the record is known, and declares the field as {}."
        }
        FieldSource::Signature => "{} is solved: the signature gives the field as {}.",
        _ => "{} is solved: a field has one type, and an earlier constraint gives this one as {}.",
    };
    say(template, &[constraint, ty])
}

/// Explains why a variable is not generalised.
pub fn held_back(
    HeldBack { variable, occurs_in, determined_by, is_restricted, .. }: &HeldBack,
) -> Prose {
    match (occurs_in, determined_by) {
        _ if *is_restricted => say("{} is held back by the value restriction.", &[variable]),
        (Some(holder), _) => say(
            "{} is held back: it occurs in the environment, in {}.",
            &[variable, &format!("{} : {}", holder.name, holder.ty)],
        ),
        (None, Some(constraint)) => {
            say("{} is held back: an outer record determines it, in {}.", &[variable, constraint])
        }
        (None, None) => {
            say("{} is held back: it belongs to an enclosing expression or signature.", &[variable])
        }
    }
}

/// Returns the message of the first error. It is not taken from the trace's steps, because some
/// errors, such as those of syntax, have no step.
pub fn rejection(error: &Error) -> String {
    let first =
        error.diagnostics().iter().find(|diagnostic| diagnostic.severity() == Severity::Error);
    sanitize(first.map_or("the snippet has an error", |diagnostic| diagnostic.message()))
}

/// Returns a notice, if the trace stops early.
pub fn truncation(trace: &Trace) -> Option<String> {
    let steps = trace.steps().len();
    trace.is_truncated().then(|| {
        format!("The trace is truncated after {steps} steps. The result is for the whole snippet.")
    })
}
