//! A program's layer of declarations without the ones below it: to be merged into them, or to be
//! laid over them again.

use std::borrow::Cow;
use std::sync::Arc;

use super::module::Modules;
use super::table::View;
use super::{Declarations, Module, Scope};
use crate::source::ModuleText;
use crate::types::KindTable;

/// What a program adds to the [`Declarations`] that it was checked against.
#[derive(Default)]
pub struct Additions {
    new: Declarations,
    has_new_kinds: bool,
    /// A module adds no names to the scope.
    module: Option<Module>,
}

/// A [`Scope`] that borrows nothing, and so can be kept.
#[derive(Default)]
pub struct Suspended {
    additions: Additions,
    views: [View; 3],
}

impl Declarations {
    pub fn extend(&mut self, Additions { new, has_new_kinds, module }: Additions) {
        match module {
            Some(module) => {
                self.types.append_module(&module.text, new.types);
                self.classes.append_module(&module.text, new.classes);
                self.values.append_module(&module.text, new.values);
                self.modules.add(module);
            }
            None => {
                self.types.append(new.types);
                self.classes.append(new.classes);
                self.values.append(new.values);
                self.owners.append(new.owners);
                self.reach.append(new.reach);
            }
        }
        self.labels.append(new.labels);
        self.instances.append(new.instances);
        self.longest_name = self.longest_name.max(new.longest_name);
        if has_new_kinds {
            self.kinds = new.kinds;
        }
    }
}

impl Additions {
    pub fn forget_imported_value(&mut self, name: &str) {
        self.new.values.forget_import(name);
    }

    pub fn is_empty(&self) -> bool {
        let Additions { new, module, .. } = self;
        module.is_none()
            && new.reach.qualifiers.is_empty()
            && new.types.is_empty()
            && new.classes.is_empty()
            && new.values.is_empty()
            && new.instances.is_empty()
    }

    /// Has the entries remember the text that declares them, as a module's do.
    pub fn declared_in(mut self, text: &Arc<ModuleText>) -> Additions {
        self.new.types.set_text(text);
        self.new.classes.set_text(text);
        self.new.values.set_text(text);
        self
    }
}

impl<'a> Scope<'a> {
    pub fn into_additions(self, module: Option<Module>) -> Additions {
        let (kinds, has_new_kinds) = match self.kinds {
            Cow::Owned(kinds) => (kinds, true),
            Cow::Borrowed(_) => (KindTable::default(), false),
        };
        let new = Declarations {
            types: self.types.into_new(),
            classes: self.classes.into_new(),
            values: self.values.into_new(),
            labels: self.labels.into_new(),
            owners: self.owners.into_new(),
            instances: self.instances,
            kinds,
            modules: Modules::default(),
            reach: self.reach,
            longest_name: self.longest_name,
        };
        Additions { new, has_new_kinds, module }
    }

    /// For the scope of a text that is no imported module.
    pub fn suspend(mut self) -> Suspended {
        Suspended { views: self.views().map(std::mem::take), additions: self.into_additions(None) }
    }

    /// `base` must be what the scope was over.
    pub fn resume(base: &'a Declarations, Suspended { additions, views }: Suspended) -> Scope<'a> {
        let (Additions { new, has_new_kinds, .. }, empty) = (additions, Scope::over(base));
        let mut scope = Scope {
            types: empty.types.with_new(new.types),
            classes: empty.classes.with_new(new.classes),
            values: empty.values.with_new(new.values),
            labels: empty.labels.with_new(new.labels),
            owners: empty.owners.with_new(new.owners),
            instances: new.instances,
            kinds: if has_new_kinds { Cow::Owned(new.kinds) } else { empty.kinds },
            reach: new.reach,
            longest_name: new.longest_name,
            ..empty
        };
        scope.views().into_iter().zip(views).for_each(|(view, kept)| *view = kept);
        scope
    }
}
