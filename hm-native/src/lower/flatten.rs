//! Moves the `let`s in operands out to statements, and cuts a deep expression into several. What is
//! still nested too deeply for rustc's own stack is refused.

use crate::ir::{Expr, Node, Program, Var};
use crate::refusal::{Limit, Reason, Result};
use crate::simplify::stream::holds_stream;

/// An operand of this height gets a variable of its own.
const MAX_OPERAND_HEIGHT: usize = 8;

/// The most blocks and brackets around a part of a function.
const MAX_NESTING: usize = 256;

/// The most variables, or tests in an `else if` chain, on one path. Each is a level of recursion in rustc.
const MAX_CHAIN: usize = 2000;

pub fn flatten(program: &mut Program<'_>) -> Result<()> {
    for function in 0..program.functions.len() {
        let mut body = program.functions[function].body.take();
        flatten_block(program, &mut body);
        if let Some(limit) = exceeded_limit(&body, 0, 0) {
            return Err(program.site.refuse(Reason::Limit(limit)));
        }
        program.functions[function].body = body;
    }
    Ok(())
}

fn flatten_block(program: &mut Program<'_>, block: &mut Expr) {
    let mut lets = Vec::new();
    hoist(program, block, &mut lets);
    *block = block.take().under_lets(lets);
}

/// Moves what `expr` is sure to evaluate first into `lets`, and returns the height of what is left.
fn hoist(program: &mut Program<'_>, expr: &mut Expr, lets: &mut Vec<(Var, Expr)>) -> usize {
    while let Node::Let(variable) = expr.node {
        let [mut value, body] = expr.take().into_parts();
        hoist(program, &mut value, lets);
        lets.push((variable, value));
        *expr = body;
    }
    let operands = match expr.node {
        Node::If | Node::Match(_) => 1,
        Node::Lambda(_) | Node::Delay | Node::Try(_) => 0,
        _ => expr.parts.len(),
    };
    let (mut height, extends_list) = (0, expr.extends_list(&program.types));
    for (position, part) in expr.parts.iter_mut().enumerate() {
        if position >= operands {
            flatten_block(program, part);
            continue;
        }
        let own = hoist(program, part, lets);
        // The end of a list stays where it is, since it may be a call that becomes a loop.
        let is_end = extends_list && position == 1 && !part.extends_list(&program.types);
        if own < MAX_OPERAND_HEIGHT || is_end || holds_stream(part.ty, &program.types) {
            height = height.max(own);
            continue;
        }
        let variable = program.fresh(part.ty);
        lets.push((variable, std::mem::replace(part, program.variable(variable))));
    }
    height + 1
}

fn exceeded_limit(expr: &Expr, nesting: usize, chain: usize) -> Option<Limit> {
    if nesting > MAX_NESTING || chain > MAX_CHAIN {
        return Some(if chain > MAX_CHAIN {
            Limit::Chain(MAX_CHAIN)
        } else {
            Limit::Nesting(MAX_NESTING)
        });
    }
    for (position, part) in expr.parts.iter().enumerate() {
        let is_flat = match (&expr.node, position) {
            (Node::Let(_) | Node::Try(_), 1) => true,
            (Node::Match(patterns), 1) => patterns.len() == 1,
            (Node::If, 1) => {
                matches!(part.node, Node::If) && expr.parts[2].as_bool() == Some(false)
            }
            (Node::If, 2) => matches!(part.node, Node::If),
            _ => false,
        };
        let exceeded =
            exceeded_limit(part, nesting + usize::from(!is_flat), chain + usize::from(is_flat));
        if exceeded.is_some() {
            return exceeded;
        }
    }
    None
}
