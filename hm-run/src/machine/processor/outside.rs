//! The instructions that do their work outside the loop, through a [`Writer`]: calls of builtins,
//! and reading the host's values and the rarer forms of lists.
//!
//! The functions that are not inlined take no pointer to the processor, because that would force
//! its state out of CPU registers and into memory.

use super::data::heap_full;
use super::{ExecResult, Processor, Stall};
use crate::bytecode::{Register, WORK_PER_STEP, Word};
use crate::language::Builtin;
use crate::machine::ValueLocation;
use crate::machine::builtin::{self, Call, Wait};
use crate::machine::heap::{Header, ObjectKind};
use crate::machine::host::{HostValue, Parts, View};
use crate::machine::write::Writer;

impl<'h, const IS_NARROW: bool> Processor<'_, 'h, IS_NARROW> {
    /// Reads a field of an `extern data` value. The value is usually the host's, but a program can
    /// also build one, and then its fields are in the heap.
    #[inline(always)]
    pub(super) fn get_field(&mut self, a: Register, b: Register, position: u32) -> ExecResult {
        let offset = self.value(b)?.index();
        let header = Header(self.word(offset));
        if !header.is(ObjectKind::Foreign) {
            return self.finish(a, self.word(offset + 1 + position as usize));
        }
        let HostValue::Record(fields) = self.host_table[header] else {
            unreachable!("only a record has fields")
        };
        let view = fields.part(position as usize);
        let (word, free) = match view {
            View::Int(value) => return self.finish_int(a, Some(value)),
            View::Text(text) if self.try_equal_field(a, text).is_some() => return Ok(()),
            View::Text(text) => {
                let mut writer = self.writer();
                (writer.lend_text(text), writer.free)
            }
            _ => lend_field(self.writer(), view, fields, position),
        };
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
        forced: u8,
        a: Register,
        b: Register,
    ) -> ExecResult {
        // The builtin would stall for this argument too, but only after the cost of a call.
        self.list(b + Register::from(forced))?;
        if let Some(result) = self.inline_builtin(builtin, b)? {
            return self.finish(a, result);
        }
        if self.steps <= 0 {
            return self.charge(1);
        }
        if self.text.is_full() {
            return heap_full(0);
        }
        let arguments = [0, 1, 2, 3].map(|position| self.get(b + position));
        let mut call = Call { writer: self.writer(), arguments, work: 0 };
        let outcome = builtin::call(builtin, &mut call);
        let (free, steps) = (call.writer.free, (call.work / WORK_PER_STEP as usize) as i64);
        let wait = match outcome {
            Ok(result) => {
                self.commit(free)?;
                self.steps -= steps + 1;
                return self.finish(a, result);
            }
            Err(wait) => wait,
        };
        let arguments = call.arguments;
        match wait {
            Wait::Heap(words) => {
                return heap_full((free - self.free).saturating_add(words).min(u32::MAX as usize));
            }
            Wait::Overflow => return Err(Stall::Overflow),
            Wait::Thunk(_) | Wait::Pause => {}
        }
        self.commit(free)?;
        (b..).zip(arguments).for_each(|(register, word)| self.set(register, word));
        let Wait::Thunk(thunk) = wait else {
            self.steps -= steps + 1;
            self.jump(self.address());
            return Ok(());
        };
        let scratch = self.code.tops[self.address() as usize] - 1;
        self.steps -= steps;
        self.set(scratch, thunk);
        Err(Stall::Unevaluated(scratch))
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
fn lend_field<'a>(
    mut writer: Writer<'_, 'a>,
    view: View<'a>,
    fields: &dyn Parts,
    position: u32,
) -> (Word, usize) {
    let name = || fields.name(position as usize).expect("a record names its fields");
    (writer.lend(view, || ValueLocation::Field(name())), writer.free)
}

#[inline(never)]
fn split(writer: &mut Writer<'_, '_>, list: Word) -> (Word, Word) {
    if list.is_object_with(Word::LENT_TEXT_TAG)
        && let bytes @ &[first @ ..0x80, ..] = writer.memory().bytes(list)
    {
        (Word::from_i32(first.into()), writer.slice(list, 1, bytes.len()))
    } else if list.is_object_with(Word::FOREIGN_TAG) {
        writer.split_foreign(list)
    } else {
        writer.split(list)
    }
}
