//! Parses expressions, from operator chains down to atoms.

use super::block::Items;
use super::{Parse, Parser, fail};
use crate::source::{Span, is_line_break};
use crate::support::List;
use crate::syntax::ast::{
    BlockId, Body, Clause, ExprId, ExprKind, Infix, LiteralSource, LiteralType, Statement,
};
use crate::syntax::token::TokenKind::{self, *};
use crate::syntax::{Expected, SymbolId, SyntaxError, literal};

/// A `let … in` or an `if … then … else` whose final expression has not been parsed yet.
enum Prefix {
    Let(BlockId),
    If { condition: ExprId, then: ExprId },
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parse<ExprId> {
        let chain = self.operator_chain(false)?;
        self.annotation(chain)
    }

    /// Parses the `:: type` after `expr`, if there is one.
    #[inline(always)]
    pub(super) fn annotation(&mut self, expr: ExprId) -> Parse<ExprId> {
        if self.eat(DoubleColon) { self.annotated(expr) } else { Ok(expr) }
    }

    fn annotated(&mut self, expr: ExprId) -> Parse<ExprId> {
        let ty = self.qualified_type()?;
        self.annotations.push(ty);
        Ok(self.finish(ExprKind::Annotated(expr, ty), self.ast[expr].span))
    }

    /// Parses operands and operators into a flat list. In brackets, the first or last operand may
    /// be missing, which makes a section.
    pub(super) fn operator_chain(&mut self, in_brackets: bool) -> Parse<ExprId> {
        let start = self.token().span;
        if self.peek().is_operator() {
            return self.rest_of_chain(start, None, in_brackets);
        }
        let first = self.operand()?;
        if self.peek().is_operator() || matches!(self.ast[first].kind, ExprKind::Dotted(..)) {
            return self.rest_of_chain(start, Some(first), in_brackets);
        }
        Ok(first)
    }

    /// Parses the rest of a chain, after the operand `first` if there is one. Most expressions are
    /// a single operand, so this is kept out of line.
    #[inline(never)]
    fn rest_of_chain(
        &mut self,
        start: Span,
        mut first: Option<ExprId>,
        in_brackets: bool,
    ) -> Parse<ExprId> {
        let mark = self.pending_chain.len();
        let is_right_section = in_brackets
            && first.is_none()
            && self.peek().is_operator()
            && !self.at(SymbolId::MINUS);
        if is_right_section {
            let operator = if self.at_selector() { self.dot() } else { self.name_expression() };
            self.pending_chain.push(Infix::Operator(operator));
        }
        loop {
            let operand = match first.take() {
                Some(first) => first,
                None => self.signed_operand()?,
            };
            self.pending_chain.push(Infix::Operand(operand));
            if !self.peek().is_operator() {
                break;
            }
            let operator = self.name_expression();
            self.pending_chain.push(Infix::Operator(operator));
            if in_brackets && !is_right_section && self.peek() == CloseParen {
                break;
            }
        }
        if is_right_section && self.peek() != CloseParen {
            self.missing(Expected::Token(CloseParen), None)?;
        }
        let chain = self.ast.expr_chains.add_from(&mut self.pending_chain, mark);
        Ok(self.finish(ExprKind::Infix(chain), start))
    }

    fn signed_operand(&mut self) -> Parse<ExprId> {
        if self.at(SymbolId::MINUS) {
            let minus = self.advance().span;
            self.pending_chain.push(Infix::Minus(minus));
        }
        self.operand()
    }

    fn operand(&mut self) -> Parse<ExprId> {
        match self.peek() {
            Backslash | Bar => self.recurse(Self::lambda),
            Let | If => self.recurse(Self::prefixed),
            Case => self.recurse(Self::case),
            Do => self.do_block(),
            _ => self.application(),
        }
    }

    /// `\x y -> e`, `\x y. e` or `|x, y| e`
    fn lambda(&mut self) -> Parse<ExprId> {
        let has_bars = self.peek() == Bar;
        let start = self.advance().span;
        let patterns = if has_bars { self.pattern_list()? } else { self.atomic_patterns()? };
        if patterns.is_empty() {
            return self.missing_expression(Expected::Pattern, None);
        }
        let span = self.span_from(start);
        let (closer, spellings): (_, &[&str]) =
            if has_bars { (Bar, &["|"]) } else { (Arrow, &["->", "→", "."]) };
        if !spellings.iter().any(|spelling| self.eat_prefix(spelling)) {
            self.missing(Expected::Token(closer), Some(start))?;
        }
        self.undo_field_name();
        let body = Body::Plain(self.expression()?);
        let clause = self.ast.clauses.add(Clause { patterns, body, locals: None, span });
        Ok(self.finish(ExprKind::Lambda(clause), start))
    }

    /// Parses a run of `let … in`, or of `if … then … else`, and the expression after it. It loops,
    /// so the run can have any length.
    fn prefixed(&mut self) -> Parse<ExprId> {
        let (keyword, mut prefixes) = (self.peek(), Vec::new());
        while self.peek() == keyword {
            let start = self.advance().span;
            let prefix =
                if keyword == Let { self.let_prefix(start)? } else { self.if_prefix(start)? };
            prefixes.push((prefix, start));
        }
        let mut last = self.expression()?;
        for (prefix, start) in prefixes.into_iter().rev() {
            let kind = match prefix {
                Prefix::Let(block) => ExprKind::Let(block, last),
                Prefix::If { condition, then } => ExprKind::If { condition, then, otherwise: last },
            };
            last = self.finish(kind, start);
        }
        Ok(last)
    }

    fn let_prefix(&mut self, keyword: Span) -> Parse<Prefix> {
        let block = self.let_block()?;
        self.close(In, keyword)?;
        Ok(Prefix::Let(block))
    }

    fn if_prefix(&mut self, keyword: Span) -> Parse<Prefix> {
        let condition = self.expression()?;
        self.branch_keyword(Then, keyword)?;
        let then = self.expression()?;
        self.branch_keyword(Else, keyword)?;
        Ok(Prefix::If { condition, then })
    }

    /// Consumes `then` or `else`, and the semicolon that Haskell 2010 allows before it.
    fn branch_keyword(&mut self, kind: TokenKind, opener: Span) -> Parse<()> {
        if self.lookahead().kind(1) == kind {
            self.eat(Semicolon);
        }
        self.close(kind, opener)
    }

    fn case(&mut self) -> Parse<ExprId> {
        let start = self.advance().span;
        let scrutinee = self.expression()?;
        self.close(Of, start)?;
        let mark = self.pending_clauses.len();
        self.block(Items::Alternatives, &mut |parser| {
            let start = parser.token().span;
            let pattern = parser.pattern()?;
            let patterns = parser.ast.pattern_lists.add_all([pattern]);
            let alternative = parser.clause(patterns, start, Arrow)?;
            parser.pending_clauses.push(alternative);
            Ok(())
        })?;
        if self.pending_clauses.len() == mark {
            let last = self.tokens[self.position - 1];
            if last.kind == CloseBrace && !self.is_recovering {
                return fail(start.to(last.span), SyntaxError::EmptyCase);
            }
            // Error recovery makes a `case` without alternatives a placeholder function applied to
            // the scrutinee.
            let function = self.missing_expression(Expected::Alternative, Some(start))?;
            let argument = self.ast.expr_lists.add_all([scrutinee]);
            return Ok(self.finish(ExprKind::Apply(function, argument), start));
        }
        let alternatives = self.ast.clauses.add_from(&mut self.pending_clauses, mark);
        Ok(self.finish(ExprKind::Case(scrutinee, alternatives), start))
    }

    fn do_block(&mut self) -> Parse<ExprId> {
        let start = self.advance().span;
        let (mut statements, mut last_span) = (Vec::new(), Span { start: start.end, ..start });
        self.block(Items::Statements, &mut |parser| {
            let start = parser.token().span;
            statements.push(parser.statement()?);
            last_span = parser.span_from(start);
            Ok(())
        })?;
        let last = match statements.pop_if(|statement| matches!(statement, Statement::Expr(_))) {
            Some(Statement::Expr(last)) => last,
            _ if self.is_recovering => self.placeholder(),
            _ => {
                let is_misaligned = last_span.start == last_span.end
                    || self.source[last_span.range()].contains(is_line_break)
                    || (self.token().starts_line && self.peek() != End);
                return fail(last_span, SyntaxError::UnfinishedDo { is_misaligned });
            }
        };
        let statements = self.ast.statements.add_all(statements);
        Ok(self.finish(ExprKind::Do(statements, last), start))
    }

    /// Parses the guards of a clause, or the qualifiers of a comprehension.
    pub(super) fn statement_list(&mut self) -> Parse<List<Statement>> {
        let statements = self.comma_separated(Self::statement)?;
        Ok(self.ast.statements.add_all(statements))
    }

    fn statement(&mut self) -> Parse<Statement> {
        self.undo_field_name();
        if self.peek() == Let {
            let start = self.advance().span;
            let block = self.let_block()?;
            if !self.eat(In) {
                return Ok(Statement::Let(block));
            }
            let body = self.recurse(Self::expression)?;
            return Ok(Statement::Expr(self.finish(ExprKind::Let(block, body), start)));
        }
        if self.lookahead().is_generator() {
            let pattern = self.pattern()?;
            self.expect(LeftArrow)?;
            return Ok(Statement::Bind(pattern, self.expression()?));
        }
        Ok(Statement::Expr(self.expression()?))
    }

    fn application(&mut self) -> Parse<ExprId> {
        let mut has_dots = self.may_compose_constructors();
        let (function, mark) = (self.atom()?, self.pending_exprs.len());
        loop {
            let item = match self.peek() {
                next if next.starts_atom() => {
                    has_dots |= self.may_compose_constructors();
                    self.atom()?
                }
                Operator if self.at(SymbolId::DOT) && self.is_unspaced_dot(self.position) => {
                    has_dots = true;
                    self.dot()
                }
                Invalid if self.is_recovering => self.placeholder(),
                _ => break,
            };
            self.pending_exprs.push(item);
        }
        if self.pending_exprs.len() == mark && !has_dots {
            return Ok(function);
        }
        let form = if has_dots { ExprKind::Dotted } else { ExprKind::Apply };
        let rest = self.take_exprs(mark);
        Ok(self.finish(form(function, rest), self.ast[function].span))
    }

    /// Returns whether the next token has the form `A.B`, which may turn out to be `A . B`.
    #[inline(always)]
    fn may_compose_constructors(&self) -> bool {
        self.dialect.has_implicit_qualifiers
            && self.peek() == Upper
            && self.ast[self.token().symbol].contains('.')
    }

    /// Parses an atom and any record braces after it. Braces bind tighter than application:
    /// `f r { x = 1 }` updates `r`.
    #[inline(always)]
    fn atom(&mut self) -> Parse<ExprId> {
        let first = self.position;
        let is_name = matches!(self.peek(), Lower | Upper);
        let atom = if is_name { self.name_expression() } else { self.literal_or_brackets()? };
        let atom = match self.token().kind {
            OpenBrace => self.constructed_or_updated(first, atom)?,
            _ => atom,
        };
        if self.at_certain_link() { self.certain_links(atom) } else { Ok(atom) }
    }

    fn literal_or_brackets(&mut self) -> Parse<ExprId> {
        let kind = match self.peek() {
            OpenParen => return self.nested(Self::parenthesised),
            OpenBracket => return self.nested(Self::list),
            Int => self.literal_expression(LiteralType::Int),
            Double => self.literal_expression(LiteralType::Double),
            Char => self.literal_expression(LiteralType::Char),
            String => self.literal_expression(LiteralType::String),
            Underscore => ExprKind::Hole,
            _ => return self.missing_expression(Expected::Expression, None),
        };
        let span = self.advance().span;
        Ok(self.ast.add_expr(kind, span))
    }

    fn literal_expression(&mut self, ty: LiteralType) -> ExprKind {
        let Span { start, end } = self.token().span;
        self.ast.has_long_integer |=
            ty == LiteralType::Int && (end - start) as usize >= literal::SHORTEST_OVERFLOW;
        if !ty.is_number() {
            self.note_surrogate(self.token().span);
        }
        ExprKind::Literal(ty, LiteralSource::Written { start, is_negated: false })
    }

    pub(super) fn note_surrogate(&mut self, quoted: Span) {
        if literal::has_surrogate(&self.source[quoted.range()]) {
            self.ast.surrogates.push(quoted);
        }
    }

    #[inline(always)]
    pub(super) fn name_expression(&mut self) -> ExprId {
        let name = self.advance();
        self.ast.add_expr(ExprKind::Name(name.symbol), name.span)
    }

    pub(super) fn take_exprs(&mut self, mark: usize) -> List<ExprId> {
        self.ast.expr_lists.add_from(&mut self.pending_exprs, mark)
    }

    /// Adds an expression that spans from `start` to the last token consumed.
    pub(super) fn finish(&mut self, kind: ExprKind, start: Span) -> ExprId {
        let span = self.span_from(start);
        self.ast.add_expr(kind, span)
    }
}
