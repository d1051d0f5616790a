//! Maranget's usefulness algorithm, for all the rows of a pattern matrix at once. The matrix is
//! specialised on one *occurrence* (a position in the matched values) after another.
//!
//! Three things keep the work from growing exponentially on the matches that people write:
//!
//! - A row lists only the occurrences that it tests, and the matrix is split on an occurrence that
//!   its first row tests.
//! - No row is kept below a row that matches everything.
//! - If the heads at an occurrence are not a complete signature, a row with a wildcard there is
//!   useful exactly if it is useful in the default matrix. In the specialised matrices that row is
//!   not *relevant*: it is kept only because it hides values from later rows.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::guards::{Alternative, Holds};
use super::pattern::{Fields, PatternContext, PatternHead, Subpattern};
use crate::syntax::ast::PatternKind;

/// The search for missing values stops once it has found this many.
pub const MAX_MISSING_PATTERNS: usize = 4;

/// This many branches are searched linearly, which is faster than hashing. Later ones go in a map.
const MAX_LINEAR_BRANCHES: usize = 8;

/// A position in the matched values. The parameters are numbered from 0, the expressions that
/// guards match on come next, and the fields of constructors are numbered as they are reached.
pub type Occurrence = usize;

/// The error when a match has used up its steps.
pub struct GaveUp;

/// The results of analysing one match, with working storage that is reused for the next.
pub struct Usefulness<'a> {
    context: PatternContext<'a>,
    pub steps_left: usize,
    /// Whether some value reaches the alternative, indexed by alternative.
    pub is_useful: Vec<bool>,
    /// For each missing value, the index in `decisions` of the last decision on the path to it, or
    /// `None` if that path is empty.
    pub missing: Vec<Option<usize>>,
    pub decisions: Vec<Decision>,
    /// The tests of all rows. Each row refers to a range of them.
    tests: Vec<Test>,
    /// The number of occurrences so far, which is also the next one to allocate.
    occurrence_count: usize,
    /// The matrices that are still to be split, with the next one last.
    pending: Vec<Matrix>,
}

/// An edge of the decision tree: what one branch assumes about one occurrence.
pub struct Decision {
    /// The index of the decision before this one on the path, or `None` at the root.
    pub previous: Option<usize>,
    pub occurrence: Occurrence,
    pub choice: Choice,
}

pub enum Choice {
    /// The value has this head, and its fields are numbered from this occurrence.
    Is(PatternHead, Occurrence),
    /// The value has none of these heads. This is the branch of the default matrix.
    NoneOf(Vec<PatternHead>),
}

/// A pattern other than a wildcard, at one occurrence.
#[derive(Clone, Copy)]
struct Test {
    occurrence: Occurrence,
    head: PatternHead,
    fields: Fields,
}

#[derive(Clone)]
struct Row {
    /// The index of the row's alternative, or `None` for the extra last row of wildcards.
    alternative: Option<usize>,
    /// Whether a guard may fail even if all the tests pass.
    can_fall_through: bool,
    /// Whether this matrix has to decide if the row is useful.
    is_relevant: bool,
    tests: Range<usize>,
}

struct Matrix {
    rows: Vec<Row>,
    /// The index of the last decision on the path to this matrix.
    decision: Option<usize>,
}

/// The specialised matrix for one head.
struct Branch {
    head: PatternHead,
    first_field: Occurrence,
    rows: Vec<Row>,
}

impl Row {
    fn order(&self) -> usize {
        self.alternative.unwrap_or(usize::MAX)
    }

    fn matches_everything(&self) -> bool {
        self.tests.is_empty() && !self.can_fall_through
    }
}

impl<'a> Usefulness<'a> {
    pub fn new(context: PatternContext<'a>) -> Usefulness<'a> {
        Usefulness {
            context,
            steps_left: 0,
            is_useful: Vec::new(),
            missing: Vec::new(),
            decisions: Vec::new(),
            tests: Vec::new(),
            occurrence_count: 0,
            pending: Vec::new(),
        }
    }

    /// Fills in `is_useful` and `missing` for one match, in at most `steps` steps. `expressions` is
    /// the number of occurrences that the guards add.
    pub fn analyse(
        &mut self,
        alternatives: &[Alternative<'_>],
        expressions: usize,
        steps: usize,
    ) -> Result<(), GaveUp> {
        self.steps_left = steps;
        self.is_useful.clear();
        self.is_useful.resize(alternatives.len(), false);
        self.missing.clear();
        self.decisions.clear();
        self.tests.clear();
        self.pending.clear();

        let parameters = alternatives[0].patterns.len();
        self.occurrence_count = parameters + expressions;
        let mut rows = Vec::with_capacity(alternatives.len() + 1);
        for (number, alternative) in alternatives.iter().enumerate() {
            if alternative.holds == Holds::Never {
                continue;
            }
            let start = self.tests.len();
            // This is charged because a clause's patterns are visited again for each of its guards.
            self.charge(alternative.patterns.len())?;
            for (occurrence, &pattern) in alternative.patterns.iter().enumerate() {
                self.push_test(occurrence, Subpattern::Pattern(pattern), alternative)?;
            }
            for &(occurrence, subpattern) in &alternative.on_expressions {
                self.push_test(parameters + occurrence, subpattern, alternative)?;
            }
            rows.push(Row {
                alternative: Some(number),
                can_fall_through: alternative.holds == Holds::Maybe,
                is_relevant: true,
                tests: start..self.tests.len(),
            });
        }
        rows.push(Row {
            alternative: None,
            can_fall_through: false,
            is_relevant: true,
            tests: 0..0,
        });
        self.mark_and_queue(Matrix { rows, decision: None });
        while let Some(matrix) = self.pending.pop() {
            self.split(matrix, alternatives)?;
        }
        Ok(())
    }

    /// Marks the leading rows that have no tests left as useful, and queues the rest of the matrix
    /// if values can get past them.
    fn mark_and_queue(&mut self, Matrix { mut rows, decision }: Matrix) {
        let untested = rows.iter().take_while(|row| row.tests.is_empty()).count();
        for row in rows.drain(..untested) {
            match row.alternative {
                Some(number) => self.is_useful[number] = true,
                None => self.missing.push(decision),
            }
            if !row.can_fall_through {
                return;
            }
        }
        if !rows.is_empty() {
            self.pending.push(Matrix { rows, decision });
        }
    }

    /// Returns whether a relevant row still needs an answer. The row of wildcards does until enough
    /// missing values are known.
    fn is_undecided(&self, row: &Row) -> bool {
        row.is_relevant
            && row
                .alternative
                .map_or(self.missing.len() < MAX_MISSING_PATTERNS, |number| !self.is_useful[number])
    }

    /// Splits a matrix at one occurrence, into a specialised matrix for each head there, and a
    /// default matrix if those heads are not a complete signature.
    fn split(
        &mut self,
        Matrix { mut rows, decision: previous }: Matrix,
        alternatives: &[Alternative<'_>],
    ) -> Result<(), GaveUp> {
        rows.truncate(
            rows.iter().rposition(|row| self.is_undecided(row)).map_or(0, |last| last + 1),
        );
        let Some(first) = rows.first() else { return Ok(()) };
        let occurrence = self.tests[first.tests.start].occurrence;
        let (mut branches, mut default) = self.specialise(rows, occurrence, alternatives)?;

        // A host's constant does not help to cover its type. Any value that is missing under it is
        // also missing under another head, or in the default matrix.
        let (mut sample, mut count) = (branches[0].head, 0);
        for Branch { head, rows, .. } in &mut branches {
            if head.is_constant() {
                rows.pop_if(|row| row.alternative.is_none());
            } else {
                (sample, count) = (*head, count + 1);
            }
        }
        let is_complete = self.context.is_complete_signature(sample, count);
        let first_pending = self.pending.len();
        if !is_complete {
            let heads: Vec<PatternHead> = branches.iter().map(|branch| branch.head).collect();
            // A value that cannot be constructed is not missing. A clause for such a value is still
            // not reported as redundant.
            if self.context.are_others_impossible(&heads) {
                default.pop_if(|row| row.alternative.is_none());
            }
            self.decisions.push(Decision { previous, occurrence, choice: Choice::NoneOf(heads) });
            for row in branches.iter_mut().flat_map(|branch| &mut branch.rows) {
                row.is_relevant &= default.binary_search_by_key(&row.order(), Row::order).is_err();
            }
            self.mark_and_queue(Matrix { rows: default, decision: Some(self.decisions.len() - 1) });
        }
        for Branch { head, first_field, mut rows } in branches {
            rows.truncate(rows.iter().rposition(|row| row.is_relevant).map_or(0, |last| last + 1));
            self.decisions.push(Decision {
                previous,
                occurrence,
                choice: Choice::Is(head, first_field),
            });
            self.mark_and_queue(Matrix { rows, decision: Some(self.decisions.len() - 1) });
        }
        self.pending[first_pending..].reverse();
        Ok(())
    }

    /// Returns the specialised matrix for each head at `occurrence`, and the default matrix. A row
    /// with a wildcard there goes into all of them.
    fn specialise(
        &mut self,
        rows: Vec<Row>,
        occurrence: Occurrence,
        alternatives: &[Alternative<'_>],
    ) -> Result<(Vec<Branch>, Vec<Row>), GaveUp> {
        let (mut branches, mut default) = (Vec::<Branch>::new(), Vec::<Row>::new());
        let mut numbers = FxHashMap::default();
        // These are the indices of the branches that may still accept rows.
        let mut open: Vec<usize> = Vec::new();
        let is_closed = |rows: &[Row]| rows.last().is_some_and(Row::matches_everything);
        for row in rows {
            self.charge(row.tests.len() + 1)?;
            let Some(at) = row.tests.clone().find(|&at| self.tests[at].occurrence == occurrence)
            else {
                open.retain(|&number| !is_closed(&branches[number].rows));
                self.charge(open.len())?;
                open.iter().for_each(|&number| branches[number].rows.push(row.clone()));
                default.push(row);
                if is_closed(&default) { break } else { continue }
            };
            let head = self.tests[at].head;
            let early =
                branches.iter().take(MAX_LINEAR_BRANCHES).position(|branch| branch.head == head);
            let next = branches.len();
            let number = early.unwrap_or_else(|| {
                if next < MAX_LINEAR_BRANCHES { next } else { *numbers.entry(head).or_insert(next) }
            });
            if number == next {
                self.charge(default.len())?;
                branches.push(Branch {
                    head,
                    first_field: self.occurrence_count,
                    rows: default.clone(),
                });
                self.occurrence_count += self.context.arity(head);
                open.push(number);
            }
            let (branch, alternative) = (&mut branches[number], &alternatives[row.order()]);
            if !is_closed(&branch.rows)
                && let Some(tests) =
                    self.specialised_tests(branch, occurrence, &row, alternative)?
            {
                branch.rows.push(Row { tests, ..row });
            }
        }
        Ok((branches, default))
    }

    /// Returns the tests that are left of a row once `occurrence` has the branch's head. Guards can
    /// test one occurrence twice, and the result is `None` if the row needs two different heads
    /// there.
    fn specialised_tests(
        &mut self,
        branch: &Branch,
        occurrence: Occurrence,
        row: &Row,
        alternative: &Alternative<'_>,
    ) -> Result<Option<Range<usize>>, GaveUp> {
        let (start, context) = (self.tests.len(), self.context);
        for at in row.tests.clone() {
            match self.tests[at] {
                test if test.occurrence != occurrence => {}
                test if test.head != branch.head => return Ok(None),
                test => {
                    for (position, subpattern) in context.subpatterns(test.fields) {
                        self.push_test(branch.first_field + position, subpattern, alternative)?;
                    }
                }
            }
        }
        for at in row.tests.clone() {
            if self.tests[at].occurrence != occurrence {
                self.tests.push(self.tests[at]);
            }
        }
        Ok(Some(start..self.tests.len()))
    }

    /// Adds the test that a subpattern makes, and the tests that guards make on any variable that
    /// it binds to the same occurrence.
    fn push_test(
        &mut self,
        occurrence: Occurrence,
        subpattern: Subpattern,
        alternative: &Alternative<'_>,
    ) -> Result<(), GaveUp> {
        let (mut next, mut pending) = (Some(subpattern), Vec::new());
        while let Some(subpattern) = next {
            let kind = if let Subpattern::Pattern(pattern) = subpattern {
                Some(self.context.ast[pattern].kind)
            } else {
                None
            };
            if let Some(PatternKind::Variable(binder) | PatternKind::As(binder, _)) = kind
                && let Some(subpatterns) = alternative.on_variables.get(&binder)
            {
                self.charge(subpatterns.len())?;
                pending.extend(subpatterns);
            }
            if let Some(PatternKind::As(_, inner)) = kind {
                pending.push(Subpattern::Pattern(inner));
            } else if let Some((head, fields)) = self.context.deconstruct(subpattern) {
                self.tests.push(Test { occurrence, head, fields });
            }
            next = pending.pop();
        }
        Ok(())
    }

    fn charge(&mut self, steps: usize) -> Result<(), GaveUp> {
        let left = self.steps_left.checked_sub(steps);
        self.steps_left = left.unwrap_or(0);
        left.map(|_| ()).ok_or(GaveUp)
    }
}
