//! One namespace, with the item that each entry stands for. [`Names`] resolves a name to an entry.
//! Most methods here only forward to it, and cast the result to this table's type of index.
//!
//! Invariant: an entry and its item have the same index.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::names::{Entries, Names};
use crate::source::{ModuleText, Span};
use crate::support::{Id, List};
use crate::syntax::Edition;

/// The items that earlier programs have declared. Cloning a table is cheap.
#[derive(Clone)]
pub struct Table<T> {
    pub names: Arc<Entries>,
    items: Arc<Vec<T>>,
}

/// The items of the program being checked, layered over a [`Table`] that stays unchanged. Their
/// indices continue from the end of that table.
pub struct Layered<T> {
    pub names: Names,
    base: Arc<Vec<T>>,
    new: Vec<T>,
}

impl<T> Table<T> {
    /// Returns the items that are in scope under their own names, in order of declaration.
    pub fn visible(&self, edition: Edition) -> impl Iterator<Item = (&str, &T)> {
        self.names.visible(edition).map(|(name, id)| (name, &self.items[id.index()]))
    }

    pub(super) fn get_mut(&mut self, id: Id<T>) -> &mut T
    where
        T: Clone,
    {
        &mut Arc::make_mut(&mut self.items)[id.index()]
    }
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { names: Arc::default(), items: Arc::default() }
    }
}

impl<T> Layered<T> {
    pub(super) fn over(base: &Table<T>) -> Layered<T> {
        Layered { names: Names::over(&base.names), base: base.items.clone(), new: Vec::new() }
    }

    /// Moves the new items into `base`, which must be the table that they are layered over.
    pub(super) fn merge_into(self, base: &mut Table<T>, module: Option<&Arc<ModuleText>>)
    where
        T: Clone,
    {
        self.names.merge_into(&mut base.names, module);
        // `Arc::make_mut` would copy the items if this reference to them were still alive.
        drop(self.base);
        Arc::make_mut(&mut base.items).extend(self.new);
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Returns the entries that have been added since the length was `start`.
    pub fn since(&self, start: usize) -> List<T> {
        List::new(start..self.len())
    }

    /// Returns the entries that the program declares itself.
    pub fn own(&self) -> impl Iterator<Item = Id<T>> {
        self.since(self.base.len()).ids()
    }

    pub fn prelude(&self) -> impl Iterator<Item = Id<T>> {
        self.names.prelude().map(Id::cast)
    }

    pub fn insert(&mut self, name: &str, item: T) -> Id<T> {
        self.insert_at(name, Span::default(), item)
    }

    /// Adds an item whose name the program declares at `span`.
    pub fn insert_at(&mut self, name: &str, span: Span, item: T) -> Id<T> {
        self.new.push(item);
        self.names.insert(name, span).cast()
    }

    pub fn lookup(&self, name: &str) -> Option<Id<T>> {
        Some(self.names.lookup(name)?.cast())
    }

    /// Finds a name in a written type. If the type `is_hosts`, the name keeps the meaning that it
    /// has in the environment, so a snippet cannot satisfy a host's `Bool` with one of its own.
    /// A host's scheme belongs to no edition, so it can also name what the second one adds.
    pub fn lookup_written(&self, name: &str, is_hosts: bool) -> Option<Id<T>> {
        if !is_hosts {
            return self.lookup(name);
        }
        let earlier = self.names.lookup_earlier(name).map(Id::cast);
        earlier.or_else(|| self.lookup(name)).or_else(|| self.lookup_second_prelude(name))
    }

    pub fn lookup_among(&self, name: &str, items: List<T>) -> Option<Id<T>> {
        Some(self.names.lookup_among(name, List::new(items.indices()))?.cast())
    }

    pub fn lookup_in_module(&self, module: &str, name: &str) -> Option<Id<T>> {
        Some(self.names.lookup_in_module(module, name)?.cast())
    }

    pub fn lookup_prelude(&self, name: &str) -> Option<Id<T>> {
        Some(self.names.lookup_prelude(name)?.cast())
    }

    pub fn lookup_second_prelude(&self, name: &str) -> Option<Id<T>> {
        Some(self.names.lookup_second_prelude(name)?.cast())
    }

    pub fn is_second_prelude(&self, id: Id<T>) -> bool {
        self.names.is_second_prelude(id.cast())
    }

    pub fn newest_first(&self, name: &str) -> impl Iterator<Item = Id<T>> {
        self.names.newest_first(name).map(Id::cast)
    }

    pub fn imported(&self, name: &str) -> Vec<Id<T>> {
        self.names.imported(name).iter().map(|id| id.cast()).collect()
    }

    pub fn is_new(&self, id: Id<T>) -> bool {
        self.names.is_new(id.cast())
    }

    pub fn is_prelude(&self, id: Id<T>) -> bool {
        self.names.is_prelude(id.cast())
    }

    pub fn is_in_scope(&self, id: Id<T>) -> bool {
        self.names.is_in_scope(id.cast())
    }

    pub fn is_unimported(&self, id: Id<T>) -> bool {
        self.names.is_unimported(id.cast())
    }

    pub fn name(&self, id: Id<T>) -> &str {
        self.names.name(id.cast())
    }

    pub fn shared_name(&self, id: Id<T>) -> Arc<str> {
        self.names.shared_name(id.cast())
    }

    pub fn qualified_name(&self, id: Id<T>) -> Cow<'_, str> {
        self.names.qualified_name(id.cast())
    }

    pub fn imported_spelling(&self, id: Id<T>) -> Option<String> {
        self.names.imported_spelling(id.cast())
    }

    pub fn declaring_module(&self, id: Id<T>) -> Option<&str> {
        self.names.declaring_module(id.cast())
    }

    pub fn origin(&self, id: Id<T>) -> (Span, Option<&Arc<ModuleText>>) {
        self.names.origin(id.cast())
    }
}

impl<T> Index<Id<T>> for Layered<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        self.base.get(id.index()).unwrap_or_else(|| &self.new[id.index() - self.base.len()])
    }
}

/// Only new items can be changed.
impl<T> IndexMut<Id<T>> for Layered<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.new[id.index() - self.base.len()]
    }
}
