//! Lambda lifting. The variables that a function uses but does not bind become its last parameters,
//! and keep their identities, so what a later pass decides about one holds in every function.

use rustc_hash::FxHashSet;

use crate::ir::{Expr, MAX_NODES, Node, Program, Var};
use crate::refusal::{Limit, Reason, Result};

/// Returns the variables that an expression uses but does not bind, in order.
pub fn free_variables(expr: &Expr) -> Vec<Var> {
    let (mut free, mut bound) = (Vec::new(), FxHashSet::default());
    expr.walk(&mut |part| match part.as_variable() {
        Some(variable) if bound.insert(variable) => free.push(variable),
        Some(_) => {}
        None => bound.extend(part.binders()),
    });
    free
}

/// Returns the variables that each function needs from outside, for itself or for those it calls.
pub fn captures(program: &Program<'_>) -> Result<Vec<Vec<Var>>> {
    let ((functions, calls), count) = (program.call_graph(), program.functions.len());
    let (mut callers, mut pending, mut known) =
        (vec![Vec::new(); count], Vec::new(), FxHashSet::default());
    for (caller, callee) in FxHashSet::from_iter(calls) {
        callers[callee].push(caller);
    }
    for id in functions {
        let function = &program.functions[id];
        known.extend(function.parameters.iter().map(|&parameter| (id, parameter)));
        function.body.walk(&mut |part| match part.as_variable() {
            Some(variable) => pending.push((id, variable)),
            None => known.extend(part.binders().into_iter().map(|binder| (id, binder))),
        });
    }
    let (mut captures, mut arguments) = (vec![Vec::new(); count], 0);
    while let Some((function, variable)) = pending.pop() {
        if known.insert((function, variable)) {
            captures[function].push(variable);
            pending.extend(callers[function].iter().map(|&caller| (caller, variable)));
            arguments += callers[function].len();
        }
        if arguments > MAX_NODES {
            return Err(program.site.refuse(Reason::Limit(Limit::Nodes(MAX_NODES))));
        }
    }
    captures.iter_mut().for_each(|variables| variables.sort_unstable());
    Ok(captures)
}

pub fn pass_captures(program: &mut Program<'_>) -> Result<()> {
    let (captures, mut arguments) = (captures(program)?, 0);
    program.rewrite(&mut |program, expr| {
        if let Node::Call(function) = expr.node
            && arguments <= MAX_NODES
        {
            expr.parts.extend(program.variables(&captures[function]));
            arguments += captures[function].len();
        }
    });
    if arguments > MAX_NODES {
        return Err(program.site.refuse(Reason::Limit(Limit::Nodes(MAX_NODES))));
    }
    for (function, captured) in program.functions.iter_mut().zip(captures) {
        function.parameters.extend(captured);
    }
    Ok(())
}
