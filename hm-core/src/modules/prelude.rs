//! The module `Prelude`. It is not loaded from a source like other modules: its exports are the
//! first entries of the environment.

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

/// Returns whether Haskell's prelude also has `name`, which is a name from this prelude.
pub fn is_in_haskell(name: &str) -> bool {
    !matches!(name, "fix" | "plus" | "square" | "times")
}

/// Returns whether `entity` is a prelude value that Haskell's prelude lacks. Such a name causes no
/// clash in Haskell, so here any other entity of the same name takes precedence over it, in imports
/// and in exports.
pub fn is_shadowable(Scope { values, .. }: &Scope, entity: Entity) -> bool {
    matches!(entity, Entity::Value(id) if values.is_prelude(id) && !is_in_haskell(values.name(id)))
}
