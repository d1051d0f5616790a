//! Recognises the token, white space or comment at the start of a text. These functions have no
//! state, so what came earlier does not matter.

use super::characters::{
    MAY_BE_BLANK, NOT_ASCII, OPERATOR, SPACE, WORD, is, is_mathematical, is_operator_char, run_end,
};
use super::token::TokenKind;
use super::{LexError, literal, pragma};
use crate::source::is_line_break;

/// Skips white space and comments. Returns the offset after them and, if they hold a line break,
/// the offset at which the last line starts.
#[inline(always)]
pub fn skip_blank(source: &str, position: usize) -> (usize, Option<usize>) {
    skip_blank_until(source, position, pragma::is_language)
}

/// Like [`skip_blank`], but `is_pragma` says which comments are not to be skipped.
#[inline(always)]
pub fn skip_blank_until(
    source: &str,
    mut position: usize,
    is_pragma: fn(&str) -> bool,
) -> (usize, Option<usize>) {
    let (bytes, mut line_start) = (source.as_bytes(), None);
    loop {
        position = run_end(bytes, position, SPACE);
        if !is(bytes, position, MAY_BE_BLANK) {
            break;
        }
        position += match bytes[position..] {
            [b'\n' | b'\r', ..] => {
                line_start = Some(position + 1);
                1
            }
            [b'-', b'-', ..] if is_comment(&source[position..]) => line_length(&source[position..]),
            [b'{', b'-', ..] if !is_pragma(&source[position..]) => {
                let Some(length) = block_comment(&source[position..]) else { break };
                if let Some(at) = source[position..position + length].rfind(is_line_break) {
                    line_start = Some(position + at + 1);
                }
                length
            }
            [0x80..=0xff, ..] => match source[position..].chars().next() {
                Some(c) if c.is_whitespace() || c == '\u{feff}' => c.len_utf8(),
                _ => break,
            },
            _ => break,
        };
    }
    (position, line_start)
}

/// Whether `text` starts with a line comment. Dashes start one unless they are part of an operator
/// such as `-->`.
pub fn is_comment(text: &str) -> bool {
    text.starts_with("--") && !text.trim_start_matches('-').starts_with(is_mathematical)
}

pub fn line_length(text: &str) -> usize {
    let (bytes, mut length) = (text.as_bytes(), 0);
    while length < bytes.len() && bytes[length] != b'\n' && bytes[length] != b'\r' {
        length += 1;
    }
    length
}

/// Returns the length of the nestable `{- -}` comment that `text` starts with, or `None` if it is
/// not closed.
fn block_comment(text: &str) -> Option<usize> {
    let (mut depth, mut position) = (0, 0);
    loop {
        match text.as_bytes().get(position..position + 2)? {
            b"{-" => (depth, position) = (depth + 1, position + 2),
            b"-}" if depth == 1 => return Some(position + 2),
            b"-}" => (depth, position) = (depth - 1, position + 2),
            _ => position += 1,
        }
    }
}

/// Returns the kind and length of the token at `start`, if it is a bracket, a separator, or a word
/// or operator in plain ASCII. Nearly all tokens are one of those.
#[inline(always)]
pub fn scan_common(bytes: &[u8], start: usize) -> Option<(TokenKind, usize)> {
    let (kind, end) = match *bytes.get(start)? {
        b'(' => return Some((TokenKind::OpenParen, 1)),
        b')' => return Some((TokenKind::CloseParen, 1)),
        b'[' => return Some((TokenKind::OpenBracket, 1)),
        b']' => return Some((TokenKind::CloseBracket, 1)),
        b'{' if bytes.get(start + 1) != Some(&b'-') => return Some((TokenKind::OpenBrace, 1)),
        b'}' => return Some((TokenKind::CloseBrace, 1)),
        b',' => return Some((TokenKind::Comma, 1)),
        b';' => return Some((TokenKind::Semicolon, 1)),
        b'A'..=b'Z' => (TokenKind::Upper, run_end(bytes, start + 1, WORD)),
        b'a'..=b'z' | b'_' => {
            let end = run_end(bytes, start + 1, WORD);
            (TokenKind::of_lower(&bytes[start..end]), end)
        }
        _ if is(bytes, start, OPERATOR) => match &bytes[start..run_end(bytes, start + 1, OPERATOR)]
        {
            // `f=\x->x` is meant as a definition, not as an operator `=\`.
            [b'=', b'\\'] => (TokenKind::Equals, start + 1),
            run => (TokenKind::of_operator(run), start + run.len()),
        },
        _ => return None,
    };
    (!is(bytes, end, NOT_ASCII)).then_some((kind, end - start))
}

/// Returns the kind and length of any token that `text` starts with. After an error, the length is
/// the number of bytes to skip.
pub fn scan(text: &str) -> (Result<TokenKind, LexError>, usize) {
    if let Some((kind, length)) = scan_common(text.as_bytes(), 0) {
        return (Ok(kind), length);
    }
    let Some(first) = text.chars().next() else { return (Ok(TokenKind::End), 0) };
    let single = |kind: TokenKind| (Ok(kind), first.len_utf8());
    match first {
        '{' => match block_comment(text) {
            Some(length) => (Err(LexError::Pragma), length),
            None => (Err(LexError::UnclosedComment), text.len()),
        },
        'λ' => single(TokenKind::Backslash),
        '→' => single(TokenKind::Arrow),
        '←' => single(TokenKind::LeftArrow),
        '⇒' => single(TokenKind::FatArrow),
        '∷' => single(TokenKind::DoubleColon),
        '∀' => single(TokenKind::Forall),
        '0'..='9' => {
            let (kind, length) = literal::scan_number(text.as_bytes(), false);
            (Ok(kind), length)
        }
        '"' | '\'' => {
            let (length, error) = literal::scan_quoted(text, |_| {});
            let kind = if first == '"' { TokenKind::String } else { TokenKind::Char };
            (error.map_or(Ok(kind), Err), length)
        }
        '`' => backticked(text),
        '‘'..='‟' => (Err(LexError::CurlyQuote(first)), first.len_utf8()),
        _ if first == '_' || unicode_ident::is_xid_start(first) => {
            let (kind, length) = word(text);
            (Ok(kind), length)
        }
        _ if is_operator_char(first) => {
            let run = &text[..text.find(|c| !is_operator_char(c)).unwrap_or(text.len())];
            (Ok(TokenKind::of_operator(run.as_bytes())), run.len())
        }
        _ => (Err(LexError::Character(first)), first.len_utf8()),
    }
}

fn word(text: &str) -> (TokenKind, usize) {
    let is_part = |c: char| c == '\'' || c.is_numeric() || unicode_ident::is_xid_continue(c);
    let word = &text[..text.find(|c| !is_part(c)).unwrap_or(text.len())];
    let is_upper = word.starts_with(char::is_uppercase);
    (if is_upper { TokenKind::Upper } else { TokenKind::of_lower(word.as_bytes()) }, word.len())
}

fn backticked(text: &str) -> (Result<TokenKind, LexError>, usize) {
    let inside = text[1..].trim_start_matches(' ');
    let (kind, length) = word(inside);
    let is_name = inside.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c));
    match (kind, inside[length..].trim_start_matches(' ').strip_prefix('`').filter(|_| is_name)) {
        (TokenKind::Lower, Some(rest)) => (Ok(TokenKind::Operator), text.len() - rest.len()),
        (TokenKind::Upper, Some(rest)) => {
            (Ok(TokenKind::ConstructorOperator), text.len() - rest.len())
        }
        _ => (Err(LexError::BadBacktick), 1),
    }
}
