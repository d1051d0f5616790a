//! Fields in braces: construction, update and patterns, with puns.

use super::forms::{UPDATE, label};
use super::record::with_fields;
use super::scope::Generator;
use super::tree::{Level, Node, Sort};
use super::types::{Field, Record, Scheme, Substitution, Type, is_higher_kinded};

impl Generator {
    /// `K { y = …, x = … }`, if the constructor has labels. Now and then a field is left out.
    pub fn labelled_construction(&mut self, name: &str, goal: &Type, size: usize) -> Option<Node> {
        let mut fields = self.record_named(name, goal)?.fields;
        self.rng.shuffle(&mut fields);
        if self.chance(4) && !self.shuns_risk() {
            fields.pop();
        }
        Some(self.given_fields(&fields, size, |_, given| with_fields(Sort::Term, name, given)))
    }

    /// `e { x = … }`, where `e` may have other type arguments than the result.
    pub fn update(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let records = self.records_of(goal);
        let all = self.rng.choice(records).filter(|it| !it.fields.is_empty())?.fields;
        let count = self.rng.usize(1..=all.len());
        let mut fields = self.rng.choose_multiple(all, count);
        self.rng.shuffle(&mut fields);
        let labels: Vec<&str> = fields.iter().map(|it| it.0.as_str()).collect();
        let before = self.type_before_update(goal, &labels)?;
        labels.iter().for_each(|label| self.note_field(&before, label));
        let is_shared = self.is_shared(&labels);
        if is_shared && !before.variables().is_empty() {
            return None;
        }
        Some(self.given_fields(&fields, size / 2, |it, given| {
            let variable = it.chance(60).then(|| it.variable(&before)).flatten();
            let mut record = variable.unwrap_or_else(|| it.determined(&before, size / 3));
            if is_shared {
                record = it.annotated(record, &before);
            } else if record.children.is_empty() && record.template.starts_with('K') {
                // Without brackets it would be a construction.
                record = Node::term(Level::Atom, "({})", [record]);
            }
            Node::term(Level::Atom, UPDATE, [record, Node::fields(given)])
        }))
    }

    /// `K { x = p, y }`, or `K {}`, which needs no labels.
    pub fn labelled_pattern(&mut self, name: &str, ty: &Type, depth: usize) -> Option<Node> {
        let Some(Record { mut fields, .. }) = self.record_named(name, ty) else {
            let is_empty = self.has_records && self.chance(10);
            return is_empty.then(|| with_fields(Sort::Pattern, name, Vec::new()));
        };
        self.rng.shuffle(&mut fields);
        fields.retain(|_| self.chance(70));
        let field = |(name, ty): &Field| {
            if self.can_pun && !self.is_bound(name) && self.chance(45) {
                self.bind(name, Scheme::monomorphic(ty.clone()));
                return label(name);
            }
            Node::other("{} = {}", [label(name), self.pattern(ty, depth)])
        };
        Some(with_fields(Sort::Pattern, name, fields.iter().map(field).collect()))
    }

    /// Makes a term from values for the fields. Sometimes a `case` around it binds one for a pun.
    fn given_fields(
        &mut self,
        fields: &[Field],
        size: usize,
        make: impl FnOnce(&mut Self, Vec<Node>) -> Node,
    ) -> Node {
        let share = size / (fields.len() + 1);
        let pun = self.rng.choice(fields).filter(|it| !self.is_bound(&it.0) && self.chance(12));
        let scrutinee = pun.map(|(_, ty)| self.term(ty, share));
        let term = self.scoped(|it| {
            if let Some((name, ty)) = pun {
                it.bind(name, Scheme::monomorphic(ty.clone()));
            }
            let given = fields.iter().map(|field| it.given_field(field, share)).collect();
            make(it, given)
        });
        let Some(((name, _), scrutinee)) = pun.zip(scrutinee) else { return term };
        let alternative = Node::other("{} -> {}", [Node::leaf(Sort::Pattern, name), term]);
        Node::term(Level::Open, "case {} of {}", [scrutinee, Node::block(vec![alternative])])
    }

    fn given_field(&mut self, (name, ty): &Field, size: usize) -> Node {
        if self.values.iter().any(|it| it.name == *name && it.scheme.ty == *ty) {
            return label(name);
        }
        Node::other("{} = {}", [label(name), self.term(ty, size)])
    }

    /// A parameter may change unless another field mentions it, in a constructor with the labels.
    fn type_before_update(&mut self, after: &Type, labels: &[&str]) -> Option<Type> {
        let mut updated = self.declared.records.clone();
        updated.retain(|it| it.ty.spine().0 == after.spine().0);
        updated.retain(|it| labels.iter().all(|label| it.type_of(label).is_some()));
        let others =
            updated.iter().flat_map(|it| &it.fields).filter(|it| !labels.contains(&&*it.0));
        let kept: Vec<_> = others.flat_map(|it| it.1.variables()).collect();
        let declared = &updated.first()?.ty;
        let mut found: Substitution = declared.matching(after, &declared.variables())?;
        found.retain(|it, _| kept.contains(it) || is_higher_kinded(it) || self.chance(40));
        self.choose_the_rest(&declared.variables(), &mut found);
        Some(declared.substitute(&found))
    }

    fn record_named(&self, constructor: &str, ty: &Type) -> Option<Record> {
        self.records_of(ty).into_iter().find(|it| it.constructor == constructor)
    }
}
