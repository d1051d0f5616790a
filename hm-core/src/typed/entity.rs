//! Values, types and classes, in a form that outlives the scope that declared them.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::scheme::tuple_name;
use crate::scope::{Layered, Role, Scope, ValueId};
use crate::support::Id;
use crate::types::{ClassId, Constructor};

/// A value, a type or a class. The prelude's are known by name alone.
#[derive(Clone, Debug, Eq)]
pub struct GlobalName {
    /// The name, which a later declaration may have taken.
    pub name: Arc<str>,
    /// Tells a user's entity from others of its name.
    number: Option<u32>,
}

/// A `data` or a `newtype`.
pub struct DataType {
    /// The type itself.
    pub entity: GlobalName,
    /// Whether its constructor is only a matter of types.
    pub is_newtype: bool,
    /// Whether it is a host's, so that a value of it may be in the host's memory.
    pub is_extern: bool,
    /// Its constructors. A position here is a tag.
    pub variants: Vec<Variant>,
    /// By the name of a field: the tag of each constructor that has it, and its position there.
    pub places: FxHashMap<Arc<str>, Vec<(usize, usize)>>,
}

/// A constructor.
pub struct Variant {
    /// Its name. An operator has no brackets.
    pub name: Arc<str>,
    /// The precedence of its fixity.
    pub precedence: u8,
    /// Its fields.
    pub fields: Vec<Field>,
}

/// A field of a constructor.
#[derive(Clone, Default)]
pub struct Field {
    /// Its name, in a record.
    pub name: Option<Arc<str>>,
    /// Whether it has a `!`.
    pub is_strict: bool,
}

/// A class. Its dictionaries hold those of its superclasses, and then its methods.
pub struct Class {
    /// The class itself.
    pub entity: GlobalName,
    /// Its direct superclasses.
    pub superclasses: Vec<GlobalName>,
    /// Its methods.
    pub methods: Vec<Method>,
}

/// A method of a class.
#[derive(Clone)]
pub struct Method {
    /// The method itself.
    pub entity: GlobalName,
    /// Its place in a dictionary.
    pub slot: usize,
    /// Whether the class defines it.
    pub has_default: bool,
}

impl GlobalName {
    /// An entity of the prelude, or of the library that defines the prelude.
    pub fn library(name: &str) -> GlobalName {
        GlobalName { name: name.into(), number: None }
    }

    /// Whether [`Entity::library`] gives it.
    pub fn is_library(&self) -> bool {
        self.number.is_none()
    }
}

impl PartialEq for GlobalName {
    fn eq(&self, other: &GlobalName) -> bool {
        self.number == other.number
            && (Arc::ptr_eq(&self.name, &other.name) || self.name == other.name)
    }
}

/// A user's name can be of any length, so its number stands for it.
impl Hash for GlobalName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.number {
            Some(number) => number.hash(state),
            None => self.name.hash(state),
        }
    }
}

impl DataType {
    /// Whether no constructor has a field.
    pub fn is_enumeration(&self) -> bool {
        self.variants.iter().all(|variant| variant.fields.is_empty())
    }
}

/// Whose text is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    /// The text is trusted.
    Host,
    /// The text is one that a host runs for its users, so it cannot say `extern`.
    Guest,
    /// The text defines a piece of the prelude. What it declares stands for the prelude's entity of
    /// the same name.
    Library,
}

/// Turns a scope's numbers into entities.
#[derive(Clone, Copy)]
pub(super) struct Namer<'a> {
    pub scope: &'a Scope,
    pub author: Author,
}

impl Namer<'_> {
    pub fn value(self, value: ValueId) -> GlobalName {
        self.entity(&self.scope.values, value)
    }

    pub fn class(self, class: ClassId) -> GlobalName {
        self.entity(&self.scope.classes, Id::new(class.0 as usize))
    }

    pub fn ty(self, of: Constructor) -> GlobalName {
        match of.tuple_size() {
            Some(size) => GlobalName::library(&tuple_name(size)),
            None => self.entity(&self.scope.types, Id::new(of.number())),
        }
    }

    pub fn method(self, method: ValueId) -> Option<Method> {
        let Role::Method { class, has_default } = self.scope.values[method].role else {
            return None;
        };
        let class = self.scope.class(class);
        let slot = class.superclasses.len() + class.methods.position(method);
        Some(Method { entity: self.value(method), slot, has_default })
    }

    pub fn whole_class(self, id: ClassId) -> Class {
        let class = self.scope.class(id);
        Class {
            entity: self.class(id),
            superclasses: class.superclasses.iter().map(|&it| self.class(it)).collect(),
            methods: class.methods.ids().filter_map(|it| self.method(it)).collect(),
        }
    }

    pub fn data_type(self, of: Constructor) -> DataType {
        let variants: Vec<_> =
            self.scope.constructors(of).ids().map(|it| self.variant(it)).collect();
        let mut places: FxHashMap<Arc<str>, Vec<_>> = FxHashMap::default();
        for (tag, variant) in variants.iter().enumerate() {
            for (position, name) in variant.fields.iter().flat_map(|it| &it.name).enumerate() {
                places.entry(name.clone()).or_default().push((tag, position));
            }
        }
        let is_newtype = self.scope.data_type(of).is_some_and(|it| it.is_newtype);
        let is_extern = self.scope.record(of).is_some_and(|it| it.is_extern);
        DataType { entity: self.ty(of), is_newtype, is_extern, variants, places }
    }

    fn variant(self, constructor: ValueId) -> Variant {
        let (scope, value) = (self.scope, &self.scope.values[constructor]);
        let count = if let Role::Constructor { fields, .. } = value.role { fields } else { 0 };
        let mut fields = vec![Field::default(); count];
        if let Some(layout) = scope.layout(constructor) {
            for (field, &label) in fields.iter_mut().zip(&layout.labels) {
                field.name = Some(scope.shared_label_name(label));
            }
            layout.strict.iter().for_each(|&position| fields[position].is_strict = true);
        }
        let name = scope.values.shared_name(constructor);
        Variant { name, precedence: value.fixity.precedence, fields }
    }

    fn entity<T>(self, table: &Layered<T>, id: Id<T>) -> GlobalName {
        let is_users = self.author != Author::Library && !table.is_prelude(id);
        GlobalName { name: table.shared_name(id), number: is_users.then_some(id.index() as u32) }
    }
}
