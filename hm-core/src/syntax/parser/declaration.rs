//! Parses declarations of types, classes and instances.

use rustc_hash::FxHashSet;

use super::{Parse, Parser, fail};
use crate::source::Span;
use crate::syntax::ast::{Block, BlockId, Name, QualifiedType, Signature, TypeExprId};
use crate::syntax::program::{
    ClassDeclaration, ConstructorDeclaration, DefaultDeclaration, FieldDeclaration,
    InstanceDeclaration, TypeDeclaration, TypeDefinition,
};
use crate::syntax::token::TokenKind::*;
use crate::syntax::{Expected, SymbolId, SyntaxError, UnsupportedSyntax};

impl Parser<'_> {
    /// `data`, `extern data`, `newtype` or `type`
    pub(super) fn type_declaration(&mut self) -> Parse<TypeDeclaration> {
        let (first, is_extern) = (self.token().span, self.eat(Lower));
        let (keyword, start) = (self.peek(), self.advance().span);
        let (head, first_node) = (self.token().span, self.ast.types.len());
        if self.lookahead().has_context()
            && (keyword == Type || is_extern || !self.dialect.has_rare_haskell)
        {
            return fail(head, SyntaxError::Unsupported(UnsupportedSyntax::DatatypeContexts));
        }
        let constraints = self.context()?;
        let (name, parameters) = (self.name(Upper, Expected::TypeName)?, self.type_variables());
        let context = (!constraints.is_empty()).then(|| {
            let body = self.declared_type(name, parameters);
            let (nodes, span) = (self.ast.types.since(first_node), self.span_from(head));
            let (forall, context) = (Some(parameters), constraints);
            self.ast.qualified_types.add(QualifiedType { forall, context, body, nodes, span })
        });
        let first_node = self.ast.types.len();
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
            self.members += constructors.len() + deriving.len();
            TypeDefinition::Data { is_newtype, is_extern, constructors, deriving }
        };
        Ok(TypeDeclaration {
            span: self.span_from(first),
            name,
            parameters,
            context,
            nodes: self.ast.types.since(first_node),
            definition,
        })
    }

    fn constructors(&mut self) -> Parse<Vec<ConstructorDeclaration>> {
        let mut constructors = Vec::new();
        while self.eat(if constructors.is_empty() { Equals } else { Bar }) && !self.is_cut_short() {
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
        while self.at(SymbolId::BANG) || self.peek().starts_atomic_type() {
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

    /// Parses a constructor's field: `!` and an atomic type, or else whatever `lazy` parses.
    pub(super) fn field(
        &mut self,
        lazy: fn(&mut Self) -> Parse<TypeExprId>,
    ) -> Parse<FieldDeclaration> {
        let is_strict = self.at(SymbolId::BANG) && self.eat(Operator);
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
        let (name, variable) = self.in_optional_brackets(Self::class_head)?;
        let head = self.span_from(start);
        let (first_annotation, body) = (self.annotations.len(), self.methods()?);
        // The methods' signatures are removed from `annotations`. They are checked with the class,
        // because the class variable is in scope in them.
        let methods: FxHashSet<_> =
            self.ast[self.ast[body].signatures].iter().map(|signature| signature.ty).collect();
        let inner = self.annotations.split_off(first_annotation);
        self.annotations.extend(inner.into_iter().filter(|ty| !methods.contains(ty)));
        Ok(ClassDeclaration {
            name,
            variable,
            superclasses,
            head,
            body,
            span: self.span_from(start),
        })
    }

    fn class_head(&mut self) -> Parse<(Name, Name)> {
        let name = self.name(Upper, Expected::ClassName)?;
        let variable = self.name(Lower, Expected::TypeVariable)?;
        if self.peek() == Lower {
            return fail(
                self.token().span,
                SyntaxError::Unsupported(UnsupportedSyntax::MultiParameterClasses),
            );
        }
        Ok((name, variable))
    }

    /// `default (Int, Double)`
    pub(super) fn default_declaration(&mut self) -> Parse<DefaultDeclaration> {
        let (keyword, opener) = (self.advance(), self.advance().span);
        let types = match self.peek() {
            CloseParen => Vec::new(),
            _ => self.comma_separated(Self::qualified_type)?,
        };
        self.close(CloseParen, opener)?;
        Ok(DefaultDeclaration { keyword, types })
    }

    /// Parses `foreign import ccall unsafe "sin" sine :: type`, which means `extern sine :: type`.
    pub(super) fn foreign_import(&mut self) -> Parse<Signature> {
        let _keywords = (self.advance(), self.advance());
        self.name(Lower, Expected::Name)?;
        if self.lookahead().kind(1) != DoubleColon {
            let _safety = self.eat_word("safe") || self.eat_word("unsafe");
        }
        self.eat(String);
        let name = self.variable_name(Expected::Name)?;
        self.expect(DoubleColon)?;
        Ok(Signature { name, ty: self.qualified_type()? })
    }

    pub(super) fn instance_declaration(&mut self) -> Parse<InstanceDeclaration> {
        let (start, first_node) = (self.advance().span, self.ast.types.len());
        let context = self.context()?;
        let head = self.in_optional_brackets(Self::class_constraint)?;
        let (nodes, span) = (self.ast.types.since(first_node), self.span_from(start));
        let ty = QualifiedType { forall: None, context, body: head.argument, nodes, span };
        let body = self.methods()?;
        let Block { signatures, fixities, .. } = self.ast[body];
        let signature = self.ast[signatures].first().map(|signature| signature.name.span);
        reject_among_methods(
            signature.or(self.ast[fixities].first().map(|fixity| fixity.operator.span)),
        )?;
        let (class, head) = (head.name, self.ast.qualified_types.add(ty));
        Ok(InstanceDeclaration { class, head, body, span: self.span_from(start) })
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
