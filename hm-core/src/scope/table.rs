//! One namespace. A name can be shadowed, but what it named keeps its number for good.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::support::{Id, List};

#[derive(Clone)]
pub struct Table<T> {
    entries: Vec<Entry<T>>,
    visible: FxHashMap<Arc<str>, Id<T>>,
    /// Entries below this number are built in or the prelude's.
    prelude_len: usize,
}

#[derive(Clone)]
struct Entry<T> {
    name: Arc<str>,
    shadows: Option<Id<T>>,
    /// 0 for the prelude's, then 1, 2, … for each later entry of the same name.
    generation: u32,
    item: T,
}

impl<T> Table<T> {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(super) fn append(&mut self, new: Table<T>) {
        self.entries.extend(new.entries);
        self.visible.extend(new.visible);
    }

    pub(super) fn seal_prelude(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.generation = 0);
        self.prelude_len = self.entries.len();
    }

    /// A name for what `name` means now that will mean the same when `name` is shadowed.
    pub fn lasting_name(&self, name: &str) -> Option<String> {
        Some(qualify(name, self.entries[self.visible.get(name)?.index()].generation))
    }

    /// The entries that are not shadowed, in order of declaration.
    pub fn visible(&self) -> impl Iterator<Item = (&str, &T)> {
        let is_visible = |&(index, entry): &(usize, &Entry<T>)| {
            self.visible.get(&entry.name) == Some(&Id::new(index))
        };
        self.entries
            .iter()
            .enumerate()
            .filter(is_visible)
            .map(|(_, entry)| (&*entry.name, &entry.item))
    }
}

fn qualify(name: &str, generation: u32) -> String {
    if generation == 0 { format!("Prelude.{name}") } else { format!("Old{generation}.{name}") }
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { entries: Vec::new(), visible: FxHashMap::default(), prelude_len: 0 }
    }
}

/// New entries, numbered on from those of a table that stays as it is.
pub struct Layered<'a, T> {
    base: &'a Table<T>,
    new: Table<T>,
}

impl<'a, T> Layered<'a, T> {
    pub(super) fn over(base: &'a Table<T>) -> Layered<'a, T> {
        Layered { base, new: Table::default() }
    }

    pub(super) fn into_new(self) -> Table<T> {
        self.new
    }

    pub fn len(&self) -> usize {
        self.base.entries.len() + self.new.entries.len()
    }

    /// The entries added since the length was `start`.
    pub fn since(&self, start: usize) -> List<T> {
        List::new(start..self.len())
    }

    /// Growing the table later would hash every name again.
    pub fn reserve(&mut self, more: usize) {
        self.new.entries.reserve(more);
        self.new.visible.reserve(more);
    }

    pub fn insert(&mut self, name: &str, item: T) -> Id<T> {
        let (id, name) = (Id::new(self.len()), Arc::<str>::from(name));
        let shadows = self
            .new
            .visible
            .insert(name.clone(), id)
            .or_else(|| self.base.visible.get(&name).copied());
        let generation = shadows.map_or(1, |older| self.entry(older).generation + 1);
        self.new.entries.push(Entry { name, shadows, generation, item });
        id
    }

    /// Finds a plain name, or one as [`Layered::qualified_name`] gives it.
    pub fn lookup(&self, name: &str) -> Option<Id<T>> {
        self.lookup_plain(name).or_else(|| {
            let (qualifier, name) = name.split_once('.')?;
            match qualifier {
                "Prelude" => self.lookup_generation(name, 0),
                _ => self.lookup_generation(name, qualifier.strip_prefix("Old")?.parse().ok()?),
            }
        })
    }

    /// Finds a name among some entries, even if it is shadowed.
    pub fn lookup_among(&self, name: &str, entries: List<T>) -> Option<Id<T>> {
        self.newest_first(name).find(|id| entries.indices().contains(&id.index()))
    }

    pub fn lookup_prelude(&self, name: &str) -> Option<Id<T>> {
        self.lookup_generation(name, 0)
    }

    /// How many entries outside the prelude have a name.
    pub fn count(&self, name: &str) -> usize {
        self.lookup_plain(name).map_or(0, |id| self.entry(id).generation as usize)
    }

    pub fn is_new(&self, id: Id<T>) -> bool {
        id.index() >= self.base.entries.len()
    }

    pub fn is_prelude(&self, id: Id<T>) -> bool {
        id.index() < self.base.prelude_len
    }

    pub fn name(&self, id: Id<T>) -> &str {
        &self.entry(id).name
    }

    /// The name that reaches an entry: `T`, or once that is shadowed, `Prelude.T` or `Old1.T`.
    pub fn qualified_name(&self, id: Id<T>) -> Cow<'_, str> {
        let Entry { name, generation, .. } = self.entry(id);
        let is_visible = self.is_new(id) || self.lookup_plain(name) == Some(id);
        if is_visible { Cow::Borrowed(name) } else { qualify(name, *generation).into() }
    }

    /// Every name, the latest first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.base.entries.iter().chain(&self.new.entries).rev().map(|entry| &*entry.name)
    }

    fn lookup_plain(&self, name: &str) -> Option<Id<T>> {
        self.new.visible.get(name).or_else(|| self.base.visible.get(name)).copied()
    }

    fn lookup_generation(&self, name: &str, generation: u32) -> Option<Id<T>> {
        self.newest_first(name).find(|&id| self.entry(id).generation == generation)
    }

    /// Every entry of a name, shadowed or not.
    pub fn newest_first(&self, name: &str) -> impl Iterator<Item = Id<T>> {
        std::iter::successors(self.lookup_plain(name), |&id| self.entry(id).shadows)
    }

    fn entry(&self, id: Id<T>) -> &Entry<T> {
        let base = &self.base.entries;
        base.get(id.index()).unwrap_or_else(|| &self.new.entries[id.index() - base.len()])
    }
}

impl<T> Index<Id<T>> for Layered<'_, T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.entry(id).item
    }
}

/// Only new entries can be changed.
impl<T> IndexMut<Id<T>> for Layered<'_, T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.new.entries[id.index() - self.base.entries.len()].item
    }
}
