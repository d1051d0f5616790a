//! Integer literals that no `Int` can hold.

use std::collections::BTreeMap;

use crate::problem::{ProblemKind, Problems};
use crate::syntax::ast::{Ast, ExprKind, Literal, LiteralType, PatternKind, Spelling};
use crate::syntax::literal::int_value;

pub fn check_literals(source: &str, ast: &Ast, problems: &mut Problems) {
    if !ast.has_long_integer {
        return;
    }
    // By where the digits start. `-1` comes later than the `1` that it has replaced in the tree.
    let mut overflows = BTreeMap::new();
    for expr in &ast[ast.exprs.since(0)] {
        if let ExprKind::Literal(LiteralType::Int, Spelling::Written { start, is_negated }) =
            expr.kind
        {
            match int_value(&source[start as usize..], is_negated) {
                Some(_) => overflows.remove(&start),
                None => overflows.insert(start, expr.span),
            };
        }
    }
    for pattern in &ast[ast.patterns.since(0)] {
        if let PatternKind::Literal(Literal::Overflow(start)) = pattern.kind {
            overflows.insert(start, pattern.span);
        }
    }
    overflows.into_values().for_each(|span| problems.add(span, ProblemKind::Overflow));
}
