//! Records the steps for instantiation, constraint solving and generalisation.

use super::{EnvironmentEntry, MAX_SHOWN, StepRecorder};
use crate::infer::{BinderType, Context, InferenceState, Subject, Wanted};
use crate::observe::variables::in_scheme_order;
use crate::observe::{FieldSource, HeldBack, StepKind};
use crate::resolve::Target;
use crate::syntax::ast::{BinderId, ExprKind};
use crate::types::{HasField, Level, Predicate, TypeId};

impl StepRecorder<'_> {
    pub(super) fn instantiate(&mut self, origin: Subject, ty: TypeId, wanted: &[Wanted]) {
        let (text, scheme) = (self.print(ty), self.scheme_of(origin));
        if let Some(scheme) = scheme.filter(|scheme| *scheme != text) {
            self.push(None, StepKind::Instantiate { scheme, ty: text });
        }
        wanted.iter().for_each(|&wanted| self.want(wanted));
    }

    /// Prints the scheme that `origin` instantiates, or returns `None` if it has none.
    fn scheme_of(&mut self, origin: Subject) -> Option<String> {
        let Context { ast, resolution, scope, declaration_info, .. } = self.context;
        let expr = match origin {
            Subject::Expr(expr) => expr,
            Subject::Pattern(pattern) => {
                return Some(self.print_closed(
                    scope.values[resolution.constructor(pattern)?].polytype.as_deref()?,
                ));
            }
            Subject::Definition(_) | Subject::Clause(_) | Subject::SignaturePart(_) => return None,
        };
        let binder = match (ast[expr].kind, resolution.target(expr)) {
            (ExprKind::Annotated(_, ty), _) => {
                return Some(self.print_closed(&declaration_info.scheme(ty)?.polytype));
            }
            (_, name @ Target::Global(value)) => {
                if let Some(assumed) = self.tracer.unit.entries.get(&name).cloned() {
                    return Some(self.scheme(&assumed));
                }
                return Some(self.print_closed(scope.values[value].polytype.as_deref()?));
            }
            (_, Target::Local(binder)) => binder,
            (_, Target::Unknown) => return None,
        };
        if resolution.signature(binder).is_some() {
            return self.signature(binder);
        }
        let entry = self.tracer.unit.entries.get(&Target::Local(binder)).cloned();
        match (entry, self.state.binders[binder.index()].clone()) {
            (Some(entry), _) => Some(self.scheme(&entry)),
            (None, BinderType::Polymorphic(polytype) | BinderType::Tainted(polytype)) => {
                Some(self.print_closed(&polytype))
            }
            _ => None,
        }
    }

    pub(super) fn want(&mut self, wanted: Wanted) {
        let constraint = self.predicate(wanted.predicate);
        self.push(Some(wanted.origin.span(self.context.ast)), StepKind::Want { constraint });
    }

    pub(super) fn reduce(&mut self, wanted: Wanted, remaining: &[Wanted]) {
        let (store, ty) = (&mut self.state.store, wanted.predicate.subject());
        let is_kept = matches!(remaining, [only] if only.predicate.subject() == store.find(ty));
        if store.spine(ty).0.as_constructor().is_some() && !is_kept {
            let constraint = self.predicate(wanted.predicate);
            let remaining = remaining
                .iter()
                .take(MAX_SHOWN)
                .map(|rest| self.predicate(rest.predicate))
                .collect();
            self.push(
                Some(wanted.origin.span(self.context.ast)),
                StepKind::Reduce { constraint, remaining },
            );
        }
    }

    pub(super) fn solve_field(
        &mut self,
        wanted: HasField,
        origin: Subject,
        source: FieldSource,
        found: TypeId,
    ) {
        let (constraint, ty) = (self.predicate(Predicate::Field(wanted)), self.print(found));
        self.push(
            Some(origin.span(self.context.ast)),
            StepKind::SolveField { constraint, ty, source },
        );
    }

    /// Records which variables a field constraint determines, when that constraint is floated out
    /// to the enclosing binding. This adds no step.
    pub(super) fn float(&mut self, constraint: Predicate) {
        let (Some(field), InferenceState { store, walk, .. }) =
            (constraint.as_field(), &mut *self.state)
        else {
            return;
        };
        walk.visit_all(store, &[field.ty]);
        for variable in walk.variables() {
            self.tracer.unit.determined.entry(variable).or_insert(constraint);
        }
    }

    pub(super) fn generalize(
        &mut self,
        binder: Option<BinderId>,
        ty: TypeId,
        constraints: &[Predicate],
        level: Level,
    ) {
        let variables = in_scheme_order(self.context.scope, self.state, ty, constraints);
        let (quantified, held): (Vec<_>, Vec<_>) =
            variables.into_iter().partition(|&ty| self.state.store.level(ty) > level);
        let entry = EnvironmentEntry {
            name: binder.map_or(Target::Unknown, Target::Local),
            ty,
            quantified,
            constraints: constraints.to_vec(),
            signature: None,
        };
        let held_back = self.held_back(&held[..held.len().min(MAX_SHOWN)], binder);
        let name = binder.map(|_| self.name(entry.name).into_owned());
        let kind = StepKind::Generalize {
            name,
            ty: self.print(ty),
            scheme: self.scheme(&entry),
            held_back,
        };
        self.extend_environment(entry);
        self.push(binder.map(|binder| self.context.ast[binder].span), kind);
    }

    /// Explains why each of `variables` was not generalised. The reason is the outermost name,
    /// other than `defined`, whose monomorphic or assumed type contains the variable, or else a
    /// field constraint that determines it.
    fn held_back(&mut self, variables: &[TypeId], defined: Option<BinderId>) -> Vec<HeldBack> {
        if variables.is_empty() {
            return Vec::new();
        }
        let InferenceState { store, walk, binders, .. } = &mut *self.state;
        let may_hold_unknowns = |name: Target| match name {
            Target::Local(binder) if Some(binder) == defined => false,
            Target::Local(binder) => matches!(binders[binder.index()], BinderType::Monomorphic(_)),
            name => name != Target::Unknown,
        };
        let environment = &self.tracer.unit.environment;
        let (mut monomorphic, mut roots) = (Vec::new(), Vec::new());
        for entry in environment {
            if may_hold_unknowns(entry.name) {
                monomorphic.push(entry);
                roots.push(store.find(entry.ty));
            }
        }
        walk.visit_all(store, &roots);
        // A walk lists children before their parents. So the first root that contains a variable is
        // the first whose position is not before the variable's.
        let holder = |&variable: &TypeId| {
            let position = walk.position(variable)?;
            let first = roots.iter().position(|&root| walk.position(root) >= Some(position))?;
            Some(monomorphic[first].clone())
        };
        let holders: Vec<Option<EnvironmentEntry>> = variables.iter().map(holder).collect();
        self.tracer.work += environment.len();
        let mut held_back = Vec::new();
        for (&variable, holder) in variables.iter().zip(&holders) {
            let determiner = self.tracer.unit.determined.get(&variable).copied();
            held_back.push(HeldBack {
                variable: self.print(variable),
                determined_by: determiner
                    .filter(|_| holder.is_none())
                    .map(|field| self.predicate(field)),
                is_restricted: self.tracer.unit.restricted.contains(&variable),
                occurs_in: holder.as_ref().map(|entry| self.assumption(entry)),
            });
        }
        held_back
    }
}
