//! Finds the types that have no values, and the constructors that a strict field of such a type
//! makes impossible.
//!
//! `data T` without constructors is also how a host declares an opaque type, which does have
//! values. So such a type counts as empty only within its own program, and only if no `extern`
//! there mentions it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Declarer;
use super::data::ProgramType;
use crate::scope::{TypeMeaning, ValueId};
use crate::support::Id;
use crate::syntax::ast::TypeExprKind;
use crate::syntax::program::TypeDefinition;
use crate::types::{Constructor, Ref};

impl Declarer<'_> {
    pub(super) fn mark_impossible_constructors(&mut self, types: &[ProgramType<'_>]) {
        let mut empty = self.declared_empty(types);
        if empty.is_empty() {
            return;
        }
        let mut needing = self.strict_users(types);
        let mut impossible: FxHashMap<Constructor, FxHashSet<ValueId>> = FxHashMap::default();
        while let Some(ty) = empty.pop() {
            for (of, constructor) in needing.remove(&ty).unwrap_or_default() {
                let own = impossible.entry(of).or_default();
                if own.insert(constructor) && own.len() == self.scope.constructors(of).len() {
                    empty.push(of);
                }
            }
        }
        for (of, impossible) in impossible {
            if let TypeMeaning::Data(data) = &mut self.scope.types[Id::new(of.number())].meaning {
                data.possible =
                    Some(data.constructors.ids().filter(|id| !impossible.contains(id)).collect());
            }
        }
    }

    fn declared_empty(&self, types: &[ProgramType<'_>]) -> Vec<Constructor> {
        let has_no_constructors = |ty: &&ProgramType<'_>| match &ty.declaration.definition {
            TypeDefinition::Data { constructors, is_extern, .. } => {
                constructors.is_empty() && !is_extern
            }
            TypeDefinition::Synonym(_) => false,
        };
        let bare: Vec<&ProgramType<'_>> = types.iter().filter(has_no_constructors).collect();
        if bare.is_empty() || self.program.dialect.is_prelude {
            return Vec::new();
        }
        let externs = self.program.externs.chunk_by(|a, b| a.ty == b.ty);
        let nodes = externs.flat_map(|group| &self.ast[self.ast[group[0].ty].nodes]);
        let mentioned: FxHashSet<_> = nodes
            .filter_map(
                |node| if let TypeExprKind::Named(name) = node.kind { Some(name) } else { None },
            )
            .collect();
        let unmentioned = bare.iter().filter(|ty| !mentioned.contains(&ty.declaration.name.symbol));
        unmentioned.map(|ty| ty.constructor).collect()
    }

    /// Maps each type to the constructors that cannot be applied without a value of it, each paired
    /// with the type that it builds.
    fn strict_users(
        &self,
        types: &[ProgramType<'_>],
    ) -> FxHashMap<Constructor, Vec<(Constructor, ValueId)>> {
        let mut users: FxHashMap<Constructor, Vec<(Constructor, ValueId)>> = FxHashMap::default();
        for ty in types {
            let TypeDefinition::Data { is_newtype, constructors, .. } = &ty.declaration.definition
            else {
                continue;
            };
            for (id, declared) in self.scope.constructors(ty.constructor).ids().zip(constructors) {
                let Some(polytype) = &self.scope.values[id].polytype else { continue };
                for (field, field_type) in declared.fields.iter().zip(polytype.parameters()) {
                    if let (true, Ref::Shared(head)) =
                        (field.is_strict || *is_newtype, polytype.spine(field_type).0)
                        && let Some(head) = head.as_constructor()
                    {
                        users.entry(head).or_default().push((ty.constructor, id));
                    }
                }
            }
        }
        users
    }
}
