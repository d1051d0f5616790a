//! The instructions that read the host's values, to which *foreign* objects in the heap refer.
//!
//! The functions that are not inlined take no pointer to the processor, because that would force
//! its state out of CPU registers and into memory.

use super::data::heap_full;
use super::{ExecResult, Processor};
use crate::bytecode::{Register, Word};
use crate::machine::heap::{Header, ObjectKind};
use crate::machine::host::{HostTable, Writer, compare_packed};

/// The result of `EqualIfPacked` when the lists have to be compared item by item.
const UNDECIDED: i32 = -1;

impl Processor<'_, '_> {
    /// Reads a field of an `extern data` value. The value is usually the host's, but a program can
    /// also build one, and then its fields are in the heap.
    #[inline(always)]
    pub(super) fn get_field(&mut self, a: Register, b: Register, position: u32) -> ExecResult {
        let offset = self.value(b)?.index();
        let header = Header(self.heap[offset]);
        if !header.is(ObjectKind::Foreign) {
            return self.finish(a, self.heap[offset + 1 + position as usize]);
        }
        let (word, free) = field(self.heap, self.free, self.host_table, header, position);
        self.commit(free)?;
        self.finish(a, word)
    }

    #[inline(always)]
    pub(super) fn split_foreign(&mut self, list: usize) -> ExecResult<(Word, Word)> {
        let (head_and_tail, free) = split(self.heap, self.free, self.host_table, list);
        self.commit(free).map(|()| head_and_tail)
    }

    #[inline(always)]
    pub(super) fn compare_packed(&mut self, a: Register, b: Register, c: Register) -> ExecResult {
        let lists = [self.value(b)?, self.value(c)?];
        let answer = compare_packed(lists, self.heap, &self.code.text, self.host_table);
        self.finish(
            a,
            answer.map_or(Word::from_i32(UNDECIDED), |is_equal| Word::from_i32(is_equal.into())),
        )
    }

    /// Commits a writer's allocations, which end at the offset `free`, or stalls if they overran
    /// the heap.
    #[inline(always)]
    fn commit(&mut self, free: usize) -> ExecResult {
        if free > self.heap.len() {
            return heap_full(free - self.free);
        }
        self.free = free;
        Ok(())
    }
}

#[inline(never)]
fn field(
    heap: &mut [Word],
    free: usize,
    host_table: &mut HostTable<'_>,
    record: Header,
    position: u32,
) -> (Word, usize) {
    let mut writer = Writer { heap, free, host_table };
    (writer.field(record, position as usize), writer.free)
}

#[inline(never)]
fn split(
    heap: &mut [Word],
    free: usize,
    host_table: &mut HostTable<'_>,
    list: usize,
) -> ((Word, Word), usize) {
    let mut writer = Writer { heap, free, host_table };
    (writer.split(list), writer.free)
}
