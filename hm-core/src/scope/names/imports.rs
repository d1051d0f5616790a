//! The names that imports have brought into one namespace.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::EntryId;
use crate::syntax::split_qualified;

/// The maximum number of meanings that are kept for one ambiguous name. An error would list no
/// more.
const MAX_MEANINGS: usize = 8;

/// An import of one line can bring hundreds of names, of which a program uses a few. So adding a
/// name allocates nothing, and a qualified name is spelt out only when it is printed.
#[derive(Clone, Default)]
pub struct ImportedNames {
    plain: NameTable,
    /// The names that can follow each qualifier.
    qualified: FxHashMap<Arc<str>, NameTable>,
    /// The first qualifier of each imported entry, keyed by the entry's index.
    qualifiers: FxHashMap<usize, Arc<str>>,
    /// The text of all the qualified names. It is reset whenever they change.
    spelt_out: OnceLock<Vec<String>>,
    /// Whether the prelude's names are in scope only where they are imported explicitly.
    pub hides_prelude: bool,
}

type NameTable = FxHashMap<Arc<str>, Meanings>;

/// The entries that a name refers to.
#[derive(Clone)]
enum Meanings {
    One(EntryId),
    Several(Vec<EntryId>),
}

impl ImportedNames {
    pub fn is_empty(&self) -> bool {
        self.plain.is_empty() && self.qualified.is_empty() && !self.hides_prelude
    }

    pub fn add(&mut self, name: &Arc<str>, id: EntryId) {
        add_meaning(&mut self.plain, name, id);
    }

    pub fn add_qualified<'a>(
        &mut self,
        qualifier: &Arc<str>,
        names: impl ExactSizeIterator<Item = (&'a Arc<str>, EntryId)>,
    ) {
        let table = self.qualified.entry(qualifier.clone()).or_default();
        table.reserve(names.len());
        self.qualifiers.reserve(names.len());
        for (name, id) in names {
            add_meaning(table, name, id);
            self.qualifiers.entry(id.index()).or_insert_with(|| qualifier.clone());
        }
        self.spelt_out.take();
    }

    /// Adds the imports of a later program, which shadow the existing ones.
    pub fn append(&mut self, later: ImportedNames) {
        self.plain.extend(later.plain);
        for (qualifier, table) in later.qualified {
            self.qualified.entry(qualifier).or_default().extend(table);
            self.spelt_out.take();
        }
        self.qualifiers.extend(later.qualifiers);
        self.hides_prelude |= later.hides_prelude;
    }

    pub fn forget(&mut self, name: &str) {
        self.plain.remove(name);
        if let Some((qualifier, name)) = split_qualified(name)
            && let Some(table) = self.qualified.get_mut(qualifier)
        {
            table.remove(name);
            self.spelt_out.take();
        }
    }

    /// Returns the entries that a plain or a qualified name refers to.
    pub fn meanings(&self, name: &str) -> Option<&[EntryId]> {
        let qualified = || {
            let (qualifier, name) = split_qualified(name)?;
            self.qualified.get(qualifier)?.get(name)
        };
        self.plain.get(name).or_else(qualified).map(Meanings::as_slice)
    }

    pub fn qualifier(&self, id: EntryId) -> Option<&str> {
        self.qualifiers.get(&id.index()).map(|qualifier| &**qualifier)
    }

    /// Returns all the plain and qualified names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let qualified = self.spelt_out.get_or_init(|| {
            let mut all = Vec::new();
            for (qualifier, table) in &self.qualified {
                all.extend(table.keys().map(|name| [qualifier, ".", name].concat()));
            }
            all
        });
        self.plain.keys().map(|name| &**name).chain(qualified.iter().map(String::as_str))
    }
}

impl Meanings {
    fn as_slice(&self) -> &[EntryId] {
        match self {
            Meanings::One(id) => std::slice::from_ref(id),
            Meanings::Several(ids) => ids,
        }
    }
}

fn add_meaning(table: &mut NameTable, name: &Arc<str>, id: EntryId) {
    let meanings = table.entry(name.clone()).or_insert(Meanings::One(id));
    let known = meanings.as_slice();
    if known.len() < MAX_MEANINGS && !known.contains(&id) {
        *meanings = Meanings::Several([known, &[id]].concat());
    }
}
