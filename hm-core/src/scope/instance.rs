//! Instances, and their table.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{ClassId, Constructor};

/// `instance (Eq a, Eq b) => Eq (T a b)`
#[derive(Clone, Default)]
pub struct DeclaredInstance {
    pub context: Vec<(ClassId, Constrained)>,
    pub is_derived: bool,
    /// The module that declares it, if that declares neither its class nor its type. Any other
    /// instance is in reach wherever those two are.
    pub orphan_of: Option<Arc<str>>,
}

/// What an instance's context constrains: `a` or `f a b`. Each variable is given by its position
/// among the arguments of the instance's type. None repeats, so reduction shrinks types, and ends.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constrained {
    pub head: usize,
    pub arguments: Vec<usize>,
}

impl Constrained {
    /// From the positions of the head and its arguments, unless one is no variable or repeats.
    pub fn new(mut positions: impl Iterator<Item = Option<usize>>) -> Option<Constrained> {
        let (head, arguments): (usize, Vec<usize>) =
            (positions.next()??, positions.collect::<Option<_>>()?);
        let distinct: FxHashSet<usize> =
            arguments.iter().copied().filter(|&it| it != head).collect();
        (distinct.len() == arguments.len()).then_some(Constrained { head, arguments })
    }

    /// The type that this is, given the arguments of the instance's type.
    pub fn build<T: Copy>(&self, actual: &[T], mut apply: impl FnMut(T, T) -> T) -> Option<T> {
        self.arguments
            .iter()
            .try_fold(*actual.get(self.head)?, |ty, &at| Some(apply(ty, *actual.get(at)?)))
    }
}

pub type Instances = FxHashMap<(ClassId, Constructor), DeclaredInstance>;
