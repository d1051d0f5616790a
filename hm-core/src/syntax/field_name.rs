//! Writes the name of a field as code. A host or a quoted name can give a field any text as its
//! name.

use std::borrow::Cow;
use std::fmt::Write;

use super::lexer::{is_field_name, is_value_name};
use super::token::TokenKind;

pub fn is_keyword(word: &str) -> bool {
    !matches!(TokenKind::of_lower(word.as_bytes()), TokenKind::Lower | TokenKind::Underscore)
}

/// Returns the name of a field as it is written after a dot: as it is if it is a word that starts
/// in lower case, and otherwise in quotes.
pub fn field_after_dot(name: &str) -> Cow<'_, str> {
    if is_field_name(name) || is_keyword(name) { name.into() } else { quoted(name).into() }
}

/// Like [`field_after_dot`], but for a constraint, where a word may also end in `?`. A host's
/// predicate such as `empty?` has always been printed that way, and a type has no optional chain.
pub fn field_in_constraint(name: &str) -> Cow<'_, str> {
    if name.strip_suffix('?').is_some_and(is_field_name) {
        name.into()
    } else {
        field_after_dot(name)
    }
}

/// Like [`field_after_dot`], but an operator stays as it is, since it needs no quotes in a message
/// or between braces.
pub fn field_spelling(name: &str) -> Cow<'_, str> {
    if is_value_name(name) { name.into() } else { field_after_dot(name) }
}

/// Returns a string literal that is safe to print. It has no line break, no invisible character and
/// no backtick, which would end the code in a message or in Markdown.
fn quoted(name: &str) -> String {
    let (mut text, mut characters) = (String::from('"'), name.chars().peekable());
    while let Some(character) = characters.next() {
        match character {
            '"' | '\\' => text.extend(['\\', character]),
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            // Rust escapes exactly the characters that cannot be printed by themselves.
            _ if character == '`' || (character != '\'' && character.escape_debug().len() > 1) => {
                let is_before_digit = characters.peek().is_some_and(char::is_ascii_digit);
                let end = if is_before_digit { "\\&" } else { "" };
                write!(text, "\\{}{end}", u32::from(character)).unwrap_or(());
            }
            _ => text.push(character),
        }
    }
    text + "\""
}
