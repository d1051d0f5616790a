//! Checking against a written type, whose variables are rigid: each stands for any type at all,
//! so it equals only itself. They live one level deeper, and to be lowered is to escape.

use super::{Event, Expectation, Givens, Inference, Reason, Subject};
use crate::declare::{MethodBody, WrittenScheme};
use crate::support::{Id, List};
use crate::syntax::ast::{BinderId, BindingId, ExprId, ExprKind, QualifiedType, TypeExprId};
use crate::types::{Polytype, Predicate, TypeId, TypeNode};

/// A polytype with rigid variables.
pub struct Skolemized {
    pub ty: TypeId,
    /// The constraints that the code being checked may rely on.
    pub givens: Vec<Predicate>,
    /// Where more could be written.
    pub context: Option<Givens>,
}

impl<'a> Inference<'a> {
    /// The signature of a binding that is no pattern.
    pub(super) fn function_signature(&self, binding: BindingId) -> Option<Id<QualifiedType>> {
        let binding = self.ast[binding];
        binding
            .pattern
            .is_none()
            .then(|| self.context.resolution.signature(binding.binders.nth(0)))?
    }

    pub(super) fn check_function(&mut self, binding: BindingId, signature: Id<QualifiedType>) {
        let Some(scheme) = self.context.obligations.scheme(signature) else {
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

    /// A method has its class's type, with the instance's type for the class's variable.
    pub(super) fn check_method(&mut self, MethodBody { binding, method, instance }: &MethodBody) {
        let Some(polytype) = self.context.scope.values[*method].polytype.as_deref() else {
            return self.check_without_signature(*binding);
        };
        let written = self.context.obligations.method_schemes.get(method).map(|it| &**it);
        self.is_default_method = instance.is_none();
        let owner = Subject::Definition(self.ast[*binding].binders.nth(0));
        let skolemize = |this: &mut Self| match instance {
            None => this.skolemize(owner, polytype, written, None),
            Some(instance) => {
                let head = this.skolemize(owner, &instance.polytype, Some(instance), None);
                let method = this.skolemize(owner, polytype, written, Some(head.ty));
                this.note_givens_on_instance(&method.givens, head.ty);
                let context = head.context.map(|it| Givens { is_instance: true, ..it });
                Skolemized { ty: method.ty, givens: [head.givens, method.givens].concat(), context }
            }
        };
        self.with_rigid(skolemize, |this, ty| {
            this.check_clauses(*binding, ty, written.map(|it| it.body), false)
        });
    }

    /// `e :: σ` is `let { x :: σ; x = e } in x`.
    pub(super) fn infer_annotated(
        &mut self,
        expr: ExprId,
        inner: ExprId,
        ty: Id<QualifiedType>,
    ) -> TypeId {
        let Some(scheme) = self.context.obligations.scheme(ty) else {
            self.infer(inner);
            return self.error_type();
        };
        self.check_expression(inner, scheme, Reason::Annotation(scheme.span));
        self.instantiate(Subject::Expr(expr), &scheme.polytype)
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
            },
        );
    }

    /// The variables of a pattern binding are inferred with the others of their group. Their
    /// signatures narrow their types first, and are checked after generalisation.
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

    /// Checks that what was inferred for a pattern's variable is as general as its signature.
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

    /// Runs `check` one level deeper, then discharges what it wants with what is given.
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

    /// Copies a polytype with rigid variables, except that its first may be `replaced`.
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
                    state.rigid_names.push(written.and_then(|it| it.variables.get(index).copied()));
                    state.rigid_origins.push(written.map(|it| it.span));
                    TypeNode::Rigid(kind, state.rigid_names.len() as u32 - 1)
                }
            });
        let givens: Vec<Predicate> =
            polytype.constraints.iter().map(|it| it.map(|part| copy.of(part))).collect();
        let ty = copy.of(polytype.root);
        self.notify(Event::Skolemize(owner, ty, &givens));
        let is_empty = givens.is_empty();
        let context = written.map(|it| Givens { span: it.span, is_instance: false, is_empty });
        Skolemized { ty, givens, context }
    }

    /// Hands each parameter, and then the result, its own part of the signature. That of a method
    /// is not its `own`, but its class's.
    fn check_clauses(
        &mut self,
        id: BindingId,
        whole: TypeId,
        mut written: Option<TypeExprId>,
        is_own: bool,
    ) {
        let (ast, binding, mut is_exact) = (self.ast, self.ast[id], is_own);
        let (signature, arity) = (written.map(|it| ast[it].span), ast.arity(binding));
        let (mut parameters, mut rest) = (Vec::with_capacity(arity), whole);
        while parameters.len() < arity
            && let Some((ty, result)) = self.state.store.as_function(rest)
        {
            let parts = written.and_then(|it| ast.as_written_function(it));
            // A synonym may stand for several arrows.
            is_exact &= parts.is_some();
            parameters.push(self.signature_part(ty, parts.map(|(it, _)| it).or(written), is_exact));
            (rest, written) = (result, parts.map(|(_, it)| it).or(written));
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
    }

    fn signature_part(
        &mut self,
        ty: TypeId,
        part: Option<TypeExprId>,
        is_exact: bool,
    ) -> Expectation {
        match part {
            Some(part) if is_exact => Expectation {
                ty: self.unless_cut(Subject::Written(part), ty),
                reason: Reason::Written(part),
            },
            _ => Expectation { ty, reason: Reason::Signature(part.map(|it| self.ast[it].span)) },
        }
    }

    /// Hands a written function type down into a lambda, so that the part that disagrees with it
    /// is blamed, not the whole. Gives nothing, and does nothing, in any other case.
    pub(super) fn check_lambda(&mut self, expr: ExprId, expected: Expectation) -> Option<()> {
        let reason = match expected.reason {
            Reason::Written(part) => Reason::Signature(Some(self.ast[part].span)),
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

    /// Finds the mistakes inside a definition whose signature has one of its own.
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
        self.context.obligations.scheme(self.context.resolution.signature(binder)?)
    }
}
