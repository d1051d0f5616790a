//! Nested patterns become simple `case`s, in the order that Haskell prescribes: top to bottom, and
//! left to right.
//!
//! Neighbouring clauses whose next test is on one variable share a `case`. When they all fail, a jump
//! leads to the clauses after them, so no right-hand side is ever copied.

use std::collections::BTreeMap;
use std::sync::Arc;

use hm_core::typed::ast::{Clause, ExprId, PatternId, PatternKind};
use hm_core::typed::{Constant, DataType, List};

use super::Elaborator;
use super::binding::wrap;
use super::expression::constant;
use crate::language::{
    Arm, Cause, Constructor, Expr, Kind, Literal, Pattern, Primitive, Site, Var, with_stack,
};

/// A clause that is being matched.
struct Row {
    clause: usize,
    /// What it still has to test, the next last.
    pending: Vec<(Var, Part)>,
    /// The patterns under a `~`, and what they are matched against.
    deferred: Vec<(Var, PatternId)>,
}

#[derive(Clone, Copy)]
enum Part {
    Pattern(PatternId),
    /// The rest of a pattern like `[a, b, c]`.
    Items(List<PatternId>),
}

enum Test {
    /// The outermost form, by position the parts that are more than a `_`, and its type if that is
    /// declared.
    Form(Pattern, Vec<(usize, Part)>, Option<Arc<DataType>>),
    /// A comparison with a text.
    Text(Expr),
    /// One with any other literal that no `case` can make.
    Condition(Expr),
}

/// A row, and the test that it needs next, if any.
type Ready = (Row, Option<(Var, Test)>);

/// Makes the right-hand side of a clause, given what to do if its guards fail.
type Bodies<'b, 'a> = &'b dyn Fn(&mut Elaborator<'a>, usize, &Expr) -> Expr;

impl<'a> Elaborator<'a> {
    pub(super) fn function(&mut self, clauses: List<Clause>, complaint: &str, site: Site) -> Expr {
        let parameters = self.fresh_many(self.ast[clauses.nth(0)].patterns.len());
        let body = self.clauses(&parameters, clauses, &Expr::fail(Cause::NoMatch, complaint, site));
        Expr::lambda(parameters, body)
    }

    pub(super) fn case(&mut self, scrutinee: ExprId, alternatives: List<Clause>) -> Expr {
        let failure = Expr::fail(
            Cause::NoMatch,
            "no alternative of the `case` matches",
            self.site_of(scrutinee),
        );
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
            pending: vec![(variable, Part::Pattern(pattern))],
            deferred: Vec::new(),
        };
        self.rows(vec![row], failure, &|this, _, _| success(this))
    }

    /// Tries each alternative in turn. Those after one that cannot fail are left out.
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
        let rows = clauses.iter().enumerate().map(|(clause, it)| {
            let patterns = ast[it.patterns].iter().map(|&pattern| Part::Pattern(pattern));
            Row {
                clause,
                pending: values.iter().copied().zip(patterns).rev().collect(),
                deferred: Vec::new(),
            }
        });
        self.rows(rows.collect(), failure, &|this, clause, failure| {
            this.with_block(clauses[clause].locals, |it| it.body(clauses[clause].body, failure))
        })
    }

    fn rows(&mut self, rows: Vec<Row>, failure: &Expr, bodies: Bodies<'_, 'a>) -> Expr {
        let switched =
            |it: &Ready| if let Some((on, Test::Form(..))) = it.1 { Some(on) } else { None };
        let mut runs: Vec<Vec<Ready>> = Vec::new();
        for mut row in rows {
            let test = self.next_test(&mut row);
            let ready = (row, test);
            match runs.last_mut() {
                Some(run)
                    if switched(&ready).is_some() && switched(&ready) == switched(&run[0]) =>
                {
                    run.push(ready)
                }
                _ => runs.push(vec![ready]),
            }
        }
        self.first_of(runs.into_iter(), failure, |this, run, failure| {
            with_stack(|| this.run(run, failure, bodies))
        })
    }

    /// One row, or several that all test the form of one variable.
    fn run(&mut self, run: Vec<Ready>, failure: &Expr, bodies: Bodies<'_, 'a>) -> Expr {
        let (mut scrutinee, mut ty, mut by_form) = (Var(0), None, BTreeMap::new());
        for (row, test) in run {
            match test {
                None => return self.matched(&row, failure, bodies),
                Some((_, Test::Condition(condition))) => {
                    return condition
                        .choose(self.rows(vec![row], failure, bodies), failure.clone());
                }
                Some((text, Test::Text(condition))) => {
                    let otherwise = self.showing(failure, "String", text);
                    return condition.choose(self.rows(vec![row], failure, bodies), otherwise);
                }
                Some((variable, Test::Form(pattern, parts, declared))) => {
                    (scrutinee, ty) = (variable, declared);
                    by_form
                        .entry(pattern.key())
                        .or_insert((pattern, Vec::new()))
                        .1
                        .push((row, parts));
                }
            }
        }
        let arms =
            by_form.into_values().map(|(pattern, rows)| self.arm(pattern, rows, failure, bodies));
        let arms: Vec<Arm> = arms.collect();
        let is_complete = match &arms[0].pattern {
            Pattern::Constructor(it) => it.siblings as usize == arms.len(),
            Pattern::Literal(_) => false,
        };
        let default =
            (!is_complete).then(|| self.without_arm(failure, scrutinee, &arms, ty.as_deref()));
        Expr::variable(scrutinee).case(arms, default)
    }

    fn arm(
        &mut self,
        pattern: Pattern,
        rows: Vec<(Row, Vec<(usize, Part)>)>,
        failure: &Expr,
        bodies: Bodies<'_, 'a>,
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

    fn matched(&mut self, row: &Row, failure: &Expr, bodies: Bodies<'_, 'a>) -> Expr {
        if self.is_within_limit().is_err() {
            return failure.clone();
        }
        let mut bindings = Vec::new();
        for &(variable, pattern) in &row.deferred {
            let binders = self.binders_of(pattern);
            let variables: Vec<Var> = binders.iter().map(|&it| self.bind(it)).collect();
            bindings.extend(self.lazy_match(
                Expr::variable(variable),
                pattern,
                &binders,
                &variables,
            ));
        }
        let body = bodies(self, row.clause, failure);
        wrap(bindings, false, body)
    }

    /// Binds the row's next variables, up to the first pattern that needs a test.
    fn next_test(&mut self, row: &mut Row) -> Option<(Var, Test)> {
        loop {
            let (variable, part) = row.pending.pop()?;
            let pattern = match part {
                Part::Pattern(pattern) => pattern,
                Part::Items(items) => return Some((variable, self.list_test(items))),
            };
            let mut goes_on = |inner| row.pending.push((variable, Part::Pattern(inner)));
            let test = match self.ast[pattern].kind {
                PatternKind::Wildcard | PatternKind::Infix(_) => continue,
                PatternKind::Variable(binder) | PatternKind::As(binder, _) => {
                    self.alias(binder, variable);
                    self.ast.subpatterns(pattern).for_each(goes_on);
                    continue;
                }
                PatternKind::Lazy(inner) => {
                    row.deferred.push((variable, inner));
                    continue;
                }
                PatternKind::Constructor(..) | PatternKind::Record(..) => {
                    let (ty, tag) = self.program.constructor(pattern);
                    if ty.is_newtype {
                        self.ast.subpatterns(pattern).for_each(&mut goes_on);
                        continue;
                    }
                    let parts: Vec<_> = match self.ast[pattern].kind {
                        PatternKind::Record(_, fields) => {
                            let place = |name| super::data::position(&ty, tag, &self.ast[name]);
                            self.ast[fields]
                                .iter()
                                .filter_map(|it| Some((place(it.field.symbol)?, it.value)))
                                .collect()
                        }
                        _ => self.ast.subpatterns(pattern).enumerate().collect(),
                    };
                    self.form(Constructor::of(&ty, tag), parts, Some(ty))
                }
                PatternKind::Tuple(_) => {
                    self.form(Constructor::tuple(), self.ast.subpatterns(pattern).enumerate(), None)
                }
                PatternKind::List(items) => self.list_test(items),
                PatternKind::Literal(literal) => {
                    let site = self.site(self.ast[pattern].span.range());
                    literal_test(variable, self.program.constant(literal), site)
                }
            };
            return Some((variable, test));
        }
    }

    fn form(
        &self,
        constructor: Constructor,
        parts: impl IntoIterator<Item = (usize, PatternId)>,
        ty: Option<Arc<DataType>>,
    ) -> Test {
        let named =
            parts.into_iter().filter(|it| !matches!(self.ast[it.1].kind, PatternKind::Wildcard));
        Test::Form(
            Pattern::Constructor(constructor),
            named.map(|(at, it)| (at, Part::Pattern(it))).collect(),
            ty,
        )
    }

    fn list_test(&self, items: List<PatternId>) -> Test {
        let Some(&head) = self.ast[items].first() else {
            return self.form(Constructor::nil(), [], None);
        };
        let tail = List::new(items.indices().start + 1..items.indices().end);
        Test::Form(
            Pattern::Constructor(Constructor::cons()),
            vec![(0, Part::Pattern(head)), (1, Part::Items(tail))],
            None,
        )
    }
}

fn literal_test(variable: Var, literal: Constant, site: Site) -> Test {
    let form = |pattern| Test::Form(pattern, Vec::new(), None);
    let operands = |literal| [Expr::variable(variable), constant(literal, site)];
    match literal {
        Constant::Int(value) => form(Pattern::Literal(Literal::Int(value))),
        Constant::Char(value) => form(Pattern::Literal(Literal::Char(value))),
        Constant::Bool(value) => form(Pattern::Constructor(Constructor::bool(value))),
        Constant::String(text) if text.is_empty() => form(Pattern::Constructor(Constructor::nil())),
        Constant::String(_) => {
            Test::Text(Expr::library("equalText", site).apply(operands(literal), site))
        }
        Constant::Double(_) => {
            Test::Condition(Expr::primitive(Primitive::FloatEqual, operands(literal)))
        }
        Constant::Overflow => Test::Condition(Expr::primitive(Primitive::Equal, operands(literal))),
    }
}
