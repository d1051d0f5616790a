//! Unifies pairs of written types, and records the steps.
//!
//! The steps take two applications apart, as lecture notes do. Every pair that is left, such as an
//! unknown and a type, goes to the checker's own [`TypeStore::unify`], which solves or fails.

use rustc_hash::FxHashMap;

use super::equations::{Equation, Equations};
use crate::api::{Env, rejection};
use crate::describe::Describer;
use crate::diagnostics::{Diagnostic, Error, of_problems};
use crate::observe::{Fault, Step, StepKind};
use crate::problem::{ExerciseProblem, Limit, ProblemKind};
use crate::scope::Scope;
use crate::source::{Limits, Span};
use crate::syntax::abbreviated;
use crate::syntax::ast::Ast;
use crate::types::{Level, Shape, TypeId, TypeStore, TypeWalk, UnifyErrorKind};

/// The work at which the steps stop, roughly in type nodes visited or bytes printed. The types that
/// remain are then unified whole.
const MAX_WORK: usize = 500_000;

/// The result of [`unify`].
pub struct Unification {
    /// The text that the steps and the error refer to, with a line `left  with  right` for each pair.
    pub source: String,
    /// The steps, which are `Unify`, `Solve`, `Table` and `Fail`.
    pub steps: Vec<Step>,
    /// Whether the steps stop early. The result is for all the types even so.
    pub is_truncated: bool,
    /// The warnings about the types as they are written.
    pub warnings: Vec<Diagnostic>,
    /// The most general unifier, fully applied, with its unknowns in the order of the text.
    pub result: Result<Vec<(String, String)>, Error>,
}

/// Finds the most general substitution that makes the two types of each pair equal.
///
/// Every variable is an unknown, and of two unknowns the left one is solved. The synonyms of `env`
/// are expanded. Any other name needs no declaration, and takes any number of arguments.
///
/// ```
/// let unification = hm_core::exercise::unify(&hm_core::Env::empty(), &[["a -> a", "Int -> c"]]);
/// assert_eq!(unification.result?, [("a".into(), "Int".into()), ("c".into(), "Int".into())]);
/// # Ok::<(), hm_core::Error>(())
/// ```
pub fn unify(env: &Env, pairs: &[[&str; 2]]) -> Unification {
    let (source, equations) = Equations::read(env, pairs);
    let Equations { mut store, scope, unknowns, pairs, warnings } = match equations {
        Ok(equations) => equations,
        Err(error) => {
            let (steps, warnings) = (Vec::new(), Vec::new());
            return Unification {
                source,
                steps,
                is_truncated: false,
                warnings,
                result: Err(error),
            };
        }
    };
    let ast = Ast::default();
    let mut describer = Describer::new(&ast, &scope, &[]);
    for (unknown, name) in &unknowns {
        describer.names.of_variables.insert(*unknown, abbreviated(name).into_owned());
    }
    store.solves_left_from = Some(0);
    let (steps, solved) = (Vec::new(), Vec::new());
    let mut unifier =
        Unifier { store, scope: &scope, describer, steps, solved, is_truncated: false };
    let result = (pairs.iter().try_for_each(|equation| unifier.solve(equation)))
        .and_then(|()| unifier.substitution(&unknowns, env.limits))
        .map_err(|(span, problem)| rejection(span, problem, Some(&source)));
    let (Unifier { steps, is_truncated, .. }, warnings) =
        (unifier, of_problems(warnings, Some(&source)));
    Unification { source, steps, is_truncated, warnings, result }
}

type Unify<T> = Result<T, (Span, ProblemKind)>;

struct Unifier<'a> {
    /// The types. Its `effort` also counts the work of recording the steps.
    store: TypeStore,
    scope: &'a Scope,
    describer: Describer<'a>,
    steps: Vec<Step>,
    /// The unknowns that the steps have solved, in order.
    solved: Vec<TypeId>,
    is_truncated: bool,
}

impl Unifier<'_> {
    fn solve(&mut self, equation: &Equation) -> Unify<()> {
        let mut pending = vec![(equation.left, equation.right, 0)];
        while let Some((left, right, depth)) = pending.pop() {
            self.is_truncated |= self.store.effort > MAX_WORK;
            self.store.checks_occurs_eagerly = !self.is_truncated;
            if self.is_truncated {
                self.unify(left, right, equation, depth)?;
                continue;
            }
            let kind = StepKind::Unify { found: self.print(left), expected: self.print(right) };
            self.record(equation, depth, kind);
            match self.decompose(left, right) {
                Some(parts) => pending.extend(parts.into_iter().map(|(a, b)| (a, b, depth + 1))),
                None => self.unify(left, right, equation, depth)?,
            }
        }
        Ok(())
    }

    /// Returns the pairs of parts that have to be unified, last first, if the types are different
    /// applications whose heads are equal or can be made so.
    fn decompose(&mut self, mut left: TypeId, mut right: TypeId) -> Option<Vec<(TypeId, TypeId)>> {
        let mut parts = Vec::new();
        while let (Shape::Apply(f, x), Shape::Apply(g, y)) =
            (self.store.shape(left), self.store.shape(right))
        {
            parts.push((x, y));
            (left, right) = (f, g);
        }
        self.store.effort += parts.len();
        if parts.is_empty() {
            return None;
        }
        match (self.store.resolve(left), self.store.resolve(right)) {
            ((left, _), (right, _)) if left == right => {}
            ((_, Shape::Unknown(_)), _) | (_, (_, Shape::Unknown(_))) => parts.push((left, right)),
            _ => return None,
        }
        Some(parts)
    }

    fn unify(
        &mut self,
        left: TypeId,
        right: TypeId,
        equation: &Equation,
        depth: usize,
    ) -> Unify<()> {
        self.store.commit();
        if let Err(error) = self.store.unify(left, right, self.scope) {
            let other = equation.spans[1];
            let (fault, problem) = if error.kind == UnifyErrorKind::Infinite {
                let (unknown, ty) = error.variable_and_container(&mut self.store);
                let parts = (self.print(unknown), self.print(ty));
                (
                    Fault::Occurs(parts.0.clone(), parts.1.clone()),
                    ExerciseProblem::Occurs { parts, other },
                )
            } else {
                let parts = (self.print(left), self.print(right));
                (
                    Fault::Clash(parts.0.clone(), parts.1.clone()),
                    ExerciseProblem::Clash { parts, other },
                )
            };
            self.record(equation, depth, StepKind::Fail(fault));
            return Err((equation.spans[0], ProblemKind::Exercise(problem.into())));
        }
        let solved = self.store.newly_solved().next();
        if let Some(unknown) = solved.filter(|_| !self.is_truncated) {
            self.solved.push(unknown);
            let entries: Vec<_> =
                self.solved.clone().into_iter().map(|unknown| self.solution(unknown)).collect();
            let (unknown, ty) = entries[entries.len() - 1].clone();
            self.record(equation, depth, StepKind::Solve { unknown, ty });
            self.record(equation, depth, StepKind::Table { entries });
        }
        Ok(())
    }

    /// Prints each solved unknown's type in full, as a scheme is printed.
    fn substitution(
        &mut self,
        unknowns: &[(TypeId, String)],
        limits: Limits,
    ) -> Unify<Vec<(String, String)>> {
        let (store, mut walk) = (&mut self.store, TypeWalk::default());
        if store.has_cycle(&mut walk) {
            return Err((Span::default(), ProblemKind::Exercise(ExerciseProblem::Cycle.into())));
        }
        let names: FxHashMap<TypeId, &String> =
            unknowns.iter().map(|(ty, name)| (*ty, name)).collect();
        let (mut substitution, mut size) = (Vec::new(), 0);
        for (unknown, name) in unknowns {
            if store.link(*unknown).is_none() {
                continue;
            }
            let polytype = store.generalize(*unknown, &[], Level::TOP, &mut walk);
            let names = walk.variables().map(|variable| names.get(&variable).copied().cloned());
            let scheme = self.scope.open_scheme(&polytype, names.collect());
            size += walk.order().len() + scheme.bytes();
            substitution.push((name.clone(), scheme.with_print_limit(limits).to_string()));
            size += substitution[substitution.len() - 1].1.len();
            if size > limits.type_nodes {
                return Err((
                    Span::default(),
                    ProblemKind::Limit(Limit::TypeNodes(limits.type_nodes)),
                ));
            }
        }
        Ok(substitution)
    }

    fn solution(&mut self, unknown: TypeId) -> (String, String) {
        (self.describer.names.of_variables[&unknown].clone(), self.print(unknown))
    }

    fn print(&mut self, ty: TypeId) -> String {
        /// The work that printing a type counts as, beyond its length.
        const WORK_PER_TYPE: usize = 20;
        let text = self.describer.ty(&mut self.store, ty);
        self.store.effort += WORK_PER_TYPE + text.len();
        if text.contains('…') {
            // A wide tuple or a long name is read in full, so the cost may be that of the store.
            self.store.effort += self.store.len();
        }
        text
    }

    fn record(&mut self, equation: &Equation, depth: usize, kind: StepKind) {
        if !self.is_truncated {
            let range = equation.spans[0].to(equation.spans[1]).range();
            self.steps.push(Step { depth, range, kind });
        }
    }
}
