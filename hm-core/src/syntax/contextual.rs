//! Recognises the tokens that only some dialects have. Each of them takes over text that is
//! otherwise other tokens, so it is recognised after [`scan`](super::scan::scan) has had its say.
//!
//! A keyword that names a field has to be found here, and not by the parser, because the layout
//! rule and the lookahead treat keywords specially.

use super::characters::is_operator_char;
use super::field_name::is_keyword;
use super::literal::{RAW_OPENER, raw_contents, scan_number};
use super::scan::{scan_common, skip_blank};
use super::token::{Token, TokenKind, TokenKind::*};
use super::{Dialect, SymbolId};

/// Whether the dialect has any of these tokens.
pub fn applies_to(dialect: &Dialect) -> bool {
    dialect.has_digit_separators
        || dialect.has_raw_strings
        || dialect.has_optional_chains
        || dialect.has_any_field_names
}

/// Whether a word or an operator can be another token in some places.
pub fn may_differ(text: &str) -> bool {
    text == "r" || text.starts_with('?') || is_keyword(text)
}

/// Takes the kind and length that the token at `start` has in every other dialect, and returns
/// those that it has in this one.
pub fn rescan(
    source: &str,
    start: usize,
    (kind, length): (TokenKind, usize),
    previous: Token,
    dialect: &Dialect,
) -> (TokenKind, usize) {
    let (text, touches) = (&source[start..], previous.span.range().end == start);
    let (kind, length) = match kind {
        Int | Double if dialect.has_digit_separators => scan_number(text.as_bytes(), true),
        Lower if dialect.has_raw_strings => match raw_contents(text) {
            Some((contents, true)) => (String, RAW_OPENER.len() + contents.len() + 1),
            Some((contents, false)) => (Invalid, RAW_OPENER.len() + contents.len()),
            None => return (kind, length),
        },
        Operator if dialect.has_optional_chains && touches && unwraps(text, previous.kind) => {
            (Question, 1)
        }
        _ => (kind, length),
    };
    let names_field = dialect.has_any_field_names
        && match previous.kind {
            Operator if touches && previous.symbol == SymbolId::DOT => {
                (kind == String || is_keyword(&text[..length]))
                    && !source[..previous.span.range().start].ends_with(char::is_whitespace)
            }
            // A string between braces is left to the parser, since it also fits a list or a tuple.
            OpenBrace | Comma => {
                is_keyword(&text[..length]) && precedes_field_value(source, start + length)
            }
            _ => false,
        };
    (if names_field { FieldName } else { kind }, length)
}

/// Whether the operator that `text` starts with begins with the `?` of an optional chain, given the
/// token that it touches. `??` is the operator for a default, and `???` is a `?` before that.
fn unwraps(text: &str, previous: TokenKind) -> bool {
    let is_default = |text: &str| {
        text.strip_prefix("??").is_some_and(|rest| !rest.starts_with(is_operator_char))
    };
    (matches!(previous, Lower | FieldName) || previous.is_closing_bracket())
        && text.strip_prefix('?').is_some_and(|rest| !rest.starts_with('?') || is_default(rest))
}

/// Whether the token after `end` is one that can follow a field's name between braces.
fn precedes_field_value(source: &str, end: usize) -> bool {
    let next = skip_blank(source, end).0;
    source[next..].starts_with('∷')
        || matches!(
            scan_common(source.as_bytes(), next),
            Some((Equals | DoubleColon | Comma | CloseBrace, _))
        )
}
