//! Which variables of a finished binding are decided from outside it.
//!
//! A use of the binding decides the variables of its type, and the enclosing code decides the outer
//! ones. A record that is decided then decides the types of its fields.

use rustc_hash::{FxHashMap, FxHashSet};

use super::field::expectation;
use super::{Event, Failure, Inference, Wanted};
use crate::support::Determination;
use crate::types::{Level, Shape, TypeId};

impl Inference<'_> {
    /// Leaves wanted, for the enclosing binding, the constraints that outer variables determine.
    /// The types of their fields can no longer be generalised.
    pub(super) fn float_outer(&mut self, constraints: &mut Vec<Wanted>) {
        if self.level == Level::TOP {
            return;
        }
        let (inner, determination) = self.undetermined(TypeId::UNIT, constraints);
        let (mut inner, first) = (inner.into_iter(), self.wanted.len());
        self.wanted.extend(constraints.extract_if(.., |_| inner.next().flatten().is_none()));
        if let Some(determination) = determination.filter(|_| self.wanted.len() > first) {
            self.hold_back(&determination, first);
        }
    }

    /// Removes and reports the constraints on a variable that `ty` does not determine, which no use
    /// could solve.
    pub(super) fn reject_ambiguous(&mut self, ty: TypeId, constraints: &mut Vec<Wanted>) {
        if constraints.is_empty() {
            return;
        }
        let (stray, determination) = self.undetermined(ty, constraints);
        self.report_ambiguous(stray, determination, constraints);
    }

    /// Under a signature, no use can decide an inner unknown. Reports the constraints on those, and
    /// gives the others.
    pub(super) fn reject_unknown(&mut self, mut constraints: Vec<Wanted>) -> Vec<Wanted> {
        self.walk_inner(TypeId::UNIT, &constraints);
        let mut determination = self.determination(None, &constraints);
        for (position, &(_, shape)) in self.state.walk.order().iter().enumerate() {
            if let Shape::Rigid(..) = shape {
                determination.fix(position);
            }
        }
        let unknowns = self.first_variables(&constraints, |_, it| matches!(it, Shape::Unknown(_)));
        self.report_ambiguous(unknowns, Some(determination), &mut constraints);
        constraints
    }

    /// Removes the constraints that have a `stray` variable, and reports each variable once.
    fn report_ambiguous(
        &mut self,
        stray: Vec<Option<TypeId>>,
        determination: Option<Determination>,
        constraints: &mut Vec<Wanted>,
    ) {
        let (mut stray, mut ambiguous) = (stray.into_iter(), Vec::new());
        constraints.retain(|&wanted| {
            let variable = stray.next().flatten();
            ambiguous.extend(variable.map(|variable| (variable, wanted)));
            variable.is_none()
        });
        if let Some(determination) = determination {
            self.drop_consequences(&mut ambiguous, determination);
        }
        let mut by_variable: FxHashMap<TypeId, Vec<Wanted>> = FxHashMap::default();
        for &(variable, wanted) in &ambiguous {
            by_variable.entry(variable).or_default().push(wanted);
        }
        for (variable, _) in ambiguous {
            if let Some(wanted) = by_variable.remove(&variable) {
                self.fail(Failure::Ambiguous { variable, wanted });
            }
        }
    }

    /// For each constraint, its first variable that neither `known` nor outer variables determine.
    /// If there are field constraints, also what is determined, by position in the walk.
    fn undetermined(
        &mut self,
        known: TypeId,
        constraints: &[Wanted],
    ) -> (Vec<Option<TypeId>>, Option<Determination>) {
        self.walk_inner(known, constraints);
        // The walk finishes `known` first, so any variable that comes later is not in it.
        let end_of_known = self.position(known);
        let has_fields = constraints.iter().any(|it| it.predicate.as_field().is_some());
        let determination = has_fields.then(|| self.determination(end_of_known, constraints));
        let is_undetermined = |position: usize, _| match &determination {
            Some(determination) => !determination.is_fixed(position),
            None => Some(position) > end_of_known,
        };
        (self.first_variables(constraints, is_undetermined), determination)
    }

    /// The walk has skipped outer types, which so count as fixed.
    fn determination(&mut self, known: Option<usize>, constraints: &[Wanted]) -> Determination {
        let walk = &self.state.walk;
        let mut determination = Determination::new(walk.order().len());
        for (position, &(_, shape)) in walk.order().iter().enumerate() {
            if let Shape::Apply(function, argument) = shape {
                determination
                    .add_application(position, [function, argument].map(|it| walk.position(it)));
            }
        }
        for field in constraints.iter().filter_map(|it| it.predicate.as_field()) {
            if let Some(ty) = self.position(field.ty) {
                determination.add_field(self.position(field.record), ty);
            }
        }
        known.into_iter().for_each(|known| determination.fix(known));
        determination
    }

    /// Lowers the determined unknowns. A rigid variable among them would escape.
    fn hold_back(&mut self, determination: &Determination, first_floated: usize) {
        let (store, walk) = (&mut self.state.store, &self.state.walk);
        let rigid = walk.first_variables(|_, shape| matches!(shape, Shape::Rigid(..)));
        for &position in determination.order() {
            if let (unknown, Shape::Unknown(_)) = walk.order()[position] {
                store.lower(unknown, self.level);
            }
        }
        let floated = self.wanted.split_off(first_floated);
        let mut has_rigid = |ty: TypeId| self.position(ty).is_some_and(|it| rigid[it].is_some());
        let is_stuck: Vec<bool> = floated
            .iter()
            .map(|it| has_rigid(it.predicate.as_field().map_or(it.predicate.subject(), |it| it.ty)))
            .collect();
        for (wanted, is_stuck) in floated.into_iter().zip(is_stuck) {
            match (wanted.predicate.as_field(), is_stuck) {
                (_, false) => {
                    self.wanted.push(wanted);
                    self.notify(Event::Float(wanted));
                }
                (Some(field), true) => {
                    let outer = self.fresh();
                    self.expect(wanted.origin, outer, expectation(field));
                }
                // A field constraint has determined its rigid variable, and is reported for that.
                (None, true) => {}
            }
        }
    }

    /// A constraint that is not met leaves the type of its field open, which is no further mistake.
    fn drop_consequences(
        &mut self,
        ambiguous: &mut Vec<(TypeId, Wanted)>,
        mut known: Determination,
    ) {
        let (walk, mut causes) = (&self.state.walk, FxHashSet::default());
        for &(variable, _) in ambiguous.iter().filter(|it| it.1.predicate.as_field().is_some()) {
            if let Some(position) = walk.position(variable).filter(|&it| !known.is_fixed(it)) {
                known.fix(position);
                causes.insert(variable);
            }
        }
        ambiguous.retain(|(variable, _)| {
            causes.contains(variable)
                || walk.position(*variable).is_none_or(|it| !known.is_fixed(it))
        });
    }

    fn walk_inner(&mut self, first: TypeId, constraints: &[Wanted]) {
        let mut roots = Vec::with_capacity(constraints.len() + 1);
        roots.push(first);
        constraints.iter().for_each(|it| it.predicate.push_types(&mut roots));
        self.state.walk.visit(&mut self.state.store, &roots, self.level.deeper());
    }

    /// For each constraint, the first variable of its subject that the last walk met and that
    /// `is_wanted`.
    fn first_variables(
        &mut self,
        constraints: &[Wanted],
        is_wanted: impl Fn(usize, Shape) -> bool,
    ) -> Vec<Option<TypeId>> {
        let first = self.state.walk.first_variables(is_wanted);
        constraints.iter().map(|it| first[self.position(it.predicate.subject())?]).collect()
    }

    fn position(&mut self, ty: TypeId) -> Option<usize> {
        self.state.walk.position(self.state.store.find(ty))
    }
}
