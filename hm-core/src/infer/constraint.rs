//! Solves the constraints of a binding, when the binding ends.
//!
//! A *wanted* constraint is one that the code needs: using `==` wants `Eq a`, and reading `r.x`
//! wants `r` to have the field `x`. A *given* constraint is one that a signature provides. Each
//! wanted constraint is settled at the end of the binding that owns its type variables. If the
//! binding's type is inferred, the constraint becomes part of its polytype. If the binding has a
//! signature, the constraint must follow from the givens.
//!
//! 1. `field.rs` solves the field constraints first, since only they can solve unknowns. Each one
//!    waits until a unification reveals the type of its record.
//! 2. Instances reduce the class constraints, as `Eq [a]` reduces to `Eq a`. A constraint that may
//!    be one of a method's givens is not reduced.
//! 3. `determination.rs` finds the constraints that outer variables determine, which *float out* to
//!    the enclosing binding. It also reports those that nothing determines as ambiguous, unless
//!    `defaulting.rs` has chosen a type for them.
//! 4. Under a signature, a constraint that is still unmet is an error, unless it also mentions an
//!    outer unknown. `implication.rs` postpones such a constraint until the enclosing binding ends.

use rustc_hash::FxHashSet;

use super::implication::Implication;
use super::signature::Skolemized;
use super::{Event, Failure, Inference, InferenceState, Subject};
use crate::resolve::Sugar;
use crate::scope::{ClassPredicate, Reduction, merge_equal_types};
use crate::syntax::ast::ExprId;
use crate::types::{Predicate, Shape, TypeId, TypeStore};

/// A constraint that the code needs and that has not been solved yet.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub predicate: Predicate,
    /// The expression, pattern or definition that needs the constraint.
    pub origin: Subject,
}

impl Wanted {
    fn is_among(&self, classes: &FxHashSet<ClassPredicate>) -> bool {
        self.predicate.as_class().is_some_and(|predicate| classes.contains(&predicate))
    }
}

impl Inference<'_> {
    /// Adds the class constraint that some syntax needs on `ty`, as `do` needs `Monad`. If the
    /// class is missing, name resolution has reported that.
    pub(super) fn want(&mut self, sugar: Sugar, ty: TypeId, origin: ExprId) {
        if let Some(class) = self.context.resolution.class_of(sugar) {
            self.want_class(class, ty, Subject::Expr(origin));
        }
    }

    /// Solves the constraints of a finished group, which start at index `first` of `self.wanted`,
    /// and returns those that go into its polytypes. Constraints that are only about outer
    /// variables stay wanted, and so float out to the enclosing binding.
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

    /// Removes each constraint that another implies through superclasses. For example, `Ord a`
    /// implies `Eq a`.
    fn drop_implied(&mut self, constraints: &mut Vec<Wanted>) {
        if constraints.len() > 1 {
            let classes = constraints.iter().filter_map(|wanted| wanted.predicate.as_class());
            let implied = self.context.scope.implied_by(classes);
            self.state.store.effort += implied.len();
            constraints.retain(|wanted| !wanted.is_among(&implied));
        }
    }

    /// Solves the constraints of code that was checked against a signature, which start at index
    /// `first` of `self.wanted`. Those that the givens do not prove float out, or are postponed or
    /// reported.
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

    /// Solves the wanted constraints from index `first` on, and returns those that neither follow
    /// from `givens` nor float out.
    pub(super) fn unmet(&mut self, first: usize, givens: &mut [Predicate]) -> Vec<Wanted> {
        let mut reduced = self.reduce(first, givens);
        if reduced.is_empty() {
            return reduced;
        }
        let classes: Vec<ClassPredicate> =
            givens.iter().filter_map(|given| given.as_class()).collect();
        let entailed = self.context.scope.entailed_by(&classes);
        self.state.store.effort += entailed.len();
        for wanted in
            reduced.extract_if(.., |wanted| wanted.is_among(&entailed)).collect::<Vec<_>>()
        {
            self.notify(Event::Entail(wanted));
        }
        self.drop_implied(&mut reduced);
        self.float_outer(&mut reduced);
        reduced
    }

    /// Removes the wanted constraints from index `first` on, and solves them as far as fields and
    /// instances allow. Returns what is left, in which a variable normally heads each constrained
    /// type, as in `Eq a` or `Show (f a)`.
    ///
    /// The result has no repeats. Equal types in the result and in `givens` are merged into one
    /// node, so that their constraints can be compared with `==`.
    fn reduce(&mut self, first: usize, givens: &mut [Predicate]) -> Vec<Wanted> {
        if self.wanted.len() == first && self.postponed.is_empty() {
            return Vec::new();
        }
        loop {
            if self.wanted[first..].iter().any(|wanted| wanted.predicate.as_field().is_some()) {
                self.solve_fields(first, givens);
            }
            if self.postponed.is_empty() || !self.resume_implications() {
                break;
            }
        }
        let mut reduced = self.apply_instances(first);
        self.wanted.truncate(first);
        if !reduced.is_empty() {
            let all =
                givens.iter_mut().chain(reduced.iter_mut().map(|wanted| &mut wanted.predicate));
            let mut types: Vec<&mut TypeId> = all.map(Predicate::subject_mut).collect();
            // Reduction leaves no repeats, but merging equal types can create some.
            if merge_equal_types(&mut self.state.store, &mut self.state.walk, &mut types) {
                let mut seen = FxHashSet::default();
                reduced.retain(|wanted| {
                    wanted.predicate.as_class().is_none_or(|class| seen.insert(class))
                });
            }
        }
        reduced
    }

    /// Records the givens of a method that constrain its instance's type. In the instance for
    /// lists, the method's `Eq (f a)` is the given `Eq [a]`. A wanted `Eq [a]` must then not be
    /// reduced to `Eq a`, which does not follow from that given.
    pub(super) fn record_givens_on_instance(&mut self, givens: &[Predicate], instance: TypeId) {
        let store = &mut self.state.store;
        let head = store.spine(instance).0;
        let mut classes = Vec::from_iter(givens.iter().filter_map(|given| given.as_class()));
        classes
            .retain(|&(_, ty)| store.spine(ty).0 == head && store.find(ty) != store.find(instance));
        self.given_on_instance = Vec::from_iter(self.context.scope.entailed_by(&classes));
    }

    /// Reduces each wanted class constraint from index `first` on by the instances in scope, and
    /// reports the missing instances. Returns what is left, along with the field constraints.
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
            // A constraint is kept whole if it unifies with a given and has only outer unknowns. An
            // unknown of the binding that has just ended will never be solved, so it cannot come to
            // match the given.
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
                    // A missing instance is reported once, however many uses want it.
                    let is_new = reported.insert((missing.0, self.state.store.spine(missing.1).0));
                    if self.context.declaration_info.has_broken_instances {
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
