//! Draws a trace as a document for pdflatex.
//!
//! A trace and its source go in, and a document with the source, the derivation, the substitution
//! and the result comes out. The user's text is always escaped, and every list and every piece of
//! code is cut short at a fixed limit.

mod escape;
mod proofs;

use hm_core::trace::{StepKind, Trace};

use self::escape::escape;
use self::proofs::{MAX_JUDGEMENTS, environment_name, proofs};
use super::derivation::Derivation;
use super::prose::{self, Prose, say};
use super::quote;

/// The most lines of the source that are listed.
const MAX_LINES: usize = 60;
/// The most entries in the substitution, and in each of the other lists.
const MAX_ENTRIES: usize = 200;
/// The most characters in one piece of code. TeX reads each line of its input into a buffer of
/// fixed size.
const MAX_LINE_CHARS: usize = 1000;
const TAB_STOP: usize = 8;

/// Draws the trace of `source` as a whole document.
pub fn latex(trace: &Trace, source: &str) -> String {
    let tree = Derivation::new(trace.steps());
    let sections = [
        ("Source", listing(source)),
        ("Derivation", derivation(trace, &tree, source)),
        ("Field constraints", solved_fields(trace)),
        ("Unifications", unifications(trace)),
        ("Substitution", substitution(trace)),
        ("Generalization", generalizations(trace)),
        ("Result", result(trace, source)),
    ];
    let mut output = include_str!("preamble.tex").to_owned();
    for (title, body) in sections.iter().filter(|(_, body)| !body.is_empty()) {
        output += &format!("\n\\subsection*{{{title}}}\n{body}\n");
    }
    output + "\\end{document}"
}

fn listing(source: &str) -> String {
    let lines = source.lines().map(|line| {
        let mut spaced = String::new();
        for piece in quote::clip(line, MAX_LINE_CHARS).split_inclusive('\t') {
            spaced += piece.trim_end_matches('\t');
            if piece.ends_with('\t') {
                spaced += &" ".repeat(TAB_STOP - spaced.chars().count() % TAB_STOP);
            }
        }
        // The box keeps the indentation, which TeX drops at the start of a line.
        format!("\\mbox{{}}{}", code(&spaced))
    });
    join_some(lines, MAX_LINES, "\\\\\n")
}

fn derivation(trace: &Trace, tree: &Derivation<'_>, source: &str) -> String {
    let failed = match (trace.steps().last().map(|step| &step.kind), tree.places.last()) {
        (Some(StepKind::Fail(_)), Some(place)) => place.within.or(place.about),
        _ => None,
    };
    let mut output = proofs(tree, failed, source);
    let shown = tree.judgements.iter().take(MAX_JUDGEMENTS);
    let used = shown.map(|judgement| judgement.environment).max().unwrap_or(0);
    for (environment, number) in tree.environments.iter().zip(1..=used) {
        output += &format!("${} =$ {}\\par\n", environment_name(number), code(environment));
    }
    if tree.judgements.len() > MAX_JUDGEMENTS {
        output += &format!("The derivation is truncated after {MAX_JUDGEMENTS} judgements.\n");
    }
    output
}

fn solved_fields(trace: &Trace) -> String {
    let sentences = trace.steps().iter().filter_map(|step| match &step.kind {
        StepKind::SolveField { constraint, ty, source, .. } => {
            Some(sentence(&prose::solved_field(constraint, ty, *source)))
        }
        _ => None,
    });
    join_some(sentences, MAX_ENTRIES, "\\par\n")
}

/// Lists each unification with the table after it, if the trace has the textbook's tables. A trace
/// that fails before it solves anything has no table by either set of rules, and is listed too.
fn unifications(trace: &Trace) -> String {
    let has = |is_kind: fn(&StepKind) -> bool| trace.steps().iter().any(|step| is_kind(&step.kind));
    let is_listed = has(|kind| matches!(kind, StepKind::Table { .. }))
        || (trace.result().is_err() && !has(|kind| matches!(kind, StepKind::Solve { .. })));
    let lines = trace.steps().iter().filter(|_| is_listed).filter_map(|step| match &step.kind {
        StepKind::Unify { found, expected, .. } => {
            Some(sentence(&say("Unify {} with {}.", &[found, expected])))
        }
        StepKind::Default { unknown, ty, .. } => Some(sentence(&prose::defaulted(unknown, ty))),
        StepKind::Table { entries, .. } => {
            Some(sentence(&say("\\quad The table is now {}.", &[&prose::table(entries)])))
        }
        _ => None,
    });
    join_some(lines, MAX_ENTRIES, "\\par\n")
}

fn substitution(trace: &Trace) -> String {
    let solutions = trace.steps().iter().filter_map(|step| match &step.kind {
        StepKind::Solve { unknown, ty, .. } => Some(code(&format!("{unknown} := {ty}"))),
        StepKind::Default { unknown, ty, .. } => {
            Some(code(&format!("{unknown} := {ty}")) + " by default")
        }
        _ => None,
    });
    join_some(solutions, MAX_ENTRIES, ";\\quad\n")
}

fn generalizations(trace: &Trace) -> String {
    let sentences = trace.steps().iter().filter_map(|step| match &step.kind {
        StepKind::Generalize { name: Some(name), ty, scheme, held_back, .. } => {
            let outcome = say("{} becomes {}.", &[&format!("{name} : {ty}"), scheme]);
            Some(sentence(&held_back.iter().map(prose::held_back).fold(outcome, Prose::then)))
        }
        _ => None,
    });
    join_some(sentences, MAX_ENTRIES, "\\par\n")
}

fn result(trace: &Trace, source: &str) -> String {
    let mut paragraphs = Vec::from_iter(prose::truncation(trace));
    if let Some(step) = trace.steps().last()
        && let StepKind::Fail(fault) = &step.kind
    {
        let at = quote::excerpt(source, &step.range);
        let failure = say("Inference failed at {}.", &[&at]).then(prose::fault(fault, &at));
        paragraphs.push(sentence(&failure));
    }
    paragraphs.push(match trace.result() {
        Ok(scheme) => code(&scheme.to_string()),
        Err(error) => format!("Rejected: {}", code(&prose::rejection(error))),
    });
    paragraphs.join("\\par\n")
}

/// Joins the first `max_items` items, with dots in place of any others.
fn join_some(mut items: impl Iterator<Item = String>, max_items: usize, separator: &str) -> String {
    let mut shown: Vec<String> = items.by_ref().take(max_items).collect();
    shown.extend(items.next().map(|_| r"\dots".to_owned()));
    shown.join(separator)
}

/// Escapes only the code in a sentence, since its words never come from the user.
fn sentence(prose: &Prose) -> String {
    let parts = prose.parts();
    parts.map(|(part, is_code)| if is_code { code(part) } else { part.to_owned() }).collect()
}

fn code(text: &str) -> String {
    format!("\\texttt{{{}}}", escape(&quote::clip(text, MAX_LINE_CHARS)))
}
