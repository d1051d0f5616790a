//! Instances that leave the work to defaults which only pass it back and forth, as `==` and `/=` do.
//!
//! Defaults may well be recursive. So a call counts only if it makes no progress: its arguments are
//! the caller's own parameters, or constants. What a constructor or an action holds may never be
//! needed, so calls in there do not count.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::declare::{NewInstance, Obligations};
use crate::problem::{ProblemKind, Problems};
use crate::resolve::{Resolution, Target};
use crate::scope::{Role, Scope, ValueId};
use crate::support::{Components, Id};
use crate::syntax::ast::{Ast, BinderId, Body, Clause, ExprId, ExprKind, PatternKind};
use crate::types::{ClassId, Kind};

/// Records the circular defaults of the program's classes, and checks its instances against all.
pub fn check_defaults(
    ast: &Ast,
    resolution: &Resolution,
    obligations: &Obligations,
    scope: &mut Scope<'_>,
    problems: &mut Problems,
) {
    let mut calls: FxHashMap<ClassId, Vec<(usize, usize)>> = FxHashMap::default();
    for default in obligations.method_bodies.iter().filter(|it| it.instance.is_none()) {
        let Role::Method { class, .. } = scope.values[default.method].role else { continue };
        let (methods, search) = (scope.class(class).methods, Search { ast, resolution, scope });
        let called = ast[ast[default.binding].clauses].iter().flat_map(|it| search.handed_to(it));
        let own =
            called.filter(|&it| it != default.method && methods.indices().contains(&it.index()));
        let pairs = own.map(|called| (methods.position(default.method), methods.position(called)));
        calls.entry(class).or_default().extend(pairs);
    }
    for (class, mut calls) in calls {
        let class = &mut scope.classes[Id::new(class.0 as usize)];
        let components = Components::of(class.methods.len(), &mut calls);
        let cyclic: FxHashSet<&usize> =
            components.iter().filter(|it| it.is_cyclic).flat_map(|it| it.members).collect();
        calls.retain(|(from, to)| cyclic.contains(from) && cyclic.contains(to));
        class.circular_defaults = calls;
    }
    for (instance, defined) in &obligations.complete_instances {
        if let Some(methods) = undefined_cycle(scope, instance, defined) {
            let variables = instance.variables.iter().map(|&it| &ast[it]);
            let name = scope.print_applied(instance.of, variables, Some(instance.class));
            problems.add(instance.span, ProblemKind::CircularDefaults { instance: name, methods });
        }
    }
}

fn undefined_cycle(
    scope: &Scope<'_>,
    instance: &NewInstance,
    defined: &FxHashSet<ValueId>,
) -> Option<Vec<String>> {
    let class = scope.class(instance.class);
    let mut calls = class.circular_defaults.clone();
    calls.retain(|&(from, to)| {
        [from, to].iter().all(|&it| !defined.contains(&class.methods.nth(it)))
    });
    let components =
        (!calls.is_empty()).then(|| Components::of(class.methods.len(), &mut calls))?;
    let cycle = components.iter().find(|it| it.is_cyclic)?;
    Some(
        cycle
            .members
            .iter()
            .map(|&it| scope.values.name(class.methods.nth(it)).to_owned())
            .collect(),
    )
}

#[derive(Clone, Copy)]
struct Search<'a> {
    ast: &'a Ast,
    resolution: &'a Resolution,
    scope: &'a Scope<'a>,
}

impl Search<'_> {
    /// The functions to which a clause passes its parameters as they are.
    fn handed_to(self, clause: &Clause) -> Vec<ValueId> {
        let (ast, mut clause, mut parameters) = (self.ast, clause, FxHashSet::default());
        // `f = \x -> …` is `f x = …`.
        let mut pending: Vec<ExprId> = loop {
            parameters.extend(ast[clause.patterns].iter().filter_map(|&it| match ast[it].kind {
                PatternKind::Variable(binder) => Some(binder),
                _ => None,
            }));
            match clause.body {
                Body::Guarded(guarded) => break ast[guarded].iter().map(|it| it.result).collect(),
                Body::Plain(body) => match ast[body].kind {
                    ExprKind::Lambda(inner) => clause = &ast[inner],
                    ExprKind::Name(_) => return Vec::from_iter(self.global(body)),
                    _ => break vec![body],
                },
            }
        };
        let mut called = Vec::new();
        while let Some(expr) = pending.pop() {
            match ast[expr].kind {
                ExprKind::If { condition, then, otherwise } => {
                    pending.extend([condition, then, otherwise])
                }
                ExprKind::Case(scrutinee, _) => pending.push(scrutinee),
                ExprKind::Let(_, inner) | ExprKind::Annotated(inner, _) => pending.push(inner),
                _ => {}
            }
            let Some((function, arguments)) = self.as_call(expr) else { continue };
            let is_parameter =
                |it: &ExprId| self.local(*it).is_some_and(|it| parameters.contains(&it));
            if arguments.iter().any(is_parameter)
                && arguments.iter().all(|it| is_parameter(it) || self.is_constant(*it))
            {
                called.push(function);
            } else if !self.may_be_lazy(function) {
                // In `not . eq`, the parameter that is not written goes to `eq`.
                let is_composition = self.scope.values.name(function) == ".";
                called.extend(
                    arguments.last().filter(|_| is_composition).and_then(|&it| self.global(it)),
                );
                pending.extend(arguments);
            }
        }
        called
    }

    fn as_call(self, expr: ExprId) -> Option<(ValueId, Vec<ExprId>)> {
        match self.ast[expr].kind {
            ExprKind::Apply(function, arguments) => {
                Some((self.global(function)?, self.ast[arguments].to_vec()))
            }
            ExprKind::Binary { operator, left, right } => {
                Some((self.global(operator)?, vec![left, right]))
            }
            _ => None,
        }
    }

    /// A literal or a global name, or a global function of those.
    fn is_constant(self, expr: ExprId) -> bool {
        let is_leaf = |it: &ExprId| {
            matches!(self.ast[*it].kind, ExprKind::Literal(..)) || self.global(*it).is_some()
        };
        is_leaf(&expr)
            || self.as_call(expr).is_some_and(|(_, arguments)| arguments.iter().all(is_leaf))
    }

    fn may_be_lazy(self, function: ValueId) -> bool {
        let value = &self.scope.values[function];
        let constraints = value.polytype.iter().flat_map(|it| &it.constraints);
        matches!(value.role, Role::Constructor { .. })
            || self.scope.values.name(function) == "++"
            || constraints
                .filter_map(|it| it.as_class())
                .any(|it| self.scope.class(it.0).kind != Some(Kind::STAR))
    }

    fn global(self, expr: ExprId) -> Option<ValueId> {
        self.resolution.target(expr).global()
    }

    fn local(self, expr: ExprId) -> Option<BinderId> {
        if let Target::Local(binder) = self.resolution.target(expr) { Some(binder) } else { None }
    }
}
