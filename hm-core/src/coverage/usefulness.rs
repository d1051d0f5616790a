//! The usefulness of all rows at once, by splitting the matrix on one place after another.
//!
//! Three things keep this from growing exponentially on the matches that people write:
//!
//! - A row lists only the places that it tests, and the split is on one that the first row tests.
//! - Nothing is kept below a row that matches everything.
//! - When some constructor is unmentioned, a row that does not test the place is useful exactly
//!   if it is useful for that constructor. In the other branches it only blocks later rows.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::guards::{Alternative, Holds};
use super::shape::{Fields, PatternHead, Shapes, Subpattern};
use crate::syntax::ast::PatternKind;

/// The search for missing values stops once it has this many.
pub const MOST_MISSING: usize = 4;

/// Up to this many branches, searching them beats hashing.
const FEW_BRANCHES: usize = 8;

/// A part of the matched values. The parameters are 0, 1, …, then come the expressions in guards,
/// and fields are numbered as found.
pub type Occurrence = usize;

pub struct GaveUp;

pub struct Usefulness<'a> {
    shapes: Shapes<'a>,
    pub steps_left: usize,
    /// By alternative.
    pub is_reached: Vec<bool>,
    /// The last decision on the way to each missing value.
    pub missing: Vec<Option<usize>>,
    pub decisions: Vec<Decision>,
    tests: Vec<Test>,
    places: usize,
    pending: Vec<Matrix>,
}

/// What a branch knows about one place.
pub struct Decision {
    pub previous: Option<usize>,
    pub place: Occurrence,
    pub choice: Choice,
}

pub enum Choice {
    /// The head, and the place of its first field.
    Is(PatternHead, Occurrence),
    NoneOf(Vec<PatternHead>),
}

#[derive(Clone, Copy)]
struct Test {
    place: Occurrence,
    head: PatternHead,
    fields: Fields,
}

#[derive(Clone)]
struct Row {
    /// Nothing for the extra row of wildcards.
    alternative: Option<usize>,
    can_fall_through: bool,
    /// Whether this branch has to find out if the row is useful.
    is_in_question: bool,
    tests: Range<usize>,
}

struct Matrix {
    rows: Vec<Row>,
    decision: Option<usize>,
}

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
    pub fn new(shapes: Shapes<'a>) -> Usefulness<'a> {
        Usefulness {
            shapes,
            steps_left: 0,
            is_reached: Vec::new(),
            missing: Vec::new(),
            decisions: Vec::new(),
            tests: Vec::new(),
            places: 0,
            pending: Vec::new(),
        }
    }

    /// `expressions` is the number of places that the alternatives' guards add.
    pub fn analyse(
        &mut self,
        alternatives: &[Alternative<'_>],
        expressions: usize,
        steps: usize,
    ) -> Result<(), GaveUp> {
        self.steps_left = steps;
        self.is_reached.clear();
        self.is_reached.resize(alternatives.len(), false);
        self.missing.clear();
        self.decisions.clear();
        self.tests.clear();
        self.pending.clear();

        let parameters = alternatives[0].patterns.len();
        self.places = parameters + expressions;
        let mut rows = Vec::with_capacity(alternatives.len() + 1);
        for (number, alternative) in alternatives.iter().enumerate() {
            if alternative.holds == Holds::Never {
                continue;
            }
            let start = self.tests.len();
            // A clause's patterns are gone through again for each of its guards.
            self.spend(alternative.patterns.len())?;
            for (place, &pattern) in alternative.patterns.iter().enumerate() {
                self.push_test(place, Subpattern::Pattern(pattern), alternative)?;
            }
            for &(place, piece) in &alternative.on_expressions {
                self.push_test(parameters + place, piece, alternative)?;
            }
            rows.push(Row {
                alternative: Some(number),
                can_fall_through: alternative.holds == Holds::Maybe,
                is_in_question: true,
                tests: start..self.tests.len(),
            });
        }
        rows.push(Row {
            alternative: None,
            can_fall_through: false,
            is_in_question: true,
            tests: 0..0,
        });
        self.settle(Matrix { rows, decision: None });
        while let Some(matrix) = self.pending.pop() {
            self.split(matrix, alternatives)?;
        }
        Ok(())
    }

    /// Notes the rows that are reached without further tests, and queues whatever is still open.
    fn settle(&mut self, Matrix { mut rows, decision }: Matrix) {
        let untested = rows.iter().take_while(|row| row.tests.is_empty()).count();
        for row in rows.drain(..untested) {
            match row.alternative {
                Some(number) => self.is_reached[number] = true,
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

    fn is_open(&self, row: &Row) -> bool {
        row.is_in_question
            && row
                .alternative
                .map_or(self.missing.len() < MOST_MISSING, |number| !self.is_reached[number])
    }

    /// Specialises a matrix for each head at one place, and for all other heads together.
    fn split(
        &mut self,
        Matrix { mut rows, decision: previous }: Matrix,
        alternatives: &[Alternative<'_>],
    ) -> Result<(), GaveUp> {
        rows.truncate(rows.iter().rposition(|row| self.is_open(row)).map_or(0, |last| last + 1));
        let Some(first) = rows.first() else { return Ok(()) };
        let place = self.tests[first.tests.start].place;
        let (mut branches, mut default) = self.specialise(rows, place, alternatives)?;

        let is_complete = self.shapes.is_complete(branches[0].head, branches.len());
        let first_pending = self.pending.len();
        if !is_complete {
            let heads: Vec<PatternHead> = branches.iter().map(|branch| branch.head).collect();
            // An impossible value is not missing, but a clause for one is not called redundant.
            if self.shapes.are_others_impossible(&heads) {
                default.pop_if(|row| row.alternative.is_none());
            }
            self.decisions.push(Decision { previous, place, choice: Choice::NoneOf(heads) });
            for row in branches.iter_mut().flat_map(|branch| &mut branch.rows) {
                row.is_in_question &=
                    default.binary_search_by_key(&row.order(), Row::order).is_err();
            }
            self.settle(Matrix { rows: default, decision: Some(self.decisions.len() - 1) });
        }
        for Branch { head, first_field, mut rows } in branches {
            rows.truncate(
                rows.iter().rposition(|row| row.is_in_question).map_or(0, |last| last + 1),
            );
            self.decisions.push(Decision {
                previous,
                place,
                choice: Choice::Is(head, first_field),
            });
            self.settle(Matrix { rows, decision: Some(self.decisions.len() - 1) });
        }
        self.pending[first_pending..].reverse();
        Ok(())
    }

    /// Sorts the rows by their head at `place`. One that has none there goes into every branch,
    /// and into the default matrix.
    fn specialise(
        &mut self,
        rows: Vec<Row>,
        place: Occurrence,
        alternatives: &[Alternative<'_>],
    ) -> Result<(Vec<Branch>, Vec<Row>), GaveUp> {
        let (mut branches, mut default) = (Vec::<Branch>::new(), Vec::<Row>::new());
        let mut numbers = FxHashMap::default();
        let mut open: Vec<usize> = Vec::new();
        let is_closed = |rows: &[Row]| rows.last().is_some_and(Row::matches_everything);
        for row in rows {
            self.spend(row.tests.len() + 1)?;
            let Some(at) = row.tests.clone().find(|&at| self.tests[at].place == place) else {
                open.retain(|&number| !is_closed(&branches[number].rows));
                self.spend(open.len())?;
                open.iter().for_each(|&number| branches[number].rows.push(row.clone()));
                default.push(row);
                if is_closed(&default) { break } else { continue }
            };
            let head = self.tests[at].head;
            let early = branches.iter().take(FEW_BRANCHES).position(|branch| branch.head == head);
            let next = branches.len();
            let number = early.unwrap_or_else(|| {
                if next < FEW_BRANCHES { next } else { *numbers.entry(head).or_insert(next) }
            });
            if number == next {
                self.spend(default.len())?;
                branches.push(Branch { head, first_field: self.places, rows: default.clone() });
                self.places += self.shapes.arity(head);
                open.push(number);
            }
            let (branch, alternative) = (&mut branches[number], &alternatives[row.order()]);
            if !is_closed(&branch.rows)
                && let Some(tests) = self.tests_within(branch, place, &row, alternative)?
            {
                branch.rows.push(Row { tests, ..row });
            }
        }
        Ok((branches, default))
    }

    /// What a row still tests once `place` has the branch's head. Guards can test a place twice,
    /// and a row that wants two heads there matches nothing.
    fn tests_within(
        &mut self,
        branch: &Branch,
        place: Occurrence,
        row: &Row,
        alternative: &Alternative<'_>,
    ) -> Result<Option<Range<usize>>, GaveUp> {
        let (start, shapes) = (self.tests.len(), self.shapes);
        for at in row.tests.clone() {
            match self.tests[at] {
                test if test.place != place => {}
                test if test.head != branch.head => return Ok(None),
                test => {
                    for (position, piece) in shapes.pieces(test.fields) {
                        self.push_test(branch.first_field + position, piece, alternative)?;
                    }
                }
            }
        }
        for at in row.tests.clone() {
            if self.tests[at].place != place {
                self.tests.push(self.tests[at]);
            }
        }
        Ok(Some(start..self.tests.len()))
    }

    /// Adds the test that a piece makes, and those that guards make on the variables that name it.
    fn push_test(
        &mut self,
        place: Occurrence,
        piece: Subpattern,
        alternative: &Alternative<'_>,
    ) -> Result<(), GaveUp> {
        let (mut next, mut pending) = (Some(piece), Vec::new());
        while let Some(piece) = next {
            let kind = if let Subpattern::Pattern(it) = piece {
                Some(self.shapes.ast[it].kind)
            } else {
                None
            };
            if let Some(PatternKind::Variable(binder) | PatternKind::As(binder, _)) = kind
                && let Some(pieces) = alternative.on_variables.get(&binder)
            {
                self.spend(pieces.len())?;
                pending.extend(pieces);
            }
            if let Some(PatternKind::As(_, inner)) = kind {
                pending.push(Subpattern::Pattern(inner));
            } else if let Some((head, fields)) = self.shapes.split(piece) {
                self.tests.push(Test { place, head, fields });
            }
            next = pending.pop();
        }
        Ok(())
    }

    fn spend(&mut self, steps: usize) -> Result<(), GaveUp> {
        let left = self.steps_left.checked_sub(steps);
        self.steps_left = left.unwrap_or(0);
        left.map(|_| ()).ok_or(GaveUp)
    }
}
