//! Parses record braces in declarations, expressions and patterns, and recognises the dots that may
//! be field accesses.

use super::{Parse, Parser, fail};
use crate::syntax::ast::{Binder, ExprId, ExprKind, FieldBinding, Name, PatternId, PatternKind};
use crate::syntax::layout::is_declaration;
use crate::syntax::lookahead::Lookahead;
use crate::syntax::program::FieldDeclaration;
use crate::syntax::token::{Token, TokenKind, TokenKind::*};
use crate::syntax::{Expected, SymbolId, SyntaxError, SyntaxHint, UnsupportedSyntax};

impl Parser<'_> {
    /// `{ x, y :: Int, z :: !Bool }`
    pub(super) fn field_declarations(&mut self) -> Parse<Vec<FieldDeclaration>> {
        let groups = self.record_braces(|parser| {
            let names = parser.comma_separated(Self::field_name)?;
            parser.expect(DoubleColon)?;
            Ok((names, parser.field(Self::type_expression)?))
        })?;
        let mut fields = Vec::new();
        for (names, field) in groups {
            fields.extend(
                names.into_iter().map(|name| FieldDeclaration { name: Some(name), ..field }),
            );
        }
        self.members += fields.len();
        Ok(fields)
    }

    /// Parses the braces after `atom`, which began at the token `first`.
    #[cold]
    pub(super) fn constructed_or_updated(
        &mut self,
        first: usize,
        mut atom: ExprId,
    ) -> Parse<ExprId> {
        let start = Lookahead { tokens: &self.tokens[first..], indent: 0 };
        let mut is_constructor = start.constructor_length() > 0;
        while self.at_fields(is_constructor) {
            let (opener, fields) = (self.token().span, self.record_braces(Self::field_expression)?);
            let fields = self.ast.field_exprs.add_all(fields);
            let kind = match std::mem::take(&mut is_constructor) {
                true => ExprKind::Construct(atom, fields),
                false if fields.is_empty() => {
                    return fail(self.span_from(opener), SyntaxError::EmptyUpdate);
                }
                false => ExprKind::Update(atom, fields),
            };
            atom = self.finish(kind, self.ast[atom].span);
        }
        Ok(atom)
    }

    /// Whether a constructor and a brace are next.
    pub(super) fn at_record_pattern(&self) -> bool {
        let next = self.lookahead();
        matches!(next.constructor_length(), length @ 1.. if next.kind(length) == OpenBrace)
    }

    pub(super) fn record_pattern(&mut self) -> Parse<PatternKind> {
        let name = if self.peek() == Upper { self.advance() } else { self.bracketed_operator() };
        let fields = self.record_braces(Self::field_pattern)?;
        Ok(PatternKind::Record(name, self.ast.field_patterns.add_all(fields)))
    }

    /// Whether the token at `index` is a lone `.` before a variable name, with no space on either
    /// side.
    pub(super) fn is_unspaced_dot(&self, index: usize) -> bool {
        self.is_dot_before(Lower, index)
    }

    /// Whether the token at `index` is a lone `.` before a token of this kind, with no space on
    /// either side.
    #[inline(always)]
    pub(super) fn is_dot_before(&self, kind: TokenKind, index: usize) -> bool {
        matches!(index.checked_sub(1).map(|before| &self.tokens[before..]), Some([before, dot, name, ..])
            if dot.symbol == SymbolId::DOT
                && name.kind == kind
                && before.span.end == dot.span.start
                && dot.span.end == name.span.start)
    }

    /// Whether the rest of a selector such as `(.a.b)` is next, after its opening bracket.
    pub(super) fn at_selector(&self) -> bool {
        let end = (self.position..).step_by(2).find(|&index| !self.is_unspaced_dot(index));
        end.filter(|&end| end > self.position).is_some_and(|end| {
            let after = self.lookahead().kind(end - self.position);
            self.tokens[end].kind == CloseParen || (self.is_recovering && after == End)
        })
    }

    pub(super) fn dot(&mut self) -> ExprId {
        let span = self.advance().span;
        self.ast.add_expr(ExprKind::Dot, span)
    }

    /// Recognises a mistake in record syntax that explains an error. `before` holds the item's last
    /// tokens before the error.
    pub(super) fn record_hint(
        &self,
        expected: Expected,
        found: TokenKind,
        before: &[Token],
    ) -> Option<SyntaxHint> {
        let brace = before.iter().rposition(|token| token.kind == OpenBrace);
        let is_in_record = brace.is_some_and(|at| at > 0 && !before[at - 1].kind.opens_block());
        let is_after_field = is_in_record
            && matches!(expected, Expected::Token(Equals | DoubleColon))
            && matches!(before, [.., Token { kind: OpenBrace | Comma, .. }, _]);
        let is_dot = self.token().symbol == SymbolId::DOT;
        Some(match (expected, found) {
            (_, ConstructorOperator | DoubleColon | Equals) if is_after_field => {
                SyntaxHint::ColonAfterField
            }
            (Expected::Field, CloseBrace) => SyntaxHint::TrailingComma,
            (Expected::Token(CloseBrace), Equals | DoubleColon) if is_in_record => {
                SyntaxHint::MissingComma
            }
            (_, OpenBrace)
                if matches!(before.first()?.kind, Data | Newtype | Type) && brace.is_none() =>
            {
                SyntaxHint::RecordWithoutConstructor
            }
            (Expected::Token(DoubleColon), Operator) if is_dot && !is_in_record => {
                SyntaxHint::ChainInConstraint
            }
            (_, Operator) if is_dot && self.lookahead().kind(2) == DoubleColon => {
                SyntaxHint::UnbracketedFieldConstraint
            }
            _ => return None,
        })
    }

    /// Whether braces that hold record fields are next. Other braces are left alone, since
    /// `if x { … }` and the like get errors of their own.
    fn at_fields(&self, is_after_constructor: bool) -> bool {
        if self.peek() != OpenBrace {
            return false;
        }
        let inside = Lookahead { tokens: &self.tokens[self.position + 1..], indent: 0 };
        match inside.name_length(0) {
            0 if inside.kind(0) == FieldName => true,
            0 if inside.kind(0) == String && self.dialect.has_any_field_names => {
                is_after_constructor || matches!(inside.kind(1), Equals | ConstructorOperator)
            }
            0 => matches!(inside.kind(0), CloseBrace | DotDot),
            length => {
                let after = inside.kind(length);
                is_after_constructor
                    || matches!(after, Equals | Comma | CloseBrace | ConstructorOperator)
                    || (after == End && self.is_recovering)
            }
        }
    }

    fn field_expression(&mut self) -> Parse<FieldBinding<ExprId>> {
        let (field, is_pun) = self.used_field()?;
        let value = match is_pun {
            true => self.ast.add_expr(ExprKind::Name(field.symbol), field.span),
            false => self.expression()?,
        };
        Ok(FieldBinding { field, value })
    }

    fn field_pattern(&mut self) -> Parse<FieldBinding<PatternId>> {
        let (field @ Name { symbol, span }, is_pun) = self.used_field()?;
        if !is_pun {
            return Ok(FieldBinding { field, value: self.pattern()? });
        }
        let binder = self.ast.binders.add(Binder { symbol, span });
        Ok(FieldBinding { field, value: self.ast.add_pattern(PatternKind::Variable(binder), span) })
    }

    /// Parses the name of a field in an expression or a pattern, and returns whether it is a pun,
    /// which ends after its name. Otherwise, consumes the `=` that follows the name.
    fn used_field(&mut self) -> Parse<(Name, bool)> {
        let is_variable = !matches!(self.peek(), FieldName | String);
        let name = self.field_name()?;
        let name = if is_variable { self.without_qualifier(name) } else { name };
        match self.peek() {
            Comma | CloseBrace if is_variable => Ok((name, true)),
            _ => self.expect(Equals).map(|()| (name, false)),
        }
    }

    fn field_name(&mut self) -> Parse<Name> {
        match self.peek() {
            DotDot => fail(
                self.token().span,
                SyntaxError::Unsupported(UnsupportedSyntax::RecordWildcards),
            ),
            FieldName | String if self.dialect.has_any_field_names => self.keyword_or_quoted_name(),
            _ => self.variable_name(Expected::Field),
        }
    }

    /// Parses `{ item, … }`. As in Haskell, layout does not apply between the braces.
    fn record_braces<T>(&mut self, item: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let (first, opener) = (self.position, self.advance().span);
        let outer = std::mem::replace(&mut self.indent, 0);
        let items = self.nested(|parser| {
            let is_empty = parser.peek() == CloseBrace;
            let items = if is_empty { Vec::new() } else { parser.comma_separated(item)? };
            parser.close(CloseBrace, opener).map(|()| items)
        });
        self.indent = outer;
        // An unclosed brace must not consume the next declaration, so the error is moved back to
        // where that declaration starts.
        if matches!(&items, Err(failure) if failure.is_syntax_error())
            && outer > 0
            && let Some(next) =
                (first + 1..=self.position).find(|&index| self.starts_declaration(index))
        {
            self.position = next;
            return self.unexpected(Expected::Token(CloseBrace), Some(opener));
        }
        items
    }

    fn starts_declaration(&self, index: usize) -> bool {
        let (token, line) =
            (self.tokens[index], Lookahead { tokens: &self.tokens[index..], indent: self.margin });
        token.starts_line
            && token.column <= self.margin
            && !self.tokens[index - 1].kind.needs_more()
            && is_declaration(line)
    }
}
