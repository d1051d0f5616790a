//! The instructions that are too long for the processor's loop. They pay by size.

use super::heap::{CELL, Header, Shape, follow, has_fields};
use super::host::View;
use super::{Fault, Machine, Monitor, decimal};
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
            Instruction::Arrange(a) => (a, self.arrange(self.register(a), monitor)?),
            Instruction::Reject(a) => return Err(self.reject(self.register(a))),
            Instruction::Primitive(Primitive::Unsettled, a, b, _) => {
                (a, self.unsettled(b, monitor)?)
            }
            Instruction::Primitive(Primitive::ShowFloat, a, b, _) => {
                let number = self.register(b);
                let bits = || f64::from_bits(self.heap.payload(number.place())[0].0);
                let shown =
                    decimal::show(if number.is_immediate() { number.double() } else { bits() });
                (a, self.copy(View::Text(&shown), monitor)?)
            }
            Instruction::Primitive(Primitive::ReadFloat, a, b, _) => {
                let text: String = self.evaluated_text(self.register(b)).chars().rev().collect();
                self.pay(text.len() as u64, monitor)?;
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

    /// The list of those fields of a constructor that are thunks, or may have thunks inside.
    fn unsettled(&mut self, object: Register, monitor: &mut dyn Monitor) -> Result<Word, Fault> {
        let size = self.heap.payload(self.register(object).place()).len();
        self.pay((size / CELL) as u64, monitor)?;
        if self.heap.free + CELL * size > self.heap.words.len() {
            self.make_room(CELL * size)?;
        }
        let (first, mut list) = (self.register(object).place() + 1, Word::NIL);
        let heap = &mut self.heap;
        for slot in (first..first + size).rev() {
            let field = follow(&heap.words, heap.words[slot]);
            if field.is_thunk() || has_fields(&heap.words, field) {
                let cell = [Header::new(Shape::Words, 2, 0).0, field, list];
                heap.words[heap.free..][..CELL].copy_from_slice(&cell);
                list = Word::object(heap.free, Word::CONS_TAG);
                heap.free += CELL;
            }
        }
        Ok(list)
    }

    fn evaluated_text(&self, mut list: Word) -> String {
        let (heap, mut text) = (&self.heap.words, String::new());
        while list.is_object_with(Word::CONS_TAG) {
            text.extend(char::from_u32(follow(heap, heap[list.place() + 1]).int() as u32));
            list = follow(heap, heap[list.place() + 2]);
        }
        text
    }
}
