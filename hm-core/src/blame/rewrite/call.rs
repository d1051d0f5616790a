//! Rewrites of a call whose arguments are wrongly grouped, in the wrong order, or too few or many.

use super::draft::DraftExpr;
use super::print::CodePosition;
use super::proposal::{Proposer, ranges, reorderings};
use crate::infer::Subject;
use crate::problem::Change;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::syntax::is_operator_name;

/// Calls with more arguments have too many arrangements to try.
const MAX_ARGUMENTS: usize = 6;

/// The words that other languages use as operators, each with the operator that hm has for it.
const OPERATOR_WORDS: [(&str, &str); 2] = [("and", "&&"), ("or", "||")];

/// Functions that only wrap a value.
const WRAPPERS: [&str; 3] = ["return", "pure", "Just"];

struct Call {
    expr: ExprId,
    function: ExprId,
    arguments: Vec<ExprId>,
    /// The number of parameters that the function is known to have.
    arity: usize,
    /// The `$` before the last argument, if there is one.
    dollar: Option<ExprId>,
}

impl Call {
    /// Returns the same call with `new` in place of the arguments in `first..end`.
    fn spliced(&self, first: usize, end: usize, new: Vec<DraftExpr>) -> DraftExpr {
        let (before, after) = (&self.arguments[..first], &self.arguments[end..]);
        let parts = [
            vec![DraftExpr::Kept(self.function)],
            DraftExpr::all(before),
            new,
            DraftExpr::all(after),
        ]
        .concat();
        match (self.dollar, parts.split_last()) {
            (Some(dollar), Some((last, before @ [_, ..]))) => DraftExpr::operation(
                DraftExpr::Call(before.to_vec()),
                DraftExpr::Kept(dollar),
                last.clone(),
            ),
            _ => DraftExpr::Call(parts),
        }
    }

    /// Returns the ranges of arguments that may be joined into one. Joining must not leave the
    /// function short of arguments, since a partial application checks too easily.
    fn joinable_ranges(&self) -> impl Iterator<Item = (usize, usize)> {
        let count = self.arguments.len();
        ranges(count).filter(move |(first, last)| count - (last - first) >= self.arity.min(count))
    }
}

impl Proposer<'_, '_> {
    pub(super) fn for_call(&mut self, expr: ExprId) {
        let Some(call) = self.as_call(expr) else { return };
        self.unwrap(&call);
        self.infix(&call);
        self.curry(&call);
        self.reorder(&call);
        self.bracket(&call);
        self.uncurry(&call);
        self.insert_or_drop(&call);
    }

    /// Views `expr` as a call. `f a $ b` counts as a call with two arguments.
    fn as_call(&self, expr: ExprId) -> Option<Call> {
        let ast = &*self.code.ast;
        let (head, last) = match ast[expr].kind {
            ExprKind::Apply(..) => (expr, None),
            ExprKind::Binary { operator, left, right }
                if self.global_name(operator) == Some("$") =>
            {
                (left, Some((operator, right)))
            }
            _ => return None,
        };
        let (function, given) = match ast[head].kind {
            ExprKind::Apply(function, arguments) => (function, &ast[arguments]),
            _ => (head, &[][..]),
        };
        let arity = self.provenance.facts.get(&Subject::Expr(function))?.arity;
        (given.len() <= MAX_ARGUMENTS).then(|| Call {
            expr,
            function,
            arguments: given.iter().copied().chain(last.map(|pair| pair.1)).collect(),
            arity,
            dollar: last.map(|pair| pair.0),
        })
    }

    /// Proposes `x` in place of `return x`, and likewise for the other `WRAPPERS`.
    fn unwrap(&mut self, call: &Call) {
        if let [value] = call.arguments[..]
            && let Some(name) =
                self.global_name(call.function).filter(|name| WRAPPERS.contains(name))
        {
            self.replace(call.expr, Change::Unwrap(name.to_owned()), &DraftExpr::Kept(value));
        }
    }

    /// Proposes an operator for a word between arguments, as in `a or b` or `a mod b`.
    fn infix(&mut self, call: &Call) {
        let all = [&[call.function], &call.arguments[..]].concat();
        for at in (1..all.len() - 1).filter(|_| call.dollar.is_none()) {
            let Some(written) = self.global_name(all[at]).map(str::to_owned) else { continue };
            let (change, operator) = match OPERATOR_WORDS.iter().find(|(word, _)| *word == written)
            {
                Some(&(_, ours)) => (
                    Change::Operator { written, better: ours.to_owned() },
                    self.prelude_value(ours),
                ),
                // A function name is surely meant as an operator only if it follows a non-function.
                None if call.arity == 0 && at == 1 && !is_operator_name(&written) => {
                    (Change::Infix, Some(DraftExpr::Kept(all[at])))
                }
                None => continue,
            };
            let Some(operator) = operator else { continue };
            let (left, right) = (DraftExpr::call(&all[..at]), DraftExpr::call(&all[at + 1..]));
            let draft = DraftExpr::operation(left, operator, right);
            let position =
                CodePosition::of(call.expr, self.provenance.parent(call.expr), self.code);
            let change = match change {
                _ if self.is_bracketed(call.expr) || self.code.fits(&draft, position) => change,
                Change::Operator { better, .. } => Change::AmongOperators(better),
                _ => Change::AmongOperators(format!(
                    "`{}`",
                    self.global_name(all[at]).unwrap_or_default()
                )),
            };
            self.replace(call.expr, change, &draft);
        }
    }

    fn curry(&mut self, call: &Call) {
        for (at, &argument) in call.arguments.iter().enumerate() {
            if let ExprKind::Tuple(components) = self.code.ast[argument].kind
                && (2..=MAX_ARGUMENTS).contains(&components.len())
            {
                let draft = call.spliced(at, at + 1, DraftExpr::all(&self.code.ast[components]));
                self.replace(call.expr, Change::Curry, &draft);
            }
        }
    }

    fn uncurry(&mut self, call: &Call) {
        for (first, last) in call.joinable_ranges() {
            let tuple = DraftExpr::Tuple(DraftExpr::all(&call.arguments[first..=last]));
            self.replace(call.expr, Change::Uncurry, &call.spliced(first, last + 1, vec![tuple]));
        }
    }

    fn reorder(&mut self, call: &Call) {
        if self.is_order_sensitive(call.function) {
            return;
        }
        for order in reorderings(&call.arguments) {
            let moved = order.iter().zip(&call.arguments).filter(|(new, old)| new != old).count();
            let draft = call.spliced(0, order.len(), DraftExpr::all(&order));
            self.replace(call.expr, Change::ReorderArguments { is_swap: moved == 2 }, &draft);
        }
    }

    /// Proposes `f (g x)` in place of `f g x`.
    fn bracket(&mut self, call: &Call) {
        for (first, last) in call.joinable_ranges() {
            let inner = DraftExpr::call(&call.arguments[first..=last]);
            self.replace(
                call.expr,
                Change::BracketCall,
                &call.spliced(first, last + 1, vec![inner]),
            );
        }
    }

    /// Proposes one argument more or fewer. Later positions are likelier, so they come first.
    fn insert_or_drop(&mut self, call: &Call) {
        let count = call.arguments.len();
        for at in (0..=count).rev().filter(|_| count < call.arity) {
            let draft = call.spliced(at, at, vec![DraftExpr::Hole]);
            self.replace(call.expr, Change::InsertArgument(at + 1), &draft);
        }
        for at in (0..count).rev().filter(|_| count == call.arity + 1 && call.arity > 0) {
            let draft = call.spliced(at, at + 1, Vec::new());
            self.replace(call.expr, Change::DropArgument(at + 1), &draft);
        }
    }
}
