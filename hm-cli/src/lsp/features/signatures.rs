//! The schemes that inference has found for the top level: showing them, and writing one in.

use std::ops::Range;

use hm_core::editor::{Inspection, Item};
use hm_core::{Env, Scheme, Severity};

use super::names::spelling;
use super::{Action, touch};

pub struct Hint {
    /// The defined name, unless this is about a snippet's expression.
    pub name: Option<Range<usize>>,
    /// The first line of a definition, or all of the expression.
    pub range: Range<usize>,
    pub label: String,
}

pub fn hints(inspection: &Inspection) -> Vec<Hint> {
    let (outline, mut hints) = (inspection.outline(), Vec::new());
    // The names of one pattern share its line.
    for items in outline.chunk_by(|left, right| left.range() == right.range()) {
        let Range { start, end } = items[0].range();
        let first_line = inspection.source()[start..end].split(['\r', '\n']).next();
        let range = start..start + first_line.unwrap_or_default().trim_end().len();
        hints.extend(items.iter().filter_map(|item| {
            let label = format!("{} :: {}", spelling(item.symbol()), item.inferred()?);
            Some(Hint {
                name: item.symbol().place().map(|it| it.range()),
                range: range.clone(),
                label,
            })
        }));
    }
    let result = inspection.result().map(|(range, it)| Hint {
        name: None,
        range,
        label: format!(":: {it}"),
    });
    hints.into_iter().chain(result).collect()
}

/// For the definition at the cursor. `env` is what the text was inspected in.
///
/// A scheme can name a type that is not in scope, and a signature can shift layout or change what a
/// dot means. So the new text is checked, and nothing is offered that does not hold.
pub fn write_signature(env: &Env, inspection: &Inspection, offset: usize) -> Option<Action> {
    let (source, outline, cursor) = (inspection.source(), inspection.outline(), offset..offset);
    let is_at_name =
        |item: &Item| item.symbol().place().is_some_and(|it| touch(&it.range(), &cursor));
    let candidates =
        outline.iter().filter(|it| it.inferred().is_some() && touch(&it.range(), &cursor));
    let item = candidates.min_by_key(|it| !is_at_name(it))?;
    let signature = format!("{} :: {}", spelling(item.symbol()), as_written(item.inferred()?));
    let start = item.range().start;
    let holds = |inserted: &String| {
        let after = env.inspect(&[&source[..start], inserted, &source[start..]].concat());
        let name = after.name_at(start + usize::from(signature.starts_with('(')));
        errors(&after) <= errors(inspection)
            && name.is_some_and(|(_, it)| it.ty() == item.symbol().ty())
    };
    let inserted =
        separators(source, start).into_iter().map(|it| signature.clone() + &it).find(holds)?;
    Some(Action {
        title: format!("write the signature `{signature}`"),
        edits: vec![(start..start, inserted)],
    })
}

/// Haskell 2010 has no `forall`, and a signature means the same without it.
fn as_written(scheme: &Scheme) -> String {
    let printed = scheme.to_string();
    let body = printed.strip_prefix("forall ").and_then(|it| it.split_once(". "));
    body.map_or(&*printed, |(_, body)| body).to_owned()
}

/// What could stand between a signature and the definition at `start`, the neatest first.
fn separators(source: &str, start: usize) -> Vec<String> {
    let indentation = source[..start].rsplit(['\r', '\n', '\u{feff}']).next().unwrap_or_default();
    let line_end = match source.find(['\r', '\n']).map_or("", |at| &source[at..]) {
        rest if rest.starts_with("\r\n") => "\r\n",
        rest if rest.starts_with('\r') => "\r",
        _ => "\n",
    };
    match indentation.trim().is_empty() {
        true => vec![format!("{line_end}{indentation}"), format!(";{line_end}{indentation}")],
        false => vec!["; ".to_owned()],
    }
}

fn errors(inspection: &Inspection) -> usize {
    inspection.diagnostics().iter().filter(|it| it.severity() == Severity::Error).count()
}
