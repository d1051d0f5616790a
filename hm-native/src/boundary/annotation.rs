//! Finds the type that an error suggests, when a signature cannot say the snippet's own.

use hm_core::typed::TermConstraint;
use rustc_hash::FxHashSet;

use super::{Declared, function_form, is_container};
use crate::types::{BOOL, CHAR, DOUBLE, Head, INT, MAX_TYPE_SIZE, STRING, Type, Types};

impl<'a> Declared<'a> {
    /// Looks for a type without variables that satisfies the constraints. `whole` is the type with
    /// a parameter for each variable.
    pub(super) fn instance(&self, types: &mut Types<'a>, whole: Type) -> Option<Type> {
        let id = types.substitution(self.module, None);
        let mut host_types = Vec::new();
        for terms in types.sources.modules().flat_map(|module| module.data.values()) {
            host_types
                .extend(terms.is_extern.then_some((terms.parameters.len(), &terms.data.global)));
        }
        host_types.sort_by_key(|entry| entry.1.name.clone());
        let mut candidates = [INT, DOUBLE, BOOL, CHAR, STRING].map(|ty| (0, ty)).to_vec();
        for (arity, head) in [(1, Head::Maybe), (1, Head::List), (2, Head::Either)] {
            candidates.push((arity, types.make(head, &[])));
        }
        for (arity, name) in host_types {
            let all = vec![INT; arity];
            let head = || Head::Data(name.clone());
            candidates.extend((0..=arity).map(|left| (left, types.make(head(), &all[left..]))));
        }
        for (index, &variable) in self.variables.iter().enumerate() {
            let arity = applied_arity(types, whole, index, &mut FxHashSet::default());
            let mut fits = |ty: Type| {
                self.constraints.iter().all(|constraint| match constraint {
                    TermConstraint::Class(class, term) if *term == variable => types
                        .head(ty)
                        .global()
                        .is_some_and(|name| !types.sources.instances(class, &name).is_empty()),
                    TermConstraint::Field(record, name, _) if *record == variable => {
                        types.field(ty, name).is_some()
                    }
                    _ => true,
                })
            };
            let chosen =
                candidates.iter().find(|candidate| candidate.0 == arity && fits(candidate.1));
            if types.lookup(id, variable).is_none() {
                types.bind(id, variable, chosen?.1);
                types.bind_fields(id, self.constraints);
            }
        }
        Some(types.resolve(id, self.ty)).filter(|&ty| function_form(types, ty).is_ok())
    }
}

/// Returns the number of arguments that the type parameter `index` is applied to in `ty`.
fn applied_arity(types: &Types<'_>, ty: Type, index: usize, seen: &mut FxHashSet<Type>) -> usize {
    let arguments = types.arguments(ty);
    if *types.head(ty) == Head::Parameter(index) {
        return arguments.len();
    }
    let unseen = Vec::from_iter(arguments.iter().filter(|&&part| seen.insert(part)));
    unseen.into_iter().map(|&part| applied_arity(types, part, index, seen)).max().unwrap_or(0)
}

/// Replaces each map and each set in a type by the list that `toList` gives.
pub fn with_lists(types: &mut Types<'_>, ty: Type) -> Type {
    if types.size(ty) > MAX_TYPE_SIZE {
        return ty;
    }
    let ty = types.map(ty, with_lists);
    let item = match *types.arguments(ty) {
        _ if !is_container(types, ty) => return ty,
        [item] => item,
        ref pair => types.tuple(pair),
    };
    types.list(item)
}
