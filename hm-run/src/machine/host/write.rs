//! [`Writer`]: makes objects in the heap for the host's values.
//!
//! One that finds the heap full goes on counting. Its caller then makes that much room and starts again.

use super::held::{Held, Table};
use crate::bytecode::Word;
use crate::machine::heap::{Header, Shape};

pub struct Writer<'w, 'a> {
    pub heap: &'w mut [Word],
    /// Where the next object goes, which may be past the end.
    pub free: usize,
    pub held: &'w mut Table<'a>,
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

    #[inline]
    fn wide(&mut self, bits: u64) -> Word {
        Word::object(self.add(Header::new(Shape::Raw, 1, 0), Word(bits)), 0)
    }

    #[inline(always)]
    pub(super) fn hold(&mut self, value: Held<'a>, tag: u32) -> Word {
        let header = Header::new(Shape::Foreign, 1, self.held.add(value));
        Word::object(self.add(header, Word(0)), tag)
    }

    #[inline]
    pub(super) fn add(&mut self, header: Header, only: Word) -> usize {
        let place = self.allocate(header);
        self.set(place + 1, only);
        place
    }

    #[inline]
    pub(super) fn allocate(&mut self, header: Header) -> usize {
        let place = self.free;
        self.set(place, header.0);
        self.free += 1 + header.size();
        place
    }

    #[inline]
    pub(super) fn set(&mut self, slot: usize, word: Word) {
        if let Some(slot) = self.heap.get_mut(slot) {
            *slot = word;
        }
    }
}
