//! Parses patterns.

use super::{Parse, Parser};
use crate::source::Span;
use crate::support::List;
use crate::syntax::ast::{Binder, Infix, LiteralValue, Name, PatternId, PatternKind};
use crate::syntax::token::TokenKind::*;
use crate::syntax::{Expected, SymbolId, literal};

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parse<PatternId> {
        let first = self.applied_pattern()?;
        if self.peek() != ConstructorOperator {
            return Ok(first);
        }
        let (mut name, mut operand) = (self.advance(), self.applied_pattern()?);
        if self.peek() != ConstructorOperator {
            // A single operator can be grouped without knowing its fixity.
            let fields = self.ast.pattern_lists.add_all([first, operand]);
            let kind = PatternKind::Constructor(name, fields);
            return Ok(self.finish_pattern(kind, self.ast[first].span));
        }
        let mut chain = vec![Infix::Operand(first)];
        loop {
            let operator =
                self.ast.add_pattern(PatternKind::Constructor(name, List::EMPTY), name.span);
            chain.extend([Infix::Operator(operator), Infix::Operand(operand)]);
            if self.peek() != ConstructorOperator {
                break;
            }
            (name, operand) = (self.advance(), self.applied_pattern()?);
        }
        let chain = self.ast.pattern_chains.add_all(chain);
        Ok(self.finish_pattern(PatternKind::Infix(chain), self.ast[first].span))
    }

    /// Parses one or more patterns separated by commas.
    pub(super) fn pattern_list(&mut self) -> Parse<List<PatternId>> {
        let mark = self.pending_patterns.len();
        loop {
            let pattern = self.pattern()?;
            self.pending_patterns.push(pattern);
            if !self.eat(Comma) {
                return Ok(self.take_patterns(mark));
            }
        }
    }

    /// Parses any number of adjacent atomic patterns, such as a function's parameters.
    pub(super) fn atomic_patterns(&mut self) -> Parse<List<PatternId>> {
        let mark = self.pending_patterns.len();
        self.push_atomic_patterns()?;
        Ok(self.take_patterns(mark))
    }

    pub(super) fn push_atomic_patterns(&mut self) -> Parse<()> {
        while self.peek().starts_atomic_pattern() {
            let pattern = self.atomic_pattern()?;
            self.pending_patterns.push(pattern);
        }
        Ok(())
    }

    pub(super) fn take_patterns(&mut self, mark: usize) -> List<PatternId> {
        self.ast.pattern_lists.add_from(&mut self.pending_patterns, mark)
    }

    fn applied_pattern(&mut self) -> Parse<PatternId> {
        let (start, next) = (self.token().span, self.lookahead());
        let kind = match self.peek() {
            Upper | OpenParen if self.at_record_pattern() => self.record_pattern()?,
            Upper if self.dialect.takes_any_qualifier && self.at_unknown_qualifier() => {
                let name = self.qualified_name(Expected::Constructor)?;
                PatternKind::Constructor(name, self.atomic_patterns()?)
            }
            Upper => PatternKind::Constructor(self.advance(), self.atomic_patterns()?),
            OpenParen if next.constructor_length() > 0 => {
                PatternKind::Constructor(self.bracketed_operator(), self.atomic_patterns()?)
            }
            OpenParen if next.kind(1) == Comma => self.prefix_tuple_pattern()?,
            Operator if self.at(SymbolId::MINUS) && matches!(next.kind(1), Int | Double) => {
                self.advance();
                PatternKind::Literal(self.literal(true))
            }
            _ => return self.atomic_pattern(),
        };
        Ok(self.finish_pattern(kind, start))
    }

    /// `(,) x y`
    fn prefix_tuple_pattern(&mut self) -> Parse<PatternKind> {
        let opener = self.advance().span;
        let size = self.tuple_size();
        self.close(CloseParen, opener)?;
        let components = (0..size).map(|_| self.atomic_pattern()).collect::<Parse<Vec<_>>>()?;
        Ok(PatternKind::Tuple(self.ast.pattern_lists.add_all(components)))
    }

    fn atomic_pattern(&mut self) -> Parse<PatternId> {
        let start = self.token().span;
        let kind = match self.peek() {
            Lower => {
                let name = self.advance();
                self.variable_pattern(name)?
            }
            OpenParen if self.lookahead().name_length(0) > 0 => {
                let name = self.bracketed_operator();
                self.variable_pattern(name)?
            }
            Upper | OpenParen if self.at_record_pattern() => self.record_pattern()?,
            Upper => PatternKind::Constructor(self.advance(), List::EMPTY),
            Int | Double | Char | String => PatternKind::Literal(self.literal(false)),
            Underscore => {
                self.advance();
                PatternKind::Wildcard
            }
            Tilde => {
                self.advance();
                PatternKind::Lazy(self.recurse(Self::atomic_pattern)?)
            }
            OpenParen | OpenBracket => return self.nested(Self::bracketed_pattern),
            _ => return self.unexpected(Expected::Pattern, None),
        };
        Ok(self.finish_pattern(kind, start))
    }

    fn variable_pattern(&mut self, Name { symbol, span }: Name) -> Parse<PatternKind> {
        if let Some(symbol) =
            symbol.boolean_constructor().filter(|_| self.dialect.has_lowercase_booleans)
        {
            return Ok(PatternKind::Constructor(Name { symbol, span }, List::EMPTY));
        }
        let binder = self.ast.binders.add(Binder { symbol, span });
        if self.eat(At) {
            return Ok(PatternKind::As(binder, self.recurse(Self::atomic_pattern)?));
        }
        Ok(PatternKind::Variable(binder))
    }

    fn bracketed_pattern(&mut self) -> Parse<PatternId> {
        let closer = if self.peek() == OpenParen { CloseParen } else { CloseBracket };
        let opener = self.advance().span;
        let items = if self.peek() == closer { List::EMPTY } else { self.pattern_list()? };
        self.close(closer, opener)?;
        Ok(match self.ast[items] {
            _ if closer == CloseBracket => self.finish_pattern(PatternKind::List(items), opener),
            [single] => {
                self.ast[single].span = self.span_from(opener);
                single
            }
            _ => self.finish_pattern(PatternKind::Tuple(items), opener),
        })
    }

    fn literal(&mut self, is_negated: bool) -> LiteralValue {
        let (kind, span) = (self.peek(), self.advance().span);
        let text = &self.source[span.range()];
        match kind {
            Int => {
                let value = literal::int_value(text, is_negated, &self.dialect);
                self.ast.has_long_integer |= value.is_none();
                value.map_or(LiteralValue::Overflow(span.start), LiteralValue::Int)
            }
            // Adding zero turns a negative zero into a positive one, since both match the same
            // values.
            Double => LiteralValue::Double(
                (literal::double_value(text, is_negated, &self.dialect) + 0.0).to_bits(),
            ),
            _ => {
                let value = literal::quoted_value(text);
                self.note_surrogate(span);
                match value.chars().next() {
                    Some(c) if kind == Char => LiteralValue::Char(c),
                    _ => LiteralValue::String(self.ast.symbols.intern(&value)),
                }
            }
        }
    }

    /// Consumes `(+)`, which the caller has seen to be next.
    pub(super) fn bracketed_operator(&mut self) -> Name {
        let (opener, operator, closer) = (self.advance(), self.advance(), self.advance());
        Name { symbol: operator.symbol, span: opener.span.to(closer.span) }
    }

    fn finish_pattern(&mut self, kind: PatternKind, start: Span) -> PatternId {
        let span = self.span_from(start);
        self.ast.add_pattern(kind, span)
    }
}
