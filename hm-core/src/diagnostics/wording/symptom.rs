//! Describes the symptom of a type conflict, which is the place where inference noticed it. This is
//! needed when the culprit, the code that is blamed, is somewhere else.

use super::{ProblemSite, name};
use crate::diagnostics::Diagnostic;
use crate::problem::{ConflictSymptom, Culprit, SymptomLink};

/// Labels the symptom, and adds help that explains how its type is connected to the culprit's.
pub fn with_symptom(
    at: ProblemSite<'_>,
    diagnostic: Diagnostic,
    culprit: Culprit,
    ConflictSymptom { span, types, link }: &ConflictSymptom,
) -> Diagnostic {
    let label = match types {
        None => "the conflict shows here".to_owned(),
        Some((found, expected)) => {
            format!("the conflict shows here, with `{found}` where `{expected}` is expected")
        }
    };
    let there = at
        .quotable_text(*span)
        .map_or("the other marked place".to_owned(), |_| at.quote_or_this(*span));
    let help = link.as_ref().map(|link| match link {
        _ if culprit == Culprit::Signature => {
            "every place that disagrees with the signature would check if it were changed"
                .to_owned()
        }
        _ if culprit == Culprit::Clause => {
            "all clauses share one type, and the other clauses and the calls agree on it".to_owned()
        }
        SymptomLink::Definition(definition) => {
            let subject = name(definition);
            let place = if subject == there {
                "where it is used".to_owned()
            } else {
                format!("at {there}")
            };
            let reason = at.phrase("has no signature, so its type comes", "gets its type");
            format!("{subject} {reason} from this code, and causes the conflict {place}")
        }
        SymptomLink::Inside(definition) => {
            format!("this and {there} both decide the type of {}", name(definition))
        }
        SymptomLink::Variable(variable) => {
            format!("both places use {}, which has one type at all its uses", name(variable))
        }
        SymptomLink::Call(function) => {
            format!(
                "this and {there} are in one call of {}, which ties their types together",
                name(function)
            )
        }
        SymptomLink::Branches => {
            let choice = at.phrase("`if` or `case`", "conditional or match");
            format!("this and {there} are in one {choice}, which ties their types together")
        }
        SymptomLink::Items => {
            format!("this and {there} are in one list, whose items have one type")
        }
        SymptomLink::Other => format!("the type of this code is tied to that of {there}"),
    });
    diagnostic.with_label(*span, label).with_any_help(help)
}
