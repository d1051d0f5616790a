//! [`View`]: how the machine reads a Rust value, one level at a time and without copying it.

use std::any::Any;
use std::fmt::Display;

use crate::machine::fault::FieldName;

/// The outermost level of a value.
#[derive(Clone, Copy)]
pub enum View<'a> {
    /// An `Int`, or the code point of a `Char`.
    Int(i64),
    /// A `Double`.
    Double(f64),
    /// An integer that is too large for an `Int`.
    OversizedInt(&'a dyn Display),
    /// A constructor without fields, given by its tag.
    Tag(u32),
    /// A `String`.
    Text(&'a str),
    /// A list.
    List(&'a dyn Parts),
    /// A constructor of one of the prelude's types, with its tag. Any code may unpack it directly,
    /// so it is built in the heap.
    Standard(u32, &'a dyn Parts),
    /// A constructor of an `extern data`, with its tag. Its fields stay in the host's memory until
    /// they are fetched.
    Record(u32, &'a dyn Parts),
    /// A map or a set.
    Map(&'a dyn Entries),
    /// A value that only the host can look into.
    Opaque(&'a dyn Opaque),
}

/// The fields of a constructor, or the items of a list.
pub trait Parts {
    /// Returns the number of parts.
    fn count(&self) -> usize;

    /// Returns the part at `position`.
    fn part(&self, position: usize) -> View<'_>;

    /// Returns the name that error messages use for a part, or `None` unless the part is a field of
    /// one of the host's own types.
    fn name(&self, _position: usize) -> Option<&'static FieldName> {
        None
    }
}

/// A key with its value. The value is `None` for an element of a set.
pub type Entry<'a> = (View<'a>, Option<View<'a>>);

/// The contents of a map or a set.
pub trait Entries {
    /// Returns the number of entries.
    fn count(&self) -> usize;

    /// Iterates over the entries, in any order.
    fn entries(&self) -> Box<dyn Iterator<Item = Entry<'_>> + '_>;

    /// Returns whether this is a map, and not a set.
    fn has_values(&self) -> bool;

    /// Returns what is known about the type of the keys.
    fn keys(&self) -> Keys;

    /// Returns the value of a key, or any value for an element of a set. The keys must not be
    /// [`Keys::Other`].
    fn find(&self, key: View<'_>) -> Option<View<'_>>;
}

/// Whether a Rust table with keys of some type can answer for its tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keys {
    /// Rust and hm agree on which keys are equal.
    Plain,
    /// They agree, but a key may be too large for an `Int`.
    Wide,
    /// The type may have an `Eq` of its own, which hm does not use.
    Other,
}

/// A value of a type with `#[hm(opaque)]`.
pub trait Opaque: Any {
    /// Returns a clone, or `None` if the type does not implement `Clone`.
    fn try_clone(&self) -> Option<Box<dyn Opaque>>;
}
