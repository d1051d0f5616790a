//! Name lookup in one namespace.
//!
//! Declarations and imports go in, and a lookup returns the *entry* that a name refers to. There is
//! one entry for each declaration. Its name can be shadowed, but the entry keeps its index for
//! good. A module's entries are numbered like any others, but only an import brings their names
//! into scope.
//!
//! The item that an entry stands for is in a [table](super::table). Nothing here has a type
//! parameter, so a user's build compiles this code once, and not once for each namespace.
//!
//! | File | Job |
//! |---|---|
//! | `view.rs` | Which entry a name refers to in one program |
//! | `prelude.rs` | The prelude of each edition |
//! | `imports.rs` | The names that imports have brought in |
//! | `import_cache.rs` | Those names again, for programs with the same imports |
//! | `naming.rs` | The unambiguous name under which each entry is printed |

mod import_cache;
mod imports;
mod naming;
mod prelude;
mod view;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::import_cache::ImportList;
use self::import_cache::{ImportCache, SharedImports};
use self::imports::ImportedNames;
pub(super) use self::view::Visibility;
use crate::source::{ModuleText, Span};
use crate::support::{Id, List};
use crate::syntax::Edition;

/// The entries that earlier programs have declared, or those that one program adds.
#[derive(Clone, Default)]
pub struct Entries {
    /// The latest entry of each name. This field is declared first so that it is dropped first. The
    /// names are then freed in the order of `entries`, which is much faster.
    visible: ByName,
    entries: Vec<Entry>,
    /// The imported names, which take precedence over the same names in `visible`.
    imports: SharedImports,
    /// What the imports of later programs have given. It is reset whenever a name changes.
    import_cache: ImportCache,
    /// The entries of each module, keyed by the module's name. Several modules can have the same
    /// name, such as a user's and a built-in one, and the latest comes last.
    of_modules: FxHashMap<Arc<str>, Vec<Arc<ByName>>>,
    /// The entries below this index are built in or belong to the prelude.
    prelude_len: usize,
    /// The entries that the second edition adds to the prelude. They are the last of the prelude's.
    second_prelude: ByName,
}

type EntryId = Id<Entry>;
type ByName = FxHashMap<Arc<str>, EntryId>;

#[derive(Clone)]
pub struct Entry {
    name: Arc<str>,
    /// The previous entry of the same name.
    shadows: Option<EntryId>,
    /// The entry's number among those of the same name: 0 for the prelude's, and then 1, 2 and so
    /// on.
    generation: u32,
    /// The place where the name is declared.
    span: Span,
    /// The source text that `span` refers to, if it has been kept.
    text: Option<Arc<ModuleText>>,
    is_of_module: bool,
}

impl Entries {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    fn append(&mut self, new: Entries) {
        self.import_cache = ImportCache::default();
        new.imports.into_inner().into_iter().for_each(|later| self.imports.append(later));
        if !self.imports.is_empty() {
            new.visible.keys().for_each(|name| self.imports.forget(name));
        }
        self.entries.extend(new.entries);
        self.visible.extend(new.visible);
    }

    /// Adds a module's entries without bringing their names into scope.
    fn append_module(&mut self, module: &Arc<ModuleText>, new: Entries) {
        let mut names = ByName::default();
        for entry in new.entries {
            names.insert(entry.name.clone(), Id::new(self.len()));
            self.entries.push(Entry { text: Some(module.clone()), is_of_module: true, ..entry });
        }
        self.of_modules.entry(module.name.clone()).or_default().push(names.into());
    }

    /// Returns the entries that are in scope under their own names, in order of declaration.
    pub(super) fn visible(
        self: &Arc<Self>,
        edition: Edition,
    ) -> impl Iterator<Item = (&str, EntryId)> {
        let names = Names::in_edition(self, edition);
        let all = self.entries.iter().enumerate();
        all.map(|(index, entry)| (&*entry.name, Id::new(index)))
            .filter(move |&(name, id)| names.lookup_plain(name) == Some(id))
    }
}

/// The entries of the program being checked, layered over earlier entries that stay unchanged.
/// Their indices continue from the end of `base`.
pub struct Names {
    base: Arc<Entries>,
    new: Entries,
    /// The names under qualifiers that need no import. Later programs do not inherit them.
    implicit: SharedImports,
    pub(super) view: Visibility,
}

impl Names {
    pub(super) fn over(base: &Arc<Entries>) -> Names {
        let (new, implicit, view) = Default::default();
        Names { base: base.clone(), new, implicit, view }
    }

    fn in_edition(base: &Arc<Entries>, edition: Edition) -> Names {
        Names { view: Visibility { edition, ..Visibility::default() }, ..Names::over(base) }
    }

    /// Returns whether the program has neither declared nor imported anything in this namespace.
    pub(super) fn adds_nothing(&self) -> bool {
        self.new.entries.is_empty() && self.new.imports.is_empty()
    }

    pub(super) fn set_text(&mut self, text: &Arc<ModuleText>) {
        self.new.entries.iter_mut().for_each(|entry| entry.text = Some(text.clone()));
    }

    /// Moves the new entries into `base`, which must be the entries that they are layered over.
    pub(super) fn merge_into(self, base: &mut Arc<Entries>, module: Option<&Arc<ModuleText>>) {
        // `Arc::make_mut` would copy the entries if this reference to them were still alive.
        drop(self.base);
        match module {
            Some(module) => Arc::make_mut(base).append_module(module, self.new),
            None => Arc::make_mut(base).append(self.new),
        }
    }

    pub fn len(&self) -> usize {
        self.base.entries.len() + self.new.entries.len()
    }

    /// Adds an entry whose name the program declares at `span`.
    pub(super) fn insert(&mut self, name: &str, span: Span) -> EntryId {
        let (id, name) = (Id::new(self.len()), Arc::<str>::from(name));
        let shadows = self
            .new
            .visible
            .insert(name.clone(), id)
            .or_else(|| self.base.visible.get(&name).copied());
        let generation = shadows.map_or(1, |older| self.entry(older).generation + 1);
        let (text, is_of_module) = (None, false);
        self.new.entries.push(Entry { name, shadows, generation, span, text, is_of_module });
        id
    }

    /// Finds a name that is in scope, or a name returned by [`Names::qualified_name`].
    pub fn lookup(&self, name: &str) -> Option<EntryId> {
        self.lookup_plain(name).or_else(|| self.lookup_qualified(name))
    }

    /// Finds what a name means to the earlier programs, whatever this one declares, imports or
    /// hides.
    pub fn lookup_earlier(&self, name: &str) -> Option<EntryId> {
        Names::in_edition(&self.base, self.view.edition).lookup(name)
    }

    /// Finds a name among `entries`, which all belong to one program, even if it is shadowed or not
    /// imported.
    pub fn lookup_among(&self, name: &str, entries: List<Entry>) -> Option<EntryId> {
        let is_among = |id: &EntryId| entries.indices().contains(&id.index());
        let Some(module) = self.declaring_module(entries.ids().next()?) else {
            return self.newest_first(name).chain(self.lookup_second_prelude(name)).find(is_among);
        };
        // The module may have been loaded again since, in which case its latest entry is not among
        // these.
        let latest = self.lookup_in_module(module, name).filter(is_among);
        latest.or_else(|| entries.ids().find(|&id| self.name(id) == name))
    }

    /// Finds the entry that `module` declares under `name`, whether or not it is exported.
    pub fn lookup_in_module(&self, module: &str, name: &str) -> Option<EntryId> {
        self.declared_in_modules(module, name).next()
    }

    /// Returns the entries called `name` in all the modules called `module`, latest first.
    fn declared_in_modules(&self, module: &str, name: &str) -> impl Iterator<Item = EntryId> {
        let modules = self.base.of_modules.get(module).into_iter().flatten();
        modules.rev().filter_map(move |names| names.get(name).copied())
    }

    /// Returns the number of entries called `name`, apart from those of the prelude and of modules.
    pub fn count(&self, name: &str) -> usize {
        self.newest_first(name).next().map_or(0, |id| self.entry(id).generation as usize)
    }

    pub fn is_new(&self, id: EntryId) -> bool {
        id.index() >= self.base.entries.len()
    }

    pub fn name(&self, id: EntryId) -> &str {
        &self.entry(id).name
    }

    /// Returns the name of the imported module that declares an entry, or `None` if the entry
    /// belongs to the prelude, to this program or to an earlier one.
    pub fn declaring_module(&self, id: EntryId) -> Option<&str> {
        let entry = self.entry(id);
        entry.text.as_ref().filter(|_| entry.is_of_module).map(|text| &*text.name)
    }

    /// Returns the span and the source text of an entry's declaration. The text is known only for a
    /// module, or for a program whose text was recorded with `set_text`.
    pub fn origin(&self, id: EntryId) -> (Span, Option<&Arc<ModuleText>>) {
        (self.entry(id).span, self.entry(id).text.as_ref())
    }

    /// Returns every name that may be in scope: the declared names, latest first, and then the
    /// imported ones.
    pub fn all(&self) -> impl Iterator<Item = &str> {
        let others = self.base.entries[self.base.prelude_len..].iter().chain(&self.new.entries);
        let others = others.filter(|entry| !entry.is_of_module).map(|entry| &*entry.name);
        let declared = self.prelude().map(|id| self.name(id)).chain(others).rev();
        let imported = self.imports().flat_map(ImportedNames::names);
        declared
            .filter(|name| !self.hides_prelude() || self.lookup_plain(name).is_some())
            .chain(imported)
    }

    /// Returns the names whose meaning the program's imports may have changed or removed.
    pub fn affected_by_imports(&self) -> impl Iterator<Item = &str> {
        let hidden = self.prelude().take_while(|_| self.new.imports.hides_prelude);
        self.new.imports.names().chain(hidden.map(|id| self.name(id)))
    }

    pub fn shared_name(&self, id: EntryId) -> Arc<str> {
        self.entry(id).name.clone()
    }

    /// Finds the entry called `name` that has this [number](Entry::generation).
    pub fn lookup_generation(&self, name: &str, generation: u32) -> Option<EntryId> {
        self.newest_first(name).find(|&id| self.entry(id).generation == generation)
    }

    /// Returns every entry called `name`, shadowed or not, apart from those of modules.
    pub fn newest_first(&self, name: &str) -> impl Iterator<Item = EntryId> {
        let newest = self.new.visible.get(name).or_else(|| self.base.visible.get(name));
        std::iter::successors(newest.copied(), |&id| self.entry(id).shadows)
    }

    fn entry(&self, id: EntryId) -> &Entry {
        let base = &self.base.entries;
        base.get(id.index()).unwrap_or_else(|| &self.new.entries[id.index() - base.len()])
    }
}
