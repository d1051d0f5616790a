//! Prints types, patterns and errors in the language's own notation and words.

use std::ops::Range;

use hm::{
    Code, Detail, Diagnostic, ExpectedBy, MissingPattern, Mistake, Namespace, PatternView, Type,
    TypeView,
};

/// The number of parts of a type that are printed. As a tree, a type can be exponentially larger
/// than its program.
const MAX_PARTS: usize = 200;

/// The place of a type within another, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Alone,
    Parameter,
    Argument,
}

pub fn ty(ty: Type<'_>) -> String {
    type_at(ty, Place::Alone, &mut { MAX_PARTS })
}

fn type_at(ty: Type<'_>, place: Place, parts_left: &mut usize) -> String {
    let Some(left) = parts_left.checked_sub(1) else { return "...".to_owned() };
    *parts_left = left;
    let mut all = |types: &[Type<'_>], place, separator| {
        Vec::from_iter(types.iter().map(|&ty| type_at(ty, place, parts_left))).join(separator)
    };
    let (text, tightest) = match ty.view() {
        TypeView::Variable(name, _) => return format!("'{name}"),
        TypeView::Function(from, to) => (
            format!("{} -> {}", all(&[from], Place::Parameter, ""), all(&[to], Place::Alone, "")),
            Place::Alone,
        ),
        TypeView::Tuple(components) => (all(&components, Place::Argument, " * "), Place::Parameter),
        TypeView::Constructor(name, arguments) => match arguments.len() {
            0 => return name.to_owned(),
            1 => return format!("{} {name}", all(&arguments, Place::Argument, "")),
            _ => return format!("({}) {name}", all(&arguments, Place::Alone, ", ")),
        },
        _ => return ty.to_string(),
    };
    if place > tightest { format!("({text})") } else { text }
}

fn pattern(missing: &MissingPattern, is_field: bool) -> String {
    let text = match missing.view() {
        PatternView::Constructor(name, fields) => match fields[..] {
            [first, rest] => format!("{} :: {}", pattern(first, true), pattern(rest, false)),
            [only] => format!("{name} {}", pattern(only, true)),
            _ => return name.to_owned(),
        },
        PatternView::Tuple(parts) | PatternView::Parameters(parts) => {
            return format!(
                "({})",
                Vec::from_iter(parts.iter().map(|part| pattern(part, false))).join(", ")
            );
        }
        _ => return "_".to_owned(),
    };
    if is_field { format!("({text})") } else { text }
}

pub fn message(diagnostic: &Diagnostic) -> String {
    match diagnostic.detail() {
        Detail::Mismatch { by: ExpectedBy::Call { takes: 0, .. }, found, .. } => {
            format!("This has type {}, so it cannot be applied", ty(found))
        }
        Detail::Mismatch { by: ExpectedBy::Call { takes, given, .. }, .. } if takes < given => {
            format!("This function is given {given} arguments, but takes only {takes}")
        }
        Detail::Mismatch { mistake: Some(Mistake::Monomorphic(name)), expected, found, .. } => {
            format!(
                "{name} is not polymorphic, so it cannot be used with both {} and {}",
                ty(expected),
                ty(found)
            )
        }
        Detail::Mismatch { expected, found, by, .. } => {
            let reason = match by {
                ExpectedBy::Argument { function: Some(name), position, .. } => {
                    format!("argument {position} of {name} has")
                }
                ExpectedBy::Condition => "a condition has".to_owned(),
                ExpectedBy::Branch => "the other branches have".to_owned(),
                ExpectedBy::Match => "the matched value has".to_owned(),
                ExpectedBy::Annotation => "its annotation has".to_owned(),
                _ => "it is used with".to_owned(),
            };
            format!("This has type {}, but {reason} type {}", ty(found), ty(expected))
        }
        Detail::InfiniteType { variable, ty: container, .. } => {
            format!("The type variable {} occurs inside {}", ty(variable), ty(container))
        }
        Detail::NotAValue { ty: weak, .. } => {
            format!("The type {} has variables that cannot be generalized", ty(weak))
        }
        Detail::Unbound { name, namespace, near, .. } => {
            let noun = match namespace {
                Some(Namespace::Type) => "type",
                _ if crate::lexer::is_constructor(name) => "constructor",
                _ => "value",
            };
            let hint = near.map(|near| format!(", which may be a typo for {near}"));
            format!("Unbound {noun} {name}{}", hint.unwrap_or_default())
        }
        Detail::Duplicate { name, .. } => format!("{name} is bound several times"),
        Detail::Arity { name, takes, given, .. } => {
            format!("{name} expects {takes} argument(s), but has {given}")
        }
        Detail::NonExhaustive { missing: [first, ..], .. } => {
            format!("This match has no case for {}", pattern(first, false))
        }
        _ if diagnostic.code() == Code::Redundant => "This case is unused".to_owned(),
        _ => format!("This cannot be checked: {}", diagnostic.message()),
    }
}

/// Prints `message` under the line that `span` starts on, with the span marked.
pub fn located(source: &str, span: Range<usize>, message: &str) -> String {
    let before = source[..span.start].rsplit('\n').next().unwrap_or_default();
    let line = source[span.start - before.len()..].lines().next().unwrap_or_default();
    let marked = source[span.clone()].lines().next().unwrap_or_default().chars().count();
    let (indent, marks) = (" ".repeat(before.chars().count()), "^".repeat(marked.max(1)));
    let number = source[..span.start].matches('\n').count() + 1;
    let line = line.replace(char::is_control, " ");
    format!("{number:4} | {line}\n       {indent}{marks}\n{message}\n")
}
