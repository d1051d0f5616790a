//! Checks the types that are used as keys of maps and sets. The machine orders keys by their
//! structure, which is correct only if the key's type and every type inside it have a derived
//! `Ord`.

use std::any::TypeId;

use rustc_hash::FxHashSet;

use super::{ReachableTypes, Type};

/// The type parameters that end up inside a key, each as its declaration's identity and its index.
type KeyParameters = FxHashSet<(TypeId, usize)>;

/// Finds a key type without a derived `Ord`, among all the types that `types` reach. `reachable`
/// must have been computed from `types`.
pub fn unordered_key<'a>(
    types: impl Iterator<Item = &'a Type>,
    reachable: &'a ReachableTypes,
) -> Option<&'a Type> {
    if reachable.collections.is_empty() {
        return None;
    }
    let keyed = keyed_parameters(reachable);
    let fields = reachable
        .declarations
        .iter()
        .flat_map(|declaration| declaration.fields())
        .map(|field| &field.1);
    let mut keys = types.chain(fields).flat_map(|ty| keys_in(ty, &keyed));
    keys.find(|key| !ReachableTypes::of([*key].into_iter()).has_instances)
}

/// Finds the parameters that end up inside a key. One type can pass its parameter to another, so
/// this iterates to a fixed point.
fn keyed_parameters(reachable: &ReachableTypes) -> KeyParameters {
    let mut keyed = KeyParameters::default();
    loop {
        let known = keyed.len();
        for declaration in &reachable.declarations {
            let mut pending =
                Vec::from_iter(declaration.fields().flat_map(|field| keys_in(&field.1, &keyed)));
            while let Some(ty) = pending.pop() {
                pending.extend(ty.parts());
                if let Type::Parameter(position) = *ty {
                    keyed.insert((declaration.identity, position));
                }
            }
        }
        if keyed.len() == known {
            return keyed;
        }
    }
}

/// Returns the parts of `ty` that are keys, or are arguments for a parameter in `keyed`. It does
/// not look at the fields of declared types.
fn keys_in<'a>(ty: &'a Type, keyed: &KeyParameters) -> Vec<&'a Type> {
    let (mut keys, mut pending) = (Vec::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        pending.extend(ty.parts());
        match ty {
            Type::Collection(_, parts) => keys.extend(parts.first()),
            Type::Declared(_, describe, arguments) if !arguments.is_empty() => {
                let identity = describe().identity;
                let is_key = |argument: &(usize, _)| keyed.contains(&(identity, argument.0));
                keys.extend(arguments.iter().enumerate().filter(is_key).map(|argument| argument.1));
            }
            _ => {}
        }
    }
    keys
}
