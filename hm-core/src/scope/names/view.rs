//! Resolves a name for one program. The program's own entries come first, then its imports, and
//! then the entries of earlier programs.

use std::sync::Arc;

use super::imports::ImportedNames;
use super::{EntryId, ImportList, Names};
use crate::scheme::{ARROW, LIST};
use crate::syntax::{Edition, split_qualified};

/// How much of the earlier programs' entries a program can see.
#[derive(Clone, Default)]
pub struct Visibility {
    /// The edition whose prelude the program sees.
    pub edition: Edition,
    /// For an imported module, the number of earlier entries that it sees. Such a module does not
    /// see the imports of other programs either.
    pub checkpoint: Option<usize>,
    /// The name in the program's module header, which can qualify its own entries.
    pub own_qualifier: Option<Arc<str>>,
    /// Whether the program has a header or imports. If so, a module's name works as a qualifier
    /// only where one of those provides it.
    pub has_imports: bool,
    /// Whether that restriction applies even to a program without a header or imports. It is set
    /// for values, since no scheme needs to name one.
    pub always_needs_import: bool,
}

impl Names {
    /// Brings in all that the program imports, before it declares anything. Each entry comes into
    /// scope as `qualifier.name` and, unless its import is qualified, also as `name`.
    pub fn import(&mut self, mut lists: Vec<ImportList>, clashes: fn(&str) -> bool) {
        lists.retain(|list| !list.entries.is_empty());
        if lists.is_empty() {
            return;
        }
        // The cache is keyed by the lists alone, so it serves only the usual view of the entries.
        let is_usual = self.view.checkpoint.is_none() && self.new.imports.is_empty();
        if let Some(names) = self.base.import_cache.get(&lists).filter(|_| is_usual) {
            self.new.imports = names;
            return;
        }
        for ImportList { entries, qualifier, is_qualified } in &lists {
            let names = entries.iter().map(|&id| (&self.base.entries[id.index()].name, id));
            self.new.imports.add_qualified(qualifier, names);
            if !is_qualified {
                entries.iter().for_each(|&id| self.import_plain(id, clashes));
            }
        }
        if is_usual {
            self.base.import_cache.insert(lists, &self.new.imports);
        }
    }

    /// Brings in the names under the qualifiers that the program uses without an import. This
    /// comes before its own imports.
    pub fn import_implicitly(&mut self, lists: Vec<ImportList>) {
        self.import(lists, |_| false);
        self.implicit = std::mem::take(&mut self.new.imports);
    }

    /// Brings an entry into scope under its own name. `clashes` says whether a prelude entry of
    /// that name makes the name ambiguous. If not, the prelude's entry gives way to any other, and
    /// so does a name that only the second edition's prelude has.
    ///
    /// Where both preludes have the name, the first one's entry is recorded, so that the result can
    /// be cached for programs of either edition.
    fn import_plain(&mut self, id: EntryId, clashes: fn(&str) -> bool) {
        let name = &self.base.entries[id.index()].name;
        let in_first_prelude =
            |entry| self.is_prelude(entry).then(|| self.lookup_generation(name, 0)).flatten();
        let id = in_first_prelude(id).unwrap_or(id);
        let in_prelude = self.inherited(name).and_then(in_first_prelude).filter(|_| clashes(name));
        let gives_way =
            |entry| self.is_prelude(entry) && (!clashes(name) || self.is_second_prelude(entry));
        match *self.imported(name) {
            [_, ..] if gives_way(id) => return,
            [other] if gives_way(other) => self.new.imports.forget(name),
            _ => {}
        }
        in_prelude.into_iter().chain([id]).for_each(|meaning| self.new.imports.add(name, meaning));
    }

    /// Takes one of the program's own names out of scope. Its entry remains.
    pub fn forget_own(&mut self, name: &str) {
        self.new.visible.remove(name);
    }

    pub fn forget_import(&mut self, name: &str) {
        self.new.imports.forget(name);
    }

    /// From now on, the prelude's names are in scope only if they are imported.
    pub fn hide_prelude(&mut self) {
        self.new.imports.hides_prelude = true;
    }

    /// Returns all the entries that imports provide under `name`. If there are several, the name is
    /// ambiguous.
    pub fn imported(&self, name: &str) -> &[EntryId] {
        self.imports().find_map(|imports| imports.meanings(name)).unwrap_or_default()
    }

    /// Returns whether some name refers to an entry, even if that name is ambiguous.
    pub fn is_in_scope(&self, id: EntryId) -> bool {
        self.is_new(id)
            || self.imports().any(|imports| imports.qualifier(id).is_some())
            || self.inherited(self.name(id)) == Some(id)
    }

    /// Returns whether only an import could bring an entry into scope, and no import has done so.
    pub fn is_unimported(&self, id: EntryId) -> bool {
        let needs_import = self.declaring_module(id).is_some()
            || (self.new.imports.hides_prelude && self.lookup_prelude(self.name(id)) == Some(id));
        needs_import && !self.is_in_scope(id)
    }

    /// Returns the qualified name that an import has given to an entry.
    pub fn imported_spelling(&self, id: EntryId) -> Option<String> {
        let qualifier = self.imports().find_map(|imports| imports.qualifier(id))?;
        Some([qualifier, ".", self.name(id)].concat())
    }

    /// Finds a name exactly as it was declared or imported. Returns `None` if it is unknown or
    /// ambiguous.
    pub(super) fn lookup_plain(&self, name: &str) -> Option<EntryId> {
        if let Some(&own) = self.new.visible.get(name) {
            return Some(own);
        }
        if self.new.imports.is_empty() && self.base.imports.is_empty() && self.implicit.is_empty() {
            return self.inherited(name);
        }
        match self.imported(name) {
            [] => self.inherited(name),
            &[only] if split_qualified(name).is_some() => Some(only),
            &[only] => Some(self.in_own_edition(only)),
            _ => None,
        }
    }

    /// Finds a name that is qualified by the program's own module name, or by an entry's origin.
    #[cold]
    pub(super) fn lookup_qualified(&self, whole: &str) -> Option<EntryId> {
        // A host's name can have any dots, so the first dot may be the one that ends an origin.
        let mut splits = [split_qualified(whole), whole.split_once('.')].into_iter().flatten();
        splits.find_map(|(qualifier, name)| match qualifier {
            _ if self.view.own_qualifier.as_deref() == Some(qualifier) => {
                self.new.visible.get(name).copied()
            }
            "Prelude" if self.view.has_imports && self.hides_prelude() => None,
            _ => {
                let reaches_modules = !self.view.has_imports && !self.view.always_needs_import;
                self.lookup_by_origin(qualifier, name)
                    .filter(|&id| reaches_modules || self.declaring_module(id).is_none())
            }
        })
    }

    /// Returns the visible entry that earlier programs have declared under `name`.
    fn inherited(&self, name: &str) -> Option<EntryId> {
        let mut latest = self.base.visible.get(name).copied();
        while let Some(id) = latest
            && self.view.checkpoint.is_some_and(|checkpoint| id.index() >= checkpoint)
        {
            latest = self.entry(id).shadows;
        }
        let id = match latest {
            Some(id) if !self.is_prelude(id) => id,
            _ => self.in_second_prelude_if_visible(name).or(latest)?,
        };
        let is_syntax = || matches!(name, ":" | ARROW | LIST);
        (!self.hides_prelude() || !self.is_prelude(id) || is_syntax()).then_some(id)
    }

    pub(super) fn hides_prelude(&self) -> bool {
        self.new.imports.hides_prelude
            || (self.base.imports.hides_prelude && self.view.checkpoint.is_none())
    }

    /// Returns the program's own imports, then those of earlier programs unless it is a module, and
    /// then the implicit ones.
    pub(super) fn imports(&self) -> impl Iterator<Item = &ImportedNames> {
        let earlier = self.view.checkpoint.is_none().then_some(&*self.base.imports);
        [&*self.new.imports].into_iter().chain(earlier).chain([&*self.implicit])
    }
}
