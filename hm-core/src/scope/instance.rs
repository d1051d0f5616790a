//! Class instances, and the table that holds them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{ClassId, Constructor};

/// An instance such as `instance (Eq a, Eq b) => Eq (T a b)`. Its class and type constructor are
/// its key in [`Instances`].
#[derive(Clone, Default)]
pub struct DeclaredInstance {
    pub context: Vec<(ClassId, Constrained)>,
    pub is_derived: bool,
    /// The declaring module, if this is an orphan instance: the module declares neither the class
    /// nor the type. Any other instance is visible wherever its class and its type are.
    pub orphan_of: Option<Arc<str>>,
}

/// A type that an instance's context constrains: `a` or `f a b`. Each variable is represented by
/// its position among the arguments of the instance's type. No variable repeats, so each step of
/// context reduction makes the type smaller, and reduction terminates.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constrained {
    pub head: usize,
    pub arguments: Vec<usize>,
}

impl Constrained {
    /// Builds the type from the positions of its head and its arguments. Returns `None` if one of
    /// them is `None`, which means that it is not a variable, or if a position repeats.
    pub fn new(mut positions: impl Iterator<Item = Option<usize>>) -> Option<Constrained> {
        let (head, arguments): (usize, Vec<usize>) =
            (positions.next()??, positions.collect::<Option<_>>()?);
        let distinct: FxHashSet<usize> =
            arguments.iter().copied().filter(|&position| position != head).collect();
        (distinct.len() == arguments.len()).then_some(Constrained { head, arguments })
    }

    /// Builds this type, with the `actual` arguments of the instance's type in place of the
    /// variables.
    pub fn build<T: Copy>(&self, actual: &[T], mut apply: impl FnMut(T, T) -> T) -> Option<T> {
        self.arguments
            .iter()
            .try_fold(*actual.get(self.head)?, |ty, &at| Some(apply(ty, *actual.get(at)?)))
    }
}

pub type Instances = FxHashMap<(ClassId, Constructor), DeclaredInstance>;
