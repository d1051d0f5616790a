//! How the machine sees a Rust value: one level at a time, and in place.

use std::any::Any;
use std::fmt::Display;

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

/// A value of a type with `#[hm(opaque)]`.
pub trait Opaque: Any {
    /// A clone, if the type has them.
    fn duplicate(&self) -> Option<Box<dyn Opaque>>;
}

/// A constructor, and the name or the number of one of its fields.
#[derive(Debug)]
pub struct FieldName(pub &'static str, pub &'static str);

/// Where a value is, as far as a message has to say.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    /// In an argument, counted from zero.
    Argument(usize),
    Result,
    Field(&'static FieldName),
}

impl Place {
    /// The place of a part of the value that is here.
    pub fn of_part(self, parts: &dyn Parts, position: usize) -> Place {
        parts.name(position).map_or(self, Place::Field)
    }
}
