//! Groups of bindings: where polymorphism comes from.

use std::sync::Arc;

use super::{BinderType, Event, Expectation, Inference, Reason, Subject, Wanted};
use crate::resolve::Group;
use crate::support::Id;
use crate::syntax::ast::{BinderId, BindingId, BlockId, ExprId, QualifiedType};
use crate::types::{Level, Polytype, Predicate, TypeId};

/// What the uses of a recursive binding are told before its definition is inferred.
struct RecursiveType {
    parameters: Vec<Expectation>,
    result: Expectation,
}

impl Inference<'_> {
    pub(super) fn infer_block(&mut self, block: BlockId) {
        self.context.resolution.groups_of(block).iter().for_each(|&group| self.infer_group(group));
    }

    /// Infers the bindings one level deeper, then generalises what is left at that level.
    ///
    /// Inside a recursive group, each name has one type at all its uses.
    pub(super) fn infer_group(&mut self, group: Group) {
        let (ast, bindings) = (self.ast, &self.context.resolution.members[group.bindings]);
        if let [only] = *bindings
            && let Some(signature) = self.function_signature(only)
        {
            return self.check_function(only, signature);
        }
        let first_wanted = self.wanted.len();
        self.level = self.level.deeper();
        if group.is_recursive {
            let assumptions: Vec<RecursiveType> =
                bindings.iter().map(|&it| self.assume_binding(it)).collect();
            bindings
                .iter()
                .zip(&assumptions)
                .for_each(|(&it, assumption)| self.check_assumption(it, assumption));
        } else {
            bindings.iter().for_each(|&binding| self.infer_binding(binding));
        }
        self.level = self.level.shallower();

        let mut constraints = self.constraints_to_quantify(first_wanted);
        for binder in bindings.iter().flat_map(|&binding| ast[binding].binders.ids()) {
            self.generalize_binder(binder, &mut constraints);
        }
        if bindings.iter().all(|&binding| ast[binding].binders.is_empty()) {
            // `_ = show` has no name that could take a constraint.
            self.reject_ambiguous(TypeId::UNIT, &mut constraints);
        }
    }

    /// A snippet's expression is generalised like a definition.
    pub(super) fn infer_result(
        &mut self,
        expr: ExprId,
        expected: Option<Id<QualifiedType>>,
    ) -> Polytype {
        if let Some(scheme) = expected.and_then(|it| self.context.obligations.scheme(it)) {
            self.check_expression(expr, scheme, Reason::Host);
            return scheme.polytype.clone();
        }
        let first_wanted = self.wanted.len();
        self.level = self.level.deeper();
        let ty = self.infer(expr);
        self.level = self.level.shallower();
        let mut constraints = self.constraints_to_quantify(first_wanted);
        self.generalize(None, ty, &mut constraints)
    }

    fn infer_binding(&mut self, id: BindingId) {
        let binding = self.ast[id];
        self.notify(Event::EnterBinding(id));
        let ty = self.infer_function(binding.clauses);
        self.notify(Event::LeaveBinding(id, ty));
        match binding.pattern {
            Some(pattern) => {
                self.check_pattern(pattern, Expectation { ty, reason: self.right_hand_side(id) });
                self.narrow_to_signatures(id);
            }
            None => {
                self.state.binders[binding.binders.nth(0).index()] = BinderType::Monomorphic(ty)
            }
        }
    }

    fn right_hand_side(&self, binding: BindingId) -> Reason {
        self.ast[self.ast[binding].clauses.nth(0)]
            .body
            .plain()
            .map_or(Reason::Parameter, Reason::Scrutinee)
    }

    /// A function is assumed to have its own number of parameters, so that a wrong recursive call
    /// is blamed where it is made.
    fn assume_binding(&mut self, id: BindingId) -> RecursiveType {
        let binding = self.ast[id];
        let (parameters, ty) = (self.fresh_parameters(binding.clauses), self.fresh());
        let reason = match binding.pattern {
            Some(pattern) => {
                self.check_pattern(pattern, Expectation { ty, reason: Reason::Parameter });
                self.narrow_to_signatures(id);
                Reason::Binding(Subject::Pattern(pattern))
            }
            None => {
                let whole = self.function_type(parameters.iter().map(|parameter| parameter.ty), ty);
                self.assume(binding.binders.nth(0), whole);
                Reason::Branch(None)
            }
        };
        RecursiveType { parameters, result: Expectation { ty, reason } }
    }

    fn check_assumption(
        &mut self,
        id: BindingId,
        RecursiveType { parameters, result }: &RecursiveType,
    ) {
        let binding = self.ast[id];
        self.notify(Event::EnterBinding(id));
        self.infer_clauses(binding.clauses, parameters, Some(*result));
        let whole = binding
            .pattern
            .is_none()
            .then(|| self.monomorphic_type(binding.binders.nth(0)))
            .flatten();
        self.notify(Event::LeaveBinding(id, whole.unwrap_or(result.ty)));
    }

    pub(super) fn monomorphic_type(&self, binder: BinderId) -> Option<TypeId> {
        match self.state.binders[binder.index()] {
            BinderType::Monomorphic(ty) => Some(ty),
            _ => None,
        }
    }

    fn generalize_binder(&mut self, binder: BinderId, constraints: &mut Vec<Wanted>) {
        let Some(ty) = self.monomorphic_type(binder) else { return };
        let polytype = self.generalize(Some(binder), ty, constraints);
        self.check_generality(binder, &polytype);
        self.state.binders[binder.index()] = BinderType::Polymorphic(Arc::new(polytype));
        if self.level != Level::TOP {
            self.state.temporary.push(binder);
        }
    }

    /// Quantifies the unknowns of `ty` that are not in the environment, which are those whose
    /// level is still above the current one.
    fn generalize(
        &mut self,
        binder: Option<BinderId>,
        ty: TypeId,
        wanted: &mut Vec<Wanted>,
    ) -> Polytype {
        if self.is_exhausted() {
            return Polytype::anything();
        }
        self.reject_ambiguous(ty, wanted);
        let constraints: Vec<Predicate> = wanted.iter().map(|it| it.predicate).collect();
        let polytype =
            self.state.store.generalize(ty, &constraints, self.level, &mut self.state.walk);
        self.notify(Event::Generalize { binder, ty, constraints: &constraints, level: self.level });
        polytype
    }
}
