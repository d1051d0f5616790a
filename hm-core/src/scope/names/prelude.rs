//! The prelude of each edition.
//!
//! Invariant: the first entries of every namespace are the first edition's prelude, and those that
//! the second edition adds follow them. Only the first edition's are in `visible`, so the others
//! cannot change what a name means there. Where both have a name, it is a value.

use super::{Entries, EntryId, Names};
use crate::support::Id;
use crate::syntax::Edition;

impl Entries {
    /// Makes the entries that have been added since the last call part of this edition's prelude.
    pub(in crate::scope) fn seal_prelude(&mut self, edition: Edition) {
        for (index, entry) in self.entries.iter_mut().enumerate().skip(self.prelude_len) {
            entry.generation = 0;
            if edition == Edition::Two {
                match entry.shadows.take() {
                    Some(first) => self.visible.insert(entry.name.clone(), first),
                    None => self.visible.remove(&entry.name),
                };
                self.second_prelude.insert(entry.name.clone(), Id::new(index));
            }
        }
        (self.prelude_len, self.import_cache) = (self.entries.len(), Default::default());
    }

    pub(in crate::scope) fn has_prelude(&self) -> bool {
        self.prelude_len > 0
    }
}

impl Names {
    /// Finds a name in the prelude of the program's edition, even if it is shadowed or hidden.
    pub fn lookup_prelude(&self, name: &str) -> Option<EntryId> {
        self.in_second_prelude_if_visible(name).or_else(|| self.lookup_generation(name, 0))
    }

    /// Finds a name that the second edition adds to the prelude, whatever the program's edition is.
    pub fn lookup_second_prelude(&self, name: &str) -> Option<EntryId> {
        self.base.second_prelude.get(name).copied()
    }

    #[inline(always)]
    pub(super) fn in_second_prelude_if_visible(&self, name: &str) -> Option<EntryId> {
        if self.view.edition == Edition::One { None } else { self.lookup_second_prelude(name) }
    }

    /// Returns whether an entry is built in, or belongs to the prelude of either edition.
    pub fn is_prelude(&self, id: EntryId) -> bool {
        id.index() < self.base.prelude_len
    }

    pub fn is_second_prelude(&self, id: EntryId) -> bool {
        self.is_prelude(id) && id.index() >= self.base.prelude_len - self.base.second_prelude.len()
    }

    /// The number of entries in the preludes of all editions.
    pub(in crate::scope) fn prelude_len(&self) -> usize {
        self.base.prelude_len
    }

    /// Returns the entries that the module `Prelude` exports to this program.
    pub fn prelude(&self) -> impl DoubleEndedIterator<Item = EntryId> {
        (0..self.base.prelude_len).map(Id::new).filter(|&id| match self.view.edition {
            Edition::One => !self.is_second_prelude(id),
            Edition::Two => self.lookup_second_prelude(self.name(id)).is_none_or(|own| own == id),
        })
    }

    /// Returns the entry that the program means by the name of `id`. An import can bring a name of
    /// the other edition's prelude, such as `div`, and that name still means this edition's entry.
    pub(super) fn in_own_edition(&self, id: EntryId) -> EntryId {
        self.is_prelude(id).then(|| self.lookup_prelude(self.name(id))).flatten().unwrap_or(id)
    }
}
