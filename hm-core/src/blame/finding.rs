//! From a failure to a problem, while the store still holds its types. Conflicts are in
//! `conflict.rs`, `witness.rs` and `hint.rs`, and fields in `field.rs`.

use super::evidence::Evidence;
use crate::describe::Describer;
use crate::infer::{BinderType, Context, Engine, Failure, Subject, Wanted};
use crate::problem::{Ambiguity, InstanceCause, Problem, ProblemKind, Remedy};
use crate::scope::{ClassPredicate, Reduction};
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{BinderId, ExprId, ExprKind};
use crate::types::{Instantiation, Level, Polytype, Predicate, Shape, TypeId, TypeStore, Walk};

const MOST_FITS: usize = 6;
const MOST_COPIED_PARTS: usize = 200;
const MOST_CONSTRAINTS: usize = 8;

pub struct Finding {
    pub problem: Problem,
    /// The code that gave the clashing types.
    pub leads: Vec<Subject>,
}

pub struct Finder<'a> {
    pub evidence: &'a Evidence,
    pub context: Context<'a>,
    pub describer: Describer<'a>,
    pub store: &'a mut TypeStore,
    pub binders: &'a [BinderType],
    pub rigid_origins: &'a [Option<Span>],
    pub rigid_names: &'a [Option<Symbol>],
    pub leads: Vec<Subject>,
    walk: &'a mut Walk,
}

impl<'a> Finder<'a> {
    pub fn new(evidence: &'a Evidence, context: Context<'a>, engine: &'a mut Engine) -> Finder<'a> {
        let Engine { store, walk, binders, rigid_names, rigid_origins, .. } = engine;
        let describer = Describer::new(context.ast, context.scope, rigid_names);
        Finder {
            evidence,
            context,
            describer,
            store,
            binders,
            rigid_origins,
            rigid_names,
            leads: Vec::new(),
            walk,
        }
    }

    pub fn explain(mut self, failure: &Failure) -> Finding {
        let ast = self.context.ast;
        let (span, kind) = match *failure {
            Failure::Conflict { site, ref clash } => {
                (site.subject.span(ast), self.conflict(site, clash))
            }
            Failure::Cycle => {
                (self.evidence.whole.unwrap_or_default(), ProblemKind::InfiniteSomewhere)
            }
            Failure::NoInstance { wanted, missing, origin, context } => {
                (origin.span(ast), self.no_instance(wanted, missing, origin, context))
            }
            Failure::NoField { wanted, origin, signature } => {
                self.no_field(wanted, origin, signature)
            }
            Failure::Ambiguous { variable, ref wanted } => {
                (wanted[0].origin.span(ast), self.ambiguity(variable, wanted))
            }
            Failure::Hole(hole, ty) => (ast[hole].span, self.hole(hole, ty)),
        };
        Finding { problem: Problem::new(span, kind), leads: self.leads }
    }

    pub fn print(&mut self, ty: TypeId) -> String {
        self.describer.ty(self.store, ty)
    }

    /// A copy to print or to try out, unless the polytype is huge.
    pub fn trial_copy(&mut self, polytype: &Polytype) -> Option<Instantiation> {
        (polytype.parts.len() <= MOST_COPIED_PARTS)
            .then(|| self.store.instantiate(polytype, Level::DEEPEST))
    }

    fn no_instance(
        &mut self,
        wanted: ClassPredicate,
        missing: ClassPredicate,
        user: Subject,
        context: Option<(Span, bool)>,
    ) -> ProblemKind {
        let mut problem =
            self.describer.no_instance(self.store, wanted, missing, InstanceCause::Use);
        if let Some((span, is_instance)) = context {
            problem.remedy = Remedy::Context { span: Some(span), is_instance };
            problem.hints.extend(self.lower_case_type(missing.1));
        }
        let head = self.store.spine(missing.1).0;
        let origin = [wanted.1, missing.1, head]
            .into_iter()
            .find_map(|ty| self.evidence.origin(self.store, ty));
        problem.witnesses.extend(origin.and_then(|site| self.witness(site, user)));
        problem.hints.extend(self.shadowed_types());
        ProblemKind::NoInstance(Box::new(problem))
    }

    fn ambiguity(&mut self, variable: TypeId, wanted: &[Wanted]) -> ProblemKind {
        let wanted = &wanted[..wanted.len().min(MOST_CONSTRAINTS)];
        ProblemKind::Ambiguous(Ambiguity::Inferred {
            variable: self.print(variable),
            constraints: wanted
                .iter()
                .map(|it| self.describer.predicate(self.store, it.predicate))
                .collect(),
            annotation: self.annotation(variable, wanted),
        })
    }

    /// An expression to annotate, and a type for it under which every constraint holds.
    fn annotation(&mut self, variable: TypeId, wanted: &[Wanted]) -> Option<(Span, String)> {
        let (expr, ty) = self.simplest_to_annotate(variable, wanted)?;
        let (scope, Shape::Unknown(kind)) = (self.context.scope, self.store.shape(variable)) else {
            return None;
        };
        let annotation = scope.sample_types(kind).find_map(|choice| {
            self.store.suppose(variable, choice.ty(), scope, |store| {
                let all_hold = wanted.iter().all(|it| may_hold(self.context, store, it.predicate));
                all_hold.then(|| self.describer.ty(store, ty))
            })?
        })?;
        Some((self.context.ast[expr].span, annotation))
    }

    /// Of the overloaded names, their calls and those calls' arguments, the one with the simplest
    /// type in which `variable` is the only variable.
    fn simplest_to_annotate(
        &mut self,
        variable: TypeId,
        wanted: &[Wanted],
    ) -> Option<(ExprId, TypeId)> {
        let mut exprs = Vec::new();
        for origin in wanted.iter().map(|it| it.origin) {
            let Subject::Expr(name) = origin else { continue };
            exprs.push(name);
            if let ExprKind::Field(record, _) = self.context.ast[name].kind {
                exprs.push(record);
            }
            let Some(call) = self
                .evidence
                .parent(name)
                .filter(|_| self.evidence.is_function_of_call(self.context, name))
            else {
                continue;
            };
            exprs.push(call);
            match self.context.ast[call].kind {
                ExprKind::Apply(_, arguments) => {
                    exprs.extend(self.context.ast[arguments].iter().take(MOST_CONSTRAINTS))
                }
                ExprKind::Binary { left, right, .. } => exprs.extend([left, right]),
                _ => {}
            }
        }
        let sized = exprs.into_iter().filter_map(|expr| {
            let ty = self.evidence.facts.get(&Subject::Expr(expr))?.ty;
            self.walk.visit_all(self.store, &[ty]);
            self.walk.variables().eq([variable]).then_some((self.walk.order().len(), expr, ty))
        });
        sized.min_by_key(|&(size, ..)| size).map(|(_, expr, ty)| (expr, ty))
    }

    fn hole(&mut self, hole: ExprId, ty: TypeId) -> ProblemKind {
        let (text, ast) = (self.print(ty), self.context.ast);
        let in_scope = self.context.resolution.hole_scopes.get(&hole).into_iter().flatten();
        let fit =
            |&binder: &BinderId| Some((ast[ast[binder].symbol].to_owned(), self.fit(binder, ty)?));
        ProblemKind::Hole { ty: text, fits: in_scope.filter_map(fit).take(MOST_FITS).collect() }
    }

    /// The type of `binder`, if it could be used at the type `ty`.
    fn fit(&mut self, binder: BinderId, ty: TypeId) -> Option<String> {
        let Context { resolution, obligations, scope, .. } = self.context;
        let polytype = match (resolution.signature(binder), &self.binders[binder.index()]) {
            (Some(signature), _) => &obligations.scheme(signature)?.polytype,
            (None, BinderType::Polymorphic(polytype)) => polytype,
            (None, &BinderType::Monomorphic(own)) => {
                return self.store.can_unify(own, ty, scope).then(|| self.print(own));
            }
            (None, BinderType::Broken | BinderType::Doubtful(_)) => return None,
        };
        let copy = self.trial_copy(polytype)?;
        let holds = self.store.suppose(copy.of(polytype.root), ty, scope, |store| {
            let mut constraints =
                polytype.constraints.iter().map(|it| it.map(|part| copy.of(part)));
            constraints.all(|it| may_hold(self.context, store, it))
        })?;
        holds.then(|| self.print(copy.of(polytype.root)))
    }
}

/// Whether nothing that is known so far rules a constraint out.
fn may_hold(
    Context { scope, limits, .. }: Context<'_>,
    store: &mut TypeStore,
    it: Predicate,
) -> bool {
    match it {
        Predicate::Class(class, ty) => {
            Reduction::within(limits).reduce(scope, store, (class, ty), |_| {}).is_none()
        }
        Predicate::Field(wanted) => {
            store.spine(wanted.record).0.as_constructor().is_none_or(|of| {
                let ty =
                    scope.field(of, wanted.label).and_then(|it| it.type_in(wanted.record, store));
                ty.is_some_and(|ty| store.can_unify(ty, wanted.ty, scope))
            })
        }
    }
}
