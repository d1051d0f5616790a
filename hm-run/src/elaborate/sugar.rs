//! Translates syntactic sugar, as the Haskell report does.

use hm_core::typed::ast::{Body, ExprId, Statement};
use hm_core::typed::{message, range_method};

use super::Elaborator;
use super::expression::select;
use crate::language::{Arm, Cause, Constructor, Expr, Kind, Site, with_stack};

impl Elaborator<'_> {
    /// `(+ b)` is `let y = b in \x -> x + y`.
    pub(super) fn right_section(&mut self, operator: ExprId, right: ExprId, site: Site) -> Expr {
        let (value, left) = (self.expression(right), self.fresh());
        let section = |this: &mut Self, right| {
            Expr::lambda([left], this.call(operator, vec![Expr::variable(left), right], site))
        };
        if value.is_atom() {
            return section(self, value);
        }
        let right = self.fresh();
        Kind::Let(right, value, section(self, Expr::variable(right))).into()
    }

    /// `a?.b` is `case a of { Nothing -> Nothing; Just x -> Just x.b }`, with one `case` for each
    /// `?` in the chain.
    pub(super) fn optional_chain(&mut self, last: ExprId) -> Expr {
        let first = self.unwrapped.len();
        let (nothing, just) = (Constructor::maybe(false), Constructor::maybe(true));
        let present = Expr::construct(just.clone(), [self.expression(last)]);
        self.unwrapped.drain(first..).rev().fold(present, |rest, (inside, optional)| {
            let absent = Arm::of(nothing.clone(), &[], Expr::construct(nothing.clone(), []));
            optional.case([absent, Arm::of(just.clone(), &[inside], rest)], None)
        })
    }

    /// `optional?` is a variable, which the chain around it binds.
    pub(super) fn unwrap(&mut self, optional: ExprId) -> Expr {
        let (optional, inside) = (self.expression(optional), self.fresh());
        self.unwrapped.push((inside, optional));
        Expr::variable(inside)
    }

    /// `-e` is `negate e`.
    pub(super) fn negation(&mut self, expr: ExprId, operand: ExprId) -> Expr {
        let arguments = vec![self.expression(operand)];
        self.call_method(expr, ("Num", "negate"), arguments, self.site_of(expr))
    }

    /// `[a .. b]` is `enumFromTo a b`, and the other ranges are alike.
    pub(super) fn range(&mut self, expr: ExprId, bounds: &[ExprId], has_end: bool) -> Expr {
        let name = range_method(bounds.len(), has_end);
        let arguments = self.expressions(bounds);
        self.call_method(expr, ("Enum", name), arguments, self.site_of(expr))
    }

    /// `do { p <- m; rest }` is `m >>= \x -> case x of { p -> do { rest }; _ -> fail "…" }`, and
    /// `do { m; rest }` is `m >> do { rest }`.
    pub(super) fn do_block(
        &mut self,
        block: ExprId,
        statements: &[Statement],
        last: ExprId,
    ) -> Expr {
        let [first, rest @ ..] = statements else { return self.expression(last) };
        let rest = |this: &mut Self| with_stack(|| this.do_block(block, rest, last));
        match *first {
            Statement::Let(bindings) => self.with_block(Some(bindings), rest),
            Statement::Expr(action) => {
                let arguments = vec![self.expression(action), rest(self)];
                self.call_method(block, ("Monad", ">>"), arguments, self.site_of(action))
            }
            Statement::Bind(pattern, source) => {
                let (action, result) = (self.expression(source), self.fresh());
                let message = vec![Expr::text(message::DO_MISMATCH)];
                let site = self.site(self.ast[pattern].span.range());
                let failure = self.call_method(block, ("Monad", "fail"), message, site);
                let matched = self.match_one(result, pattern, &failure, &rest);
                let arguments = vec![action, Expr::lambda([result], matched)];
                self.call_method(block, ("Monad", ">>="), arguments, self.site_of(source))
            }
        }
    }

    /// Translates `[item | qualifiers] ++ tail`. Each generator becomes a loop, so no intermediate
    /// list is built.
    pub(super) fn comprehension(
        &mut self,
        item: ExprId,
        qualifiers: &[Statement],
        tail: &Expr,
    ) -> Expr {
        let [first, rest @ ..] = qualifiers else {
            return Expr::cons(self.expression(item), tail.clone());
        };
        let rest =
            |this: &mut Self, tail: &Expr| with_stack(|| this.comprehension(item, rest, tail));
        match *first {
            Statement::Let(block) => self.with_block(Some(block), |this| rest(this, tail)),
            Statement::Expr(condition) => {
                self.expression(condition).if_then_else(rest(self, tail), tail.clone())
            }
            Statement::Bind(pattern, source) => {
                let (site, source) = (self.site_of(source), self.expression(source));
                let [each, list, more] = ["each", "list", "more"].map(|name| self.named(name));
                let (head, next) =
                    (self.fresh(), Expr::variable(each).apply([Expr::variable(more)], site));
                let matched = self.match_one(head, pattern, &next, &|this| rest(this, &next));
                let arms = [
                    Arm::of(Constructor::nil(), &[], tail.clone()),
                    Arm::of(Constructor::cons(), &[head, more], matched),
                ];
                let function = Expr::lambda([list], Expr::variable(list).case(arms, None));
                Kind::LetRec(vec![(each, function)], Expr::variable(each).apply([source], site))
                    .into()
            }
        }
    }

    /// Elaborates the right-hand side of a clause, which evaluates `failure` if no guard holds.
    pub(super) fn body(&mut self, body: Body, failure: &Expr) -> Expr {
        match body {
            Body::Plain(result) => self.expression(result),
            Body::Guarded(alternatives) => {
                self.first_of(self.ast[alternatives].iter(), failure, |this, guarded, failure| {
                    this.guards(&this.ast[guarded.guards], guarded.result, failure)
                })
            }
        }
    }

    fn guards(&mut self, guards: &[Statement], result: ExprId, failure: &Expr) -> Expr {
        let [first, rest @ ..] = guards else { return self.expression(result) };
        let rest = |this: &mut Self| with_stack(|| this.guards(rest, result, failure));
        match *first {
            Statement::Let(block) => self.with_block(Some(block), rest),
            Statement::Expr(condition) => {
                self.expression(condition).if_then_else(rest(self), failure.clone())
            }
            Statement::Bind(pattern, source) => {
                let (value, name) = (self.expression(source), self.fresh());
                Kind::Let(name, value, self.match_one(name, pattern, failure, &rest)).into()
            }
        }
    }

    /// Calls the method `name` of `class`, with the dictionary that the expression `sugar` wants.
    fn call_method(
        &mut self,
        sugar: ExprId,
        (class, name): (&str, &str),
        arguments: Vec<Expr>,
        site: Site,
    ) -> Expr {
        match self.program.standard_method(class, name).zip(self.wanted(sugar).pop()) {
            Some((method, dictionary)) => select(dictionary, &method, site).apply(arguments, site),
            None => {
                let message =
                    format!("the class `{class}` has no method `{name}` of the usual type");
                Expr::fail(Cause::Unbound, &message, site)
            }
        }
    }
}
