//! Coverage: do some clauses match every value, and does each of them match any?
//!
//! Both are Maranget's question of *usefulness*: a row of patterns is useful if some value reaches
//! it past the rows above. A clause that is not useful is redundant, and if an extra last row of
//! wildcards is useful, the value that reaches it is missing.

mod shape;
mod usefulness;
mod witness;

use self::shape::{Head, Piece, Shapes};
pub use self::usefulness::MOST_MISSING;
use self::usefulness::{GaveUp, Usefulness};
use crate::problem::{Matcher, ProblemKind, Problems};
use crate::resolve::{Match, Resolution, Target};
use crate::scope::{Scope, TRUE};
use crate::source::{Limits, Span};
use crate::support::List;
use crate::syntax::ast::{Ast, Body, Clause, ExprId, ExprKind, PatternId, Statement};

/// The steps that a match gets for each byte of its patterns, before it draws on the shared limit.
const STEPS_PER_BYTE: u64 = 16;

/// Checks every match of a well-typed program.
pub fn check(
    ast: &Ast,
    resolution: &Resolution,
    scope: &Scope<'_>,
    limits: Limits,
    problems: &mut Problems,
) {
    let shapes = Shapes { ast, resolution, scope };
    let mut coverage = Coverage {
        shapes,
        limits,
        steps_left: limits.coverage_steps,
        usefulness: Usefulness::new(shapes),
        problems,
    };
    for &matcher in &resolution.matches {
        match matcher {
            Match::Case(span, alternatives) => {
                coverage.check(span, alternatives, None, || Matcher::Case)
            }
            Match::Lambda(clause) => {
                coverage.check(ast[clause].span, List::single(clause), None, || Matcher::Lambda)
            }
            Match::Function(binding) => {
                let (binding, first) = (ast[binding], ast[ast[binding].clauses.nth(0)]);
                coverage.check(first.span, binding.clauses, binding.pattern, || {
                    match binding.pattern {
                        Some(_) => Matcher::Binding,
                        None => {
                            Matcher::Function(ast[ast[binding.binders.nth(0)].symbol].to_owned())
                        }
                    }
                });
            }
        }
    }
}

struct Coverage<'a> {
    shapes: Shapes<'a>,
    limits: Limits,
    steps_left: usize,
    usefulness: Usefulness<'a>,
    problems: &'a mut Problems,
}

impl Coverage<'_> {
    /// `bound` is the pattern of a pattern binding, whose one clause has none of its own.
    fn check(
        &mut self,
        span: Span,
        clauses: List<Clause>,
        bound: Option<PatternId>,
        matcher: impl FnOnce() -> Matcher,
    ) {
        let (shapes, clauses) = (self.shapes, &self.shapes.ast[clauses]);
        let patterns = |clause: &Clause| {
            if bound.is_some() { bound.as_slice() } else { &shapes.ast[clause.patterns] }
        };
        if clauses.iter().all(|clause| clause.body.plain().is_some())
            && is_plainly_complete(shapes, clauses.iter().map(patterns))
        {
            return;
        }
        let bytes: usize = clauses.iter().map(|clause| clause.span.range().len()).sum();
        let own = bytes as u64 * STEPS_PER_BYTE * self.limits.coverage_steps as u64
            / Limits::MAX.coverage_steps as u64;
        let rows =
            clauses.iter().map(|clause| (patterns(clause), can_fall_through(shapes, clause)));
        let outcome = self.usefulness.analyse(rows, self.steps_left + own as usize);
        self.steps_left = self.steps_left.min(self.usefulness.steps_left);
        if let Err(GaveUp) = outcome {
            return self.problems.add(span, ProblemKind::CoverageGaveUp);
        }
        if !self.usefulness.missing.is_empty() {
            let what = matcher();
            let missing =
                witness::missing_patterns(&self.usefulness, shapes, patterns(&clauses[0]).len());
            let has_guards = clauses.iter().any(|clause| can_fall_through(shapes, clause));
            self.problems.add(span, ProblemKind::NonExhaustive { what, missing, has_guards });
        }
        for (clause, _) in
            clauses.iter().zip(&self.usefulness.is_reached).filter(|(_, is_reached)| !**is_reached)
        {
            self.problems.add(clause.span, ProblemKind::Redundant);
        }
    }
}

/// The commonest matches need no search: one row that tests nothing, or a row for each constructor
/// in turn that tests nothing else.
fn is_plainly_complete<'a>(
    shapes: Shapes<'_>,
    mut rows: impl ExactSizeIterator<Item = &'a [PatternId]>,
) -> bool {
    let (count, mut previous) = (rows.len(), None);
    rows.all(|row| {
        let mut tests = row
            .iter()
            .enumerate()
            .filter_map(|(column, &it)| Some((column, shapes.split(Piece::Pattern(it))?)));
        let Some((column, (head, fields))) = tests.next() else { return count == 1 };
        let number =
            if let Head::Constructor(constructor) = head { constructor.index() } else { 0 };
        previous
            .replace((column, number))
            .is_none_or(|before| before.0 == column && before.1 < number)
            && shapes.is_complete(head, count)
            && tests.next().is_none()
            && shapes.pieces(fields).all(|field| shapes.split(field).is_none())
    })
}

/// Whether a value that matches a clause's patterns may still be turned away by its guards.
fn can_fall_through(shapes: Shapes<'_>, clause: &Clause) -> bool {
    let always_holds = |guard: &Statement| match *guard {
        Statement::Let(_) => true,
        Statement::Bind(pattern, _) => shapes.is_irrefutable(pattern),
        Statement::Expr(condition) => is_plainly_true(shapes, condition),
    };
    match clause.body {
        Body::Plain(_) => false,
        Body::Guarded(alternatives) => !shapes.ast[alternatives]
            .iter()
            .any(|it| shapes.ast[it.guards].iter().all(always_holds)),
    }
}

fn is_plainly_true(Shapes { ast, resolution, scope }: Shapes<'_>, condition: ExprId) -> bool {
    match (ast[condition].kind, resolution.target(condition)) {
        (ExprKind::Name(symbol), Target::Global(value)) => {
            value == TRUE || (&ast[symbol] == "otherwise" && scope.values.is_prelude(value))
        }
        _ => false,
    }
}
