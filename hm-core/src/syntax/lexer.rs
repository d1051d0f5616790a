//! Turns text into tokens. The lexer never fails: bad text becomes an `Invalid` token.

use super::characters::{OPERATOR, PUNCTUATION, WORD, is, is_operator_char, run_end};
use super::module::ImplicitImport;
use super::pragma::Pragmas;
use super::qualified::{IMPLICIT_QUALIFIERS, KnownQualifiers, Qualifiers, unqualified};
use super::recent::{CachedToken, KEY_BYTES, RecentTokens};
use super::scan::{is_comment, scan, scan_common, skip_blank};
use super::token::{Token, TokenKind};
use super::{Dialect, LexError, SymbolId, Symbols, contextual, literal};
use crate::source::Span;

pub struct Lexer<'a> {
    source: &'a str,
    position: usize,
    columns: Columns,
    /// Whether the next token may be the first of a layout block, and so needs its column.
    may_open_block: bool,
    /// The last token, in a dialect that has [`contextual`] tokens. It is `None` in any other.
    previous: Option<Token>,
    pub pragmas: Pragmas,
    pub qualifiers: Qualifiers<'a>,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str, dialect: Dialect, known: KnownQualifiers<'a>) -> Lexer<'a> {
        let pragmas = Pragmas::of(source, dialect);
        let columns = Columns { offset: 0, column: 0 };
        let (kind, symbol, span) = (TokenKind::End, SymbolId::NONE, Span::default());
        let nothing = Token { kind, symbol, span, column: 0, starts_line: false };
        Lexer {
            source,
            position: pragmas.end,
            columns,
            may_open_block: true,
            qualifiers: Qualifiers::new(known, pragmas.dialect),
            previous: contextual::applies_to(&pragmas.dialect).then_some(nothing),
            pragmas,
        }
    }

    /// Returns the next token, or `End` after the last one.
    pub fn next(&mut self, symbols: &mut Symbols) -> Token {
        let source = self.source;
        let (start, line_start) = skip_blank(source, self.position);
        let (kind, length) = match scan_common(source.as_bytes(), start) {
            Some(common) => common,
            None => {
                let (kind, length) = scan(&source[start..]);
                (kind.unwrap_or(TokenKind::Invalid), length)
            }
        };
        // The parser may turn a field's name back into a keyword, which then needs its block.
        let opens_block = kind.opens_block();
        let (kind, length) = match self.previous {
            Some(previous) => {
                contextual::rescan(source, start, (kind, length), previous, &self.pragmas.dialect)
            }
            None => (kind, length),
        };
        let (kind, length) = match self.qualifiers.may_extend(kind) {
            true => self.qualifiers.extend(&source[start..], kind, length),
            false => (kind, length),
        };
        let end = start + length;
        let symbol = match kind {
            TokenKind::Operator | TokenKind::ConstructorOperator
                if source.as_bytes()[start] == b'`' =>
            {
                symbols.intern(source[start..end].trim_matches(['`', ' ']))
            }
            TokenKind::Lower
            | TokenKind::Upper
            | TokenKind::Operator
            | TokenKind::ConstructorOperator => symbols.intern(&source[start..end]),
            _ => SymbolId::NONE,
        };
        if let Some(offset) = line_start {
            self.columns = Columns { offset, column: 0 };
        }
        let starts_line = line_start.is_some();
        let column = if starts_line || self.may_open_block {
            self.columns.advance(source, start)
        } else {
            0
        };
        (self.position, self.may_open_block) = (end, opens_block || symbol == SymbolId::REC);
        let token = Token { kind, symbol, span: Span::new(start, end), column, starts_line };
        if let Some(previous) = &mut self.previous {
            *previous = token;
        }
        token
    }

    /// Returns the qualifiers that the tokens so far have used without an import.
    pub fn implicit_imports(&self) -> Vec<ImplicitImport> {
        self.qualifiers.implicit_imports(self.source.len())
    }

    /// The lexer's fast path. Fills the spare capacity of `tokens` with what [`Lexer::next`] would
    /// return, for as long as the line continues with short tokens that need no column and no
    /// qualifier. Most tokens are of that kind.
    pub fn lex_short_tokens(
        &mut self,
        tokens: &mut Vec<Token>,
        recent: &mut RecentTokens,
        symbols: &mut Symbols,
    ) {
        if self.may_open_block || self.qualifiers.expects_a_name() {
            return;
        }
        let (bytes, mut end) = (self.source.as_bytes(), self.position);
        while tokens.len() < tokens.capacity()
            && let Some(&first) = bytes.get(end)
            && let start = end + usize::from(first == b' ')
            && let Some(text) = bytes[start..].first_chunk()
            && let Some((key, length)) = short_token_key(text)
        {
            let span = Span::new(start, start + length);
            let slot = recent.slot(key);
            if slot.key != key {
                let Some((kind, symbol)) =
                    cacheable_token(&self.source[span.range()], self.previous.is_some(), symbols)
                else {
                    break;
                };
                *slot = CachedToken { key, kind, symbol };
            }
            let CachedToken { kind, symbol, .. } = *slot;
            tokens.push(Token { kind, symbol, span, column: 0, starts_line: false });
            end = start + length;
        }
        self.position = end;
        if let Some(previous) = &mut self.previous {
            *previous = tokens.last().copied().unwrap_or(*previous);
        }
    }
}

/// Returns the bytes, packed into a cache key, and the length of the word, operator or punctuation
/// that `text` starts with. Returns `None` if the token is too long, or may continue with a
/// non-ASCII character or as a qualified name.
#[inline(always)]
fn short_token_key(text: &[u8; KEY_BYTES]) -> Option<(u64, usize)> {
    let length = match text[0] {
        _ if is(text, 0, WORD) => run_end(text, 1, WORD),
        _ if is(text, 0, OPERATOR) => run_end(text, 1, OPERATOR),
        _ if is(text, 0, PUNCTUATION) => 1,
        _ => return None,
    };
    let bytes = u64::from_le_bytes(*text);
    match bytes.checked_shr(8 * length as u32)? as u8 {
        0x80.. => None,
        b'.' if (bytes as u8).is_ascii_uppercase() => None,
        _ => Some((bytes & ((1 << (8 * length)) - 1), length)),
    }
}

/// Returns the kind and symbol of `text`, if it is one token that means the same everywhere and
/// does not affect how the next token is lexed.
#[cold]
fn cacheable_token(
    text: &str,
    has_contextual_tokens: bool,
    symbols: &mut Symbols,
) -> Option<(TokenKind, SymbolId)> {
    use TokenKind::{ConstructorOperator, Import, Lower, Module, Operator, Upper};
    match scan_common(text.as_bytes(), 0).filter(|scanned| scanned.1 == text.len())?.0 {
        _ if text.starts_with("--") || text == "rec" => None,
        _ if has_contextual_tokens && contextual::may_differ(text) => None,
        Import | Module => None,
        kind if kind.opens_block() => None,
        kind @ (Lower | Upper | Operator | ConstructorOperator) => {
            Some((kind, symbols.intern(text)))
        }
        kind => Some((kind, SymbolId::NONE)),
    }
}

/// Returns every token of `source`, ignoring layout. Its pragmas are applied to `dialect`.
pub fn tokens(source: &str, dialect: Dialect) -> impl Iterator<Item = Token> {
    let (mut lexer, mut symbols) =
        (Lexer::new(source, dialect, KnownQualifiers::Nothing), Symbols::default());
    std::iter::repeat_with(move || lexer.next(&mut symbols))
        .take_while(|token| token.kind != TokenKind::End)
}

/// Returns the qualifiers that `source` uses without an import, as parsing it would find them.
pub fn implicit_imports(
    source: &str,
    dialect: Dialect,
    known: KnownQualifiers<'_>,
) -> Vec<ImplicitImport> {
    let ends_in_qualifier = |(dot, _): (usize, _)| {
        IMPLICIT_QUALIFIERS.iter().any(|entry| source[..dot].ends_with(entry.0))
    };
    if !source.match_indices('.').any(ends_in_qualifier) {
        return Vec::new();
    }
    let (mut lexer, mut symbols) = (Lexer::new(source, dialect, known), Symbols::default());
    while lexer.next(&mut symbols).kind != TokenKind::End {}
    lexer.implicit_imports()
}

/// Returns the first of the ascending `offsets` that is inside a token, and so is not in a comment.
pub fn first_outside_comments(source: &str, offsets: impl Iterator<Item = usize>) -> Option<usize> {
    let mut offsets = offsets.peekable();
    tokens(source, Dialect::PLAIN).map(|token| token.span.range()).find_map(|token| {
        while offsets.next_if(|&offset| offset < token.start).is_some() {}
        offsets.next_if(|&offset| offset < token.end)
    })
}

/// Scans the `Invalid` token at `span` again, and returns what is wrong with it.
pub fn lex_error(source: &str, span: Span) -> Option<LexError> {
    let text = &source[span.start as usize..];
    literal::raw_contents(text).map(|_| LexError::UnclosedRawString).or_else(|| scan(text).0.err())
}

/// Whether `name` can name a type, class or constructor, like `Maybe`.
pub fn is_constructor_name(name: &str) -> bool {
    is_one_token(name, TokenKind::Upper)
}

/// Whether `name` can name a variable, like `map` or `++`.
pub fn is_value_name(name: &str) -> bool {
    is_field_name(name)
        || (is_one_token(name, TokenKind::Operator) && is_operator_name(name) && !is_comment(name))
}

/// Whether `name` can follow the dot that reads a field, in every dialect.
pub fn is_field_name(name: &str) -> bool {
    is_one_token(name, TokenKind::Lower)
}

/// Whether a name is made of symbols, so that it needs brackets to stand alone.
pub fn is_operator_name(name: &str) -> bool {
    unqualified(name).starts_with(is_operator_char)
}

/// Returns a name as it is written on its own: an operator gets brackets, as in `(+)`.
pub fn standalone(name: &str) -> String {
    if is_operator_name(name) { format!("({name})") } else { name.to_owned() }
}

fn is_one_token(text: &str, kind: TokenKind) -> bool {
    matches!(scan(text), (Ok(found), length) if found == kind && length == text.len())
}

/// The distance between tab stops, which Haskell's layout rule specifies.
const TAB_WIDTH: usize = 8;

/// A column counter. It resumes from the last offset that it was asked about, so that a long line
/// takes linear time.
struct Columns {
    offset: usize,
    column: usize,
}

impl Columns {
    fn advance(&mut self, source: &str, to: usize) -> u16 {
        let text = &source[self.offset..to];
        if text.is_ascii() && !text.bytes().fold(false, |any, byte| any | (byte < b' ')) {
            self.column += text.len();
        } else {
            self.column = text.chars().fold(self.column, |column, c| match c {
                '\t' => column / TAB_WIDTH * TAB_WIDTH + TAB_WIDTH,
                '\n' | '\r' => 0,
                '\u{feff}' => column,
                _ => column + 1,
            });
        }
        self.offset = to;
        u16::try_from(self.column + 1).unwrap_or(u16::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PIECES: [&str; 34] = [
        "r",
        "\"",
        "?",
        "type",
        ",",
        "_0",
        "x",
        "longish",
        "longer_name",
        "M",
        "M.x",
        "import M",
        "module",
        "let",
        "rec",
        "of",
        "1",
        "1.5",
        "é",
        "→",
        "+",
        "-",
        "--",
        ".",
        ":",
        "=",
        "\\",
        "(",
        "{",
        "{-",
        "-}",
        "'",
        "`",
        "\n",
    ];

    fn read(source: &str, uses_fast_path: bool) -> Vec<(TokenKind, SymbolId, Span, u16, bool)> {
        let (mut lexer, mut symbols) =
            (Lexer::new(source, Dialect::PLAIN, KnownQualifiers::Nothing), Symbols::default());
        let (mut tokens, mut recent) = (Vec::with_capacity(source.len()), RecentTokens::EMPTY);
        while tokens.last().is_none_or(|token: &Token| token.kind != TokenKind::End) {
            if uses_fast_path {
                lexer.lex_short_tokens(&mut tokens, &mut recent, &mut symbols);
            }
            tokens.push(lexer.next(&mut symbols));
        }
        tokens
            .iter()
            .map(|token| (token.kind, token.symbol, token.span, token.column, token.starts_line))
            .collect()
    }

    #[test]
    fn the_fast_path_gives_the_same_tokens() {
        for first in PIECES {
            for (second, third) in PIECES.iter().flat_map(|a| PIECES.map(|b| (a, b))) {
                for gap in ["", " "] {
                    let plain = format!("f {first}{gap}{second}{gap}{third} M.y and more");
                    for source in [format!("{{-# EDITION 2 #-}} {plain}"), plain] {
                        assert!(read(&source, true) == read(&source, false), "{source}");
                    }
                }
            }
        }
    }
}
