//! Class constraints. Uses of overloaded names want them, and each is settled where the binding
//! that owns its variables ends: quantified if it is inferred, discharged if it has a signature.

use rustc_hash::{FxHashMap, FxHashSet};

use super::signature::Skolemized;
use super::{Event, Failure, Inference, Subject};
use crate::resolve::Sugar;
use crate::scope::{Predicate, Reduction, merge_equal_types};
use crate::syntax::ast::ExprId;
use crate::types::{ClassId, Shape, TypeId};

#[derive(Clone, Copy)]
pub struct Wanted {
    pub class: ClassId,
    pub ty: TypeId,
    /// The use that wants it.
    pub origin: Subject,
}

impl Wanted {
    pub fn predicate(&self) -> Predicate {
        (self.class, self.ty)
    }
}

impl Inference<'_> {
    pub(super) fn want(&mut self, sugar: Sugar, ty: TypeId, origin: ExprId) {
        if let Some(class) = self.context.resolution.class_of(sugar) {
            let wanted = Wanted { class, ty, origin: Subject::Expr(origin) };
            self.wanted.push(wanted);
            self.notify(Event::Want(wanted));
        }
    }

    /// The constraints, wanted since `first`, that go into the schemes of a finished group. Those
    /// that are only about outer variables stay wanted, and so float out.
    pub(super) fn constraints_to_quantify(&mut self, first: usize) -> Vec<Wanted> {
        let mut reduced = self.reduce(first, &mut []);
        if reduced.is_empty() {
            return reduced;
        }
        let mut is_inner = self.first_variables(&reduced, |_| true).into_iter();
        let outer = reduced.extract_if(.., |_| is_inner.next().flatten().is_none());
        self.wanted.extend(outer);
        self.drop_implied(&mut reduced);
        reduced
    }

    /// Beside `Ord a`, `Eq a` says nothing more.
    fn drop_implied(&mut self, constraints: &mut Vec<Wanted>) {
        if constraints.len() > 1 {
            let implied = self.context.scope.implied_by(constraints.iter().map(Wanted::predicate));
            self.engine.store.effort += implied.len();
            constraints.retain(|wanted| !implied.contains(&wanted.predicate()));
        }
    }

    /// Settles the constraints, wanted since `first`, of code checked against a signature.
    pub(super) fn discharge(
        &mut self,
        first: usize,
        Skolemized { mut givens, context, .. }: Skolemized,
    ) {
        let mut reduced = self.reduce(first, &mut givens);
        if reduced.is_empty() {
            return;
        }
        let entailed = self.context.scope.entailed_by(&givens);
        self.engine.store.effort += entailed.len();
        for wanted in reduced
            .extract_if(.., |wanted| entailed.contains(&wanted.predicate()))
            .collect::<Vec<_>>()
        {
            self.notify(Event::Entail(wanted));
        }
        self.drop_implied(&mut reduced);
        let unknown = self.first_variables(&reduced, |shape| matches!(shape, Shape::Unknown(_)));
        let inner = self.first_variables(&reduced, |_| true);
        let mut ambiguous = Vec::new();
        for ((wanted, unknown), inner) in reduced.into_iter().zip(unknown).zip(inner) {
            match (unknown, inner) {
                (Some(variable), _) => ambiguous.push((variable, wanted)),
                (None, Some(_)) => {
                    self.fail(Failure::NoInstance { wanted, missing: wanted.predicate(), context })
                }
                (None, None) => self.wanted.push(wanted),
            }
        }
        self.report_ambiguous(ambiguous);
    }

    /// Removes and reports the constraints on a variable that `ty` lacks, which no use could solve.
    pub(super) fn reject_ambiguous(&mut self, ty: TypeId, constraints: &mut Vec<Wanted>) {
        if constraints.is_empty() {
            return;
        }
        let (store, walk) = (&mut self.engine.store, &mut self.engine.walk);
        let roots: Vec<TypeId> =
            [ty].into_iter().chain(constraints.iter().map(|it| it.ty)).collect();
        walk.visit(store, &roots, self.level.deeper());
        // The walk finishes `ty` first, so any variable that comes later is not in it.
        let end_of_type = walk.position(store.find(ty));
        let stray = walk.first_variables(|position, _| Some(position) > end_of_type);
        let mut ambiguous = Vec::new();
        constraints.retain(|&wanted| {
            let variable =
                walk.position(store.find(wanted.ty)).and_then(|position| stray[position]);
            ambiguous.extend(variable.map(|variable| (variable, wanted)));
            variable.is_none()
        });
        self.report_ambiguous(ambiguous);
    }

    /// Takes the constraints wanted since `first`, and applies instances until a variable heads
    /// each. The result has no repeats, and is comparable with `givens`.
    fn reduce(&mut self, first: usize, givens: &mut [Predicate]) -> Vec<Wanted> {
        let (mut reduced, mut reduction) = (Vec::new(), Reduction::within(self.context.limits));
        let mut reported = FxHashSet::default();
        for index in first..self.wanted.len() {
            let (wanted, before) = (self.wanted[index], reduced.len());
            let keep = |(class, ty): Predicate| reduced.push(Wanted { class, ty, ..wanted });
            match reduction.reduce(
                self.context.scope,
                &mut self.engine.store,
                wanted.predicate(),
                keep,
            ) {
                None => self.notify(Event::Reduce(wanted, &reduced[before..])),
                Some(missing) => {
                    // One missing instance is one mistake, however many uses want it.
                    let is_new = reported.insert((missing.0, self.engine.store.spine(missing.1).0));
                    if self.context.obligations.has_broken_instances {
                        self.is_doubtful = true;
                    } else if is_new {
                        self.fail(Failure::NoInstance { wanted, missing, context: None });
                    }
                }
            }
            if self.is_exhausted() {
                reduced.clear();
                break;
            }
        }
        self.wanted.truncate(first);
        if !reduced.is_empty() {
            let given = givens.iter_mut().map(|(_, ty)| ty);
            let mut types: Vec<&mut TypeId> =
                given.chain(reduced.iter_mut().map(|it| &mut it.ty)).collect();
            merge_equal_types(&mut self.engine.store, &mut self.engine.walk, &mut types);
            let mut seen = FxHashSet::default();
            reduced.retain(|wanted| seen.insert(wanted.predicate()));
        }
        reduced
    }

    /// For each constraint, its first variable that is above the current level and `is_wanted`.
    fn first_variables(
        &mut self,
        constraints: &[Wanted],
        is_wanted: fn(Shape) -> bool,
    ) -> Vec<Option<TypeId>> {
        let (store, walk) = (&mut self.engine.store, &mut self.engine.walk);
        let roots: Vec<TypeId> = constraints.iter().map(|wanted| wanted.ty).collect();
        walk.visit(store, &roots, self.level.deeper());
        let first = walk.first_variables(|_, shape| is_wanted(shape));
        roots.into_iter().map(|root| first[walk.position(store.find(root))?]).collect()
    }

    /// Reports each variable once, with all its constraints.
    fn report_ambiguous(&mut self, ambiguous: Vec<(TypeId, Wanted)>) {
        let mut by_variable: FxHashMap<TypeId, Vec<Wanted>> = FxHashMap::default();
        ambiguous
            .iter()
            .for_each(|&(variable, wanted)| by_variable.entry(variable).or_default().push(wanted));
        for (variable, _) in ambiguous {
            if let Some(wanted) = by_variable.remove(&variable) {
                self.fail(Failure::Ambiguous { variable, wanted });
            }
        }
    }
}
