//! Finds the types that are used as keys. The machine orders keys by their structure, which is right
//! only for those whose `Ord` is derived all the way down.

use std::any::TypeId;

use rustc_hash::FxHashSet;

use super::{ReachableTypes, Type};

/// The parameters of the host's types that end up inside a key, by type and position.
type Keyed = FxHashSet<(TypeId, usize)>;

/// A key without a derived `Ord`, among all that `types` reach. `survey` is theirs.
pub fn unordered_key<'a>(
    types: impl Iterator<Item = &'a Type>,
    survey: &'a ReachableTypes,
) -> Option<&'a Type> {
    if survey.collections.is_empty() {
        return None;
    }
    let keyed = keyed_parameters(survey);
    let fields = survey.declarations.iter().flat_map(|it| it.fields()).map(|it| &it.1);
    let mut keys = types.chain(fields).flat_map(|it| keys_in(it, &keyed));
    keys.find(|key| !ReachableTypes::of([*key].into_iter()).has_instances)
}

/// One type can hand its parameter to another, so this goes round until it finds no more.
fn keyed_parameters(survey: &ReachableTypes) -> Keyed {
    let mut keyed = Keyed::default();
    loop {
        let known = keyed.len();
        for declaration in &survey.declarations {
            let mut pending =
                Vec::from_iter(declaration.fields().flat_map(|it| keys_in(&it.1, &keyed)));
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

/// The parts of a type as it is written that are keys, or are put inside keys.
fn keys_in<'a>(ty: &'a Type, keyed: &Keyed) -> Vec<&'a Type> {
    let (mut keys, mut pending) = (Vec::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        pending.extend(ty.parts());
        match ty {
            Type::Collection(_, parts) => keys.extend(parts.first()),
            Type::Declared(_, describe, arguments) if !arguments.is_empty() => {
                let identity = describe().identity;
                let is_key = |it: &(usize, _)| keyed.contains(&(identity, it.0));
                keys.extend(arguments.iter().enumerate().filter(is_key).map(|it| it.1));
            }
            _ => {}
        }
    }
    keys
}
