//! Fuses a strict left fold, such as `sum` or `length`, with the loop that produces its list.
//!
//! ```text
//! fold f z (let rec go = \xs -> … x : go xs' … in go ys)
//!     ⇒     let rec go = \xs r -> … let !r' = f r x in go xs' r' … in go ys z
//! ```

use rustc_hash::FxHashMap;

use super::MAX_PRODUCER_SIZE;
use crate::language::{
    Builtin, DefinitionId, Expr, Kind, Literal, Primitive, Site, Var, Variables, with_stack,
};

/// Fuses each call of `fold` in `expr` with the producer of its list, where that is possible.
pub fn fuse_foldl(expr: &Expr, fold: DefinitionId, variables: &mut Variables) -> Expr {
    with_stack(|| {
        let expr = expr.map_children(&mut |child| fuse_foldl(child, fold, variables));
        let Kind::Apply(function, arguments, site) = expr.kind() else { return expr };
        let (&Kind::Linked(id, _), [step, start, list]) = (function.kind(), &arguments[..]) else {
            return expr;
        };
        if id != fold {
            return expr;
        }
        let unfused =
            || call_fold(function, [step, start, list].map(Expr::clone), is_count(step), *site);
        if list.size() > MAX_PRODUCER_SIZE || !list.has_lambda() {
            return unfused();
        }
        let (named_step, named_start) = (variables.fresh(), variables.fresh());
        let mut fusion = Fusion {
            fold: function,
            step: named_step,
            is_count: is_count(step),
            site: *site,
            loops: FxHashMap::default(),
            variables,
        };
        let fused = fusion.consume(list, named_start);
        // Fusion is abandoned if it found no loop, or if a loop is still used for its list and
        // would therefore have to exist twice.
        let mut needs_list = fusion.loops.is_empty();
        fused.walk(|part| {
            needs_list |= matches!(part.kind(), Kind::Variable(variable) if fusion.loops.contains_key(variable))
        });
        if needs_list {
            return unfused();
        }
        Kind::Let(named_step, step.clone(), Kind::Let(named_start, start.clone(), fused).into())
            .into()
    })
}

/// Returns whether the step of a fold is that of `length`: `\n _ -> n + 1`.
fn is_count(step: &Expr) -> bool {
    let ([count, _], Kind::Primitive(Primitive::Add, operands, _)) =
        (step.parameters(), step.body().kind())
    else {
        return false;
    };
    matches!(operands[0].kind(), Kind::Variable(variable) if variable == count)
        && matches!(operands[1].kind(), Kind::Literal(Literal::Int(1)))
}

/// Calls the fold on a list that is not fused with it. A builtin can count without taking packed
/// text apart.
fn call_fold(fold: &Expr, [step, start, list]: [Expr; 3], is_count: bool, site: Site) -> Expr {
    if is_count {
        Kind::Builtin(Builtin::Length, vec![list, start], site).into()
    } else {
        fold.clone().apply([step, start, list], site)
    }
}

struct Fusion<'a> {
    fold: &'a Expr,
    step: Var,
    is_count: bool,
    site: Site,
    /// For each loop that produces the list: its arity, and the name of the folding loop that
    /// replaces it.
    loops: FxHashMap<Var, (usize, Var)>,
    variables: &'a mut Variables,
}

impl Fusion<'_> {
    /// Returns an expression equal to `fold step result list`, with the fold pushed into `list`.
    fn consume(&mut self, list: &Expr, result: Var) -> Expr {
        with_stack(|| match list.kind() {
            Kind::Fail(..) | Kind::Jump(..) => list.clone(),
            Kind::Construct(_, fields) => {
                let [head, tail] = &fields[..] else { return Expr::variable(result) };
                let value = Expr::variable(self.step)
                    .apply([Expr::variable(result), head.clone()], self.site);
                let next = self.variables.fresh();
                Kind::Force(next, value, self.consume(tail, next)).into()
            }
            Kind::LetRec(bindings, body)
                if bindings.len() == 1 && !bindings[0].1.parameters().is_empty() =>
            {
                let folding = self.folding_loop(bindings[0].0, &bindings[0].1);
                Kind::LetRec(vec![folding], self.consume(body, result)).into()
            }
            _ => self
                .folding_call(list, result)
                .or_else(|| list.map_branches(&mut |branch| self.consume(branch, result)))
                .unwrap_or_else(|| self.unfused(list, result)),
        })
    }

    fn folding_loop(&mut self, name: Var, function: &Expr) -> (Var, Expr) {
        let (folding, accumulator, parameters) =
            (self.variables.fresh(), self.variables.fresh(), function.parameters());
        self.loops.insert(name, (parameters.len(), folding));
        (
            folding,
            Expr::lambda(
                [parameters, &[accumulator]].concat(),
                self.consume(function.body(), accumulator),
            ),
        )
    }

    fn folding_call(&self, list: &Expr, result: Var) -> Option<Expr> {
        let Kind::Apply(function, arguments, site) = list.kind() else { return None };
        let Kind::Variable(name) = function.kind() else { return None };
        let &(_, folding) = self.loops.get(name).filter(|entry| entry.0 == arguments.len())?;
        Some(
            Expr::variable(folding)
                .apply([&arguments[..], &[Expr::variable(result)]].concat(), *site),
        )
    }

    fn unfused(&self, list: &Expr, result: Var) -> Expr {
        let arguments = [Expr::variable(self.step), Expr::variable(result), list.clone()];
        call_fold(self.fold, arguments, self.is_count, self.site)
    }
}
