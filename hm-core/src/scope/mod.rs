//! The symbol tables: the declared types, fields, classes, instances and values, and queries on
//! them.
//!
//! [`Declarations`] holds what earlier programs have declared. To check a program, a [`Scope`] is
//! layered over it. Imports and declarations go into the scope, and the later phases look things up
//! in it. The shared declarations never change during a check: the scope's additions are merged
//! into them afterwards, and only if the caller keeps the program. An entry keeps its index for
//! good, even when its name is shadowed.
//!
//! | File | Job |
//! |---|---|
//! | `table.rs`, `names/` | One namespace: its items, and the lookup of their names |
//! | `builtin.rs` | The types and constructors that exist even without the prelude |
//! | `record.rs` | The fields of records |
//! | `constructors.rs` | Constructors that are named through their type, or share a name |
//! | `instance.rs`, `entail.rs` | Instances, and what follows from them and from superclasses |
//! | `numbers.rs` | The numeric classes, which overloaded literals and defaulting rely on |
//! | `generic.rs` | A data type applied to rigid variables, with the types of its fields |
//! | `module.rs` | The interfaces of checked modules, and what imports bring besides names |
//! | `assumptions.rs` | The Γ that an exercise starts from, with its unknowns |
//! | `merge.rs` | Merging a scope into the declarations |
//! | `export.rs` | Converting a polytype to the public `Scheme` |
//! | `suggestions.rs` | Queries for the errors about instances and fields |

mod assumptions;
mod builtin;
mod constructors;
mod entail;
mod export;
mod generic;
mod instance;
mod merge;
mod module;
mod names;
mod numbers;
mod record;
mod suggestions;
mod table;

use std::borrow::Cow;
use std::sync::Arc;

pub use assumptions::{Assumptions, is_numbered_unknown};
pub use builtin::{CONS, FALSE, NIL, TRUE};
pub use entail::{ClassPredicate, Reduction, merge_equal_types};
pub use export::DraftBuilder;
pub use generic::GenericType;
pub use instance::{Constrained, DeclaredInstance};
pub use module::{Entity, Exports, ModuleInterface, ScopeCheckpoint};
pub use names::ImportList;
pub use numbers::NumberClasses;
pub use record::{DeclaredField, Layout, Owner, Record};
pub use suggestions::DERIVABLE;
pub use table::{Layered, Table};

use self::instance::Instances;
use self::module::{ImportedExtras, Modules};
use crate::scheme::{ARROW, LIST, tuple_name};
use crate::support::{Id, List};
use crate::syntax::Edition;
use crate::syntax::ast::Fixity;
use crate::types::{ClassId, Constructor, Kind, KindTable, Kinds, Numeric, Polytype};

pub type ValueId = Id<Value>;

/// Everything that earlier programs declared. An `Env` holds one.
#[derive(Clone, Default)]
pub struct Declarations {
    pub types: Table<DeclaredType>,
    pub classes: Table<DeclaredClass>,
    pub values: Table<Value>,
    pub assumptions: Assumptions,
    /// The types of the latest `default` declaration among a session's entries.
    pub default_types: Option<Vec<Polytype>>,
    /// The interned names of fields. An entry's index is its `FieldLabel`.
    labels: Table<()>,
    owners: Table<Owner>,
    instances: Instances,
    number_classes: Option<NumberClasses>,
    kinds: Arc<KindTable>,
    modules: Modules,
    extras: ImportedExtras,
    longest_name: usize,
}

#[derive(Clone)]
pub struct DeclaredType {
    pub kind: Kind,
    pub meaning: TypeMeaning,
}

#[derive(Clone)]
pub enum TypeMeaning {
    Data(DataDefinition),
    /// A type synonym. Its parameters are the first parts of `body`.
    Synonym {
        parameters: usize,
        body: Arc<Polytype>,
    },
    /// The declaration has not been checked yet, or has an error. Uses of the type are not reported
    /// as further errors.
    Broken,
}

#[derive(Clone, Default)]
pub struct DataDefinition {
    /// The constructors. An opaque type has none.
    pub constructors: List<Value>,
    /// The constructors that can build a value, if a strict field of an empty type rules out some
    /// others. `None` means that all of them can.
    pub possible: Option<Arc<[ValueId]>>,
    pub record: Option<Arc<Record>>,
    pub is_newtype: bool,
    pub is_extern: bool,
}

#[derive(Clone)]
pub struct DeclaredClass {
    /// The kind of the class's instance types, or `None` until the declaration has been checked. A
    /// class whose declaration has an error still gets a kind.
    pub kind: Option<Kind>,
    pub superclasses: Vec<ClassId>,
    pub methods: List<Value>,
    /// Pairs of indices into `methods`, where the default of the first method delegates to the
    /// second. Coverage checking fills this in, and keeps only the pairs that lie on a cycle.
    pub circular_defaults: Vec<(usize, usize)>,
}

#[derive(Clone)]
pub struct Value {
    /// The value's type, or `None` if the declaration has an error.
    pub polytype: Option<Arc<Polytype>>,
    pub fixity: Fixity,
    pub role: Role,
}

/// The sort of declaration that introduces a value.
#[derive(Clone, Copy)]
pub enum Role {
    Plain,
    Constructor {
        of: Constructor,
        fields: usize,
    },
    /// The selector function of a field. `is_shared` says that several types of one program have
    /// the field, which makes the bare name ambiguous.
    Selector {
        is_shared: bool,
    },
    /// A method of `class`. The first part of the method's polytype is the class's variable.
    Method {
        class: ClassId,
        has_default: bool,
    },
}

impl Value {
    pub fn new(polytype: Option<Polytype>, role: Role) -> Value {
        Value { polytype: polytype.map(Arc::new), fixity: Fixity::DEFAULT, role }
    }
}

/// The declarations of the program being checked, layered over those of earlier programs. The
/// earlier ones are shared and never changed. So the cost of a check does not depend on how many
/// there are, and a failed check leaves no trace.
pub struct Scope {
    pub types: Layered<DeclaredType>,
    pub classes: Layered<DeclaredClass>,
    pub values: Layered<Value>,
    labels: Layered<()>,
    /// The types that have each field, looked up by the field's name. All the entries of a name
    /// count: a later one does not shadow the earlier ones.
    pub owners: Layered<Owner>,
    base: Arc<Declarations>,
    instances: Instances,
    number_classes: Option<NumberClasses>,
    kinds: Arc<KindTable>,
    /// The interface that other programs will import, if this program is being checked as an
    /// imported module.
    module: Option<ModuleInterface>,
    /// The new definition of an earlier type to which a host adds constructors or fields. It takes
    /// effect when the scope is merged.
    pub extended_type: Option<(Constructor, DataDefinition)>,
    extras: ImportedExtras,
    /// The length in bytes of the longest name in this program or any earlier one.
    pub longest_name: usize,
}

impl Declarations {
    /// Marks everything that has been declared since the last call as belonging to the prelude of
    /// this edition.
    pub fn seal_prelude(&mut self, edition: Edition) {
        Arc::make_mut(&mut self.types.names).seal_prelude(edition);
        Arc::make_mut(&mut self.classes.names).seal_prelude(edition);
        Arc::make_mut(&mut self.values.names).seal_prelude(edition);
    }
}

impl Scope {
    /// Opens an empty scope on top of `base`.
    pub fn over(base: &Arc<Declarations>) -> Scope {
        let mut values = Layered::over(&base.values);
        // A module's values can be named only through an import, so that it can keep some private.
        values.names.view.always_needs_import = true;
        Scope {
            types: Layered::over(&base.types),
            classes: Layered::over(&base.classes),
            values,
            labels: Layered::over(&base.labels),
            owners: Layered::over(&base.owners),
            base: base.clone(),
            longest_name: base.longest_name,
            instances: Instances::default(),
            number_classes: base.number_classes,
            kinds: base.kinds.clone(),
            module: None,
            extended_type: None,
            extras: ImportedExtras::default(),
        }
    }

    pub fn class(&self, class: ClassId) -> &DeclaredClass {
        &self.classes[Id::new(class.0 as usize)]
    }

    pub fn find_class(&self, name: &str) -> Option<ClassId> {
        self.classes.lookup(name).map(class_id)
    }

    /// Returns a class that built-in syntax relies on, as `do` relies on `Monad`. That is the
    /// prelude's class, even if it is shadowed, or else whichever class has the name.
    pub fn standard_class(&self, name: &str) -> Option<ClassId> {
        self.classes.lookup_prelude(name).or_else(|| self.classes.lookup(name)).map(class_id)
    }

    pub fn class_name(&self, class: ClassId) -> Cow<'_, str> {
        self.classes.qualified_name(Id::new(class.0 as usize))
    }

    pub fn type_name(&self, constructor: Constructor) -> Cow<'_, str> {
        match constructor.tuple_size() {
            Some(size) => tuple_name(size).into(),
            // These are the most common constructors in a scheme, and they cannot be shadowed, so
            // they need no lookup.
            None if constructor == Constructor::ARROW => ARROW.into(),
            None if constructor == Constructor::LIST => LIST.into(),
            None => self.types.qualified_name(Id::new(constructor.number())),
        }
    }

    /// Returns the definition of a data type, or `None` for a tuple, a synonym or a broken type.
    pub fn data_type(&self, of: Constructor) -> Option<&DataDefinition> {
        let declared = of.tuple_size().is_none().then(|| &self.types[Id::new(of.number())])?;
        if let TypeMeaning::Data(data) = &declared.meaning { Some(data) } else { None }
    }

    pub fn constructors(&self, of: Constructor) -> List<Value> {
        self.data_type(of).map_or(List::EMPTY, |data| data.constructors)
    }

    /// Returns the constructors that can build a value. See [`DataDefinition::possible`].
    pub fn possible_constructors(&self, of: Constructor) -> impl ExactSizeIterator<Item = ValueId> {
        let (all, possible) =
            (self.constructors(of), self.data_type(of).and_then(|data| data.possible.as_deref()));
        (0..possible.map_or(all.len(), <[_]>::len))
            .map(move |at| possible.map_or(all.nth(at), |ids| ids[at]))
    }

    /// Returns the instance of `class` for the type constructor `of`. An orphan instance counts
    /// only if its module is imported, directly or not.
    pub fn instance(&self, class: ClassId, of: Constructor) -> Option<&DeclaredInstance> {
        let is_visible = |instance: &&DeclaredInstance| {
            instance.orphan_of.as_ref().is_none_or(|module| {
                self.imports_satisfy(|extras| extras.orphan_modules.contains(module))
            })
        };
        let earlier = self.base.instances.get(&(class, of)).filter(is_visible);
        earlier.or_else(|| self.instances.get(&(class, of)))
    }

    /// Returns whether a new instance of `class` for `of` would duplicate an existing one. Any two
    /// modules may end up in one program, so a module's instance also conflicts with the orphan
    /// instances of modules that it does not import.
    pub fn has_conflicting_instance(&self, class: ClassId, of: Constructor) -> bool {
        let earlier = self.base.instances.get(&(class, of)).filter(|_| self.module.is_some());
        earlier.is_some_and(|instance| instance.orphan_of.as_ref() != self.module_name())
            || self.instance(class, of).is_some()
    }

    /// Adds an instance. It is recorded as an orphan if this is a module that declares neither the
    /// class nor the type.
    pub fn set_instance(&mut self, class: ClassId, of: Constructor, instance: DeclaredInstance) {
        let declares_either = self.classes.is_new(Id::new(class.0 as usize))
            || (of.tuple_size().is_none() && self.types.is_new(Id::new(of.number())));
        let orphan_of = self.module_name().filter(|_| !declares_either).cloned();
        self.instances.insert((class, of), DeclaredInstance { orphan_of, ..instance });
    }

    pub fn arrow_kind(&mut self, parameter: Kind, result: Kind) -> Kind {
        let known = self.kinds.find_arrow(parameter, result);
        known.unwrap_or_else(|| Arc::make_mut(&mut self.kinds).add_arrow(parameter, result))
    }
}

pub fn class_id(id: Id<DeclaredClass>) -> ClassId {
    ClassId(id.index() as u32)
}

impl Kinds for Scope {
    fn of_constructor(&self, constructor: Constructor) -> Kind {
        match constructor.tuple_size() {
            Some(size) => Kind::taking(size),
            None => self.types[Id::new(constructor.number())].kind,
        }
    }

    fn table(&self) -> &KindTable {
        &self.kinds
    }

    fn is_in_classes(&self, constructor: Constructor, numeric: Numeric) -> bool {
        self.number_classes().is_none_or(|classes| {
            classes.members(numeric).all(|class| self.instance(class, constructor).is_some())
        })
    }
}
