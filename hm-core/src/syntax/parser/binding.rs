//! Parses the declarations that any block can hold: bindings, signatures and fixities.

use super::block::Items;
use super::{Parse, Parser, fail};
use crate::source::Span;
use crate::support::List;
use crate::syntax::ast::{
    Associativity, Ast, Binder, Binding, Block, BlockId, Body, Clause, Fixity, FixityDeclaration,
    Guarded, Name, PatternId, Signature,
};
use crate::syntax::token::TokenKind::{self, *};
use crate::syntax::{Expected, SymbolId, SyntaxError, literal};

/// The declarations of a block that is being parsed. Adjacent clauses of one function are joined
/// into one binding.
#[derive(Default)]
pub struct BlockBuilder {
    bindings: Vec<Binding>,
    signatures: Vec<Signature>,
    pub fixities: Vec<FixityDeclaration>,
    /// The name and the span so far of the function that the next clause may belong to.
    function: Option<(Name, Span)>,
    /// The clauses of that function so far.
    clauses: Vec<Clause>,
}

/// One item of a block.
pub enum Declaration {
    Fixities(Vec<FixityDeclaration>),
    Signatures(Vec<Signature>),
    /// A function's name, one of its clauses, and that clause's whole span.
    Clause(Name, Clause, Span),
    Pattern(Binding),
}

impl BlockBuilder {
    pub fn add(&mut self, ast: &mut Ast, declaration: Declaration) {
        if !matches!(declaration, Declaration::Clause(..)) {
            self.end_function(ast);
        }
        match declaration {
            Declaration::Fixities(fixities) => self.fixities.extend(fixities),
            Declaration::Signatures(signatures) => self.signatures.extend(signatures),
            Declaration::Clause(name, clause, span) => self.add_clause(ast, name, clause, span),
            Declaration::Pattern(binding) => self.bindings.push(binding),
        }
    }

    pub fn finish(mut self, ast: &mut Ast, is_recursive: bool) -> Block {
        self.end_function(ast);
        Block {
            is_recursive,
            bindings: ast.bindings.add_all(self.bindings),
            signatures: ast.signatures.add_all(self.signatures),
            fixities: ast.fixities.add_all(self.fixities),
        }
    }

    /// Returns the number of declarations and pending clauses.
    pub fn len(&self) -> usize {
        self.bindings.len() + self.clauses.len() + self.signatures.len() + self.fixities.len()
    }

    pub fn end_function(&mut self, ast: &mut Ast) {
        if let Some((Name { symbol, span: name_span }, span)) = self.function.take() {
            let binders = ast.binders.add_all([Binder { symbol, span: name_span }]);
            let clauses = ast.clauses.add_all(self.clauses.drain(..));
            self.bindings.push(Binding { binders, pattern: None, clauses, span });
        }
    }

    fn add_clause(&mut self, ast: &mut Ast, name: Name, clause: Clause, span: Span) {
        // `x = 1; x = 2` is two definitions, not two clauses.
        let has_parameters = [&clause]
            .into_iter()
            .chain(self.clauses.first())
            .any(|candidate| !candidate.patterns.is_empty());
        match &mut self.function {
            Some((open, extent)) if open.symbol == name.symbol && has_parameters => {
                *extent = extent.to(span)
            }
            _ => {
                self.end_function(ast);
                self.function = Some((name, span));
            }
        }
        self.clauses.push(clause);
    }
}

/// The part of a binding before its `=` or its guards.
enum LeftHandSide {
    /// A function's name. Its parameters are on the stack of pending patterns.
    Function(Name),
    Pattern(PatternId),
}

impl Parser<'_> {
    /// Parses the block after `let` or `let rec`.
    pub(super) fn let_block(&mut self) -> Parse<BlockId> {
        let after = self.lookahead().kind(1);
        let is_recursive = self.at(SymbolId::REC)
            && (after.starts_atomic_pattern()
                || matches!(after, In | OpenBrace | Infix | InfixLeft | InfixRight));
        self.position += usize::from(is_recursive);
        self.local_block(is_recursive || self.dialect.has_recursive_let)
    }

    pub(super) fn local_block(&mut self, is_recursive: bool) -> Parse<BlockId> {
        let mut open = BlockBuilder::default();
        self.block(Items::Declarations, &mut |parser| {
            parser.local_declaration().map(|declaration| open.add(&mut parser.ast, declaration))
        })?;
        let block = open.finish(&mut self.ast, is_recursive);
        Ok(self.ast.blocks.add(block))
    }

    pub(super) fn local_declaration(&mut self) -> Parse<Declaration> {
        match self.peek() {
            InfixLeft => self.fixities(Associativity::Left).map(Declaration::Fixities),
            InfixRight => self.fixities(Associativity::Right).map(Declaration::Fixities),
            Infix => self.fixities(Associativity::None).map(Declaration::Fixities),
            _ if self.lookahead().is_signature() => {
                let signatures = self.signatures()?;
                self.annotations.push(signatures[0].ty);
                Ok(Declaration::Signatures(signatures))
            }
            _ => self.binding(),
        }
    }

    /// `f, g :: type`
    pub(super) fn signatures(&mut self) -> Parse<Vec<Signature>> {
        let names = self.comma_separated(|parser| parser.variable_name(Expected::Name))?;
        // An assumption may have a single colon, since that is how the steps print Γ.
        if self.dialect.has_unknowns && &self.source[self.token().span.range()] == ":" {
            self.advance();
        } else {
            self.expect(DoubleColon)?;
        }
        let ty = self.qualified_type()?;
        Ok(names.into_iter().map(|name| Signature { name, ty }).collect())
    }

    fn fixities(&mut self, associativity: Associativity) -> Parse<Vec<FixityDeclaration>> {
        /// The highest precedence that Haskell lets an operator have.
        const MAX_PRECEDENCE: i64 = 9;
        self.advance();
        let mut fixity = Fixity { associativity, ..Fixity::DEFAULT };
        if self.peek() == Int {
            let span = self.advance().span;
            match literal::int_value(&self.source[span.range()], false, &self.dialect) {
                Some(precedence @ 0..=MAX_PRECEDENCE) => fixity.precedence = precedence as u8,
                _ => return fail(span, SyntaxError::PrecedenceRange),
            }
        }
        let operators = self.comma_separated(|parser| match parser.peek() {
            next if next.is_operator() => Ok(parser.advance()),
            _ => parser.unexpected(Expected::Operator, None),
        })?;
        Ok(operators.into_iter().map(|operator| FixityDeclaration { operator, fixity }).collect())
    }

    fn binding(&mut self) -> Parse<Declaration> {
        let (start, first_binder) = (self.token().span, self.ast.binders.len());
        let mark = self.pending_patterns.len();
        let left_hand_side = self.left_hand_side()?;
        let (parameters, binders) =
            (self.take_patterns(mark), self.ast.binders.since(first_binder));
        let clause = self.clause(parameters, start, Equals)?;
        let span = self.span_from(start);
        Ok(match left_hand_side {
            LeftHandSide::Function(name) => Declaration::Clause(name, clause, span),
            LeftHandSide::Pattern(pattern) => {
                let clauses = self.ast.clauses.add_all([clause]);
                Declaration::Pattern(Binding { binders, pattern: Some(pattern), clauses, span })
            }
        })
    }

    fn left_hand_side(&mut self) -> Parse<LeftHandSide> {
        let next = self.lookahead();
        let name_length = next.name_length(0);
        let after_name = next.kind(name_length);
        if name_length > 0 && !after_name.is_operator() && after_name != At {
            let name = self.variable_name(Expected::Name)?;
            self.push_atomic_patterns()?;
            return Ok(LeftHandSide::Function(name));
        }
        if next.is_bracketed_function() && !matches!(next.kind(1), ConstructorOperator | Comma) {
            return self.nested(Self::bracketed_left_hand_side);
        }
        let left = self.pattern()?;
        if self.peek() != Operator {
            return Ok(LeftHandSide::Pattern(left));
        }
        let (operator, right) = (self.advance(), self.pattern()?);
        self.pending_patterns.extend([left, right]);
        Ok(LeftHandSide::Function(operator))
    }

    /// `(f . g) x`
    fn bracketed_left_hand_side(&mut self) -> Parse<LeftHandSide> {
        let opener = self.advance().span;
        let left_hand_side = self.left_hand_side()?;
        self.close(CloseParen, opener)?;
        if let LeftHandSide::Pattern(_) = left_hand_side {
            return self.unexpected(Expected::Token(Equals), None);
        }
        self.push_atomic_patterns()?;
        Ok(left_hand_side)
    }

    /// Parses what follows a clause's patterns: `= e` or guards, and then any `where` block.
    /// `separator` is `=`, or `->` in a `case`.
    pub(super) fn clause(
        &mut self,
        patterns: List<PatternId>,
        start: Span,
        separator: TokenKind,
    ) -> Parse<Clause> {
        let span = self.span_from(start);
        let body = if self.peek() == Bar {
            Body::Guarded(self.guarded(separator)?)
        } else {
            self.expect(separator)?;
            Body::Plain(self.expression()?)
        };
        let locals = if self.eat(Where) { Some(self.local_block(true)?) } else { None };
        Ok(Clause { patterns, body, locals, span })
    }

    fn guarded(&mut self, separator: TokenKind) -> Parse<List<Guarded>> {
        let mut alternatives = Vec::new();
        while self.eat(Bar) {
            let (start, guards) = (self.token().span, self.statement_list()?);
            let span = self.span_from(start);
            self.expect(separator)?;
            alternatives.push(Guarded { guards, result: self.expression()?, span });
        }
        Ok(self.ast.guarded.add_all(alternatives))
    }

    /// `f` or `(+)`
    pub(super) fn variable_name(&mut self, expected: Expected) -> Parse<Name> {
        match self.peek() {
            OpenParen if self.lookahead().name_length(0) > 0 => Ok(self.bracketed_operator()),
            _ => self.name(Lower, expected),
        }
    }
}
