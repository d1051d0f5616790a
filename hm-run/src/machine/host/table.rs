//! The table of the host's values that a run refers to. The heap holds only words, so a *foreign*
//! object in the heap holds an index into this table.

use std::fmt::Display;
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::view::{Entries, Opaque, Parts};
use crate::bytecode::Word;
use crate::machine::fault::ValueLocation;
use crate::machine::heap::Header;

/// The host's values that a run refers to. The collector rebuilds the table with only the live
/// ones.
#[derive(Default)]
pub struct HostTable<'a> {
    entries: Vec<HostValue<'a>>,
    /// The opaque values that host functions have returned. Each is dropped when the run no longer
    /// refers to it. A slot is `None` only after the collector has moved its value to the next
    /// table.
    pub owned: Vec<Option<Box<dyn Opaque>>>,
    /// The search trees of the lent maps, keyed by each map's address. A field is fetched again
    /// each time that it is read, and this cache saves sorting its map each time. The trees are
    /// kept until memory runs short.
    pub trees: FxHashMap<usize, Word>,
    /// How often the run has gone through all the keys of a lent table, in place of building its
    /// tree.
    pub scans: usize,
}

/// An entry of the table. A [`ValueLocation`] says where the value came from, for error messages.
#[derive(Clone, Copy)]
pub enum HostValue<'a> {
    Text(&'a str),
    List(&'a dyn Parts, ValueLocation),
    Record(&'a dyn Parts),
    Map(&'a dyn Entries, ValueLocation),
    OversizedInt(&'a dyn Display, ValueLocation),
    Opaque(&'a dyn Opaque),
    /// An opaque value that the table owns, given by its index in [`HostTable::owned`].
    Owned(usize),
    /// An entry that the collector has moved to this index of the next table.
    Forwarded(u32),
}

impl<'a> HostTable<'a> {
    /// Creates a table that uses the allocation of an earlier one.
    #[inline]
    pub fn reusing(entries: Vec<HostValue<'static>>) -> HostTable<'a> {
        HostTable { entries, ..HostTable::default() }
    }

    /// Drops the table, and returns its allocation. Collecting a vector's own iterator keeps that.
    #[inline(always)]
    pub fn into_allocation(mut self) -> Vec<HostValue<'static>> {
        self.entries.clear();
        self.entries.into_iter().map(|_| HostValue::Forwarded(0)).collect()
    }

    /// Adds an entry, and returns its index.
    #[inline(always)]
    pub fn add(&mut self, value: HostValue<'a>) -> u32 {
        self.entries.push(value);
        self.entries.len() as u32 - 1
    }

    /// Takes ownership of an opaque value, and returns an entry that refers to it.
    pub fn own(&mut self, value: Option<Box<dyn Opaque>>) -> HostValue<'a> {
        self.owned.push(value);
        HostValue::Owned(self.owned.len() - 1)
    }

    /// Moves the entry of a foreign object to the next table, unless it is there already, and
    /// returns its index there.
    pub fn evacuate(&mut self, foreign: Header, next: &mut HostTable<'a>) -> u32 {
        let entry = &mut self.entries[foreign.address() as usize];
        let moved = match *entry {
            HostValue::Forwarded(position) => return position,
            HostValue::Owned(position) => next.own(self.owned[position].take()),
            lent => lent,
        };
        let position = next.add(moved);
        *entry = HostValue::Forwarded(position);
        position
    }

    /// Keeps only the entries that the collector has moved to `next`.
    pub fn keep_only(&mut self, next: HostTable<'a>) {
        self.entries.clone_from(&next.entries);
        self.owned = next.owned;
    }

    #[inline]
    pub fn entries(&self) -> &[HostValue<'a>] {
        &self.entries
    }

    /// Returns the bytes that the table is known to occupy. Memory that an opaque value points to
    /// is not counted, since it cannot be seen.
    pub fn bytes(&self) -> usize {
        let owned =
            self.owned.iter().flatten().map(|value| size_of_val(value) + size_of_val(&**value));
        size_of_val(&*self.entries)
            + self.trees.len() * size_of::<(usize, Word)>()
            + owned.sum::<usize>()
    }
}

impl<'a> Index<Header> for HostTable<'a> {
    type Output = HostValue<'a>;

    #[inline]
    fn index(&self, foreign: Header) -> &HostValue<'a> {
        &self.entries[foreign.address() as usize]
    }
}
