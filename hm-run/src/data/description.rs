//! The one description of the host's types. It is written out as hm source, which the engine loads
//! and its interface repeats.

use std::any::TypeId;
use std::fmt::{self, Display, Formatter, Write};

use crate::machine::FieldName;

/// The hm type of a Rust type.
#[derive(Clone)]
pub enum Type {
    /// One of the prelude's that has a name, with its arguments.
    Standard(&'static str, Vec<Type>),
    /// `[item]`
    List(Box<Type>),
    /// `(a, b)`, or `()`.
    Tuple(Vec<Type>),
    /// A map or a set, with its arguments. The first is the key.
    Collection(Collection, Vec<Type>),
    /// One of the host's, with its name and arguments. It is described on demand, as it may be recursive.
    Declared(&'static str, fn() -> Declaration, Vec<Type>),
    /// A parameter of the declaration that it is in.
    Parameter(usize),
    /// A reference, which hm takes for what it refers to.
    Borrowed(Box<Type>),
}

/// A type of a built-in module.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Collection {
    /// `Map k v`
    Map,
    /// `Set a`
    Set,
}

impl Collection {
    pub(crate) const ALL: [Collection; 2] = [Collection::Map, Collection::Set];

    pub(crate) fn module(self) -> &'static str {
        ["Data.Map", "Data.Set"][self as usize]
    }

    /// It is qualified, so that a host can have a `Map` of its own.
    pub(crate) fn name(self) -> &'static str {
        ["Data.Map.Map", "Data.Set.Set"][self as usize]
    }

    /// The line that brings that name into scope, and no other.
    pub(crate) fn import(self) -> &'static str {
        ["import qualified Data.Map (Map)\n", "import qualified Data.Set (Set)\n"][self as usize]
    }
}

/// An `extern data`.
pub struct Declaration {
    /// The same for all instances of a generic type.
    pub(crate) identity: TypeId,
    pub(crate) name: &'static str,
    /// What Rust calls it.
    pub(crate) path: &'static str,
    parameters: usize,
    /// There are none if it is opaque.
    pub(crate) constructors: Vec<ConstructorDescription>,
    /// A skipped field whose type has no `Default`.
    pub(crate) unfilled: Option<&'static FieldName>,
    /// Whether it is opaque and has no `Clone`.
    pub(crate) is_unique: bool,
}

pub struct ConstructorDescription {
    pub name: &'static str,
    has_names: bool,
    pub fields: Vec<(&'static FieldName, Type)>,
}

impl Type {
    /// `Data`'s derive makes its arguments as an array.
    pub fn declared<const N: usize>(
        name: &'static str,
        describe: fn() -> Declaration,
        arguments: [Type; N],
    ) -> Type {
        Type::Declared(name, describe, arguments.into())
    }

    /// Whether a value has no parts, so that evaluating it settles it.
    pub(crate) fn is_flat(&self) -> bool {
        match self {
            Type::Standard(name, arguments) => arguments.is_empty() && *name != "String",
            Type::Tuple(components) => components.is_empty(),
            Type::Declared(_, describe, _) => describe().fields().next().is_none(),
            Type::List(_) | Type::Collection(..) | Type::Parameter(_) | Type::Borrowed(_) => false,
        }
    }

    /// The types that it is directly made of.
    pub(crate) fn parts(&self) -> &[Type] {
        match self {
            Type::Standard(_, parts)
            | Type::Tuple(parts)
            | Type::Collection(_, parts)
            | Type::Declared(.., parts) => parts,
            Type::List(only) | Type::Borrowed(only) => std::slice::from_ref(only),
            Type::Parameter(_) => &[],
        }
    }

    fn as_argument(&self) -> String {
        match self {
            Type::Borrowed(ty) => ty.as_argument(),
            Type::Standard(..) | Type::Collection(..) | Type::Declared(..)
                if !self.parts().is_empty() =>
            {
                format!("({self})")
            }
            _ => self.to_string(),
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut applied = |name| {
            f.write_str(name)?;
            self.parts().iter().try_for_each(|it| write!(f, " {}", it.as_argument()))
        };
        match *self {
            Type::Standard(name, _) | Type::Declared(name, ..) => applied(name),
            Type::Collection(collection, _) => applied(collection.name()),
            Type::List(ref item) => write!(f, "[{item}]"),
            Type::Tuple(ref components) => {
                write!(f, "({})", Vec::from_iter(components.iter().map(Type::to_string)).join(", "))
            }
            Type::Parameter(position @ ..26) => f.write_char(char::from(b'a' + position as u8)),
            Type::Parameter(position) => write!(f, "t{position}"),
            Type::Borrowed(ref ty) => ty.fmt(f),
        }
    }
}

impl Declaration {
    /// A type without constructors so far. `Marker` is a type that only its derived code has.
    pub fn new<Marker: 'static>(name: &'static str, path: &'static str, parameters: usize) -> Self {
        let (identity, constructors) = (TypeId::of::<Marker>(), Vec::new());
        Declaration {
            identity,
            name,
            path,
            parameters,
            constructors,
            unfilled: None,
            is_unique: false,
        }
    }

    /// Adds a constructor.
    pub fn constructor(&mut self, name: &'static str, has_names: bool) {
        self.constructors.push(ConstructorDescription { name, has_names, fields: Vec::new() });
    }

    /// Adds a field to the last constructor. With a function for its type, the caller's frame stays small.
    pub fn field(&mut self, name: &'static FieldName, ty: fn() -> Type) {
        self.constructors.last_mut().into_iter().for_each(|it| it.fields.push((name, ty())));
    }

    /// Notes a field that snippets do not see.
    pub fn skip(&mut self, field: &'static FieldName, has_default: bool) {
        self.unfilled = self.unfilled.or((!has_default).then_some(field));
    }

    /// Notes that snippets do not see inside it.
    pub fn opaque(&mut self, has_clone: bool) {
        self.is_unique = !has_clone;
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &(&'static FieldName, Type)> {
        self.constructors.iter().flat_map(|it| &it.fields)
    }

    /// Its declaration in hm.
    pub(crate) fn source(&self, derives: bool) -> String {
        let mut source = format!("extern data {}", self.name);
        source.extend((0..self.parameters).map(|it| format!(" {}", Type::Parameter(it))));
        match &self.constructors[..] {
            [only] => source += &format!(" = {}", only.source(["\n  { ", "\n  , ", "\n  }"])),
            several => source.extend(several.iter().enumerate().map(|(tag, it)| {
                format!(
                    "\n  {} {}",
                    if tag == 0 { '=' } else { '|' },
                    it.source([" { ", ", ", " }"])
                )
            })),
        }
        source + if derives { "\n  deriving (Eq, Ord, Show)\n" } else { "\n" }
    }
}

impl ConstructorDescription {
    fn source(&self, [open, between, close]: [&str; 3]) -> String {
        if self.has_names && !self.fields.is_empty() {
            let fields = self.fields.iter().map(|(name, ty)| format!("{} :: {ty}", name.1));
            return [self.name, open, &Vec::from_iter(fields).join(between), close].concat();
        }
        self.fields.iter().fold(self.name.to_owned(), |all, (_, ty)| all + " " + &ty.as_argument())
    }
}
