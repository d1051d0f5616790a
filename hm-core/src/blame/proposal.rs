//! Guesses at what was meant: small changes to a call, an operator or a value.

use super::Search;
use super::evidence::Evidence;
use crate::infer::Subject;
use crate::problem::{ConflictKind, Demand, DemandKind, ProblemKind, Rewrite};
use crate::resolve::Target;
use crate::source::Span;
use crate::support::List;
use crate::syntax::ast::{Expr, ExprId, ExprKind, LiteralType};

/// Calls with more arguments have too many arrangements to try.
const MOST_ARGUMENTS: usize = 6;

/// Operators, and those that they are mistaken for.
const CONFUSED: [(&str, &[&str]); 9] = [
    ("++", &[":", "+"]),
    (":", &["++"]),
    ("+", &["++"]),
    ("/", &["div"]),
    ("div", &["/"]),
    ("^", &["**", "++"]),
    ("**", &["^"]),
    (".", &["$"]),
    ("$", &["."]),
];

/// Replacing `target` by `replacement`.
pub struct Proposal {
    pub target: ExprId,
    pub replacement: ExprKind,
    pub rewrite: Rewrite,
    /// What to blame if this is right, when the ranking should not decide.
    pub culprit: Option<Subject>,
}

impl Search<'_, '_> {
    pub(super) fn as_double(&self, subject: Subject) -> Option<Proposal> {
        let Subject::Expr(target) = subject else { return None };
        let Expr { kind: ExprKind::Literal(LiteralType::Int, spelling), span } =
            self.code.ast[target]
        else {
            return None;
        };
        Some(Proposal {
            target,
            replacement: ExprKind::Literal(LiteralType::Double, spelling),
            rewrite: Rewrite::DoubleLiteral(span),
            culprit: Some(subject),
        })
    }

    pub(super) fn propose_for_call(
        &mut self,
        call: ExprId,
        evidence: &Evidence,
        proposals: &mut Vec<Proposal>,
    ) {
        match self.code.ast[call].kind {
            ExprKind::Apply(function, arguments) if arguments.len() <= MOST_ARGUMENTS => {
                let arity =
                    evidence.facts.get(&Subject::Expr(function)).map_or(0, |facts| facts.arity);
                for (arguments, rewrite) in self.rearrangements(function, arguments, arity) {
                    let replacement =
                        ExprKind::Apply(function, self.code.ast.expr_lists.add_all(arguments));
                    proposals.push(Proposal { target: call, replacement, rewrite, culprit: None });
                }
            }
            ExprKind::Binary { .. } => {
                self.propose_operators(call, evidence, proposals);
                self.propose_operands(call, evidence, proposals);
            }
            _ => {}
        }
    }

    /// Other argument lists for a function with `arity` parameters, likeliest first.
    fn rearrangements(
        &mut self,
        function: ExprId,
        arguments: List<ExprId>,
        arity: usize,
    ) -> Vec<(Vec<ExprId>, Rewrite)> {
        let (given, function) = (self.code.ast[arguments].to_vec(), self.code.ast[function].span);
        let (count, whole) = (
            given.len(),
            self.code.ast[given[0]].span.to(self.code.ast[given[given.len() - 1]].span),
        );
        let spliced = |range: std::ops::Range<usize>, new: &[ExprId]| {
            [&given[..range.start], new, &given[range.end..]].concat()
        };
        let (written, mut options) = (self.spans(&given), Vec::new());

        for (at, &argument) in given.iter().enumerate() {
            if let ExprKind::Tuple(components) = self.code.ast[argument].kind
                && (2..=MOST_ARGUMENTS).contains(&components.len())
            {
                let curried = spliced(at..at + 1, &self.code.ast[components]);
                options.push((
                    curried.clone(),
                    Rewrite::Curry { function, arguments: self.spans(&curried) },
                ));
            }
        }
        let pairs =
            || (0..count).flat_map(|first| (first + 1..count).map(move |second| (first, second)));
        // Joining arguments must not leave the call short of them, which would check all too easily.
        let runs = || pairs().filter(|(from, last)| count - (last - from) >= arity.min(count));
        for (from, last) in runs() {
            let tuple = ExprKind::Tuple(
                self.code.ast.expr_lists.add_all(given[from..=last].iter().copied()),
            );
            let tupled = spliced(from..last + 1, &[self.code.ast.add_expr(tuple, whole)]);
            options.push((
                tupled,
                Rewrite::Uncurry { function, arguments: written.clone(), from, to: last + 1 },
            ));
        }
        for (first, second) in pairs() {
            let mut swapped = given.clone();
            swapped.swap(first, second);
            options.push((
                swapped.clone(),
                Rewrite::Swap { function, arguments: self.spans(&swapped) },
            ));
        }
        for (from, last) in runs() {
            let inner = ExprKind::Apply(
                given[from],
                self.code.ast.expr_lists.add_all(given[from + 1..=last].iter().copied()),
            );
            let bracketed = spliced(from..last + 1, &[self.code.ast.add_expr(inner, whole)]);
            options.push((
                bracketed,
                Rewrite::Bracket { function, arguments: written.clone(), from, to: last + 1 },
            ));
        }
        for at in (0..=count).rev().filter(|_| count < arity) {
            let extended = spliced(at..at, &[self.code.ast.add_expr(ExprKind::Invalid, whole)]);
            options.push((extended, Rewrite::Insert { function, arguments: written.clone(), at }));
        }
        for at in (0..count).rev().filter(|_| count == arity + 1 && arity > 0) {
            options.push((
                spliced(at..at + 1, &[]),
                Rewrite::Drop { function, arguments: written.clone(), at },
            ));
        }
        options
    }

    fn propose_operators(
        &mut self,
        call: ExprId,
        evidence: &Evidence,
        proposals: &mut Vec<Proposal>,
    ) {
        let ExprKind::Binary { operator, left, right } = self.code.ast[call].kind else { return };
        let Some(&(written, others)) =
            CONFUSED.iter().find(|(name, _)| Some(*name) == self.code.ast.name_of(operator))
        else {
            return;
        };
        for &better in others {
            let Some(other) = self.prelude_name(better, self.code.ast[operator].span) else {
                continue;
            };
            let [old, new] = [operator, other].map(|it| {
                self.code.resolution.fixity(self.code.resolution.target(it), self.code.scope)
            });
            // In a chain, another fixity would group the operands differently from what is checked.
            if old == new || self.stands_alone(call, evidence) {
                let rewrite = Rewrite::Operator { written: written.to_owned(), better };
                proposals.push(Proposal {
                    target: call,
                    replacement: ExprKind::Binary { operator: other, left, right },
                    rewrite,
                    culprit: None,
                });
            }
        }
    }

    fn propose_operands(
        &mut self,
        call: ExprId,
        evidence: &Evidence,
        proposals: &mut Vec<Proposal>,
    ) {
        let ExprKind::Binary { operator, left, right } = self.code.ast[call].kind else { return };
        let spans @ [left_span, operator_span, right_span] =
            [left, operator, right].map(|it| self.code.ast[it].span);
        let mut propose = |replacement, rewrite| {
            proposals.push(Proposal { target: call, replacement, rewrite, culprit: None })
        };
        let name = self.code.ast.name_of(operator).unwrap_or_default().to_owned();

        if name == "-"
            && operator_span.end == right_span.start
            && self.code.ast.name_of(left).is_some()
        {
            let replacement = ExprKind::Apply(left, self.code.ast.expr_lists.add_all([right]));
            propose(
                replacement,
                Rewrite::NegativeArgument { function: left_span, argument: right_span },
            );
        }
        if let ExprKind::Apply(function, arguments) = self.code.ast[left].kind
            && let [before @ .., last] = &self.code.ast[arguments].to_vec()[..]
            && self.code.ast[*last].span.end == left_span.end
        {
            let span = self.code.ast[*last].span.to(right_span);
            let whole =
                self.code.ast.add_expr(ExprKind::Binary { operator, left: *last, right }, span);
            let replacement = ExprKind::Apply(
                function,
                self.code.ast.expr_lists.add_all(before.iter().copied().chain([whole])),
            );
            let start = before.last().map_or(self.code.ast[function].span, |&it| {
                self.code.ast[function].span.to(self.code.ast[it].span)
            });
            propose(replacement, Rewrite::BracketOperator { start, argument: span });
        }
        if name == ":"
            && let Some(append) = self.prelude_name("++", operator_span)
        {
            let only = self.code.ast.expr_lists.add_all([right]);
            let right = self.code.ast.add_expr(ExprKind::List(only), right_span);
            propose(
                ExprKind::Binary { operator: append, left, right },
                Rewrite::Append { list: left_span, item: right_span },
            );
        }
        // These forms reach as far right as they can, so on the left they would swallow the rest.
        let is_open = matches!(
            self.code.ast[right].kind,
            ExprKind::Lambda(_)
                | ExprKind::If { .. }
                | ExprKind::Let(..)
                | ExprKind::Case(..)
                | ExprKind::Do(..)
        );
        // Swapping the operands of `^` would check, but would not mean the same.
        if name != "^" && self.stands_alone(call, evidence) {
            propose(
                ExprKind::Binary { operator, left: right, right: left },
                Rewrite::SwapOperands { spans, is_open },
            );
        }
    }

    pub(super) fn propose_conversions(
        &mut self,
        expr: ExprId,
        evidence: &Evidence,
        proposals: &mut Vec<Proposal>,
    ) {
        let Expr { kind, span } = self.code.ast[expr];
        let conflict = evidence.findings.iter().find_map(|finding| match &finding.problem.kind {
            ProblemKind::Conflict(conflict) => Some(conflict),
            _ => None,
        });
        let mismatch = conflict.filter(|it| matches!(it.kind, ConflictKind::Mismatch));
        let function = match mismatch.map(|it| (it.found.as_str(), it.expected.as_str())) {
            Some(("Int", "Double")) => Some("fromIntegral"),
            Some(("Double", "Int")) if !matches!(kind, ExprKind::Literal(..)) => Some("round"),
            Some(("Int" | "Double" | "Bool", "String")) => Some("show"),
            Some((found, expected))
                if expected
                    .strip_prefix("Maybe ")
                    .is_some_and(|it| it.trim_matches(['(', ')']) == found) =>
            {
                Some("Just")
            }
            Some(_)
                if mismatch.is_some_and(|it| {
                    matches!(it.demand, Some(Demand { kind: DemandKind::Statement, .. }))
                        && !it.found.contains(' ')
                }) =>
            {
                Some("return")
            }
            Some(("Char", "String")) => None,
            Some((found, expected)) if expected == format!("[{found}]") => None,
            _ => return,
        };
        let copy = self.code.ast.add_expr(kind, span);
        self.code.resolution.set_target(copy, self.code.resolution.target(expr));
        let only = self.code.ast.expr_lists.add_all([copy]);
        let (replacement, rewrite) =
            match function.map(|function| (function, self.prelude_name(function, span))) {
                None => (ExprKind::List(only), Rewrite::Singleton(span)),
                Some((function, Some(name))) => {
                    (ExprKind::Apply(name, only), Rewrite::Convert { function, argument: span })
                }
                Some((_, None)) => return,
            };
        // Between equals, keeping the operator is the smaller change for a number.
        let place = if function == Some("fromIntegral") && !matches!(kind, ExprKind::Literal(..)) {
            0
        } else {
            proposals.len()
        };
        proposals.insert(place, Proposal { target: expr, replacement, rewrite, culprit: None });
    }

    /// A new use of one of the prelude's names, if the program nowhere shadows it.
    fn prelude_name(&mut self, name: &str, span: Span) -> Option<ExprId> {
        let value = self
            .code
            .scope
            .values
            .lookup(name)
            .filter(|&value| self.code.scope.values.is_prelude(value))?;
        let symbol = self.code.ast.symbols.intern(name);
        let binders = &self.code.ast[self.code.ast.binders.since(0)];
        let bound = self
            .resources
            .bound_names
            .get_or_insert_with(|| binders.iter().map(|binder| binder.symbol).collect());
        let expr = (!bound.contains(&symbol))
            .then(|| self.code.ast.add_expr(ExprKind::Name(symbol), span))?;
        self.code.resolution.set_target(expr, Target::Global(value));
        Some(expr)
    }

    /// Whether an operator has no other operator next to it in the tree.
    fn stands_alone(&self, call: ExprId, evidence: &Evidence) -> bool {
        let ExprKind::Binary { left, right, .. } = self.code.ast[call].kind else { return false };
        let is_operator = |expr: ExprId| {
            matches!(self.code.ast[expr].kind, ExprKind::Binary { .. } | ExprKind::Negate(_))
        };
        ![left, right].into_iter().chain(evidence.parent(call)).any(is_operator)
    }

    fn spans(&self, exprs: &[ExprId]) -> Vec<Span> {
        exprs.iter().map(|&expr| self.code.ast[expr].span).collect()
    }
}
