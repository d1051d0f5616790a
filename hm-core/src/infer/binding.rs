//! Infers groups of bindings and generalises their types, which is where polymorphism comes from.
//!
//! A group is one binding, or several that are mutually recursive. Algorithm W quantifies the
//! unknowns that are not free in the environment, and this file finds them by their levels. A group
//! is inferred one level deeper than the code around it. Unifying an outer unknown with a type
//! lowers every unknown in that type to the outer level. So the unknowns that are still at the
//! deeper level afterwards are exactly those to quantify.

use std::sync::Arc;

use super::{BinderType, Event, Expectation, Inference, Reason, Subject, Wanted};
use crate::resolve::Group;
use crate::support::Id;
use crate::syntax::ast::{BinderId, BindingId, BlockId, ExprId, QualifiedType};
use crate::types::{Level, Polytype, Predicate, TypeId};

/// The type that a recursive binding is assumed to have while its group is inferred. Recursive uses
/// see this type, and the definition is then checked against it.
struct RecursiveAssumption {
    parameters: Vec<Expectation>,
    result: Expectation,
}

impl Inference<'_> {
    /// Infers the groups of a `let` or `where` block, each after the groups that it uses.
    pub(super) fn infer_block(&mut self, block: BlockId) {
        self.context
            .resolution
            .groups_of(block)
            .iter()
            .for_each(|&group| self.infer_group(group, false));
    }

    /// Infers a group's bindings one level deeper, then generalises the unknowns that are still at
    /// that level. A function with a signature is checked against the signature instead.
    ///
    /// Inside a recursive group, each name is monomorphic: it has one type at all its uses.
    pub(super) fn infer_group(&mut self, group: Group, is_top_level: bool) {
        let (ast, bindings) = (self.ast, &self.context.resolution.members[group.bindings]);
        if let [only] = *bindings
            && let Some(signature) = self.function_signature(only)
        {
            return self.check_function(only, signature);
        }
        let first_wanted = self.wanted.len();
        self.level = self.level.deeper();
        if group.is_recursive {
            let assumptions: Vec<RecursiveAssumption> =
                bindings.iter().map(|&binding| self.assume_binding(binding)).collect();
            bindings
                .iter()
                .zip(&assumptions)
                .for_each(|(&binding, assumption)| self.check_assumption(binding, assumption));
        } else {
            bindings.iter().for_each(|&binding| self.infer_binding(binding));
        }
        self.level = self.level.shallower();

        let is_restricted = self.context.program.dialect.has_value_restriction;
        if is_restricted && !is_top_level {
            self.keep_monomorphic(bindings);
        }
        let mut constraints = self.constraints_to_quantify(first_wanted);
        let binders = || bindings.iter().flat_map(|&binding| ast[binding].binders.ids());
        if self.numbers.is_some() && !constraints.is_empty() {
            let known = self.type_to_generalize(bindings);
            self.default_numbers(known, &mut constraints);
        }
        if is_restricted && is_top_level {
            self.require_monomorphic(bindings);
        }
        let may_default = self.numbers.is_some() && binders().nth(1).is_some();
        for binder in binders() {
            self.generalize_binder(binder, &mut constraints, may_default);
        }
        if bindings.iter().all(|&binding| ast[binding].binders.is_empty()) {
            // A binding such as `_ = show` has no name whose polytype could hold a constraint, so
            // any constraint that is left is ambiguous.
            self.reject_ambiguous(TypeId::UNIT, &mut constraints);
        }
    }

    /// Returns one type that has the types of all the names that a group makes polymorphic.
    fn type_to_generalize(&mut self, bindings: &[BindingId]) -> TypeId {
        let mut all = TypeId::UNIT;
        for &binding in bindings.iter().filter(|&&id| !self.context.resolution.is_expansive(id)) {
            for binder in self.ast[binding].binders.ids() {
                all = self
                    .monomorphic_type(binder)
                    .map_or(all, |ty| self.state.store.function(ty, all));
            }
        }
        all
    }

    /// Infers and generalises a snippet's expression, as if it were a definition. If the host
    /// expects a type, the expression is checked against that type instead.
    pub(super) fn infer_result(
        &mut self,
        expr: ExprId,
        expected: Option<Id<QualifiedType>>,
    ) -> Polytype {
        if let Some(scheme) = expected.and_then(|ty| self.context.declaration_info.scheme(ty)) {
            self.check_expression(expr, scheme, Reason::Host);
            return scheme.polytype.clone();
        }
        let (ty, mut constraints) = self.infer_deeper(expr);
        self.generalize(None, ty, &mut constraints)
    }

    /// Infers an expression one level deeper. Returns its type, and the constraints to quantify.
    pub(super) fn infer_deeper(&mut self, expr: ExprId) -> (TypeId, Vec<Wanted>) {
        let first_wanted = self.wanted.len();
        self.level = self.level.deeper();
        let ty = self.infer(expr);
        self.level = self.level.shallower();
        let mut constraints = self.constraints_to_quantify(first_wanted);
        self.default_numbers(ty, &mut constraints);
        (ty, constraints)
    }

    /// Infers a binding that is not recursive, and gives its binders their monomorphic types.
    fn infer_binding(&mut self, id: BindingId) {
        let binding = self.ast[id];
        self.notify(Event::EnterBinding(id));
        let ty = self.infer_function(binding.clauses);
        self.notify(Event::LeaveBinding(id, ty));
        match binding.pattern {
            Some(pattern) => {
                self.match_pattern(pattern, Expectation { ty, reason: self.right_hand_side(id) });
                self.narrow_to_signatures(id);
            }
            None => {
                self.state.binders[binding.binders.nth(0).index()] = BinderType::Monomorphic(ty)
            }
        }
    }

    /// Returns the reason why a binding's pattern must have the type of its right-hand side.
    fn right_hand_side(&self, binding: BindingId) -> Reason {
        self.ast[self.ast[binding].clauses.nth(0)]
            .body
            .plain()
            .map_or(Reason::Parameter, Reason::Scrutinee)
    }

    /// Gives a recursive binding a type made of fresh unknowns, before any definition in its group
    /// is inferred. A function's type has one arrow for each of its parameters, so that a wrong
    /// recursive call fails at the call.
    fn assume_binding(&mut self, id: BindingId) -> RecursiveAssumption {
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
        RecursiveAssumption { parameters, result: Expectation { ty, reason } }
    }

    /// Checks the definition of a recursive binding against the type that was assumed for it.
    fn check_assumption(
        &mut self,
        id: BindingId,
        RecursiveAssumption { parameters, result }: &RecursiveAssumption,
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

    /// Replaces a binder's monomorphic type in the environment by its generalisation. `may_default`
    /// says that the constraints may be on numbers that only other names of its group have.
    fn generalize_binder(
        &mut self,
        binder: BinderId,
        constraints: &mut Vec<Wanted>,
        may_default: bool,
    ) {
        let Some(ty) = self.monomorphic_type(binder) else { return };
        let polytype = match may_default && !constraints.is_empty() && !self.is_exhausted() {
            true => self.generalize_member(binder, ty, constraints),
            false => self.generalize(Some(binder), ty, constraints),
        };
        self.check_generality(binder, &polytype);
        self.state.binders[binder.index()] = BinderType::Polymorphic(Arc::new(polytype));
        if self.level != Level::TOP {
            self.state.temporary.push(binder);
        }
    }

    /// Quantifies the unknowns of `ty` that are not free in the environment, which are those whose
    /// level is deeper than the current one. The `wanted` constraints become the polytype's
    /// context, except for ambiguous ones, which are reported.
    pub(super) fn generalize(
        &mut self,
        binder: Option<BinderId>,
        ty: TypeId,
        wanted: &mut Vec<Wanted>,
    ) -> Polytype {
        if self.is_exhausted() {
            return Polytype::anything();
        }
        self.reject_ambiguous(ty, wanted);
        let constraints: Vec<Predicate> =
            wanted.iter().map(|constraint| constraint.predicate).collect();
        let polytype =
            self.state.store.generalize(ty, &constraints, self.level, &mut self.state.walk);
        self.notify(Event::Generalize { binder, ty, constraints: &constraints, level: self.level });
        polytype
    }
}
