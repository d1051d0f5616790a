//! Groups operator chains by precedence and associativity, with the shunting-yard algorithm.

use super::{Resolver, Sugar, Target};
use crate::problem::ProblemKind;
use crate::source::Span;
use crate::support::List;
use crate::syntax::ast::{
    Associativity, ExprId, ExprKind, Fixity, Infix, LiteralSource, PatternId, PatternKind,
};
use crate::syntax::{SymbolId, SyntaxError};

/// Two operators whose fixities do not allow them side by side without brackets.
type FixityConflict<T> = [Infix<T>; 2];

/// Reorders a chain into postfix order, in which each operator follows its operands.
fn to_postfix<T: Copy>(
    chain: &[Infix<T>],
    fixity: impl Fn(T) -> Fixity,
) -> Result<Vec<Infix<T>>, FixityConflict<T>> {
    let mut postfix = Vec::with_capacity(chain.len());
    let mut waiting: Vec<(Infix<T>, Fixity)> = Vec::new();
    for &item in chain {
        match item {
            Infix::Operand(_) => postfix.push(item),
            Infix::Minus(_) => match waiting.last() {
                Some(&(before, tighter)) if tighter.precedence >= Fixity::NEGATION.precedence => {
                    return Err([before, item]);
                }
                _ => waiting.push((item, Fixity::NEGATION)),
            },
            Infix::Operator(operator) => {
                let next = fixity(operator);
                while let Some(&(before, earlier)) =
                    waiting.last().filter(|(_, earlier)| earlier.precedence >= next.precedence)
                {
                    match (earlier.associativity, next.associativity) {
                        _ if earlier.precedence > next.precedence => {}
                        (Associativity::Left, Associativity::Left) => {}
                        (Associativity::Right, Associativity::Right) => break,
                        _ => return Err([before, item]),
                    }
                    postfix.push(before);
                    waiting.pop();
                }
                waiting.push((item, next));
            }
        }
    }
    postfix.extend(waiting.iter().rev().map(|&(item, _)| item));
    Ok(postfix)
}

fn operands<T: Copy>(chain: &[Infix<T>]) -> impl Iterator<Item = T> {
    chain
        .iter()
        .filter_map(|&item| if let Infix::Operand(operand) = item { Some(operand) } else { None })
}

impl Resolver<'_> {
    /// Replaces `expr`, an operator chain, by its tree.
    pub(super) fn associate_expression(&mut self, expr: ExprId, chain: List<Infix<ExprId>>) {
        self.ast[expr].kind = self.expression_tree(chain).unwrap_or(ExprKind::Invalid);
    }

    fn expression_tree(&mut self, chain: List<Infix<ExprId>>) -> Option<ExprKind> {
        let section = match self.ast[chain] {
            [Infix::Operand(left), Infix::Operator(operator), Infix::Operand(right)] => {
                return Some(ExprKind::Binary { operator, left, right });
            }
            [Infix::Operator(operator), ..] | [.., Infix::Operator(operator)] => Some(operator),
            _ => None,
        };
        // An unknown operator has no fixity, so the grouping would be a guess, and checking it
        // would cause false errors.
        let is_unknown = |item: &_| matches!(*item, Infix::Operator(operator) if self.resolution.target(operator) == Target::Unknown);
        if self.ast[chain].iter().any(is_unknown) {
            return self.ungrouped(chain);
        }
        let postfix = to_postfix(&self.ast[chain], |operator| {
            self.resolution.fixity(self.resolution.target(operator), self.scope)
        });
        let mut postfix = postfix
            .map_err(|conflict| {
                self.report_conflict(conflict, |this, operator| match this.ast[operator].kind {
                    ExprKind::Name(symbol) => (symbol, this.ast[operator].span),
                    _ => (SymbolId::NONE, this.ast[operator].span),
                })
            })
            .ok()?;
        if let Some(operator) = section
            && !matches!(postfix.pop(), Some(Infix::Operator(outermost)) if outermost == operator)
        {
            self.problems
                .add(self.ast[operator].span, ProblemKind::Syntax(SyntaxError::LooseSection));
            return None;
        }
        let root = self.build_expression(&postfix)?;
        Some(match (section, self.ast[chain][0]) {
            (None, _) => self.ast[root].kind,
            (Some(operator), Infix::Operator(_)) => {
                ExprKind::RightSection { operator, right: root }
            }
            (Some(operator), _) => ExprKind::LeftSection { operator, left: root },
        })
    }

    /// Returns the operands as the arguments of an invalid function, so that each is still checked
    /// by itself.
    fn ungrouped(&mut self, chain: List<Infix<ExprId>>) -> Option<ExprKind> {
        let operands: Vec<ExprId> = operands(&self.ast[chain]).collect();
        let invalid = self.ast.add_expr(ExprKind::Invalid, self.ast[*operands.first()?].span);
        Some(ExprKind::Apply(invalid, self.ast.expr_lists.add_all(operands)))
    }

    fn build_expression(&mut self, postfix: &[Infix<ExprId>]) -> Option<ExprId> {
        let mut operands: Vec<ExprId> = Vec::new();
        for &item in postfix {
            let built = match item {
                Infix::Operand(operand) => operand,
                Infix::Operator(operator) => {
                    let (right, left) = (operands.pop()?, operands.pop()?);
                    let span = self.ast[left].span.to(self.ast[right].span);
                    self.ast.add_expr(ExprKind::Binary { operator, left, right }, span)
                }
                Infix::Minus(minus) => {
                    let operand = operands.pop()?;
                    let (kind, span) = (self.ast[operand].kind, minus.to(self.ast[operand].span));
                    // Two negations need not cancel out in a type of the user's.
                    let may_cancel = !self.dialect.has_overloaded_literals;
                    if let ExprKind::Literal(ty, LiteralSource::Written { start, is_negated }) =
                        kind
                        && ty.is_number()
                        && (may_cancel || !is_negated)
                    {
                        let negated = LiteralSource::Written { start, is_negated: !is_negated };
                        self.ast.add_expr(ExprKind::Literal(ty, negated), span)
                    } else {
                        self.require_class(Sugar::Negation, minus);
                        self.ast.add_expr(ExprKind::Negate(operand), span)
                    }
                }
            };
            operands.push(built);
        }
        operands.pop()
    }

    /// Replaces `pattern`, an operator chain, by its tree, and queues what is still to be resolved.
    pub(super) fn associate_pattern(&mut self, pattern: PatternId, chain: List<Infix<PatternId>>) {
        let name = |this: &Self, operator: PatternId| match this.ast[operator].kind {
            PatternKind::Constructor(name, _) => (name.symbol, name.span),
            _ => (SymbolId::NONE, this.ast[operator].span),
        };
        let fixity = |operator| {
            self.scope
                .values
                .lookup(&self.ast[name(self, operator).0])
                .map_or(Fixity::DEFAULT, |id| self.scope.values[id].fixity)
        };
        let root = match to_postfix(&self.ast[chain], fixity) {
            Ok(postfix) => self.build_pattern(&postfix),
            Err(conflict) => {
                self.report_conflict(conflict, name);
                self.pending_patterns.extend(operands(&self.ast[chain]));
                None
            }
        };
        self.ast[pattern].kind = root.map_or(PatternKind::Wildcard, |root| self.ast[root].kind);
        self.pending_patterns.push(pattern);
    }

    fn build_pattern(&mut self, postfix: &[Infix<PatternId>]) -> Option<PatternId> {
        let mut operands: Vec<PatternId> = Vec::new();
        for &item in postfix {
            let (Infix::Operand(pattern) | Infix::Operator(pattern)) = item else { continue };
            if let (Infix::Operator(_), PatternKind::Constructor(name, _)) =
                (item, self.ast[pattern].kind)
            {
                let (right, left) = (operands.pop()?, operands.pop()?);
                self.ast[pattern].kind =
                    PatternKind::Constructor(name, self.ast.pattern_lists.add_all([left, right]));
                self.ast[pattern].span = self.ast[left].span.to(self.ast[right].span);
            }
            operands.push(pattern);
        }
        operands.pop()
    }

    fn report_conflict<T>(
        &mut self,
        conflict: FixityConflict<T>,
        name: impl Fn(&Self, T) -> (SymbolId, Span),
    ) {
        let [(first, first_span), (second, span)] = conflict.map(|item| match item {
            Infix::Operand(node) | Infix::Operator(node) => name(self, node),
            Infix::Minus(span) => (SymbolId::MINUS, span),
        });
        let (first, second) = (self.ast[first].to_owned(), self.ast[second].to_owned());
        self.problems.add(
            span,
            ProblemKind::Syntax(SyntaxError::OperatorClash { first, second, first_span }),
        );
    }
}
