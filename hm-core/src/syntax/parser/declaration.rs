//! Declarations of types, classes and instances.

use rustc_hash::FxHashSet;

use super::{Parse, Parser, fail};
use crate::source::Span;
use crate::syntax::ast::{Block, BlockId, Name, QualifiedType, TypeExprId};
use crate::syntax::program::{
    ClassDeclaration, ConstructorDeclaration, FieldDeclaration, InstanceDeclaration,
    TypeDeclaration, TypeDefinition,
};
use crate::syntax::token::TokenKind::*;
use crate::syntax::{Absent, Expected, Symbol, SyntaxError};

impl Parser<'_> {
    /// `data`, `extern data`, `newtype` or `type`
    pub(super) fn type_declaration(&mut self) -> Parse<TypeDeclaration> {
        let (first, is_extern) = (self.token().span, self.eat(Lower));
        let (keyword, start) = (self.peek(), self.advance().span);
        if self.lookahead().has_context() {
            return fail(self.token().span, SyntaxError::Absent(Absent::DatatypeContexts));
        }
        let name = self.name(Upper, Expected::TypeName)?;
        let (parameters, first_node) = (self.type_variables(), self.ast.types.len());
        let definition = if keyword == Type {
            self.expect(Equals)?;
            TypeDefinition::Synonym(self.type_expression()?)
        } else {
            let (is_newtype, constructors) = (keyword == Newtype, self.constructors()?);
            let has_one_lazy_field = matches!(&constructors[..], [only]
                if matches!(only.fields[..], [FieldDeclaration { is_strict: false, .. }]));
            if is_newtype && !has_one_lazy_field {
                return fail(self.span_from(start), SyntaxError::NewtypeShape);
            }
            let deriving = self.deriving()?;
            TypeDefinition::Data { is_newtype, is_extern, constructors, deriving }
        };
        Ok(TypeDeclaration {
            span: self.span_from(first),
            name,
            parameters,
            nodes: self.ast.types.since(first_node),
            definition,
        })
    }

    fn constructors(&mut self) -> Parse<Vec<ConstructorDeclaration>> {
        let mut constructors = Vec::new();
        while self.eat(if constructors.is_empty() { Equals } else { Bar }) {
            constructors.push(self.constructor()?);
        }
        Ok(constructors)
    }

    fn constructor(&mut self) -> Parse<ConstructorDeclaration> {
        if self.at_infix_constructor() {
            let left = self.field(Self::applied_type)?;
            let name = self.name(ConstructorOperator, Expected::Constructor)?;
            return Ok(ConstructorDeclaration {
                name,
                fields: vec![left, self.field(Self::applied_type)?],
            });
        }
        let name = match self.lookahead().constructor_length() {
            3 => self.bracketed_operator(),
            _ => self.name(Upper, Expected::Constructor)?,
        };
        if self.peek() == OpenBrace {
            return Ok(ConstructorDeclaration { name, fields: self.field_declarations()? });
        }
        let mut fields = Vec::new();
        while self.at(Symbol::BANG) || self.peek().starts_atomic_type() {
            fields.push(self.field(Self::atomic_type)?);
        }
        Ok(ConstructorDeclaration { name, fields })
    }

    fn at_infix_constructor(&self) -> bool {
        let (next, mut depth) = (self.lookahead(), 0);
        for index in 0.. {
            match next.kind(index) {
                OpenParen | OpenBracket => depth += 1,
                CloseParen | CloseBracket => depth -= 1,
                ConstructorOperator if depth == 0 => return true,
                Lower | Upper | Operator | ConstructorOperator | Comma | Arrow => {}
                _ => break,
            }
        }
        false
    }

    /// `!atype`, or else what `lazy` parses.
    pub(super) fn field(
        &mut self,
        lazy: fn(&mut Self) -> Parse<TypeExprId>,
    ) -> Parse<FieldDeclaration> {
        let is_strict = self.at(Symbol::BANG) && self.eat(Operator);
        let ty = if is_strict { self.atomic_type()? } else { lazy(self)? };
        Ok(FieldDeclaration { name: None, ty, is_strict })
    }

    fn deriving(&mut self) -> Parse<Vec<Name>> {
        let class = |parser: &mut Self| parser.qualified_name(Expected::ClassName);
        if !self.eat(Deriving) {
            return Ok(Vec::new());
        }
        if self.peek() != OpenParen {
            return Ok(vec![class(self)?]);
        }
        let opener = self.advance().span;
        let classes =
            if self.peek() == CloseParen { Vec::new() } else { self.comma_separated(class)? };
        self.close(CloseParen, opener)?;
        Ok(classes)
    }

    pub(super) fn class_declaration(&mut self) -> Parse<ClassDeclaration> {
        let start = self.advance().span;
        let superclasses = self.context()?;
        let name = self.name(Upper, Expected::ClassName)?;
        let variable = self.name(Lower, Expected::TypeVariable)?;
        if self.peek() == Lower {
            return fail(self.token().span, SyntaxError::Absent(Absent::MultiParameterClasses));
        }
        let (first_annotation, body) = (self.annotations.len(), self.methods()?);
        // A method's signature is checked with its class, whose variable it has in scope.
        let methods: FxHashSet<_> =
            self.ast[self.ast[body].signatures].iter().map(|it| it.ty).collect();
        let inner = self.annotations.split_off(first_annotation);
        self.annotations.extend(inner.into_iter().filter(|ty| !methods.contains(ty)));
        Ok(ClassDeclaration { name, variable, superclasses, head: start.to(variable.span), body })
    }

    pub(super) fn instance_declaration(&mut self) -> Parse<InstanceDeclaration> {
        let (start, first_node) = (self.advance().span, self.ast.types.len());
        let context = self.context()?;
        let head = self.class_constraint()?;
        let (nodes, span) = (self.ast.types.since(first_node), self.span_from(start));
        let ty = QualifiedType { forall: None, context, body: head.argument, nodes, span };
        let body = self.methods()?;
        let Block { signatures, fixities, .. } = self.ast[body];
        let signature = self.ast[signatures].first().map(|signature| signature.name.span);
        reject_among_methods(signature.or(self.ast[fixities].first().map(|it| it.operator.span)))?;
        Ok(InstanceDeclaration { class: head.name, head: self.ast.qualified_types.add(ty), body })
    }

    fn methods(&mut self) -> Parse<BlockId> {
        let block = if self.eat(Where) {
            self.local_block(true)?
        } else {
            self.ast.blocks.add(Block::EMPTY)
        };
        let pattern = self.ast[self.ast[block].bindings].iter().find_map(|binding| binding.pattern);
        reject_among_methods(pattern.map(|pattern| self.ast[pattern].span))?;
        Ok(block)
    }
}

fn reject_among_methods(misplaced: Option<Span>) -> Parse<()> {
    misplaced.map_or(Ok(()), |span| fail(span, SyntaxError::NotAMethodDefinition))
}
