//! Describes a class constraint that has no instance, or whose type is ambiguous.

use super::FailureExplainer;
use crate::declare::MethodBody;
use crate::infer::{Context, ContextLocation, Subject, Unit, Wanted};
use crate::problem::{Ambiguity, FailedDefault, InstanceCause, InstanceSuggestion, ProblemKind};
use crate::scope::{ClassPredicate, Reduction, Role};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::types::{NumberKind, Numeric, Predicate, Shape, TypeId, TypeStore};

/// The number of constraints that are listed for an ambiguous type. It also bounds the arguments of
/// one call that are considered for an annotation.
const MAX_CONSTRAINTS: usize = 8;

impl FailureExplainer<'_> {
    pub(super) fn no_instance(
        &mut self,
        wanted: ClassPredicate,
        missing: ClassPredicate,
        use_site: Subject,
        context: Option<ContextLocation>,
    ) -> ProblemKind {
        let mut problem =
            self.describer.no_instance(self.store, wanted, missing, InstanceCause::Use);
        if let Some(ContextLocation { span, is_instance, is_empty }) = context {
            let suggestion =
                InstanceSuggestion::Context { span: Some(span), is_instance, is_empty };
            problem.suggestion = self.superclass(missing).unwrap_or(suggestion);
            problem.hints.extend(self.lower_case_type(missing.1));
        }
        let head = self.store.spine(missing.1).0;
        let origin = [wanted.1, missing.1, head]
            .into_iter()
            .find_map(|ty| self.provenance.origin(self.store, ty));
        problem.witnesses.extend(origin.and_then(|site| self.witness(site, use_site)));
        let written = use_site.expr().filter(|_| self.context.program.dialect.has_haskell_syntax);
        problem.hints.extend(written.and_then(|expr| self.instance_idiom_hint(expr, missing.1)));
        problem.hints.extend(self.shadowed_types());
        ProblemKind::NoInstance(Box::new(problem))
    }

    /// Suggests a superclass if a default method lacks a constraint on its class's variable, since
    /// a method's signature cannot constrain that variable.
    fn superclass(&mut self, (missing, ty): ClassPredicate) -> Option<InstanceSuggestion> {
        let Context { scope, declaration_info, .. } = self.context;
        let Unit::Method(position) = self.unit else { return None };
        let MethodBody { method, instance: None, .. } = declaration_info.method_bodies[position]
        else {
            return None;
        };
        let Role::Method { class, .. } = scope.values[method].role else { return None };
        let own = declaration_info.method_schemes.get(&method)?;
        let variable =
            self.rigid_name(ty).filter(|name| *name == self.context.ast[own.variables[0]])?;
        if self.signature_of(ty) != Some(own.span) {
            return None;
        }
        let name = |class| scope.class_name(class).into_owned();
        let superclasses = scope.class(class).superclasses.iter().copied().chain([missing]);
        Some(InstanceSuggestion::Superclass {
            class: name(class),
            variable,
            all: superclasses.map(name).collect(),
        })
    }

    pub(super) fn ambiguity(&mut self, variable: TypeId, wanted: &[Wanted]) -> ProblemKind {
        let wanted = &wanted[..wanted.len().min(MAX_CONSTRAINTS)];
        ProblemKind::Ambiguous(Ambiguity::Inferred {
            variable: self.print(variable),
            constraints: wanted
                .iter()
                .map(|constraint| self.describer.predicate(self.store, constraint.predicate))
                .collect(),
            annotation: self.annotation(variable, wanted),
            failed_default: self.failed_default(variable).map(Box::new),
        })
    }

    fn failed_default(&mut self, variable: TypeId) -> Option<FailedDefault> {
        let numeric = self.store.numeric(variable);
        let is_contradictory =
            numeric.kind()? == NumberKind::Fractional && numeric.has(Numeric::INTEGRAL);
        let types = self.context.default_types(self.store).into_iter().take(MAX_CONSTRAINTS);
        Some(FailedDefault { types: types.map(|ty| self.print(ty)).collect(), is_contradictory })
    }

    /// Finds an expression to annotate, and a type for it under which every constraint may hold.
    fn annotation(&mut self, variable: TypeId, wanted: &[Wanted]) -> Option<(Span, String)> {
        let (expr, ty) = self.simplest_to_annotate(variable, wanted)?;
        let (scope, Shape::Unknown(kind)) = (self.context.scope, self.store.shape(variable)) else {
            return None;
        };
        let annotation = scope.sample_types(kind).find_map(|choice| {
            self.store.with_unified(variable, choice.ty(), scope, |store| {
                let all_hold = wanted
                    .iter()
                    .all(|constraint| may_hold(self.context, store, constraint.predicate));
                all_hold.then(|| self.describer.ty(store, ty))
            })?
        })?;
        Some((self.context.ast[expr].span, annotation))
    }

    /// Returns the expression with the smallest type in which `variable` is the only variable. It
    /// considers the overloaded names, their calls, the arguments of those calls, and each field
    /// access with its record.
    fn simplest_to_annotate(
        &mut self,
        variable: TypeId,
        wanted: &[Wanted],
    ) -> Option<(ExprId, TypeId)> {
        let mut exprs = Vec::new();
        for constraint in wanted {
            let Subject::Expr(name) = constraint.origin else { continue };
            exprs.push(name);
            if let ExprKind::Field(record, _) = self.context.ast[name].kind {
                exprs.push(record);
            }
            let Some(call) = self
                .provenance
                .parent(name)
                .filter(|_| self.provenance.is_function_of_call(self.context, name))
            else {
                continue;
            };
            exprs.push(call);
            match self.context.ast[call].kind {
                ExprKind::Apply(_, arguments) => {
                    exprs.extend(self.context.ast[arguments].iter().take(MAX_CONSTRAINTS))
                }
                ExprKind::Binary { left, right, .. } => exprs.extend([left, right]),
                _ => {}
            }
        }
        let (mut simplest, mut least_size) = (None, usize::MAX);
        for expr in exprs {
            let Some(facts) = self.provenance.facts.get(&Subject::Expr(expr)) else { continue };
            self.walk.visit_all(self.store, &[facts.ty]);
            let (size, mut variables) = (self.walk.order().len(), self.walk.variables());
            if size < least_size && variables.next() == Some(variable) && variables.next().is_none()
            {
                (simplest, least_size) = (Some((expr, facts.ty)), size);
            }
        }
        simplest
    }
}

/// Returns whether a constraint can still hold, given what is known of its types so far.
pub fn may_hold(
    Context { scope, limits, .. }: Context<'_>,
    store: &mut TypeStore,
    predicate: Predicate,
) -> bool {
    match predicate {
        Predicate::Class(class, ty) => {
            Reduction::within(limits).reduce(scope, store, (class, ty), |_| {}).is_none()
        }
        Predicate::Field(wanted) => {
            store.spine(wanted.record).0.as_constructor().is_none_or(|of| {
                let ty = scope
                    .field(of, wanted.label)
                    .and_then(|field| field.type_in(wanted.record, store));
                ty.is_some_and(|ty| store.can_unify(ty, wanted.ty, scope))
            })
        }
    }
}
