//! Fuses a loop of the shape of `foldr`, such as `map`, `filter`, `any` or a comprehension, with
//! the loop that produces its list. The producer's `:` and `[]` are replaced with the consumer's
//! two branches, as in GHC's rule for `foldr` and `build`.
//!
//! ```text
//! let rec go = \xs -> case xs of { [] -> N; x : xs' -> … go xs' … }
//! in go (let rec p = … y : p a … in p b)
//!     ⇒     let cons = \x rest -> … rest () … in let rec p = … cons y (\_ -> p a) … in p b
//! ```
//!
//! The simplifier then inlines `cons`.

use rustc_hash::FxHashMap;

use super::MAX_PRODUCER_SIZE;
use crate::language::{
    Arm, Constructor, Expr, FreeVariables, Kind, Site, Var, Variables, with_stack,
};

/// The largest consumer that is fused, in nodes. The simplifier has to be willing to inline it.
const MAX_CONSUMER_SIZE: usize = 150;

/// Returns `expr` with each consumer fused with the producer that it is applied to, or `None` if
/// there is no such pair. A pipeline of several loops takes more than one round. With
/// `keeps_closed`, a producer without free variables is left alone, so that its list can become a
/// shared constant.
pub fn fuse_foldr(expr: &Expr, keeps_closed: bool, variables: &mut Variables) -> Option<Expr> {
    let mut has_nested_loops = false;
    expr.walk(|part| {
        if let Kind::Apply(function, arguments, _) = part.kind() {
            has_nested_loops |= matches!((function.kind(), &arguments[..]), (Kind::Variable(_), [list]) if list.has_lambda());
        }
    });
    let mut pass =
        Pass { consumers: FxHashMap::default(), variables, keeps_closed, has_fused: false };
    has_nested_loops.then(|| pass.rewrite(expr)).filter(|_| pass.has_fused)
}

struct Pass<'a> {
    /// The consumers that are in scope, by name.
    consumers: FxHashMap<Var, Consumer>,
    variables: &'a mut Variables,
    keeps_closed: bool,
    has_fused: bool,
}

#[derive(Clone, Copy)]
struct Consumer {
    name: Var,
    /// The names of its two branches as functions, which are defined if `is_fused` is set.
    cons: Var,
    nil: Var,
    is_fused: bool,
}

/// The parts of `\list -> case list of { [] -> nil; head : tail -> cons }`.
struct Branches<'e> {
    nil: &'e Expr,
    cons: &'e Expr,
    head: Option<Var>,
}

/// The loops that produce a list, each with its arity.
type Producers = FxHashMap<Var, usize>;

impl Pass<'_> {
    fn rewrite(&mut self, expr: &Expr) -> Expr {
        with_stack(|| {
            if let Kind::LetRec(bindings, body) = expr.kind()
                && let [(name, function)] = &bindings[..]
                && let Some(branches) = Branches::of(*name, function)
            {
                return self.define(*name, function, &branches, body);
            }
            if let Kind::Apply(function, arguments, site) = expr.kind()
                && let (Kind::Variable(name), [list]) = (function.kind(), &arguments[..])
                && let Some(fused) = self.fuse(*name, list, *site)
            {
                return fused;
            }
            expr.map_children(&mut |child| self.rewrite(child))
        })
    }

    /// Rewrites the scope of a consumer. If it is fused there, it is defined through its branches.
    fn define(
        &mut self,
        name: Var,
        function: &Expr,
        branches: &Branches<'_>,
        scope: &Expr,
    ) -> Expr {
        let [cons, nil, rest, list, head, tail] = [(); 6].map(|()| self.variables.fresh());
        self.consumers.insert(name, Consumer { name, cons, nil, is_fused: false });
        let scope = self.rewrite(scope);
        let Some(consumer) = self.consumers.remove(&name).filter(|consumer| consumer.is_fused)
        else {
            return Kind::LetRec(vec![(name, self.rewrite(function))], scope).into();
        };
        let others = Expr::variable(name).apply([Expr::variable(tail)], Site::NONE);
        let arms = [
            Arm::of(Constructor::nil(), &[], call_delayed(nil)),
            Arm::of(
                Constructor::cons(),
                &[head, tail],
                self.cons(consumer, Expr::variable(head), others),
            ),
        ];
        let function = Expr::lambda([list], Expr::variable(list).case(arms, None));
        let item = branches.head.unwrap_or_else(|| self.variables.fresh());
        let on_cons = Expr::lambda([item, rest], with_rest(branches.cons, name, rest));
        let scope = Kind::LetRec(vec![(name, function)], scope).into();
        Kind::Let(cons, on_cons, Kind::Let(nil, self.delayed(branches.nil.clone()), scope).into())
            .into()
    }

    fn fuse(&mut self, name: Var, list: &Expr, site: Site) -> Option<Expr> {
        let consumer = *self.consumers.get(&name).filter(|_| list.size() <= MAX_PRODUCER_SIZE)?;
        if !list.has_lambda()
            || (self.keeps_closed && FreeVariables::new(usize::MAX).of(list).is_empty())
        {
            return None;
        }
        let (mut producers, mut calls) = (Producers::default(), 0);
        let fused = self.consume(consumer, list, site, &mut producers, &mut calls);
        // A producer that is also used in another way still has to give its list.
        let mut uses = 0;
        list.walk(|part| {
            uses += usize::from(
                matches!(part.kind(), Kind::Variable(used) if producers.contains_key(used)),
            )
        });
        if producers.is_empty() || uses != calls {
            return None;
        }
        self.consumers.insert(name, Consumer { is_fused: true, ..consumer });
        self.has_fused = true;
        Some(fused)
    }

    /// Returns an expression equal to the consumer applied to `list`, and counts the calls of
    /// producers that now give the consumer's result.
    fn consume(
        &mut self,
        consumer: Consumer,
        list: &Expr,
        site: Site,
        producers: &mut Producers,
        calls: &mut usize,
    ) -> Expr {
        with_stack(|| match list.kind() {
            Kind::Fail(..) | Kind::Jump(..) => list.clone(),
            Kind::Construct(_, fields) => {
                let [head, tail] = &fields[..] else { return call_delayed(consumer.nil) };
                let others = self.consume(consumer, tail, site, producers, calls);
                self.cons(consumer, head.clone(), others)
            }
            Kind::LetRec(bindings, body)
                if bindings.len() == 1 && !bindings[0].1.parameters().is_empty() =>
            {
                let (name, function) = &bindings[0];
                producers.insert(*name, function.parameters().len());
                let [inside, body] = [function.body(), body]
                    .map(|part| self.consume(consumer, part, site, producers, calls));
                Kind::LetRec(vec![(*name, Expr::lambda(function.parameters(), inside))], body)
                    .into()
            }
            Kind::Apply(function, arguments, _) if matches!(function.kind(), Kind::Variable(name) if producers.get(name) == Some(&arguments.len())) =>
            {
                *calls += 1;
                list.clone()
            }
            _ => list
                .map_branches(&mut |branch| self.consume(consumer, branch, site, producers, calls))
                .unwrap_or_else(|| Expr::variable(consumer.name).apply([list.clone()], site)),
        })
    }

    fn cons(&mut self, consumer: Consumer, head: Expr, others: Expr) -> Expr {
        Expr::variable(consumer.cons).apply([head, self.delayed(others)], Site::NONE)
    }

    /// Returns `\_ -> expr`. Unlike a thunk, it can be inlined in each branch that needs it.
    fn delayed(&mut self, expr: Expr) -> Expr {
        Expr::lambda([self.variables.fresh()], expr)
    }
}

fn call_delayed(function: Var) -> Expr {
    Expr::variable(function).apply([Expr::nil()], Site::NONE)
}

/// Replaces each call of the consumer `name` with `rest ()`.
fn with_rest(expr: &Expr, name: Var, rest: Var) -> Expr {
    with_stack(|| match expr.kind() {
        Kind::Apply(function, ..) if is_variable(function, name) => call_delayed(rest),
        _ => expr.map_children(&mut |child| with_rest(child, name, rest)),
    })
}

fn is_variable(expr: &Expr, wanted: Var) -> bool {
    matches!(expr.kind(), Kind::Variable(variable) if *variable == wanted)
}

impl<'e> Branches<'e> {
    /// Recognises a consumer: a loop that uses its list only to match it, and the tail only to call
    /// itself, at most once.
    fn of(name: Var, function: &'e Expr) -> Option<Branches<'e>> {
        let (&[list], Kind::Case(matched, arms, default)) =
            (function.parameters(), function.body().kind())
        else {
            return None;
        };
        let cell = arms.iter().find(|arm| arm.pattern.is_cons() && is_variable(matched, list))?;
        let nil = arms
            .iter()
            .find(|arm| arm.pattern.is_nil())
            .map(|arm| &arm.body)
            .or(default.as_ref())?;
        let [head, tail] =
            [0, 1].map(|at| cell.fields.iter().find(|field| field.0 == at).map(|field| field.1));
        let variables = [name, list, tail?];
        let is_consumer = function.size() <= MAX_CONSUMER_SIZE
            && count_calls(nil, variables)? == 0
            && count_calls(&cell.body, variables)? <= 1;
        is_consumer.then_some(Branches { nil, cons: &cell.body, head })
    }
}

/// Returns the most calls `name tail` on any path through `expr`, or `None` if there may be many,
/// or if one of the three variables is used in another way.
fn count_calls(expr: &Expr, variables @ [name, _, tail]: [Var; 3]) -> Option<usize> {
    let count = |part| count_calls(part, variables);
    with_stack(|| match expr.kind() {
        Kind::Variable(variable) => (!variables.contains(variable)).then_some(0),
        Kind::Apply(function, arguments, _) if is_variable(function, name) => {
            matches!(&arguments[..], [only] if is_variable(only, tail)).then_some(1)
        }
        Kind::Lambda(_, body) => count(body).filter(|&calls| calls == 0),
        Kind::Join(_, _, rhs, body) => Some(count(rhs)?.max(count(body)?)),
        Kind::Case(value, arms, default) => {
            let mut branches = arms.iter().map(|arm| &arm.body).chain(default);
            Some(
                count(value)?
                    + branches.try_fold(0, |most, branch| Some(count(branch)?.max(most)))?,
            )
        }
        other => {
            let mut total = Some(0);
            other.for_each_child(|child| total = total.zip(count(child)).map(|(a, b)| a + b));
            total
        }
    })
}
