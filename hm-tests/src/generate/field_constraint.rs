//! Field constraints: inventing them for a scheme, meeting them at a use, and writing them down.

use std::rc::Rc;

use super::forms::{HAS_FIELD, label};
use super::scope::Generator;
use super::tree::{Level, Node, Sort};
use super::types::{HasField, Scheme, Substitution, Type};

impl Generator {
    /// Adds to `scheme` a new variable that stands for a record, with constraints on its fields.
    /// They follow a declared type where there is one, so that the definition can be used.
    pub fn plan_record(&mut self, scheme: &mut Scheme) -> Type {
        let rigid = std::mem::take(&mut self.rigid);
        let model = self.any_record_type(1);
        self.rigid = rigid;
        let record = match &model {
            Some(Type::Apply(_, last)) if self.chance(20) => {
                self.plan_variable(true, scheme).applied_to([(**last).clone()])
            }
            _ => self.plan_variable(false, scheme),
        };
        self.plan_fields(&record, model.as_ref(), 2, scheme);
        record
    }

    fn plan_fields(&mut self, record: &Type, model: Option<&Type>, depth: u8, plan: &mut Scheme) {
        let mut fields = model.map(|it| self.fields_of(it)).unwrap_or_default();
        if model.is_none() {
            fields = self.repeat(1..=2, |it| (it.fresh_label(), it.closed_type(1)));
        }
        fields.sort_by(|left, right| left.0.cmp(&right.0));
        fields.dedup();
        let count = self.rng.usize(1..=3);
        for (label, declared) in self.rng.choose_multiple(fields, count) {
            let is_record = !self.records_of(&declared).is_empty();
            let is_variable = self.chance(if is_record { 80 } else { 45 });
            let ty = match &declared {
                _ if Some(&declared) == model && self.chance(50) => record.clone(),
                Type::Apply(head, _) if is_variable && !is_record && self.chance(50) => {
                    (**head).clone().applied_to([self.plan_variable(false, plan)])
                }
                _ if is_variable => self.plan_variable(false, plan),
                _ => declared.clone(),
            };
            plan.fields.push(HasField { record: record.clone(), label, ty: ty.clone() });
            if let Type::Variable(variable) = &ty
                && ty != *record
            {
                let mut context = self.any_context(std::slice::from_ref(variable));
                context.retain(|(class, _)| self.entails(class, &declared));
                plan.context.extend(context);
                if depth > 0 && (is_record || (model.is_none() && self.chance(40))) {
                    self.plan_fields(&ty, is_record.then_some(&declared), depth - 1, plan);
                }
            }
        }
    }

    fn plan_variable(&mut self, is_higher: bool, scheme: &mut Scheme) -> Type {
        let variable = self.quantify(is_higher);
        scheme.quantified.push(variable.clone());
        Type::Variable(variable)
    }

    /// Extends `found` so that the scheme's field constraints hold. Each comes after the one that
    /// determines its record.
    pub fn meet_fields(&mut self, scheme: &Scheme, found: &mut Substitution) -> Option<()> {
        for wanted in &scheme.fields {
            let is_known = |ty: &Type| {
                let is_open =
                    |it: &Rc<str>| scheme.quantified.contains(it) && !found.contains_key(it);
                !ty.variables().iter().any(is_open)
            };
            if !is_known(&wanted.record) {
                let field = is_known(&wanted.ty).then(|| wanted.ty.substitute(found));
                let record = self.record_with(&wanted.label, field.as_ref())?;
                wanted.record.match_into(&record, &scheme.quantified, found).then_some(())?;
            }
            let fields = self.fields_of(&wanted.record.substitute(found));
            let (_, ty) = fields.iter().find(|it| it.0 == wanted.label)?;
            wanted.ty.match_into(ty, &scheme.quantified, found).then_some(())?;
        }
        Some(())
    }

    /// A type with the label, at the type `field` if that is decided.
    fn record_with(&mut self, label: &str, field: Option<&Type>) -> Option<Type> {
        let fits = |it: &&HasField| it.label == label && field.is_none_or(|ty| it.ty == *ty);
        let given = self.field_givens.iter().rfind(fits).map(|it| it.record.clone());
        let declared = match field {
            Some(field) => self.record_holding(field, Some(label)).map(|it| it.0),
            None => {
                let owners = self.declared.records.iter().filter(|it| it.type_of(label).is_some());
                let owner = self.rng.choice(owners.map(|it| it.ty.clone()).collect::<Vec<_>>());
                owner.map(|ty| {
                    let mut found = Substitution::new();
                    self.choose_the_rest(&ty.variables(), &mut found);
                    ty.substitute(&found)
                })
            }
        };
        if self.chance(60) { given.or(declared) } else { declared.or(given) }
    }

    pub fn written_field_constraint(&mut self, field: &HasField) -> Node {
        let parts = [self.written(&field.record), label(&field.label), self.written(&field.ty)];
        Node::new(Sort::Constraint, Level::Open, HAS_FIELD, parts)
    }
}
