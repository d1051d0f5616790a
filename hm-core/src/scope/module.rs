//! The interfaces of the modules that have been checked, and what a program's imports bring besides
//! names: qualifiers, fields and orphan instances.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Visibility;
use super::{Declarations, DeclaredClass, DeclaredType, Owner, Scope, ValueId};
use crate::source::ModuleText;
use crate::support::Id;
use crate::syntax::Edition;
use crate::types::{Constructor, FieldLabel};

/// What other programs need to know about a module that has been checked.
pub struct ModuleInterface {
    pub text: Arc<ModuleText>,
    pub is_built_in: bool,
    /// The module's position in the order of checking. A module that was checked later has a higher
    /// number.
    pub serial: usize,
    pub exports: Exports,
    /// The modules that declare orphan instances, among this module and its transitive imports.
    pub orphan_modules: FxHashSet<Arc<str>>,
}

/// The entities that a module exports, keyed by their unqualified names.
pub type Exports = FxHashMap<Arc<str>, Vec<Entity>>;

/// Anything that a module can export.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entity {
    Value(ValueId),
    Type(Id<DeclaredType>),
    Class(Id<DeclaredClass>),
    /// A field of this type, as used after a dot or between braces. Its selector function is a
    /// separate `Value`.
    Field(Constructor),
}

/// The number of types, classes and values that had been declared at some moment. A module sees
/// only the declarations from before its checkpoint.
#[derive(Clone, Copy)]
pub struct ScopeCheckpoint([usize; 3]);

#[derive(Clone, Default)]
pub(super) struct Modules {
    /// Two tables: first the modules of the host and the user, and second the built-in modules.
    by_name: [FxHashMap<Arc<str>, Arc<ModuleInterface>>; 2],
    /// The number of modules added so far, which is the next `serial`.
    count: usize,
}

/// What imports bring into scope, besides the names in each table.
#[derive(Clone, Default)]
pub(super) struct ImportedExtras {
    /// The names and aliases of the imported modules.
    pub qualifiers: FxHashSet<Arc<str>>,
    /// The imported fields, each with its type.
    pub fields: FxHashSet<(Constructor, FieldLabel)>,
    /// The modules whose orphan instances are visible.
    pub orphan_modules: FxHashSet<Arc<str>>,
}

impl Entity {
    /// Returns whether this is a type or a class, which is what a capitalised name means in an
    /// import or export list, outside any brackets.
    pub fn is_parent(self) -> bool {
        matches!(self, Entity::Type(_) | Entity::Class(_))
    }
}

impl Modules {
    pub fn add(&mut self, module: ModuleInterface) {
        self.count += 1;
        self.by_name[usize::from(module.is_built_in)]
            .insert(module.text.name.clone(), module.into());
    }
}

impl ImportedExtras {
    pub fn append(&mut self, later: ImportedExtras) {
        self.qualifiers.extend(later.qualifiers);
        self.fields.extend(later.fields);
        self.orphan_modules.extend(later.orphan_modules);
    }
}

impl Declarations {
    pub fn module(&self, name: &str, is_built_in: bool) -> Option<&Arc<ModuleInterface>> {
        self.modules.by_name[usize::from(is_built_in)].get(name)
    }

    /// Returns the module that an import of `name` refers to. A module of the host or the user
    /// takes precedence over a built-in one.
    pub fn imported_module(&self, name: &str) -> Option<&Arc<ModuleInterface>> {
        self.module(name, false).or_else(|| self.module(name, true))
    }

    pub fn qualifiers(&self) -> &FxHashSet<Arc<str>> {
        &self.extras.qualifiers
    }

    pub fn checkpoint(&self) -> ScopeCheckpoint {
        ScopeCheckpoint([self.types.names.len(), self.classes.names.len(), self.values.names.len()])
    }

    /// Returns whether the prelude is loaded, which the built-in modules depend on.
    pub fn has_prelude(&self) -> bool {
        self.classes.names.has_prelude()
    }
}

impl Scope {
    /// Makes this the scope of an imported module. Without a checkpoint the module is a built-in
    /// one, and sees only the prelude.
    pub fn enter_module(&mut self, text: Arc<ModuleText>, checkpoint: Option<ScopeCheckpoint>) {
        let prelude = [
            self.types.names.prelude_len(),
            self.classes.names.prelude_len(),
            self.values.names.prelude_len(),
        ];
        for (view, size) in
            self.views().into_iter().zip(checkpoint.map_or(prelude, |checkpoint| checkpoint.0))
        {
            (view.checkpoint, view.has_imports) = (Some(size), true);
        }
        let (is_built_in, serial) = (checkpoint.is_none(), self.base.modules.count);
        let (exports, orphan_modules) = Default::default();
        self.module = Some(ModuleInterface { text, is_built_in, serial, exports, orphan_modules });
    }

    /// Returns the program's module name, if it is being checked as an imported module.
    pub fn module_name(&self) -> Option<&Arc<str>> {
        self.module_text().map(|text| &text.name)
    }

    /// Returns the program's text, if it is being checked as an imported module.
    pub fn module_text(&self) -> Option<&Arc<ModuleText>> {
        self.module.as_ref().map(|module| &module.text)
    }

    /// Records that the program has a module header or imports. `own_qualifier` is the name in the
    /// header.
    pub fn expect_imports(&mut self, own_qualifier: Option<&str>) {
        let own_qualifier = own_qualifier.map(Arc::from);
        for view in self.views() {
            (view.own_qualifier, view.has_imports) = (own_qualifier.clone(), true);
        }
    }

    /// Makes the program see the prelude of this edition.
    pub fn set_edition(&mut self, edition: Edition) {
        self.views().into_iter().for_each(|view| view.edition = edition);
    }

    #[cfg(feature = "typed")]
    pub fn edition(&self) -> Edition {
        self.values.names.view.edition
    }

    pub fn hide_prelude(&mut self) {
        self.types.names.hide_prelude();
        self.classes.names.hide_prelude();
        self.values.names.hide_prelude();
    }

    pub fn base(&self) -> &Arc<Declarations> {
        &self.base
    }

    /// Records an import of `module` under `qualifier`. An import makes the module's instances
    /// visible, whichever names it lists.
    pub fn record_import(&mut self, qualifier: &str, module: Option<&Arc<ModuleInterface>>) {
        self.extras.qualifiers.insert(qualifier.into());
        module.into_iter().for_each(|module| self.import_instances(module));
    }

    pub fn import_instances(&mut self, module: &ModuleInterface) {
        self.extras.orphan_modules.extend(module.orphan_modules.iter().cloned());
    }

    /// Returns the names and aliases of the imported modules.
    pub fn qualifiers(&self) -> impl Iterator<Item = &str> {
        self.extras
            .qualifiers
            .iter()
            .chain(&self.base.extras.qualifiers)
            .map(|qualifier| &**qualifier)
    }

    /// Returns whether `module` declares `name`, exported or not. It looks for a type or a class if
    /// `is_type` is set, and otherwise for a value.
    pub fn module_declares(&self, module: &str, name: &str, is_type: bool) -> bool {
        if is_type {
            self.types.lookup_in_module(module, name).is_some()
                || self.classes.lookup_in_module(module, name).is_some()
        } else {
            self.values.lookup_in_module(module, name).is_some()
        }
    }

    pub fn import_field(&mut self, of: Constructor, name: &str) {
        let field = (of, self.intern_label(name));
        if !self.imports_satisfy(|extras| extras.fields.contains(&field)) {
            self.owners.insert(name, Owner::Type(of));
            self.extras.fields.insert(field);
        }
    }

    /// Returns whether `holds` is true of this program's imports, or of the imports of earlier
    /// programs. A module does not see the latter.
    pub(super) fn imports_satisfy(&self, holds: impl Fn(&ImportedExtras) -> bool) -> bool {
        holds(&self.extras) || (self.module.is_none() && holds(&self.base.extras))
    }

    /// Records what an import of this program will bring. It does nothing unless the program is a
    /// module.
    pub fn set_exports(&mut self, exports: Exports) {
        let Some(module) = &mut self.module else { return };
        module.exports = exports;
        module.orphan_modules.clone_from(&self.extras.orphan_modules);
        module
            .orphan_modules
            .extend(self.instances.values().filter_map(|instance| instance.orphan_of.clone()));
    }

    fn views(&mut self) -> [&mut Visibility; 3] {
        [&mut self.types.names.view, &mut self.classes.names.view, &mut self.values.names.view]
    }
}
