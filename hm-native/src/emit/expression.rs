//! Writes the expressions that are not statements.

use std::fmt::Write;

use hm_core::typed::Constant;

use super::Emitter;
use super::statement::Exit;
use crate::boundary::snake_case;
use crate::ir::{Expr, Node, Var};
use crate::simplify::is_negation;
use crate::types::{BOOL, Head, STRING, Type};

impl Emitter<'_> {
    /// Returns an expression from which rustc can tell its type.
    pub(super) fn value(&mut self, expr: &Expr) -> String {
        self.expression(expr, false)
    }

    /// Returns an expression for a place whose type rustc knows.
    pub(super) fn argument(&mut self, expr: &Expr) -> String {
        self.expression(expr, true)
    }

    fn expression(&mut self, expr: &Expr, is_known: bool) -> String {
        let parts = &expr.parts[..];
        match &expr.node {
            &Node::Variable(variable) if !self.is_free_to_copy(variable) => {
                self.require_clone(self.program[variable].ty);
                format!("hm::clone(&{})", self.variable(variable))
            }
            &Node::Variable(variable) | &Node::Move(variable) => self.variable(variable),
            Node::Literal(Constant::String(_)) | Node::List => {
                format!("{}.collect()", self.items_of(expr))
            }
            Node::Literal(constant) if self.program.is_number_parameter(expr.ty) => {
                let is_whole = matches!(constant, Constant::Int(_));
                let name = if is_whole { "from_integer" } else { "from_double" };
                let ty = self.turbofish(&[expr.ty], false);
                format!("hm::{name}{ty}({})", literal(constant, false))
            }
            Node::Literal(constant) => literal(constant, true),
            Node::Lambda(_) => {
                let types = self.turbofish(&self.program.types.arguments(expr.ty), false);
                format!("hm::Closure{types}::new({})", self.closure(expr, None))
            }
            Node::Apply | Node::Force => self.application(&parts[0], &parts[1..]),
            &Node::Call(function) => {
                let arguments =
                    Vec::from_iter((0..parts.len()).map(|position| match &parts[position] {
                        part if part.is_lambda() && !self.program.is_boxed(expr, position) => {
                            format!("&{}", self.closure(part, None))
                        }
                        part => self.argument(part),
                    }));
                format!("{}({})", self.callee(&self.functions[&function]), arguments.join(", "))
            }
            &Node::Construct(tag) => self.construction(tag, expr, is_known),
            Node::Component(position) => format!("{}.{position}", self.operand(&parts[0])),
            Node::Operator(operator) => {
                format!("{} {operator} {}", self.borrowed(&parts[0]), self.borrowed(&parts[1]))
            }
            Node::Primitive(name, _) => self.primitive(name, expr),
            Node::Extern(..) | Node::HostCall => self.host_call(expr),
            Node::If if self.is_logical(expr) => self.logical(expr),
            Node::Fail => {
                let message = match &parts[0].node {
                    Node::Literal(constant) => literal(constant, false),
                    _ => format!("&{}.into_string()", self.items_of(&parts[0])),
                };
                format!("hm::fail{}({message})", self.turbofish(&[expr.ty], is_known))
            }
            Node::Match(patterns) if patterns.is_empty() => {
                format!(
                    "hm::fail{}(\"the type has no values\")",
                    self.turbofish(&[expr.ty], is_known)
                )
            }
            Node::Match(_) if self.field_read(expr).is_some() => self.read_in_place(expr),
            Node::Let(_) | Node::Match(_) if parts.len() == 2 => self.block(expr, Exit::Value),
            Node::If | Node::Match(_) | Node::Try(_) => {
                let mut text = String::new();
                self.statements(expr, Exit::Value, &mut text);
                if matches!(expr.node, Node::Try(_)) {
                    format!("({})", text.trim_end())
                } else {
                    text.trim_end().to_owned()
                }
            }
            Node::Let(_) | Node::Jump(_) | Node::Delay => {
                unreachable!("these are written as statements")
            }
        }
    }

    /// Returns type arguments, unless rustc knows them.
    pub(super) fn turbofish(&mut self, types: &[Type], is_known: bool) -> String {
        if is_known {
            return String::new();
        }
        format!(
            "::<{}>",
            Vec::from_iter(types.iter().map(|&ty| self.rust_type(ty, "'_"))).join(", ")
        )
    }

    pub(super) fn is_free_to_copy(&mut self, variable: Var) -> bool {
        let entry = &self.program[variable];
        match self.program.types.head(entry.ty) {
            Head::HostFunction => !self.representation.is_kept(entry),
            _ => entry.is_borrowed || self.is_copy(entry.ty),
        }
    }

    /// Returns an expression that can stand beside an operator or before a dot.
    pub(super) fn operand(&mut self, expr: &Expr) -> String {
        let text = self.value(expr);
        let is_infix = matches!(expr.node, Node::Operator(_) | Node::If);
        if is_infix || text.ends_with('}') || text.starts_with(['-', '*', '{']) {
            format!("({text})")
        } else {
            text
        }
    }

    /// Returns an operand that is only looked at, so a variable needs no copy.
    pub(super) fn borrowed(&mut self, expr: &Expr) -> String {
        expr.as_variable()
            .map(|variable| self.variable(variable))
            .unwrap_or_else(|| self.operand(expr))
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> String {
        if matches!(expr.node, Node::Operator(_)) || self.is_logical(expr) {
            self.value(expr)
        } else {
            self.operand(expr)
        }
    }

    /// Whether an expression is an `if` that `!`, `&&` or `||` can say.
    pub(super) fn is_logical(&self, expr: &Expr) -> bool {
        let [_, then, otherwise] = &expr.parts[..] else { return false };
        matches!(expr.node, Node::If)
            && expr.ty == BOOL
            && (is_negation(expr)
                || then.as_bool() == Some(true) && !jumps(otherwise)
                || otherwise.as_bool() == Some(false) && !jumps(then))
    }

    fn logical(&mut self, mut expr: &Expr) -> String {
        if is_negation(expr) {
            return format!("!{}", self.operand(&expr.parts[0]));
        }
        let (is_or, mut operands) = (expr.parts[1].as_bool() == Some(true), Vec::new());
        while matches!(expr.node, Node::If)
            && expr.parts[if is_or { 1 } else { 2 }].as_bool() == Some(is_or)
        {
            operands.push(&expr.parts[0]);
            expr = &expr.parts[if is_or { 2 } else { 1 }];
        }
        operands.push(expr);
        let mut write = |operand: &Expr| {
            if matches!(operand.node, Node::Operator(_)) {
                self.value(operand)
            } else {
                self.operand(operand)
            }
        };
        Vec::from_iter(operands.into_iter().map(&mut write)).join(if is_or {
            " || "
        } else {
            " && "
        })
    }

    /// Applies a function value, or a delayed binding to no arguments.
    fn application(&mut self, function: &Expr, arguments: &[Expr]) -> String {
        let (callee, arguments) = (
            self.borrowed(function),
            Vec::from_iter(arguments.iter().map(|argument| self.argument(argument))),
        );
        match function.as_variable().filter(|&variable| self.program[variable].is_borrowed) {
            Some(_) => format!("{callee}({})", arguments.join(", ")),
            None if arguments.is_empty() => format!("hm::call(&{callee}, ())"),
            None => arguments
                .iter()
                .fold(callee, |text, argument| format!("hm::call(&{text}, {argument})")),
        }
    }

    /// Returns the Rust closure for a `Lambda` or a `Delay`. If the host calls it, `form` is its
    /// host form.
    pub(super) fn closure(&mut self, expr: &Expr, form: Option<Type>) -> String {
        let (mut copies, mut body, parameters) = (String::new(), String::new(), expr.binders());
        for captured in &expr.parts[1..] {
            if let Node::Variable(variable) = captured.node
                && !self.is_free_to_copy(variable)
            {
                let _ =
                    writeln!(copies, "let {} = {};", self.variable(variable), self.value(captured));
            }
        }
        let names =
            Vec::from_iter(parameters.iter().map(|&parameter| self.variable(parameter))).join(", ");
        match form.map(|form| self.program.types.arguments(form)) {
            Some(forms) => {
                self.receive(&parameters, &forms, &mut body);
                body += &self.export(&expr.parts[0], forms[forms.len() - 1], true);
            }
            None => self.statements(&expr.parts[0], Exit::Value, &mut body),
        }
        let body = if body.trim_end().contains('\n') {
            format!("{{\n{body}}}")
        } else {
            body.trim_end().to_owned()
        };
        if copies.is_empty() {
            format!("move |{names}| {body}")
        } else {
            format!("{{\n{copies}move |{names}| {body}\n}}")
        }
    }

    fn primitive(&mut self, name: &str, expr: &Expr) -> String {
        let (parts, compared) = (&expr.parts[..], expr.compared_lists());
        match name {
            "items" => return self.items_of(&parts[0]),
            "fromInteger" | "fromDouble" => {
                return format!(
                    "hm::{}{}({})",
                    snake_case(name),
                    self.turbofish(&[expr.ty], false),
                    self.value(&parts[0])
                );
            }
            // Counting the host's items needs no copies of them.
            "streamCount"
                if parts[0].is_primitive("items")
                    && self.is_in_place(&parts[0].parts[0])
                    && parts[0].parts[0].ty != STRING =>
            {
                return format!("hm::each({}).count()", self.place(&parts[0].parts[0]).0);
            }
            "sorted" => self.require_clone(expr.ty),
            _ => {}
        }
        let mut operands =
            Vec::from_iter((0..parts.len()).map(|position| match &parts[position] {
                part if part.is_lambda() && !self.program.is_boxed(expr, position) => {
                    self.closure(part, None)
                }
                part if part.is_primitive("items")
                    && part.parts[0].as_variable().is_some_and(|list| compared.contains(&list))
                    && !self.is_in_place(&part.parts[0]) =>
                {
                    self.require_clone(part.parts[0].ty);
                    format!("hm::borrowed_items(&{})", self.borrowed(&part.parts[0]))
                }
                part => self.value(part),
            }));
        let Some(method) = name.strip_prefix("stream") else {
            return format!("hm::{}({})", snake_case(name), operands.join(", "));
        };
        let method = if method == "Reverse" && self.runs_backwards(&parts[0]) {
            "rev".to_owned()
        } else {
            snake_case(method)
        };
        let (receiver, is_plain) =
            (operands.remove(0), matches!(parts[0].node, Node::Primitive(..) | Node::Move(_)));
        format!(
            "{}.{method}({})",
            if is_plain { receiver } else { format!("({receiver})") },
            operands.join(", ")
        )
    }

    /// Whether a stream's Rust iterator is a `DoubleEndedIterator`.
    fn runs_backwards(&self, stream: &Expr) -> bool {
        match (&stream.node, &stream.parts[..]) {
            (Node::Primitive("range" | "numberRange" | "streamReverse", _), _) => true,
            (Node::Primitive("streamMap" | "streamFilterMap", _), [source, _]) => {
                self.runs_backwards(source)
            }
            (Node::Primitive("streamFlatten", _), [outer]) => {
                self.runs_backwards(outer)
                    && outer.parts.last().is_some_and(|inner| self.runs_backwards(inner))
            }
            (Node::Primitive("each", _), _) => true,
            // These lead from the function of a `flatten` to the streams that it gives.
            (Node::Lambda(_), [inner, ..]) | (Node::Construct(_), [inner]) => {
                self.runs_backwards(inner)
            }
            (
                Node::Construct(_)
                | Node::Jump(_)
                | Node::Let(_)
                | Node::If
                | Node::Match(_)
                | Node::Try(_),
                parts,
            ) => parts[stream.first_tail()..].iter().all(|tail| self.runs_backwards(tail)),
            (Node::Primitive("streamChain", _), both) => {
                both.iter().all(|part| self.runs_backwards(part))
            }
            (Node::Primitive("items", _), [list]) => {
                matches!(list.node, Node::Literal(_) | Node::List) || self.is_in_place(list)
            }
            _ => false,
        }
    }

    /// Returns the stream of a list's items.
    pub(super) fn items_of(&mut self, list: &Expr) -> String {
        match &list.node {
            Node::Literal(text) => format!("hm::chars({})", literal(text, false)),
            Node::List => {
                let items = list
                    .parts
                    .iter()
                    .enumerate()
                    .map(|(position, item)| self.expression(item, position > 0));
                format!("hm::each([{}])", Vec::from_iter(items).join(", "))
            }
            Node::Construct(0) => format!(
                "hm::each::<[{}; 0]>([])",
                self.rust_type(self.program.types.last_argument(list.ty), "'_")
            ),
            _ if self.is_in_place(list) => {
                let (reference, form) = self.place(list);
                self.borrowed_items(&reference, form)
            }
            _ => {
                if list.ty != STRING {
                    self.require_clone(list.ty);
                }
                format!("hm::items({})", self.value(list))
            }
        }
    }
}

/// Whether an expression can end in a jump, which makes it a statement.
fn jumps(expr: &Expr) -> bool {
    matches!(expr.node, Node::Jump(_)) || expr.parts[expr.first_tail()..].iter().any(jumps)
}

/// Returns a literal. Without its suffix, a number is only fit for a pattern.
pub fn literal(constant: &Constant, has_suffix: bool) -> String {
    match constant {
        Constant::Int(value) => format!("{value}{}", if has_suffix { "_i64" } else { "" }),
        Constant::Double(value) if value.is_infinite() => {
            format!("{}f64::INFINITY", if *value < 0.0 { "-" } else { "" })
        }
        Constant::Double(value) => format!("{value:?}_f64"),
        Constant::Char(value) => format!("{value:?}"),
        Constant::String(text) => format!("{text:?}"),
        Constant::Bool(_) | Constant::Overflow => {
            unreachable!("these are not translated to literals")
        }
    }
}
