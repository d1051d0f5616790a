//! Finds every type that some Rust types contain, directly or through fields. The result says what
//! has to be declared for those types, and which conversions they allow.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Collection, Declaration, Type};
use crate::machine::FieldName;

/// The size of the largest tuple for which the prelude has `Eq`, `Ord` and `Show`.
const MAX_TUPLE_WITH_INSTANCES: usize = 7;

/// A summary of all the types that are reachable from some given types.
pub struct ReachableTypes {
    /// The host's own types, in depth-first preorder.
    pub declarations: Vec<Declaration>,
    /// The collections that occur, whose modules have to be loaded.
    pub collections: BTreeSet<Collection>,
    /// Whether every reachable type has `Eq`, `Ord` and `Show`, or can derive them.
    pub has_instances: bool,
    obstacles: Vec<ConversionObstacle>,
}

/// Why a snippet's value cannot become a Rust value.
#[derive(Clone, Copy)]
pub enum ConversionObstacle {
    /// The type contains a reference. This names the field that holds it, if it is in a field.
    Borrowed(Option<&'static FieldName>),
    /// This field is skipped, and its type has no `Default`.
    NoDefault(&'static FieldName),
    /// This type is opaque, and has no `Clone`.
    NoClone(&'static str),
}

impl ReachableTypes {
    pub fn of<'a>(types: impl DoubleEndedIterator<Item = &'a Type>) -> ReachableTypes {
        let (declarations, collections, obstacles) = Default::default();
        let mut reachable =
            ReachableTypes { declarations, collections, has_instances: true, obstacles };
        let (mut pending, mut seen) =
            (Vec::from_iter(types.rev().map(|ty| (None, ty.clone()))), FxHashSet::default());
        while let Some((field, ty)) = pending.pop() {
            pending.extend(ty.parts().iter().rev().map(|part| (field, part.clone())));
            match ty {
                Type::Borrowed(_) => reachable.obstacles.push(ConversionObstacle::Borrowed(field)),
                Type::Tuple(components) => {
                    reachable.has_instances &= components.len() <= MAX_TUPLE_WITH_INSTANCES
                }
                Type::Collection(collection, _) => _ = reachable.collections.insert(collection),
                Type::Declared(_, describe, _) => {
                    let Some(declaration) =
                        Some(describe()).filter(|found| seen.insert(found.identity))
                    else {
                        continue;
                    };
                    let first = pending.len();
                    pending
                        .extend(declaration.fields().map(|(name, ty)| (Some(*name), ty.clone())));
                    pending[first..].reverse();
                    reachable.has_instances &= !declaration.constructors.is_empty();
                    reachable.obstacles.extend(
                        declaration.skipped_without_default.map(ConversionObstacle::NoDefault),
                    );
                    reachable.obstacles.extend(
                        declaration
                            .lacks_clone
                            .then_some(ConversionObstacle::NoClone(declaration.name)),
                    );
                    reachable.declarations.push(declaration);
                }
                Type::Standard(..) | Type::List(_) | Type::Parameter(_) => {}
            }
        }
        reachable
    }

    /// Returns the first reason why a snippet cannot produce values of these types, if there is
    /// one.
    pub fn obstacle_to_building(&self) -> Option<ConversionObstacle> {
        self.obstacles.first().copied()
    }

    /// Returns the first reason why a host function cannot return values of these types, if there
    /// is one. Its result is copied into the run, which needs `Clone` for opaque values.
    pub fn obstacle_to_copying(&self) -> Option<ConversionObstacle> {
        self.obstacles
            .iter()
            .copied()
            .find(|obstacle| matches!(obstacle, ConversionObstacle::NoClone(_)))
    }
}
