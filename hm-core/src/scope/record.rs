//! What is known of records: the fields of each type, and the types that have each field.

use std::sync::Arc;

use super::{Role, Scope, ValueId};
use crate::source::Span;
use crate::support::Id;
use crate::types::{Constructor, FieldLabel, Polytype, TypeId, TypeStore};

/// The fields of a data type, if it has any that are named or that cannot be left out.
pub struct Record {
    /// The same for the types of one program, and higher for those of a later one.
    pub file: usize,
    pub is_extern: bool,
    /// Sorted by label. Fields that are declared together so lie together, as in no hash table.
    pub fields: Vec<DeclaredField>,
    /// Their labels, in order of declaration.
    pub labels: Vec<FieldLabel>,
    /// By constructor.
    pub layouts: Vec<Layout>,
}

pub struct DeclaredField {
    pub label: FieldLabel,
    /// Where its name is first declared, in the text of its type.
    pub span: Span,
    /// `forall a. T a -> field`, unless the declaration has an error.
    pub polytype: Option<Arc<Polytype>>,
    /// Those of the type's parameters that the field's type mentions.
    pub parameters: Vec<usize>,
    /// Each constructor that has it, in order, and its position there.
    pub places: Vec<(ValueId, usize)>,
    pub selector: Option<ValueId>,
}

/// The fields of one constructor.
#[derive(Default)]
pub struct Layout {
    /// Empty if they are positional.
    pub labels: Vec<FieldLabel>,
    /// The positions of those that a construction must give.
    pub required: Vec<usize>,
    /// The positions of those with a `!`.
    pub strict: Vec<usize>,
    /// By parameter of the type: how many of the named fields mention it.
    pub mentions: Vec<usize>,
}

/// Why a name counts as a field's.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Type(Constructor),
    /// A written field constraint has it, or a declaration with an error.
    Other,
}

impl DeclaredField {
    pub fn position_in(&self, constructor: ValueId) -> Option<usize> {
        let found = self.places.binary_search_by_key(&constructor.index(), |it| it.0.index());
        found.ok().map(|index| self.places[index].1)
    }

    /// Its type in `record`, whose head is the field's own type.
    pub fn type_in(&self, record: TypeId, store: &mut TypeStore) -> Option<TypeId> {
        let (polytype, record) = (self.polytype.as_deref()?, store.find(record));
        let copy = store.instantiate_for(polytype, record, store.level(record));
        Some(store.as_function(copy.of(polytype.root))?.1)
    }
}

impl Scope {
    /// The label of a name that has been interned.
    pub fn label(&self, name: &str) -> Option<FieldLabel> {
        self.labels.lookup(name).map(|id| FieldLabel(id.index() as u32))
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

    /// A field of another module's type has to be imported.
    pub fn field(&self, of: Constructor, label: FieldLabel) -> Option<&DeclaredField> {
        let field = self.declared_field(of, label)?;
        let is_in_scope = self.types.home(Id::new(of.number())).is_none()
            || self.reaches(|it| it.fields.contains(&(of, label)));
        is_in_scope.then_some(field)
    }

    pub fn declared_field(&self, of: Constructor, label: FieldLabel) -> Option<&DeclaredField> {
        let fields = &self.record(of)?.fields;
        Some(&fields[fields.binary_search_by_key(&label.0, |field| field.label.0).ok()?])
    }

    pub fn field_named(&self, of: Constructor, name: &str) -> Option<&DeclaredField> {
        self.field(of, self.label(name)?)
    }

    /// The type that a constructor builds.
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

    /// The types that have a field of this name, the latest first.
    pub fn types_with_field(&self, name: &str) -> impl Iterator<Item = Constructor> {
        self.owners.newest_first(name).filter_map(|id| match self.owners[id] {
            Owner::Type(of) => Some(of),
            Owner::Other => None,
        })
    }

    /// Whether this is the selector of a field that several types of one program have.
    pub fn is_shared_selector(&self, value: ValueId) -> bool {
        matches!(self.values[value].role, Role::Selector { is_shared: true })
    }

    /// A type's fields that are in scope, in order of declaration.
    pub fn field_labels(&self, of: Constructor) -> impl Iterator<Item = FieldLabel> {
        let labels = self.record(of).into_iter().flat_map(|it| &it.labels);
        labels.copied().filter(move |&it| self.field(of, it).is_some())
    }

    pub fn field_names(&self, of: Constructor) -> impl Iterator<Item = &str> {
        self.field_labels(of).map(|it| self.label_name(it))
    }
}
