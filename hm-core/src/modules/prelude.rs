//! The module `Prelude`, which is the environment's first layer and no text.

use super::members::NamedEntity;
use crate::scope::{Entity, Scope};

pub const PRELUDE: &str = "Prelude";

pub fn exports(Scope { types, classes, values, .. }: &Scope) -> Vec<NamedEntity> {
    let mut all = Vec::new();
    for id in types.prelude() {
        all.push((types.shared_name(id), Entity::Type(id)));
    }
    for id in classes.prelude() {
        all.push((classes.shared_name(id), Entity::Class(id)));
    }
    for id in values.prelude() {
        all.push((values.shared_name(id), Entity::Value(id)));
    }
    all
}

/// Whether Haskell's prelude too has this name of ours.
pub fn is_in_haskell(name: &str) -> bool {
    !matches!(name, "fix" | "plus" | "square" | "times")
}

/// What Haskell's prelude lacks clashes with nothing there. So here it gives way to any rival, in
/// imports and in exports.
pub fn gives_way(Scope { values, .. }: &Scope, entity: Entity) -> bool {
    matches!(entity, Entity::Value(id) if values.is_prelude(id) && !is_in_haskell(values.name(id)))
}
