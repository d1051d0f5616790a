//! The members of a type or a class, which are imported and exported with it, as in `T(..)`.

use std::sync::Arc;

use crate::scope::{Entity, Exports, Role, Scope, class_id};
use crate::syntax::ast::{Ast, Name};
use crate::syntax::module::Members;
use crate::syntax::unqualified;
use crate::types::Constructor;

/// An entity with its name.
pub type NamedEntity = (Arc<str>, Entity);

/// Returns a type's constructors, fields and selectors, or a class's methods.
pub fn all(scope: &Scope, parent: Entity) -> Vec<NamedEntity> {
    let value = |id| (scope.values.shared_name(id), Entity::Value(id));
    match parent {
        Entity::Class(class) => scope.class(class_id(class)).methods.ids().map(value).collect(),
        Entity::Type(ty) => {
            let of = Constructor::declared(ty.index());
            let mut members: Vec<NamedEntity> = scope.constructors(of).ids().map(value).collect();
            for field in scope.record(of).map_or(&[][..], |record| &record.fields) {
                members.push((scope.shared_label_name(field.label), Entity::Field(of)));
                members.extend(field.selector.map(value));
            }
            members
        }
        Entity::Value(_) | Entity::Field(_) => Vec::new(),
    }
}

/// Returns the `available` members that `wanted` lists, and the listed names that match no member.
pub fn select(
    ast: &Ast,
    available: Vec<NamedEntity>,
    wanted: &Members,
) -> (Vec<NamedEntity>, Vec<Name>) {
    let names = match wanted {
        Members::All => return (available, Vec::new()),
        Members::Listed(names) => names,
    };
    let (by_name, mut selected, mut missing) = (by_name(available), Vec::new(), Vec::new());
    for &name in names {
        match by_name.get_key_value(unqualified(&ast[name.symbol])) {
            Some((name, found)) => {
                selected.extend(found.iter().map(|&entity| (name.clone(), entity)))
            }
            None => missing.push(name),
        }
    }
    (selected, missing)
}

pub fn by_name(entities: Vec<NamedEntity>) -> Exports {
    let mut exports = Exports::default();
    for (name, entity) in entities {
        exports.entry(name).or_default().push(entity);
    }
    exports
}

/// Returns the name of the type that `entity` builds, if it is a data constructor.
pub fn built_type(scope: &Scope, entity: Entity) -> Option<String> {
    let Entity::Value(value) = entity else { return None };
    let Role::Constructor { of, .. } = scope.values[value].role else { return None };
    Some(unqualified(&scope.type_name(of)).to_owned())
}
