//! Compiles clauses into matches on one constructor at a time, which test in Haskell's order.
//!
//! Adjacent clauses whose next test is on the same variable share a match. If they all fail, the
//! code jumps to the clauses after them, so no right-hand side is duplicated.

use std::collections::BTreeMap;

use hm_core::tooling::{abbreviated, standalone};
use hm_core::typed::ast::{BinderId, Body, Clause, ExprId, PatternId, PatternKind};
use hm_core::typed::{Constant, List, Numeral, TypedPart, message};

use super::{Specialiser, Target};
use crate::ir::{Evaluation, Expr, Label, Node, Pattern, Var};
use crate::refusal::Result;
use crate::types::{BOOL, CHAR, INT, STRING, Type};

/// What happens if nothing matches.
pub enum Failure {
    Jump(Label),
    /// A panic with this message, to which the value is added.
    Panic(String),
}

/// What remains to be matched of one clause.
struct Row {
    clause: usize,
    /// The variables and their patterns, with the next one last.
    pending: Vec<(Var, Subpattern)>,
    /// The patterns under `~`, each with its variable.
    lazy: Vec<(Var, PatternId)>,
}

#[derive(Clone, Copy)]
enum Subpattern {
    Pattern(PatternId),
    /// The remaining items of a list pattern.
    Items(List<PatternId>),
}

enum Test<'a> {
    /// A tag or the value of an `Int` or a `Char`, with the patterns of the fields by position.
    Switch(i64, Vec<(usize, Subpattern)>),
    /// Any other literal, which is compared with `==`.
    Equals(Literal<'a>),
}

enum Literal<'a> {
    Plain(&'a Constant),
    Overloaded(&'a Numeral),
}

/// A row with its next test, or with `None` if it has matched.
type TestedRow<'a> = (Row, Option<(Var, Test<'a>)>);

/// Translates the right-hand side of the clause with a given index.
type Bodies<'b, 'a> = &'b dyn Fn(&mut Specialiser<'a>, usize, &Failure) -> Result<Expr>;

impl<'a> Specialiser<'a> {
    /// Translates clauses into a lambda of the type `ty`.
    pub(super) fn function(
        &mut self,
        clauses: List<Clause>,
        message: &str,
        ty: Type,
    ) -> Result<Expr> {
        let arity = self.context.module.ast[clauses.nth(0)].patterns.len();
        let (parameters, result) = self.program.types.parameters(ty, arity);
        let parameters = self.program.fresh_many(&parameters);
        let translate = |this: &mut Self| this.clauses(&parameters, clauses, message, result);
        let body = if arity == 0 { translate(self) } else { self.under_lambda(translate) }?;
        Ok(self.program.lambda(parameters, body))
    }

    pub(super) fn case(
        &mut self,
        scrutinee: ExprId,
        alternatives: List<Clause>,
        ty: Type,
    ) -> Result<Expr> {
        let value = self.expression(scrutinee)?;
        let variable = self.program.fresh(value.ty);
        let body = self.clauses(&[variable], alternatives, message::NO_ALTERNATIVE, ty)?;
        Ok(body.under_let(variable, value))
    }

    pub(super) fn clauses(
        &mut self,
        values: &[Var],
        clauses: List<Clause>,
        message: &str,
        ty: Type,
    ) -> Result<Expr> {
        let ast = &self.context.module.ast;
        let rows = ast[clauses].iter().enumerate().map(|(clause, written)| {
            let patterns =
                ast[written.patterns].iter().map(|&pattern| Subpattern::Pattern(pattern));
            Row {
                clause,
                pending: values.iter().copied().zip(patterns).rev().collect(),
                lazy: Vec::new(),
            }
        });
        self.rows(
            rows.collect(),
            &Failure::Panic(message.to_owned()),
            ty,
            &|this, clause, failure| {
                let Clause { body, locals, .. } = ast[clauses][clause];
                this.with_block(locals, |this| match body {
                    Body::Plain(result) => this.expression(result),
                    Body::Guarded(all) => {
                        this.first_of(ast[all].iter(), failure, &|this, guarded, failure| {
                            this.guards(&ast[guarded.guards], failure, ty, &|this| {
                                this.expression(guarded.result)
                            })
                        })
                    }
                })
            },
        )
    }

    /// `case variable of { pattern -> success; _ -> failure }`
    pub(super) fn match_one(
        &mut self,
        variable: Var,
        pattern: PatternId,
        failure: &Failure,
        ty: Type,
        success: &dyn Fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let row = Row {
            clause: 0,
            pending: vec![(variable, Subpattern::Pattern(pattern))],
            lazy: Vec::new(),
        };
        self.rows(vec![row], failure, ty, &|this, _, _| success(this))
    }

    /// Matches a lazy pattern, and gives the tuple of its variables, or the only one.
    pub(super) fn match_lazily(
        &mut self,
        value: Expr,
        pattern: PatternId,
        binders: &[BinderId],
    ) -> Result<Expr> {
        let (module, key) =
            (self.context.module, |binder| (std::ptr::from_ref(self.context.module), binder));
        let is_variable =
            |part: &PatternId| matches!(module.ast[*part].kind, PatternKind::Variable(_));
        if let PatternKind::Tuple(parts) = module.ast[pattern].kind
            && module.ast[parts].iter().all(is_variable)
        {
            return Ok(value);
        }
        let before = Vec::from_iter(
            binders.iter().map(|&binder| (key(binder), self.targets.get(&key(binder)).copied())),
        );
        let (whole, ty) = (self.program.fresh(value.ty), self.tuple_of(binders));
        let failure = Failure::Panic(message::PATTERN_MISMATCH.to_owned());
        let matched = self.match_one(whole, pattern, &failure, ty, &|this| {
            let mut values = Vec::new();
            for &binder in binders {
                let ty = this.type_of(TypedPart::Binder(binder));
                values.push(this.target(this.targets[&(std::ptr::from_ref(module), binder)], ty));
            }
            Ok(if values.len() == 1 {
                values.remove(0)
            } else {
                Expr::new(Node::Construct(0), values, ty)
            })
        })?;
        self.targets.extend(before.into_iter().filter_map(|(key, target)| Some((key, target?))));
        Ok(matched.under_let(whole, value))
    }

    /// Returns the value of a variable of a pattern.
    pub(super) fn target(&self, target: Target, ty: Type) -> Expr {
        match target {
            Target::Variable(variable) => self.program.variable(variable),
            Target::Component(tuple, position) => {
                Expr::new(Node::Component(position), [self.program.variable(tuple)], ty)
            }
            Target::Definition(..) => unreachable!("a definition is specialised by its block"),
        }
    }

    fn tuple_of(&mut self, binders: &[BinderId]) -> Type {
        let types =
            Vec::from_iter(binders.iter().map(|&binder| self.type_of(TypedPart::Binder(binder))));
        if let [only] = types[..] { only } else { self.program.types.tuple(&types) }
    }

    /// Translates `attempt`, and `otherwise` if that can fail.
    pub(super) fn or_else(
        &mut self,
        attempt: impl FnOnce(&mut Self, &Failure) -> Result<Expr>,
        otherwise: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let label = self.jumps.len();
        self.jumps.push(false);
        let body = attempt(self, &Failure::Jump(label))?;
        let ty = body.ty;
        Ok(if self.jumps[label] {
            Expr::new(Node::Try(label), [body, otherwise(self)?], ty)
        } else {
            body
        })
    }

    pub(super) fn failure(&mut self, failure: &Failure, ty: Type) -> Expr {
        match *failure {
            Failure::Jump(label) => {
                self.jumps[label] = true;
                Expr::new(Node::Jump(label), [], ty)
            }
            Failure::Panic(ref message) => self.fail(message, ty),
        }
    }

    /// Tries alternatives in order, of which there must be one.
    fn first_of<T>(
        &mut self,
        mut alternatives: impl ExactSizeIterator<Item = T>,
        failure: &Failure,
        attempt: &dyn Fn(&mut Self, T, &Failure) -> Result<Expr>,
    ) -> Result<Expr> {
        let first = alternatives.next().expect("there is an alternative");
        self.nested(|this| match alternatives.len() {
            0 => attempt(this, first, failure),
            _ => this.or_else(
                |this, next| attempt(this, first, next),
                |this| this.first_of(alternatives, failure, attempt),
            ),
        })
    }

    /// Splits rows into runs that can share a match, and tries the runs in order.
    fn rows(
        &mut self,
        rows: Vec<Row>,
        failure: &Failure,
        ty: Type,
        bodies: Bodies<'_, 'a>,
    ) -> Result<Expr> {
        let switched = |row: &TestedRow<'_>| {
            if let Some((on, Test::Switch(..))) = row.1 { Some(on) } else { None }
        };
        let mut runs: Vec<Vec<TestedRow<'a>>> = Vec::new();
        self.spend(rows.len())?;
        for mut row in rows {
            let test = self.next_test(&mut row);
            let row = (row, test);
            match runs.last_mut() {
                Some(run) if switched(&row).is_some() && switched(&row) == switched(&run[0]) => {
                    run.push(row)
                }
                _ => runs.push(vec![row]),
            }
        }
        self.first_of(runs.into_iter(), failure, &|this, run, failure| {
            this.run(run, failure, ty, bodies)
        })
    }

    fn run(
        &mut self,
        run: Vec<TestedRow<'a>>,
        failure: &Failure,
        ty: Type,
        bodies: Bodies<'_, 'a>,
    ) -> Result<Expr> {
        let (mut scrutinee, mut by_key) = (Var(0), BTreeMap::<_, Vec<_>>::new());
        for (row, test) in run {
            match test {
                None => return self.matched(&row, failure, bodies),
                Some((variable, Test::Equals(literal))) => {
                    let of = self.program[variable].ty;
                    let expected = match literal {
                        Literal::Plain(constant) => self.constant(constant)?,
                        Literal::Overloaded(numeral) => self.number(numeral, of)?,
                    };
                    let operands = vec![self.program.variable(variable), expected];
                    let condition = self.call_method(("Eq", "=="), of, operands, BOOL)?;
                    let then = self.rows(vec![row], failure, ty, bodies)?;
                    return Ok(
                        condition.if_then_else(then, self.failure_showing(failure, variable, ty)?)
                    );
                }
                Some((variable, Test::Switch(key, parts))) => {
                    scrutinee = variable;
                    by_key.entry(key).or_default().push((row, parts));
                }
            }
        }
        let (of, mut arms) = (self.program[scrutinee].ty, Vec::new());
        for (key, rows) in by_key {
            let (mut fields, mut remaining) = (BTreeMap::new(), Vec::new());
            for (mut row, parts) in rows {
                for (position, part) in parts.into_iter().rev() {
                    let field = self.program.types.fields(of)[key as usize][position];
                    row.pending.push((
                        *fields.entry(position).or_insert_with(|| self.program.fresh(field)),
                        part,
                    ));
                }
                remaining.push(row);
            }
            let pattern = match of {
                _ if of == INT || self.program.is_number_parameter(of) => {
                    Pattern::Literal(Constant::Int(key))
                }
                CHAR => {
                    Pattern::Literal(Constant::Char(char::from_u32(key as u32).unwrap_or_default()))
                }
                _ => Pattern::Constructor(key as usize, fields.into_iter().collect()),
            };
            arms.push((pattern, self.rows(remaining, failure, ty, bodies)?));
        }
        self.complete(scrutinee, arms, failure, ty)
    }

    /// Builds a match from arms in the order of their tags, and adds those that fail.
    pub(super) fn complete(
        &mut self,
        scrutinee: Var,
        mut arms: Vec<(Pattern, Expr)>,
        failure: &Failure,
        ty: Type,
    ) -> Result<Expr> {
        /// If more constructors than this are missing, the message of the panic names none.
        const MAX_NAMED_CONSTRUCTORS: usize = 8;
        let of = self.program[scrutinee].ty;
        let count = self.program.types.fields(of).len();
        match failure {
            _ if arms.len() == count => {}
            Failure::Panic(message)
                if (1..=arms.len() + MAX_NAMED_CONSTRUCTORS).contains(&count) =>
            {
                for tag in 0..count {
                    if !matches!(arms.get(tag), Some((Pattern::Constructor(own, _), _)) if *own == tag)
                    {
                        let given = match self.program.types.data(of) {
                            Some(terms) => format!(
                                "`{}`",
                                standalone(&abbreviated(&terms.data.variants[tag].name))
                            ),
                            None => format!("a list that is too {}", ["short", "long"][tag]),
                        };
                        let failure = self.fail(&format!("{message}: it was given {given}"), ty);
                        arms.insert(tag, (Pattern::Constructor(tag, Vec::new()), failure));
                    }
                }
            }
            _ => arms.push((Pattern::Default, self.failure_showing(failure, scrutinee, ty)?)),
        }
        self.switch(self.program.variable(scrutinee), arms, ty)
    }

    /// Builds a match from arms that cover every value.
    pub(super) fn switch(
        &mut self,
        scrutinee: Expr,
        arms: Vec<(Pattern, Expr)>,
        ty: Type,
    ) -> Result<Expr> {
        self.spend(arms.len())?;
        let (patterns, mut parts): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
        let is_bool = scrutinee.ty == BOOL;
        if is_bool && matches!(patterns[0], Pattern::Constructor(0, _)) {
            parts.reverse();
        }
        let is_parameter = self.program.is_number_parameter(scrutinee.ty);
        parts.insert(0, if is_parameter { self.converted(scrutinee, INT)? } else { scrutinee });
        Ok(Expr::new(if is_bool { Node::If } else { Node::Match(patterns) }, parts, ty))
    }

    /// Returns `failure`, with the value in its message if that is a number or a text.
    fn failure_showing(&mut self, failure: &Failure, value: Var, ty: Type) -> Result<Expr> {
        let (message, function) = match (failure, self.program[value].ty) {
            (Failure::Panic(message), INT) => (message, "givenInt"),
            (Failure::Panic(message), CHAR) => (message, "givenChar"),
            (Failure::Panic(message), STRING) => (message, "givenString"),
            _ => return Ok(self.failure(failure, ty)),
        };
        let arguments = vec![self.text(message), self.program.variable(value)];
        Ok(Expr::new(Node::Fail, [self.call_library(function, arguments, STRING)?], ty))
    }

    /// Translates a row that has no tests left: its lazy patterns, and then its right-hand side.
    fn matched(&mut self, row: &Row, failure: &Failure, bodies: Bodies<'_, 'a>) -> Result<Expr> {
        let (ast, mut bindings) = (&self.context.module.ast, Vec::new());
        for &(variable, pattern) in &row.lazy {
            let (mut binders, mut pending) = (Vec::new(), vec![pattern]);
            while let Some(part) = pending.pop() {
                if let PatternKind::Variable(binder) | PatternKind::As(binder, _) = ast[part].kind {
                    binders.push(binder);
                }
                self.spend(1)?;
                pending.extend(ast.subpatterns(part).rev());
            }
            let value = self.match_lazily(self.program.variable(variable), pattern, &binders)?;
            let (tuple, is_pattern) = (self.program.fresh(value.ty), binders.len() != 1);
            (self.program[tuple].evaluation, self.program[tuple].is_pattern) =
                (Evaluation::Lazy, is_pattern);
            for (position, binder) in binders.into_iter().enumerate() {
                self.set_target(
                    binder,
                    if is_pattern {
                        Target::Component(tuple, position)
                    } else {
                        Target::Variable(tuple)
                    },
                );
            }
            bindings.push((tuple, value));
        }
        Ok(bodies(self, row.clause, failure)?.under_lets(bindings))
    }

    /// Returns the row's next test, and binds the variables before it.
    fn next_test(&mut self, row: &mut Row) -> Option<(Var, Test<'a>)> {
        let module = self.context.module;
        let ast = &module.ast;
        loop {
            let (variable, pattern) = match row.pending.pop()? {
                (variable, Subpattern::Items(items)) => {
                    return Some((variable, list_test(&ast[items], items)));
                }
                (variable, Subpattern::Pattern(pattern)) => (variable, pattern),
            };
            let needed = |(position, part): (usize, PatternId)| {
                (!matches!(ast[part].kind, PatternKind::Wildcard))
                    .then_some((position, Subpattern::Pattern(part)))
            };
            let test = match ast[pattern].kind {
                PatternKind::Wildcard | PatternKind::Infix(_) => continue,
                PatternKind::Variable(binder) | PatternKind::As(binder, _) => {
                    self.set_target(binder, Target::Variable(variable));
                    if self.program[variable].name.is_empty() {
                        self.program[variable].name = module.binder_name(binder).into();
                    }
                    row.pending.extend(
                        ast.subpatterns(pattern)
                            .map(|inner| (variable, Subpattern::Pattern(inner))),
                    );
                    continue;
                }
                PatternKind::Constant(..) | PatternKind::Constrained(..) => {
                    unreachable!("only a host's tree has this form")
                }
                PatternKind::Lazy(inner) => {
                    row.lazy.push((variable, inner));
                    continue;
                }
                PatternKind::Record(_, fields) => {
                    let (tag, terms) =
                        (module.tags[&pattern], self.program.types.data(self.program[variable].ty));
                    let position = |name| terms?.data.position(tag, &ast[name]);
                    let parts = ast[fields]
                        .iter()
                        .filter_map(|field| Some((position(field.field.symbol)?, field.value)));
                    Test::Switch(tag as i64, parts.filter_map(needed).collect())
                }
                PatternKind::Constructor(..) | PatternKind::Tuple(_) => {
                    let tag = module.tags.get(&pattern).map_or(0, |&tag| tag as i64);
                    Test::Switch(
                        tag,
                        ast.subpatterns(pattern).enumerate().filter_map(needed).collect(),
                    )
                }
                PatternKind::List(items) => list_test(&ast[items], items),
                PatternKind::Literal(_)
                    if module.numerals.contains_key(&TypedPart::Pattern(pattern)) =>
                {
                    let numeral = &module.numerals[&TypedPart::Pattern(pattern)];
                    match self.switch_key(numeral, self.program[variable].ty) {
                        Some(key) => Test::Switch(key, Vec::new()),
                        None => Test::Equals(Literal::Overloaded(numeral)),
                    }
                }
                PatternKind::Literal(_) => match &module.pattern_literals[&pattern] {
                    Constant::Int(value) => Test::Switch(*value, Vec::new()),
                    Constant::Char(value) => Test::Switch(i64::from(u32::from(*value)), Vec::new()),
                    Constant::String(text) if text.is_empty() => Test::Switch(0, Vec::new()),
                    other => Test::Equals(Literal::Plain(other)),
                },
            };
            return Some((variable, test));
        }
    }
}

fn list_test<'a>(patterns: &[PatternId], items: List<PatternId>) -> Test<'a> {
    let Some(&first) = patterns.first() else { return Test::Switch(0, Vec::new()) };
    let rest = List::new(items.indices().start + 1..items.indices().end);
    Test::Switch(1, vec![(0, Subpattern::Pattern(first)), (1, Subpattern::Items(rest))])
}
