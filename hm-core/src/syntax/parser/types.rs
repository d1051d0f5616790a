//! Parses types and their contexts.

use super::{Parse, Parser, fail};
use crate::source::Span;
use crate::support::{Id, List};
use crate::syntax::ast::{ConstraintExpr, Name, QualifiedType, TypeExprId, TypeExprKind};
use crate::syntax::token::TokenKind::*;
use crate::syntax::{Expected, SymbolId, SyntaxError, UnsupportedSyntax};

impl Parser<'_> {
    pub(super) fn qualified_type(&mut self) -> Parse<Id<QualifiedType>> {
        let (start, first_node) = (self.token().span, self.ast.types.len());
        let forall = if self.at_forall() { Some(self.forall()?) } else { None };
        let context = self.context()?;
        let body = self.type_expression()?;
        let (nodes, span) = (self.ast.types.since(first_node), self.span_from(start));
        Ok(self.ast.qualified_types.add(QualifiedType { forall, context, body, nodes, span }))
    }

    fn at_forall(&self) -> bool {
        self.peek() == Forall || self.at(SymbolId::FORALL)
    }

    fn forall(&mut self) -> Parse<List<Name>> {
        self.advance();
        let variables = self.type_variables();
        if self.eat_prefix(".") {
            Ok(variables)
        } else {
            self.unexpected(Expected::TypeVariable, None)
        }
    }

    pub(super) fn type_variables(&mut self) -> List<Name> {
        let first = self.ast.names.len();
        while self.peek() == Lower {
            let name = self.advance();
            self.ast.names.add(name);
        }
        self.ast.names.since(first)
    }

    /// Parses `Eq a =>` or `(Eq a, a.x :: b) =>`, if a context is next.
    pub(super) fn context(&mut self) -> Parse<List<ConstraintExpr>> {
        let mut constraints = Vec::new();
        while self.lookahead().has_context() {
            if self.peek() != OpenParen {
                constraints.push(self.class_constraint()?);
            } else {
                let opener = self.advance().span;
                if self.peek() != CloseParen {
                    constraints.extend(self.comma_separated(Self::constraint)?);
                }
                self.close(CloseParen, opener)?;
            }
            self.expect(FatArrow)?;
        }
        Ok(self.ast.constraints.add_all(constraints))
    }

    fn constraint(&mut self) -> Parse<ConstraintExpr> {
        let (first, next) = (self.position, self.lookahead());
        if self.dialect.has_rare_haskell && next.is_bracketed_constraint() {
            return self.in_optional_brackets(Self::class_constraint);
        }
        let is_before_dot = next.kind(1) == Operator && matches!(next.kind(2), Lower | FieldName);
        if !is_before_dot && !matches!(self.peek(), OpenParen | OpenBracket) {
            return self.class_constraint();
        }
        let argument = self.atomic_type()?;
        if !self.at(SymbolId::DOT) {
            self.position = first;
            return self.unexpected(Expected::ClassName, None);
        }
        self.advance();
        let mut name = match self.peek() {
            FieldName => self.keyword_or_quoted_name()?,
            _ => self.name(Lower, Expected::Field)?,
        };
        if self.eat(Question) {
            let symbol = self.ast.symbols.intern(&[&self.ast[name.symbol], "?"].concat());
            name = Name { symbol, span: self.span_from(name.span) };
        }
        self.expect(DoubleColon)?;
        Ok(ConstraintExpr { name, argument, field_type: Some(self.type_expression()?) })
    }

    /// Runs `parse` inside any number of brackets, if the dialect allows them. GHC accepts brackets
    /// around a constraint, and around the head of a class or an instance.
    pub(super) fn in_optional_brackets<T>(&mut self, parse: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        let mut openers = Vec::new();
        while self.dialect.has_rare_haskell && self.peek() == OpenParen {
            openers.push(self.advance().span);
        }
        let parsed = parse(self)?;
        openers.into_iter().rev().try_for_each(|opener| self.close(CloseParen, opener))?;
        Ok(parsed)
    }

    /// Builds the type `T a b` from the name and the parameters of its declaration.
    pub(super) fn declared_type(&mut self, name: Name, parameters: List<Name>) -> TypeExprId {
        let head = self.ast.add_type(TypeExprKind::Named(name.symbol), name.span);
        parameters.ids().fold(head, |ty, parameter| {
            let Name { symbol, span } = self.ast[parameter];
            let argument = self.ast.add_type(TypeExprKind::Variable(symbol), span);
            self.apply_type(ty, argument)
        })
    }

    pub(super) fn class_constraint(&mut self) -> Parse<ConstraintExpr> {
        let name = self.qualified_name(Expected::ClassName)?;
        let argument = self.atomic_type()?;
        if self.peek().starts_atomic_type() {
            return fail(
                self.token().span,
                SyntaxError::Unsupported(UnsupportedSyntax::MultiParameterClasses),
            );
        }
        Ok(ConstraintExpr { name, argument, field_type: None })
    }

    pub(super) fn type_expression(&mut self) -> Parse<TypeExprId> {
        let mut parameters = Vec::new();
        let mut result = self.applied_type()?;
        while self.peek() == Arrow {
            let arrow = self.advance().span;
            parameters.push(self.apply_builtin(TypeExprKind::Arrow, arrow, &[result]));
            result = self.applied_type()?;
        }
        Ok(parameters.into_iter().rev().fold(result, |result, from| self.apply_type(from, result)))
    }

    pub(super) fn applied_type(&mut self) -> Parse<TypeExprId> {
        let mut ty = self.atomic_type()?;
        while self.peek().starts_atomic_type() {
            let argument = self.atomic_type()?;
            ty = self.apply_type(ty, argument);
        }
        Ok(ty)
    }

    pub(super) fn atomic_type(&mut self) -> Parse<TypeExprId> {
        match self.peek() {
            _ if self.at_forall() => {
                fail(self.token().span, SyntaxError::Unsupported(UnsupportedSyntax::NestedForall))
            }
            Lower => {
                let name = self.advance();
                Ok(self.ast.add_type(TypeExprKind::Variable(name.symbol), name.span))
            }
            Upper => {
                let name = self.qualified_name(Expected::Type)?;
                Ok(self.ast.add_type(TypeExprKind::Named(name.symbol), name.span))
            }
            OpenParen | OpenBracket => self.nested(Self::bracketed_type),
            _ => self.missing_type(),
        }
    }

    fn bracketed_type(&mut self) -> Parse<TypeExprId> {
        let closer = if self.peek() == OpenParen { CloseParen } else { CloseBracket };
        let opener = self.advance().span;
        let (constructor, arguments) = match (closer, self.peek()) {
            (CloseBracket, CloseBracket) => (TypeExprKind::List, Vec::new()),
            (CloseBracket, _) => (TypeExprKind::List, vec![self.type_expression()?]),
            (_, CloseParen) => (TypeExprKind::Tuple(0), Vec::new()),
            (_, Comma) => (TypeExprKind::Tuple(self.tuple_size()), Vec::new()),
            (_, Arrow) => {
                self.advance();
                (TypeExprKind::Arrow, Vec::new())
            }
            _ => {
                let components = self.comma_separated(Self::type_expression)?;
                (TypeExprKind::Tuple(components.len() as u32), components)
            }
        };
        self.close(closer, opener)?;
        let span = self.span_from(opener);
        let ty = match constructor {
            TypeExprKind::Tuple(1) => arguments[0],
            _ => self.apply_builtin(constructor, span, &arguments),
        };
        self.ast[ty].span = span;
        Ok(ty)
    }

    /// Parses a name such as `Maybe` or `Data.Map.Map`, even if its qualifier is unknown. A printed
    /// scheme qualifies the names that are not in scope in this way.
    pub(super) fn qualified_name(&mut self, expected: Expected) -> Parse<Name> {
        let first = self.name(Upper, expected)?;
        let has_dot = |this: &Self| this.at(SymbolId::DOT) && this.lookahead().kind(1) == Upper;
        if !has_dot(self) {
            return Ok(first);
        }
        let mut text = self.ast[first.symbol].to_owned();
        while has_dot(self) {
            let (_dot, part) = (self.advance(), self.advance());
            text.extend([".", &self.ast[part.symbol]]);
        }
        Ok(Name { symbol: self.ast.symbols.intern(&text), span: self.span_from(first.span) })
    }

    fn apply_builtin(
        &mut self,
        kind: TypeExprKind,
        span: Span,
        arguments: &[TypeExprId],
    ) -> TypeExprId {
        let constructor = self.ast.add_type(kind, span);
        arguments.iter().fold(constructor, |ty, &argument| self.apply_type(ty, argument))
    }

    fn apply_type(&mut self, function: TypeExprId, argument: TypeExprId) -> TypeExprId {
        let span = self.ast[function].span.to(self.ast[argument].span);
        self.ast.add_type(TypeExprKind::Apply(function, argument), span)
    }
}
