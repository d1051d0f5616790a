//! Error recovery within an item, for a lenient dialect such as an editor uses.
//!
//! Code that is still being typed usually lacks its end. So an item with a syntax error is parsed a
//! second time. In that parse, a missing token is treated as present, a missing expression becomes
//! `Invalid`, a missing type becomes `_`, and a line of a block that still fails is left out. No
//! diagnostic comes from such a tree.

use super::binding::{BlockBuilder, Declaration};
use super::block::ItemParser;
use super::{Goal, Parse, ParseFailure, Parser, StackExhausted};
use crate::source::Span;
use crate::support::List;
use crate::syntax::ast::{
    Binding, Body, Clause, ExprId, ExprKind, PatternKind, TypeExprId, TypeExprKind,
};
use crate::syntax::program::Program;
use crate::syntax::token::{Token, TokenKind::*};
use crate::syntax::{Expected, SymbolId};

impl<'a> Parser<'a> {
    /// Parses the item from the token `start` to the current position again, with error recovery.
    /// Returns whether that succeeded.
    pub(super) fn parse_leniently(
        &mut self,
        start: usize,
        goal: Goal,
        program: &mut Program,
        block: &mut BlockBuilder,
    ) -> Result<bool, StackExhausted> {
        let (end, indent) = (self.position, self.indent);
        // The next item's first token is replaced by `End` for now, so that an unclosed bracket
        // cannot consume that item.
        let (next, last) = (self.tokens[end], self.tokens[end - 1].span);
        let span = Span { start: last.end, ..last };
        self.tokens[end] = Token { kind: End, symbol: SymbolId::NONE, span, ..next };
        (self.position, self.item_start, self.is_recovering) = (start, start, true);
        let parsed = self.item(if next.kind == End { goal } else { Goal::File }, program, block);
        self.tokens[end] = next;
        (self.position, self.indent, self.is_recovering) = (end, indent, false);
        match parsed.map_err(|failure| *failure) {
            Ok(()) => program.annotations.append(&mut self.annotations),
            Err(ParseFailure::StackExhausted) => return Err(StackExhausted),
            Err(ParseFailure::Error(..)) => {
                self.drop_unfinished();
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fails at the next token because `expected` is missing. During error recovery it succeeds
    /// instead.
    #[cold]
    pub(super) fn missing(&self, expected: Expected, opener: Option<Span>) -> Parse<()> {
        if self.is_recovering { Ok(()) } else { self.unexpected(expected, opener) }
    }

    #[cold]
    pub(super) fn missing_expression(
        &mut self,
        expected: Expected,
        opener: Option<Span>,
    ) -> Parse<ExprId> {
        self.missing(expected, opener).map(|()| self.placeholder())
    }

    #[cold]
    pub(super) fn missing_type(&mut self) -> Parse<TypeExprId> {
        self.missing(Expected::Type, None)?;
        let unknown = TypeExprKind::Named(self.ast.symbols.intern("_"));
        Ok(self.ast.add_type(unknown, self.gap()))
    }

    /// Adds an `Invalid` expression, which can have any type. If the next token is invalid, the
    /// placeholder consumes it.
    pub(super) fn placeholder(&mut self) -> ExprId {
        let span = if self.peek() == Invalid { self.advance().span } else { self.gap() };
        self.ast.add_expr(ExprKind::Invalid, span)
    }

    /// Returns the empty span just after the last token consumed, which is where something is
    /// missing.
    pub(super) fn gap(&self) -> Span {
        let end = self.tokens[self.position.saturating_sub(1)].span.end;
        Span { start: end, end }
    }

    /// Whether error recovery is on and a list ends here, just after a separator.
    pub(super) fn is_cut_short(&self) -> bool {
        self.is_recovering && (self.peek() == End || self.peek().is_closing_bracket())
    }

    /// Parses an expression as the binding `_ = expression`. Unlike a snippet's final expression, a
    /// binding can stand anywhere at the top level.
    pub(super) fn nameless_binding(&mut self) -> Parse<Declaration> {
        let start = self.token().span;
        let (body, span) = (Body::Plain(self.expression()?), self.span_from(start));
        let head = Span { end: start.start, ..start };
        let clause = Clause { patterns: List::EMPTY, body, locals: None, span: head };
        let pattern = Some(self.ast.add_pattern(PatternKind::Wildcard, head));
        let clauses = self.ast.clauses.add_all([clause]);
        Ok(Declaration::Pattern(Binding { binders: List::EMPTY, pattern, clauses, span }))
    }

    /// Parses an item of a block, or skips it if it has a syntax error. Either way, at least one
    /// token is consumed.
    pub(super) fn parse_or_skip(&mut self, item: ItemParser<'_, 'a>) -> Parse<()> {
        let (start, indent) = (self.position, self.indent);
        let (exprs, patterns) = (self.pending_exprs.len(), self.pending_patterns.len());
        let (chain, clauses) = (self.pending_chain.len(), self.pending_clauses.len());
        match item(self) {
            Ok(()) if self.position > start => return Ok(()),
            Err(failure) if !failure.is_syntax_error() => return Err(failure),
            _ => {}
        }
        self.pending_exprs.truncate(exprs);
        self.pending_patterns.truncate(patterns);
        self.pending_chain.truncate(chain);
        self.pending_clauses.truncate(clauses);
        (self.position, self.indent, self.item_start) =
            (self.position.max(start + 1), indent, start);
        while !matches!(self.peek(), End | Semicolon) {
            self.position += 1;
        }
        Ok(())
    }
}
