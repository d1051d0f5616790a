//! Writes an expression as statements. A call of the current function in tail position becomes a
//! loop. So does one at the end of `x : …` or `xs ++ …`, whose items wait in the vector `front`.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::Emitter;
use crate::ir::{Expr, FunctionId, Label, Node, Var};

/// How a block gives its value.
#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    /// The value is the block's last expression.
    Value,
    /// The same, where the block is the body of a helper, so that its type is known.
    Result,
    /// The value is returned from the helper.
    Return,
    /// The value leaves the block that holds the `Try` with this label.
    Break(Label),
}

/// The loop that the current function is.
pub struct Loop {
    function: FunctionId,
    /// The name of the vector that holds the first items of the result, if there is one.
    front: Option<String>,
    assigned: FxHashSet<Var>,
}

impl Emitter<'_> {
    /// Writes the body of a helper, and returns the parameters that it assigns to.
    pub(super) fn function_statements(
        &mut self,
        function: FunctionId,
        body: &Expr,
        out: &mut String,
    ) -> FxHashSet<Var> {
        let Some(has_front) = self.calls_itself(function, body) else {
            self.statements(body, Exit::Result, out);
            return FxHashSet::default();
        };
        let front = has_front.then(|| self.locals.local("front", &self.items));
        out.extend(front.iter().map(|front| format!("let mut {front} = hm::Vec::new();\n")));
        self.current_loop = Some(Loop { function, front, assigned: FxHashSet::default() });
        out.push_str("'again: loop {\n");
        self.statements(body, Exit::Return, out);
        out.push_str("}\n");
        self.current_loop.take().map(|ended| ended.assigned).unwrap_or_default()
    }

    /// Returns `Some` if `expr` calls `function` in tail position, with whether items come before
    /// any such call.
    fn calls_itself(&self, function: FunctionId, expr: &Expr) -> Option<bool> {
        let extends_list = expr.extends_list(&self.program.types);
        if let Node::Call(callee) = expr.node {
            return (callee == function).then_some(false);
        }
        let tails = &expr.parts[if extends_list { 1 } else { expr.first_tail() }..];
        tails
            .iter()
            .filter_map(|tail| self.calls_itself(function, tail))
            .max()
            .map(|has_front| has_front || extends_list)
    }

    /// Returns a block with the value of `expr`.
    pub(super) fn block(&mut self, expr: &Expr, exit: Exit) -> String {
        let mut text = "{\n".to_owned();
        self.statements(expr, exit, &mut text);
        text + "}"
    }

    pub(super) fn statements(&mut self, mut expr: &Expr, exit: Exit, out: &mut String) {
        let current = self.current_loop.as_ref().filter(|_| exit == Exit::Return);
        let (function, front) = (
            current.map(|current| current.function),
            current.and_then(|current| current.front.clone()),
        );
        loop {
            expr = match (&expr.node, &expr.parts[..]) {
                (&Node::Let(variable), [value, body]) => {
                    self.binding(variable, value, out);
                    body
                }
                (Node::Match(patterns), [scrutinee, body]) if self.field_read(expr).is_none() => {
                    let (subject, arms) = self.patterns(scrutinee, patterns);
                    let _ = write!(out, "let {} = {subject};\n{}", arms[0].0, arms[0].1);
                    body
                }
                (&Node::Try(label), [body, handler]) => {
                    if exit == Exit::Value {
                        let _ = writeln!(
                            out,
                            "'done_{label}: {}",
                            self.block(expr, Exit::Break(label))
                        );
                        return;
                    }
                    let _ = writeln!(out, "'next_{label}: {{");
                    self.statements(
                        body,
                        if exit == Exit::Result { Exit::Return } else { exit },
                        out,
                    );
                    out.push_str("}\n");
                    handler
                }
                (node, [first, rest])
                    if front.is_some() && expr.extends_list(&self.program.types) =>
                {
                    let (first, front) = (self.value(first), front.as_deref().unwrap_or_default());
                    let _ = match node {
                        Node::Construct(_) => {
                            writeln!(out, "hm::Vec::push(&mut {front}, {first});")
                        }
                        _ => writeln!(out, "{first}.push_onto(&mut {front});"),
                    };
                    rest
                }
                _ => break,
            };
        }
        match &expr.node {
            Node::If if function.is_some() || !self.is_logical(expr) => {
                self.conditional(expr, exit, out)
            }
            Node::Match(patterns) if patterns.len() > 1 => {
                let (subject, arms) = self.patterns(&expr.parts[0], patterns);
                let _ = writeln!(out, "match {subject} {{");
                for ((pattern, mut text), branch) in arms.into_iter().zip(&expr.parts[1..]) {
                    self.statements(branch, exit, &mut text);
                    let _ = match text.trim_end().contains('\n') {
                        true => writeln!(out, "{pattern} => {{\n{text}}}"),
                        false => {
                            writeln!(out, "{pattern} => {},", text.trim_end().trim_end_matches(';'))
                        }
                    };
                }
                out.push_str("}\n");
            }
            Node::Jump(label) => *out += &format!("break 'next_{label};\n"),
            &Node::Call(callee) if Some(callee) == function => {
                self.next_iteration(callee, expr, out)
            }
            _ => {
                let value = if matches!(exit, Exit::Result | Exit::Return) {
                    self.argument(expr)
                } else {
                    self.value(expr)
                };
                let _ = match (exit, front) {
                    (Exit::Return, Some(front)) => {
                        writeln!(out, "return hm::prepend({front}, {value});")
                    }
                    (Exit::Return, None) => writeln!(out, "return {value};"),
                    (Exit::Break(label), _) => writeln!(out, "break 'done_{label} {value};"),
                    // At the start of a statement, a block would end the expression.
                    _ if value.starts_with(['{', '\'']) && !value.ends_with('}') => {
                        writeln!(out, "({value})")
                    }
                    _ => writeln!(out, "{value}"),
                };
            }
        }
    }

    fn conditional(&mut self, mut expr: &Expr, exit: Exit, out: &mut String) {
        while let (Node::If, [condition, then, otherwise]) = (&expr.node, &expr.parts[..]) {
            let _ = writeln!(out, "if {} {{", self.condition(condition));
            self.statements(then, exit, out);
            out.push_str("} else ");
            expr = otherwise;
        }
        out.push_str("{\n");
        self.statements(expr, exit, out);
        out.push_str("}\n");
    }

    fn next_iteration(&mut self, function: FunctionId, call: &Expr, out: &mut String) {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for (parameter, argument) in
            self.program.functions[function].parameters.clone().into_iter().zip(&call.parts)
        {
            let (name, value) = (self.variable(parameter), self.argument(argument));
            if name != value {
                if let Some(current) = &mut self.current_loop {
                    current.assigned.insert(parameter);
                }
                names.push(name);
                values.push(value);
            }
        }
        let _ = match (&names[..], &values[..]) {
            ([], _) => Ok(()),
            ([name], [value]) => writeln!(out, "{name} = {value};"),
            _ => writeln!(out, "({}) = ({});", names.join(", "), values.join(", ")),
        };
        out.push_str("continue 'again;\n");
    }

    pub(super) fn binding(&mut self, variable: Var, value: &Expr, out: &mut String) {
        let value = if matches!(value.node, Node::Delay) {
            self.require_clone(value.parts[0].ty);
            let function =
                if self.program[variable].is_borrowed { "&hm::lazy" } else { "hm::shared_lazy" };
            format!("{function}({})", self.closure(value, None))
        } else {
            self.value(value)
        };
        let _ = writeln!(out, "let {} = {value};", self.variable(variable));
    }
}
