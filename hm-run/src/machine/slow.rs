//! The slow path: instructions that do too much work for the processor's loop. They are charged
//! fuel in proportion to the size of their data.

use hm_core::library::double;

use super::heap::{CONS_WORDS, Header, follow, has_fields};
use super::host::View;
use super::memory::{Memory, Position};
use super::{Fault, Machine, Monitor};
use crate::bytecode::{Instruction, Register, Word};
use crate::language::Primitive;

impl Machine<'_> {
    /// Finishes the current instruction, whose operands have been evaluated.
    pub(super) fn slow_instruction(&mut self, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        let (register, result) = match self.code.instructions[self.address as usize] {
            Instruction::CallHost(..) | Instruction::Primitive(Primitive::ReadInput, ..)
                if !self.has_effects =>
            {
                return Err(Fault::Interrupted);
            }
            Instruction::CallHost(a, list) => (a, self.call_host(list, monitor)?),
            Instruction::BuildTree(a) => (a, self.lent_map_tree(self.register(a), monitor)?),
            Instruction::RejectNumber(a) => return Err(self.oversized_int_fault(self.register(a))),
            Instruction::Primitive(Primitive::UnevaluatedFields, a, b, _) => {
                (a, self.unevaluated_fields(b, monitor)?)
            }
            Instruction::Primitive(Primitive::ShowFloat, a, b, _) => {
                let shown = double::show(self.memory().double(self.register(b)));
                (a, self.copy(View::Text(&shown), monitor)?)
            }
            Instruction::Primitive(Primitive::ReadFloat, a, b, _) => {
                let text: String = self.evaluated_text(self.register(b)).chars().rev().collect();
                self.charge(text.len() as u64, monitor)?;
                (a, self.copy(View::Double(text.parse().unwrap_or(f64::NAN)), monitor)?)
            }
            Instruction::Primitive(Primitive::ReadInput, a, ..) => {
                let line = monitor.read_input()?;
                (a, self.copy(View::Text(&line), monitor)?)
            }
            _ => unreachable!("no other instruction is slow"),
        };
        self.stack[self.base + register as usize] = result;
        self.address += 1;
        Ok(())
    }

    /// Builds a list of the fields of the constructor in `object` that are thunks or may contain
    /// thunks. The library uses this to evaluate a value deeply before the host reads it.
    fn unevaluated_fields(
        &mut self,
        object: Register,
        monitor: &mut dyn Monitor,
    ) -> Result<Word, Fault> {
        let size = self.memory().payload(self.register(object)).len();
        self.charge((size / CONS_WORDS) as u64, monitor)?;
        if self.heap.free + CONS_WORDS * size > self.heap.words.len() {
            self.collect_and_reserve(CONS_WORDS * size)?;
        }
        let (first, mut list) = (self.register(object).index() + 1, Word::NIL);
        let heap = &mut self.heap;
        for slot in (first..first + size).rev() {
            let field = follow(&heap.words, heap.words[slot]);
            if field.is_thunk() || has_fields(&heap.words, field) {
                let cell = [Header::PAIR.0, field, list];
                heap.words[heap.free..][..CONS_WORDS].copy_from_slice(&cell);
                list = Word::object(heap.free, Word::CONS_TAG);
                heap.free += CONS_WORDS;
            }
        }
        Ok(list)
    }

    /// Reads a string that is all evaluated already.
    fn evaluated_text(&self, list: Word) -> String {
        let (mut position, mut text) = (Position::start(list), String::new());
        while let Ok(Some((code, next))) = self.memory().next_char(position) {
            text.extend(char::from_u32(code));
            position = next;
        }
        text
    }

    fn memory(&self) -> Memory<'_, '_> {
        Memory::of(self.heap, self.code, &self.host_table)
    }
}
