//! The host's values that a run refers to. The heap has only words, so a *foreign* object there holds
//! a position in this table.

use std::fmt::Display;

use super::view::{Opaque, Parts, Place};

pub enum Held<'a> {
    Text(&'a str),
    List(&'a dyn Parts, Place),
    Record(&'a dyn Parts),
    Misfit(&'a dyn Display, Place),
    Opaque(&'a dyn Opaque),
    /// It came from a host function, and is dropped when the run no longer refers to it.
    Owned(Box<dyn Opaque>),
    /// The collector has moved it to this position of the next table.
    Moved(u32),
}

impl<'a> Held<'a> {
    /// Moves an entry to the next table unless it is there already, and gives its position there.
    pub fn keep(&mut self, next: &mut Vec<Held<'a>>) -> u32 {
        if let Held::Moved(position) = *self {
            return position;
        }
        let position = next.len() as u32;
        next.push(std::mem::replace(self, Held::Moved(position)));
        position
    }

    /// The memory that it is known to take. What an opaque value points to cannot be seen.
    pub fn bytes(&self) -> usize {
        size_of::<Held<'_>>()
            + if let Held::Owned(value) = self { size_of_val(&**value) } else { 0 }
    }
}
