//! Escape analysis, which decides the functions that need a box.
//!
//! A parameter that is only called with all its arguments, or passed on in the same way, becomes an
//! `&impl Fn`. rustc then compiles a copy of the function for each closure that it is given. A
//! delayed binding lives on the stack under the same rule. Anything that a boxed closure captures
//! escapes.

use hm_core::typed::Components;

use super::capture::free_variables;
use crate::ir::{Expr, FunctionId, Node, Program, ROOT, Var};
use crate::refusal::{Reason, Result};
use crate::simplify::stream::holds_stream;
use crate::types::Head;

/// If rustc might make more copies of a function than this, its parameters are boxed.
const MAX_COPIES: usize = 64;

/// Delayed bindings are boxed if more than this many refer to each other in a chain, since the Rust
/// type of each has the type of the next in it.
const MAX_DELAY_CHAIN: usize = 16;

struct Analysis<'p, 'a> {
    program: &'p Program<'a>,
    /// The recursive group of each function.
    groups: Vec<usize>,
    /// Whether a variable is a function's parameter or a delayed binding, and so may be borrowed.
    is_candidate: Vec<bool>,
    escaping: Vec<Var>,
    /// The variables that escape if each one does.
    implied: Vec<Vec<Var>>,
    /// The length of the chain that each delayed binding starts.
    delay_chains: Vec<usize>,
    /// The parameters of the functions that the host calls back.
    lent: Vec<Var>,
}

pub fn find_escapes(program: &mut Program<'_>) -> Result<()> {
    let ((functions, mut calls), count) = (program.call_graph(), program.variables.len());
    let components = Components::of(program.functions.len(), &mut calls);
    let mut analysis = Analysis {
        program,
        groups: vec![0; program.functions.len()],
        is_candidate: program
            .variables
            .iter()
            .map(|variable| *program.types.head(variable.ty) == Head::Lazy)
            .collect(),
        escaping: Vec::new(),
        implied: vec![Vec::new(); count],
        delay_chains: vec![0; count],
        lent: Vec::new(),
    };
    for (group, component) in components.iter().enumerate() {
        component.members.iter().for_each(|&function| analysis.groups[function] = group);
    }
    analysis.find_candidates(&functions);
    analysis.limit_copies(&mut calls);
    for &function in &functions {
        analysis.visit(&program.functions[function].body, function);
    }
    let Analysis { is_candidate, mut escaping, implied, lent, .. } = analysis;
    while let Some(variable) = escaping.pop() {
        if !std::mem::replace(&mut program[variable].escapes, true) {
            escaping.extend(&implied[variable.0]);
        }
    }
    for (variable, is_candidate) in program.variables.iter_mut().zip(is_candidate) {
        variable.is_borrowed = is_candidate && !variable.escapes;
    }
    let is_kept = |&variable: &Var| {
        program[variable].escapes && *program.types.head(program[variable].ty) == Head::HostFunction
    };
    if lent.iter().any(is_kept) {
        return Err(program.site.refuse(Reason::LentFunction));
    }
    program.rewrite(&mut |program, expr| {
        for position in 0..expr.parts.len() {
            if program.is_boxed(expr, position) {
                curry(program, &mut expr.parts[position]);
            }
        }
    });
    for function in functions {
        let mut body = program.functions[function].body.take();
        curry(program, &mut body);
        program.functions[function].body = body;
    }
    Ok(())
}

/// Turns `\x y -> e` into `\x -> \y -> e`, since a boxed closure has one parameter.
fn curry(program: &mut Program<'_>, expr: &mut Expr) {
    if let Node::Lambda(parameters) = expr.node.clone() {
        let body = expr.parts.remove(0);
        parameters[..parameters.len() - 1]
            .iter()
            .for_each(|&parameter| program[parameter].escapes = true);
        *expr = parameters
            .into_iter()
            .rev()
            .fold(body, |body, parameter| program.lambda(vec![parameter], body));
    }
}

impl Program<'_> {
    /// Whether a lambda that is this part of `parent` is boxed.
    pub fn is_boxed(&self, parent: &Expr, position: usize) -> bool {
        match parent.node {
            // A primitive takes its function last.
            Node::Primitive(..) => position + 1 < parent.parts.len(),
            Node::Extern(..) | Node::HostCall => {
                *self.types.head(self.operand_form(parent, position)) != Head::HostFunction
            }
            Node::Call(function) => {
                !self[self.functions[function].parameters[position]].is_borrowed
            }
            _ => true,
        }
    }
}

impl Analysis<'_, '_> {
    /// A variable that a function captures is a candidate only if it is one where it is bound.
    fn find_candidates(&mut self, functions: &[FunctionId]) {
        let program = self.program;
        for &parameter in
            functions.iter().flat_map(|&function| &program.functions[function].parameters)
        {
            self.is_candidate[parameter.0] |=
                *program.types.head(program[parameter].ty) == Head::Arrow;
        }
        for &function in functions {
            program.functions[function].body.walk(&mut |expr| {
                for binder in expr.binders() {
                    self.is_candidate[binder.0] &=
                        *program.types.head(program[binder].ty) == Head::Lazy;
                }
            });
        }
    }

    /// Bounds the copies of each function by the number of paths of calls that lead to it.
    fn limit_copies(&mut self, calls: &mut [(FunctionId, FunctionId)]) {
        let mut copies = vec![0; self.groups.len()];
        calls.sort_by_key(|&(caller, _)| std::cmp::Reverse(self.groups[caller]));
        for &(caller, callee) in
            calls.iter().filter(|call| self.groups[call.0] != self.groups[call.1])
        {
            let parameters = self.program.functions[callee].parameters.iter();
            let is_function = |variable: &&Var| {
                *self.program.types.head(self.program[**variable].ty) == Head::Arrow
            };
            let borrowed = Vec::from_iter(
                parameters.filter(|parameter| self.is_candidate[parameter.0]).filter(is_function),
            );
            if !borrowed.is_empty() {
                let of_caller = if caller == ROOT { 1 } else { copies[self.groups[caller]] };
                copies[self.groups[callee]] +=
                    if of_caller > MAX_COPIES { 1 } else { of_caller.max(1) };
            }
            if copies[self.groups[callee]] > MAX_COPIES {
                self.escaping.extend(borrowed);
            }
        }
    }

    fn visit(&mut self, expr: &Expr, function: FunctionId) {
        let program = self.program;
        if let Node::Variable(variable) = expr.node
            && *program.types.head(expr.ty) == Head::Arrow
        {
            self.escaping.push(variable);
        }
        if expr.is_lambda() {
            self.escaping.extend(free_variables(expr));
        }
        if let Node::Let(variable) = expr.node
            && matches!(expr.parts[0].node, Node::Delay)
        {
            let captured = free_variables(&expr.parts[0]);
            self.delay_chains[variable.0] =
                1 + captured.iter().map(|other| self.delay_chains[other.0]).max().unwrap_or(0);
            // A stream that outlives the block cannot borrow from it.
            if holds_stream(expr.ty, &program.types)
                || self.delay_chains[variable.0] > MAX_DELAY_CHAIN
            {
                self.escaping.push(variable);
            }
            self.implied[variable.0].extend(captured);
        }
        for (position, part) in expr.parts.iter().enumerate() {
            let is_function = *program.types.head(part.ty) == Head::Arrow;
            match (&expr.node, &part.node) {
                (Node::Apply, Node::Variable(_))
                    if position == 0 && expr.parts.len() > program.types.arity(part.ty) => {}
                (&Node::Call(callee), _) if is_function => {
                    self.pass((callee, position), part, function)
                }
                (
                    Node::Primitive(..) | Node::HostCall | Node::Extern(..),
                    Node::Lambda(parameters),
                ) if !program.is_boxed(expr, position) => {
                    // An extern may keep its closure.
                    if matches!(expr.node, Node::Extern(..)) {
                        self.escaping.extend(free_variables(part));
                    }
                    self.lent.extend(parameters);
                    self.visit(&part.parts[0], function);
                }
                _ => self.visit(part, function),
            }
        }
    }

    /// Visits a function that is the argument at `position` in a call of `callee`.
    fn pass(
        &mut self,
        (callee, position): (FunctionId, usize),
        argument: &Expr,
        caller: FunctionId,
    ) {
        let parameter = self.program.functions[callee].parameters[position];
        match &argument.node {
            // A loop cannot change the Rust type of a parameter.
            &Node::Variable(variable) if variable == parameter => {}
            &Node::Variable(variable) if self.is_candidate[variable.0] && callee != caller => {
                self.implied[parameter.0].push(variable);
                self.implied[variable.0].push(parameter);
            }
            // In a recursive call, a new closure would need a new copy of the function for ever.
            Node::Lambda(parameters)
                if parameters.len() == self.program.types.arity(argument.ty)
                    && self.groups[callee] != self.groups[caller] =>
            {
                self.implied[parameter.0].extend(free_variables(argument));
                self.visit(&argument.parts[0], caller);
            }
            _ => {
                self.escaping.push(parameter);
                self.visit(argument, caller);
            }
        }
    }
}
