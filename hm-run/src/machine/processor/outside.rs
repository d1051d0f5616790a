//! The instructions that do their work outside the loop, through a [`Writer`]: calls of builtins,
//! and reading the host's values and the rarer forms of lists.
//!
//! The functions that are not inlined take no pointer to the processor, because that would force
//! its state out of CPU registers and into memory.

use super::data::heap_full;
use super::{ExecResult, Processor, Stall, cold_path};
use crate::bytecode::{Register, WORK_PER_STEP, Word};
use crate::language::Builtin;
use crate::machine::builtin::{self, Call, Wait};
use crate::machine::heap::{Header, ObjectKind};
use crate::machine::write::Writer;

impl<'h> Processor<'_, 'h> {
    /// Reads a field of an `extern data` value. The value is usually the host's, but a program can
    /// also build one, and then its fields are in the heap.
    #[inline(always)]
    pub(super) fn get_field(&mut self, a: Register, b: Register, position: u32) -> ExecResult {
        let offset = self.value(b)?.index();
        let header = Header(self.word(offset));
        if !header.is(ObjectKind::Foreign) {
            return self.finish(a, self.word(offset + 1 + position as usize));
        }
        let mut writer = self.writer();
        let (word, free) = (field(&mut writer, header, position), writer.free);
        self.commit(free)?;
        self.finish(a, word)
    }

    #[inline(always)]
    pub(super) fn split_outside(&mut self, list: Word) -> ExecResult<(Word, Word)> {
        let mut writer = self.writer();
        let (head_and_tail, free) = (split(&mut writer, list), writer.free);
        self.commit(free).map(|()| head_and_tail)
    }

    /// Calls a builtin, and charges it for its work. Finishing or pausing costs one step more.
    #[inline(always)]
    pub(super) fn call_builtin(
        &mut self,
        builtin: Builtin,
        a: Register,
        b: Register,
    ) -> ExecResult {
        if self.steps <= 0 {
            return self.charge(1);
        }
        if self.text.is_full() {
            return heap_full(0);
        }
        let (heap, text, host_table) = (&mut *self.heap, &mut *self.text, &mut *self.host_table);
        let writer = Writer { heap, free: self.free, text, code: self.code, host_table };
        let mut call =
            Call { writer, arguments: &mut self.stack[self.base + b as usize..], work: 0 };
        let outcome = builtin::call(builtin, &mut call);
        let (free, steps) = (call.writer.free, (call.work / WORK_PER_STEP as usize) as i64);
        if let Err(Wait::Heap(words)) = outcome {
            cold_path();
            return heap_full((free - self.free).saturating_add(words).min(u32::MAX as usize));
        }
        self.commit(free)?;
        match outcome {
            Ok(result) => {
                self.steps -= steps + 1;
                self.finish(a, result)
            }
            Err(Wait::Thunk(thunk)) => {
                let scratch = b + builtin.registers() as Register;
                self.steps -= steps;
                self.set(scratch, thunk);
                Err(Stall::Unevaluated(scratch))
            }
            Err(_) => {
                self.steps -= steps + 1;
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn writer(&mut self) -> Writer<'_, 'h> {
        Writer {
            heap: self.heap,
            free: self.free,
            text: self.text,
            code: self.code,
            host_table: self.host_table,
        }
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
fn field(writer: &mut Writer<'_, '_>, record: Header, position: u32) -> Word {
    writer.field(record, position as usize)
}

#[inline(never)]
fn split(writer: &mut Writer<'_, '_>, list: Word) -> (Word, Word) {
    writer.split(list)
}
