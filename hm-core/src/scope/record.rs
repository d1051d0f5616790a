//! Records: the fields of each type, and the types that have each field.

use std::sync::Arc;

use super::{Role, Scope, ValueId};
use crate::source::Span;
use crate::support::Id;
use crate::types::{Constructor, FieldLabel, Polytype, TypeId, TypeStore};

/// The fields of a data type. A type has a `Record` only if some field is named or is required in a
/// construction.
#[derive(Clone)]
pub struct Record {
    /// A number that identifies the declaring program. It is higher for a later program.
    pub file: usize,
    pub is_extern: bool,
    /// The named fields, sorted by label. Unlike a hash table, this keeps fields that are declared
    /// together close in memory.
    pub fields: Vec<DeclaredField>,
    /// The labels of the fields, in order of declaration.
    pub labels: Vec<FieldLabel>,
    /// The layout of each constructor, in order of declaration.
    pub layouts: Vec<Layout>,
}

#[derive(Clone)]
pub struct DeclaredField {
    pub label: FieldLabel,
    /// The first declaration of the field's name, in the source text that declares the type.
    pub span: Span,
    /// The type `forall a. T a -> field`, or `None` if the declaration has an error.
    pub polytype: Option<Arc<Polytype>>,
    /// The positions of the type's parameters that the field's type mentions.
    pub parameters: Vec<usize>,
    /// Each constructor that has the field, in order of declaration, with the field's position in
    /// it. The list is empty for a host's field that belongs to no constructor, which every value
    /// of the type has.
    pub occurrences: Vec<(ValueId, usize)>,
    pub selector: Option<ValueId>,
}

/// The fields of one constructor.
#[derive(Clone, Default)]
pub struct Layout {
    /// The labels of the fields, in order. It is empty if the fields are positional.
    pub labels: Vec<FieldLabel>,
    /// The positions of the fields that a construction must supply.
    pub required: Vec<usize>,
    /// The positions of the strict fields, which are marked with `!`.
    pub strict: Vec<usize>,
    /// For each parameter of the type, the number of named fields that mention it.
    pub mentions: Vec<usize>,
}

/// The reason why a name is known as the name of a field.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    /// This type has the field.
    Type(Constructor),
    /// The name appears in a written field constraint, or in a declaration that has an error.
    Other,
}

impl DeclaredField {
    pub fn position_in(&self, constructor: ValueId) -> Option<usize> {
        let found = self
            .occurrences
            .binary_search_by_key(&constructor.index(), |occurrence| occurrence.0.index());
        found.ok().map(|index| self.occurrences[index].1)
    }

    /// Returns the field's type in `record`, whose head must be the type that declares the field.
    pub fn type_in(&self, record: TypeId, store: &mut TypeStore) -> Option<TypeId> {
        let (polytype, record) = (self.polytype.as_deref()?, store.find(record));
        let copy = store.instantiate_for(polytype, record, store.level(record));
        Some(store.as_function(copy.of(polytype.root))?.1)
    }
}

impl Scope {
    /// Returns the label of `name`, or `None` if the name has not been interned.
    pub fn label(&self, name: &str) -> Option<FieldLabel> {
        self.labels.newest_first(name).next().map(|id| FieldLabel(id.index() as u32))
    }

    pub fn intern_label(&mut self, name: &str) -> FieldLabel {
        self.label(name).unwrap_or_else(|| FieldLabel(self.labels.insert(name, ()).index() as u32))
    }

    pub fn label_name(&self, label: FieldLabel) -> &str {
        self.labels.name(Id::new(label.0 as usize))
    }

    pub fn shared_label_name(&self, label: FieldLabel) -> Arc<str> {
        self.labels.shared_name(Id::new(label.0 as usize))
    }

    pub fn record(&self, of: Constructor) -> Option<&Record> {
        self.data_type(of)?.record.as_deref()
    }

    /// Returns a field of the type `of`, if it is in scope. A field of another module's type is in
    /// scope only if it has been imported.
    pub fn field(&self, of: Constructor, label: FieldLabel) -> Option<&DeclaredField> {
        let field = self.declared_field(of, label)?;
        let is_in_scope = self.types.declaring_module(Id::new(of.number())).is_none()
            || self.imports_satisfy(|extras| extras.fields.contains(&(of, label)));
        is_in_scope.then_some(field)
    }

    /// Returns a field of the type `of`, whether or not it is in scope.
    pub fn declared_field(&self, of: Constructor, label: FieldLabel) -> Option<&DeclaredField> {
        let fields = &self.record(of)?.fields;
        Some(&fields[fields.binary_search_by_key(&label.0, |field| field.label.0).ok()?])
    }

    pub fn field_named(&self, of: Constructor, name: &str) -> Option<&DeclaredField> {
        self.field(of, self.label(name)?)
    }

    /// Returns the type that a data constructor builds, or `None` for any other value.
    pub fn type_built_by(&self, constructor: ValueId) -> Option<Constructor> {
        if let Role::Constructor { of, .. } = self.values[constructor].role {
            Some(of)
        } else {
            None
        }
    }

    pub fn layout(&self, constructor: ValueId) -> Option<&Layout> {
        let of = self.type_built_by(constructor)?;
        self.record(of)?.layouts.get(self.constructors(of).position(constructor))
    }

    /// Returns the types that have a field of this name, latest first.
    pub fn types_with_field(&self, name: &str) -> impl Iterator<Item = Constructor> {
        self.owners.newest_first(name).filter_map(|id| match self.owners[id] {
            Owner::Type(of) => Some(of),
            Owner::Other => None,
        })
    }

    /// Returns whether `value` is the selector of a field that several types of one program have.
    pub fn is_shared_selector(&self, value: ValueId) -> bool {
        matches!(self.values[value].role, Role::Selector { is_shared: true })
    }

    /// Returns the labels of a type's fields that are in scope, in order of declaration.
    pub fn field_labels(&self, of: Constructor) -> impl Iterator<Item = FieldLabel> {
        let labels = self.record(of).into_iter().flat_map(|record| &record.labels);
        labels.copied().filter(move |&label| self.field(of, label).is_some())
    }

    pub fn field_names(&self, of: Constructor) -> impl Iterator<Item = &str> {
        self.field_labels(of).map(|label| self.label_name(label))
    }
}
