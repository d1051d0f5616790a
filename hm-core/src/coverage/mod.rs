//! Pattern coverage checking, and the other warnings about code that may fail when it runs.
//!
//! An [`Inferred`] program goes in, and only warnings come out, including those that earlier phases
//! held back. The checks run only if the program has no error so far, so every pattern is known to
//! fit its type. A match that takes too many steps to check gets a warning that says so.
//!
//! Exhaustiveness and redundancy are both Maranget's question of *usefulness*: a row of patterns is
//! useful if it matches some value that no row above it matches. A clause that is not useful is
//! redundant. A match is not exhaustive if an extra last row of wildcards is useful, and the values
//! that reach that row are the missing ones.
//!
//! | File | Job |
//! |---|---|
//! | `pattern.rs` | Views each pattern as a head constructor and its fields |
//! | `guards.rs` | Turns guards into further patterns of a row |
//! | `usefulness.rs` | Finds the useful rows of a pattern matrix |
//! | `missing.rs` | Builds patterns for the missing values |
//! | `reads.rs` | Warns of reading a field that some constructor lacks |
//! | `defaults.rs` | Warns of default methods that only call each other |
//! | `literals.rs` | Warns of literals that are out of range |

mod defaults;
mod guards;
mod literals;
mod missing;
mod pattern;
mod reads;
mod usefulness;

use std::ops::Range;

use self::guards::{Alternative, Holds, PatternVariables, Scrutinees};
use self::pattern::{PatternContext, PatternHead, Subpattern};
pub use self::usefulness::MAX_MISSING_PATTERNS;
use self::usefulness::{GaveUp, Usefulness};
use crate::infer::Inferred;
use crate::problem::{Matcher, ProblemKind, Problems, Unreachable};
use crate::resolve::{Match, Resolved};
use crate::source::{Limits, Span};
use crate::support::List;
use crate::syntax::ast::{Body, Clause, PatternId};

/// The steps that a match gets for each byte of its patterns and guards, before it uses the steps
/// that all matches share. The rate is scaled down if the host lowers the shared limit.
const STEPS_PER_BYTE: u64 = 16;

/// Warns of what may fail when the program runs. A program with an error gets no such warning,
/// since its patterns may not fit their types.
pub fn check(inferred: &mut Inferred, source: &str, problems: &mut Problems) {
    if problems.errors() > 0 {
        return;
    }
    let has_overloaded_literals = inferred.resolved.context().number_classes().is_some();
    let Resolved { ast, resolution, scope, declaration_info, limits, program, .. } =
        &mut inferred.resolved;
    let has_any_field_names = program.dialect.has_any_field_names;
    let context =
        PatternContext { ast, resolution, scope, has_overloaded_literals, has_any_field_names };
    check_matches(source, context, *limits, problems);
    reads::check_reads(&inferred.partial_reads, ast, scope, problems);
    defaults::check_defaults(ast, resolution, declaration_info, scope, problems);
    literals::check_literals(source, ast, &inferred.unbounded_literals, &program.dialect, problems);
    problems.all.append(&mut declaration_info.warnings);
}

fn check_matches(
    source: &str,
    context: PatternContext<'_>,
    limits: Limits,
    problems: &mut Problems,
) {
    let PatternContext { ast, resolution, .. } = context;
    let mut coverage = Coverage {
        context,
        source,
        limits,
        steps_left: limits.coverage_steps,
        usefulness: Usefulness::new(context),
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
    context: PatternContext<'a>,
    source: &'a str,
    limits: Limits,
    /// The steps that are left of the limit that all matches share.
    steps_left: usize,
    usefulness: Usefulness<'a>,
    problems: &'a mut Problems,
}

impl Coverage<'_> {
    /// Checks one match. `bound` is the pattern of a pattern binding, whose single clause has no
    /// patterns of its own.
    fn check(
        &mut self,
        span: Span,
        clauses: List<Clause>,
        bound: Option<PatternId>,
        matcher: &dyn Fn() -> Matcher,
    ) {
        let (context, clauses) = (self.context, &self.context.ast[clauses]);
        let patterns = |clause: &Clause| {
            if bound.is_some() { bound.as_slice() } else { &context.ast[clause.patterns] }
        };
        if clauses.iter().all(|clause| clause.body.plain().is_some())
            && is_trivially_exhaustive(context, clauses.iter().map(patterns))
        {
            return;
        }
        let mut scrutinees = Scrutinees::new(context, self.source);
        let (mut alternatives, mut bytes) = (Vec::with_capacity(clauses.len()), 0);
        for clause in clauses {
            bytes += clause.span.range().len();
            let Body::Guarded(guarded) = clause.body else {
                alternatives.push(Alternative::unguarded(patterns(clause)));
                continue;
            };
            let mut parameters = PatternVariables::default();
            parameters.add(context, &context.ast[clause.patterns]);
            for branch in &context.ast[guarded] {
                bytes += branch.span.range().len();
                alternatives.push(scrutinees.alternative(
                    patterns(clause),
                    branch.guards,
                    &parameters,
                ));
            }
        }
        if let Err(GaveUp) = self.analyse(&alternatives, scrutinees.count, bytes) {
            return self.problems.add(span, ProblemKind::CoverageGaveUp);
        }
        if !self.usefulness.missing.is_empty() {
            let what = matcher();
            let missing = missing::patterns(&self.usefulness, context, patterns(&clauses[0]).len());
            let mut by_clause = by_clause(clauses);
            let has_guards =
                by_clause.any(|(_, own)| alternatives[own].iter().all(Alternative::can_fail));
            self.problems.add(span, ProblemKind::NonExhaustive { what, missing, has_guards });
        }
        self.report_redundant(clauses, &alternatives);
    }

    /// Warns if the pattern inside a lazy pattern `~p` can fail to match.
    fn check_lazy(&mut self, span: Span, pattern: PatternId) {
        let row = [pattern];
        if is_trivially_exhaustive(self.context, [&row[..]].into_iter()) {
            return;
        }
        if let Err(GaveUp) = self.analyse(&[Alternative::unguarded(&row)], 0, span.range().len()) {
            return self.problems.add(span, ProblemKind::CoverageGaveUp);
        }
        if !self.usefulness.missing.is_empty() {
            let (what, missing) =
                (Matcher::LazyPattern, missing::patterns(&self.usefulness, self.context, 1));
            self.problems
                .add(span, ProblemKind::NonExhaustive { what, missing, has_guards: false });
        }
    }

    /// Computes the usefulness of a match's alternatives, within its budget. `scrutinees` is the
    /// number of expressions that its guards match on, and `bytes` is the length of its patterns
    /// and guards.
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

    /// Reports a clause as a whole if none of its alternatives is useful, and none has a guard of
    /// `False`. Otherwise it reports each redundant guard separately.
    fn report_redundant(&mut self, clauses: &[Clause], alternatives: &[Alternative<'_>]) {
        let (ast, is_useful) = (self.context.ast, &self.usefulness.is_useful);
        for (clause, own) in by_clause(clauses) {
            let is_false = |number: usize| alternatives[number].holds == Holds::Never;
            if !own.clone().any(|number| is_useful[number] || is_false(number)) {
                self.problems.add(clause.span, ProblemKind::Redundant(Unreachable::Clause));
            } else if let Body::Guarded(guarded) = clause.body {
                for (guarded, number) in
                    ast[guarded].iter().zip(own).filter(|pair| !is_useful[pair.1])
                {
                    let what =
                        if is_false(number) { Unreachable::FalseGuard } else { Unreachable::Guard };
                    self.problems.add(guarded.span, ProblemKind::Redundant(what));
                }
            }
        }
    }
}

/// Returns each clause with the range of indices of its alternatives.
fn by_clause(clauses: &[Clause]) -> impl Iterator<Item = (&Clause, Range<usize>)> {
    clauses.iter().scan(0, |end, clause| {
        let start = *end;
        *end += if let Body::Guarded(guarded) = clause.body { guarded.len() } else { 1 };
        Some((clause, start..*end))
    })
}

/// Recognises the commonest matches, which are exhaustive and have no redundant row, without
/// building a matrix. These are a single row of wildcards, and one row for each constructor in
/// declaration order with wildcards everywhere else.
fn is_trivially_exhaustive<'a>(
    context: PatternContext<'_>,
    mut rows: impl ExactSizeIterator<Item = &'a [PatternId]>,
) -> bool {
    let (count, mut previous) = (rows.len(), None);
    rows.all(|row| {
        let mut tests = row.iter().enumerate().filter_map(|(column, &pattern)| {
            Some((column, context.deconstruct(Subpattern::Pattern(pattern))?))
        });
        let Some((column, (head, fields))) = tests.next() else { return count == 1 };
        let number =
            if let PatternHead::Constructor(constructor) = head { constructor.index() } else { 0 };
        previous
            .replace((column, number))
            .is_none_or(|before| before.0 == column && before.1 < number)
            && context.is_complete_signature(head, count)
            && tests.next().is_none()
            && context.subpatterns(fields).all(|(_, field)| context.deconstruct(field).is_none())
    })
}
