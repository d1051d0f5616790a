//! The named fields of a data type: their types, their places and their selectors.

use std::sync::Arc;

use super::Declarer;
use super::data::NewType;
use crate::problem::{DeclarationKind, RecordProblem};
use crate::scope::{DeclaredField, Layout, Owner, Record, Role, Value, ValueId};
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::syntax::program::{ConstructorDeclaration, TypeDeclaration, TypeDefinition};
use crate::types::{Constructor, Polytype, PolytypeBuilder, Ref};

/// A record while its constructors are gone through.
struct OpenRecord {
    of: Constructor,
    parameters: usize,
    record: Record,
    /// By field: its first name, and where it was last declared.
    names: Vec<(Name, Span)>,
}

impl Declarer<'_> {
    /// Dots read the fields of written constraints, and of declarations with syntax errors.
    pub(super) fn declare_other_fields(&mut self) {
        let constraints = &self.ast[self.ast.constraints.since(0)];
        for constraint in constraints.iter().filter(|it| it.field_type.is_some()) {
            let name = &self.ast[constraint.name.symbol];
            if self.scope.owners.names.count(name) == 0 {
                self.scope.owners.insert(name, Owner::Other);
            }
        }
        for &field in &self.program.damage.fields {
            self.scope.owners.insert(&self.ast[field], Owner::Other);
            self.obligations.broken_fields.insert(field);
        }
    }

    /// `declared` pairs the type's constructors with their declarations.
    pub(super) fn define_record(
        &mut self,
        ty: &NewType<'_>,
        is_extern: bool,
        declared: &[(ValueId, &ConstructorDeclaration)],
    ) -> Record {
        let (file, fields, layouts) = (self.first_type, Vec::new(), Vec::new());
        let mut open = OpenRecord {
            of: ty.constructor,
            parameters: ty.declaration.parameters.len(),
            record: Record { file, is_extern, fields, labels: Vec::new(), layouts },
            names: Vec::new(),
        };
        for &(constructor, declaration) in declared {
            let layout = self.lay_out(&mut open, constructor, declaration);
            open.record.layouts.push(layout);
        }
        for (field, (name, _)) in open.record.fields.iter_mut().zip(open.names) {
            open.record.labels.push(field.label);
            self.scope.owners.insert(&self.ast[name.symbol], Owner::Type(ty.constructor));
            if !is_extern {
                field.selector = self.declare_selector(name, field.polytype.clone());
            }
        }
        open.record.fields.sort_by_cached_key(|field| field.label.0 as usize);
        open.record
    }

    /// The fields of a type that has an error fit every use.
    pub(super) fn declare_broken_fields(&mut self, declaration: &TypeDeclaration) {
        let TypeDefinition::Data { constructors, is_extern, .. } = &declaration.definition else {
            return;
        };
        for name in constructors.iter().flat_map(|it| &it.fields).filter_map(|it| it.name) {
            self.scope.owners.insert(&self.ast[name.symbol], Owner::Other);
            self.obligations.broken_fields.insert(name.symbol);
            if !is_extern && self.obligations.value(name.symbol).is_none() {
                self.declare_selector(name, None);
            }
        }
    }

    fn lay_out(
        &mut self,
        open: &mut OpenRecord,
        constructor: ValueId,
        ConstructorDeclaration { fields, .. }: &ConstructorDeclaration,
    ) -> Layout {
        let whole = self.scope.values[constructor].polytype.clone();
        let mut types = whole.iter().flat_map(|it| it.parameters());
        let mut layout = Layout::default();
        for (position, field) in fields.iter().enumerate() {
            layout.required.extend((field.is_strict || open.record.is_extern).then_some(position));
            layout.strict.extend(field.is_strict.then_some(position));
            let Some(name) = field.name else { continue };
            let label = self.scope.intern_label(&self.ast[name.symbol]);
            let mut parameters = Vec::new();
            let polytype = whole.as_deref().zip(types.next()).and_then(|(whole, ty)| {
                self.selector_type(open, whole, ty, name, &mut parameters).map(Arc::new)
            });
            layout.labels.push(label);
            // Past the limit on nodes, nothing more may cost as much as there are parameters.
            if self.nodes_left.is_some() {
                layout.mentions.resize(open.parameters, 0);
                parameters.iter().for_each(|&parameter| layout.mentions[parameter] += 1);
            }
            let places = vec![(constructor, position)];
            self.add_field(
                open,
                name,
                DeclaredField {
                    label,
                    span: name.span,
                    polytype,
                    parameters,
                    places,
                    selector: None,
                },
            );
        }
        layout
    }

    /// Several constructors can have a field, each once, and all at one type.
    fn add_field(&mut self, open: &mut OpenRecord, name: Name, new: DeclaredField) {
        let (fields, declared) = (&mut open.record.fields, &mut self.obligations.fields);
        declared.resize(self.ast.symbols.len(), None);
        // The position may be that in an earlier type, so it is checked against this one.
        let earlier = declared[name.symbol.index()].map(|(_, position)| position as usize);
        let is_own = |&at: &usize| fields.get(at).is_some_and(|it| it.label == new.label);
        let Some(at) = earlier.filter(is_own) else {
            declared[name.symbol.index()] = Some((new.label, fields.len() as u32));
            fields.push(new);
            return open.names.push((name, name.span));
        };
        let (known, first) = (&mut fields[at], std::mem::replace(&mut open.names[at].1, name.span));
        if known.position_in(new.places[0].0).is_some() {
            self.is_first(name, DeclarationKind::Field, first);
            return;
        }
        known.places.extend(new.places);
        if let (Some(old), Some(new)) = (&known.polytype, &new.polytype)
            && old.parts != new.parts
        {
            let field = self.ast[name.symbol].to_owned();
            self.problems.add(name.span, RecordProblem::TwoTypes { field, first }.into());
            known.polytype = None;
        }
    }

    /// `forall a b. T a b -> ty`, where `ty` is a part of a constructor's type.
    fn selector_type(
        &mut self,
        open: &OpenRecord,
        constructor: &Polytype,
        ty: Ref,
        name: Name,
        mentioned: &mut Vec<usize>,
    ) -> Option<Polytype> {
        self.nodes_left?;
        let mut builder = PolytypeBuilder::with_variables(constructor.variable_kinds());
        let record = builder.apply_all(open.of, (0..open.parameters as u32).map(Ref::Part));
        let field = builder.extract(constructor, ty, mentioned);
        let root = builder.apply_all(Constructor::ARROW, [record, field]);
        let polytype = builder.finish(root, Vec::new());
        self.spend_nodes(&polytype, name.span).map(|()| polytype)
    }

    /// Selectors of one name may stand side by side, but beside no other value of that name.
    fn declare_selector(&mut self, name: Name, polytype: Option<Arc<Polytype>>) -> Option<ValueId> {
        let earlier = self.obligations.value(name.symbol).map(|(value, _)| value);
        let is_shared =
            earlier.is_some_and(|it| matches!(self.scope.values[it].role, Role::Selector { .. }));
        let role = Role::Selector { is_shared };
        if let (Some(earlier), true) = (earlier, is_shared) {
            self.scope.values[earlier].role = role;
            self.obligations.values[name.symbol.index()] = None;
        }
        self.declare_value(
            name,
            DeclarationKind::Value,
            Value { polytype, ..Value::new(None, role) },
        )
    }
}
