//! Parses the expressions in brackets: tuples, sections, lists, ranges and comprehensions.

use super::{Parse, Parser};
use crate::support::List;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    pub(super) fn parenthesised(&mut self) -> Parse<ExprId> {
        let opener = self.advance().span;
        let inner = match self.peek() {
            CloseParen => self.finish(ExprKind::Tuple(List::EMPTY), opener),
            Comma => {
                let size = self.tuple_size();
                self.finish(ExprKind::TupleConstructor(size), opener)
            }
            next if next.is_operator() && self.lookahead().kind(1) == CloseParen => {
                self.name_expression()
            }
            Operator => match self.certain_selector()? {
                Some(selector) => selector,
                None => self.tuple_or_single()?,
            },
            _ => self.tuple_or_single()?,
        };
        self.close(CloseParen, opener)?;
        self.ast[inner].span = self.span_from(opener);
        Ok(inner)
    }

    fn tuple_or_single(&mut self) -> Parse<ExprId> {
        let chain = self.operator_chain(true)?;
        let first = self.annotation(chain)?;
        if self.peek() != Comma {
            return Ok(first);
        }
        let mark = self.push_items(first)?;
        let components = self.take_exprs(mark);
        Ok(self.finish(ExprKind::Tuple(components), self.ast[first].span))
    }

    pub(super) fn list(&mut self) -> Parse<ExprId> {
        let opener = self.advance().span;
        let is_empty = self.peek() == CloseBracket;
        let kind = if is_empty { ExprKind::List(List::EMPTY) } else { self.list_contents()? };
        self.close(CloseBracket, opener)?;
        Ok(self.finish(kind, opener))
    }

    fn list_contents(&mut self) -> Parse<ExprKind> {
        let first = self.expression()?;
        if self.eat(Bar) {
            return Ok(ExprKind::Comprehension(first, self.statement_list()?));
        }
        let mark = self.push_items(first)?;
        if self.pending_exprs.len() - mark > 2 || !self.eat(DotDot) {
            return Ok(ExprKind::List(self.take_exprs(mark)));
        }
        let has_end = self.peek() != CloseBracket;
        if has_end {
            let last = self.expression()?;
            self.pending_exprs.push(last);
        }
        Ok(ExprKind::Range { bounds: self.take_exprs(mark), has_end })
    }

    /// Pushes `first` and the expression after each comma on `pending_exprs`. Returns the index at
    /// which they start, for `take_exprs`.
    fn push_items(&mut self, first: ExprId) -> Parse<usize> {
        let mark = self.pending_exprs.len();
        self.pending_exprs.push(first);
        while self.eat(Comma) {
            let item = self.expression()?;
            self.pending_exprs.push(item);
        }
        Ok(mark)
    }
}
