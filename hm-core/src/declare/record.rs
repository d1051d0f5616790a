//! Declares the named fields of a data type: their types, their positions in each constructor, and
//! their selector functions.

use std::sync::Arc;

use super::Declarer;
use super::data::ProgramType;
use crate::problem::{DeclarationKind, RecordProblem};
use crate::scope::{DeclaredField, Layout, Owner, Record, Role, Value, ValueId};
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::syntax::is_value_name;
use crate::syntax::program::{ConstructorDeclaration, TypeDeclaration, TypeDefinition};
use crate::types::{Constructor, Polytype, PolytypeBuilder, Ref};

/// A record that is being built, one constructor at a time.
struct PartialRecord {
    of: Constructor,
    parameters: usize,
    record: Record,
    /// The name of each field where it was first declared, and the span where it was last declared,
    /// in the order of `record.fields`.
    names: Vec<(Name, Span)>,
}

impl Declarer<'_> {
    /// Declares the field names that belong to no valid type, so that a dot before one still reads
    /// a field. They come from field constraints in signatures, and from declarations with syntax
    /// errors.
    pub(super) fn declare_other_fields(&mut self) {
        let constraints = &self.ast[self.ast.constraints.since(0)];
        for constraint in constraints.iter().filter(|constraint| constraint.field_type.is_some()) {
            let name = &self.ast[constraint.name.symbol];
            if self.scope.owners.names.count(name) == 0 {
                self.scope.owners.insert(name, Owner::Other);
            }
        }
        for &field in &self.program.broken_items.fields {
            self.scope.owners.insert(&self.ast[field], Owner::Other);
            self.declaration_info.broken_fields.insert(field);
        }
    }

    /// Builds the record of a data type and declares its selectors. `declared` pairs the type's
    /// constructors with their declarations.
    pub(super) fn define_record(
        &mut self,
        ty: &ProgramType<'_>,
        is_extern: bool,
        declared: &[(ValueId, &ConstructorDeclaration)],
    ) -> Record {
        let (file, fields, layouts) = (self.first_type, Vec::new(), Vec::new());
        let mut partial = PartialRecord {
            of: ty.constructor,
            parameters: ty.declaration.parameters.len(),
            record: Record { file, is_extern, fields, labels: Vec::new(), layouts },
            names: Vec::new(),
        };
        for &(constructor, declaration) in declared {
            let layout = self.lay_out(&mut partial, constructor, declaration);
            partial.record.layouts.push(layout);
        }
        for (field, (name, _)) in partial.record.fields.iter_mut().zip(partial.names) {
            partial.record.labels.push(field.label);
            self.scope.owners.insert(&self.ast[name.symbol], Owner::Type(ty.constructor));
            if !is_extern {
                field.selector = self.declare_selector(name, field.polytype.clone());
            }
        }
        partial.record.fields.sort_by_cached_key(|field| field.label.0 as usize);
        partial.record
    }

    /// Declares the fields of a type that has an error, in such a way that they fit every use.
    pub(super) fn declare_broken_fields(&mut self, declaration: &TypeDeclaration) {
        let TypeDefinition::Data { constructors, is_extern, .. } = &declaration.definition else {
            return;
        };
        for name in constructors
            .iter()
            .flat_map(|constructor| &constructor.fields)
            .filter_map(|field| field.name)
        {
            self.scope.owners.insert(&self.ast[name.symbol], Owner::Other);
            self.declaration_info.broken_fields.insert(name.symbol);
            if !is_extern && self.declaration_info.value(name.symbol).is_none() {
                self.declare_selector(name, None);
            }
        }
    }

    /// Adds the named fields of one constructor to the record, and returns the constructor's
    /// layout.
    fn lay_out(
        &mut self,
        partial: &mut PartialRecord,
        constructor: ValueId,
        ConstructorDeclaration { fields, .. }: &ConstructorDeclaration,
    ) -> Layout {
        let whole = self.scope.values[constructor].polytype.clone();
        let mut types = whole.iter().flat_map(|polytype| polytype.parameters());
        let mut layout = Layout::default();
        for (position, field) in fields.iter().enumerate() {
            layout
                .required
                .extend((field.is_strict || partial.record.is_extern).then_some(position));
            layout.strict.extend(field.is_strict.then_some(position));
            let Some(name) = field.name else { continue };
            let label = self.scope.intern_label(&self.ast[name.symbol]);
            let mut parameters = Vec::new();
            let polytype = whole.as_deref().zip(types.next()).and_then(|(whole, ty)| {
                self.selector_type(partial.of, whole, ty, name, &mut parameters).map(Arc::new)
            });
            layout.labels.push(label);
            // This takes time in proportion to the number of parameters, so it is skipped once the
            // budget of nodes has run out.
            if self.nodes_left.is_some() {
                layout.mentions.resize(partial.parameters, 0);
                parameters.iter().for_each(|&parameter| layout.mentions[parameter] += 1);
            }
            let occurrences = vec![(constructor, position)];
            self.add_field(
                partial,
                name,
                DeclaredField {
                    label,
                    span: name.span,
                    polytype,
                    parameters,
                    occurrences,
                    selector: None,
                },
            );
        }
        layout
    }

    /// Adds a field of one constructor to the record. Several constructors can have the same field,
    /// but each only once, and all with the same type.
    fn add_field(&mut self, partial: &mut PartialRecord, name: Name, new: DeclaredField) {
        let (fields, declared) = (&mut partial.record.fields, &mut self.declaration_info.fields);
        declared.resize(self.ast.symbols.len(), None);
        // The stored index may be left over from an earlier type, so it is checked against this
        // type's fields.
        let earlier = declared[name.symbol.index()].map(|(_, position)| position as usize);
        let is_own = |&at: &usize| fields.get(at).is_some_and(|field| field.label == new.label);
        let Some(at) = earlier.filter(is_own) else {
            declared[name.symbol.index()] = Some((new.label, fields.len() as u32));
            fields.push(new);
            return partial.names.push((name, name.span));
        };
        let (known, first) =
            (&mut fields[at], std::mem::replace(&mut partial.names[at].1, name.span));
        if known.position_in(new.occurrences[0].0).is_some() {
            self.check_unique(name, DeclarationKind::Field, first);
            return;
        }
        known.occurrences.extend(new.occurrences);
        if let (Some(old), Some(new)) = (&known.polytype, &new.polytype)
            && old.parts != new.parts
        {
            let field = self.ast[name.symbol].to_owned();
            self.problems.add(name.span, RecordProblem::TwoTypes { field, first }.into());
            known.polytype = None;
        }
    }

    /// Builds the type of a selector, `forall a b. T a b -> ty`, where `ty` is a part of a
    /// constructor's type. Adds the parameters that `ty` mentions to `mentioned`.
    pub(super) fn selector_type(
        &mut self,
        of: Constructor,
        constructor: &Polytype,
        ty: Ref,
        name: Name,
        mentioned: &mut Vec<usize>,
    ) -> Option<Polytype> {
        self.nodes_left?;
        let mut builder = PolytypeBuilder::with_variables(constructor.variable_kinds());
        let record =
            builder.apply_all(of, (0..).map(Ref::Part).take(constructor.variable_kinds().count()));
        let field = builder.extract(constructor, ty, mentioned);
        let root = builder.apply_all(Constructor::ARROW, [record, field]);
        let polytype = builder.finish(root, Vec::new());
        self.charge_polytype(&polytype, name.span).map(|()| polytype)
    }

    /// Declares the selector function of a field. Several selectors may share a name, but a
    /// selector may not share its name with any other value.
    fn declare_selector(&mut self, name: Name, polytype: Option<Arc<Polytype>>) -> Option<ValueId> {
        // No variable can have the name of a keyword or of most quoted fields.
        if self.program.dialect.has_any_field_names && !is_value_name(&self.ast[name.symbol]) {
            return None;
        }
        let earlier = self.declaration_info.value(name.symbol).map(|(value, _)| value);
        let is_shared =
            earlier.is_some_and(|id| matches!(self.scope.values[id].role, Role::Selector { .. }));
        let role = Role::Selector { is_shared };
        if let (Some(earlier), true) = (earlier, is_shared) {
            self.scope.values[earlier].role = role;
            self.declaration_info.values[name.symbol.index()] = None;
        }
        self.declare_value(
            name,
            DeclarationKind::Value,
            Value { polytype, ..Value::new(None, role) },
        )
    }
}
