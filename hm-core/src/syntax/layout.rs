//! What layout can be done before parsing: finding where top-level items surely start, and the
//! lines that continue the one above whatever their indentation.
//!
//! The rest of Haskell's layout rule needs the parser's state, and is in `parser/block.rs`.

use super::footprint::most_tokens;
use super::lexer::Lexer;
use super::lookahead::Lookahead;
use super::pragma::Pragmas;
use super::qualified::Known;
use super::recent::Recent;
use super::token::{Token, TokenKind, TokenKind::*};
use super::{Dialect, SymbolId, Symbols};
use crate::source::Span;

/// A batch of about this many tokens stays in the cache until it is parsed.
/// Fuzzing uses short inputs, which must be cut into batches too.
const BATCH: usize = if cfg!(fuzzing) { 2 } else { 1024 };

/// Hands out tokens a few whole top-level items at a time.
pub struct Batches<'a> {
    lexer: Lexer<'a>,
    recent: Recent,
    /// It has what the pragmas and the header imply.
    pub dialect: Dialect,
    /// The column of the first token, and so of the top level. A text without items has none.
    pub margin: u16,
    /// The tokens from `module` to `where`, which have no layout, and then `End`.
    pub header: Vec<Token>,
    /// The tokens of the batch being read that are first on their lines.
    line_starts: Vec<usize>,
    /// Where a batch has had to stop short, with an `End` of its own.
    pub cut: Option<Span>,
}

impl<'a> Batches<'a> {
    /// Also gives the first batch. The last token of each is `End`, or the first of the next.
    ///
    /// A header that is not to be trusted to have its `where` ends before a word at its own margin.
    pub fn new(
        source: &'a str,
        has_items: bool,
        trusts_header: bool,
        dialect: Dialect,
        known: Known<'a>,
        symbols: &mut Symbols,
    ) -> (Batches<'a>, Vec<Token>) {
        let (mut lexer, mut tokens) = (
            Lexer::new(source, dialect, known),
            Vec::with_capacity(source.len().min(BATCH * 2) + 1),
        );
        let (mut first, mut header) = (lexer.next(symbols), Vec::new());
        let has_header = has_items && first.kind == Module;
        let dialect = lexer.pragmas.dialect;
        let dialect = if has_header { dialect.under_header() } else { dialect };
        lexer.qualifiers.takes_any = dialect.takes_any_qualifier;
        if has_header {
            let margin = first.column;
            let starts_body = |it: Token| {
                let is_word =
                    matches!(it.kind, Lower | Import | Data | Newtype | Type | Class | Instance);
                it.kind == End
                    || (!trusts_header && is_word && it.starts_line && it.column <= margin)
            };
            while !starts_body(first)
                && header.last().is_none_or(|it: &Token| it.kind != Where)
                && header.len() <= most_tokens(0)
            {
                header.push(Token { starts_line: false, ..first });
                first = lexer.next(symbols);
            }
            header.push(Token { kind: End, symbol: SymbolId::NONE, ..first });
        }
        tokens.push(first);
        let margin = if has_items { first.column } else { 0 };
        let most = most_tokens(0).saturating_sub(header.len());
        let mut batches = Batches {
            lexer,
            recent: Recent::EMPTY,
            dialect,
            margin,
            header,
            line_starts: Vec::new(),
            cut: None,
        };
        batches.advance(&mut tokens, most, symbols);
        (batches, tokens)
    }

    /// Whether any name so far may have had a qualifier.
    pub fn has_qualifiers(&self) -> bool {
        self.lexer.qualifiers.is_active
    }

    pub fn pragmas(&mut self) -> &mut Pragmas {
        &mut self.lexer.pragmas
    }

    /// Replaces a batch by the one that starts with its last token, and has at `most` so many.
    pub fn advance(&mut self, tokens: &mut Vec<Token>, most: usize, symbols: &mut Symbols) {
        tokens.drain(..tokens.len() - 1);
        // Inside braces, or a block at the margin, a line at the margin starts no top-level item.
        let (mut braces, mut has_block_at_margin) = (Braces::default(), false);
        while tokens[tokens.len() - 1].kind != End {
            self.lexer.run_on(tokens, &mut self.recent, symbols);
            let (last, token) = (tokens[tokens.len() - 1], self.lexer.next(symbols));
            if tokens.len() > most {
                self.cut = Some(tokens[most].span);
                *tokens = vec![Token { kind: End, ..last }];
                return self.line_starts.clear();
            }
            if token.starts_line {
                self.line_starts.push(tokens.len());
            }
            tokens.push(token);
            if token.column != 0 && token.column <= self.margin {
                let opens_block =
                    matches!(last.kind, Let | Of | Do) || last.symbol == SymbolId::REC;
                has_block_at_margin |= opens_block || !token.starts_line;
                let starts_item =
                    matches!(token.kind, Lower | Data | Instance) && !is_unfinished(last.kind);
                if starts_item
                    && !has_block_at_margin
                    && tokens.len() > BATCH
                    && braces.are_closed(tokens)
                {
                    break;
                }
            }
        }
        for index in self.line_starts.drain(..) {
            tokens[index].starts_line = !continues_line_above(tokens, index, self.margin);
        }
    }
}

/// Counts the open braces of a growing batch, going on from where it was last asked.
#[derive(Default)]
struct Braces {
    open: usize,
    counted: usize,
}

impl Braces {
    fn are_closed(&mut self, tokens: &[Token]) -> bool {
        for token in &tokens[std::mem::replace(&mut self.counted, tokens.len())..] {
            if matches!(token.kind, OpenBrace | CloseBrace) {
                let step = if token.kind == OpenBrace { 1 } else { -1 };
                self.open = self.open.saturating_add_signed(step);
            }
        }
        self.open == 0
    }
}

/// Whether the line that starts at `index` cannot be the start of a new item.
fn continues_line_above(tokens: &[Token], index: usize, margin: u16) -> bool {
    let token = tokens[index];
    let above = match tokens[..index] {
        [.., Token { kind: Let, .. }, Token { symbol: SymbolId::REC, .. }] => Let,
        _ => tokens[index - 1].kind,
    };
    let line = Lookahead { tokens: &tokens[index..], indent: margin };
    // A new declaration stays one even after an unfinished line, which then is the error.
    let finishes_above = token.column <= margin
        && is_unfinished(above)
        && !ends_in_fixity(&tokens[..index])
        && match above {
            Let | OpenBrace => true,
            Of => line.is_alternative() || !is_declaration(line),
            _ => !is_declaration(line),
        };
    token.kind.continues() || finishes_above
}

pub fn is_unfinished(last: TokenKind) -> bool {
    matches!(last, Case | Do | Else | If | In | Let | Of | Then)
        || matches!(
            last,
            Arrow | Backslash | Bar | Comma | DotDot | DoubleColon | Equals | FatArrow | LeftArrow
        )
        || last.is_operator()
        || last.is_opening_bracket()
}

/// `infixl 6 +, -` ends in an operator, and is finished all the same.
fn ends_in_fixity(before: &[Token]) -> bool {
    let mut kinds = before.iter().rev().map(|token| token.kind);
    while kinds.next().is_some_and(TokenKind::is_operator) {
        match kinds.next() {
            Some(Comma) => {}
            Some(Int) => return matches!(kinds.next(), Some(Infix | InfixLeft | InfixRight)),
            keyword => return matches!(keyword, Some(Infix | InfixLeft | InfixRight)),
        }
    }
    false
}

pub fn is_declaration(line: Lookahead<'_>) -> bool {
    matches!(line.kind(0), Class | Data | Import | Instance | Newtype | Type)
        || line.is_local_declaration()
}
