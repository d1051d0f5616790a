//! Inferring units again, with changes to the rules. This is how the search for a mistake asks "what if?".

use rustc_hash::FxHashSet;

use super::{
    BinderType, Context, Expectation, Inference, InferenceState, Observer, Reason, Subject, Unit,
    UnitOutcome,
};
use crate::syntax::ast::{BinderId, Clause};
use crate::types::{Level, TypeId};

#[derive(Default)]
pub struct Experiment {
    /// These are still checked inside, but their surroundings may take them for any type.
    pub cuts: FxHashSet<Subject>,
    /// One more cut, whose own type and the type taken for it are unified last of all. Neither is
    /// generalised, so that they learn what every use of the enclosing definitions wants.
    pub probe: Option<Subject>,
    /// See the field of this name in the store.
    pub checks_occurs_eagerly: bool,
    /// A clause with the wrong number of parameters is inferred too. It could only give more errors,
    /// but an observer sees its types.
    pub infers_odd_clauses: bool,
}

impl InferenceState {
    /// Shows every part of one unit to an observer. Afterwards its names have the types that they had before.
    pub fn infer_again(&mut self, context: Context<'_>, unit: Unit, observer: &mut dyn Observer) {
        let before = self.types_of(&[unit], context);
        let experiment = Experiment { infers_odd_clauses: true, ..Experiment::default() };
        self.infer(context, unit, Some(&experiment), Some(observer));
        self.restore(before);
    }

    /// Infers units in one store, as if each were a `let` around the next, so that a probe in one
    /// hears from the others. Afterwards their names have the types that they had before.
    pub fn infer_together(
        &mut self,
        context: Context<'_>,
        units: &[Unit],
        experiment: &Experiment,
        observer: Option<&mut dyn Observer>,
    ) -> UnitOutcome {
        let before = self.types_of(units, context);
        let observer = observer.map(|it| it as &mut dyn Observer);
        let mut inference = self.start(context, Some(experiment), observer);
        inference.level = Level::TOP.deeper();
        for &unit in units {
            inference.infer_unit(unit);
        }
        inference.level = Level::TOP;
        if let (Some((found, ty)), Some(subject)) = (inference.probed, experiment.probe) {
            inference.expect(subject, found, Expectation { ty, reason: Reason::Probe });
            inference.constraints_to_quantify(0);
        }
        let outcome = inference.finish(None);
        self.restore(before);
        outcome
    }

    fn types_of(&self, units: &[Unit], context: Context<'_>) -> Vec<(BinderId, BinderType)> {
        let binders = units.iter().flat_map(|unit| unit.binders(context));
        binders.map(|binder| (binder, self.binders[binder.index()].clone())).collect()
    }

    fn restore(&mut self, types: Vec<(BinderId, BinderType)>) {
        self.forget_temporary();
        types.into_iter().for_each(|(binder, ty)| self.binders[binder.index()] = ty);
    }
}

impl Inference<'_> {
    /// The type that the surroundings of `subject` see: `ty`, unless an experiment cuts it off.
    #[inline(always)]
    pub(super) fn unless_cut(&mut self, subject: Subject, ty: TypeId) -> TypeId {
        if self.experiment.is_none() { ty } else { self.in_experiment(subject, ty) }
    }

    pub(super) fn is_cut(&self, subject: Subject) -> bool {
        self.experiment.is_some_and(|it| it.probe == Some(subject) || it.cuts.contains(&subject))
    }

    /// A clause that is cut has parameters of its own, whatever the other clauses say.
    #[cold]
    pub(super) fn infer_cut_clause(
        &mut self,
        (subject, clause): (Subject, &Clause),
        parameters: &[Expectation],
        result: &mut Option<Expectation>,
    ) {
        let own: Vec<Expectation> =
            parameters.iter().map(|it| Expectation { ty: self.fresh(), ..*it }).collect();
        self.infer_clause(clause, &own, result);
        let Some(result) = *result else { return };
        let [found, ty] =
            [&own, parameters].map(|it| self.function_type(it.iter().map(|it| it.ty), result.ty));
        let found = self.unless_cut(subject, found);
        self.expect(subject, found, Expectation { ty, reason: Reason::Parameter });
    }

    #[cold]
    #[inline(never)]
    fn in_experiment(&mut self, subject: Subject, own: TypeId) -> TypeId {
        if !self.is_cut(subject) {
            return own;
        }
        if self.experiment.is_some_and(|it| it.probe != Some(subject)) {
            return self.error_type();
        }
        let store = &mut self.state.store;
        let [pin, stand_in] = [(); 2].map(|()| store.unknown(self.signature_level));
        // This only lowers the levels in `own`.
        let _ = store.unify(pin, own, self.context.scope);
        self.probed = Some((own, stand_in));
        self.is_tainted = true;
        stand_in
    }
}
