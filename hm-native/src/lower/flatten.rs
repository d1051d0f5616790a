//! Moves the `let`s in operands out to statements, and cuts a deep expression into several. What is
//! still nested too deeply for rustc's own stack is refused.

use super::capture::free_variables;
use crate::ir::{Expr, Node, Program, Var};
use crate::refusal::{Limit, Reason, Result};
use crate::simplify::stream::holds_stream;

/// An operand of this height gets a variable of its own.
const MAX_OPERAND_HEIGHT: usize = 8;

/// The most blocks and brackets around a part of a function.
const MAX_NESTING: usize = 256;

/// The most variables in scope at once. rustc writes their debug information recursively.
const MAX_VARIABLES: usize = 2000;

/// The most tests in a chain of `else if` or of `&&`.
const MAX_TESTS: usize = 4000;

/// What surrounds a part of a function.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    nesting: usize,
    variables: usize,
    tests: usize,
}

pub fn flatten(program: &mut Program<'_>) -> Result<()> {
    for function in 0..program.functions.len() {
        let mut body = program.functions[function].body.take();
        flatten_block(program, &mut body);
        let variables = program.functions[function].parameters.len();
        if let Some(limit) =
            exceeded_limit(&body, Surroundings { variables, ..Surroundings::default() })
        {
            return Err(program.site.refuse(Reason::Limit(limit)));
        }
        program.functions[function].body = body;
    }
    Ok(())
}

fn flatten_block(program: &mut Program<'_>, block: &mut Expr) {
    let mut lets = Vec::new();
    hoist(program, block, &mut lets);
    // `let x = e in x` is `e`, which may be a tail call.
    if let Some((_, value)) = lets.pop_if(|last| block.as_variable() == Some(last.0)) {
        *block = value;
    }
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

fn exceeded_limit(expr: &Expr, around: Surroundings) -> Option<Limit> {
    match around {
        _ if around.nesting > MAX_NESTING => return Some(Limit::Nesting(MAX_NESTING)),
        _ if around.variables > MAX_VARIABLES => return Some(Limit::Variables(MAX_VARIABLES)),
        _ if around.tests > MAX_TESTS => return Some(Limit::Tests(MAX_TESTS)),
        _ => {}
    }
    expr.parts.iter().enumerate().find_map(|(position, part)| {
        let mut inner = around;
        match (&expr.node, position) {
            (Node::Let(_), 1) => inner.variables += 1,
            (Node::Try(_), 1) => {}
            (Node::Match(patterns), 1..) => {
                inner.variables += patterns[position - 1].variables().count();
                inner.nesting += usize::from(patterns.len() > 1);
            }
            (Node::If, 1..)
                if matches!(part.node, Node::If)
                    && (position == 2 || expr.parts[2].as_bool() == Some(false)) =>
            {
                inner.tests += 1;
            }
            // A closure starts with a copy of each variable that it captures.
            (Node::Lambda(_) | Node::Delay, _) => {
                inner.variables += free_variables(expr).len();
                inner.nesting += 1;
            }
            _ => inner.nesting += 1,
        }
        exceeded_limit(part, inner)
    })
}
