//! Constraints. Overloaded names and reads of fields want them, and each is settled where the
//! binding that owns its variables ends: quantified if it is inferred, discharged if it has a
//! signature.
//!
//! 1. `field.rs` solves the fields, since only they decide types. A constraint waits under its
//!    record's variable, and wakes when a unification solves that.
//! 2. Instances reduce the class constraints, except those that a method is given as they are.
//! 3. `determination.rs` finds what outer variables determine, which floats out, and what nothing
//!    determines, which is ambiguous.
//! 4. What a signature then leaves unmet is an error, unless it is also about an outer unknown.
//!    `implication.rs` keeps that until the enclosing binding ends.

use rustc_hash::FxHashSet;

use super::implication::Implication;
use super::signature::Skolemized;
use super::{Event, Failure, Inference, InferenceState, Subject};
use crate::resolve::Sugar;
use crate::scope::{ClassPredicate, Reduction, merge_equal_types};
use crate::syntax::ast::ExprId;
use crate::types::{Predicate, Shape, TypeId, TypeStore};

#[derive(Clone, Copy)]
pub struct Wanted {
    pub predicate: Predicate,
    /// The use that wants it.
    pub origin: Subject,
}

impl Wanted {
    fn is_among(&self, classes: &FxHashSet<ClassPredicate>) -> bool {
        self.predicate.as_class().is_some_and(|it| classes.contains(&it))
    }
}

impl Inference<'_> {
    pub(super) fn want(&mut self, sugar: Sugar, ty: TypeId, origin: ExprId) {
        if let Some(class) = self.context.resolution.class_of(sugar) {
            let wanted =
                Wanted { predicate: Predicate::Class(class, ty), origin: Subject::Expr(origin) };
            self.wanted.push(wanted);
            self.notify(Event::Want(wanted));
        }
    }

    /// The constraints, wanted since `first`, that go into the schemes of a finished group. Those
    /// that are only about outer variables stay wanted, and so float out.
    pub(super) fn constraints_to_quantify(&mut self, first: usize) -> Vec<Wanted> {
        let mut reduced = self.reduce(first, &mut []);
        if !reduced.is_empty() {
            self.float_outer(&mut reduced);
            self.drop_implied(&mut reduced);
        }
        if !self.postponed.is_empty() {
            self.close_implications(&[]);
        }
        reduced
    }

    /// Beside `Ord a`, `Eq a` says nothing more.
    fn drop_implied(&mut self, constraints: &mut Vec<Wanted>) {
        if constraints.len() > 1 {
            let classes = constraints.iter().filter_map(|it| it.predicate.as_class());
            let implied = self.context.scope.implied_by(classes);
            self.state.store.effort += implied.len();
            constraints.retain(|wanted| !wanted.is_among(&implied));
        }
    }

    /// Settles the constraints, wanted since `first`, of code checked against a signature.
    pub(super) fn discharge(
        &mut self,
        first: usize,
        Skolemized { mut givens, context, .. }: Skolemized,
    ) {
        let wanted = self.unmet(first, &mut givens);
        if !self.postponed.is_empty() {
            self.close_implications(&givens);
        }
        if !wanted.is_empty() {
            self.postpone_or_reject(Implication { givens, wanted, context, outside: self.level });
        }
    }

    /// The constraints, wanted since `first`, that neither follow from `givens` nor float out.
    pub(super) fn unmet(&mut self, first: usize, givens: &mut [Predicate]) -> Vec<Wanted> {
        let mut reduced = self.reduce(first, givens);
        if reduced.is_empty() {
            return reduced;
        }
        let classes: Vec<ClassPredicate> = givens.iter().filter_map(|it| it.as_class()).collect();
        let entailed = self.context.scope.entailed_by(&classes);
        self.state.store.effort += entailed.len();
        for wanted in reduced.extract_if(.., |it| it.is_among(&entailed)).collect::<Vec<_>>() {
            self.notify(Event::Entail(wanted));
        }
        self.drop_implied(&mut reduced);
        self.float_outer(&mut reduced);
        reduced
    }

    /// Takes the constraints wanted since `first`, and solves them until a variable heads each.
    /// The result has no repeats, and is comparable with `givens`.
    fn reduce(&mut self, first: usize, givens: &mut [Predicate]) -> Vec<Wanted> {
        if self.wanted.len() == first && self.postponed.is_empty() {
            return Vec::new();
        }
        loop {
            if self.wanted[first..].iter().any(|it| it.predicate.as_field().is_some()) {
                self.solve_fields(first, givens);
            }
            if self.postponed.is_empty() || !self.resume_implications() {
                break;
            }
        }
        let mut reduced = self.apply_instances(first);
        self.wanted.truncate(first);
        if !reduced.is_empty() {
            let all = givens.iter_mut().chain(reduced.iter_mut().map(|it| &mut it.predicate));
            let mut types: Vec<&mut TypeId> = all.map(Predicate::subject_mut).collect();
            // Reduction leaves no repeats, but merging can make some.
            if merge_equal_types(&mut self.state.store, &mut self.state.walk, &mut types) {
                let mut seen = FxHashSet::default();
                reduced.retain(|it| it.predicate.as_class().is_none_or(|it| seen.insert(it)));
            }
        }
        reduced
    }

    /// A method's constraint on its class's variable is one on `instance` here. No instance may
    /// reduce that, since `Eq [a]` does not give `Eq a`.
    pub(super) fn note_givens_on_instance(&mut self, givens: &[Predicate], instance: TypeId) {
        let store = &mut self.state.store;
        let head = store.spine(instance).0;
        let mut classes = Vec::from_iter(givens.iter().filter_map(|given| given.as_class()));
        classes
            .retain(|&(_, ty)| store.spine(ty).0 == head && store.find(ty) != store.find(instance));
        self.given_on_instance = Vec::from_iter(self.context.scope.entailed_by(&classes));
    }

    fn apply_instances(&mut self, first: usize) -> Vec<Wanted> {
        let (mut reduced, mut reduction) = (Vec::new(), Reduction::within(self.context.limits));
        let mut reported = FxHashSet::default();
        for index in first..self.wanted.len() {
            let (whole @ Wanted { predicate, origin }, before) =
                (self.wanted[index], reduced.len());
            let Some(wanted) = predicate.as_class() else {
                reduced.push(whole);
                continue;
            };
            let keep = |(class, ty)| {
                reduced.push(Wanted { predicate: Predicate::Class(class, ty), origin })
            };
            let (scope, InferenceState { store, walk, .. }) =
                (self.context.scope, &mut *self.state);
            // An unknown of the binding that has just ended will never be anything else.
            let may_be_given = |store: &mut TypeStore, (class, ty): ClassPredicate| {
                store.effort += self.given_on_instance.len();
                let mut givens = self.given_on_instance.iter().filter(|given| given.0 == class);
                givens.any(|given| store.can_unify(given.1, ty, scope)) && {
                    walk.visit(store, &[ty], self.level.deeper());
                    !walk.order().iter().any(|(_, shape)| matches!(shape, Shape::Unknown(_)))
                }
            };
            match reduction.reduce_unless(scope, store, wanted, may_be_given, keep) {
                None => self.notify(Event::Reduce(whole, &reduced[before..])),
                Some(missing) => {
                    // One missing instance is one mistake, however many uses want it.
                    let is_new = reported.insert((missing.0, self.state.store.spine(missing.1).0));
                    if self.context.obligations.has_broken_instances {
                        self.is_tainted = true;
                    } else if is_new {
                        self.fail(Failure::NoInstance { wanted, missing, origin, context: None });
                    }
                }
            }
            if self.is_exhausted() {
                break;
            }
        }
        if self.is_exhausted() { Vec::new() } else { reduced }
    }
}
