//! Puts the assumptions of an exercise into the trace's Γ, and names the unknowns of the result.

use super::{EnvironmentEntry, StepRecorder};
use crate::infer::InferenceState;
use crate::resolve::Target;
use crate::syntax::abbreviated;
use crate::types::{Level, Part, Predicate, Ref, TypeId};

impl StepRecorder<'_> {
    /// Starts Γ with the assumptions. They take no step, and their unknowns have names already.
    pub(super) fn assume_all(&mut self) {
        let scope = self.context.scope;
        for (index, (name, _)) in scope.assumptions().unknowns.iter().enumerate() {
            let name = abbreviated(name).into_owned();
            self.tracer.unit.names.of_variables.insert(TypeId::at(index), name);
        }
        for value in scope.assumptions().values.ids() {
            let Some(polytype) = scope.values[value].polytype.as_deref() else { continue };
            // This copy is only ever printed, which shows what is known of the unknowns by then.
            let copy = self.state.store.instantiate(polytype, Level::DEEPEST);
            let parts = polytype.parts.iter().zip(0..);
            let variables = parts.filter(|(part, _)| matches!(part, Part::Variable(_)));
            self.extend_environment(EnvironmentEntry {
                name: Target::Global(value),
                ty: copy.of(polytype.root),
                quantified: variables.map(|(_, index)| copy.of(Ref::Part(index))).collect(),
                constraints: (polytype.constraints.iter())
                    .map(|constraint| constraint.map(|part| copy.of(part)))
                    .collect(),
                signature: None,
            });
        }
        self.tracer.unit.nodes_seen = self.state.store.len();
    }

    /// Records the snippet's scheme. An unknown that a truncated trace has not named is named now.
    pub(super) fn conclude(&mut self, ty: TypeId, constraints: &[Predicate], level: Level) {
        let (scope, InferenceState { store, walk, .. }) = (self.context.scope, &mut *self.state);
        let effort = store.effort;
        let polytype = store.generalize(ty, constraints, Level::TOP, walk);
        let name = |variable: TypeId| {
            let assumed = scope.assumptions().name_of(variable).map(str::to_owned);
            (store.level(variable) <= level).then(|| {
                assumed
                    .or_else(|| self.tracer.unit.names.of_variables.get(&variable).cloned())
                    .unwrap_or_else(|| self.tracer.next_name(scope))
            })
        };
        let scheme = scope.open_scheme(&polytype, walk.variables().map(name).collect());
        self.tracer.open_scheme = Some(scheme.with_print_limit(self.context.limits));
        store.effort = effort;
    }
}
