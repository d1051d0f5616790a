//! Messages about records and their fields.

use super::{ProblemSite, code, did_you_mean, list, list_with_more, mismatches, name, standalone};
use crate::diagnostics::{Code, Diagnostic, Fix};
use crate::problem::{
    FieldRequirement, FieldSuggestions, MAX_LISTED_NAMES, NoField, RecordProblem, SearchedRecord,
};
use crate::source::Span;
use crate::types::Constructor;

pub fn to_diagnostic(at: ProblemSite<'_>, problem: &RecordProblem) -> Diagnostic {
    match problem {
        RecordProblem::NoField(problem) => no_field(at, problem),
        RecordProblem::Missing { constructor, fields, requirement } => {
            missing_fields(at, constructor, &at.field_spellings(fields), *requirement)
        }
        RecordProblem::Shared { fields, types, plain_type, is_update } => ambiguous_owner(
            at,
            &at.field_spellings(fields),
            types,
            plain_type.as_deref(),
            *is_update,
        ),
        RecordProblem::NoCommonConstructor { ty, fields } => {
            no_common_constructor(at, ty, &at.field_spellings(fields))
        }
        RecordProblem::TwoTypes { field, first } => {
            two_types(at, &at.field_spelling(field), *first)
        }
        RecordProblem::Partial { field, ty, lacking, read } => {
            partial_field(at, &at.field_spelling(field), ty, lacking, *read)
        }
    }
}

fn no_field(at: ProblemSite<'_>, problem: &NoField) -> Diagnostic {
    let NoField { field, searched, record, use_site, witness, suggestions, .. } = problem;
    let (text, field) = (&at.field_spelling(field), at.field(field));
    let (message, ty) = match searched {
        SearchedRecord::Type { ty, .. } => {
            (format!("{} has no field {field}", code(ty)), ty.as_str())
        }
        SearchedRecord::Constructor { name: constructor, ty } => (
            format!("the constructor {} of {} has no field {field}", name(constructor), code(ty)),
            ty.as_str(),
        ),
        SearchedRecord::Variable { ty, .. } => {
            (format!("the context does not say that {} has a field {field}", code(ty)), ty.as_str())
        }
        SearchedRecord::Nothing => (format!("no record has a field {field}"), ""),
    };
    let is_name = at.source.is_none() || at.quotable_text(at.span) == Some(&standalone(text));
    let label =
        if is_name { "no such field".to_owned() } else { format!("this needs a field {field}") };
    let diagnostic = at
        .diagnostic(Code::NoField, message, label)
        .with_label(*record, format!("this has type {}", code(ty)))
        .with_label(*use_site, format!("this use reads it from {}", code(ty)));
    let diagnostic = mismatches::with_witnesses(at, diagnostic, witness.as_slice());
    match searched {
        SearchedRecord::Variable { .. } if !suggestions.similar.is_empty() => {
            diagnostic.with_any_help(did_you_mean(&at.field_spellings(&suggestions.similar)))
        }
        SearchedRecord::Variable { .. } if !at.is_text() => diagnostic,
        SearchedRecord::Variable { constraint, signature: signature @ Some(_), .. } => diagnostic
            .with_label(*signature, format!("this promises to work for every {}", code(ty)))
            .with_help(format!("add `({constraint}) =>` to the signature, or name the record's type there")),
        SearchedRecord::Variable { .. } => diagnostic.with_help(
            "a class or an instance cannot ask for a field of its variable: use a method that gives the field",
        ),
        SearchedRecord::Nothing => diagnostic.with_help("an update goes by the names of its fields, so each has to be declared"),
        _ if problem.is_optional && at.is_text() && at.dialect.has_optional_chains && record.is_some() => {
            with_optional_chain(at, diagnostic, ty, problem)
        }
        _ => diagnostic.with_any_help(field_help(at, &field, ty, problem)),
    }
}

/// Adds the help for a plain dot on a `Maybe`.
fn with_optional_chain(
    at: ProblemSite<'_>,
    diagnostic: Diagnostic,
    ty: &str,
    problem: &NoField,
) -> Diagnostic {
    let help = format!(
        "the record is inside the {}: write `?.` to read the field if the record is there, which gives a `Maybe`",
        code(ty)
    );
    let record = problem.record.filter(|_| problem.lacks_question_mark);
    let fix = at.source.zip(record).and_then(|(source, Span { end, .. })| {
        Fix::replacing(&help, source, &[(Span { start: end, end }, "?")])
    });
    diagnostic.with_help(help).with_any_fix(fix)
}

fn field_help(at: ProblemSite<'_>, field: &str, ty: &str, problem: &NoField) -> Vec<String> {
    let NoField { searched, is_argument, is_optional, .. } = problem;
    let FieldSuggestions { similar, own_fields, owners } = &problem.suggestions;
    let (similar, own_fields) = (&at.field_spellings(similar), &at.field_spellings(own_fields));
    let is_function = matches!(searched, SearchedRecord::Type { head: Constructor::ARROW, .. });
    let own = match (&similar[..], &own_fields[..]) {
        ([], []) if !at.is_text() && !is_function => None,
        ([], []) if is_function && owners.is_empty() && at.is_text() => Some(format!(
            "the dot reads a field, since there is no function {field} to compose with"
        )),
        ([], []) if is_function => Some("this is a function: is an argument missing?".to_owned()),
        ([], []) if *is_optional => {
            Some(format!("the record is inside the `{ty}`: take it out first, as with `case`"))
        }
        ([], []) if *is_argument => Some(
            "a dot binds tighter than a call: to read from the result, bracket the call".to_owned(),
        ),
        ([], []) => None,
        ([], [only]) => Some(format!("its one field is {}", name(only))),
        ([], _) => Some(format!("its fields are {}", name_list(own_fields, "and"))),
        _ if is_function => Some(format!("did you mean to compose with {}?", list(similar, "or"))),
        _ => did_you_mean(similar),
    };
    let elsewhere =
        (!owners.is_empty()).then(|| format!("{field} is a field of {}", name_list(owners, "and")));
    let call = (problem.is_variable && similar.is_empty() && at.is_text())
        .then(|| format!("to call the function {field}, write it before its argument"));
    own.into_iter().chain(elsewhere).chain(call).collect()
}

fn missing_fields(
    at: ProblemSite<'_>,
    constructor: &str,
    fields: &[String],
    requirement: FieldRequirement,
) -> Diagnostic {
    let what = match fields {
        [] => "its fields".to_owned(),
        [only] => format!("the field {}", name(only)),
        _ => format!("the fields {}", name_list(fields, "and")),
    };
    let label = match requirement {
        FieldRequirement::Lazy => "reading what is left out would fail",
        FieldRequirement::Strict => "a strict field cannot be left out",
        FieldRequirement::Extern => {
            at.phrase("`extern data` needs all its fields", "no field can be left out")
        }
    };
    let help = match fields.first() {
        Some(field) => format!("add `{} = …` between the braces", standalone(field)),
        None => "its fields have no names, so give them as arguments, without braces".to_owned(),
    };
    at.diagnostic(Code::MissingField, format!("this {} lacks {what}", name(constructor)), label)
        .with_help(help)
}

/// Reports a selector or an update that could belong to any of several types.
fn ambiguous_owner(
    at: ProblemSite<'_>,
    fields: &[String],
    types: &[String],
    plain_type: Option<&str>,
    is_update: bool,
) -> Diagnostic {
    let (field, owners) = (standalone(&fields[0]), name_list(types, "or"));
    let message = match is_update {
        true => format!("this could update {owners}"),
        false => format!("{} could be the selector of {owners}", name(&field)),
    };
    let dot = format!("read the field with a dot, `r.{field}` or `(.{field})`");
    let help = match (is_update, plain_type) {
        (true, Some(ty)) => format!("annotate the record, as in `(r :: {ty}) {{ {field} = … }}`"),
        (true, None) => "annotate the record with its whole type or, if that has variables, match on its constructor and build a new one".to_owned(),
        (false, Some(ty)) => format!("{dot}, or annotate the record: `{field} (r :: {ty})`"),
        (false, None) => dot,
    };
    at.diagnostic(Code::Ambiguous, message, format!("each has {}", name_list(fields, "and")))
        .with_help(help)
}

/// Reports an update whose fields all belong to `ty`, but not to any one of its constructors.
fn no_common_constructor(at: ProblemSite<'_>, ty: &str, fields: &[String]) -> Diagnostic {
    let message =
        format!("no constructor of {} has {} together", name(ty), name_list(fields, "and"));
    at.diagnostic(Code::NoField, message, "no value has all of these")
        .with_help("an update keeps the constructor; to change that, build a new value")
}

fn two_types(at: ProblemSite<'_>, field: &str, first: Span) -> Diagnostic {
    at.diagnostic(
        Code::Mismatch,
        format!("the field {} is declared with two types", name(field)),
        "the second is here",
    )
    .with_label(first, "the first is here")
    .with_help("a field has one type in all constructors: rename one")
}

/// Reports the use of a field that some constructors of `ty` lack.
fn partial_field(
    at: ProblemSite<'_>,
    field: &str,
    ty: &str,
    lacking: &[String],
    read: Option<Span>,
) -> Diagnostic {
    let message = format!("not every {} has the field {}", name(ty), name(field));
    at.diagnostic(
        Code::NonExhaustive,
        message,
        format!("reading it fails on {}", name_list(lacking, "and")),
    )
    .with_label(read, "it is read here")
    .with_help("match on the constructors instead")
}

/// Joins a list of names that the checker may have cut short.
fn name_list(names: &[String], conjunction: &str) -> String {
    list_with_more(names, MAX_LISTED_NAMES, conjunction)
}
