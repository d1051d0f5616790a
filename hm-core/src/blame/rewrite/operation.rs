//! Guesses about an operator: it may be the wrong one, or group otherwise than was thought.

use super::draft::DraftExpr;
use super::proposal::Proposer;
use crate::problem::Change;
use crate::syntax::ast::{ExprId, ExprKind};

/// The prelude's operators, after those that they are mistaken for.
const CONFUSED: [(&str, &[&str]); 11] = [
    ("++", &[":", "+"]),
    (":", &["++"]),
    ("+", &["++"]),
    ("/", &["div"]),
    ("div", &["/"]),
    ("^", &["**", "++"]),
    ("**", &["^"]),
    (".", &["$"]),
    ("$", &["."]),
    (">>", &[">>="]),
    (">>=", &[">>"]),
];

/// Swapping the operands of these could check, but would change which is kept or which runs first.
const ORDERED: [&str; 6] = ["^", ">>", "*>", "<*", "const", "seq"];

/// A longer chain of compositions is not regrouped.
const MOST_COMPOSED: usize = 12;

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
        if !self.is_ordered(operator) {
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
        for &better in CONFUSED.iter().find(|it| it.0 == name).map_or(&[][..], |it| it.1) {
            others.extend(self.standard(better).map(|it| (better.to_owned(), it)));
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

    pub(super) fn is_ordered(&self, function: ExprId) -> bool {
        self.global_name(function).is_some_and(|name| ORDERED.contains(&name))
    }

    fn widen(&mut self, Operation { expr, left, operator, right }: Operation) -> Option<()> {
        let (left, right) = (self.as_double(left)?, self.as_double(right)?);
        let draft = DraftExpr::operation(left, DraftExpr::Kept(operator), right);
        self.replace(expr, Change::WidenOperands, &draft);
        Some(())
    }

    /// `f a + b` for `f (a + b)`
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

    /// `f a -1 b` for `f a (-1) b`
    fn negative_argument(&mut self, Operation { expr, left, operator, right }: Operation) {
        let after = self.spine(right);
        if let [DraftExpr::Kept(negated), rest @ ..] = &after[..]
            && self.code.ast[operator].span.end == self.code.ast[right].span.start
        {
            let parts = [&self.spine(left), &[DraftExpr::Negative(*negated)][..], rest].concat();
            self.replace(expr, Change::NegativeArgument, &DraftExpr::Call(parts));
        }
    }

    fn append(&mut self, Operation { expr, left, right, .. }: Operation) {
        if let Some(append) = self.standard("++") {
            let draft =
                DraftExpr::operation(DraftExpr::Kept(left), append, DraftExpr::Singleton(right));
            self.replace(expr, Change::Append, &draft);
        }
    }

    /// `f . g . h x` for `f . g $ h x`
    fn apply_composition(&mut self, Operation { expr, left, operator, mut right }: Operation) {
        let mut composed = vec![(left, operator)];
        while let ExprKind::Binary { operator, left, right: rest } = self.code.ast[right].kind
            && self.code.ast.name_of(operator) == Some(".")
            && composed.len() < MOST_COMPOSED
        {
            composed.push((left, operator));
            right = rest;
        }
        let (Some((last, _)), Some(dollar)) = (composed.pop(), self.standard("$")) else { return };
        // With one dot, this is just another operator.
        if !composed.is_empty() {
            let function =
                composed.into_iter().rev().fold(DraftExpr::Kept(last), |rest, (first, dot)| {
                    DraftExpr::operation(DraftExpr::Kept(first), DraftExpr::Kept(dot), rest)
                });
            let draft = DraftExpr::operation(function, dollar, DraftExpr::Kept(right));
            self.replace(expr, Change::ApplyComposition, &draft);
        }
    }

    /// The function and the arguments of a call that is not in brackets, or else just `expr`.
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
