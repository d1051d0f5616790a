//! Record declarations, and what they say about fields.

use super::forms::label;
use super::scope::Generator;
use super::tree::{Level, Node, Sort, prefix_name};
use super::types::{Field, Record, Type};

/// A constructor with fields in braces.
pub(super) fn with_fields(sort: Sort, constructor: &str, fields: Vec<Node>) -> Node {
    let template = format!("{} {{}}", prefix_name(constructor));
    Node::new(sort, Level::Atom, &template, [Node::fields(fields)])
}

impl Generator {
    /// Gives labels to a constructor's fields, and writes it down.
    pub fn declare_record(&mut self, name: &str, ty: &Type, of: &[Type], is_lazy: bool) -> Node {
        let mut record = Record { constructor: name.to_owned(), ty: ty.clone(), fields: vec![] };
        for field in of {
            let label = self.label_for(&record, field);
            record.fields.push((label, field.clone()));
        }
        let mut written = Vec::new();
        for run in record.fields.chunk_by(|left, right| left.1 == right.1) {
            for together in run.chunks(self.rng.usize(1..=run.len())) {
                let labels = together.iter().map(|it| label(&it.0)).collect();
                let template = if !is_lazy && self.chance_by_mode(12, 25) {
                    "{} :: !{atom}"
                } else {
                    "{} :: {}"
                };
                let parts = [Node::separated(", ", labels), self.written(&together[0].1)];
                written.push(Node::other(template, parts));
            }
        }
        self.declared.records.push(record);
        with_fields(Sort::Other, name, written)
    }

    /// Within a type, a label has one type. Another type may use it for anything.
    fn label_for(&mut self, record: &Record, ty: &Type) -> String {
        let (own, others): (Vec<&Record>, _) =
            self.declared.records.iter().partition(|it| it.ty == record.ty);
        let fits = |label: &&String| {
            record.type_of(label).is_none()
                && own.iter().filter_map(|it| it.type_of(label)).all(|it| it == ty)
        };
        let [from_own, from_others] = [&own, &others].map(|records| {
            let labels = records.iter().flat_map(|it| &it.fields).map(|it| &it.0);
            self.rng.choice(labels.filter(fits).collect::<Vec<_>>()).cloned()
        });
        (from_own.filter(|_| self.chance(75)))
            .or_else(|| from_others.filter(|_| self.chance(40)))
            .unwrap_or_else(|| self.fresh_label())
    }

    pub fn fresh_label(&mut self) -> String {
        self.fresh("l")
    }

    /// The labelled constructors of a type, with its arguments in their fields.
    pub fn records_of(&self, ty: &Type) -> Vec<Record> {
        self.declared.records.iter().filter_map(|it| it.at(ty)).collect()
    }

    /// The fields that can be read from a type, by its declaration or by a constraint.
    pub fn fields_of(&self, ty: &Type) -> Vec<Field> {
        let given = self.field_givens.iter().filter(|it| it.record == *ty);
        let declared = self.records_of(ty).into_iter().flat_map(|it| it.fields);
        given.map(|it| (it.label.clone(), it.ty.clone())).chain(declared).collect()
    }

    /// Whether several types have all these labels, which so do not say which is meant.
    pub fn is_shared(&self, labels: &[&str]) -> bool {
        let has_all = |ty: &&Type| {
            let fields = self.fields_of(ty);
            labels.iter().all(|label| fields.iter().any(|it| it.0 == *label))
        };
        self.declared.types.iter().filter(has_all).count() > 1
    }

    /// A declared record type, if there is one.
    pub fn any_record_type(&mut self, depth: usize) -> Option<Type> {
        let ty = self.rng.choice(&self.declared.records)?.ty.clone();
        Some(self.any_instance(&ty, depth))
    }

    /// A declared record type with a field of type `goal`, and the label of that field.
    pub fn record_holding(&mut self, goal: &Type, only: Option<&str>) -> Option<(Type, String)> {
        let mut fitting = Vec::new();
        for record in &self.declared.records {
            for (label, ty) in record.fields.iter().filter(|it| only.is_none_or(|l| it.0 == l)) {
                let found = ty.matching(goal, &record.ty.variables());
                fitting.extend(found.map(|found| (record.ty.clone(), label.clone(), found)));
            }
        }
        let (ty, label, mut found) = self.rng.choice(fitting)?;
        self.choose_the_rest(&ty.variables(), &mut found);
        Some((ty.substitute(&found), label))
    }
}
