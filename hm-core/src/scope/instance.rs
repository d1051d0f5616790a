//! Instances, and their table.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{ClassId, Constructor};

/// `instance (Eq a, Eq b) => Eq (T a b)`
#[derive(Clone, Default)]
pub struct Instance {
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

type Head = (ClassId, Constructor);

/// They are kept in order of declaration, which is mostly the order of use. In the hash table itself,
/// each of a great many would be a miss in the cache.
#[derive(Clone, Default)]
pub struct Instances {
    all: Vec<(Head, Instance)>,
    positions: FxHashMap<Head, u32>,
}

impl Instances {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    #[inline]
    pub fn get(&self, head: Head) -> Option<&Instance> {
        Some(&self.all[*self.positions.get(&head)? as usize].1)
    }

    pub fn insert(&mut self, head: Head, instance: Instance) {
        let position = *self.positions.entry(head).or_insert(self.all.len() as u32);
        match self.all.get_mut(position as usize) {
            Some(old) => old.1 = instance,
            None => self.all.push((head, instance)),
        }
    }

    pub fn append(&mut self, new: Instances) {
        for (head, instance) in new.all {
            self.insert(head, instance);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Instance> {
        self.all.iter().map(|it| &it.1)
    }
}
