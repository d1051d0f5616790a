//! How the machine sees a Rust value: one level at a time, and in place.

use std::any::Any;
use std::fmt::Display;

use crate::machine::fault::FieldName;

/// The outermost level of a value.
#[derive(Clone, Copy)]
pub enum View<'a> {
    /// An `Int`, or the code of a `Char`.
    Int(i64),
    /// A `Double`.
    Double(f64),
    /// An integer that is too large for an `Int`.
    Misfit(&'a dyn Display),
    /// A constructor without fields.
    Tag(u32),
    /// A `String`.
    Text(&'a str),
    /// A list.
    List(&'a dyn Parts),
    /// A constructor of the prelude's, with its tag. Any code may unpack it, so it is built in the heap.
    Built(u32, &'a dyn Parts),
    /// A constructor of an `extern data`, with its tag. Its fields stay where they are until fetched.
    Record(u32, &'a dyn Parts),
    /// A map or a set.
    Map(&'a dyn Entries),
    /// A value that only the host can look into.
    Opaque(&'a dyn Opaque),
}

/// The fields of a constructor, or the items of a list.
pub trait Parts {
    /// How many there are.
    fn count(&self) -> usize;

    /// One of them.
    fn part(&self, position: usize) -> View<'_>;

    /// What a message calls one of them, if it is a field of the host's own type.
    fn name(&self, _position: usize) -> Option<&'static FieldName> {
        None
    }
}

/// A key, with its value unless it is a set's.
pub type Entry<'a> = (View<'a>, Option<View<'a>>);

/// What is in a map or a set.
pub trait Entries {
    /// How many there are.
    fn count(&self) -> usize;

    /// All of them, in any order.
    fn entries(&self) -> Box<dyn Iterator<Item = Entry<'_>> + '_>;
}

/// A value of a type with `#[hm(opaque)]`.
pub trait Opaque: Any {
    /// A clone, if the type has them.
    fn duplicate(&self) -> Option<Box<dyn Opaque>>;
}
