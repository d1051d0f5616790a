//! The names that imports have brought into one namespace.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::EntryId;

/// No more rivals for one name are kept than an error would list.
const MOST_RIVALS: usize = 8;

#[derive(Clone, Default)]
pub struct ImportedNames {
    /// By a plain or a qualified name.
    meanings: FxHashMap<Arc<str>, Vec<EntryId>>,
    /// By the number of an entry: its first qualified name.
    spellings: FxHashMap<usize, Arc<str>>,
    pub hides_prelude: bool,
}

impl ImportedNames {
    pub fn is_empty(&self) -> bool {
        self.meanings.is_empty() && !self.hides_prelude
    }

    pub fn add(&mut self, name: &Arc<str>, id: EntryId) {
        let meanings = self.meanings.entry(name.clone()).or_default();
        if meanings.len() < MOST_RIVALS && !meanings.contains(&id) {
            meanings.push(id);
        }
    }

    pub fn add_qualified(&mut self, name: Arc<str>, id: EntryId) {
        self.add(&name, id);
        self.spellings.entry(id.index()).or_insert(name);
    }

    /// A later program's imports shadow an earlier one's.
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
        self.spellings.get(&id.index()).map(|it| &**it)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.meanings.keys().map(|it| &**it)
    }
}
