//! The top level: a block whose items are parsed one by one, so that an error spoils only one.

use super::binding::OpenBlock;
use super::{Failure, Goal, Parse, Parser, fail};
use crate::source::Span;
use crate::support::stack::OutOfRoom;
use crate::syntax::ast::ExprId;
use crate::syntax::pragma::Pragmas;
use crate::syntax::program::Program;
use crate::syntax::token::{Token, TokenKind::*};
use crate::syntax::{Absent, Expected, Symbol, SyntaxError};

impl Parser<'_> {
    pub(super) fn program(&mut self, goal: Goal) -> Result<Program, OutOfRoom> {
        let Pragmas { has_record_dot, errors } = self.batches.take_pragmas();
        self.errors = errors;
        if goal == Goal::Type {
            return self.lone_type();
        }
        let (mut program, mut block) = (Program::default(), OpenBlock::default());
        program.has_record_dot = has_record_dot;
        let indent = if self.strip_outer_braces() { 0 } else { self.margin };
        while self.skip_separators() {
            if self.position + 1 == self.tokens.len() {
                self.batches.advance(&mut self.tokens, &mut self.ast.symbols);
                self.position = 0;
            }
            let start = self.position;
            (self.indent, self.item_start) = (indent, start);
            match self.item(goal, &mut program, &mut block) {
                Ok(()) => {
                    program.annotations.append(&mut self.annotations);
                    if program.first_declaration.is_none() && program.result.is_none() {
                        program.first_declaration = Some(self.span_from(self.tokens[start].span));
                    }
                }
                Err(failure) => {
                    self.record(*failure)?;
                    self.indent = indent;
                    self.annotations.clear();
                    self.skip_item(start, &mut program.damage);
                }
            }
        }
        if goal == Goal::Snippet && program.result.is_none() && self.errors.is_empty() {
            let end = self.tokens[self.position.saturating_sub(1)].span.end;
            self.errors.push((Span { start: end, end }, SyntaxError::NoExpression));
        }
        program.block = block.finish(&mut self.ast, true);
        Ok(program)
    }

    /// A type has no layout.
    fn lone_type(&mut self) -> Result<Program, OutOfRoom> {
        let parsed = self.qualified_type().and_then(|ty| match self.peek() {
            End => Ok(ty),
            _ => self.unexpected(Expected::EndOfItem, None),
        });
        match parsed {
            Ok(ty) => Ok(Program { expected: Some(ty), ..Program::default() }),
            Err(failure) => self.record(*failure).map(|()| Program::default()),
        }
    }

    fn record(&mut self, failure: Failure) -> Result<(), OutOfRoom> {
        let Failure::Error(span, error) = failure else { return Err(OutOfRoom) };
        self.errors.push((span, error));
        Ok(())
    }

    /// Drops the braces of a program written as `{ a; b }`.
    fn strip_outer_braces(&mut self) -> bool {
        let [
            Token { kind: OpenBrace, .. },
            ..,
            closer @ Token { kind: CloseBrace, .. },
            Token { kind: End, .. },
        ] = &mut self.tokens[..]
        else {
            return false;
        };
        closer.kind = End;
        self.position = 1;
        true
    }

    /// Moves past semicolons, and says whether an item follows.
    fn skip_separators(&mut self) -> bool {
        while self.token().kind == Semicolon {
            self.position += 1;
        }
        self.token().kind != End
    }

    fn item(&mut self, goal: Goal, program: &mut Program, block: &mut OpenBlock) -> Parse<()> {
        let (start, next) = (self.token().span, self.lookahead());
        let is_extern = self.at(Symbol::EXTERN)
            && (next.kind(1) == Data || (next.name_length(1) > 0 && !next.is_binding()));
        let is_type_level = matches!(self.peek(), Data | Newtype | Type | Class | Instance)
            || (is_extern && next.kind(1) == Data);
        if is_extern || is_type_level {
            block.end_function(&mut self.ast);
            program.first_extern = program.first_extern.or(is_extern.then_some(start));
        }
        match self.peek() {
            Module => return fail(start, SyntaxError::Absent(Absent::Modules)),
            Import => return fail(start, SyntaxError::Absent(Absent::Imports)),
            Instance => program.instances.push(self.whole(Self::instance_declaration)?),
            Class => {
                let class = self.whole(Self::class_declaration)?;
                block.fixities.extend(&self.ast[self.ast[class.body].fixities]);
                program.classes.push(class);
            }
            _ if is_type_level => program.types.push(self.whole(Self::type_declaration)?),
            _ if is_extern => {
                self.advance();
                program.externs.extend(self.whole(Self::signatures)?);
            }
            _ if self.at_local_declaration(goal) => {
                let declaration = self.whole(Self::local_declaration)?;
                block.add(&mut self.ast, declaration);
            }
            _ => program.result = Some(self.result(goal)?),
        }
        Ok(())
    }

    /// The expression that ends a snippet.
    fn result(&mut self, goal: Goal) -> Parse<ExprId> {
        // `default` is not reserved, so its declaration reads as a call.
        let is_default = &self.source[self.token().span.range()] == "default"
            && self.lookahead().kind(1) == OpenParen;
        let result = self.whole(Self::expression)?;
        let (end, in_file) = (self.position, goal == Goal::File);
        if !self.skip_separators() && !in_file {
            return Ok(result);
        }
        self.position = end;
        let error = match is_default {
            true => SyntaxError::Absent(Absent::Defaults),
            false => SyntaxError::MisplacedExpression { in_file },
        };
        fail(self.ast[result].span, error)
    }

    /// At the end of a snippet, `x :: Int` is an annotated expression rather than a signature.
    fn at_local_declaration(&self, goal: Goal) -> bool {
        let next = self.lookahead();
        if goal != Goal::File
            && next.is_signature()
            && next.kind(next.name_length(0)) == DoubleColon
        {
            let end = (1..).find(|&index| matches!(next.kind(index), End | Semicolon)).unwrap_or(0);
            return next.tokens[end..]
                .iter()
                .find(|token| token.kind != Semicolon)
                .is_some_and(|token| token.kind != End);
        }
        next.is_local_declaration()
    }

    /// Parses something that must fill its item.
    fn whole<T>(&mut self, parse: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        let parsed = parse(self)?;
        self.end_of_item()?;
        Ok(parsed)
    }

    fn end_of_item(&mut self) -> Parse<()> {
        match self.peek() {
            End | Semicolon => Ok(()),
            _ => self.unexpected(Expected::EndOfItem, None),
        }
    }
}
