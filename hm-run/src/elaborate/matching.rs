//! The pattern-match compiler. It turns nested patterns into simple `case`s, which test in the
//! order that Haskell prescribes: top to bottom, and left to right.
//!
//! Adjacent clauses whose next test is on the same variable share a `case`. If they all fail, the
//! code jumps to a join point for the clauses after them, so no right-hand side is ever duplicated.

use std::collections::BTreeMap;
use std::sync::Arc;

use hm_core::typed::ast::{Clause, ExprId, PatternId, PatternKind};
use hm_core::typed::{Constant, ConstraintOwner, DataType, List, Numeral, message};

use super::Elaborator;
use super::binding::wrap_in_lets;
use super::expression::constant;
use crate::language::{
    Arm, Cause, Constructor, Expr, Kind, Literal, Pattern, Primitive, Site, Var, with_stack,
};

/// A row of the pattern matrix: what remains to be matched of one clause.
struct Row {
    clause: usize,
    /// The variables and the patterns that are still to be matched, with the next one last.
    pending: Vec<(Var, Subpattern)>,
    /// The lazy patterns (under `~`), each with the variable that it is matched against.
    deferred: Vec<(Var, PatternId)>,
}

#[derive(Clone, Copy)]
enum Subpattern {
    Pattern(PatternId),
    /// The remaining items of a list pattern such as `[a, b, c]`.
    Items(List<PatternId>),
}

enum Test {
    /// A test that an arm of a `case` can make. It holds the outermost constructor or literal, the
    /// position and the pattern of each field that is not `_`, and the data type if it is a
    /// declared one.
    Switch(Pattern, Vec<(usize, Subpattern)>, Option<Arc<DataType>>),
    /// The condition that compares the variable with a string literal.
    Text(Expr),
    /// The condition that compares the variable with any other literal that a `case` cannot match.
    Condition(Expr),
}

/// A row with its next test, or with `None` if the row has matched.
type RowWithTest = (Row, Option<(Var, Test)>);

/// Builds the right-hand side of the clause with a given index. The expression is what to evaluate
/// if all its guards fail.
type BodyBuilder<'b, 'a> = &'b dyn Fn(&mut Elaborator<'a>, usize, &Expr) -> Expr;

impl<'a> Elaborator<'a> {
    pub(super) fn function(&mut self, clauses: List<Clause>, message: &str, site: Site) -> Expr {
        let parameters = self.fresh_many(self.ast[clauses.nth(0)].patterns.len());
        let body = self.clauses(&parameters, clauses, &Expr::fail(Cause::NoMatch, message, site));
        Expr::lambda(parameters, body)
    }

    pub(super) fn case(&mut self, scrutinee: ExprId, alternatives: List<Clause>) -> Expr {
        let failure = Expr::fail(Cause::NoMatch, message::NO_ALTERNATIVE, self.site_of(scrutinee));
        let value = self.expression(scrutinee);
        if let Kind::Variable(variable) = value.kind() {
            return self.clauses(&[*variable], alternatives, &failure);
        }
        let variable = self.fresh();
        Kind::Let(variable, value, self.clauses(&[variable], alternatives, &failure)).into()
    }

    /// `case variable of { pattern -> success; _ -> failure }`
    pub(super) fn match_one(
        &mut self,
        variable: Var,
        pattern: PatternId,
        failure: &Expr,
        success: &dyn Fn(&mut Self) -> Expr,
    ) -> Expr {
        let row = Row {
            clause: 0,
            pending: vec![(variable, Subpattern::Pattern(pattern))],
            deferred: Vec::new(),
        };
        self.rows(vec![row], failure, &|this, _, _| success(this))
    }

    /// Chains alternatives, so that each jumps to the next when it fails, and the last falls back
    /// on `failure`. The alternatives after one that cannot fail are omitted.
    pub(super) fn first_of<T>(
        &mut self,
        alternatives: impl Iterator<Item = T>,
        failure: &Expr,
        attempt: impl Fn(&mut Self, T, &Expr) -> Expr,
    ) -> Expr {
        let (mut alternatives, mut tried, mut last) =
            (alternatives.peekable(), Vec::new(), failure.clone());
        while let Some(alternative) = alternatives.next() {
            if alternatives.peek().is_none() {
                last = attempt(self, alternative, failure);
                break;
            }
            let label = self.named("next");
            let jump = Kind::Jump(label, Vec::new()).into();
            let body = attempt(self, alternative, &jump);
            // If the body holds no clone of the jump, then it cannot fail.
            if !jump.is_shared() {
                last = body;
                break;
            }
            tried.push((label, body));
        }
        tried
            .into_iter()
            .rev()
            .fold(last, |rest, (label, body)| Kind::Join(label, Vec::new(), rest, body).into())
    }

    fn clauses(&mut self, values: &[Var], clauses: List<Clause>, failure: &Expr) -> Expr {
        let (ast, clauses) = (self.ast, &self.ast[clauses]);
        let rows = clauses.iter().enumerate().map(|(clause, source)| {
            let patterns = ast[source.patterns].iter().map(|&pattern| Subpattern::Pattern(pattern));
            Row {
                clause,
                pending: values.iter().copied().zip(patterns).rev().collect(),
                deferred: Vec::new(),
            }
        });
        self.rows(rows.collect(), failure, &|this, clause, failure| {
            this.with_block(clauses[clause].locals, |this| this.body(clauses[clause].body, failure))
        })
    }

    /// Compiles a pattern matrix. It splits the rows into runs that can share a `case`, and tries
    /// the runs in order.
    fn rows(&mut self, rows: Vec<Row>, failure: &Expr, bodies: BodyBuilder<'_, 'a>) -> Expr {
        let switch_variable = |entry: &RowWithTest| {
            if let Some((on, Test::Switch(..))) = entry.1 { Some(on) } else { None }
        };
        let mut runs: Vec<Vec<RowWithTest>> = Vec::new();
        for mut row in rows {
            let test = self.next_test(&mut row);
            let row_with_test = (row, test);
            match runs.last_mut() {
                Some(run)
                    if switch_variable(&row_with_test).is_some()
                        && switch_variable(&row_with_test) == switch_variable(&run[0]) =>
                {
                    run.push(row_with_test)
                }
                _ => runs.push(vec![row_with_test]),
            }
        }
        self.first_of(runs.into_iter(), failure, |this, run, failure| {
            with_stack(|| this.match_run(run, failure, bodies))
        })
    }

    /// Compiles a run, which is either one row, or several rows that all switch on the same
    /// variable.
    fn match_run(
        &mut self,
        run: Vec<RowWithTest>,
        failure: &Expr,
        bodies: BodyBuilder<'_, 'a>,
    ) -> Expr {
        let (mut scrutinee, mut ty, mut by_key) = (Var(0), None, BTreeMap::new());
        for (row, test) in run {
            match test {
                None => return self.matched(&row, failure, bodies),
                Some((_, Test::Condition(condition))) => {
                    return condition
                        .if_then_else(self.rows(vec![row], failure, bodies), failure.clone());
                }
                Some((text, Test::Text(condition))) => {
                    let otherwise = self.failure_showing(failure, "String", text);
                    return condition
                        .if_then_else(self.rows(vec![row], failure, bodies), otherwise);
                }
                Some((variable, Test::Switch(pattern, parts, declared))) => {
                    (scrutinee, ty) = (variable, declared);
                    by_key
                        .entry(pattern.key())
                        .or_insert((pattern, Vec::new()))
                        .1
                        .push((row, parts));
                }
            }
        }
        let arms =
            by_key.into_values().map(|(pattern, rows)| self.arm(pattern, rows, failure, bodies));
        let arms: Vec<Arm> = arms.collect();
        let is_complete = match &arms[0].pattern {
            Pattern::Constructor(constructor) => constructor.family_size as usize == arms.len(),
            _ => false,
        };
        let default =
            (!is_complete).then(|| self.default_branch(failure, scrutinee, &arms, ty.as_deref()));
        Expr::variable(scrutinee).case(arms, default)
    }

    fn arm(
        &mut self,
        pattern: Pattern,
        rows: Vec<(Row, Vec<(usize, Subpattern)>)>,
        failure: &Expr,
        bodies: BodyBuilder<'_, 'a>,
    ) -> Arm {
        let mut fields = BTreeMap::new();
        let rows = rows.into_iter().map(|(mut row, parts)| {
            for (position, part) in parts.into_iter().rev() {
                row.pending
                    .push((*fields.entry(position as u32).or_insert_with(|| self.fresh()), part));
            }
            row
        });
        let rows = rows.collect();
        Arm {
            pattern,
            body: self.rows(rows, failure, bodies),
            fields: fields.into_iter().collect(),
        }
    }

    /// Compiles a row that has no tests left: its lazy patterns, and then its right-hand side.
    fn matched(&mut self, row: &Row, failure: &Expr, bodies: BodyBuilder<'_, 'a>) -> Expr {
        if self.check_limit().is_err() {
            return failure.clone();
        }
        let mut bindings = Vec::new();
        for &(variable, pattern) in &row.deferred {
            let binders = self.binders_of(pattern);
            let variables: Vec<Var> = binders.iter().map(|&binder| self.bind(binder)).collect();
            bindings.extend(self.lazy_match(
                Expr::variable(variable),
                pattern,
                &binders,
                &variables,
            ));
        }
        let body = bodies(self, row.clause, failure);
        wrap_in_lets(bindings, false, body)
    }

    /// Returns the row's next test, or `None` if it has none left. Variable patterns before that
    /// test are bound on the way.
    fn next_test(&mut self, row: &mut Row) -> Option<(Var, Test)> {
        loop {
            let (variable, part) = row.pending.pop()?;
            let pattern = match part {
                Subpattern::Pattern(pattern) => pattern,
                Subpattern::Items(items) => return Some((variable, self.list_test(items))),
            };
            let mut push_inner = |inner| row.pending.push((variable, Subpattern::Pattern(inner)));
            let test = match self.ast[pattern].kind {
                PatternKind::Wildcard | PatternKind::Infix(_) => continue,
                PatternKind::Variable(binder) | PatternKind::As(binder, _) => {
                    self.alias(binder, variable);
                    self.ast.subpatterns(pattern).for_each(push_inner);
                    continue;
                }
                PatternKind::Constrained(inner, _) => {
                    push_inner(inner);
                    continue;
                }
                PatternKind::Constant(..) => unreachable!("an accepted program has no constant"),
                PatternKind::Lazy(inner) => {
                    row.deferred.push((variable, inner));
                    continue;
                }
                PatternKind::Constructor(..) | PatternKind::Record(..) => {
                    let (ty, tag) = self.program.constructor(pattern);
                    if ty.is_newtype {
                        self.ast.subpatterns(pattern).for_each(&mut push_inner);
                        continue;
                    }
                    let parts: Vec<_> = match self.ast[pattern].kind {
                        PatternKind::Record(_, fields) => {
                            let position_of = |name| ty.position(tag, &self.ast[name]);
                            self.ast[fields]
                                .iter()
                                .filter_map(|binding| {
                                    Some((position_of(binding.field.symbol)?, binding.value))
                                })
                                .collect()
                        }
                        _ => self.ast.subpatterns(pattern).enumerate().collect(),
                    };
                    self.switch_test(Constructor::of(&ty, tag), parts, Some(ty))
                }
                PatternKind::Tuple(_) => self.switch_test(
                    Constructor::tuple(),
                    self.ast.subpatterns(pattern).enumerate(),
                    None,
                ),
                PatternKind::List(items) => self.list_test(items),
                PatternKind::Literal(literal) => {
                    let site = self.site(self.ast[pattern].span.range());
                    match self.program.numeral_in_pattern(pattern) {
                        Some(numeral) => self.number_test(variable, (pattern, &numeral), site),
                        None => literal_test(variable, self.program.constant(literal), site),
                    }
                }
            };
            return Some((variable, test));
        }
    }

    /// An overloaded number matches a value `v` if `v == number`.
    fn number_test(
        &mut self,
        variable: Var,
        (pattern, numeral): (PatternId, &Numeral),
        site: Site,
    ) -> Test {
        let &[class, equality] = self.program.evidence_for(ConstraintOwner::Pattern(pattern))
        else {
            unreachable!("a number in a pattern wants its class and `Eq`")
        };
        if let Some(known) = self.known_number(numeral, class) {
            return literal_test(variable, known, site);
        }
        let (equality, number) = (self.dictionary(equality), self.number(numeral, class, site));
        let equals = self.method(equality, "Eq", "==", site);
        Test::Condition(equals.apply([Expr::variable(variable), number], site))
    }

    fn switch_test(
        &self,
        constructor: Constructor,
        parts: impl IntoIterator<Item = (usize, PatternId)>,
        ty: Option<Arc<DataType>>,
    ) -> Test {
        let named = parts
            .into_iter()
            .filter(|part| !matches!(self.ast[part.1].kind, PatternKind::Wildcard));
        Test::Switch(
            Pattern::Constructor(constructor),
            named.map(|(at, pattern)| (at, Subpattern::Pattern(pattern))).collect(),
            ty,
        )
    }

    fn list_test(&self, items: List<PatternId>) -> Test {
        let Some(&head) = self.ast[items].first() else {
            return self.switch_test(Constructor::nil(), [], None);
        };
        let tail = List::new(items.indices().start + 1..items.indices().end);
        Test::Switch(
            Pattern::Constructor(Constructor::cons()),
            vec![(0, Subpattern::Pattern(head)), (1, Subpattern::Items(tail))],
            None,
        )
    }
}

fn literal_test(variable: Var, literal: Constant, site: Site) -> Test {
    let switch_test = |pattern| Test::Switch(pattern, Vec::new(), None);
    let operands = |literal| [Expr::variable(variable), constant(literal, site)];
    match literal {
        Constant::Int(value) => switch_test(Pattern::Literal(Literal::Int(value))),
        Constant::Char(value) => switch_test(Pattern::Literal(Literal::Char(value))),
        Constant::Bool(value) => switch_test(Pattern::Constructor(Constructor::bool(value))),
        Constant::String(text) if text.is_empty() => {
            switch_test(Pattern::Constructor(Constructor::nil()))
        }
        Constant::String(_) => {
            Test::Text(Expr::library("equalText", site).apply(operands(literal), site))
        }
        Constant::Double(_) => {
            Test::Condition(Expr::primitive(Primitive::FloatEqual, operands(literal)))
        }
        Constant::Overflow => Test::Condition(Expr::primitive(Primitive::Equal, operands(literal))),
    }
}
