//! Draws a trace or a unification as indented lines of text.

use hm_core::exercise::Unification;
use hm_core::tooling::sanitize;
use hm_core::trace::{FieldSource, Step, StepKind, Trace};

use super::{prose, quote};

/// A line deeper than this shows its depth as a number, which keeps the output linear in the steps.
const MAX_INDENT: usize = 20;
/// Notes line up in a column, unless that would be further right than this.
const MAX_NOTE_COLUMN: usize = 48;

struct Line {
    text: String,
    /// The environment of an `infer`, or the code that a step is for.
    note: String,
}

/// Draws a line for each step, and then the scheme or the first error. No newline ends the last
/// line.
pub fn text(trace: &Trace, source: &str) -> String {
    let output = draw_steps(trace.steps(), Some(source), prose::truncation(trace));
    match trace.result() {
        Ok(scheme) => output + &sanitize(&scheme.to_string()),
        Err(error) => output + "rejected: " + &prose::rejection(error),
    }
}

/// Draws the steps of a unification, and then a line for each entry of the unifier, or the error.
///
/// ```
/// let unification = hm_core::exercise::unify(&hm_core::Env::empty(), &[["[a]", "[Int]"]]);
/// assert!(hm_explain::unification(&unification).ends_with("\n\na := Int"));
/// ```
pub fn unification(Unification { steps, is_truncated, result, .. }: &Unification) -> String {
    let notice =
        is_truncated.then(|| "The steps stop here. The result is for all the types.".into());
    let output = draw_steps(steps, None, notice);
    match result {
        Ok(unifier) if unifier.is_empty() => {
            output + "The types are equal, so the unifier is empty."
        }
        Ok(unifier) => output + &Vec::from_iter(unifier.iter().map(prose::solution)).join("\n"),
        Err(error) => output + "rejected: " + &prose::rejection(error),
    }
}

/// Draws the steps and any notice, with a blank line after them. Without a `source`, the steps have
/// no notes.
fn draw_steps(steps: &[Step], source: Option<&str>, notice: Option<String>) -> String {
    let mut lines = Vec::new();
    let mut steps = steps.iter().peekable();
    while let Some(step) = steps.next() {
        let (mut text, note) = describe(step, source.unwrap_or_default());
        let note = source.map_or_else(String::new, |_| note);
        // A call in which nothing happens takes one line.
        if let StepKind::Enter { .. } = step.kind
            && let Some(StepKind::Leave { ty, .. }) = steps.peek().map(|next| &next.kind)
        {
            text = format!("{text} : {ty}");
            steps.next();
        }
        let indent = indent(step.depth);
        lines.push(Line { text: format!("{indent}{text}"), note });
        if let StepKind::Generalize { held_back, .. } = &step.kind {
            lines.extend(held_back.iter().map(|variable| Line {
                text: format!("{indent}  {}", prose::held_back(variable)),
                note: String::new(),
            }));
        }
    }

    let mut output = lay_out(&lines);
    output.extend(notice.map(|notice| notice + "\n"));
    if !output.is_empty() {
        output.push('\n');
    }
    output
}

/// Returns a step's text and its note.
fn describe(step: &Step, source: &str) -> (String, String) {
    let code = quote::excerpt(source, &step.range);
    let text = match &step.kind {
        StepKind::Enter { environment, is_partial, .. } if !environment.is_empty() => {
            let environment =
                quote::environment(environment, *is_partial, |assumption| &assumption.ty);
            return (format!("infer {code}"), format!("Γ = {environment}"));
        }
        StepKind::Enter { .. } => format!("infer {code}"),
        StepKind::Leave { ty, .. } => format!("└ {code} : {ty}"),
        StepKind::Fresh { unknowns, .. } => {
            let plural = if unknowns.len() == 1 { "" } else { "s" };
            format!("new unknown{plural} {}", quote::list(unknowns))
        }
        StepKind::Assume(assumption) => format!("assume {} : {}", assumption.name, assumption.ty),
        StepKind::Instantiate { scheme, ty, .. } => format!("instantiate {scheme}  as  {ty}"),
        StepKind::Skolemize { ty, given, .. } if given.is_empty() => {
            format!("check against the signature {ty}")
        }
        StepKind::Skolemize { ty, given, .. } => {
            format!("check against the signature {ty}, given {}", quote::list(given))
        }
        StepKind::Unify { found, expected, .. } => {
            return (format!("unify {found}  with  {expected}"), format!("for {code}"));
        }
        StepKind::Solve { unknown, ty, .. } => format!("  {unknown} := {ty}"),
        StepKind::Table { entries, .. } => format!("  table {{ {} }}", prose::table(entries)),
        StepKind::Want { constraint, .. } => format!("constraint {constraint} is wanted"),
        StepKind::Reduce { constraint, remaining, .. } if remaining.is_empty() => {
            format!("constraint {constraint} is met by an instance")
        }
        StepKind::Reduce { constraint, remaining, .. } => {
            format!("constraint {constraint} reduces to {}", quote::list(remaining))
        }
        StepKind::Entail { constraint, .. } => {
            format!("constraint {constraint} follows from the signature")
        }
        StepKind::Default { unknown, ty, .. } => {
            format!("default {unknown} := {ty}, since nothing determines this number")
        }
        StepKind::SolveField { constraint, ty, source, .. } => {
            let source = match source {
                FieldSource::Declaration => "the declaration",
                FieldSource::Signature => "the signature",
                _ => "an earlier constraint",
            };
            format!("constraint {constraint} is solved: by {source}, the field is {ty}")
        }
        StepKind::Generalize { name: Some(name), ty, scheme, .. } => {
            format!("generalize {name} : {ty}  to  {scheme}")
        }
        StepKind::Generalize { ty, scheme, .. } => format!("generalize {ty}  to  {scheme}"),
        StepKind::Fail(fault) => format!("failed: {}", prose::fault(fault, &code)),
        other => format!("{other:?}"),
    };
    (text, String::new())
}

fn indent(depth: usize) -> String {
    let bars = "│ ".repeat(depth.min(MAX_INDENT));
    if depth > MAX_INDENT { format!("{bars}[{depth}] ") } else { bars }
}

fn lay_out(lines: &[Line]) -> String {
    let widths =
        lines.iter().filter(|line| !line.note.is_empty()).map(|line| line.text.chars().count());
    let column = widths.max().unwrap_or(0).min(MAX_NOTE_COLUMN);
    let mut output = String::new();
    for Line { text, note } in lines {
        output += sanitize(&format!("{text:column$}    {note}")).trim_end();
        output.push('\n');
    }
    output
}
