//! Merges the declarations of a program into the declarations that it was checked against.

use std::sync::Arc;

use super::{Declarations, Scope, TypeMeaning};
use crate::source::ModuleText;
use crate::support::Id;

impl Scope {
    /// Returns whether merging the scope would leave `declarations` unchanged.
    pub fn adds_nothing_to(&self, declarations: &Arc<Declarations>) -> bool {
        Arc::ptr_eq(&self.base, declarations)
            && self.module.is_none()
            && self.extended_type.is_none()
            && self.extras.qualifiers.is_empty()
            && self.types.names.adds_nothing()
            && self.classes.names.adds_nothing()
            && self.values.names.adds_nothing()
            && self.instances.is_empty()
    }

    /// Records `text` as the source of each of the program's entries, as is always done for a
    /// module.
    pub fn set_text(&mut self, text: &Arc<ModuleText>) {
        self.types.names.set_text(text);
        self.classes.names.set_text(text);
        self.values.names.set_text(text);
    }

    /// Replaces `declarations` with the scope's base plus its additions. An imported module adds
    /// its entries, but brings no names into scope.
    ///
    /// The time taken is proportional to the size of the program, unless something else shares the
    /// scope's base, which then has to be copied.
    pub fn merge_into(self, declarations: &mut Arc<Declarations>) {
        *declarations = self.base;
        let base = Arc::make_mut(declarations);
        let text = self.module.as_ref().map(|module| &module.text);
        self.types.merge_into(&mut base.types, text);
        if let Some((of, data)) = self.extended_type {
            base.types.get_mut(Id::new(of.number())).meaning = TypeMeaning::Data(data);
        }
        self.classes.merge_into(&mut base.classes, text);
        self.values.merge_into(&mut base.values, text);
        self.labels.merge_into(&mut base.labels, None);
        match self.module {
            Some(module) => base.modules.add(module),
            None => {
                self.owners.merge_into(&mut base.owners, None);
                base.extras.append(self.extras);
            }
        }
        base.instances.extend(self.instances);
        base.number_classes = self.number_classes;
        (base.kinds, base.longest_name) = (self.kinds, self.longest_name);
    }
}
