//! Parses the links of a chain of fields whose meaning does not depend on what is in scope: a `?`,
//! every dot after one, and a dot before a keyword or a quoted name. Name resolution reads the
//! other dots.

use super::{Parse, Parser, fail};
use crate::syntax::ast::{Binder, Body, Clause, ExprId, ExprKind, Name, PatternKind};
use crate::syntax::token::TokenKind::{self, *};
use crate::syntax::{SymbolId, SyntaxError, literal};

/// The name of the parameter that a selector with a `?` has as a lambda. Its body has no other
/// variable, so it captures nothing.
const SELECTOR_PARAMETER: &str = "record";

impl Parser<'_> {
    /// Whether such a link is next.
    #[inline(always)]
    pub(super) fn at_certain_link(&self) -> bool {
        match self.token().kind {
            Question => true,
            Operator => self.is_dot_before(FieldName, self.position),
            _ => false,
        }
    }

    /// Parses the links after `chain`, and the updates between them.
    #[cold]
    pub(super) fn certain_links(&mut self, mut chain: ExprId) -> Parse<ExprId> {
        let (start, mut is_optional) = (self.ast[chain].span, false);
        loop {
            let kind = if self.eat(Question) {
                is_optional = true;
                ExprKind::Unwrap(chain)
            } else if self.at_certain_link() || (is_optional && self.is_unspaced_dot(self.position))
            {
                let name = self.dot_and_field()?;
                ExprKind::Field(chain, self.ast.names.add(name))
            } else {
                break;
            };
            chain = self.finish(kind, start);
            chain = self.constructed_or_updated(self.position - 1, chain)?;
        }
        Ok(if is_optional { self.finish(ExprKind::OptionalChain(chain), start) } else { chain })
    }

    /// Parses the rest of a selector such as `(.type)` or `(.a?.b)`, up to its closing bracket.
    /// Returns `None` for anything else, including a selector that could be a section.
    pub(super) fn certain_selector(&mut self) -> Parse<Option<ExprId>> {
        let (first, start, mut end) = (self.position, self.token().span, self.position);
        loop {
            end += match self.tokens[end].kind {
                Question if end > first => 1,
                _ if self.is_unspaced_dot(end) || self.is_dot_before(FieldName, end) => 2,
                _ => break,
            };
        }
        let has = |kind| self.tokens[first..end].iter().any(|token| token.kind == kind);
        let (is_optional, after) = (has(Question), self.lookahead().kind(end - first));
        let is_closed = after == CloseParen || (self.is_recovering && after == End);
        if !is_closed || !(is_optional || has(FieldName)) {
            return Ok(None);
        }
        if !is_optional {
            let names = (first..end).step_by(2).map(|_| self.dot_and_field());
            let names = names.collect::<Parse<Vec<_>>>()?;
            let names = self.ast.names.add_all(names);
            return Ok(Some(self.finish(ExprKind::Selector(names), start)));
        }
        let symbol = self.ast.symbols.intern(SELECTOR_PARAMETER);
        let binder = self.ast.binders.add(Binder { symbol, span: start });
        let pattern = self.ast.add_pattern(PatternKind::Variable(binder), start);
        let mut chain = self.ast.add_expr(ExprKind::Name(symbol), start);
        while self.token().kind != Question {
            let name = self.dot_and_field()?;
            let name = self.ast.names.add(name);
            chain = self.finish(ExprKind::Field(chain, name), start);
        }
        let (patterns, body) =
            (self.ast.pattern_lists.add_all([pattern]), self.certain_links(chain)?);
        let clause = Clause { patterns, body: Body::Plain(body), locals: None, span: start };
        let clause = self.ast.clauses.add(clause);
        Ok(Some(self.finish(ExprKind::Lambda(clause), start)))
    }

    fn dot_and_field(&mut self) -> Parse<Name> {
        self.advance();
        if self.token().kind == Lower { Ok(self.advance()) } else { self.keyword_or_quoted_name() }
    }

    /// Consumes a keyword or a string as the name of a field. Its token has no symbol, so that a
    /// name such as `"-"` is never taken for the operator.
    pub(super) fn keyword_or_quoted_name(&mut self) -> Parse<Name> {
        let span = self.advance().span;
        let text = &self.source[span.range()];
        if !text.ends_with('"') {
            return Ok(Name { symbol: self.ast.symbols.intern(text), span });
        }
        self.note_surrogate(span);
        match self.ast.symbols.intern(&literal::quoted_value(text)) {
            SymbolId::NONE => fail(span, SyntaxError::EmptyFieldName),
            symbol => Ok(Name { symbol, span }),
        }
    }

    /// Turns the next token back into a keyword or a string, if the lexer took it for the name of a
    /// field. That happens after the dot of `\x.if`, and to a `let` without bindings.
    pub(super) fn undo_field_name(&mut self) {
        let token = &mut self.tokens[self.position];
        if token.kind == FieldName {
            let text = &self.source[token.span.range()];
            token.kind =
                if text.ends_with('"') { String } else { TokenKind::of_lower(text.as_bytes()) };
        }
    }
}
