//! Warns of literals that no `Int` or `Char` can hold.

use rustc_hash::FxHashSet;

use crate::infer::Subject;
use crate::problem::{ProblemKind, Problems};
use crate::syntax::Dialect;
use crate::syntax::ast::{Ast, ExprKind, LiteralSource, LiteralType, LiteralValue, PatternKind};
use crate::syntax::literal::int_value;

/// `unbounded` has the long literals that need not fit in an `Int`.
pub fn check_literals(
    source: &str,
    ast: &Ast,
    unbounded: &FxHashSet<Subject>,
    dialect: &Dialect,
    problems: &mut Problems,
) {
    ast.surrogates.iter().for_each(|&literal| problems.add(literal, ProblemKind::Surrogate));
    if !ast.has_long_integer {
        return;
    }
    // A literal is identified by the offset of its digits. The tree still has the node for a `1`
    // that the parser later replaced by `-1` or by a pattern, and that node must be skipped.
    let mut seen: FxHashSet<usize> = FxHashSet::default();
    seen.extend(unbounded.iter().filter_map(|&literal| start_of_digits(ast, literal)));
    for pattern in ast[ast.patterns.since(0)].iter().rev() {
        if let PatternKind::Literal(LiteralValue::Overflow(start)) = pattern.kind
            && seen.insert(start as usize)
        {
            problems.add(pattern.span, ProblemKind::Overflow);
        }
    }
    for expr in ast[ast.exprs.since(0)].iter().rev() {
        if let ExprKind::Literal(LiteralType::Int, LiteralSource::Written { start, is_negated }) =
            expr.kind
            && seen.insert(start as usize)
            && int_value(&source[start as usize..], is_negated, dialect).is_none()
        {
            problems.add(expr.span, ProblemKind::Overflow);
        }
    }
}

fn start_of_digits(ast: &Ast, literal: Subject) -> Option<usize> {
    match literal {
        Subject::Expr(expr) => match ast[expr].kind {
            ExprKind::Literal(_, LiteralSource::Written { start, .. }) => Some(start as usize),
            _ => None,
        },
        Subject::Pattern(pattern) => match ast[pattern].kind {
            PatternKind::Literal(LiteralValue::Overflow(start)) => Some(start as usize),
            _ => None,
        },
        _ => None,
    }
}
