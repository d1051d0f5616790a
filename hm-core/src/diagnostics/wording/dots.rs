//! Help for errors that disappear if some dots are read the other way. A dot without spaces, as in
//! `f.g`, can mean either field access or function composition.

use super::{ProblemSite, list};
use crate::diagnostics::{Diagnostic, Fix};
use crate::problem::DotReading;

/// Replaces the diagnostic's help with instructions for writing the other reading of `dots`.
pub fn other_reading(
    at: ProblemSite<'_>,
    diagnostic: Diagnostic,
    dots: &[DotReading],
) -> Diagnostic {
    let (fields, compositions): (Vec<DotReading>, _) = dots.iter().partition(|dot| dot.is_field);
    // The other reading has been type-checked, so it replaces the existing help, which is only a
    // guess.
    let mut diagnostic = diagnostic
        .without_help()
        .with_name_after_misread_dot(fields.first().map(|dot| name_after(at, dot)));
    for dot in dots {
        diagnostic = match dot.is_field {
            true => diagnostic.with_label(dot.name, "without spaces, this is read as a field"),
            false => diagnostic.with_label(dot.dot, "this dot is composition"),
        };
    }
    let help = as_compositions(at, &fields);
    let fix = help.as_ref().filter(|_| compositions.is_empty()).and_then(|help| {
        let spaced = |dot: &DotReading| (dot.dot, if dot.before.is_some() { " . " } else { ". " });
        Fix::replacing(help, at.source?, &fields.iter().map(spaced).collect::<Vec<_>>())
    });
    diagnostic.with_any_help(help).with_any_fix(fix).with_any_help(as_fields(at, &compositions))
}

/// Returns the help for dots that were read as field access, or `None` if `dots` is empty.
fn as_compositions(at: ProblemSite<'_>, dots: &[DotReading]) -> Option<String> {
    let mut pieces: Vec<String> = Vec::new();
    for (index, dot) in dots.iter().enumerate() {
        let (name, continues_chain) =
            (name_after(at, dot), index > 0 && dot.before == Some(dots[index - 1].name));
        match (dot.before, pieces.last_mut().filter(|_| continues_chain)) {
            (_, Some(chain)) => *chain += &format!(" . {name}"),
            (Some(before), _) => pieces.push(format!("{} . {name}", at.code_or_ellipsis(before))),
            (None, _) => pieces.push(format!("(. {name})")),
        }
    }
    let suggestion = list(&pieces, "and");
    (!dots.is_empty()).then(|| {
        format!("this would check as a composition, which needs spaces here: {suggestion}")
    })
}

/// Returns the help for dots that were read as composition, or `None` if `dots` is empty.
fn as_fields(at: ProblemSite<'_>, dots: &[DotReading]) -> Option<String> {
    let mut names: Vec<String> = dots.iter().map(|dot| name_after(at, dot).to_owned()).collect();
    names.dedup();
    let (first, all) = (names.first()?, list(&names, "and"));
    if dots[0].has_composing_dot {
        return Some(format!(
            "under a `module` header a dot composes, as in Haskell; to read {all}, start with `{{-# LANGUAGE OverloadedRecordDot #-}}`"
        ));
    }
    let (is, field) =
        if names.len() == 1 { ("is a variable", "a field") } else { ("are variables", "fields") };
    Some(format!(
        "the dot composes since {all} {is} in scope, but this would check with {field}: declare a record or a constraint such as `(a.{first} :: …)`, or start with `{{-# LANGUAGE OverloadedRecordDot #-}}`"
    ))
}

fn name_after<'a>(at: ProblemSite<'a>, dot: &DotReading) -> &'a str {
    at.quotable_text(dot.name).unwrap_or("…")
}
