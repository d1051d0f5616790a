//! Coverage: do some clauses match every value, and does each of them match any?
//!
//! Both are Maranget's question of *usefulness*: a row of patterns is useful if some value reaches
//! it past the rows above. A clause that is not useful is redundant, and if an extra last row of
//! wildcards is useful, the value that reaches it is missing.

mod defaults;
mod guards;
mod literals;
mod missing;
mod reads;
mod shape;
mod usefulness;

use std::ops::Range;

use self::guards::{Alternative, Holds, Scrutinees, Variables};
use self::shape::{PatternHead, Shapes, Subpattern};
pub use self::usefulness::MOST_MISSING;
use self::usefulness::{GaveUp, Usefulness};
use crate::infer::Inferred;
use crate::problem::{Matcher, ProblemKind, Problems, Unreachable};
use crate::resolve::{Match, Resolution, Resolved};
use crate::scope::Scope;
use crate::source::{Limits, Span};
use crate::support::List;
use crate::syntax::ast::{Ast, Body, Clause, PatternId};

/// The steps that a match gets for each byte of its patterns and guards, before it draws on the shared limit.
const STEPS_PER_BYTE: u64 = 16;

/// Warns of what may fail when the program runs. A program with an error gets no such warning,
/// since its patterns may not fit their types.
pub fn check(inferred: &mut Inferred, source: &str, problems: &mut Problems) {
    if problems.errors() > 0 {
        return;
    }
    let Resolved { ast, resolution, scope, obligations, limits, .. } = &mut inferred.resolved;
    check_matches(source, ast, resolution, scope, *limits, problems);
    reads::check_reads(&inferred.partial_reads, ast, scope, problems);
    defaults::check_defaults(ast, resolution, obligations, scope, problems);
    literals::check_literals(source, ast, problems);
    problems.all.append(&mut obligations.warnings);
}

fn check_matches(
    source: &str,
    ast: &Ast,
    resolution: &Resolution,
    scope: &Scope,
    limits: Limits,
    problems: &mut Problems,
) {
    let shapes = Shapes { ast, resolution, scope };
    let mut coverage = Coverage {
        shapes,
        source,
        limits,
        steps_left: limits.coverage_steps,
        usefulness: Usefulness::new(shapes),
        problems,
    };
    for &matcher in &resolution.matches {
        if coverage.problems.has_unlisted_warnings {
            break;
        }
        match matcher {
            Match::Case(span, alternatives) => {
                coverage.check(span, alternatives, None, &|| Matcher::Case)
            }
            Match::Lambda(clause) => {
                coverage.check(ast[clause].span, List::single(clause), None, &|| Matcher::Lambda)
            }
            Match::Lazy(span, pattern) => coverage.check_lazy(span, pattern),
            Match::Function(binding) => {
                let (binding, first) = (ast[binding], ast[ast[binding].clauses.nth(0)]);
                coverage.check(first.span, binding.clauses, binding.pattern, &|| match binding
                    .pattern
                {
                    Some(_) => Matcher::Binding,
                    None => Matcher::Function(ast[ast[binding.binders.nth(0)].symbol].to_owned()),
                });
            }
        }
    }
}

struct Coverage<'a> {
    shapes: Shapes<'a>,
    source: &'a str,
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
        matcher: &dyn Fn() -> Matcher,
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
        let mut scrutinees = Scrutinees::new(shapes, self.source);
        let (mut alternatives, mut bytes) = (Vec::with_capacity(clauses.len()), 0);
        for clause in clauses {
            bytes += clause.span.range().len();
            let Body::Guarded(guarded) = clause.body else {
                alternatives.push(Alternative::unguarded(patterns(clause)));
                continue;
            };
            let mut parameters = Variables::default();
            parameters.add(shapes, &shapes.ast[clause.patterns]);
            for it in &shapes.ast[guarded] {
                bytes += it.span.range().len();
                alternatives.push(scrutinees.alternative(patterns(clause), it.guards, &parameters));
            }
        }
        if let Err(GaveUp) = self.analyse(&alternatives, scrutinees.count, bytes) {
            return self.problems.add(span, ProblemKind::CoverageGaveUp);
        }
        if !self.usefulness.missing.is_empty() {
            let what = matcher();
            let missing = missing::patterns(&self.usefulness, shapes, patterns(&clauses[0]).len());
            let mut by_clause = by_clause(clauses);
            let has_guards =
                by_clause.any(|(_, own)| alternatives[own].iter().all(Alternative::can_fail));
            self.problems.add(span, ProblemKind::NonExhaustive { what, missing, has_guards });
        }
        self.report_unreached(clauses, &alternatives);
    }

    fn check_lazy(&mut self, span: Span, pattern: PatternId) {
        let row = [pattern];
        if is_plainly_complete(self.shapes, [&row[..]].into_iter()) {
            return;
        }
        if let Err(GaveUp) = self.analyse(&[Alternative::unguarded(&row)], 0, span.range().len()) {
            return self.problems.add(span, ProblemKind::CoverageGaveUp);
        }
        if !self.usefulness.missing.is_empty() {
            let (what, missing) =
                (Matcher::LazyPattern, missing::patterns(&self.usefulness, self.shapes, 1));
            self.problems
                .add(span, ProblemKind::NonExhaustive { what, missing, has_guards: false });
        }
    }

    /// Searches the alternatives of a match whose patterns and guards take so many `bytes`.
    fn analyse(
        &mut self,
        alternatives: &[Alternative<'_>],
        scrutinees: usize,
        bytes: usize,
    ) -> Result<(), GaveUp> {
        let own = bytes as u64 * STEPS_PER_BYTE * self.limits.coverage_steps as u64
            / Limits::MAX.coverage_steps as u64;
        let steps = self.steps_left + own.min(self.limits.match_steps() as u64) as usize;
        let outcome = self.usefulness.analyse(alternatives, scrutinees, steps);
        self.steps_left = self.steps_left.min(self.usefulness.steps_left);
        outcome
    }

    /// A clause is reported as a whole if it can be, and otherwise guard by guard.
    fn report_unreached(&mut self, clauses: &[Clause], alternatives: &[Alternative<'_>]) {
        let (ast, is_reached) = (self.shapes.ast, &self.usefulness.is_reached);
        for (clause, own) in by_clause(clauses) {
            let is_false = |number: usize| alternatives[number].holds == Holds::Never;
            if !own.clone().any(|number| is_reached[number] || is_false(number)) {
                self.problems.add(clause.span, ProblemKind::Redundant(Unreachable::Clause));
            } else if let Body::Guarded(guarded) = clause.body {
                for (guarded, number) in ast[guarded].iter().zip(own).filter(|it| !is_reached[it.1])
                {
                    let what =
                        if is_false(number) { Unreachable::FalseGuard } else { Unreachable::Guard };
                    self.problems.add(guarded.span, ProblemKind::Redundant(what));
                }
            }
        }
    }
}

/// Each clause with the numbers of its alternatives.
fn by_clause(clauses: &[Clause]) -> impl Iterator<Item = (&Clause, Range<usize>)> {
    clauses.iter().scan(0, |end, clause| {
        let start = *end;
        *end += if let Body::Guarded(guarded) = clause.body { guarded.len() } else { 1 };
        Some((clause, start..*end))
    })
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
            .filter_map(|(column, &it)| Some((column, shapes.split(Subpattern::Pattern(it))?)));
        let Some((column, (head, fields))) = tests.next() else { return count == 1 };
        let number =
            if let PatternHead::Constructor(constructor) = head { constructor.index() } else { 0 };
        previous
            .replace((column, number))
            .is_none_or(|before| before.0 == column && before.1 < number)
            && shapes.is_complete(head, count)
            && tests.next().is_none()
            && shapes.pieces(fields).all(|(_, field)| shapes.split(field).is_none())
    })
}
