//! Parses the top level: a block whose items are parsed one by one, so that a syntax error
//! invalidates only its own item.

use super::binding::BlockBuilder;
use super::{Extent, Goal, Parse, ParseFailure, Parser, StackExhausted, fail};
use crate::syntax::ast::ExprId;
use crate::syntax::footprint::{ExtraCounts, MAX_FOOTPRINT, footprint, max_tokens};
use crate::syntax::module::Header;
use crate::syntax::program::Program;
use crate::syntax::token::{Token, TokenKind::*};
use crate::syntax::{Dialect, Expected, SymbolId, SyntaxError, UnsupportedSyntax};

impl Parser<'_> {
    pub(super) fn program(
        &mut self,
        goal: Goal,
        extent: Extent,
    ) -> Result<Program, StackExhausted> {
        if goal == Goal::Type {
            let program = self.lone_type()?;
            return Ok(Program { implicit_imports: self.batches.implicit_imports(), ..program });
        }
        let mut program = Program { dialect: self.dialect, ..Program::default() };
        let has_header = !self.batches.header.is_empty();
        match has_header.then(|| self.header_before_body()).transpose() {
            Ok(header) => program.header = header,
            // A header without a name is still being written. It affects how the text is parsed,
            // but the later phases get the dialect of a text without a header.
            Err(_) if self.dialect.is_lenient => program.dialect = self.batches.pragmas().dialect,
            // After an error in the header, there is no way to tell where the body starts.
            Err(failure) => {
                return self.record(*failure).map(|()| Program::unparsable(self.source));
            }
        }
        let mut block = BlockBuilder::default();
        let indent = if self.strip_outer_braces() { 0 } else { self.margin };
        if has_header && self.token().kind == OpenBrace && self.position == 0 {
            self.errors.push((self.token().span, SyntaxError::UnclosedBody));
            return Ok(Program::unparsable(self.source));
        }
        while self.skip_separators() {
            if extent == Extent::HeaderAndImports && self.token().kind != Import {
                return Ok(program);
            }
            program.start = program.start.or(Some(self.token().span));
            if self.position + 1 == self.tokens.len() {
                let limit = max_tokens(self.footprint(&program, &block));
                self.batches.advance(&mut self.tokens, limit, &mut self.ast.symbols);
                self.position = 0;
                if self.batches.too_large_at.is_some() {
                    return Ok(program);
                }
            }
            let start = self.position;
            (self.indent, self.item_start) = (indent, start);
            self.has_body |= self.token().kind != Import;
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
                    self.skip_item(start);
                    program.broken_items.spans.push(self.span_from(self.tokens[start].span));
                    if !self.dialect.is_lenient
                        || !self.parse_leniently(start, goal, &mut program, &mut block)?
                    {
                        self.note_broken_item(start, &mut program.broken_items);
                    }
                }
            }
        }
        program.footprint = self.footprint(&program, &block);
        if program.footprint > MAX_FOOTPRINT {
            self.batches.too_large_at = Some(self.gap());
            return Ok(program);
        }
        if goal == Goal::Snippet && program.result.is_none() && self.errors.is_empty() {
            self.errors.push((self.gap(), SyntaxError::NoExpression));
        }
        program.block = block.finish(&mut self.ast, true);
        if self.batches.has_qualifiers() {
            self.reject_qualified_declarations(&program);
            program.implicit_imports = self.batches.implicit_imports();
        }
        Ok(program)
    }

    fn footprint(&self, program: &Program, block: &BlockBuilder) -> usize {
        let extra =
            ExtraCounts { items: block.len(), members: self.members, errors: self.errors.len() };
        footprint(&self.ast, program, extra)
    }

    /// Parses the header, which has its own list of tokens because layout does not apply to it.
    fn header_before_body(&mut self) -> Parse<Header> {
        let body = std::mem::replace(&mut self.tokens, std::mem::take(&mut self.batches.header));
        self.is_recovering = self.dialect.is_lenient;
        let header = self.header();
        (self.tokens, self.position, self.is_recovering) = (body, 0, false);
        header
    }

    /// Parses a text that is a single type. Layout does not apply to it.
    fn lone_type(&mut self) -> Result<Program, StackExhausted> {
        let parsed = self.qualified_type().and_then(|ty| match self.peek() {
            End => Ok(ty),
            _ => self.unexpected(Expected::EndOfItem, None),
        });
        match parsed {
            Ok(ty) => {
                let Dialect { edition, has_unknowns, .. } = self.dialect;
                let dialect = Dialect { edition, has_unknowns, ..Dialect::PLAIN };
                Ok(Program { dialect, expected: Some(ty), ..Program::default() })
            }
            Err(failure) => self.record(*failure).map(|()| Program::default()),
        }
    }

    fn record(&mut self, failure: ParseFailure) -> Result<(), StackExhausted> {
        let ParseFailure::Error(span, error) = failure else { return Err(StackExhausted) };
        self.errors.push((span, error));
        Ok(())
    }

    /// Drops the braces of a program written as `{ a; b }`, and returns whether it had them.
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

    /// Moves past semicolons, and returns whether an item follows.
    fn skip_separators(&mut self) -> bool {
        while self.token().kind == Semicolon {
            self.position += 1;
        }
        self.token().kind != End
    }

    pub(super) fn item(
        &mut self,
        goal: Goal,
        program: &mut Program,
        block: &mut BlockBuilder,
    ) -> Parse<()> {
        if goal == Goal::Assumptions {
            let groups = self.whole(|parser| parser.comma_separated(Self::signatures))?;
            program.externs.extend(groups.into_iter().flatten());
            return Ok(());
        }
        let (start, next) = (self.token().span, self.lookahead());
        let is_extern = self.at(SymbolId::EXTERN)
            && (next.kind(1) == Data || (next.name_length(1) > 0 && !next.is_binding()));
        let is_type_level = matches!(self.peek(), Data | Newtype | Type | Class | Instance)
            || (is_extern && next.kind(1) == Data);
        let is_foreign = self.dialect.has_rare_haskell
            && next.kind(1) == Import
            && self.ast[self.token().symbol] == *"foreign";
        if is_extern || is_foreign || is_type_level {
            block.end_function(&mut self.ast);
            let is_primitive = is_extern || is_foreign;
            program.first_extern = program.first_extern.or(is_primitive.then_some(start));
        }
        match self.peek() {
            Module => return fail(start, SyntaxError::MisplacedHeader),
            Import if self.has_body => return fail(start, SyntaxError::MisplacedImport),
            Import => program.imports.push(self.whole(Self::import)?),
            Instance => program.instances.push(self.whole(Self::instance_declaration)?),
            Class => {
                let class = self.whole(Self::class_declaration)?;
                block.fixities.extend(&self.ast[self.ast[class.body].fixities]);
                program.classes.push(class);
            }
            _ if self.dialect.has_default_declarations && self.at_default() => {
                program.defaults.push(self.whole(Self::default_declaration)?)
            }
            _ if is_foreign => program.externs.push(self.whole(Self::foreign_import)?),
            _ if is_type_level => program.types.push(self.whole(Self::type_declaration)?),
            _ if is_extern => {
                self.advance();
                program.externs.extend(self.whole(Self::signatures)?);
            }
            _ if self.at_local_declaration(goal) => {
                let declaration = self.whole(Self::local_declaration)?;
                block.add(&mut self.ast, declaration);
            }
            _ if self.is_recovering && goal == Goal::File => {
                let nameless = self.nameless_binding()?;
                block.add(&mut self.ast, nameless);
            }
            _ => program.result = Some(self.result(goal)?),
        }
        Ok(())
    }

    /// Parses the expression that ends a snippet.
    fn result(&mut self, goal: Goal) -> Parse<ExprId> {
        let is_default = self.at_default();
        let result = self.whole(Self::expression)?;
        let (end, in_file) = (self.position, goal == Goal::File);
        if self.is_recovering || (!self.skip_separators() && !in_file) {
            return Ok(result);
        }
        self.position = end;
        let error = match is_default {
            true => SyntaxError::Unsupported(UnsupportedSyntax::Defaults),
            false => SyntaxError::MisplacedExpression { in_file },
        };
        fail(self.ast[result].span, error)
    }

    /// Whether a `default` declaration is next. The word is not reserved, so in a text without a
    /// header the declaration parses as a function call.
    fn at_default(&self) -> bool {
        let next = self.lookahead();
        self.ast[self.token().symbol] == *"default"
            && next.kind(1) == OpenParen
            && !next.is_binding()
    }

    /// Whether a signature, a fixity declaration or a binding is next. At the end of a snippet,
    /// `x :: Int` is an annotated expression rather than a signature.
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

    /// Runs `parse`, and requires the item to end after it.
    fn whole<T>(&mut self, parse: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        let parsed = parse(self)?;
        self.end_of_item()?;
        Ok(parsed)
    }

    fn end_of_item(&mut self) -> Parse<()> {
        match self.peek() {
            End | Semicolon => Ok(()),
            _ => self.missing(Expected::EndOfItem, None),
        }
    }
}
