//! The host's values that a run refers to. The heap has only words, so a *foreign* object there holds
//! a position in this table.

use std::fmt::Display;
use std::ops::Index;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::view::{Entries, Opaque, Parts};
use crate::bytecode::Word;
use crate::machine::fault::Place;
use crate::machine::heap::Header;

#[derive(Default)]
pub struct Table<'a> {
    /// Most calls hold only a few, and those need no allocation.
    entries: SmallVec<[Held<'a>; 8]>,
    /// What has come from host functions. Each is dropped when the run no longer refers to it.
    pub owned: Vec<Option<Box<dyn Opaque>>>,
    /// The trees of the lent maps, by the maps' addresses. A field is fetched anew each time that it is
    /// read, and its map is not to be sorted as often. They are kept until memory is short.
    pub trees: FxHashMap<usize, Word>,
}

#[derive(Clone, Copy)]
pub enum Held<'a> {
    Text(&'a str),
    List(&'a dyn Parts, Place),
    Record(&'a dyn Parts),
    Map(&'a dyn Entries, Place),
    Misfit(&'a dyn Display, Place),
    Opaque(&'a dyn Opaque),
    /// By its position among those that the table owns.
    Owned(usize),
    /// The collector has moved it to this position of the next table.
    Moved(u32),
}

impl<'a> Table<'a> {
    /// Gives its position.
    #[inline(always)]
    pub fn add(&mut self, value: Held<'a>) -> u32 {
        self.entries.push(value);
        self.entries.len() as u32 - 1
    }

    /// Gives the entry that stands for it.
    pub fn own(&mut self, value: Option<Box<dyn Opaque>>) -> Held<'a> {
        self.owned.push(value);
        Held::Owned(self.owned.len() - 1)
    }

    /// Moves an entry to the next table unless it is there already, and gives its position there.
    pub fn keep(&mut self, foreign: Header, next: &mut Table<'a>) -> u32 {
        let entry = &mut self.entries[foreign.address() as usize];
        let kept = match *entry {
            Held::Moved(position) => return position,
            Held::Owned(position) => next.own(self.owned[position].take()),
            lent => lent,
        };
        let position = next.add(kept);
        *entry = Held::Moved(position);
        position
    }

    #[inline]
    pub fn entries(&self) -> &[Held<'a>] {
        &self.entries
    }

    /// The memory that it is known to take. What an opaque value points to cannot be seen.
    pub fn bytes(&self) -> usize {
        let owned = self.owned.iter().flatten().map(|it| size_of_val(it) + size_of_val(&**it));
        size_of_val(&*self.entries)
            + self.trees.len() * size_of::<(usize, Word)>()
            + owned.sum::<usize>()
    }
}

impl<'a> Index<Header> for Table<'a> {
    type Output = Held<'a>;

    #[inline]
    fn index(&self, foreign: Header) -> &Held<'a> {
        &self.entries[foreign.address() as usize]
    }
}
