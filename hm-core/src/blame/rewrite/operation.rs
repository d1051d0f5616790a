//! Rewrites of a binary operation that has the wrong operator, or groups differently than the user
//! expected.

use super::draft::DraftExpr;
use super::proposal::Proposer;
use crate::problem::Change;
use crate::syntax::ast::{ExprId, ExprKind};

/// Each operator that may be written by mistake, with the prelude's operators that may be meant.
const CONFUSED_OPERATORS: [(&str, &[&str]); 12] = [
    ("++", &[":", "+"]),
    (":", &["++"]),
    ("+", &["++"]),
    ("/", &["div"]),
    ("div", &["/"]),
    ("^", &["**", "++"]),
    ("**", &["^"]),
    ("<>", &["/="]),
    (".", &["$"]),
    ("$", &["."]),
    (">>", &[">>="]),
    (">>=", &[">>"]),
];

/// The functions whose operands are never swapped. A swap could check, but would change which
/// operand is kept or which runs first.
const ORDER_SENSITIVE: [&str; 6] = ["^", ">>", "*>", "<*", "const", "seq"];

/// A longer chain of compositions is not regrouped.
const MAX_COMPOSED: usize = 12;

#[derive(Clone, Copy)]
struct Operation {
    expr: ExprId,
    left: ExprId,
    operator: ExprId,
    right: ExprId,
}

impl Proposer<'_, '_> {
    pub(super) fn for_operation(&mut self, expr: ExprId) {
        let ExprKind::Binary { operator, left, right } = self.code.ast[expr].kind else { return };
        let name = self.code.ast.name_of(operator).unwrap_or_default().to_owned();
        let operation = Operation { expr, left, operator, right };
        match name.as_str() {
            ":" => self.append(operation),
            "/" => _ = self.widen(operation),
            _ => {}
        }
        self.other_operators(operation, &name);
        self.bracket_operation(operation);
        match name.as_str() {
            "-" => self.negative_argument(operation),
            "." => self.apply_composition(operation),
            _ => {}
        }
        if !self.is_order_sensitive(operator) {
            let [left, operator, right] = [left, operator, right].map(DraftExpr::Kept);
            self.replace(expr, Change::SwapOperands, &DraftExpr::operation(right, operator, left));
        }
    }

    fn other_operators(
        &mut self,
        Operation { expr, left, operator, right }: Operation,
        name: &str,
    ) {
        let mut others: Vec<(String, DraftExpr)> = Vec::new();
        // In the first edition, a `<>` is the user's own.
        let is_known = name != "<>" || self.has_overloaded_literals();
        let confused = CONFUSED_OPERATORS.iter().find(|entry| entry.0 == name && is_known);
        for &better in confused.map_or(&[][..], |entry| entry.1) {
            others.extend(self.prelude_value(better).map(|draft| (better.to_owned(), draft)));
        }
        // An environment may follow OCaml, in which `+.` is `+` for floating-point numbers.
        let variant = name.strip_suffix('.').map_or_else(|| format!("{name}."), str::to_owned);
        if matches!(variant.trim_end_matches('.'), "+" | "-" | "*" | "/")
            && let Some(other) = self.global(&variant)
            && self.code.fixity(&other) == self.code.fixity(&DraftExpr::Kept(operator))
        {
            others.push((variant, other));
        }
        for (better, other) in others {
            let draft = DraftExpr::operation(DraftExpr::Kept(left), other, DraftExpr::Kept(right));
            self.replace(expr, Change::Operator { written: name.to_owned(), better }, &draft);
        }
    }

    pub(super) fn is_order_sensitive(&self, function: ExprId) -> bool {
        self.global_name(function).is_some_and(|name| ORDER_SENSITIVE.contains(&name))
    }

    /// Proposes `fromIntegral a / fromIntegral b` in place of `a / b`.
    fn widen(&mut self, Operation { expr, left, operator, right }: Operation) -> Option<()> {
        let (left, right) = (self.as_double(left)?, self.as_double(right)?);
        let draft = DraftExpr::operation(left, DraftExpr::Kept(operator), right);
        let change = match self.has_overloaded_literals() {
            true => Change::DivideFractions,
            false => Change::WidenOperands,
        };
        self.replace(expr, change, &draft);
        Some(())
    }

    /// Proposes `f (a + b)` in place of `f a + b`.
    fn bracket_operation(&mut self, Operation { expr, left, operator, right }: Operation) {
        let mut parts = self.spine(left);
        if let (Some(last), false) = (parts.pop(), parts.is_empty()) {
            parts.push(DraftExpr::operation(
                last,
                DraftExpr::Kept(operator),
                DraftExpr::Kept(right),
            ));
            self.replace(expr, Change::BracketOperation, &DraftExpr::Call(parts));
        }
    }

    /// Proposes `f a (-1) b` in place of `f a -1 b`.
    fn negative_argument(&mut self, Operation { expr, left, operator, right }: Operation) {
        let after = self.spine(right);
        if let [DraftExpr::Kept(negated), rest @ ..] = &after[..]
            && self.code.ast[operator].span.end == self.code.ast[right].span.start
        {
            let parts = [&self.spine(left), &[DraftExpr::Negative(*negated)][..], rest].concat();
            self.replace(expr, Change::NegativeArgument, &DraftExpr::Call(parts));
        }
    }

    /// Proposes `list ++ [item]` in place of `list : item`.
    fn append(&mut self, Operation { expr, left, right, .. }: Operation) {
        if let Some(append) = self.prelude_value("++") {
            let draft =
                DraftExpr::operation(DraftExpr::Kept(left), append, DraftExpr::Singleton(right));
            self.replace(expr, Change::Append, &draft);
        }
    }

    /// Proposes `f . g $ h x` in place of `f . g . h x`.
    fn apply_composition(&mut self, Operation { expr, left, operator, mut right }: Operation) {
        let mut composed = vec![(left, operator)];
        while let ExprKind::Binary { operator, left, right: rest } = self.code.ast[right].kind
            && self.code.ast.name_of(operator) == Some(".")
            && composed.len() < MAX_COMPOSED
        {
            composed.push((left, operator));
            right = rest;
        }
        let (Some((last, _)), Some(dollar)) = (composed.pop(), self.prelude_value("$")) else {
            return;
        };
        // With a single dot, `other_operators` has proposed `$` already.
        if !composed.is_empty() {
            let function =
                composed.into_iter().rev().fold(DraftExpr::Kept(last), |rest, (first, dot)| {
                    DraftExpr::operation(DraftExpr::Kept(first), DraftExpr::Kept(dot), rest)
                });
            let draft = DraftExpr::operation(function, dollar, DraftExpr::Kept(right));
            self.replace(expr, Change::ApplyComposition, &draft);
        }
    }

    /// Returns the function and the arguments if `expr` is a call without brackets around it, and
    /// otherwise just `expr`.
    pub(super) fn spine(&self, expr: ExprId) -> Vec<DraftExpr> {
        match self.code.ast[expr].kind {
            ExprKind::Apply(function, arguments) if !self.is_bracketed(expr) => {
                DraftExpr::all(&[&[function], &self.code.ast[arguments]].concat())
            }
            _ => vec![DraftExpr::Kept(expr)],
        }
    }

    pub(super) fn is_bracketed(&self, expr: ExprId) -> bool {
        self.code.without_brackets(expr) != self.code.ast[expr].span
    }
}
