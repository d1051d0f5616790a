//! The type of what is at the cursor.

use std::ops::Range;

use crate::Type;
use crate::editor::{Inspection, Symbol, SymbolKind};
use crate::syntax::{TokenKind, dialect_of, tokens};

use super::MAX_PRINTED_BYTES;
use super::names::{name_at, spelling};

/// The result of [`hover`].
pub struct Hover {
    /// The code that the text is about.
    pub range: Range<usize>,
    /// The text to show. It is hm code, in which any remarks are comments.
    pub code: String,
}

/// Describes the name at `offset`, or else the smallest expression around it.
pub fn hover(inspection: &Inspection, offset: usize) -> Option<Hover> {
    let type_at = |offset| {
        let (range, ty) = inspection.types_around(offset)?.at(offset)?;
        Some((range, shortened(ty)))
    };
    let Some((range, symbol)) = name_at(inspection, offset) else {
        let (range, ty) = type_at(offset)?;
        let code = match class_of_number(inspection, &inspection.source()[range.clone()]) {
            Some(class) => format!("-- here\n:: {ty}\n-- in general\n:: forall a. {class} a => a"),
            None => format!(":: {ty}"),
        };
        return Some(Hover { range, code });
    };
    let here = type_at(range.start).filter(|(typed, _)| *typed == range).map(|(_, ty)| ty);
    let is_definition =
        symbol.place().is_some_and(|place| place.source().is_none() && place.range() == range);
    let line = |ty: &str| format!("{} :: {ty}", spelling(&symbol));
    let types = match (here.as_deref(), symbol.ty()) {
        (Some(here), Some(general)) if here != general && !is_definition => {
            let how = if symbol.kind() == SymbolKind::Field { "as declared" } else { "in general" };
            format!("-- here\n{}\n-- {how}\n{}", line(here), line(general))
        }
        (_, Some(general)) => line(general),
        (Some(here), None) if is_definition => format!("-- as far as it checks\n{}", line(here)),
        (Some(here), None) if symbol.place().is_some() => {
            format!("-- as it is used here, since its definition has an error\n{}", line(here))
        }
        (Some(here), None) => format!("-- as it is used here\n{}", line(here)),
        (None, None) => without_type(&symbol)?,
    };
    let warning = symbol.is_doubtful().then(|| "an error leaves this in doubt".to_owned());
    let notes = [warning, origin(&symbol)].into_iter().flatten();
    Some(Hover { range, code: notes.fold(types, |code, note| format!("{code}\n-- {note}")) })
}

/// Returns the class of the types that `code` can have, if it is an overloaded number.
fn class_of_number(inspection: &Inspection, code: &str) -> Option<&'static str> {
    inspection.has_overloaded_literals().then_some(())?;
    let dialect = dialect_of(inspection.source(), inspection.edition());
    let number = code.trim_start_matches(['(', '-', ' ']).trim_end_matches([')', ' ']);
    let token =
        tokens(number, dialect).next().filter(|token| token.span.range() == (0..number.len()))?;
    match token.kind {
        TokenKind::Int => Some("Num"),
        TokenKind::Double => Some("Fractional"),
        _ => None,
    }
}

/// Prints a type, and cuts it short exactly as a scheme is cut, so that a type and an equal scheme
/// still print alike.
fn shortened(ty: Type<'_>) -> String {
    let mut text = ty.to_string();
    if text.len() > MAX_PRINTED_BYTES {
        let max_length = MAX_PRINTED_BYTES - '…'.len_utf8();
        text.replace_range(
            (0..=max_length).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)..,
            "…",
        );
    }
    text
}

fn without_type(symbol: &Symbol) -> Option<String> {
    match symbol.kind() {
        SymbolKind::Class => Some(format!("class {}", symbol.name())),
        SymbolKind::Module => Some(format!("module {}", symbol.name())),
        _ => None,
    }
}

fn origin(symbol: &Symbol) -> Option<String> {
    let what = if symbol.kind() == SymbolKind::Field { "field" } else { "method" };
    let owner = symbol.owner().map(|owner| format!("a {what} of {owner}"));
    // Only the last part of a path is shown. A built-in module's name has just one part.
    let source =
        symbol.place().and_then(|place| place.source()?.0.rsplit(std::path::is_separator).next());
    let source = source.map(|name| format!("from {}", name.replace(char::is_control, " ")));
    [owner, source].into_iter().flatten().reduce(|owner, source| format!("{owner}, {source}"))
}
