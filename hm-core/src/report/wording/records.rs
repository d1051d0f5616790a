//! Records, their fields and the dots that read them.

use super::{Place, code, conflict, list, list_with_more, name, standalone};
use crate::problem::{DotReading, FieldAdvice, Holder, LISTED_NAMES, Need, NoField, RecordProblem};
use crate::report::{Code, Diagnostic};
use crate::source::Span;
use crate::types::Constructor;

pub fn word(at: Place<'_>, problem: &RecordProblem) -> Diagnostic {
    match problem {
        RecordProblem::NoField(problem) => no_field(at, problem),
        RecordProblem::Missing { constructor, fields, need } => {
            missing(at, constructor, fields, *need)
        }
        RecordProblem::Shared { fields, types, is_update } => shared(at, fields, types, *is_update),
        RecordProblem::Apart { ty, fields } => apart(at, ty, fields),
        RecordProblem::TwoTypes { field, first } => two_types(at, field, *first),
        RecordProblem::Partial { field, ty, lacking, read } => {
            partial(at, field, ty, lacking, *read)
        }
    }
}

/// Adds how to write the reading of a dot that would have checked.
pub fn other_reading(at: Place<'_>, diagnostic: Diagnostic, dot: DotReading) -> Diagnostic {
    let field = at.text_of(dot.name).unwrap_or("…");
    if !dot.is_field {
        let help = format!(
            "`.{field}` composes, as `{field}` is a variable in scope, but it would check as a field: declare a record or a constraint `(a.{field} :: …)` with that field, or start with `{{-# LANGUAGE OverloadedRecordDot #-}}`"
        );
        let label = "this dot is composition";
        return diagnostic.with_label(dot.dot, label).with_other_reading(help, None);
    }
    let composed = match dot.before {
        Some(before) => format!("{} . {field}", at.code_of(before)),
        None => format!("(. {field})"),
    };
    let help = format!("this would check as a composition, which needs spaces here: `{composed}`");
    let label = format!("without spaces, this reads the field `{field}`");
    diagnostic.with_label(dot.name, label).with_other_reading(help, Some(field))
}

fn no_field(at: Place<'_>, problem: &NoField) -> Diagnostic {
    let NoField { field, holder, record, user, witness, advice } = problem;
    let (text, field) = (field, name(field));
    let (message, ty) = match holder {
        Holder::Type { ty, .. } => (format!("{} has no field {field}", code(ty)), ty.as_str()),
        Holder::Constructor { name: constructor, ty } => (
            format!("the constructor {} of {} has no field {field}", name(constructor), code(ty)),
            ty.as_str(),
        ),
        Holder::Variable { ty, .. } => {
            (format!("the context does not say that {} has a field {field}", code(ty)), ty.as_str())
        }
        Holder::Nothing => (format!("no record has a field {field}"), ""),
    };
    let is_name = at.source.is_none() || at.text_of(at.span) == Some(&standalone(text));
    let label =
        if is_name { "no such field".to_owned() } else { format!("this needs a field {field}") };
    let diagnostic = at
        .diagnostic(Code::NoField, message, label)
        .with_label(*record, format!("this has type {}", code(ty)))
        .with_label(*user, format!("this use reads it from {}", code(ty)));
    let diagnostic = conflict::with_witnesses(at, diagnostic, witness.as_slice());
    match holder {
        Holder::Variable { constraint, signature: signature @ Some(_), .. } => diagnostic
            .with_label(*signature, format!("this promises to work for every {}", code(ty)))
            .with_help(format!("add `({constraint}) =>` to the signature, or name the record's type there")),
        Holder::Variable { .. } => diagnostic.with_help(
            "an instance's context cannot have a field constraint: ask for a class whose method reads the field",
        ),
        Holder::Nothing => diagnostic.with_help("an update needs the record's declaration in scope"),
        _ => diagnostic.with_any_help(field_help(&field, holder, advice)),
    }
}

fn field_help(field: &str, holder: &Holder, advice: &FieldAdvice) -> Vec<String> {
    let FieldAdvice { similar, own_fields, owners } = advice;
    let is_function = matches!(holder, Holder::Type { head: Constructor::ARROW, .. });
    let own = match (&similar[..], &own_fields[..]) {
        ([], []) if is_function && owners.is_empty() => Some(format!(
            "the dot reads a field, since there is no function {field} to compose with"
        )),
        ([], []) if is_function => Some(
            "this is a function: is an argument missing? A dot binds tighter than a call"
                .to_owned(),
        ),
        ([], []) => None,
        ([], [only]) => Some(format!("its one field is {}", name(only))),
        ([], _) => Some(format!("its fields are {}", some(own_fields, "and"))),
        _ if is_function => Some(format!("did you mean to compose with {}?", list(similar, "or"))),
        _ => Some(format!("did you mean {}?", list(similar, "or"))),
    };
    let elsewhere =
        (!owners.is_empty()).then(|| format!("{field} is a field of {}", some(owners, "and")));
    own.into_iter().chain(elsewhere).collect()
}

fn missing(at: Place<'_>, constructor: &str, fields: &[String], need: Need) -> Diagnostic {
    let what = match fields {
        [] => "its fields".to_owned(),
        [only] => format!("the field {}", name(only)),
        _ => format!("the fields {}", some(fields, "and")),
    };
    let label = match need {
        Need::Lazy => "reading what is left out would fail",
        Need::Strict => "a strict field cannot be left out",
        Need::Extern => "`extern data` needs all its fields",
    };
    let help = match fields.first() {
        Some(field) => format!("add `{} = …` between the braces", standalone(field)),
        None => "its fields have no names, so give them as arguments, without braces".to_owned(),
    };
    at.diagnostic(Code::MissingField, format!("this {} lacks {what}", name(constructor)), label)
        .with_help(help)
}

fn shared(at: Place<'_>, fields: &[String], types: &[String], is_update: bool) -> Diagnostic {
    let (field, ty, owners) = (standalone(&fields[0]), &types[0], some(types, "or"));
    let (message, help) = if is_update {
        (
            format!("this could update {owners}"),
            format!("annotate the record, as in `(r :: {ty}) {{ {field} = … }}`"),
        )
    } else {
        (
            format!("{} could be the selector of {owners}", name(&field)),
            format!(
                "read the field with a dot, `r.{field}` or `(.{field})`, or annotate the record: `{field} (r :: {ty})`"
            ),
        )
    };
    at.diagnostic(Code::Ambiguous, message, format!("each has {}", some(fields, "and")))
        .with_help(help)
}

fn apart(at: Place<'_>, ty: &str, fields: &[String]) -> Diagnostic {
    let message = format!("no constructor of {} has {} together", name(ty), some(fields, "and"));
    at.diagnostic(Code::NoField, message, "no value has all of these")
        .with_help("an update keeps the constructor; to change that, build a new value")
}

fn two_types(at: Place<'_>, field: &str, first: Span) -> Diagnostic {
    at.diagnostic(
        Code::Mismatch,
        format!("the field {} is declared with two types", name(field)),
        "the second is here",
    )
    .with_label(first, "the first is here")
    .with_help("a field has one type in all constructors: rename one")
}

fn partial(
    at: Place<'_>,
    field: &str,
    ty: &str,
    lacking: &[String],
    read: Option<Span>,
) -> Diagnostic {
    let message = format!("not every {} has the field {}", name(ty), name(field));
    at.diagnostic(
        Code::NonExhaustive,
        message,
        format!("reading it fails on {}", some(lacking, "and")),
    )
    .with_label(read, "it is read here")
    .with_help("match on the constructors instead")
}

fn some(names: &[String], conjunction: &str) -> String {
    list_with_more(names, LISTED_NAMES, conjunction)
}
