//! Simplifies arithmetic on literals, so that a named constant such as `2 * 1000` is an atom.

use hm_core::typed::Constant;

use crate::ir::{EXACT_INTEGERS, Expr, Node};
use crate::types::{DOUBLE, INT};

/// Applies the rules to an operation whose operands are simplified.
pub fn fold(mut expr: Expr) -> Expr {
    // A type parameter may stand for `Double`, which rounds large numbers and has two zeros.
    let is_exact =
        |value: i64, ty| ty == INT || (1..EXACT_INTEGERS).contains(&value.unsigned_abs());
    let int = |position: usize| match *expr.parts.get(position)? {
        Expr { node: Node::Literal(Constant::Int(value)), ty, .. } if is_exact(value, ty) => {
            Some(value)
        }
        _ => None,
    };
    let value = match (&expr.node, int(0), int(1)) {
        (Node::Primitive("fromInteger", _), ..) if expr.ty == INT => return expr.parts.remove(0),
        (Node::Primitive("toInt" | "toDouble", _), ..) => return without_round_trip(expr),
        (Node::Primitive("negate", _), Some(a), _) => a.checked_neg(),
        (Node::Primitive("add", _), Some(a), Some(b)) => a.checked_add(b),
        (Node::Primitive("subtract", _), Some(a), Some(b)) => a.checked_sub(b),
        (Node::Primitive("multiply", _), Some(a), Some(b)) => a.checked_mul(b),
        (Node::Operator(">"), Some(a), Some(b)) => return Expr::bool(a > b),
        // LLVM does not see that rounding down makes these a shift and a mask.
        (&Node::Primitive(name @ ("intDiv" | "intMod"), _), _, Some(b))
            if b > 0 && b.count_ones() == 1 =>
        {
            let (operator, operand) =
                if name == "intDiv" { (">>", b.trailing_zeros().into()) } else { ("&", b - 1) };
            return Expr::new(
                Node::Operator(operator),
                [expr.parts.remove(0), Expr::int(operand)],
                INT,
            );
        }
        _ => None,
    };
    match value.filter(|&value| is_exact(value, expr.ty)) {
        Some(value) => Expr::literal(Constant::Int(value), expr.ty),
        None => expr,
    }
}

/// Removes the conversion from a type parameter, if the number has just been converted to that.
fn without_round_trip(mut conversion: Expr) -> Expr {
    let (ty, number) = (conversion.ty, &mut conversion.parts[0]);
    match (&number.node, ty) {
        (Node::Literal(Constant::Int(_)), INT) | (Node::Literal(Constant::Double(_)), DOUBLE) => {
            Expr { ty, ..number.take() }
        }
        (Node::Primitive("fromInteger", _), INT) | (Node::Primitive("fromDouble", _), DOUBLE) => {
            number.parts.remove(0)
        }
        _ => conversion,
    }
}
