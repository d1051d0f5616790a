//! Checks definitions and expressions against signatures and annotations.
//!
//! A signature's variables become *rigid* variables (skolems). Each stands for any type at all, so
//! it unifies with no other type but an unknown. They are created one level deeper than the
//! enclosing code, so a unification that would lower one's level means that it escapes its scope.

use super::{ContextLocation, Event, Expectation, Inference, Reason, Subject};
use crate::declare::{MethodBody, WrittenScheme};
use crate::support::{Id, List};
use crate::syntax::ast::{BinderId, BindingId, ExprId, ExprKind, QualifiedType, TypeExprId};
use crate::types::{Polytype, Predicate, TypeId, TypeNode};

/// A copy of a polytype in which each quantified variable has become a rigid variable.
pub struct Skolemized {
    pub ty: TypeId,
    /// The constraints that the code being checked may rely on.
    pub givens: Vec<Predicate>,
    /// The signature or instance head to which a missing constraint could be added.
    pub context: Option<ContextLocation>,
}

impl<'a> Inference<'a> {
    /// Returns the signature of a binding, or `None` if it has none or binds a pattern.
    pub(super) fn function_signature(&self, binding: BindingId) -> Option<Id<QualifiedType>> {
        let binding = self.ast[binding];
        binding
            .pattern
            .is_none()
            .then(|| self.context.resolution.signature(binding.binders.nth(0)))?
    }

    pub(super) fn check_function(&mut self, binding: BindingId, signature: Id<QualifiedType>) {
        let Some(scheme) = self.context.declaration_info.scheme(signature) else {
            return self.check_without_signature(binding);
        };
        let owner = Subject::Definition(self.ast[binding].binders.nth(0));
        self.with_rigid(
            |this| this.skolemize(owner, &scheme.polytype, Some(scheme), None),
            |this, ty| {
                this.check_clauses(binding, ty, Some(scheme.body), true);
            },
        );
    }

    /// Checks a method's body against the type that its class declares. In an instance, the
    /// instance's type replaces the class's variable.
    pub(super) fn check_method(&mut self, MethodBody { binding, method, instance }: &MethodBody) {
        let Some(polytype) = self.context.scope.values[*method].polytype.as_deref() else {
            return self.check_without_signature(*binding);
        };
        let written =
            self.context.declaration_info.method_schemes.get(method).map(|scheme| &**scheme);
        self.is_default_method = instance.is_none();
        let owner = Subject::Definition(self.ast[*binding].binders.nth(0));
        let skolemize = |this: &mut Self| match instance {
            None => this.skolemize(owner, polytype, written, None),
            Some(instance) => {
                let head = this.skolemize(owner, &instance.polytype, Some(instance), None);
                let method = this.skolemize(owner, polytype, written, Some(head.ty));
                this.record_givens_on_instance(&method.givens, head.ty);
                let context =
                    head.context.map(|context| ContextLocation { is_instance: true, ..context });
                Skolemized { ty: method.ty, givens: [head.givens, method.givens].concat(), context }
            }
        };
        self.with_rigid(skolemize, |this, ty| {
            this.check_clauses(*binding, ty, written.map(|scheme| scheme.body), false)
        });
    }

    /// `e :: σ` is `let { x :: σ; x = e } in x`.
    pub(super) fn infer_annotated(
        &mut self,
        expr: ExprId,
        inner: ExprId,
        ty: Id<QualifiedType>,
    ) -> TypeId {
        let Some(scheme) = self.context.declaration_info.scheme(ty) else {
            self.infer(inner);
            return self.error_type();
        };
        self.check_expression(inner, scheme, Reason::Annotation(scheme.span));
        self.instantiate(Subject::Expr(expr), &scheme.polytype)
    }

    /// Infers a host's annotation that only narrows a type. Its variables become unknowns, where
    /// those of `e :: σ` become rigid.
    ///
    /// ```text
    /// τ = instantiate(σ)    Γ ⊢ e : τ
    /// ───────────────────────────────
    ///    Γ ⊢ constrain(e, σ) : τ
    /// ```
    pub(super) fn infer_constrained(
        &mut self,
        expr: ExprId,
        inner: ExprId,
        written: Id<QualifiedType>,
    ) -> TypeId {
        let ty = self.instantiate_written(Subject::Expr(expr), written);
        self.check(inner, Expectation { ty, reason: Reason::Annotation(self.ast[written].span) });
        ty
    }

    /// Instantiates a scheme that a host has put in its tree.
    pub(super) fn instantiate_written(&mut self, origin: Subject, ty: Id<QualifiedType>) -> TypeId {
        match self.context.declaration_info.scheme(ty) {
            Some(scheme) => self.instantiate(origin, &scheme.polytype),
            None => self.error_type(),
        }
    }

    pub(super) fn check_expression(
        &mut self,
        expr: ExprId,
        scheme: &WrittenScheme,
        reason: Reason,
    ) {
        self.with_rigid(
            |this| this.skolemize(Subject::Expr(expr), &scheme.polytype, Some(scheme), None),
            |this, ty| {
                this.check(expr, Expectation { ty, reason });
                if matches!(reason, Reason::Host) && this.context.resolution.has_expansive_result {
                    this.reject_polymorphic(Subject::Expr(expr), ty, this.level);
                }
            },
        );
    }

    /// Unifies each variable of a pattern binding with an instance of its signature, if it has one.
    /// Such variables are inferred with the rest of their group, so a signature only narrows the
    /// type here, and [`Self::check_generality`] checks it after generalisation.
    pub(super) fn narrow_to_signatures(&mut self, binding: BindingId) {
        for binder in self.ast[binding].binders.ids() {
            if let (Some(scheme), Some(found)) =
                (self.scheme_of(binder), self.monomorphic_type(binder))
            {
                let ty = self
                    .state
                    .store
                    .instantiate(&scheme.polytype, self.level)
                    .of(scheme.polytype.root);
                self.expect_definition(
                    binder,
                    found,
                    Expectation { ty, reason: Reason::Signature(Some(scheme.span)) },
                );
            }
        }
    }

    /// Checks that the polytype inferred for a pattern's variable is at least as general as its
    /// signature.
    pub(super) fn check_generality(&mut self, binder: BinderId, inferred: &Polytype) {
        let Some(scheme) = self.scheme_of(binder).filter(|_| !self.is_tainted) else { return };
        self.with_rigid(
            |this| {
                this.skolemize(Subject::Definition(binder), &scheme.polytype, Some(scheme), None)
            },
            |this, ty| {
                let found = this.instantiate(Subject::Definition(binder), inferred);
                this.expect_definition(
                    binder,
                    found,
                    Expectation { ty, reason: Reason::Signature(Some(scheme.span)) },
                );
            },
        );
    }

    /// Runs `skolemize` and then `check` one level deeper. It then uses the signature's givens to
    /// solve the constraints that `check` added.
    fn with_rigid(
        &mut self,
        skolemize: impl FnOnce(&mut Self) -> Skolemized,
        check: impl FnOnce(&mut Self, TypeId),
    ) {
        if self.is_exhausted() {
            return;
        }
        let (first_wanted, outer) = (self.wanted.len(), self.signature_level);
        self.level = self.level.deeper();
        self.signature_level = self.level;
        let skolemized = skolemize(self);
        check(self, skolemized.ty);
        (self.level, self.signature_level) = (self.level.shallower(), outer);
        self.discharge(first_wanted, skolemized);
    }

    /// Copies a polytype with a fresh rigid variable for each quantified variable. If `replaced` is
    /// a type, the first variable becomes that type instead.
    fn skolemize(
        &mut self,
        owner: Subject,
        polytype: &Polytype,
        written: Option<&WrittenScheme>,
        replaced: Option<TypeId>,
    ) -> Skolemized {
        let state = &mut *self.state;
        let copy =
            state.store.instantiate_with(polytype, self.level, |index, kind| match replaced {
                Some(ty) if index == 0 => TypeNode::Link(ty),
                _ => {
                    state
                        .rigid_names
                        .push(written.and_then(|scheme| scheme.variables.get(index).copied()));
                    state.rigid_origins.push(written.map(|scheme| scheme.span));
                    TypeNode::Rigid(kind, state.rigid_names.len() as u32 - 1)
                }
            });
        let givens: Vec<Predicate> = polytype
            .constraints
            .iter()
            .map(|constraint| constraint.map(|part| copy.of(part)))
            .collect();
        let ty = copy.of(polytype.root);
        self.notify(Event::Skolemize(owner, ty, &givens));
        let is_empty = givens.is_empty();
        let context = written.map(|scheme| ContextLocation {
            span: scheme.span,
            is_instance: false,
            is_empty,
        });
        Skolemized { ty, givens, context }
    }

    /// Checks a function's clauses against the type `whole`. Each parameter, and then the result,
    /// is checked against its own part of the signature, so that an error can point at that part.
    /// `is_own` is false for a method, whose signature is in its class.
    fn check_clauses(
        &mut self,
        id: BindingId,
        whole: TypeId,
        mut written: Option<TypeExprId>,
        is_own: bool,
    ) {
        let (ast, binding, mut is_exact) = (self.ast, self.ast[id], is_own);
        let (signature, arity) = (written.map(|ty| ast[ty].span), ast.arity(binding));
        let (mut parameters, mut rest) = (Vec::with_capacity(arity), whole);
        while parameters.len() < arity
            && let Some((ty, result)) = self.state.store.as_function(rest)
        {
            let parts = written.and_then(|node| ast.as_function_type(node));
            // A synonym may stand for several arrows, and then no part of the signature is exactly
            // this parameter's type.
            is_exact &= parts.is_some();
            parameters.push(self.signature_part(
                ty,
                parts.map(|(parameter, _)| parameter).or(written),
                is_exact,
            ));
            (rest, written) = (result, parts.map(|(_, rest)| rest).or(written));
        }
        self.notify(Event::EnterBinding(id));
        if parameters.len() == arity {
            let result = self.signature_part(rest, written, is_exact);
            self.infer_clauses(binding.clauses, &parameters, Some(result));
        } else {
            let found = self.infer_function(binding.clauses);
            let reason = Reason::SignatureArity {
                signature,
                is_own,
                allows: parameters.len() as u32,
                has: arity as u32,
            };
            self.expect_definition(
                binding.binders.nth(0),
                found,
                Expectation { ty: whole, reason },
            );
        }
        self.notify(Event::LeaveBinding(id, whole));
        if self.context.resolution.is_expansive(id) {
            self.reject_polymorphic(Subject::Definition(binding.binders.nth(0)), whole, self.level);
        }
    }

    /// Returns the expectation for one parameter or for the result. `is_exact` says that `part` of
    /// the definition's own signature is exactly the type `ty`.
    fn signature_part(
        &mut self,
        ty: TypeId,
        part: Option<TypeExprId>,
        is_exact: bool,
    ) -> Expectation {
        match part {
            Some(part) if is_exact => Expectation {
                ty: self.unless_cut(Subject::SignaturePart(part), ty),
                reason: Reason::OwnSignature(part),
            },
            _ => {
                Expectation { ty, reason: Reason::Signature(part.map(|part| self.ast[part].span)) }
            }
        }
    }

    /// Pushes a function type from a signature or annotation down into a lambda, so that a conflict
    /// is recorded at the part that disagrees, and not at the whole lambda. Returns `None`, and
    /// does nothing, for any other expression or expected type.
    pub(super) fn check_lambda(&mut self, expr: ExprId, expected: Expectation) -> Option<()> {
        let reason = match expected.reason {
            Reason::OwnSignature(part) => Reason::Signature(Some(self.ast[part].span)),
            Reason::Signature(_) | Reason::Annotation(_) | Reason::Host => expected.reason,
            _ => return None,
        };
        let ExprKind::Lambda(clause) = self.ast[expr].kind else { return None };
        let (mut parameters, mut rest) = (Vec::new(), expected.ty);
        for _ in self.ast[clause].patterns.ids() {
            let (ty, result) = self.state.store.as_function(rest)?;
            parameters.push(Expectation { ty, reason });
            rest = result;
        }
        self.notify(Event::Enter(expr));
        self.infer_clauses(
            List::single(clause),
            &parameters,
            Some(Expectation { ty: rest, reason }),
        );
        self.leave(expr, expected.ty);
        Some(())
    }

    /// Infers a definition whose signature has an error, only to find the errors in its body.
    fn check_without_signature(&mut self, binding: BindingId) {
        self.is_tainted = true;
        self.with_rigid(
            |_| Skolemized { ty: TypeId::UNIT, givens: Vec::new(), context: None },
            |this, _| {
                this.infer_function(this.ast[binding].clauses);
            },
        );
    }

    fn expect_definition(&mut self, binder: BinderId, found: TypeId, expected: Expectation) {
        let found = self.unless_cut(Subject::Definition(binder), found);
        self.expect(Subject::Definition(binder), found, expected);
    }

    fn scheme_of(&self, binder: BinderId) -> Option<&'a WrittenScheme> {
        self.context.declaration_info.scheme(self.context.resolution.signature(binder)?)
    }
}
