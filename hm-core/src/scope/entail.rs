//! Entailment: reducing class constraints by instances, and following superclasses.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scope;
use crate::source::Limits;
use crate::types::{ClassId, Predicate, Ref, Shape, TypeId, TypeStore, TypeWalk};

/// A class constraint on a type in the store.
pub type ClassPredicate = (ClassId, TypeId);

/// The effort that one step of reduction counts as. It hashes and allocates, so it costs about this
/// many steps of a plain walk.
const REDUCTION_EFFORT: usize = 8;

/// Up to this many constraints, comparing all pairs is faster than hashing.
const FEW_CONSTRAINTS: usize = 8;

/// The state of context reduction. It remembers the constraints that it has seen, so that a shared
/// type is reduced only once.
pub struct Reduction {
    /// Reduction stops early when the store's effort exceeds this. The caller then reports the
    /// limit.
    max_effort: usize,
    seen: FxHashSet<ClassPredicate>,
    pending: Vec<ClassPredicate>,
}

impl Reduction {
    pub fn within(limits: Limits) -> Reduction {
        Reduction {
            max_effort: limits.type_effort(),
            seen: FxHashSet::default(),
            pending: Vec::new(),
        }
    }

    /// Applies instances to `predicate` until every remaining constraint is on a type headed by a
    /// variable. For example, `Eq [(a, Int)]` reduces to `Eq a`. Passes each remaining constraint
    /// to `keep`, unless it was seen before, and returns the first constraint that has no instance.
    pub fn reduce(
        &mut self,
        scope: &Scope,
        store: &mut TypeStore,
        predicate: ClassPredicate,
        keep: impl FnMut(ClassPredicate),
    ) -> Option<ClassPredicate> {
        self.reduce_unless(scope, store, predicate, |_, _| false, keep)
    }

    /// Like [`Reduction::reduce`], but a constraint that satisfies `may_be_given` is kept
    /// unreduced, even if a constructor heads its type.
    pub fn reduce_unless(
        &mut self,
        scope: &Scope,
        store: &mut TypeStore,
        predicate: ClassPredicate,
        mut may_be_given: impl FnMut(&mut TypeStore, ClassPredicate) -> bool,
        mut keep: impl FnMut(ClassPredicate),
    ) -> Option<ClassPredicate> {
        let (mut next, mut missing) = (Some(predicate), None);
        while let Some((class, ty)) = next {
            let ty = store.find(ty);
            let is_solved = ty
                .as_constructor()
                .is_some_and(|constructor| scope.instance(class, constructor).is_some());
            if !is_solved && self.seen.insert((class, ty)) {
                let (head, arguments) = store.spine(ty);
                store.effort += REDUCTION_EFFORT + arguments.len();
                match head.as_constructor().map(|head| scope.instance(class, head)) {
                    None => keep((class, ty)),
                    Some(_) if may_be_given(store, (class, ty)) => keep((class, ty)),
                    Some(None) => missing = missing.or(Some((class, ty))),
                    Some(Some(instance)) => {
                        for (class, constrained) in instance.context.iter().rev() {
                            let ty = constrained.build(&arguments, |f, x| store.apply(f, x));
                            self.pending.extend(ty.map(|ty| (*class, ty)));
                        }
                    }
                }
            }
            next = self.pending.pop().filter(|_| store.effort <= self.max_effort);
        }
        missing
    }
}

impl Scope {
    /// Returns the constraints that follow from `given` by one or more steps to a superclass.
    pub fn implied_by<T: Clone + Eq + Hash>(
        &self,
        given: impl IntoIterator<Item = (ClassId, T)>,
    ) -> FxHashSet<(ClassId, T)> {
        let mut pending: Vec<(ClassId, T)> = given.into_iter().collect();
        let mut implied = FxHashSet::default();
        while let Some((class, ty)) = pending.pop() {
            let superclasses =
                self.class(class).superclasses.iter().map(|&superclass| (superclass, ty.clone()));
            pending.extend(superclasses.filter(|constraint| implied.insert(constraint.clone())));
        }
        implied
    }

    /// Returns `given`, together with everything that follows from it through superclasses.
    pub fn entailed_by<T: Clone + Eq + Hash>(
        &self,
        given: &[(ClassId, T)],
    ) -> FxHashSet<(ClassId, T)> {
        let mut entailed = self.implied_by(given.iter().cloned());
        entailed.extend(given.iter().cloned());
        entailed
    }

    /// Removes the class constraints that are duplicates, or are implied by others as `Eq a` is by
    /// `Ord a`.
    pub fn simplify(&self, constraints: &mut Box<[Predicate<Ref>]>) {
        // Constraints on different types, as in most contexts, cannot imply each other.
        let is_new = |(index, constraint): (usize, &Predicate<Ref>)| {
            constraints[..index].iter().all(|earlier| earlier.subject() != constraint.subject())
        };
        if constraints.len() > FEW_CONSTRAINTS || !constraints.iter().enumerate().all(is_new) {
            let mut covered =
                self.implied_by(constraints.iter().filter_map(|constraint| constraint.as_class()));
            let is_kept = |constraint: &Predicate<Ref>| {
                constraint.as_class().is_none_or(|class| covered.insert(class))
            };
            *constraints = constraints.iter().copied().filter(is_kept).collect();
        }
    }
}

/// Merges structurally equal types among `types` into one node, and replaces each by its
/// representative, so that constraints on them can be compared with `==`. Merging matters for
/// constraints like `Show (f a)`. Returns whether any of the types is an application.
pub fn merge_equal_types(
    store: &mut TypeStore,
    walk: &mut TypeWalk,
    types: &mut [&mut TypeId],
) -> bool {
    let has_applications = types.iter().any(|ty| matches!(store.shape(**ty), Shape::Apply(..)));
    if has_applications {
        let roots: Vec<TypeId> = types.iter().map(|ty| **ty).collect();
        walk.visit_all(store, &roots);
        let mut first_seen = FxHashMap::default();
        for &(ty, shape) in walk.order() {
            if let Shape::Apply(function, argument) = shape {
                let first =
                    *first_seen.entry((store.find(function), store.find(argument))).or_insert(ty);
                store.merge_into(ty, first);
            }
        }
    }
    types.iter_mut().for_each(|ty| **ty = store.find(**ty));
    has_applications
}
