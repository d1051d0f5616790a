//! What a name means to one program: its own entry, or else an import, or else an earlier program's.

use std::sync::Arc;

use super::imports::ImportedNames;
use super::{EntryId, Names};
use crate::scheme::{ARROW, LIST};
use crate::syntax::split_qualified;

/// How much of the table below a program sees.
#[derive(Clone, Default)]
pub struct Visibility {
    /// An imported module sees only this many entries, and not the imports of other programs.
    pub checkpoint: Option<usize>,
    /// The name in the program's header, which qualifies its own entries.
    pub own_qualifier: Option<Arc<str>>,
    /// It has a header or imports, so only those give qualifiers.
    pub has_imports: bool,
    /// The same for any program, in a table whose entries no scheme names.
    pub is_closed: bool,
}

impl Names {
    /// Brings an entry into scope as `qualifier.name`, and unless it `is_qualified`, as `name` too.
    /// `clashes` says whether an entry of the prelude is a rival of that.
    pub fn import(
        &mut self,
        id: EntryId,
        qualifier: &str,
        is_qualified: bool,
        clashes: fn(&str) -> bool,
    ) {
        let name = self.shared_name(id);
        self.new.imports.add_qualified([qualifier, ".", &name].concat().into(), id);
        if !is_qualified {
            let rival = self.inherited(&name).filter(|&it| self.is_prelude(it) && clashes(&name));
            rival.into_iter().chain([id]).for_each(|it| self.new.imports.add(&name, it));
        }
    }

    /// The entry stays, but its name no longer reaches it.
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

    /// All that imports mean by a name. More than one make it ambiguous.
    pub fn imported(&self, name: &str) -> &[EntryId] {
        self.imports().find_map(|it| it.meanings(name)).unwrap_or_default()
    }

    /// Whether some name reaches an entry, or would but for a rival.
    pub fn is_in_scope(&self, id: EntryId) -> bool {
        self.is_new(id)
            || self.imported_spelling(id).is_some()
            || self.inherited(self.name(id)) == Some(id)
    }

    /// Whether only an import could bring an entry into scope, and none has.
    pub fn is_left_out(&self, id: EntryId) -> bool {
        let needs_import =
            self.home(id).is_some() || (self.new.imports.hides_prelude && self.is_prelude(id));
        needs_import && !self.is_in_scope(id)
    }

    /// The qualified name that an import has given to an entry.
    pub fn imported_spelling(&self, id: EntryId) -> Option<&str> {
        self.imports().find_map(|it| it.spelling(id))
    }

    pub(super) fn lookup_plain(&self, name: &str) -> Option<EntryId> {
        if let Some(&own) = self.new.visible.get(name) {
            return Some(own);
        }
        if self.new.imports.is_empty() && self.base.imports.is_empty() {
            return self.inherited(name);
        }
        match self.imported(name) {
            [] => self.inherited(name),
            &[only] => Some(only),
            _ => None,
        }
    }

    #[cold]
    pub(super) fn lookup_qualified(&self, whole: &str) -> Option<EntryId> {
        let (qualifier, name) = split_qualified(whole)?;
        match qualifier {
            _ if self.view.own_qualifier.as_deref() == Some(qualifier) => {
                self.new.visible.get(name).copied()
            }
            "Prelude" if self.view.has_imports && self.hides_prelude() => None,
            _ => {
                let reaches_modules = !self.view.has_imports && !self.view.is_closed;
                self.lookup_by_origin(whole)
                    .filter(|&id| reaches_modules || self.home(id).is_none())
            }
        }
    }

    /// What earlier programs have declared by this name.
    fn inherited(&self, name: &str) -> Option<EntryId> {
        let mut id = *self.base.visible.get(name)?;
        while self.view.checkpoint.is_some_and(|checkpoint| id.index() >= checkpoint) {
            id = self.entry(id).shadows?;
        }
        let is_syntax = || matches!(name, ":" | ARROW | LIST);
        (!self.hides_prelude() || !self.is_prelude(id) || is_syntax()).then_some(id)
    }

    pub(super) fn hides_prelude(&self) -> bool {
        self.new.imports.hides_prelude
            || (self.base.imports.hides_prelude && self.view.checkpoint.is_none())
    }

    /// The program's own, and then those that earlier ones have left.
    pub(super) fn imports(&self) -> impl Iterator<Item = &ImportedNames> {
        let earlier = self.view.checkpoint.is_none().then_some(&self.base.imports);
        [&self.new.imports].into_iter().chain(earlier)
    }
}
