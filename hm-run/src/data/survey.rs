//! All that some types reach: what has to be declared for them, and what can be done with them.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Collection, Declaration, Type};
use crate::machine::FieldName;

/// The prelude's instances for tuples end here.
const WIDEST_TUPLE: usize = 7;

pub struct ReachableTypes {
    /// The host's types, each before those that it leads to.
    pub declarations: Vec<Declaration>,
    /// Their modules have to be loaded.
    pub collections: BTreeSet<Collection>,
    /// Whether `Eq`, `Ord` and `Show` can be derived all the way down.
    pub has_instances: bool,
    obstacles: Vec<ConversionObstacle>,
}

/// Why a snippet's value cannot become a Rust value.
#[derive(Clone, Copy)]
pub enum ConversionObstacle {
    /// There is a reference, in this field if in any.
    Borrowed(Option<&'static FieldName>),
    /// This field is skipped, and its type has no `Default`.
    Unfilled(&'static FieldName),
    /// This type is opaque, and has no `Clone`.
    Unique(&'static str),
}

impl ReachableTypes {
    pub fn of<'a>(types: impl DoubleEndedIterator<Item = &'a Type>) -> ReachableTypes {
        let (declarations, collections, obstacles) = Default::default();
        let mut survey =
            ReachableTypes { declarations, collections, has_instances: true, obstacles };
        let (mut pending, mut seen) =
            (Vec::from_iter(types.rev().map(|it| (None, it.clone()))), FxHashSet::default());
        while let Some((field, ty)) = pending.pop() {
            pending.extend(ty.parts().iter().rev().map(|it| (field, it.clone())));
            match ty {
                Type::Borrowed(_) => survey.obstacles.push(ConversionObstacle::Borrowed(field)),
                Type::Tuple(components) => survey.has_instances &= components.len() <= WIDEST_TUPLE,
                Type::Collection(collection, _) => _ = survey.collections.insert(collection),
                Type::Declared(_, describe, _) => {
                    let Some(it) = Some(describe()).filter(|it| seen.insert(it.identity)) else {
                        continue;
                    };
                    let first = pending.len();
                    pending.extend(it.fields().map(|(name, ty)| (Some(*name), ty.clone())));
                    pending[first..].reverse();
                    survey.has_instances &= !it.constructors.is_empty();
                    survey.obstacles.extend(it.unfilled.map(ConversionObstacle::Unfilled));
                    survey
                        .obstacles
                        .extend(it.is_unique.then_some(ConversionObstacle::Unique(it.name)));
                    survey.declarations.push(it);
                }
                Type::Standard(..) | Type::List(_) | Type::Parameter(_) => {}
            }
        }
        survey
    }

    /// What keeps a snippet from giving such values.
    pub fn obstacle_to_building(&self) -> Option<ConversionObstacle> {
        self.obstacles.first().copied()
    }

    /// What keeps a host function from giving them, since its result is copied into the run.
    pub fn obstacle_to_copying(&self) -> Option<ConversionObstacle> {
        self.obstacles.iter().copied().find(|it| matches!(it, ConversionObstacle::Unique(_)))
    }
}
