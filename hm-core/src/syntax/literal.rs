//! Finds the length and the value of number, character and string literals.

use std::borrow::Cow;

use super::{Dialect, LexError, TokenKind};
use crate::source::is_line_break;

/// The length of `0x8000000000000000`, the shortest integer literal that can be out of range.
pub const SHORTEST_OVERFLOW: usize = 18;

/// The start of a raw string.
pub const RAW_OPENER: &str = "r\"";

/// Returns the kind and length of the number that `text` starts with. With `has_separators`, it
/// may have underscores where GHC's `NumericUnderscores` allows them: between digits, after `0x`
/// or `0o`, and before the `e` of an exponent.
pub fn scan_number(text: &[u8], has_separators: bool) -> (TokenKind, usize) {
    let is_digit =
        |at: usize, radix: u32| text.get(at).is_some_and(|&byte| (byte as char).is_digit(radix));
    let skip_separators = |mut at: usize| {
        while has_separators && text.get(at) == Some(&b'_') {
            at += 1;
        }
        at
    };
    let digits_end = |mut end: usize, radix: u32| {
        while let next = skip_separators(end)
            && is_digit(next, radix)
        {
            end = next + 1;
        }
        end
    };
    if let Some(radix) = radix(text).filter(|&radix| is_digit(skip_separators(2), radix)) {
        return (TokenKind::Int, digits_end(2, radix));
    }
    let (mut kind, mut end) = (TokenKind::Int, digits_end(0, 10));
    if text.get(end) == Some(&b'.') && is_digit(end + 1, 10) {
        (kind, end) = (TokenKind::Double, digits_end(end + 1, 10));
    }
    let letter = skip_separators(end);
    if matches!(text.get(letter), Some(b'e' | b'E')) {
        let exponent = letter + 1 + usize::from(matches!(text.get(letter + 1), Some(b'+' | b'-')));
        if is_digit(exponent, 10) {
            (kind, end) = (TokenKind::Double, digits_end(exponent, 10));
        }
    }
    (kind, end)
}

/// Returns the number that `text` starts with, without any underscores. It keeps its `0x`, its
/// point and its exponent.
pub fn digits<'a>(text: &'a str, dialect: &Dialect) -> Cow<'a, str> {
    let number = &text[..scan_number(text.as_bytes(), dialect.has_digit_separators).1];
    if number.contains('_') { number.replace('_', "").into() } else { number.into() }
}

/// Returns the value of the integer that `text` starts with, or `None` if it is outside the range
/// of `Int`.
pub fn int_value(text: &str, is_negated: bool, dialect: &Dialect) -> Option<i64> {
    let text = &*digits(text, dialect);
    let (radix, digits) = radix(text.as_bytes()).map_or((10, text), |radix| (radix, &text[2..]));
    let magnitude = i128::from(u64::from_str_radix(digits, radix).ok()?);
    i64::try_from(if is_negated { -magnitude } else { magnitude }).ok()
}

/// Returns the value of the `Double` that `text` starts with.
pub fn double_value(text: &str, is_negated: bool, dialect: &Dialect) -> f64 {
    let magnitude: f64 = digits(text, dialect).parse().unwrap_or_default();
    if is_negated { -magnitude } else { magnitude }
}

/// Returns the number that `text` starts with in decimal digits, with any point and exponent.
#[cfg(feature = "typed")]
pub fn decimal_digits(text: &str, dialect: &Dialect) -> String {
    /// Every type is out of range long before this many digits, so the rest need not be converted.
    const MAX_DIGITS: usize = 400;
    let text = &*digits(text, dialect);
    let Some(radix) = radix(text.as_bytes()) else { return text.to_string() };
    // The digits are kept with the least significant first.
    let mut decimal = vec![0];
    for mut carry in text[2..].chars().filter_map(|digit| digit.to_digit(radix)) {
        for digit in &mut decimal {
            let sum = *digit * radix + carry;
            (*digit, carry) = (sum % 10, sum / 10);
        }
        while carry > 0 && decimal.len() < MAX_DIGITS {
            decimal.push(carry % 10);
            carry /= 10;
        }
        if decimal.len() == MAX_DIGITS {
            break;
        }
    }
    decimal.into_iter().rev().filter_map(|digit| char::from_digit(digit, 10)).collect()
}

/// Skips the brackets and the minus sign of the number pattern at `offset`. Returns the offset of
/// its digits, and whether it has that sign.
#[cfg(feature = "typed")]
pub fn start_of_number(source: &str, mut offset: usize) -> (usize, bool) {
    let mut is_negated = false;
    while let Some(skipped @ (b'(' | b'-')) = source.as_bytes().get(offset) {
        is_negated |= *skipped == b'-';
        offset = super::scan::skip_blank(source, offset + 1).0;
    }
    (offset, is_negated)
}

/// Returns the characters of the raw string that `text` starts with, and whether it is closed on
/// its line. Returns `None` if `text` starts with something else.
pub fn raw_contents(text: &str) -> Option<(&str, bool)> {
    let rest = text.strip_prefix(RAW_OPENER)?;
    let end = rest.find(|c| c == '"' || is_line_break(c)).unwrap_or(rest.len());
    Some((&rest[..end], rest[end..].starts_with('"')))
}

/// Returns the characters of the character or string literal that `text` starts with.
pub fn quoted_value(text: &str) -> String {
    if let Some((contents, _)) = raw_contents(text) {
        return contents.to_owned();
    }
    let mut value = String::new();
    // Haskell allows surrogates, which a `char` cannot hold.
    scan_quoted(text, |code| value.push(char::from_u32(code).unwrap_or('\u{fffd}')));
    value
}

/// Whether the character or string literal `text` contains an escape for a surrogate code point.
pub fn has_surrogate(text: &str) -> bool {
    let mut has_one = false;
    if text.contains('\\') && !text.starts_with(RAW_OPENER) {
        scan_quoted(text, |code| has_one |= char::from_u32(code).is_none());
    }
    has_one
}

fn radix(text: &[u8]) -> Option<u32> {
    match text {
        [b'0', b'x' | b'X', ..] => Some(16),
        [b'0', b'o' | b'O', ..] => Some(8),
        _ => None,
    }
}

/// Scans the character or string literal that `text` starts with, and calls `emit` with each code
/// point of its value. Returns the literal's length and any error. After an error, the length is
/// the number of bytes to skip.
pub fn scan_quoted(text: &str, mut emit: impl FnMut(u32)) -> (usize, Option<LexError>) {
    let quote = char::from(text.as_bytes()[0]);
    let (mut rest, mut count, mut error) = (&text[1..], 0, None);
    let is_closed = loop {
        let Some(c) = rest.chars().next().filter(|&c| c != '\n' && c != '\r') else { break false };
        rest = &rest[c.len_utf8()..];
        let meaning = match c {
            _ if c == quote => break true,
            '\\' => escape(&mut rest).unwrap_or_else(|bad| {
                error = Some(bad);
                Some(c.into())
            }),
            _ => Some(c.into()),
        };
        if let Some(c) = meaning {
            count += 1;
            emit(c);
        }
    };
    let error = match quote {
        '"' if !is_closed => Some(LexError::UnclosedString),
        '\'' if !is_closed || count != 1 => error.or(Some(LexError::BadCharLiteral)),
        _ => error,
    };
    (text.len() - rest.len(), error)
}

/// The names of the ASCII control characters and the space, as in `\NUL`, indexed by code.
const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

/// Consumes the escape that follows a backslash, and returns its code point. Returns `Ok(None)` for
/// `\&` and for a gap of white space, which stand for no character.
fn escape(rest: &mut &str) -> Result<Option<u32>, LexError> {
    let (meaning, length) = match *rest.as_bytes() {
        [b'&', ..] => (None, 1),
        [b'a', ..] => (Some(0x07), 1),
        [b'b', ..] => (Some(0x08), 1),
        [b'f', ..] => (Some(0x0c), 1),
        [b'n', ..] => (Some('\n'.into()), 1),
        [b'r', ..] => (Some('\r'.into()), 1),
        [b't', ..] => (Some('\t'.into()), 1),
        [b'v', ..] => (Some(0x0b), 1),
        [same @ (b'\\' | b'"' | b'\''), ..] => (Some(same.into()), 1),
        [b'^', letter @ b'@'..=b'_', ..] => (Some((letter - b'@').into()), 2),
        [b'D', b'E', b'L', ..] => (Some(0x7f), 3),
        [b'x', ..] => code_point(rest, 1, 16)?,
        [b'o', ..] => code_point(rest, 1, 8)?,
        [b'0'..=b'9', ..] => code_point(rest, 0, 10)?,
        [space, ..] if space.is_ascii_whitespace() => {
            let after = rest.trim_start().strip_prefix('\\').ok_or(LexError::BadEscape)?;
            (None, rest.len() - after.len())
        }
        _ => {
            let code = CONTROL_NAMES.iter().position(|name| rest.starts_with(name));
            let code = code.ok_or(LexError::BadEscape)?;
            (Some(code as u32), CONTROL_NAMES[code].len())
        }
    };
    *rest = &rest[length..];
    Ok(meaning)
}

fn code_point(text: &str, start: usize, radix: u32) -> Result<(Option<u32>, usize), LexError> {
    let end = text.len() - text[start..].trim_start_matches(|c: char| c.is_digit(radix)).len();
    match u32::from_str_radix(&text[start..end], radix) {
        Ok(code) if code <= u32::from(char::MAX) => Ok((Some(code), end)),
        _ => Err(LexError::BadEscape),
    }
}
