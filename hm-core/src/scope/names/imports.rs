//! The names that imports have brought into one namespace.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::EntryId;

/// The maximum number of meanings that are kept for one ambiguous name. An error would list no
/// more.
const MAX_MEANINGS: usize = 8;

#[derive(Clone, Default)]
pub struct ImportedNames {
    /// The entries that each plain or qualified name refers to.
    meanings: FxHashMap<Arc<str>, Vec<EntryId>>,
    /// The first qualified name of each imported entry, keyed by the entry's index.
    spellings: FxHashMap<usize, Arc<str>>,
    /// Whether the prelude's names are in scope only where they are imported explicitly.
    pub hides_prelude: bool,
}

impl ImportedNames {
    pub fn is_empty(&self) -> bool {
        self.meanings.is_empty() && !self.hides_prelude
    }

    pub fn add(&mut self, name: &Arc<str>, id: EntryId) {
        let meanings = self.meanings.entry(name.clone()).or_default();
        if meanings.len() < MAX_MEANINGS && !meanings.contains(&id) {
            meanings.push(id);
        }
    }

    pub fn add_qualified(&mut self, name: Arc<str>, id: EntryId) {
        self.add(&name, id);
        self.spellings.entry(id.index()).or_insert(name);
    }

    /// Adds the imports of a later program, which shadow the existing ones.
    pub fn append(&mut self, later: ImportedNames) {
        self.meanings.extend(later.meanings);
        self.spellings.extend(later.spellings);
        self.hides_prelude |= later.hides_prelude;
    }

    pub fn forget(&mut self, name: &str) {
        self.meanings.remove(name);
    }

    pub fn meanings(&self, name: &str) -> Option<&[EntryId]> {
        self.meanings.get(name).map(Vec::as_slice)
    }

    pub fn spelling(&self, id: EntryId) -> Option<&str> {
        self.spellings.get(&id.index()).map(|name| &**name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.meanings.keys().map(|name| &**name)
    }
}
