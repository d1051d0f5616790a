//! The part of the layout rule that can be applied before parsing. It finds the lines that
//! certainly start top-level items, and the lines that continue the previous line whatever their
//! indentation.
//!
//! The rest of Haskell's layout rule needs the parser's state, and is in `parser/block.rs`.

use super::footprint::max_tokens;
use super::lexer::Lexer;
use super::lookahead::Lookahead;
use super::module::ImplicitImport;
use super::pragma::Pragmas;
use super::qualified::KnownQualifiers;
use super::recent::RecentTokens;
use super::token::{Token, TokenKind, TokenKind::*};
use super::{Dialect, SymbolId, Symbols};
use crate::source::Span;

/// The approximate number of tokens in a batch, which is small enough to stay in the CPU cache
/// until it is parsed. Fuzzing uses short inputs, which must be split into batches too.
const BATCH_TOKENS: usize = if cfg!(fuzzing) { 2 } else { 1024 };

/// A source of tokens that yields them in batches of whole top-level items.
pub struct Batches<'a> {
    lexer: Lexer<'a>,
    recent: RecentTokens,
    /// The caller's dialect, with what the pragmas and the header imply.
    pub dialect: Dialect,
    /// The column of the first token after any header, at which top-level items start. It is 0 for
    /// a text that has no items, such as a lone type.
    pub margin: u16,
    /// The tokens from `module` to `where`, followed by `End`, or no tokens if there is no header.
    /// Layout does not apply to them.
    pub header: Vec<Token>,
    /// The indices of the tokens that are first on their lines, in the batch that is being lexed.
    line_starts: Vec<usize>,
    /// The place at which the program became too large for the memory limit, if it has. A batch
    /// that reaches the limit is replaced by a single `End`.
    pub too_large_at: Option<Span>,
}

impl<'a> Batches<'a> {
    /// Reads the header, and returns the token source with its first batch. The last token of each
    /// batch is either `End` or the first token of the next batch.
    ///
    /// If `trusts_header` is false, the header may lack its `where`. It then also ends before a
    /// word that starts a line and is not indented past `module`.
    pub fn new(
        source: &'a str,
        has_items: bool,
        trusts_header: bool,
        dialect: Dialect,
        known: KnownQualifiers<'a>,
        symbols: &mut Symbols,
    ) -> (Batches<'a>, Vec<Token>) {
        let (mut lexer, mut tokens) = (
            Lexer::new(source, dialect, known),
            Vec::with_capacity(source.len().min(BATCH_TOKENS * 2) + 1),
        );
        let (mut first, mut header) = (lexer.next(symbols), Vec::new());
        let has_header = has_items && first.kind == Module;
        let dialect = lexer.pragmas.dialect;
        let dialect = if has_header { dialect.under_header() } else { dialect };
        lexer.qualifiers.takes_any = dialect.takes_any_qualifier;
        if has_header {
            let margin = first.column;
            let starts_body = |token: Token| {
                let is_word =
                    matches!(token.kind, Lower | Import | Data | Newtype | Type | Class | Instance);
                token.kind == End
                    || (!trusts_header && is_word && token.starts_line && token.column <= margin)
            };
            while !starts_body(first)
                && header.last().is_none_or(|token: &Token| token.kind != Where)
                && header.len() <= max_tokens(0)
            {
                header.push(Token { starts_line: false, ..first });
                first = lexer.next(symbols);
            }
            header.push(Token { kind: End, symbol: SymbolId::NONE, ..first });
        }
        tokens.push(first);
        let margin = if has_items { first.column } else { 0 };
        let limit = max_tokens(0).saturating_sub(header.len());
        let mut batches = Batches {
            lexer,
            recent: RecentTokens::EMPTY,
            dialect,
            margin,
            header,
            line_starts: Vec::new(),
            too_large_at: None,
        };
        batches.advance(&mut tokens, limit, symbols);
        (batches, tokens)
    }

    /// Whether any name so far may have had a qualifier.
    pub fn has_qualifiers(&self) -> bool {
        self.lexer.qualifiers.is_active
    }

    pub fn implicit_imports(&self) -> Vec<ImplicitImport> {
        self.lexer.implicit_imports()
    }

    pub fn pragmas(&mut self) -> &mut Pragmas {
        &mut self.lexer.pragmas
    }

    /// Replaces the batch in `tokens` with the next one, which starts with the old batch's last
    /// token. The new batch may have up to `limit` tokens.
    pub fn advance(&mut self, tokens: &mut Vec<Token>, limit: usize, symbols: &mut Symbols) {
        tokens.drain(..tokens.len() - 1);
        // A line at the margin does not start a top-level item if it is inside braces, or inside a
        // nested block that is itself at the margin.
        let (mut braces, mut has_block_at_margin) = (Braces::default(), false);
        while tokens[tokens.len() - 1].kind != End {
            self.lexer.lex_short_tokens(tokens, &mut self.recent, symbols);
            let (last, token) = (tokens[tokens.len() - 1], self.lexer.next(symbols));
            if tokens.len() > limit {
                self.too_large_at = Some(tokens[limit].span);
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
                    matches!(token.kind, Lower | Data | Instance) && !last.kind.needs_more();
                if starts_item
                    && !has_block_at_margin
                    && tokens.len() > BATCH_TOKENS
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

/// A count of the open braces in a growing batch. Each query resumes where the last one stopped.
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
    // A line that looks like a declaration starts a new item even after an unfinished line. The
    // error is then reported in the unfinished line.
    let finishes_above = token.column <= margin
        && above.needs_more()
        && !ends_in_fixity(&tokens[..index])
        && match above {
            Let | OpenBrace => true,
            Of => line.is_alternative() || !is_declaration(line),
            _ => !is_declaration(line),
        };
    token.kind.continues() || finishes_above
}

/// Whether the tokens end in a fixity declaration such as `infixl 6 +, -`, which is complete
/// although it ends in an operator.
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
