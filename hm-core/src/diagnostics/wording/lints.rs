//! Warnings about code that is valid, but does not mean what it seems to.

use super::{ProblemSite, name};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::abbreviated;

pub fn primitive_name(at: ProblemSite<'_>, variable: &str, ty: &str) -> Diagnostic {
    let message = format!("`{variable}` is a type variable here, not the type `{ty}`");
    at.diagnostic(Code::PrimitiveName, message, "this stands for any type")
        .with_help(format!("write `{ty}` for `{variable}`, or give the variable another name"))
}

pub fn typed_parameter(at: ProblemSite<'_>, parameter: &str, ty: &str) -> Diagnostic {
    let message =
        format!("this pattern splits a list, and does not give {} a type", name(parameter));
    let (parameter, ty) = (abbreviated(parameter), abbreviated(ty));
    at.diagnostic(Code::PrimitiveName, message, "`:` stands between the first item and the rest")
        .with_help(format!(
            "write the parameter alone, and annotate a use of it, `({parameter} :: {ty})`, or the whole function, `(…) :: {ty} -> …`"
        ))
}

pub fn not_recursive(at: ProblemSite<'_>, function: &str, definition: Span) -> Diagnostic {
    let function = name(function);
    let message = format!("this uses an outer {function}, not the one that the `let` defines");
    at.diagnostic(Code::NotRecursive, message, format!("this is the outer {function}"))
        .with_label(definition, "a plain `let` makes this visible only after its definition")
        .with_help("write `let rec` for recursion; if the outer one is meant, give the new one another name")
}

pub fn bang_pattern(at: ProblemSite<'_>) -> Diagnostic {
    let label = "this is read as an operator between two parameters";
    at.diagnostic(Code::BangPattern, "this defines the operator `!`", label)
        .with_help(no_bang_patterns(at))
        .with_help("if the operator is meant, put a space after it")
}

pub fn no_bang_patterns(at: ProblemSite<'_>) -> String {
    let instead = at.if_prelude(", and to evaluate `x` first, write `seq x result`");
    format!("there are no bang patterns: leave out the `!`{}", instead.unwrap_or_default())
}
