//! The names of one namespace. A name can be shadowed, but what it named keeps its number for good.
//!
//! A module's entries are numbered like any others, but only an import gives them a name in scope.
//!
//! What an entry stands for is in a [table](super::table). Nothing here has a type parameter, so a
//! user's build compiles it once, and not once for each namespace.

mod imports;
mod naming;
mod view;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::imports::ImportedNames;
pub(super) use self::view::Visibility;
use crate::source::{ModuleText, Span};
use crate::support::{Id, List};
use crate::syntax::unqualified;

/// The entries that earlier programs have declared, or those that one program adds.
#[derive(Clone, Default)]
pub struct Entries {
    /// It is dropped first, so that the names are then freed in order, which is much faster.
    visible: ByName,
    entries: Vec<Entry>,
    /// These come before `visible`, whose names they hide.
    imports: ImportedNames,
    /// By the name of a module: its entries by their names. Several modules can have one name, as a
    /// user's and a built-in one do, and the latest comes last.
    of_modules: FxHashMap<Arc<str>, Vec<Arc<ByName>>>,
    /// Entries below this number are built in or the prelude's.
    prelude_len: usize,
}

type EntryId = Id<Entry>;
type ByName = FxHashMap<Arc<str>, EntryId>;

#[derive(Clone)]
pub struct Entry {
    name: Arc<str>,
    shadows: Option<EntryId>,
    /// 0 for the prelude's, then 1, 2, … for each later entry of the same name.
    generation: u32,
    /// Where its name is declared, and in which text, if that has been kept.
    span: Span,
    text: Option<Arc<ModuleText>>,
    is_of_module: bool,
}

impl Entries {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    fn append(&mut self, new: Entries) {
        self.imports.append(new.imports);
        if !self.imports.is_empty() {
            new.visible.keys().for_each(|name| self.imports.forget(name));
        }
        self.entries.extend(new.entries);
        self.visible.extend(new.visible);
    }

    /// Adds a module's entries, and no name to the scope.
    fn append_module(&mut self, module: &Arc<ModuleText>, new: Entries) {
        let mut names = ByName::default();
        for entry in new.entries {
            names.insert(entry.name.clone(), Id::new(self.len()));
            self.entries.push(Entry { text: Some(module.clone()), is_of_module: true, ..entry });
        }
        self.of_modules.entry(module.name.clone()).or_default().push(names.into());
    }

    pub(super) fn seal_prelude(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.generation = 0);
        self.prelude_len = self.entries.len();
    }

    pub(super) fn has_prelude(&self) -> bool {
        self.prelude_len > 0
    }

    /// A name for what a scheme means by `name` here, which no program can shadow or hide.
    pub fn lasting_name(self: &Arc<Self>, name: &str) -> Option<String> {
        let id = Names::over(self).lookup(name)?;
        Some(format!("{}{NUMBER_SIGN}{}", unqualified(name), id.index()))
    }

    /// The entries that are in scope by their own names, in order of declaration.
    pub(super) fn visible(self: &Arc<Self>) -> impl Iterator<Item = (&str, EntryId)> {
        let names = Names::over(self);
        let all = self.entries.iter().enumerate();
        all.map(|(index, entry)| (&*entry.name, Id::new(index)))
            .filter(move |&(name, id)| names.lookup_plain(name) == Some(id))
    }
}

/// It stands between a name and the number of its entry. No identifier has it.
const NUMBER_SIGN: char = '#';

/// New entries, numbered on from those of a table that stays as it is.
pub struct Names {
    base: Arc<Entries>,
    new: Entries,
    pub(super) view: Visibility,
}

impl Names {
    pub(super) fn over(base: &Arc<Entries>) -> Names {
        Names { base: base.clone(), new: Entries::default(), view: Visibility::default() }
    }

    /// Whether the program has declared and imported nothing here.
    pub(super) fn adds_nothing(&self) -> bool {
        self.new.entries.is_empty() && self.new.imports.is_empty()
    }

    pub(super) fn set_text(&mut self, text: &Arc<ModuleText>) {
        self.new.entries.iter_mut().for_each(|entry| entry.text = Some(text.clone()));
    }

    /// Moves the new entries into `base`, which is the table that they are numbered on from.
    pub(super) fn merge_into(self, base: &mut Arc<Entries>, module: Option<&Arc<ModuleText>>) {
        // The table would be copied if this reference to it were still alive.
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

    /// Finds a name that is in scope, or one as [`Names::qualified_name`] gives it.
    pub fn lookup(&self, name: &str) -> Option<EntryId> {
        self.lookup_plain(name).or_else(|| self.lookup_qualified(name)).or_else(|| {
            let number =
                name.rsplit_once(NUMBER_SIGN)?.1.parse().ok().filter(|&it| it < self.len())?;
            Some(Id::new(number))
        })
    }

    /// Finds a name among some entries of one program, even if it is shadowed or not imported.
    pub fn lookup_among(&self, name: &str, entries: List<Entry>) -> Option<EntryId> {
        let is_among = |id: &EntryId| entries.indices().contains(&id.index());
        let Some(home) = self.home(entries.ids().next()?) else {
            return self.newest_first(name).find(is_among);
        };
        // The module may have been loaded again since.
        let latest = self.lookup_in_module(home, name).filter(is_among);
        latest.or_else(|| entries.ids().find(|&id| self.name(id) == name))
    }

    /// Finds what a module declares, whether or not it is exported.
    pub fn lookup_in_module(&self, module: &str, name: &str) -> Option<EntryId> {
        self.declared_in_modules(module, name).next()
    }

    /// The entries of a name in all modules of another, the latest first.
    fn declared_in_modules(&self, module: &str, name: &str) -> impl Iterator<Item = EntryId> {
        let modules = self.base.of_modules.get(module).into_iter().flatten();
        modules.rev().filter_map(move |names| names.get(name).copied())
    }

    pub fn lookup_prelude(&self, name: &str) -> Option<EntryId> {
        self.lookup_generation(name, 0)
    }

    /// How many entries outside the prelude have a name.
    pub fn count(&self, name: &str) -> usize {
        self.newest_first(name).next().map_or(0, |id| self.entry(id).generation as usize)
    }

    pub fn is_new(&self, id: EntryId) -> bool {
        id.index() >= self.base.entries.len()
    }

    pub fn is_prelude(&self, id: EntryId) -> bool {
        id.index() < self.base.prelude_len
    }

    pub fn name(&self, id: EntryId) -> &str {
        &self.entry(id).name
    }

    /// The module that declares an entry, unless it is the program's own.
    pub fn home(&self, id: EntryId) -> Option<&str> {
        let entry = self.entry(id);
        entry.text.as_ref().filter(|_| entry.is_of_module).map(|it| &*it.name)
    }

    /// Where an entry's name is declared. The text is that of a module, or of a load that keeps it.
    pub fn origin(&self, id: EntryId) -> (Span, Option<&Arc<ModuleText>>) {
        (self.entry(id).span, self.entry(id).text.as_ref())
    }

    /// Every name that may be in scope, the latest first.
    pub fn all(&self) -> impl Iterator<Item = &str> {
        let declared = self.base.entries.iter().chain(&self.new.entries).rev();
        let declared = declared.filter(|it| !it.is_of_module).map(|it| &*it.name);
        let imported = self.imports().flat_map(ImportedNames::names);
        declared
            .filter(|it| !self.hides_prelude() || self.lookup_plain(it).is_some())
            .chain(imported)
    }

    /// The names to which the program's imports may have given another meaning, or none.
    pub fn affected_by_imports(&self) -> impl Iterator<Item = &str> {
        let hidden = self.prelude().ids().take_while(|_| self.new.imports.hides_prelude);
        self.new.imports.names().chain(hidden.map(|id| self.name(id)))
    }

    /// What the module `Prelude` exports.
    pub fn prelude(&self) -> List<Entry> {
        List::new(0..self.base.prelude_len)
    }

    pub fn shared_name(&self, id: EntryId) -> Arc<str> {
        self.entry(id).name.clone()
    }

    fn lookup_generation(&self, name: &str, generation: u32) -> Option<EntryId> {
        self.newest_first(name).find(|&id| self.entry(id).generation == generation)
    }

    /// Every entry of a name, shadowed or not, but for those of modules.
    pub fn newest_first(&self, name: &str) -> impl Iterator<Item = EntryId> {
        let newest = self.new.visible.get(name).or_else(|| self.base.visible.get(name));
        std::iter::successors(newest.copied(), |&id| self.entry(id).shadows)
    }

    fn entry(&self, id: EntryId) -> &Entry {
        let base = &self.base.entries;
        base.get(id.index()).unwrap_or_else(|| &self.new.entries[id.index() - base.len()])
    }
}
