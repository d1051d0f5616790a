//! The `detail` field of a diagnostic, in which types and patterns are printed.

use hm_core::{Detail, ExpectedBy, Mistake, Namespace};
use serde::Serialize;

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum JsonDetail<'a> {
    Mismatch {
        expected: String,
        found: String,
        by: JsonExpectedBy<'a>,
        mistake: Option<JsonMistake<'a>>,
    },
    InfiniteType {
        variable: String,
        ty: String,
    },
    TooGeneral {
        expected: String,
        found: String,
    },
    Unbound {
        name: &'a str,
        namespace: Option<&'static str>,
        near: Option<&'a str>,
    },
    Duplicate {
        name: &'a str,
    },
    Arity {
        name: &'a str,
        takes: usize,
        given: usize,
    },
    NoInstance {
        class: &'a str,
        ty: String,
    },
    NoField {
        name: &'a str,
        ty: Option<String>,
        near: Option<&'a str>,
    },
    MissingField {
        name: &'a str,
    },
    NonExhaustive {
        missing: Vec<String>,
    },
    Other,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum JsonExpectedBy<'a> {
    Argument { function: Option<&'a str>, position: usize },
    Call { function: Option<&'a str>, takes: usize, given: usize },
    Condition,
    Branch,
    Item,
    Match,
    Field { name: &'a str },
    Annotation,
    Other,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum JsonMistake<'a> {
    ArgumentOrder,
    MissingArgument { position: usize },
    ExtraArgument { position: usize },
    TooFewArguments { count: usize },
    Monomorphic { name: &'a str },
}

impl<'a> From<Detail<'a>> for JsonDetail<'a> {
    fn from(detail: Detail<'a>) -> JsonDetail<'a> {
        match detail {
            Detail::Mismatch { expected, found, by, mistake, .. } => JsonDetail::Mismatch {
                expected: expected.to_string(),
                found: found.to_string(),
                by: by.into(),
                mistake: mistake.and_then(json_mistake),
            },
            Detail::InfiniteType { variable, ty, .. } => {
                JsonDetail::InfiniteType { variable: variable.to_string(), ty: ty.to_string() }
            }
            Detail::TooGeneral { expected, found, .. } => {
                JsonDetail::TooGeneral { expected: expected.to_string(), found: found.to_string() }
            }
            Detail::Unbound { name, namespace, near, .. } => {
                JsonDetail::Unbound { name, namespace: namespace.and_then(namespace_name), near }
            }
            Detail::Duplicate { name, .. } => JsonDetail::Duplicate { name },
            Detail::Arity { name, takes, given, .. } => JsonDetail::Arity { name, takes, given },
            Detail::NoInstance { class, ty, .. } => {
                JsonDetail::NoInstance { class, ty: ty.to_string() }
            }
            Detail::NoField { name, ty, near, .. } => {
                JsonDetail::NoField { name, ty: ty.map(|ty| ty.to_string()), near }
            }
            Detail::MissingField { name, .. } => JsonDetail::MissingField { name },
            Detail::NonExhaustive { missing, .. } => JsonDetail::NonExhaustive {
                missing: missing.iter().map(ToString::to_string).collect(),
            },
            _ => JsonDetail::Other,
        }
    }
}

impl<'a> From<ExpectedBy<'a>> for JsonExpectedBy<'a> {
    fn from(by: ExpectedBy<'a>) -> JsonExpectedBy<'a> {
        match by {
            ExpectedBy::Argument { function, position, .. } => {
                JsonExpectedBy::Argument { function, position }
            }
            ExpectedBy::Call { function, takes, given, .. } => {
                JsonExpectedBy::Call { function, takes, given }
            }
            ExpectedBy::Condition => JsonExpectedBy::Condition,
            ExpectedBy::Branch => JsonExpectedBy::Branch,
            ExpectedBy::Item => JsonExpectedBy::Item,
            ExpectedBy::Match => JsonExpectedBy::Match,
            ExpectedBy::Field(name) => JsonExpectedBy::Field { name },
            ExpectedBy::Annotation => JsonExpectedBy::Annotation,
            _ => JsonExpectedBy::Other,
        }
    }
}

fn json_mistake(mistake: Mistake<'_>) -> Option<JsonMistake<'_>> {
    Some(match mistake {
        Mistake::ArgumentOrder => JsonMistake::ArgumentOrder,
        Mistake::MissingArgument(position) => JsonMistake::MissingArgument { position },
        Mistake::ExtraArgument(position) => JsonMistake::ExtraArgument { position },
        Mistake::TooFewArguments(count) => JsonMistake::TooFewArguments { count },
        Mistake::Monomorphic(name) => JsonMistake::Monomorphic { name },
        _ => return None,
    })
}

fn namespace_name(namespace: Namespace) -> Option<&'static str> {
    Some(match namespace {
        Namespace::Value => "value",
        Namespace::Constructor => "constructor",
        Namespace::Type => "type",
        Namespace::TypeVariable => "type-variable",
        Namespace::Class => "class",
        _ => return None,
    })
}
