//! Writes the conversions between a host form and the type that the generated code holds.

use std::fmt::Write;

use super::Emitter;
use super::statement::Exit;
use crate::boundary;
use crate::ir::{Expr, Node};
use crate::types::{Head, STRING, Type};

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
    /// Returns statements whose value is `expr` in a host form, or with `is_block` unset an
    /// expression.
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
    pub(super) fn convert(&mut self, text: &str, form: Type, direction: Direction) -> String {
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
            let (ty, mut arms) =
                (boundary::held_type(&mut self.program.types, form), String::new());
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
            let ty = boundary::held_type(&mut self.program.types, form);
            let (own, hosts) = (self.rust_type(ty, "'a"), self.host_type(form));
            match direction {
                Direction::Export => self.item(&name, &format!("whole_: {own}"), &hosts, &body),
                _ => self.item(&name, &format!("whole_: &{hosts}"), &own, &body),
            }
        }))
    }
}
