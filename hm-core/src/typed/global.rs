//! Values, types and classes, in a form that outlives the scope that declared them.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::modules::ModuleSource;
use crate::scheme::tuple_name;
use crate::scope::{Layered, Role, Scope, ValueId};
use crate::support::Id;
use crate::syntax::{Edition, SECOND_PRELUDE};
use crate::types::{ClassId, Constructor};

/// The identity of a top-level value, type or class. One from the prelude or from a built-in module
/// has the same identity in every environment.
#[derive(Clone, Debug, Eq)]
pub struct GlobalName {
    /// The declared name, which a later declaration may have shadowed. A function that the second
    /// edition adds to the prelude is qualified, as in `Edition2.even`, since the first edition may
    /// have one of the same name.
    pub name: Arc<str>,
    origin: Origin,
}

/// What distinguishes the declarations of one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Prelude,
    /// The built-in module with this index declares the name.
    BuiltIn(u32),
    /// A program declares the name, and it has this index in the scope's table.
    Program(u32),
}

/// A `data` or a `newtype`.
pub struct DataType {
    /// The type's global name.
    pub global: GlobalName,
    /// Whether it is a `newtype`, whose constructor does not exist at run time.
    pub is_newtype: bool,
    /// Whether it is an `extern data`, so that a value of it may be in the host's memory.
    pub is_extern: bool,
    /// The constructors, indexed by tag.
    pub variants: Vec<Variant>,
    /// For each field name, the tag of every constructor that has the field, and the field's
    /// position in that constructor.
    pub field_positions: FxHashMap<Arc<str>, Vec<(usize, usize)>>,
}

/// A data constructor.
pub struct Variant {
    /// The constructor's name. An operator has no brackets.
    pub name: Arc<str>,
    /// The precedence of its fixity.
    pub precedence: u8,
    /// The constructor's fields, in order of declaration.
    pub fields: Vec<Field>,
}

/// A field of a constructor.
#[derive(Clone, Default)]
pub struct Field {
    /// The field's name, or `None` if the constructor is not a record.
    pub name: Option<Arc<str>>,
    /// Whether it has a `!`.
    pub is_strict: bool,
}

/// A class. A dictionary for it holds the dictionaries of its superclasses, and then its methods.
pub struct Class {
    /// The class's global name.
    pub global: GlobalName,
    /// The class's direct superclasses.
    pub superclasses: Vec<GlobalName>,
    /// The class's methods.
    pub methods: Vec<Method>,
}

/// A method of a class.
#[derive(Clone)]
pub struct Method {
    /// The method's global name.
    pub global: GlobalName,
    /// The method's class.
    pub class: GlobalName,
    /// The method's index in a dictionary.
    pub slot: usize,
    /// Whether the class has a default definition of the method.
    pub has_default: bool,
}

impl GlobalName {
    /// Returns the global name of a declaration in the prelude, or in the library that implements
    /// the prelude.
    pub fn library(name: &str) -> GlobalName {
        GlobalName { name: name.into(), origin: Origin::Prelude }
    }

    /// Whether this is a name that [`GlobalName::library`] returns.
    pub fn is_library(&self) -> bool {
        self.origin == Origin::Prelude
    }
}

impl PartialEq for GlobalName {
    fn eq(&self, other: &GlobalName) -> bool {
        self.origin == other.origin
            && (Arc::ptr_eq(&self.name, &other.name) || self.name == other.name)
    }
}

/// A user's name can be of any length, so only its number is hashed.
impl Hash for GlobalName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.origin {
            Origin::Program(number) => number.hash(state),
            Origin::Prelude | Origin::BuiltIn(_) => self.name.hash(state),
        }
    }
}

/// Whether an instance cannot use the default of the prelude's method `name`, because that and the
/// default of another method only call each other, and the instance defines neither.
pub fn is_circular_default(name: &str, is_defined: impl Fn(&str) -> bool) -> bool {
    const PAIRS: [[&str; 2]; 5] =
        [["==", "/="], ["compare", "<="], ["show", "showsPrec"], ["-", "negate"], ["/", "recip"]];
    PAIRS.iter().any(|pair| pair.contains(&name) && !pair.iter().any(|name| is_defined(name)))
}

impl DataType {
    /// Returns the position of the field `name` in the constructor `tag`, or `None` if that
    /// constructor has no such field.
    pub fn position(&self, tag: usize, name: &str) -> Option<usize> {
        let positions = self.field_positions.get(name)?;
        Some(positions[positions.binary_search_by_key(&tag, |entry| entry.0).ok()?].1)
    }

    /// Whether no constructor has a field.
    pub fn is_enumeration(&self) -> bool {
        self.variants.iter().all(|variant| variant.fields.is_empty())
    }
}

/// Who wrote the code that is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    /// The host wrote the code, so it is trusted.
    Host,
    /// A user of the host wrote the code, so it is untrusted and cannot use `extern`.
    Untrusted,
    /// The code implements a part of the prelude. Each of its declarations stands for the prelude's
    /// declaration of the same name.
    Library,
}

/// Converts the ids of a scope into [`GlobalName`]s and the descriptions in this file.
#[derive(Clone, Copy)]
pub(super) struct Namer<'a> {
    pub scope: &'a Scope,
    pub author: Author,
}

impl Namer<'_> {
    pub fn value(self, value: ValueId) -> GlobalName {
        let (values, global) = (&self.scope.values, self.global_name(&self.scope.values, value));
        let is_second = match self.author {
            Author::Library if values.is_new(value) => self.scope.edition() == Edition::Two,
            _ => values.is_second_prelude(value),
        };
        if is_second && matches!(values[value].role, Role::Plain) {
            return GlobalName::library(&[SECOND_PRELUDE, ".", &global.name].concat());
        }
        global
    }

    pub fn class(self, class: ClassId) -> GlobalName {
        self.global_name(&self.scope.classes, Id::new(class.0 as usize))
    }

    pub fn ty(self, of: Constructor) -> GlobalName {
        match of.tuple_size() {
            Some(size) => GlobalName::library(&tuple_name(size)),
            None => self.global_name(&self.scope.types, Id::new(of.number())),
        }
    }

    pub fn method(self, method: ValueId) -> Option<Method> {
        let Role::Method { class, has_default } = self.scope.values[method].role else {
            return None;
        };
        let declared = self.scope.class(class);
        let slot = declared.superclasses.len() + declared.methods.position(method);
        Some(Method { global: self.value(method), class: self.class(class), slot, has_default })
    }

    pub fn whole_class(self, id: ClassId) -> Class {
        let class = self.scope.class(id);
        Class {
            global: self.class(id),
            superclasses: class.superclasses.iter().map(|&id| self.class(id)).collect(),
            methods: class.methods.ids().filter_map(|id| self.method(id)).collect(),
        }
    }

    pub fn data_type(self, of: Constructor) -> DataType {
        let variants: Vec<_> =
            self.scope.constructors(of).ids().map(|id| self.variant(id)).collect();
        let mut field_positions: FxHashMap<Arc<str>, Vec<_>> = FxHashMap::default();
        for (tag, variant) in variants.iter().enumerate() {
            for (position, name) in variant.fields.iter().flat_map(|field| &field.name).enumerate()
            {
                field_positions.entry(name.clone()).or_default().push((tag, position));
            }
        }
        let is_newtype = self.scope.data_type(of).is_some_and(|data| data.is_newtype);
        let is_extern = self.scope.record(of).is_some_and(|record| record.is_extern);
        DataType { global: self.ty(of), is_newtype, is_extern, variants, field_positions }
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

    fn global_name<T>(self, table: &Layered<T>, id: Id<T>) -> GlobalName {
        let origin = if self.author == Author::Library || table.is_prelude(id) {
            Origin::Prelude
        } else {
            let text = if table.is_new(id) { self.scope.module_text() } else { table.origin(id).1 };
            match text.and_then(ModuleSource::built_in_index) {
                Some(module) => Origin::BuiltIn(module as u32),
                None => Origin::Program(id.index() as u32),
            }
        };
        GlobalName { name: table.shared_name(id), origin }
    }
}
