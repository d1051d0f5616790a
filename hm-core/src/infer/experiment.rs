//! Infers units again with changes to the rules. Blame uses this to ask whether a unit would check
//! if some part of it could have any type, and the editor uses it to observe one unit.

use rustc_hash::FxHashSet;

use super::{
    BinderType, Context, Expectation, Inference, InferenceState, Observer, Reason, Subject, Unit,
    UnitOutcome,
};
use crate::syntax::ast::{BinderId, Clause};
use crate::types::{Level, TypeId};

/// The changes to the rules for one run of inference.
#[derive(Default)]
pub struct Experiment {
    /// The subjects that are cut off from the code around them. Each is still checked inside, but
    /// the surrounding code sees a fresh unknown in place of its type.
    pub cuts: FxHashSet<Subject>,
    /// One more cut, whose inferred type is unified with its placeholder at the very end. Neither
    /// type is generalised, so together they collect what every use of the enclosing definitions
    /// requires.
    pub probe: Option<Subject>,
    /// Whether every occurs check is completed at once, which finds where an infinite type arises
    /// but can take quadratic time.
    pub checks_occurs_eagerly: bool,
    /// Whether a clause with the wrong number of parameters is inferred too. Inferring it can only
    /// add errors, but lets an observer see its types.
    pub infers_wrong_arity_clauses: bool,
}

impl InferenceState {
    /// Infers one unit again, so that an observer sees every part of it. Afterwards the unit's
    /// binders have the types that they had before.
    pub fn infer_again(&mut self, context: Context<'_>, unit: Unit, observer: &mut dyn Observer) {
        let before = self.types_of(&[unit], context);
        let experiment = Experiment { infers_wrong_arity_clauses: true, ..Experiment::default() };
        self.infer(context, unit, Some(&experiment), Some(observer));
        self.restore(before);
    }

    /// Infers several units in one store, as if each were a `let` around the next, so that uses in
    /// later units constrain a probe in an earlier one. Afterwards the units' binders have the
    /// types that they had before.
    pub fn infer_together(
        &mut self,
        context: Context<'_>,
        units: &[Unit],
        experiment: &Experiment,
        observer: Option<&mut dyn Observer>,
    ) -> UnitOutcome {
        let before = self.types_of(units, context);
        let observer = observer.map(|observer| observer as &mut dyn Observer);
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
    /// Returns the type that the code around `subject` sees, which is `ty` unless an experiment
    /// cuts the subject off.
    #[inline(always)]
    pub(super) fn unless_cut(&mut self, subject: Subject, ty: TypeId) -> TypeId {
        if self.experiment.is_none() { ty } else { self.apply_cut(subject, ty) }
    }

    pub(super) fn is_cut(&self, subject: Subject) -> bool {
        self.experiment.is_some_and(|experiment| {
            experiment.probe == Some(subject) || experiment.cuts.contains(&subject)
        })
    }

    /// Infers a clause that is cut off. It gets fresh types for its parameters, so the other
    /// clauses do not constrain them.
    #[cold]
    pub(super) fn infer_cut_clause(
        &mut self,
        (subject, clause): (Subject, &Clause),
        parameters: &[Expectation],
        result: &mut Option<Expectation>,
    ) {
        let own: Vec<Expectation> =
            parameters.iter().map(|shared| Expectation { ty: self.fresh(), ..*shared }).collect();
        self.infer_clause(clause, &own, result);
        let Some(result) = *result else { return };
        let [found, ty] = [&own, parameters]
            .map(|list| self.function_type(list.iter().map(|parameter| parameter.ty), result.ty));
        let found = self.unless_cut(subject, found);
        self.expect(subject, found, Expectation { ty, reason: Reason::Parameter });
    }

    /// The slow path of [`Self::unless_cut`], where `own` is the type inferred for `subject`.
    #[cold]
    #[inline(never)]
    fn apply_cut(&mut self, subject: Subject, own: TypeId) -> TypeId {
        if !self.is_cut(subject) {
            return own;
        }
        if self.experiment.is_some_and(|experiment| experiment.probe != Some(subject)) {
            return self.error_type();
        }
        let store = &mut self.state.store;
        let [outer, placeholder] = [(); 2].map(|()| store.unknown(self.signature_level));
        // Unifying with a fresh outer unknown only lowers the levels in `own`, which keeps it from
        // being generalised.
        let _ = store.unify(outer, own, self.context.scope);
        self.probed = Some((own, placeholder));
        self.is_tainted = true;
        placeholder
    }
}
