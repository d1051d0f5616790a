//! [`Data`]: the trait of Rust types that have an hm type.
//!
//! An implementation does three things: it describes the hm type as a [`Type`], exposes a value to
//! the machine as a [`View`], and builds a value from a [`Reader`]. The three always agree on the
//! tags of constructors and the order of fields. This module implements the trait for standard
//! types, and has the support code that `#[derive(Data)]` calls.

mod collections;
mod description;
mod keys;
mod reachable;
mod standard;
mod tag_order;

use std::marker::PhantomData;

use self::collections::Table;
pub use self::description::{Collection, Declaration, Type};
pub use self::keys::unordered_key;
pub use self::reachable::{ConversionObstacle, ReachableTypes};
pub use self::tag_order::TagOrder;
use crate::machine::Fault;
use crate::machine::host::{Keys, Reader, View};

/// A Rust type that snippets can take and return. Derive it for your own types: it is not meant to
/// be implemented by hand.
///
/// | Rust | hm |
/// |---|---|
/// | every integer type | `Int` |
/// | `f32`, `f64` | `Double` |
/// | `bool`, `char`, `String`, `()` | `Bool`, `Char`, `String`, `()` |
/// | tuples of up to 12, `Vec<T>`, `Box<T>` | tuples, `[t]`, `t` |
/// | `Option<T>`, `Result<T, E>` | `Maybe t`, `Either e t` |
/// | `HashMap<K, V, S>`, `BTreeMap<K, V>` | `Map k v` of `Data.Map` |
/// | `HashSet<T, S>`, `BTreeSet<T>` | `Set t` of `Data.Set` |
/// | `&T`, `&str`, `&[T]`, which a snippet can only read | `t`, `String`, `[t]` |
///
/// A derived type is ordered as by Rust's derived `Ord`. `Result` is not: `Left` comes before
/// `Right`.
///
/// A number that does not fit its type, in either direction, is a `host` error when it is needed. A
/// map or a set is sorted by hm's `Ord` when a run needs its order, so its keys cannot contain
/// anything opaque.
///
/// ```
/// let engine = hm::run::Engine::new();
/// let pairs: Vec<(u8, Option<char>)> = engine.eval("zip [1 ..] [Just 'a', Nothing]")?;
/// assert_eq!(pairs, [(1, Some('a')), (2, None)]);
/// assert_eq!(engine.eval::<u8>("255 + 1").unwrap_err().code(), hm::Code::Host);
/// # Ok::<(), hm::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "hm has no type for `{Self}`",
    label = "this, or a type inside it, does not implement `Data`",
    note = "a type of your own can have `#[derive(Data)]`, with `#[hm(opaque)]` if snippets need not look inside",
    note = "`#[hm(skip)]` hides a field from snippets"
)]
pub trait Data: Sized {
    #[doc(hidden)]
    fn __type() -> Type;

    #[doc(hidden)]
    fn __view(&self) -> View<'_>;

    #[doc(hidden)]
    fn __build(reader: &mut Reader<'_>) -> Result<Self, Fault>;

    #[doc(hidden)]
    const __KEYS: Keys = Keys::Other;

    /// Looks a key up in a table with keys of this type, unless they are [`Keys::Other`].
    #[doc(hidden)]
    fn __find<'t>(_table: &'t impl Table<Self>, _key: View<'_>) -> Option<View<'t>> {
        None
    }
}

/// A value that [`Function::call`](crate::Function::call) accepts for a parameter of type `T`: a
/// `T` or a reference to one, a `&str` for a `String`, or a slice for a `Vec`. It is not meant to
/// be implemented by hand.
///
/// ```
/// let join = hm::run::Engine::new().compile::<fn(String, Vec<i64>) -> String>(r"\s ns -> s ++ show ns")?;
/// let (text, numbers) = (String::from("at "), vec![1, 2]);
/// assert_eq!(join.call("at ", &numbers[1..])?, "at [2]");
/// assert_eq!(join.call(&text, &numbers)?, "at [1,2]");
/// assert_eq!(join.call(text, numbers)?, "at [1,2]");
/// # Ok::<(), hm::Error>(())
/// ```
#[diagnostic::on_unimplemented(message = "expected `{T}` or a reference to one, found `{Self}`")]
pub trait Argument<T> {
    #[doc(hidden)]
    fn __lend(&self) -> View<'_>;
}

macro_rules! arguments {
    ($([$($generics:tt)*] $given:ty => $wanted:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Argument<$wanted> for $given {
            #[inline]
            fn __lend(&self) -> View<'_> {
                Data::__view(self)
            }
        }
    )*};
}

arguments! {
    [T: Data] T => T;
    [T: Data] &T => T;
    [] &str => String;
    [T: Data] &[T] => Vec<T>;
}

#[diagnostic::do_not_recommend]
impl<T: Data> Argument<T> for &mut T {
    fn __lend(&self) -> View<'_> {
        T::__view(self)
    }
}

/// A placeholder for a type parameter, used while a generic type describes itself. It satisfies the
/// bounds that such a type is likely to have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Parameter<const POSITION: usize>;

#[diagnostic::do_not_recommend]
impl<const POSITION: usize> Data for Parameter<POSITION> {
    fn __type() -> Type {
        Type::Parameter(POSITION)
    }

    fn __view(&self) -> View<'_> {
        View::Tag(0)
    }

    fn __build(reader: &mut Reader<'_>) -> Result<Self, Fault> {
        Err(reader.unbuildable())
    }
}

/// Lets derived code test whether `T` implements a trait. Rust chooses the inherent constant if its
/// bound holds, and otherwise falls back to the constant of [`ProbeFallback`].
pub struct TraitProbe<T>(PhantomData<T>);

impl<T: Default> TraitProbe<T> {
    /// The function that fills in a skipped field.
    pub const DEFAULT: Option<fn() -> T> = Some(T::default);
}

impl<T: Clone> TraitProbe<T> {
    /// The function that clones an opaque value.
    pub const CLONE: Option<fn(&T) -> T> = Some(T::clone);
}

/// The fallback constants of a [`TraitProbe`], for a type that does not implement the trait.
pub trait ProbeFallback<T> {
    /// `None`, because the type has no `Default`.
    const DEFAULT: Option<fn() -> T> = None;
    /// `None`, because the type has no `Clone`.
    const CLONE: Option<fn(&T) -> T> = None;
}

impl<T> ProbeFallback<T> for TraitProbe<T> {}
