//! Warns of an instance that relies on default methods which only call each other, as the defaults
//! of `==` and `/=` do.
//!
//! Defaults may be recursive for good reason. So a call counts only if it makes no progress, which
//! means that its arguments are the caller's own parameters or constants. Calls inside the
//! arguments of a constructor or an action do not count, since they may never be evaluated.

use rustc_hash::FxHashSet;

use crate::declare::{DeclarationInfo, ProgramInstance};
use crate::problem::{ProblemKind, Problems};
use crate::resolve::{Resolution, Target};
use crate::scope::{DeclaredClass, Role, Scope, ValueId};
use crate::support::{Components, Id};
use crate::syntax::ast::{Ast, BinderId, Body, Clause, ExprId, ExprKind, PatternKind};
use crate::types::Kind;

/// Records the circular defaults of the program's classes, and checks the program's instances
/// against the circular defaults of their classes.
pub fn check_defaults(
    ast: &Ast,
    resolution: &Resolution,
    declaration_info: &DeclarationInfo,
    scope: &mut Scope,
    problems: &mut Problems,
) {
    for default in declaration_info.method_bodies.iter().filter(|body| body.instance.is_none()) {
        let Role::Method { class, .. } = scope.values[default.method].role else { continue };
        let mut called = Vec::new();
        for clause in &ast[ast[default.binding].clauses] {
            called.append(&mut DefaultCycleSearch { ast, resolution, scope }.forwarded_to(clause));
        }
        let DeclaredClass { methods, circular_defaults, .. } =
            &mut scope.classes[Id::new(class.0 as usize)];
        for method in called {
            if method != default.method && methods.indices().contains(&method.index()) {
                circular_defaults
                    .push((methods.position(default.method), methods.position(method)));
            }
        }
    }
    for class in scope.classes.own().collect::<Vec<_>>() {
        keep_only_cycles(&mut scope.classes[class]);
    }
    for (instance, defined) in &declaration_info.complete_instances {
        if let Some(methods) = undefined_cycle(scope, instance, defined) {
            let variables =
                Vec::from_iter(instance.variables.iter().map(|&variable| &ast[variable]));
            let name =
                scope.print_constraint(instance.class, &scope.applied(instance.of, &variables));
            problems.add(instance.span, ProblemKind::CircularDefaults { instance: name, methods });
        }
    }
}

fn keep_only_cycles(DeclaredClass { methods, circular_defaults: calls, .. }: &mut DeclaredClass) {
    let mut is_cyclic = vec![false; methods.len()];
    for component in Components::of(methods.len(), calls).iter() {
        for &member in component.members {
            is_cyclic[member] = component.is_cyclic;
        }
    }
    calls.retain(|&(from, to)| is_cyclic[from] && is_cyclic[to]);
}

/// Returns the names of some methods that the instance does not define, and whose defaults form a
/// cycle.
fn undefined_cycle(
    scope: &Scope,
    instance: &ProgramInstance,
    defined: &FxHashSet<ValueId>,
) -> Option<Vec<String>> {
    let class = scope.class(instance.class);
    let mut calls = class.circular_defaults.clone();
    let is_left_out = |position| !defined.contains(&class.methods.nth(position));
    calls.retain(|&(from, to)| is_left_out(from) && is_left_out(to));
    let components =
        (!calls.is_empty()).then(|| Components::of(class.methods.len(), &mut calls))?;
    let cycle = components.iter().find(|component| component.is_cyclic)?;
    let name = |&position: &usize| scope.values.name(class.methods.nth(position)).to_owned();
    Some(cycle.members.iter().map(name).collect())
}

#[derive(Clone, Copy)]
struct DefaultCycleSearch<'a> {
    ast: &'a Ast,
    resolution: &'a Resolution,
    scope: &'a Scope,
}

impl DefaultCycleSearch<'_> {
    /// Returns the global functions to which a clause passes its parameters unchanged.
    fn forwarded_to(self, clause: &Clause) -> Vec<ValueId> {
        let (ast, mut clause, mut parameters) = (self.ast, clause, FxHashSet::default());
        // `f = \x -> …` is treated as `f x = …`.
        let mut pending: Vec<ExprId> = loop {
            for &pattern in &ast[clause.patterns] {
                if let PatternKind::Variable(binder) = ast[pattern].kind {
                    parameters.insert(binder);
                }
            }
            match clause.body {
                Body::Guarded(guarded) => {
                    break ast[guarded].iter().map(|branch| branch.result).collect();
                }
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
            let is_parameter = |argument: &ExprId| {
                self.local(*argument).is_some_and(|binder| parameters.contains(&binder))
            };
            if arguments.iter().any(is_parameter)
                && arguments
                    .iter()
                    .all(|argument| is_parameter(argument) || self.is_constant(*argument))
            {
                called.push(function);
            } else if !self.may_be_lazy(function) {
                // In `not . eq`, the implicit parameter is passed to `eq`.
                let is_composition = self.scope.values.name(function) == ".";
                called.extend(
                    arguments.last().filter(|_| is_composition).and_then(|&last| self.global(last)),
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

    /// Returns whether `expr` is a literal, a global name, or a global function applied to those.
    fn is_constant(self, expr: ExprId) -> bool {
        let is_leaf = |part: &ExprId| {
            matches!(self.ast[*part].kind, ExprKind::Literal(..)) || self.global(*part).is_some()
        };
        is_leaf(&expr)
            || self.as_call(expr).is_some_and(|(_, arguments)| arguments.iter().all(is_leaf))
    }

    /// Returns whether a function may leave its arguments unevaluated. That is assumed of
    /// constructors, of `++`, and of functions constrained by a higher-kinded class such as
    /// `Monad`.
    fn may_be_lazy(self, function: ValueId) -> bool {
        let value = &self.scope.values[function];
        let constraints = value.polytype.as_ref().map_or(&[][..], |polytype| &polytype.constraints);
        let is_higher = |(class, _)| self.scope.class(class).kind != Some(Kind::STAR);
        matches!(value.role, Role::Constructor { .. })
            || self.scope.values.name(function) == "++"
            || constraints.iter().any(|constraint| constraint.as_class().is_some_and(is_higher))
    }

    fn global(self, expr: ExprId) -> Option<ValueId> {
        self.resolution.target(expr).global()
    }

    fn local(self, expr: ExprId) -> Option<BinderId> {
        if let Target::Local(binder) = self.resolution.target(expr) { Some(binder) } else { None }
    }
}
