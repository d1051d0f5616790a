//! The modules that have been checked, and what a program has taken from them beyond names.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Visibility;
use super::{Declarations, DeclaredClass, DeclaredType, Owner, Scope, ValueId};
use crate::source::ModuleText;
use crate::support::Id;
use crate::types::{Constructor, FieldLabel};

pub struct ModuleInterface {
    pub text: Arc<ModuleText>,
    pub is_built_in: bool,
    /// Higher for one that was checked later.
    pub serial: usize,
    pub exports: Exports,
    /// Those with orphan instances, among itself and all that it imports however indirectly.
    pub orphan_modules: FxHashSet<Arc<str>>,
}

/// By name, without a qualifier.
pub type Exports = FxHashMap<Arc<str>, Vec<Entity>>;

/// What can be exported.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entity {
    Value(ValueId),
    Type(Id<DeclaredType>),
    Class(Id<DeclaredClass>),
    /// A field of this type, as dots and braces name it. Its selector is a value.
    Field(Constructor),
}

/// The sizes of the tables at some time. A module sees what had been declared by then.
#[derive(Clone, Copy)]
pub struct ScopeCheckpoint([usize; 3]);

#[derive(Clone, Default)]
pub(super) struct Modules {
    /// A host's or a user's, and then the built-in ones.
    by_name: [FxHashMap<Arc<str>, Arc<ModuleInterface>>; 2],
    count: usize,
}

/// What imports leave, beyond the names in each table.
#[derive(Clone, Default)]
pub(super) struct ImportedExtras {
    pub qualifiers: FxHashSet<Arc<str>>,
    pub fields: FxHashSet<(Constructor, FieldLabel)>,
    pub orphan_modules: FxHashSet<Arc<str>>,
}

impl Entity {
    /// Whether a name that starts with a capital names it in a list, outside any brackets.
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

    /// What a program means by the name: a host's or a user's module comes before a built-in one.
    pub fn imported_module(&self, name: &str) -> Option<&Arc<ModuleInterface>> {
        self.module(name, false).or_else(|| self.module(name, true))
    }

    pub fn qualifiers(&self) -> &FxHashSet<Arc<str>> {
        &self.reach.qualifiers
    }

    pub fn checkpoint(&self) -> ScopeCheckpoint {
        ScopeCheckpoint([self.types.names.len(), self.classes.names.len(), self.values.names.len()])
    }

    /// The built-in modules are written over the prelude.
    pub fn has_prelude(&self) -> bool {
        self.classes.names.has_prelude()
    }
}

impl Scope {
    /// Makes this the scope of a module that is imported. Without a horizon it sees only the prelude.
    pub fn enter_module(&mut self, text: Arc<ModuleText>, checkpoint: Option<ScopeCheckpoint>) {
        let prelude = [
            self.types.names.prelude().len(),
            self.classes.names.prelude().len(),
            self.values.names.prelude().len(),
        ];
        for (view, size) in self.views().into_iter().zip(checkpoint.map_or(prelude, |it| it.0)) {
            (view.checkpoint, view.has_imports) = (Some(size), true);
        }
        let (is_built_in, serial) = (checkpoint.is_none(), self.base.modules.count);
        let (exports, orphan_modules) = Default::default();
        self.module = Some(ModuleInterface { text, is_built_in, serial, exports, orphan_modules });
    }

    /// The program's name, if it is checked because it is imported.
    pub fn module_name(&self) -> Option<&Arc<str>> {
        self.module.as_ref().map(|module| &module.text.name)
    }

    /// For a program with a header or imports.
    pub fn expect_imports(&mut self, own_qualifier: Option<&str>) {
        let own_qualifier = own_qualifier.map(Arc::from);
        for view in self.views() {
            (view.own_qualifier, view.has_imports) = (own_qualifier.clone(), true);
        }
    }

    pub fn hide_prelude(&mut self) {
        self.types.names.hide_prelude();
        self.classes.names.hide_prelude();
        self.values.names.hide_prelude();
    }

    pub fn base(&self) -> &Arc<Declarations> {
        &self.base
    }

    /// Notes an import of `module`, which brings its instances whatever names it takes.
    pub fn reach(&mut self, qualifier: &str, module: Option<&Arc<ModuleInterface>>) {
        self.reach.qualifiers.insert(qualifier.into());
        self.reach.orphan_modules.extend(module.iter().flat_map(|it| &it.orphan_modules).cloned());
    }

    /// The names and aliases of the modules that are imported.
    pub fn qualifiers(&self) -> impl Iterator<Item = &str> {
        self.reach.qualifiers.iter().chain(&self.base.reach.qualifiers).map(|it| &**it)
    }

    /// Whether a module declares a type or class, or else a value, of this name, exported or not.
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
        if !self.reaches(|it| it.fields.contains(&field)) {
            self.owners.insert(name, Owner::Type(of));
            self.reach.fields.insert(field);
        }
    }

    /// Whether something holds of the program's imports, or of those that earlier ones have left.
    pub(super) fn reaches(&self, holds: impl Fn(&ImportedExtras) -> bool) -> bool {
        holds(&self.reach) || (self.module.is_none() && holds(&self.base.reach))
    }

    /// Says what an import of the program will bring, if it is a module.
    pub fn set_exports(&mut self, exports: Exports) {
        let Some(module) = &mut self.module else { return };
        module.exports = exports;
        module.orphan_modules.clone_from(&self.reach.orphan_modules);
        module.orphan_modules.extend(self.instances.values().filter_map(|it| it.orphan_of.clone()));
    }

    fn views(&mut self) -> [&mut Visibility; 3] {
        [&mut self.types.names.view, &mut self.classes.names.view, &mut self.values.names.view]
    }
}
