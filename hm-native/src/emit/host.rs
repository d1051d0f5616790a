//! Writes the calls of the host's functions, and the start of a function that the host calls.

use super::Emitter;
use super::conversion::Direction;
use super::expression::literal;
use super::types::{angled, tuple};
use crate::boundary;
use crate::ir::{Expr, Node, ROOT, Var};
use crate::refusal::Reason;
use crate::types::{Head, STRING, Type};

/// The runtime checks an `extern` with up to this many parameters. A larger one is called directly.
const MAX_CHECKED_PARAMETERS: usize = 12;

impl Emitter<'_> {
    /// Converts the parameters of a function that the host calls.
    pub(super) fn receive(&mut self, parameters: &[Var], forms: &[Type], out: &mut String) {
        for (&parameter, &form) in parameters.iter().zip(forms) {
            let name = self.variable(parameter);
            let value = match self.program.types.head(form) {
                _ if self.program[parameter].is_borrowed || !self.used.contains(&parameter) => {
                    continue;
                }
                Head::HostFunction
                    if self.representation.is_kept(&self.program[parameter])
                        || !self.is_roots(parameter) =>
                {
                    continue;
                }
                Head::HostFunction => format!("&{name}"),
                Head::Reference => {
                    self.convert(&name, self.program.types.last_argument(form), Direction::Borrow)
                }
                _ => self.convert(&name, form, Direction::Import),
            };
            out.extend((value != name).then(|| format!("let {name} = {value};\n")));
        }
    }

    fn is_roots(&self, parameter: Var) -> bool {
        self.program.functions[ROOT].parameters.contains(&parameter)
    }

    pub(super) fn host_call(&mut self, call: &Expr) -> String {
        let (callee, forms, operands) = match &call.node {
            Node::Extern(index, instance, _) => {
                let declared = self.program.externs[*index].signature.types.clone().into_iter();
                let forms =
                    Vec::from_iter(declared.map(|form| {
                        boundary::instantiate(&mut self.program.types, form, instance)
                    }));
                let mut arguments = Vec::from_iter(instance.iter().map(|&ty| self.host_type(ty)));
                let callbacks = forms
                    .iter()
                    .filter(|&&form| *self.program.types.head(form) == Head::HostFunction);
                arguments.extend(callbacks.map(|_| "_".to_owned()));
                let separator = if arguments.is_empty() { "" } else { "::" };
                (
                    format!("{}{separator}{}", self.externs[*index], angled(&arguments)),
                    forms,
                    &call.parts[..],
                )
            }
            _ => (
                self.borrowed(&call.parts[0]),
                self.program.types.arguments(call.parts[0].ty).to_vec(),
                &call.parts[1..],
            ),
        };
        let lend = if matches!(call.node, Node::HostCall) { "&" } else { "" };
        let arguments = operands.iter().zip(&forms).map(|(operand, &form)| {
            match self.program.types.head(form) {
                Head::HostFunction => format!("{lend}{}", self.closure(operand, Some(form))),
                Head::Reference => self.lend(operand, self.program.types.last_argument(form)),
                _ => self.export(operand, form, false),
            }
        });
        let text = format!("{callee}({})", Vec::from_iter(arguments).join(", "));
        self.convert(&text, forms[forms.len() - 1], Direction::Import)
    }

    /// Returns a reference to a value in a host form.
    fn lend(&mut self, expr: &Expr, form: Type) -> String {
        if self.representation.is_reference(form) {
            return self.value(expr);
        }
        match (&expr.node, self.is_in_place(expr).then(|| self.place(expr))) {
            (Node::Literal(text), _) if form == STRING => literal(text, false),
            (_, Some((reference, own))) if own == form => reference,
            _ => format!("&{}", self.export(expr, form, false)),
        }
    }

    /// Declares the function that calls an `extern`. It has the declared type, variables and all,
    /// so rustc checks the whole declaration whatever the types at which it is used.
    pub(super) fn extern_item(&mut self, index: usize) -> String {
        let used = &self.program.externs[index];
        let (signature, name, written) =
            (used.signature.clone(), used.name.clone(), used.global.name.clone());
        if self.paths.externs_root.is_none()
            && name.trim_start_matches("r#") == self.paths.function.trim_start_matches("r#")
        {
            self.refuse(Reason::OwnName(written.to_string()));
        }
        let generics = signature.generics.iter().enumerate();
        let mut generics = Vec::from_iter(generics.map(|(index, &bounds)| {
            self.bounded(&format!("Type{index}_"), bounds, true, Some("'static"))
        }));
        let (mut locals, mut names, mut types) = (super::Names::default(), Vec::new(), Vec::new());
        for (position, &form) in signature.parameters().iter().enumerate() {
            names.push(locals.local("", &self.items));
            types.push(self.parameter_form(form, ""));
            if *self.program.types.head(form) == Head::HostFunction {
                let bound = std::mem::replace(&mut types[position], format!("Function{position}_"));
                generics.push(format!("{}:{bound} + hm::Clone + 'static", types[position]));
            }
        }
        let (result, callee) =
            (self.host_type(signature.result()), format!("{}{name}", self.paths.externs));
        let marker = boundary::rust_name(&written, &written, self.program.site).unwrap_or(name);
        let body = match names.len() <= MAX_CHECKED_PARAMETERS {
            true => format!(
                "mod declared_ {{\npub enum {marker} {{}}\n}}\nhm::Extern::<declared_::{marker}, {}, {result}>::call({callee}, {})",
                tuple(&types),
                tuple(&names)
            ),
            false => format!("{callee}({})", names.join(", ")),
        };
        let parameters =
            Vec::from_iter(names.iter().zip(&types).map(|(name, ty)| format!("{name}: {ty}")));
        format!(
            "fn {}{}({}) -> {result} {{\n{body}\n}}\n\n",
            self.externs[index],
            angled(&generics),
            parameters.join(", ")
        )
    }
}
