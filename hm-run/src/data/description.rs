//! Describes the host's Rust types in hm's terms. A description is printed as hm source, which the
//! engine loads like any file and also includes in its interface.

use std::any::TypeId;
use std::fmt::{self, Display, Formatter, Write};

use crate::machine::FieldName;

/// The first type parameters are printed as `a` to `z`, and the rest as `t26` and so on.
const LETTERS: usize = 26;

/// The hm type of a Rust type.
#[derive(Clone)]
pub enum Type {
    /// A named type of the prelude, with its arguments.
    Standard(&'static str, Vec<Type>),
    /// `[item]`
    List(Box<Type>),
    /// `(a, b)`, or `()`.
    Tuple(Vec<Type>),
    /// A map or a set, with its arguments. The first is the key.
    Collection(Collection, Vec<Type>),
    /// One of the host's own types, with its name and arguments. Its declaration is computed on
    /// demand, because the type may be recursive.
    Declared(&'static str, fn() -> Declaration, Vec<Type>),
    /// The type parameter with this index in the enclosing declaration.
    Parameter(usize),
    /// A Rust reference, which has the same hm type as its target.
    Borrowed(Box<Type>),
}

/// A collection type from a built-in module.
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

    /// Returns the type's name in hm. The name is qualified, so that a host can have a `Map` of its
    /// own.
    pub(crate) fn name(self) -> &'static str {
        ["Data.Map.Map", "Data.Set.Set"][self as usize]
    }

    /// Returns the import that brings the qualified name into scope, and no other name.
    pub(crate) fn import(self) -> &'static str {
        ["import qualified Data.Map (Map)\n", "import qualified Data.Set (Set)\n"][self as usize]
    }
}

/// The description of a Rust struct or enum, which becomes an `extern data` declaration.
pub struct Declaration {
    /// Identifies the Rust type. All instantiations of a generic type have the same identity.
    pub(crate) identity: TypeId,
    pub(crate) name: &'static str,
    /// The type's path in Rust, for error messages.
    pub(crate) path: &'static str,
    parameters: usize,
    /// The constructors, indexed by tag. An opaque type has none.
    pub(crate) constructors: Vec<ConstructorDescription>,
    /// The first skipped field whose type has no `Default`, if there is one.
    pub(crate) skipped_without_default: Option<&'static FieldName>,
    /// Whether the type is opaque and has no `Clone`.
    pub(crate) lacks_clone: bool,
}

pub struct ConstructorDescription {
    pub name: &'static str,
    /// Whether the constructor is declared with record syntax.
    has_names: bool,
    pub fields: Vec<(&'static FieldName, Type)>,
}

impl Type {
    /// Creates a [`Type::Declared`]. It takes an array because that is what `#[derive(Data)]`
    /// writes.
    pub fn declared<const N: usize>(
        name: &'static str,
        describe: fn() -> Declaration,
        arguments: [Type; N],
    ) -> Type {
        Type::Declared(name, describe, arguments.into())
    }

    /// Returns whether values of this type have no parts, so that weak head normal form is already
    /// fully evaluated.
    pub(crate) fn is_flat(&self) -> bool {
        match self {
            Type::Standard(name, arguments) => arguments.is_empty() && *name != "String",
            Type::Tuple(components) => components.is_empty(),
            Type::Declared(_, describe, _) => describe().fields().next().is_none(),
            Type::List(_) | Type::Collection(..) | Type::Parameter(_) | Type::Borrowed(_) => false,
        }
    }

    /// Returns the type's arguments or components.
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

    /// Prints the type as an argument of a type constructor, in parentheses if it needs them.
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
            self.parts().iter().try_for_each(|part| write!(f, " {}", part.as_argument()))
        };
        match *self {
            Type::Standard(name, _) | Type::Declared(name, ..) => applied(name),
            Type::Collection(collection, _) => applied(collection.name()),
            Type::List(ref item) => write!(f, "[{item}]"),
            Type::Tuple(ref components) => {
                write!(f, "({})", Vec::from_iter(components.iter().map(Type::to_string)).join(", "))
            }
            Type::Parameter(position @ ..LETTERS) => {
                f.write_char(char::from(b'a' + position as u8))
            }
            Type::Parameter(position) => write!(f, "t{position}"),
            Type::Borrowed(ref ty) => ty.fmt(f),
        }
    }
}

impl Declaration {
    /// Creates a declaration with no constructors yet. `Marker` is a type that is private to this
    /// type's derived code, and gives the declaration its identity.
    pub fn new<Marker: 'static>(name: &'static str, path: &'static str, parameters: usize) -> Self {
        let (identity, constructors) = (TypeId::of::<Marker>(), Vec::new());
        Declaration {
            identity,
            name,
            path,
            parameters,
            constructors,
            skipped_without_default: None,
            lacks_clone: false,
        }
    }

    /// Adds a constructor.
    pub fn constructor(&mut self, name: &'static str, has_names: bool) {
        self.constructors.push(ConstructorDescription { name, has_names, fields: Vec::new() });
    }

    /// Adds a field to the last constructor. The field's type is passed as a function, which keeps
    /// the caller's stack frame small.
    pub fn field(&mut self, name: &'static FieldName, ty: fn() -> Type) {
        self.constructors.last_mut().into_iter().for_each(|last| last.fields.push((name, ty())));
    }

    /// Records a field that is hidden from snippets.
    pub fn skip(&mut self, field: &'static FieldName, has_default: bool) {
        self.skipped_without_default =
            self.skipped_without_default.or((!has_default).then_some(field));
    }

    /// Records that the type is opaque to snippets.
    pub fn opaque(&mut self, has_clone: bool) {
        self.lacks_clone = !has_clone;
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &(&'static FieldName, Type)> {
        self.constructors.iter().flat_map(|constructor| &constructor.fields)
    }

    /// Prints the declaration as hm source. With `derives`, it derives `Eq`, `Ord` and `Show`.
    pub(crate) fn source(&self, derives: bool) -> String {
        let mut source = format!("extern data {}", self.name);
        source.extend((0..self.parameters).map(|index| format!(" {}", Type::Parameter(index))));
        match &self.constructors[..] {
            [only] => source += &format!(" = {}", only.source(["\n  { ", "\n  , ", "\n  }"])),
            several => source.extend(several.iter().enumerate().map(|(tag, constructor)| {
                format!(
                    "\n  {} {}",
                    if tag == 0 { '=' } else { '|' },
                    constructor.source([" { ", ", ", " }"])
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
