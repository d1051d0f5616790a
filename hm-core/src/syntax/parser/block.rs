//! Parses blocks of items, which are delimited by braces or by Haskell's layout rule.
//!
//! Unlike the algorithm in the Haskell report, this one inserts no braces. `peek` returns `End` for
//! a line that is not indented past the block, and a block closes at the first token that cannot
//! continue it, such as a closing bracket, a comma or `in`.

use super::{Parse, Parser};
use crate::syntax::SymbolId;
use crate::syntax::lookahead::Lookahead;
use crate::syntax::token::TokenKind::{self, *};

/// What a block holds.
#[derive(Clone, Copy)]
pub enum Items {
    Declarations,
    Alternatives,
    Statements,
}

pub type ItemParser<'p, 'a> = &'p mut dyn FnMut(&mut Parser<'a>) -> Parse<()>;

impl<'a> Parser<'a> {
    /// Parses the block after `let`, `where`, `of` or `do`, and calls `item` to parse each item.
    pub(super) fn block(&mut self, items: Items, item: ItemParser<'_, 'a>) -> Parse<()> {
        let outer = self.indent;
        let parsed = self.nested(|parser| match parser.peek() {
            OpenBrace => parser.braced_items(item),
            // GHC lets the brace stand in the column of the enclosing block.
            End if parser.token().kind == OpenBrace && parser.token().column == outer => {
                parser.braced_items(item)
            }
            End => Ok(()),
            _ => parser.laid_out_items(items, item),
        });
        self.indent = outer;
        // The token that closed this block may end the enclosing item too, so no token is exempt
        // from layout any longer.
        self.item_start = usize::MAX;
        parsed
    }

    fn braced_items(&mut self, item: ItemParser<'_, 'a>) -> Parse<()> {
        let opener = self.advance().span;
        self.indent = 0;
        loop {
            while self.eat(Semicolon) {}
            if !matches!(self.peek(), CloseBrace | End) {
                self.block_item(item)?;
            }
            if self.peek() != Semicolon {
                return self.close(CloseBrace, opener);
            }
        }
    }

    fn laid_out_items(&mut self, items: Items, item: ItemParser<'_, 'a>) -> Parse<()> {
        (self.indent, self.item_start) = (self.token().column, self.position);
        let has_item = if self.peek() == Semicolon {
            self.next_item(items)
        } else {
            // A guard may end in a `let` that is empty.
            can_start_item(self.peek())
                && !(self.dialect.has_rare_haskell && matches!(self.peek(), Equals | Arrow))
        };
        if !has_item {
            return Ok(());
        }
        loop {
            self.item_start = self.position;
            self.block_item(item)?;
            if !self.next_item(items) {
                return Ok(());
            }
        }
    }

    fn block_item(&mut self, item: ItemParser<'_, 'a>) -> Parse<()> {
        if self.is_recovering { self.parse_or_skip(item) } else { item(self) }
    }

    /// Moves to the next item of a layout block, and returns whether there is one.
    fn next_item(&mut self, items: Items) -> bool {
        let end_of_item = self.position;
        while self.eat(Semicolon) {}
        let (token, after_semicolon) = (self.token(), self.position > end_of_item);
        let is_aligned = token.starts_line && token.column == self.indent;
        let is_inside = is_aligned || (after_semicolon && self.peek() != End);
        let is_infix = token.kind.is_operator() && token.symbol != SymbolId::MINUS;
        if !is_inside || is_infix || !can_start_item(token.kind) {
            return false;
        }
        // In `f x = y where y = x; f 1`, the semicolon belongs to the enclosing block.
        let may_be_outer = !is_aligned || self.indent <= self.margin;
        if may_be_outer && !items.can_start_with(self.lookahead()) {
            self.position = end_of_item;
            return false;
        }
        true
    }
}

impl Items {
    fn can_start_with(self, next: Lookahead<'_>) -> bool {
        match self {
            Items::Declarations => next.is_local_declaration(),
            Items::Alternatives => next.is_alternative(),
            Items::Statements => !next.is_binding(),
        }
    }
}

fn can_start_item(kind: TokenKind) -> bool {
    !kind.continues() && !matches!(kind, End | Where | Deriving | DoubleColon)
}
