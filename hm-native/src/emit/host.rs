//! Writes the boundary with the host: calls in both directions, reads of its data, and the conversions
//! between a host form and the type that the generated code holds.

use std::fmt::Write;

use super::Emitter;
use super::data::positional;
use super::statement::Exit;
use super::types::{angled, tuple};
use crate::boundary::{self, snake_case};
use crate::ir::{Expr, Node, Pattern, Var};
use crate::refusal::Reason;
use crate::types::{Head, STRING, Type};

/// The runtime checks an `extern` with up to this many parameters. A larger one is called directly.
const MAX_CHECKED_PARAMETERS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// From a reference to a value of the host's.
    Borrow,
    /// From a value that the host has given away.
    Import,
    Export,
}

/// A function that converts a mirrored type: its host form, and `Borrow` or `Export`.
pub type Converter = (Type, Direction);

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
        self.program.functions[crate::ir::ROOT].parameters.contains(&parameter)
    }

    /// Returns statements whose value is `expr` in a host form, or with `is_block` unset an expression.
    pub(super) fn export(&mut self, mut expr: &Expr, form: Type, is_block: bool) -> String {
        let mut text = String::new();
        if is_block && self.needs_no_conversion(form) {
            self.statements(expr, Exit::Value, &mut text);
            return text;
        }
        while let (&Node::Let(variable), true) = (&expr.node, is_block) {
            self.binding(variable, &expr.parts[0], &mut text);
            expr = &expr.parts[1];
        }
        text += &match self.program.types.head(form) {
            Head::List | Head::CharVec => {
                let items = if expr.is_primitive("streamCollect") {
                    self.operand(&expr.parts[0])
                } else {
                    self.items_of(expr)
                };
                self.exported_items(&items, form)
            }
            _ => {
                let value = self.condition(expr);
                self.convert(&value, form, Direction::Export)
            }
        };
        text + if is_block { "\n" } else { "" }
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
            (Node::Literal(text), _) if form == STRING => super::expression::literal(text, false),
            (_, Some((reference, own))) if own == form => reference,
            _ => format!("&{}", self.export(expr, form, false)),
        }
    }

    /// Declares the function that calls an `extern`. It has the declared type, variables and all, so
    /// rustc checks the whole declaration whatever the types at which it is used.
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

    /// If `expr` only reads a field of a struct of the host's, returns its position.
    pub(super) fn field_read(&self, expr: &Expr) -> Option<usize> {
        let (Node::Match(patterns), [record, body]) = (&expr.node, &expr.parts[..]) else {
            return None;
        };
        let [Pattern::Constructor(0, fields)] = &patterns[..] else { return None };
        let &[(position, variable)] = &fields[..] else { return None };
        let is_reference = self.representation.is_reference(record.ty);
        (is_reference && self.is_struct(record.ty) && body.as_variable() == Some(variable))
            .then_some(position)
    }

    /// Whether a list is in the host's memory.
    pub(super) fn is_in_place(&self, list: &Expr) -> bool {
        self.field_read(list).is_some()
            || list
                .as_variable()
                .is_some_and(|variable| self.representation.views.contains_key(&variable))
    }

    /// Returns a reference to a value that is in the host's memory, and its host form.
    pub(super) fn place(&mut self, expr: &Expr) -> (String, Type) {
        if let Some(variable) = expr.as_variable() {
            return (self.variable(variable), self.representation.views[&variable]);
        }
        let (record, position) = (&expr.parts[0], self.field_read(expr).unwrap_or_default());
        let place = format!(
            "&{}.{}",
            self.operand(record),
            self.field_name(record.ty, 0, position).unwrap_or(position.to_string())
        );
        self.checked_field(&place, (record.ty, 0, position))
    }

    pub(super) fn read_in_place(&mut self, expr: &Expr) -> String {
        let (reference, form) = self.place(expr);
        self.convert(&reference, form, Direction::Borrow)
    }

    /// Returns a reference to a field that rustc has checked against its declaration, and its form.
    fn checked_field(&mut self, reference: &str, field: (Type, usize, usize)) -> (String, Type) {
        let form = self.field_form(field);
        (
            format!(
                "hm::field::<{}, {}>({reference})",
                self.host_type(field.0),
                self.host_type(form)
            ),
            form,
        )
    }

    fn field_form(&mut self, (owner, tag, position): (Type, usize, usize)) -> Type {
        let types = &mut self.program.types;
        let variables = Vec::from_iter(
            (0..types.arguments(owner).len()).map(|index| types.make(Head::Variable(index), &[])),
        );
        let declared = types.declared_fields(owner, &variables)[tag][position];
        if let Err((part, why)) = boundary::check_owned(types, declared) {
            let owner = Some(format!("`extern data {}`", types.show(owner, 0)));
            self.refuse(Reason::Unsayable { part, why, owner, better: None });
        }
        boundary::field_forms(&mut self.program.types, owner)[tag][position]
    }

    fn is_struct(&self, ty: Type) -> bool {
        self.program.types.data(ty).is_some_and(|terms| matches!(&terms.data.variants[..], [only] if only.name == terms.data.global.name))
    }

    fn field_name(&mut self, ty: Type, tag: usize, position: usize) -> Option<String> {
        let name =
            self.program.types.data(ty)?.data.variants[tag].fields[position].name.as_ref()?;
        Some(self.host_name(&snake_case(name), name))
    }

    /// Returns a constructor of the host's with its fields. A pattern may leave some out.
    fn host_constructor(
        &mut self,
        (ty, tag): (Type, usize),
        fields: &[(usize, String)],
        is_pattern: bool,
    ) -> String {
        let data = &self.program.types.data(ty).expect("the host's type is declared").data;
        let (mut path, variant) = (self.host_item(&data.global.name), &data.variants[tag]);
        if !self.is_struct(ty) {
            path = format!("{path}::{}", self.host_name(&variant.name, &variant.name));
        }
        if variant.fields.first().is_some_and(|field| field.name.is_none()) {
            return match is_pattern {
                true => positional(&path, variant.fields.len(), fields),
                false => format!(
                    "{path}({})",
                    Vec::from_iter(fields.iter().map(|field| &*field.1)).join(", ")
                ),
            };
        }
        // Braces also fit a variant without fields, however it is declared.
        let named = fields.iter().map(|(position, value)| {
            format!("{}: {value}", self.field_name(ty, tag, *position).unwrap_or_default())
        });
        format!(
            "{path} {{ {} }}",
            Vec::from_iter(named.chain(is_pattern.then(|| "..".to_owned()))).join(", ")
        )
    }

    /// Returns the pattern for a reference of the host's, and the statements that convert its fields.
    pub(super) fn host_pattern(
        &mut self,
        ty: Type,
        tag: usize,
        fields: &[(usize, Var)],
    ) -> (String, String) {
        let (mut named, mut conversions) = (Vec::new(), String::new());
        for &(position, variable) in fields {
            let name = self.variable(variable);
            let (reference, form) = self.checked_field(&name, (ty, tag, position));
            let _ = match self.program[variable].is_borrowed {
                true => writeln!(
                    conversions,
                    "let {name}: &{} = {reference};",
                    self.borrowed_form(form)
                ),
                false => writeln!(
                    conversions,
                    "let {name} = {};",
                    self.convert(&reference, form, Direction::Borrow)
                ),
            };
            named.push((position, name));
        }
        (self.host_constructor((ty, tag), &named, true), conversions)
    }

    fn needs_no_conversion(&self, form: Type) -> bool {
        let types = &self.program.types;
        match types.head(form) {
            Head::Maybe | Head::Either | Head::Tuple(_) => {
                types.arguments(form).iter().all(|&part| self.needs_no_conversion(part))
            }
            head => {
                !matches!(head, Head::List | Head::CharVec | Head::Boxed)
                    && !types.is_host_data(form)
            }
        }
    }

    /// Converts the value of the expression `text`.
    fn convert(&mut self, text: &str, form: Type, direction: Direction) -> String {
        let (head, parts) =
            (self.program.types.head(form).clone(), self.program.types.arguments(form));
        if self.needs_no_conversion(form) {
            return match direction {
                Direction::Borrow if self.is_copy(form) => format!("*{text}"),
                Direction::Borrow => {
                    self.require_clone(form);
                    format!("hm::clone({text})")
                }
                _ => text.to_owned(),
            };
        }
        let is_reference = self.representation.is_reference(form);
        match (head, direction) {
            (Head::List | Head::CharVec, Direction::Borrow) => {
                format!("{}.collect()", self.borrowed_items(text, form))
            }
            (Head::List, Direction::Import) if form == STRING => {
                format!("hm::chars(&{text}).collect()")
            }
            (Head::List | Head::CharVec, Direction::Import) => {
                format!("hm::each({text}){}.collect()", self.mapped(parts[0], direction))
            }
            (Head::List | Head::CharVec, Direction::Export) => {
                self.require_clone(form);
                self.exported_items(&format!("hm::items({text})"), form)
            }
            (Head::Boxed, Direction::Export) => {
                format!("hm::Box::new({})", self.convert(text, parts[0], direction))
            }
            (Head::Boxed, _) => self.convert(&format!("&**{text}"), parts[0], direction),
            (Head::Data(_), Direction::Export) if is_reference => {
                self.require_host_clone(form);
                format!("hm::clone({text})")
            }
            (Head::Data(_), _) if is_reference => text.to_owned(),
            (Head::Data(_), Direction::Import) => {
                format!("{}(&{text})", self.converter((form, Direction::Borrow)))
            }
            (Head::Data(_), _) => format!("{}({text})", self.converter((form, direction))),
            _ => {
                let mut arms = String::new();
                for (tag, fields) in self.program.types.fields(form).iter().enumerate() {
                    let names = Vec::from_iter(
                        fields.iter().map(|_| self.locals.local("part", &self.items)),
                    );
                    let values = Vec::from_iter(
                        names
                            .iter()
                            .zip(fields)
                            .map(|(name, &field)| self.convert(name, field, direction)),
                    );
                    let _ = writeln!(
                        arms,
                        "{} => {},",
                        self.built(form, tag, "", &names),
                        self.built(form, tag, "", &values)
                    );
                }
                format!("(match {text} {{\n{arms}}})")
            }
        }
    }

    /// Returns the stream of the items of a list that is in the host's memory.
    pub(super) fn borrowed_items(&mut self, reference: &str, form: Type) -> String {
        match form {
            STRING => format!("hm::chars({reference})"),
            _ => format!(
                "hm::each({reference}){}",
                self.mapped(self.program.types.last_argument(form), Direction::Borrow)
            ),
        }
    }

    fn exported_items(&mut self, stream: &str, form: Type) -> String {
        match form {
            STRING => format!("{stream}.into_string()"),
            _ => format!(
                "{stream}{}.into_vec()",
                self.mapped(self.program.types.last_argument(form), Direction::Export)
            ),
        }
    }

    /// Returns the call of `map` that converts the items of a stream, if they need it.
    fn mapped(&mut self, item: Type, direction: Direction) -> String {
        let name = self.locals.local("item", &self.items);
        let value = self.convert(&name, item, direction);
        if value == name { String::new() } else { format!(".map(|{name}| {value})") }
    }

    fn converter(&mut self, converter: Converter) -> String {
        if !self.converters.iter().any(|known| known.0 == converter) {
            let verb = if converter.1 == Direction::Export { "export" } else { "import" };
            let name = format!("{verb} {}", self.program.types.show(converter.0, 0));
            // The name must hide no variable that is already written, which a final `_` ensures.
            self.converters.push((converter, self.items.lower(&name) + "_"));
        }
        let known = self.converters.iter().find(|known| known.0 == converter);
        self.callee(known.map_or("", |known| &known.1))
    }

    /// Returns the body of each converter that is needed.
    pub(super) fn converter_bodies(&mut self) -> Vec<String> {
        let mut bodies = Vec::new();
        while let Some(&((form, direction), _)) = self.converters.get(bodies.len()) {
            (self.locals, self.variables) = Default::default();
            let (ty, mut arms) = (self.held_type(form), String::new());
            for (tag, fields) in self.program.types.fields(ty).iter().enumerate() {
                let variables =
                    Vec::from_iter(self.program.fresh_many(fields).into_iter().enumerate());
                self.used.extend(variables.iter().map(|field| field.1));
                let ((pattern, statements), value) = if direction == Direction::Borrow {
                    let names =
                        Vec::from_iter(variables.iter().map(|field| self.variable(field.1)));
                    (self.host_pattern(form, tag, &variables), self.built(ty, tag, "", &names))
                } else {
                    let values = Vec::from_iter(variables.iter().map(|&(position, variable)| {
                        let (name, field) =
                            (self.variable(variable), self.field_form((form, tag, position)));
                        let value = self.convert(&name, field, direction);
                        (
                            position,
                            format!(
                                "hm::store::<{}, {}, _>({value})",
                                self.host_type(form),
                                self.host_type(field)
                            ),
                        )
                    }));

                    (
                        self.own_pattern((ty, tag), &variables, false),
                        self.host_constructor((form, tag), &values, false),
                    )
                };
                let _ = writeln!(arms, "{pattern} => {{\n{statements}{value}\n}}");
            }
            bodies.push(format!("match whole_ {{\n{arms}}}\n"));
        }
        bodies
    }

    pub(super) fn converter_items(&mut self, bodies: Vec<String>) -> Vec<String> {
        let converters = std::mem::take(&mut self.converters).into_iter().zip(bodies);
        Vec::from_iter(converters.map(|(((form, direction), name), body)| {
            let ty = self.held_type(form);
            let (own, hosts) = (self.rust_type(ty, "'a"), self.host_type(form));
            match direction {
                Direction::Export => self.item(&name, &format!("whole_: {own}"), &hosts, &body),
                _ => self.item(&name, &format!("whole_: &{hosts}"), &own, &body),
            }
        }))
    }

    /// Returns the type that a host form is converted to.
    fn held_type(&mut self, form: Type) -> Type {
        boundary::held_type(&mut self.program.types, form)
    }
}
