//! The simplifier. It reduces applications of lambdas, moves a value to its only use, and turns a
//! lambda with several uses into a function. That removes the small definitions that were
//! translated in place, and brings the two ends of an intermediate list together for `stream.rs` to
//! fuse.
//!
//! Only atoms are ever duplicated, so the program never grows, and variables stay unique.

mod arithmetic;
mod occurrence;
pub mod stream;

use hm_core::typed::Constant;
use rustc_hash::FxHashMap;

use self::occurrence::Occurrences;
use crate::ir::{Evaluation, Expr, FunctionId, Label, Node, Program, ROOT, Var};
use crate::types::{BOOL, Head, Type};

/// A round can uncover work for the next. Programs need three or four.
const MAX_ROUNDS: usize = 12;

/// A user's definition is not moved to a use that is nested deeper than this.
const MAX_INLINING_DEPTH: usize = 40;

/// Simplifies the functions that the root reaches, and empties the others.
pub fn simplify(program: &mut Program<'_>) {
    for _ in 0..MAX_ROUNDS {
        let occurrences = Occurrences::of(program);
        let mut simplifier = Simplifier {
            is_queued: vec![false; program.functions.len()],
            program,
            occurrences,
            replacements: FxHashMap::default(),
            handlers: FxHashMap::default(),
            queue: vec![ROOT],
            depth: 0,
            has_changed: false,
        };
        while let Some(function) = simplifier.queue.pop() {
            let body = simplifier.program.functions[function].body.take();
            simplifier.program.functions[function].body = simplifier.simplify(body);
        }
        if !simplifier.has_changed {
            break;
        }
    }
    let mut is_reached = vec![false; program.functions.len()];
    program.call_graph().0.into_iter().for_each(|function| is_reached[function] = true);
    for (function, _) in program.functions.iter_mut().zip(is_reached).filter(|entry| !entry.1) {
        function.body.take();
    }
}

/// What the uses of a variable become.
enum Replacement {
    Atom(Expr),
    /// `\x y -> node fixed x y`, where `fixed` are atoms.
    Wrapper {
        node: Node,
        fixed: Vec<Expr>,
        arity: usize,
    },
    /// A value with one use, where it will be simplified.
    Pending(Expr),
}

/// The `let`s around an expression that is being simplified. `None` stands for a pending value.
type Lets = Vec<(Var, Option<Expr>)>;

struct Simplifier<'p, 'a> {
    program: &'p mut Program<'a>,
    occurrences: Occurrences,
    replacements: FxHashMap<Var, Replacement>,
    /// The code that replaces the jumps to a label. It is an atom unless there is one jump.
    handlers: FxHashMap<Label, Expr>,
    queue: Vec<FunctionId>,
    is_queued: Vec<bool>,
    depth: usize,
    has_changed: bool,
}

impl Simplifier<'_, '_> {
    fn simplify(&mut self, expr: Expr) -> Expr {
        let mut lets = Lets::new();
        let body = self.reduce(expr, &mut lets);
        self.wrap(body, &mut lets, 0)
    }

    /// Simplifies an operand. If it is a lambda, a stream or an atom, the `let`s around it are left
    /// in `lets`, so that what takes it can see it. Those that leave a lazy binding become lazy
    /// themselves.
    fn simplify_operand(&mut self, expr: Expr, is_lazy: bool, lets: &mut Lets) -> Expr {
        let first = lets.len();
        let body = self.reduce(expr, lets);
        let is_forced = |entry: &(Var, _)| self.program[entry.0].evaluation == Evaluation::Forced;
        let is_useful =
            body.is_lambda() || is_atom(&body) || stream::can_fuse(&body, &self.program.types);
        if !is_useful || is_lazy && lets[first..].iter().any(is_forced) {
            return self.wrap(body, lets, first);
        }
        if is_lazy {
            lets[first..]
                .iter()
                .for_each(|entry| self.program[entry.0].evaluation = Evaluation::Lazy);
        }
        body
    }

    /// Simplifies an expression, and adds the `let`s that it needs around it to `lets`.
    fn reduce(&mut self, mut expr: Expr, lets: &mut Lets) -> Expr {
        // These are the arguments that `expr` is applied to. They are not simplified yet.
        let mut arguments = Vec::new();
        self.depth += 1;
        let result = loop {
            expr = match expr.node {
                Node::Let(variable) => {
                    let [value, body] = expr.into_parts();
                    self.bind(variable, value, lets);
                    body
                }
                Node::Apply => {
                    let function = expr.parts.remove(0);
                    arguments.splice(..0, expr.parts);
                    function
                }
                Node::Lambda(mut parameters) if !arguments.is_empty() => {
                    let left = parameters.split_off(arguments.len().min(parameters.len()));
                    for (&parameter, argument) in
                        parameters.iter().zip(arguments.drain(..parameters.len()))
                    {
                        self.occurrences.variables[parameter.0].is_under_lambda |= !left.is_empty();
                        self.bind(parameter, argument, lets);
                    }
                    self.has_changed = true;
                    self.program.lambda(left, expr.parts.remove(0))
                }
                Node::Call(function) if self.should_inline(function) => {
                    arguments.splice(..0, expr.parts);
                    let function = &mut self.program.functions[function];
                    let (parameters, body) = (function.parameters.clone(), function.body.take());
                    self.program.lambda(parameters, body)
                }
                Node::Variable(variable) if self.is_ready(variable) => {
                    match self.replacements.remove(&variable) {
                        Some(Replacement::Pending(value)) => {
                            self.has_changed = true;
                            value
                        }
                        _ => unreachable!("the variable is pending"),
                    }
                }
                _ => break self.rebuild(expr, arguments, lets),
            };
        };
        self.depth -= 1;
        result
    }

    /// Puts the entries of `lets` from `first` on around `result`, apart from the pending values
    /// that have been moved to their uses.
    fn wrap(&mut self, mut result: Expr, lets: &mut Lets, first: usize) -> Expr {
        for (variable, value) in lets.split_off(first).into_iter().rev() {
            let pending = |this: &mut Self| match this.replacements.remove(&variable) {
                Some(Replacement::Pending(value)) => Some(this.simplify(value)),
                _ => None,
            };
            if let Some(value) = value.or_else(|| pending(self)) {
                result = result.under_let(variable, value);
            }
        }
        result
    }

    /// Whether a variable has a pending value that may be moved here.
    fn is_ready(&self, variable: Var) -> bool {
        matches!(self.replacements.get(&variable), Some(Replacement::Pending(_)))
            && (self.depth < MAX_INLINING_DEPTH || !self.program[variable].is_users)
    }

    /// A function with one call is inlined if it has a stream and a list passes through that call,
    /// since the two may then fuse.
    fn should_inline(&self, id: FunctionId) -> bool {
        let (function, is_list) = (&self.program.functions[id], |ty| self.is_list(ty));
        self.occurrences.calls.get(id) == Some(&1)
            && self.occurrences.has_stream[id]
            && self.depth < MAX_INLINING_DEPTH / 4
            && (is_list(function.body.ty)
                || function.parameters.iter().any(|&parameter| is_list(self.program[parameter].ty)))
    }

    fn is_list(&self, ty: Type) -> bool {
        *self.program.types.head(ty) == Head::List
    }

    /// Decides what becomes of `let variable = value`.
    fn bind(&mut self, variable: Var, value: Expr, lets: &mut Lets) {
        let (occurrence, entry) = (self.occurrences.variables[variable.0], &self.program[variable]);
        let (evaluation, is_users, is_pattern) =
            (entry.evaluation, entry.is_users, entry.is_pattern);
        let (is_forced, is_once) = (evaluation == Evaluation::Forced, occurrence.count == 1);
        // Moving anything else under a lambda would repeat its work.
        let can_move =
            !occurrence.is_under_lambda || value.is_lambda() || stream::is_open_range(&value);
        self.name_after(&value, variable);
        if occurrence.count == 0 && !is_forced {
            self.has_changed = true;
            return;
        }
        if evaluation == Evaluation::ByName {
            return self.replace(
                variable,
                Replacement::Wrapper { node: value.node, fixed: Vec::new(), arity: 0 },
            );
        }
        if is_once && can_move && !is_forced && (!is_users || self.is_list(value.ty)) {
            self.replacements.insert(variable, Replacement::Pending(value));
            return lets.push((variable, None));
        }
        let value = self.simplify_operand(value, evaluation == Evaluation::Lazy, lets);
        let aliased = value.as_variable();
        let needs_forcing = is_forced
            && aliased.is_some_and(|other| self.program[other].evaluation == Evaluation::Lazy);
        if is_atom(&value) && !is_pattern && !needs_forcing {
            if let (Some(other), true) = (aliased, is_forced) {
                self.program[other].evaluation = Evaluation::Forced;
            }
            self.replace(variable, Replacement::Atom(value));
        } else if value.is_lambda() && (is_users || is_forced || !is_once) {
            let wrapper = self.make_function(variable, value);
            self.replace(variable, wrapper);
        } else {
            lets.push((variable, Some(value)));
        }
    }

    fn replace(&mut self, variable: Var, replacement: Replacement) {
        self.replacements.insert(variable, replacement);
        self.has_changed = true;
    }

    /// Turns a simplified lambda into a function, unless all it does is pass its parameters on.
    fn make_function(&mut self, variable: Var, mut lambda: Expr) -> Replacement {
        let (parameters, mut body) = (lambda.binders(), lambda.parts.remove(0));
        let (arity, fixed) = (parameters.len(), body.parts.len().saturating_sub(parameters.len()));
        let is_fixed = |part: &Expr| {
            is_atom(part) && part.as_variable().is_none_or(|own| !parameters.contains(&own))
        };
        if matches!(body.node, Node::Call(_) | Node::HostCall | Node::Operator(_))
            && body.parts[..fixed].iter().all(is_fixed)
            && body.parts[fixed..]
                .iter()
                .map(Expr::as_variable)
                .eq(parameters.iter().copied().map(Some))
        {
            if let Node::Call(function) = body.node
                && let Some(calls) = self.occurrences.calls.get_mut(function)
            {
                *calls += 1;
            }
            body.parts.truncate(fixed);
            return Replacement::Wrapper { node: body.node, fixed: body.parts, arity };
        }
        let function =
            self.program.add_function(self.program[variable].name.clone(), parameters, body);
        Replacement::Wrapper { node: Node::Call(function), fixed: Vec::new(), arity }
    }

    /// Simplifies an expression that its arguments cannot reduce.
    fn rebuild(&mut self, mut expr: Expr, mut arguments: Vec<Expr>, lets: &mut Lets) -> Expr {
        self.simplify_operands(&mut arguments, lets);
        let function = match expr.node {
            Node::Variable(variable) => match self.replacements.get(&variable) {
                Some(Replacement::Atom(atom)) => atom.clone(),
                Some(Replacement::Wrapper { node, fixed, arity }) => {
                    let (node, arity, fixed) = (node.clone(), fixed.len() + arity, fixed.clone());
                    let types = Vec::from_iter(fixed.iter().map(|part| part.ty));
                    let ty = self.program.types.function(&types, expr.ty);
                    self.enqueue(&node);
                    arguments.splice(..0, fixed);
                    return self.program.saturate(node, arity, ty, arguments);
                }
                _ => expr,
            },
            Node::Lambda(_) => {
                let body = self.simplify(expr.parts.remove(0));
                Expr { parts: vec![body], ..expr }
            }
            Node::If => self.conditional(expr),
            Node::Match(_) => {
                expr.parts.iter_mut().for_each(|part| *part = self.simplify(part.take()));
                expr
            }
            Node::Try(label) => self.attempt(label, expr),
            Node::Jump(label) => match self.handlers.get_mut(&label) {
                Some(handler) => {
                    let handler = if is_atom(handler) { handler.clone() } else { handler.take() };
                    self.simplify(handler)
                }
                None => expr,
            },
            _ => {
                self.enqueue(&expr.node);
                self.simplify_operands(&mut expr.parts, lets);
                if let Node::Call(function) = expr.node {
                    expr.parts.iter_mut().for_each(|argument| self.complete_lambda(argument));
                    let parameters = self.program.functions[function].parameters.clone();
                    expr.parts
                        .iter()
                        .zip(parameters)
                        .for_each(|(value, bound)| self.name_after(value, bound));
                }
                stream::fuse(arithmetic::fold(expr), &mut self.program.types)
            }
        };
        self.program.apply(function, arguments)
    }

    fn simplify_operands(&mut self, operands: &mut [Expr], lets: &mut Lets) {
        for operand in operands {
            *operand = self.simplify_operand(operand.take(), false, lets);
        }
    }

    /// If `value` is a variable without a name, gives it the name of the variable that it is bound
    /// to.
    fn name_after(&mut self, value: &Expr, bound: Var) {
        if let Some(variable) =
            value.as_variable().filter(|&variable| self.program[variable].name.is_empty())
        {
            self.program[variable].name = self.program[bound].name.clone();
        }
    }

    /// Gives a lambda that only returns a function, as `const f` does, that function's parameters
    /// too. A lambda with all its parameters can be passed without a box.
    fn complete_lambda(&mut self, lambda: &mut Expr) {
        let (Node::Lambda(own), [body]) = (&lambda.node, &mut lambda.parts[..]) else { return };
        let types = self.program.types.parameters(body.ty, usize::MAX).0;
        if types.is_empty() || body.as_variable().is_none() {
            return;
        }
        let more = self.program.fresh_many(&types);
        let call = self.program.apply(body.take(), self.program.variables(&more));
        *lambda = self.program.lambda([&own[..], &more].concat(), call);
        self.has_changed = true;
    }

    fn enqueue(&mut self, node: &Node) {
        // A function that this round has made is simplified already, and is past the end.
        if let Node::Call(function) = *node
            && let Some(is_queued @ false) = self.is_queued.get_mut(function)
        {
            *is_queued = true;
            self.queue.push(function);
        }
    }

    fn conditional(&mut self, expr: Expr) -> Expr {
        let [condition, mut then, mut otherwise] = expr.into_parts();
        let mut condition = self.simplify(condition);
        if let Some(holds) = condition.as_bool() {
            self.has_changed = true;
            return self.simplify(if holds { then } else { otherwise });
        }
        if is_negation(&condition) {
            condition = condition.parts.remove(0);
            std::mem::swap(&mut then, &mut otherwise);
        }
        let [then, otherwise] = [then, otherwise].map(|branch| self.simplify(branch));
        match (then.as_bool(), otherwise.as_bool()) {
            (Some(true), Some(false)) => condition,
            _ => condition.if_then_else(then, otherwise),
        }
    }

    fn attempt(&mut self, label: Label, mut expr: Expr) -> Expr {
        let jumps = self.occurrences.jumps.get(&label).copied().unwrap_or(0);
        // A variable is not copied, since it may be a pending value with one use.
        if jumps <= 1 || is_atom(&expr.parts[1]) && expr.parts[1].as_variable().is_none() {
            let [body, handler] = expr.into_parts();
            self.handlers.insert(label, handler);
            self.has_changed = true;
            return self.simplify(body);
        }
        expr.parts.iter_mut().for_each(|part| *part = self.simplify(part.take()));
        expr
    }
}

/// Whether an expression costs nothing to copy or to evaluate.
fn is_atom(expr: &Expr) -> bool {
    match expr.node {
        Node::Literal(Constant::String(_)) => false,
        Node::Variable(_) | Node::Literal(_) | Node::Construct(_) => expr.parts.is_empty(),
        _ => false,
    }
}

/// Whether an expression is `if c then False else True`.
pub fn is_negation(expr: &Expr) -> bool {
    matches!(expr.node, Node::If)
        && expr.ty == BOOL
        && (expr.parts[1].as_bool(), expr.parts[2].as_bool()) == (Some(false), Some(true))
}
