//! Lists the top-level declarations of a text, for an editor's outline.

use std::ops::Range;

use super::checked_text::Query;
use super::describe::with_scheme;
use super::mention::{Mention, MentionTarget};
use super::symbol::{Place, Symbol, SymbolKind};
use crate::diagnostics::sanitize;
use crate::infer::BinderType;
use crate::infer::Context;
use crate::scheme::Scheme;
use crate::source::Span;
use crate::syntax::ast::{Binding, Name, Signature};
use crate::syntax::program::{ClassDeclaration, InstanceDeclaration, TypeDeclaration};

/// A declaration at the top level, or a part of one.
///
/// ```
/// # use hm_core as hm;
/// let outline = hm::Env::prelude().inspect("data Coin = Heads | Tails\ntoss = Heads").outline();
/// assert_eq!(outline[0].members()[1].symbol().name(), "Tails");
/// assert_eq!(outline[1].range(), 26..38);
/// assert_eq!(outline[1].inferred().unwrap().to_string(), "Coin");
/// ```
#[derive(Clone, Debug)]
pub struct Item {
    symbol: Symbol,
    span: Span,
    members: Vec<Item>,
    inferred: Option<Scheme>,
}

impl Item {
    /// The symbol that the item declares. Its place is the item's name in the inspected text.
    pub fn symbol(&self) -> &Symbol {
        &self.symbol
    }

    /// The range of the whole item. For a definition, it covers the clauses but not the signature.
    pub fn range(&self) -> Range<usize> {
        self.span.range()
    }

    /// The constructors and fields of a type, or the methods of a class or an instance.
    pub fn members(&self) -> &[Item] {
        &self.members
    }

    /// The principal scheme of a definition that has no signature, or `None` if the scheme is
    /// tainted by an error or is huge.
    pub fn inferred(&self) -> Option<&Scheme> {
        self.inferred.as_ref()
    }

    fn new(symbol: Symbol, name: Span, span: Span, members: Vec<Item>) -> Item {
        let symbol = Symbol { place: Some(Place::here(name)), ..symbol };
        Item { symbol, span: span.to(name), members, inferred: None }
    }
}

impl Query<'_> {
    pub fn outline(self) -> Vec<Item> {
        let Context { ast, program, .. } = self.context;
        let mut items: Vec<Item> =
            program.types.iter().map(|declaration| self.type_item(declaration)).collect();
        items.extend(program.classes.iter().map(|class| self.class_item(class)));
        items.extend(program.instances.iter().map(|instance| self.instance_item(instance)));
        items.extend(program.externs.iter().map(|signature| self.signature_item(signature)));
        items.extend(
            ast[program.block.bindings].iter().flat_map(|binding| self.definition_items(binding)),
        );
        items.sort_by_cached_key(|item| item.range().start);
        items
    }

    fn type_item(self, declaration: &TypeDeclaration) -> Item {
        let members = self.members(declaration).into_iter();
        let members = members
            .map(|member| self.item(member.name, member.target, member.name.span, Vec::new()));
        let (name, span) = (declaration.name, declaration.span);
        self.item(name, self.type_or_class(name), span, members.collect())
    }

    fn class_item(self, &ClassDeclaration { name, body, span, .. }: &ClassDeclaration) -> Item {
        let ast = self.context.ast;
        let methods =
            ast[ast[body].signatures].iter().map(|signature| self.signature_item(signature));
        self.item(name, self.type_or_class(name), span, methods.collect())
    }

    fn instance_item(
        self,
        &InstanceDeclaration { class, head, body, span }: &InstanceDeclaration,
    ) -> Item {
        let ast = self.context.ast;
        let method = |binding: &Binding| {
            let binder = ast[binding.binders.nth(0)];
            let symbol = Symbol::new(&ast[binder.symbol], SymbolKind::Method);
            Item::new(symbol, binder.span, binding.span, Vec::new())
        };
        let head = class.span.to(ast[ast[head].body].span);
        let words: Vec<&str> = self.source[head.range()].split_whitespace().collect();
        let symbol = Symbol::new(&sanitize(&words.join(" ")), SymbolKind::Instance);
        Item::new(symbol, head, span, ast[ast[body].bindings].iter().map(method).collect())
    }

    fn signature_item(self, &Signature { name, ty }: &Signature) -> Item {
        self.item(name, self.value(name), self.context.ast[ty].span, Vec::new())
    }

    fn definition_items(self, binding: &Binding) -> impl Iterator<Item = Item> {
        binding.binders.ids().map(move |binder| {
            let has_signature = self.context.resolution.signature(binder).is_some();
            let inferred = match &self.binders[binder.index()] {
                BinderType::Polymorphic(polytype) if !has_signature => self.scheme(polytype),
                _ => None,
            };
            let (ast, name) = (self.context.ast, self.context.ast[binder]);
            let symbol = match &inferred {
                Some(scheme) => with_scheme(&ast[name.symbol], scheme),
                None => self.binder(binder, None),
            };
            Item { inferred, ..Item::new(symbol, name.span, binding.span, Vec::new()) }
        })
    }

    fn item(self, name: Name, target: MentionTarget, span: Span, members: Vec<Item>) -> Item {
        Item::new(self.symbol(Mention { name, target }, None), name.span, span, members)
    }
}
