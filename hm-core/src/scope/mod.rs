//! What is declared: types, fields, classes, instances and values, with the questions asked of them.

mod advice;
mod builtin;
mod entail;
mod export;
mod generic;
mod instance;
mod merge;
mod module;
mod names;
mod record;
mod table;

use std::borrow::Cow;
use std::sync::Arc;

pub use advice::DERIVABLE;
pub use builtin::{CONS, FALSE, NIL, TRUE};
pub use entail::{ClassPredicate, Reduction, merge_equal_types};
pub use export::Drafter;
pub use generic::GenericType;
pub use instance::{Constrained, DeclaredInstance};
pub use module::{Entity, Exports, ModuleInterface, ScopeCheckpoint};
pub use record::{DeclaredField, Layout, Owner, Record};
pub use table::{Layered, Table};

use self::instance::Instances;
use self::module::{ImportedExtras, Modules};
use crate::scheme::{ARROW, LIST, tuple_name};
use crate::support::{Id, List};
use crate::syntax::ast::Fixity;
use crate::types::{ClassId, Constructor, Kind, KindTable, Kinds, Polytype};

pub type ValueId = Id<Value>;

/// Everything that earlier programs declared. An `Env` holds one.
#[derive(Clone, Default)]
pub struct Declarations {
    pub types: Table<DeclaredType>,
    pub classes: Table<DeclaredClass>,
    pub values: Table<Value>,
    labels: Table<()>,
    owners: Table<Owner>,
    instances: Instances,
    kinds: Arc<KindTable>,
    modules: Modules,
    reach: ImportedExtras,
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
    /// The parameters are the first parts of the body.
    Synonym {
        parameters: usize,
        body: Arc<Polytype>,
    },
    /// Not yet checked, or found wrong. Using it is no further error.
    Broken,
}

#[derive(Clone, Default)]
pub struct DataDefinition {
    /// An opaque type has none.
    pub constructors: List<Value>,
    /// Those that some value has, if a strict field of an empty type rules out others.
    pub possible: Option<Arc<[ValueId]>>,
    pub record: Option<Arc<Record>>,
    pub is_newtype: bool,
}

#[derive(Clone)]
pub struct DeclaredClass {
    /// The kind of its instances, or nothing if the declaration has an error.
    pub kind: Option<Kind>,
    pub superclasses: Vec<ClassId>,
    pub methods: List<Value>,
    /// Pairs of positions among the methods: the first one's default leaves the work to the second.
    /// Only pairs that lie on a cycle are kept.
    pub circular_defaults: Vec<(usize, usize)>,
}

#[derive(Clone)]
pub struct Value {
    /// Nothing if the declaration has an error.
    pub polytype: Option<Arc<Polytype>>,
    pub fixity: Fixity,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub enum Role {
    Plain,
    Constructor {
        of: Constructor,
        fields: usize,
    },
    /// If several types of one program have the field, its bare name is ambiguous.
    Selector {
        is_shared: bool,
    },
    /// The first part of its polytype is the class's variable.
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

/// The declarations of the program being checked, over those of earlier ones, which it shares
/// and never changes. Checking so costs the same whatever their number, and a failure leaves no trace.
pub struct Scope {
    pub types: Layered<DeclaredType>,
    pub classes: Layered<DeclaredClass>,
    pub values: Layered<Value>,
    labels: Layered<()>,
    /// By the name of a field. No entry hides the earlier ones.
    pub owners: Layered<Owner>,
    base: Arc<Declarations>,
    instances: Instances,
    kinds: Arc<KindTable>,
    /// What other programs will import, if this one is checked because it is imported.
    module: Option<ModuleInterface>,
    reach: ImportedExtras,
    /// In bytes, in this program or an earlier one.
    pub longest_name: usize,
}

impl Declarations {
    /// Marks everything declared so far as the prelude's.
    pub fn seal_prelude(&mut self) {
        Arc::make_mut(&mut self.types.names).seal_prelude();
        Arc::make_mut(&mut self.classes.names).seal_prelude();
        Arc::make_mut(&mut self.values.names).seal_prelude();
    }
}

impl Scope {
    pub fn over(base: &Arc<Declarations>) -> Scope {
        let mut values = Layered::over(&base.values);
        // Only an import reaches a module's values, so that it can keep some to itself.
        values.names.view.is_closed = true;
        Scope {
            types: Layered::over(&base.types),
            classes: Layered::over(&base.classes),
            values,
            labels: Layered::over(&base.labels),
            owners: Layered::over(&base.owners),
            base: base.clone(),
            longest_name: base.longest_name,
            instances: Instances::default(),
            kinds: base.kinds.clone(),
            module: None,
            reach: ImportedExtras::default(),
        }
    }

    pub fn class(&self, class: ClassId) -> &DeclaredClass {
        &self.classes[Id::new(class.0 as usize)]
    }

    pub fn find_class(&self, name: &str) -> Option<ClassId> {
        self.classes.lookup(name).map(class_id)
    }

    /// The class behind some syntax, as `Monad` is behind `do`: the prelude's, even if it is
    /// shadowed, or else whichever has that name.
    pub fn standard_class(&self, name: &str) -> Option<ClassId> {
        self.classes.lookup_prelude(name).or_else(|| self.classes.lookup(name)).map(class_id)
    }

    pub fn class_name(&self, class: ClassId) -> Cow<'_, str> {
        self.classes.qualified_name(Id::new(class.0 as usize))
    }

    pub fn type_name(&self, constructor: Constructor) -> Cow<'_, str> {
        match constructor.tuple_size() {
            Some(size) => tuple_name(size).into(),
            // Nothing can shadow these two, which are most of those in a scheme.
            None if constructor == Constructor::ARROW => ARROW.into(),
            None if constructor == Constructor::LIST => LIST.into(),
            None => self.types.qualified_name(Id::new(constructor.number())),
        }
    }

    /// Tuples and synonyms have none.
    pub fn data_type(&self, of: Constructor) -> Option<&DataDefinition> {
        let declared = of.tuple_size().is_none().then(|| &self.types[Id::new(of.number())])?;
        if let TypeMeaning::Data(data) = &declared.meaning { Some(data) } else { None }
    }

    pub fn constructors(&self, of: Constructor) -> List<Value> {
        self.data_type(of).map_or(List::EMPTY, |data| data.constructors)
    }

    /// The constructors that some value has.
    pub fn possible_constructors(&self, of: Constructor) -> impl ExactSizeIterator<Item = ValueId> {
        let (all, possible) =
            (self.constructors(of), self.data_type(of).and_then(|it| it.possible.as_deref()));
        (0..possible.map_or(all.len(), <[_]>::len))
            .map(move |at| possible.map_or(all.nth(at), |it| it[at]))
    }

    pub fn instance(&self, class: ClassId, of: Constructor) -> Option<&DeclaredInstance> {
        let is_in_reach = |it: &&DeclaredInstance| {
            it.orphan_of
                .as_ref()
                .is_none_or(|module| self.reaches(|it| it.orphan_modules.contains(module)))
        };
        let earlier = self.base.instances.get(&(class, of)).filter(is_in_reach);
        earlier.or_else(|| self.instances.get(&(class, of)))
    }

    /// Modules may end up in one program, so theirs must differ even from those out of their reach.
    pub fn has_rival_instance(&self, class: ClassId, of: Constructor) -> bool {
        let earlier = self.base.instances.get(&(class, of)).filter(|_| self.module.is_some());
        earlier.is_some_and(|it| it.orphan_of.as_ref() != self.module_name())
            || self.instance(class, of).is_some()
    }

    pub fn set_instance(&mut self, class: ClassId, of: Constructor, instance: DeclaredInstance) {
        let is_at_home = self.classes.is_new(Id::new(class.0 as usize))
            || (of.tuple_size().is_none() && self.types.is_new(Id::new(of.number())));
        let orphan_of = self.module_name().filter(|_| !is_at_home).cloned();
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
}
