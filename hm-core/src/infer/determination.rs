//! Finds which type variables of a finished binding are determined from outside it. This decides
//! whether a constraint floats out to the enclosing binding, is quantified, or is ambiguous.
//!
//! A use of the binding determines the variables of its type, and the enclosing code determines the
//! outer variables. A record type that is determined in turn determines the types of its fields.

use rustc_hash::{FxHashMap, FxHashSet};

use super::field::expectation;
use super::{Event, Failure, Inference, Wanted};
use crate::support::Determination;
use crate::types::{Level, Shape, TypeId};

impl Inference<'_> {
    /// Moves the constraints that outer variables determine back to `self.wanted`, for the
    /// enclosing binding to solve. The types of their fields can then no longer be generalised.
    pub(super) fn float_outer(&mut self, constraints: &mut Vec<Wanted>) {
        if self.level == Level::TOP {
            return;
        }
        let (inner, determination) = self.undetermined(TypeId::UNIT, constraints);
        let (mut inner, first) = (inner.into_iter(), self.wanted.len());
        self.wanted.extend(constraints.extract_if(.., |_| inner.next().flatten().is_none()));
        if let Some(determination) = determination.filter(|_| self.wanted.len() > first) {
            self.lower_determined(&determination, first);
        }
    }

    /// Removes and reports each constraint on a variable that `ty` does not determine, since no use
    /// of the binding could solve it.
    pub(super) fn reject_ambiguous(&mut self, ty: TypeId, constraints: &mut Vec<Wanted>) {
        if constraints.is_empty() {
            return;
        }
        let (variables, determination) = self.undetermined(ty, constraints);
        self.report_ambiguous(variables, determination, constraints);
    }

    /// Returns, for each constraint, the first inner unknown of its subject.
    pub(super) fn inner_unknowns(&mut self, constraints: &[Wanted]) -> Vec<Option<TypeId>> {
        self.walk_inner(TypeId::UNIT, constraints);
        self.first_variables(constraints, |_, shape| matches!(shape, Shape::Unknown(_)))
    }

    /// Reports the constraints on inner unknowns as ambiguous, and returns the others. This is for
    /// code under a signature, where no use of the binding can determine an inner unknown.
    pub(super) fn reject_unknown(&mut self, mut constraints: Vec<Wanted>) -> Vec<Wanted> {
        let unknowns = self.inner_unknowns(&constraints);
        let mut determination = self.determination(None, &constraints);
        for (position, &(_, shape)) in self.state.walk.order().iter().enumerate() {
            if let Shape::Rigid(..) = shape {
                determination.determine(position);
            }
        }
        self.report_ambiguous(unknowns, Some(determination), &mut constraints);
        constraints
    }

    /// Removes the ambiguous constraints, and reports each ambiguous variable once. `variables` has
    /// one entry for each constraint: its ambiguous variable, or `None` if it has none.
    fn report_ambiguous(
        &mut self,
        variables: Vec<Option<TypeId>>,
        determination: Option<Determination>,
        constraints: &mut Vec<Wanted>,
    ) {
        let (mut variables, mut ambiguous) = (variables.into_iter(), Vec::new());
        constraints.retain(|&wanted| {
            let variable = variables.next().flatten();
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

    /// Returns, for each constraint, its first variable that neither `known` nor the outer
    /// variables determine. If there are field constraints, this also returns the set of determined
    /// nodes, numbered by their positions in the walk.
    pub(super) fn undetermined(
        &mut self,
        known: TypeId,
        constraints: &[Wanted],
    ) -> (Vec<Option<TypeId>>, Option<Determination>) {
        self.walk_inner(known, constraints);
        // The walk finishes `known` first, so any variable that comes later is not in it.
        let end_of_known = self.position(known);
        let has_fields = constraints.iter().any(|wanted| wanted.predicate.as_field().is_some());
        let determination = has_fields.then(|| self.determination(end_of_known, constraints));
        let is_undetermined = |position: usize, _| match &determination {
            Some(determination) => !determination.is_determined(position),
            None => Some(position) > end_of_known,
        };
        (self.first_variables(constraints, is_undetermined), determination)
    }

    /// Computes which nodes of the last walk are determined, given the node at position `known`.
    /// The walk has skipped outer types, so they count as determined.
    fn determination(&mut self, known: Option<usize>, constraints: &[Wanted]) -> Determination {
        let walk = &self.state.walk;
        let mut determination = Determination::new(walk.order().len());
        for (position, &(_, shape)) in walk.order().iter().enumerate() {
            if let Shape::Apply(function, argument) = shape {
                determination.add_application(
                    position,
                    [function, argument].map(|part| walk.position(part)),
                );
            }
        }
        for field in constraints.iter().filter_map(|wanted| wanted.predicate.as_field()) {
            if let Some(ty) = self.position(field.ty) {
                determination.add_field(self.position(field.record), ty);
            }
        }
        known.into_iter().for_each(|known| determination.determine(known));
        determination
    }

    /// Lowers the unknowns that the floated constraints determine to the current level, so that
    /// they are not generalised. A field whose type has an inner rigid variable cannot float out,
    /// and is reported because that variable would escape.
    fn lower_determined(&mut self, determination: &Determination, first_floated: usize) {
        let (store, walk) = (&mut self.state.store, &self.state.walk);
        let rigid = walk.first_variables(|_, shape| matches!(shape, Shape::Rigid(..)));
        for &position in determination.order() {
            if let (unknown, Shape::Unknown(_)) = walk.order()[position] {
                store.lower(unknown, self.level);
            }
        }
        let floated = self.wanted.split_off(first_floated);
        let mut has_rigid =
            |ty: TypeId| self.position(ty).is_some_and(|position| rigid[position].is_some());
        let is_stuck: Vec<bool> = floated
            .iter()
            .map(|wanted| {
                has_rigid(
                    wanted
                        .predicate
                        .as_field()
                        .map_or(wanted.predicate.subject(), |field| field.ty),
                )
            })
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
                // A field constraint has determined this constraint's rigid variable, and the
                // escape is reported there.
                (None, true) => {}
            }
        }
    }

    /// Removes the ambiguities that only follow from others. An ambiguous field constraint leaves
    /// the type of its field undetermined too, which is not a second error.
    fn drop_consequences(
        &mut self,
        ambiguous: &mut Vec<(TypeId, Wanted)>,
        mut known: Determination,
    ) {
        let (walk, mut causes) = (&self.state.walk, FxHashSet::default());
        for &(variable, _) in
            ambiguous.iter().filter(|entry| entry.1.predicate.as_field().is_some())
        {
            if let Some(position) =
                walk.position(variable).filter(|&position| !known.is_determined(position))
            {
                known.determine(position);
                causes.insert(variable);
            }
        }
        ambiguous.retain(|(variable, _)| {
            causes.contains(variable)
                || walk.position(*variable).is_none_or(|position| !known.is_determined(position))
        });
    }

    /// Walks the nodes of `first` and of the constraints that are deeper than the current level.
    fn walk_inner(&mut self, first: TypeId, constraints: &[Wanted]) {
        let mut roots = Vec::with_capacity(constraints.len() + 1);
        roots.push(first);
        constraints.iter().for_each(|wanted| wanted.predicate.push_types(&mut roots));
        self.state.walk.visit(&mut self.state.store, &roots, self.level.deeper());
    }

    /// Returns, for each constraint, the first variable of its subject that the last walk visited
    /// and that `is_match` accepts.
    fn first_variables(
        &mut self,
        constraints: &[Wanted],
        is_match: impl Fn(usize, Shape) -> bool,
    ) -> Vec<Option<TypeId>> {
        let first = self.state.walk.first_variables(is_match);
        constraints.iter().map(|wanted| first[self.position(wanted.predicate.subject())?]).collect()
    }

    /// Returns the position of `ty` in the last walk, or `None` if the walk did not visit it.
    fn position(&mut self, ty: TypeId) -> Option<usize> {
        self.state.walk.position(self.state.store.find(ty))
    }
}
