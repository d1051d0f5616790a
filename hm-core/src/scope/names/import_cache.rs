//! Shares the imported names among programs that have the same imports. A host compiles many short
//! texts with a few imports, and each import brings far more names than such a text has.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::EntryId;
use super::imports::ImportedNames;

/// The most sets of imports that a cache keeps.
const MAX_CACHED_SETS: usize = 16;
/// The most that a set of imports may have, of names and of bytes in qualifiers, to be kept.
const MAX_CACHED_SIZE: usize = 2_000;

/// What one import declaration brings into one namespace.
#[derive(PartialEq)]
pub struct ImportList {
    pub entries: Vec<EntryId>,
    pub qualifier: Arc<str>,
    pub is_qualified: bool,
}

/// Imported names that are copied on write. Empty ones need no allocation.
#[derive(Clone, Default)]
pub struct SharedImports(Option<Arc<ImportedNames>>);

/// The names that recent imports have given over one table of entries, with the latest last.
#[derive(Default)]
pub struct ImportCache(Mutex<Vec<(Vec<ImportList>, SharedImports)>>);

impl ImportCache {
    pub fn get(&self, lists: &[ImportList]) -> Option<SharedImports> {
        let recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        recent.iter().find(|entry| entry.0 == lists).map(|entry| entry.1.clone())
    }

    pub fn insert(&self, lists: Vec<ImportList>, names: &SharedImports) {
        let size = |list: &ImportList| list.entries.len() + list.qualifier.len();
        if lists.iter().map(size).sum::<usize>() <= MAX_CACHED_SIZE {
            let mut recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            if recent.len() == MAX_CACHED_SETS {
                recent.remove(0);
            }
            recent.push((lists, names.clone()));
        }
    }
}

/// A table is cloned in order to be changed, so the clone's cache starts empty.
impl Clone for ImportCache {
    fn clone(&self) -> ImportCache {
        ImportCache::default()
    }
}

impl SharedImports {
    pub fn into_inner(self) -> Option<ImportedNames> {
        self.0.map(Arc::unwrap_or_clone)
    }
}

impl Deref for SharedImports {
    type Target = ImportedNames;

    fn deref(&self) -> &ImportedNames {
        static EMPTY: LazyLock<ImportedNames> = LazyLock::new(ImportedNames::default);
        self.0.as_deref().unwrap_or_else(|| &EMPTY)
    }
}

impl DerefMut for SharedImports {
    fn deref_mut(&mut self) -> &mut ImportedNames {
        Arc::make_mut(self.0.get_or_insert_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Id;

    #[test]
    fn the_cache_keeps_only_recent_and_small_sets() {
        let lists = |count: usize| {
            let entries = (0..count).map(Id::new).collect();
            vec![ImportList { entries, qualifier: "M".into(), is_qualified: false }]
        };
        let cache = ImportCache::default();
        for count in (0..=MAX_CACHED_SETS).chain([MAX_CACHED_SIZE]) {
            cache.insert(lists(count), &SharedImports::default());
        }
        let is_kept = |count| cache.get(&lists(count)).is_some();
        assert!((1..=MAX_CACHED_SETS).all(is_kept));
        assert!(!is_kept(0) && !is_kept(MAX_CACHED_SIZE));
    }
}
