//! [`Writer`]: allocates heap objects for the host's values.
//!
//! A writer that runs past the end of the heap discards its writes, but keeps counting words. Its
//! caller then collects garbage, makes sure that so many words are free, and starts again.

use super::table::{HostTable, HostValue};
use crate::bytecode::Word;
use crate::machine::heap::{Header, ObjectKind};

pub struct Writer<'w, 'a> {
    pub heap: &'w mut [Word],
    /// The offset at which the next object is allocated. It may be past the end of the heap.
    pub free: usize,
    pub host_table: &'w mut HostTable<'a>,
}

impl<'a> Writer<'_, 'a> {
    #[inline]
    pub(super) fn int(&mut self, value: i64) -> Word {
        Word::from_int(value).unwrap_or_else(|| self.wide(value as u64))
    }

    #[inline]
    pub(super) fn double(&mut self, value: f64) -> Word {
        Word::from_double(value).unwrap_or_else(|| self.wide(value.to_bits()))
    }

    /// Boxes a number that does not fit an immediate word.
    #[inline]
    fn wide(&mut self, bits: u64) -> Word {
        Word::object(self.add(Header::new(ObjectKind::Raw, 1, 0), Word(bits)), 0)
    }

    /// Adds `value` to the host table, and allocates a foreign object that refers to it.
    #[inline(always)]
    pub(super) fn add_foreign(&mut self, value: HostValue<'a>, tag: u32) -> Word {
        let header = Header::new(ObjectKind::Foreign, 1, self.host_table.add(value));
        Word::object(self.add(header, Word(0)), tag)
    }

    /// Allocates an object with a payload of one word, and returns its offset.
    #[inline]
    pub(super) fn add(&mut self, header: Header, payload: Word) -> usize {
        let offset = self.allocate(header);
        self.set(offset + 1, payload);
        offset
    }

    /// Allocates an object whose payload is not yet written, and returns its offset.
    #[inline]
    pub(super) fn allocate(&mut self, header: Header) -> usize {
        let offset = self.free;
        self.set(offset, header.0);
        self.free += 1 + header.size();
        offset
    }

    #[inline]
    pub(super) fn set(&mut self, slot: usize, word: Word) {
        if let Some(slot) = self.heap.get_mut(slot) {
            *slot = word;
        }
    }
}
