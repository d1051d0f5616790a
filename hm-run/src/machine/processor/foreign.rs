//! Taking apart the host's values. The calls out of line get no pointer to the processor, which would
//! force its state into memory.

use super::data::full;
use super::{Processor, Step};
use crate::bytecode::{Register, Word};
use crate::machine::heap::{Header, Shape};
use crate::machine::host::{Table, Writer, compare_packed};

impl Processor<'_, '_> {
    /// A program can build an `extern data` too, and then its fields are in the heap.
    #[inline(always)]
    pub(super) fn fetch(&mut self, a: Register, b: Register, position: u32) -> Step {
        let place = self.value(b)?.place();
        let header = Header(self.heap[place]);
        if !header.is(Shape::Foreign) {
            return self.finish(a, self.heap[place + 1 + position as usize]);
        }
        let (word, free) = field(self.heap, self.free, self.held, header, position);
        self.claim(free)?;
        self.finish(a, word)
    }

    #[inline(always)]
    pub(super) fn split_foreign(&mut self, list: usize) -> Step<(Word, Word)> {
        let (halves, free) = split(self.heap, self.free, self.held, list);
        self.claim(free).map(|()| halves)
    }

    #[inline(always)]
    pub(super) fn compare_packed(&mut self, a: Register, b: Register, c: Register) -> Step {
        let lists = [self.value(b)?, self.value(c)?];
        let answer = compare_packed(lists, self.heap, &self.code.text, self.held);
        self.finish(a, answer.map_or(Word::from_i32(-1), |it| Word::from_i32(it.into())))
    }

    /// Keeps what a writer has made, if it had room.
    #[inline(always)]
    fn claim(&mut self, free: usize) -> Step {
        if free > self.heap.len() {
            return full(free - self.free);
        }
        self.free = free;
        Ok(())
    }
}

#[inline(never)]
fn field(
    heap: &mut [Word],
    free: usize,
    held: &mut Table<'_>,
    record: Header,
    position: u32,
) -> (Word, usize) {
    let mut writer = Writer { heap, free, held };
    (writer.field(record, position as usize), writer.free)
}

#[inline(never)]
fn split(
    heap: &mut [Word],
    free: usize,
    held: &mut Table<'_>,
    list: usize,
) -> ((Word, Word), usize) {
    let mut writer = Writer { heap, free, held };
    (writer.split(list), writer.free)
}
