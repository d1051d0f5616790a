//! The items of the top level.

use std::ops::Range;

use super::describe::with_scheme;
use super::mention::{Mention, MentionTarget};
use super::snapshot::Query;
use super::symbol::{Place, Symbol, SymbolKind};
use crate::diagnostics::harmless;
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
    /// What it declares. Its place is that of its name here.
    pub fn symbol(&self) -> &Symbol {
        &self.symbol
    }

    /// The whole of it. For a definition, that is its clauses without its signature.
    pub fn range(&self) -> Range<usize> {
        self.span.range()
    }

    /// The constructors and fields of a type, or the methods of a class or an instance.
    pub fn members(&self) -> &[Item] {
        &self.members
    }

    /// The principal scheme of a definition that has no signature, unless an error leaves it in doubt
    /// or it is huge.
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
        let mut items: Vec<Item> = program.types.iter().map(|it| self.type_item(it)).collect();
        items.extend(program.classes.iter().map(|it| self.class_item(it)));
        items.extend(program.instances.iter().map(|it| self.instance_item(it)));
        items.extend(program.externs.iter().map(|it| self.signature_item(it)));
        items.extend(ast[program.block.bindings].iter().flat_map(|it| self.definition_items(it)));
        items.sort_by_cached_key(|item| item.range().start);
        items
    }

    fn type_item(self, declaration: &TypeDeclaration) -> Item {
        let members = self.members(declaration).into_iter();
        let members = members.map(|it| self.item(it.name, it.referent, it.name.span, Vec::new()));
        let (name, span) = (declaration.name, declaration.span);
        self.item(name, self.type_or_class(name), span, members.collect())
    }

    fn class_item(self, &ClassDeclaration { name, body, span, .. }: &ClassDeclaration) -> Item {
        let ast = self.context.ast;
        let methods = ast[ast[body].signatures].iter().map(|it| self.signature_item(it));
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
        let symbol = Symbol::new(&harmless(&words.join(" ")), SymbolKind::Instance);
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

    fn item(self, name: Name, referent: MentionTarget, span: Span, members: Vec<Item>) -> Item {
        Item::new(self.symbol(Mention { name, referent }, None), name.span, span, members)
    }
}
