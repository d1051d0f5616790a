//! Shows the inferred schemes of the top level, and writes one into the text as a signature.

use std::ops::Range;

use crate::editor::{Inspection, Item};
use crate::{Env, Scheme, Severity};

use super::names::spelling;
use super::{Action, line_ending, touch};

/// An inferred scheme, to show beside the code.
pub struct TypeHint {
    /// The range of the defined name, or `None` for a snippet's expression.
    pub name: Option<Range<usize>>,
    /// The first line of a definition, or all of the expression.
    pub range: Range<usize>,
    /// The text to show.
    pub label: String,
}

/// Returns a hint for each definition without a signature, and for a snippet's expression.
pub fn hints(inspection: &Inspection) -> Vec<TypeHint> {
    let (outline, mut hints) = (inspection.outline(), Vec::new());
    // The names that one pattern binding defines have the same range, and so share a line.
    for items in outline.chunk_by(|left, right| left.range() == right.range()) {
        let Range { start, end } = items[0].range();
        let first_line = inspection.source()[start..end].split(['\r', '\n']).next();
        let range = start..start + first_line.unwrap_or_default().trim_end().len();
        hints.extend(items.iter().filter_map(|item| {
            let label = format!("{} :: {}", spelling(item.symbol()), item.inferred()?);
            Some(TypeHint {
                name: item.symbol().place().map(|place| place.range()),
                range: range.clone(),
                label,
            })
        }));
    }
    let result = inspection.result().map(|(range, scheme)| TypeHint {
        name: None,
        range,
        label: format!(":: {scheme}"),
    });
    hints.into_iter().chain(result).collect()
}

/// Returns the action that writes a signature for the definition at the cursor. `env` is the
/// environment that the text was inspected in.
///
/// A scheme can name a type that is not in scope, and a signature can shift layout or change what a
/// dot means. So the new text is checked, and the action is offered only if it adds no error and
/// keeps the definition's type.
pub fn write_signature(env: &Env, inspection: &Inspection, offset: usize) -> Option<Action> {
    let (source, outline, cursor) = (inspection.source(), inspection.outline(), offset..offset);
    let is_at_name =
        |item: &Item| item.symbol().place().is_some_and(|place| touch(&place.range(), &cursor));
    let candidates =
        outline.iter().filter(|item| item.inferred().is_some() && touch(&item.range(), &cursor));
    let item = candidates.min_by_key(|item| !is_at_name(item))?;
    let signature = format!("{} :: {}", spelling(item.symbol()), as_written(item.inferred()?));
    let start = item.range().start;
    let keeps_types = |inserted: &String| {
        let after = env.inspect(&[&source[..start], inserted, &source[start..]].concat());
        let name = after.name_at(start + usize::from(signature.starts_with('(')));
        errors(&after) <= errors(inspection)
            && name.is_some_and(|(_, symbol)| symbol.ty() == item.symbol().ty())
    };
    let inserted = separators(source, start)
        .into_iter()
        .map(|separator| signature.clone() + &separator)
        .find(keeps_types)?;
    Some(Action {
        title: format!("write the signature `{signature}`"),
        edits: vec![(start..start, inserted)],
    })
}

/// Prints a scheme without its `forall`, which Haskell 2010 lacks and a signature does not need.
fn as_written(scheme: &Scheme) -> String {
    let printed = scheme.to_string();
    let body = printed.strip_prefix("forall ").and_then(|rest| rest.split_once(". "));
    body.map_or(&*printed, |(_, body)| body).to_owned()
}

/// Returns the texts that could separate a signature from the definition at `start`, with the
/// neatest first.
fn separators(source: &str, start: usize) -> Vec<String> {
    let indentation = source[..start].rsplit(['\r', '\n', '\u{feff}']).next().unwrap_or_default();
    let line_end = line_ending(source);
    match indentation.trim().is_empty() {
        true => vec![format!("{line_end}{indentation}"), format!(";{line_end}{indentation}")],
        false => vec!["; ".to_owned()],
    }
}

fn errors(inspection: &Inspection) -> usize {
    inspection
        .diagnostics()
        .iter()
        .filter(|diagnostic| diagnostic.severity() == Severity::Error)
        .count()
}
