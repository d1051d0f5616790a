//! Simplifies arithmetic on literals, so that a named constant such as `2 * 1000` is an atom.

use hm_core::typed::Constant;

use crate::ir::{Expr, Node};
use crate::types::INT;

/// Applies the rules to an operation whose operands are simplified.
pub fn fold(mut expr: Expr) -> Expr {
    let int = |position: usize| match expr.parts.get(position)?.node {
        Node::Literal(Constant::Int(value)) => Some(value),
        _ => None,
    };
    let value = match (&expr.node, int(0), int(1)) {
        (Node::Primitive("fromInteger", _), ..) if expr.ty == INT => return expr.parts.remove(0),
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
    value.map_or(expr, Expr::int)
}
