//! Monomorphic types. Equal types are stored once, so a [`Type`] is compared as a number.

mod print;
mod substitution;

use std::rc::Rc;

use hm_core::typed::{DataTerms, GlobalName, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

use self::substitution::Substitution;
pub use self::substitution::SubstitutionId;
use crate::source::Sources;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(usize);

/// A type constructor.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Int,
    Double,
    Char,
    Bool,
    Ordering,
    Maybe,
    Either,
    List,
    Arrow,
    Tuple(usize),
    /// Any other declared type.
    Data(GlobalName),
    /// A type parameter of the generated function.
    Parameter(usize),
    /// A variable that nothing determines, such as the item type in `length []`.
    Undetermined,
    /// An iterator. See `primitives.hm`.
    Stream,
    /// A binding that is evaluated on first use.
    Lazy,
    // The remaining heads describe the host's side of a call, as `boundary` builds it.
    /// A variable in the declared type of an `extern`.
    Variable(usize),
    /// A parameter that is passed as `&T`, `&str` or `&[T]`.
    Reference,
    /// An `Fn`, whose arguments are its parameters and then its result.
    HostFunction,
    /// `Vec<char>`, where a plain list of characters would be a `String`.
    CharVec,
    /// `Box<T>`
    Boxed,
}

const NAMED_HEADS: [(&str, Head); 10] = [
    ("Int", Head::Int),
    ("Double", Head::Double),
    ("Char", Head::Char),
    ("Bool", Head::Bool),
    ("Ordering", Head::Ordering),
    ("Maybe", Head::Maybe),
    ("Either", Head::Either),
    ("[]", Head::List),
    ("->", Head::Arrow),
    ("Stream", Head::Stream),
];

/// The most parts that a type may have where it is written out in Rust. A larger one may be
/// exponential as a tree, so no walk without a table of visited types looks inside it.
pub const MAX_TYPE_SIZE: usize = 1000;

pub const INT: Type = Type(0);
pub const DOUBLE: Type = Type(1);
pub const CHAR: Type = Type(2);
pub const BOOL: Type = Type(3);
pub const ORDERING: Type = Type(4);
pub const UNIT: Type = Type(5);
pub const STRING: Type = Type(6);

/// The types of a data type's fields, indexed by tag and then by position.
pub type Fields = Rc<[Vec<Type>]>;

struct TypeEntry {
    head: Head,
    arguments: Rc<[Type]>,
    /// The number of nodes in the type as a tree.
    size: usize,
    mentions_io: bool,
}

pub struct Types<'a> {
    pub sources: &'a Sources,
    entries: Vec<TypeEntry>,
    interned: FxHashMap<(Head, Rc<[Type]>), Type>,
    substitutions: Vec<Substitution<'a>>,
    fields: FxHashMap<Type, Fields>,
}

impl Head {
    fn of(name: &GlobalName) -> Head {
        let named = NAMED_HEADS.iter().find(|entry| entry.0 == &*name.name);
        match (name.is_library(), named, &*name.name) {
            (true, Some(entry), _) => entry.1.clone(),
            (true, _, "()") => Head::Tuple(0),
            (true, _, tuple) if tuple.starts_with('(') => Head::Tuple(tuple.len() - 1),
            _ => Head::Data(name.clone()),
        }
    }

    /// Returns the name under which the type is declared, or `None` if no source can name it.
    pub fn global(&self) -> Option<GlobalName> {
        Some(match self {
            Head::Data(name) => name.clone(),
            Head::Tuple(size) => {
                GlobalName::library(&format!("({})", ",".repeat(size.max(&1) - 1)))
            }
            _ => GlobalName::library(NAMED_HEADS.iter().find(|entry| entry.1 == *self)?.0),
        })
    }
}

impl<'a> Types<'a> {
    pub fn new(sources: &'a Sources) -> Types<'a> {
        let (entries, interned, substitutions, fields) = Default::default();
        let mut types = Types { sources, entries, interned, substitutions, fields };
        // The order must match the constants above.
        for head in
            [Head::Int, Head::Double, Head::Char, Head::Bool, Head::Ordering, Head::Tuple(0)]
        {
            types.make(head, &[]);
        }
        types.list(CHAR);
        types
    }

    pub fn make(&mut self, head: Head, arguments: &[Type]) -> Type {
        let (key, entries) = ((head, Rc::from(arguments)), &mut self.entries);
        *self.interned.entry(key).or_insert_with_key(|(head, shared)| {
            let parts = || arguments.iter().map(|argument| &entries[argument.0]);
            let size = parts().fold(1, |size: usize, part| size.saturating_add(part.size));
            // The library's own data types are heads of their own, apart from `IO` and `IOError`.
            let is_io = matches!(head, Head::Data(name) if name.is_library());
            let mentions_io = is_io || parts().any(|part| part.mentions_io);
            entries.push(TypeEntry {
                head: head.clone(),
                arguments: shared.clone(),
                size,
                mentions_io,
            });
            Type(entries.len() - 1)
        })
    }

    pub fn list(&mut self, item: Type) -> Type {
        self.make(Head::List, &[item])
    }

    pub fn tuple(&mut self, components: &[Type]) -> Type {
        self.make(Head::Tuple(components.len()), components)
    }

    pub fn function(&mut self, parameters: &[Type], result: Type) -> Type {
        parameters.iter().rev().fold(result, |rest, &first| self.make(Head::Arrow, &[first, rest]))
    }

    pub fn head(&self, ty: Type) -> &Head {
        &self.entries[ty.0].head
    }

    pub fn arguments(&self, ty: Type) -> Rc<[Type]> {
        self.entries[ty.0].arguments.clone()
    }

    /// Returns the last argument of a type: the item of a list, or the result of an action.
    pub fn last_argument(&self, ty: Type) -> Type {
        self.entries[ty.0].arguments.last().copied().unwrap_or(UNIT)
    }

    pub fn size(&self, ty: Type) -> usize {
        self.entries[ty.0].size
    }

    pub fn mentions_io(&self, ty: Type) -> bool {
        self.entries[ty.0].mentions_io
    }

    /// Splits a function type into at most `count` parameters and what is left.
    pub fn parameters(&self, mut ty: Type, count: usize) -> (Vec<Type>, Type) {
        let mut parameters = Vec::new();
        while let (Head::Arrow, &[first, rest]) = (self.head(ty), &*self.entries[ty.0].arguments)
            && parameters.len() < count
        {
            parameters.push(first);
            ty = rest;
        }
        (parameters, ty)
    }

    /// Returns the number of arrows in a function type.
    pub fn arity(&self, ty: Type) -> usize {
        self.parameters(ty, usize::MAX).0.len()
    }

    /// Splits `f a` into `f` and `a`.
    pub fn split(&mut self, ty: Type) -> Option<(Type, Type)> {
        let arguments = self.arguments(ty);
        let (&last, others) = arguments.split_last()?;
        Some((self.make(self.head(ty).clone(), others), last))
    }

    /// Returns the type with `change` applied to each of its arguments.
    pub fn map(&mut self, ty: Type, mut change: impl FnMut(&mut Self, Type) -> Type) -> Type {
        let arguments = Vec::from_iter(self.arguments(ty).iter().map(|&part| change(self, part)));
        self.make(self.head(ty).clone(), &arguments)
    }

    /// Returns the declaration of a data type, or `None` for a primitive type, a list or a tuple.
    pub fn data(&self, ty: Type) -> Option<&'a DataTerms> {
        Some(self.sources.data(&self.head(ty).global()?)?.1)
    }

    /// Whether the type is an `extern data` with constructors.
    pub fn is_host_data(&self, ty: Type) -> bool {
        self.extern_data(ty).is_some_and(|terms| !terms.fields.is_empty())
    }

    /// Whether the type is an `extern data` without constructors.
    pub fn is_opaque(&self, ty: Type) -> bool {
        self.extern_data(ty).is_some_and(|terms| terms.fields.is_empty())
    }

    pub fn extern_data(&self, ty: Type) -> Option<&'a DataTerms> {
        let Head::Data(name) = self.head(ty) else { return None };
        Some(self.sources.data(name)?.1).filter(|terms| terms.is_extern)
    }

    /// Whether a type lacks some of its arguments, as `Maybe` alone does.
    pub fn is_partial(&self, ty: Type) -> bool {
        let needed = match self.head(ty) {
            Head::List => 1,
            Head::Arrow => 2,
            Head::Tuple(size) => *size,
            _ => self.data(ty).map_or(0, |terms| terms.parameters.len()),
        };
        self.arguments(ty).len() < needed
    }

    /// Adds `ty` to `seen`, with all the types that it is written with.
    pub fn add_subterms(&self, ty: Type, seen: &mut FxHashSet<Type>) {
        seen.insert(ty);
        self.arguments(ty).iter().for_each(|&argument| self.add_subterms(argument, seen));
    }

    /// Whether a type has a list of characters inside an opaque type, or at all if `is_inside`.
    pub fn has_opaque_text(&self, ty: Type, is_inside: bool) -> bool {
        let is_inside = is_inside || self.is_opaque(ty);
        let has_text = |&part: &Type| self.has_opaque_text(part, is_inside);
        is_inside && ty == STRING
            || self.size(ty) <= MAX_TYPE_SIZE && self.arguments(ty).iter().any(has_text)
    }

    /// Returns the types of the fields of a type's constructors.
    pub fn fields(&mut self, ty: Type) -> Fields {
        if let Some(known) = self.fields.get(&ty) {
            return known.clone();
        }
        let arguments = self.arguments(ty);
        let fields = match self.head(ty) {
            Head::List => Rc::from([Vec::new(), vec![arguments[0], ty]]),
            Head::Tuple(_) => Rc::from([arguments.to_vec()]),
            _ => self.declared_fields(ty, &arguments),
        };
        self.set_fields(ty, fields.clone());
        fields
    }

    pub fn set_fields(&mut self, ty: Type, fields: Fields) {
        self.fields.insert(ty, fields);
    }

    /// Returns the fields of the data type `ty`, with `arguments` in place of its parameters.
    pub fn declared_fields(&mut self, ty: Type, arguments: &[Type]) -> Fields {
        let declared = self.head(ty).global().and_then(|name| self.sources.data(&name));
        let Some((module, terms)) = declared else { return Rc::from([]) };
        let substitution = self.substitution(module, None);
        for (&parameter, &argument) in terms.parameters.iter().zip(arguments) {
            self.bind(substitution, parameter, argument);
        }
        let variant = |fields: &Vec<TermId>| {
            fields.iter().map(|&field| self.resolve(substitution, field)).collect()
        };
        terms.fields.iter().map(variant).collect()
    }

    /// Returns the type of a record's field, or `None` if it has none of that name.
    pub fn field(&mut self, record: Type, name: &str) -> Option<Type> {
        let (tag, position) = self.data(record)?.data.field_positions.get(name)?[0];
        Some(self.fields(record)[tag][position])
    }

    /// Adds `ty` to `seen`, with the types in its arguments and its fields. `follow` says whether
    /// to look inside a type.
    pub fn reach(
        &mut self,
        ty: Type,
        seen: &mut FxHashSet<Type>,
        follow: &dyn Fn(&Self, Type) -> bool,
    ) {
        if seen.insert(ty) && follow(self, ty) {
            for inner in self.parts(ty) {
                self.reach(inner, seen, follow);
            }
        }
    }

    /// Returns the types that a value of `ty` can hold directly.
    pub fn parts(&mut self, ty: Type) -> Vec<Type> {
        match self.head(ty) {
            Head::Data(_) if !self.is_opaque(ty) => self.fields(ty).concat(),
            _ => self.arguments(ty).to_vec(),
        }
    }
}
