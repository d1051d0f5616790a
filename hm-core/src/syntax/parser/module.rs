//! Parses a module's header and imports, and rejects qualified names where they are not allowed.

use rustc_hash::FxHashSet;

use super::{Parse, Parser, fail};
use crate::syntax::ast::{Name, TypeExprKind};
use crate::syntax::module::{Export, Header, Import, ListedName, Members, Selection};
use crate::syntax::program::{Program, TypeDefinition};
use crate::syntax::token::TokenKind::*;
use crate::syntax::{Expected, SymbolId, SyntaxError, split_qualified};

impl Parser<'_> {
    pub(super) fn header(&mut self) -> Parse<Header> {
        let keyword = self.advance().span;
        let name = self.name(Upper, Expected::ModuleName)?;
        let exports =
            if self.peek() == OpenParen { Some(self.item_list(Self::export)?) } else { None };
        self.close(Where, keyword)?;
        Ok(Header { name, exports })
    }

    fn export(&mut self) -> Parse<Export> {
        match self.eat(Module) {
            true => self.name(Upper, Expected::ModuleName).map(Export::Module),
            false => self.listed_item().map(Export::Item),
        }
    }

    pub(super) fn import(&mut self) -> Parse<Import> {
        let start = self.advance().span;
        let is_qualified = self.eat_word("qualified");
        let module = self.name(Upper, Expected::ModuleName)?;
        let is_qualified = is_qualified || self.eat_word("qualified");
        let qualifier =
            if self.eat_word("as") { self.name(Upper, Expected::ModuleName)? } else { module };
        let selection = match (self.eat_word("hiding"), self.peek()) {
            (true, _) => Selection::Hiding(self.item_list(Self::imported_item)?),
            (false, OpenParen) => Selection::Only(self.item_list(Self::imported_item)?),
            (false, _) => Selection::Hiding(Vec::new()),
        };
        Ok(Import { module, is_qualified, qualifier, selection, span: self.span_from(start) })
    }

    fn imported_item(&mut self) -> Parse<ListedName> {
        let item = self.listed_item()?;
        match split_qualified(&self.ast[item.name.symbol]) {
            Some(_) => fail(item.name.span, SyntaxError::QualifiedImport),
            None => Ok(item),
        }
    }

    fn listed_item(&mut self) -> Parse<ListedName> {
        let is_variable = self.lookahead().name_length(0) > 0;
        let name = self.listed_name()?;
        let members = match self.peek() {
            _ if is_variable => None,
            OpenParen if self.lookahead().kind(1) == DotDot => {
                let (opener, _dots) = (self.advance().span, self.advance());
                self.close(CloseParen, opener)?;
                Some(Members::All)
            }
            OpenParen => Some(Members::Listed(self.item_list(Self::listed_name)?)),
            _ => Some(Members::Listed(Vec::new())),
        };
        Ok(ListedName { name, members })
    }

    /// `x`, `T`, `(+)` or `(:+)`
    fn listed_name(&mut self) -> Parse<Name> {
        match (self.peek(), self.lookahead().kind(1), self.lookahead().kind(2)) {
            (Lower | Upper, ..) => Ok(self.advance()),
            (OpenParen, Operator | ConstructorOperator, CloseParen) => {
                Ok(self.bracketed_operator())
            }
            _ => self.unexpected(Expected::Name, None),
        }
    }

    /// Parses a list such as `(a, b)`. As in GHC, extra commas are allowed.
    fn item_list<T>(&mut self, item: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let (opener, mut items) = (self.token().span, Vec::new());
        self.expect(OpenParen)?;
        loop {
            while self.eat(Comma) {}
            if !matches!(self.peek(), CloseParen | End | Where) {
                items.push(item(self)?);
            }
            if self.peek() != Comma {
                return self.close(CloseParen, opener).map(|()| items);
            }
        }
    }

    /// Consumes `word` if it is next. This is for contextual keywords, which are ordinary names
    /// elsewhere.
    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.ast[self.token().symbol] == *word && self.eat(Lower)
    }

    /// Whether `M.C` is next as three tokens, because no import has the qualifier `M`.
    pub(super) fn at_unknown_qualifier(&self) -> bool {
        matches!(self.tokens[self.position..], [first, dot, name, ..]
            if dot.symbol == SymbolId::DOT
                && name.kind == Upper
                && first.span.end + 1 == name.span.start)
    }

    /// Strips the qualifier from a field's name. Only name resolution needs the full name, so it is
    /// stored in `Ast::qualified_fields`.
    pub(super) fn without_qualifier(&mut self, name: Name) -> Name {
        let plain = split_qualified(&self.ast[name.symbol]).map(|(_, plain)| plain.to_owned());
        let Some(plain) = plain else { return name };
        self.ast.qualified_fields.insert(name.span, name.symbol);
        Name { symbol: self.ast.symbols.intern(&plain), ..name }
    }

    /// Reports each qualified name that the program declares or binds. A qualifier says which
    /// module a name comes from, so only a use can have one.
    pub(super) fn reject_qualified_declarations(&mut self, program: &Program) {
        let ast = &self.ast;
        let binders = ast[ast.binders.since(0)]
            .iter()
            .map(|binder| Name { symbol: binder.symbol, span: binder.span });
        let mut names: Vec<Name> = binders.collect();
        names.extend(
            ast[ast.signatures.since(0)]
                .iter()
                .chain(&program.externs)
                .map(|signature| signature.name),
        );
        names.extend(ast[ast.fixities.since(0)].iter().map(|fixity| fixity.operator));
        names.extend(program.classes.iter().flat_map(|class| [class.name, class.variable]));
        names.extend(ast[ast.types.since(0)].iter().filter_map(|node| match node.kind {
            TypeExprKind::Variable(symbol) => Some(Name { symbol, span: node.span }),
            _ => None,
        }));
        for ty in &program.types {
            names.extend([ty.name].iter().chain(&ast[ty.parameters]));
            let TypeDefinition::Data { constructors, .. } = &ty.definition else { continue };
            names.extend(constructors.iter().map(|constructor| constructor.name));
            names.extend(
                constructors
                    .iter()
                    .flat_map(|constructor| &constructor.fields)
                    .filter_map(|field| field.name)
                    .filter(|name| !self.source[name.span.range()].ends_with('"')),
            );
        }
        let mut seen = FxHashSet::default();
        names.retain(|name| {
            split_qualified(&ast[name.symbol]).is_some() && seen.insert(name.symbol)
        });
        self.errors.extend(names.iter().map(|name| (name.span, SyntaxError::QualifiedDeclaration)));
    }
}
