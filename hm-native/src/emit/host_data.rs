//! Writes the fields and the constructors of the host's structs and enums.

use std::fmt::Write;

use hm_core::tooling::{field_spelling, is_operator_name};
use hm_core::typed::DataTerms;
use rustc_hash::FxHashSet;

use super::Emitter;
use super::conversion::Direction;
use super::data::positional;
use crate::boundary::{self, snake_case};
use crate::ir::{Expr, Node, Pattern, Var};
use crate::refusal::Reason;
use crate::types::{Head, Type};

impl Emitter<'_> {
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

    pub(super) fn field_form(&mut self, (owner, tag, position): (Type, usize, usize)) -> Type {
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
        let Some(DataTerms { data, .. }) = self.program.types.data(ty) else { return false };
        matches!(&data.variants[..], [only] if only.name == data.global.name)
    }

    fn field_name(&mut self, ty: Type, tag: usize, position: usize) -> Option<String> {
        let name =
            self.program.types.data(ty)?.data.variants[tag].fields[position].name.as_ref()?;
        // A field such as `"content-type"` is the host's `content_type`.
        let words = if is_operator_name(name) { name.to_string() } else { name.replace('-', "_") };
        Some(self.host_name(&snake_case(&words), &field_spelling(name)))
    }

    /// Returns a constructor of the host's with its fields. A pattern may leave some out.
    pub(super) fn host_constructor(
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
        let mut seen = FxHashSet::default();
        let named = fields.iter().map(|(position, value)| {
            let name = self.field_name(ty, tag, *position).unwrap_or_default();
            if !seen.insert(name.clone()) {
                self.refuse(Reason::SameField(name.clone()));
            }
            format!("{name}: {value}")
        });
        format!(
            "{path} {{ {} }}",
            Vec::from_iter(named.chain(is_pattern.then(|| "..".to_owned()))).join(", ")
        )
    }

    /// Returns the pattern for a reference of the host's, and the statements that convert its
    /// fields.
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
}
