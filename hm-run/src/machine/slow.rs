//! The primitives that make or read a whole string. They pay by its length.

use super::heap::{Header, Shape, follow};
use super::{Fault, Machine, Monitor, decimal};
use crate::bytecode::{Instruction, Word};
use crate::language::Primitive;

impl Machine<'_> {
    /// Finishes the current instruction, whose operand has been evaluated.
    pub(super) fn slow_primitive(&mut self, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        let Instruction::Primitive(op, result, operand, _) =
            self.code.instructions[self.address as usize]
        else {
            unreachable!("only a primitive is slow")
        };
        let operand = self.stack[self.base + operand as usize];
        self.stack[self.base + result as usize] = if op == Primitive::ShowFloat {
            let bits = || f64::from_bits(self.heap.payload(operand.place())[0].0);
            self.new_text(
                &decimal::show(if operand.is_immediate() { operand.double() } else { bits() }),
                monitor,
            )?
        } else {
            let text: String = self.evaluated_text(operand).chars().rev().collect();
            self.pay(text.len() as u64, monitor)?;
            self.new_double(text.parse().unwrap_or(f64::NAN))?
        };
        self.address += 1;
        Ok(())
    }

    pub(super) fn new_text(
        &mut self,
        text: &str,
        monitor: &mut dyn Monitor,
    ) -> Result<Word, Fault> {
        let length = text.chars().count();
        self.pay(length as u64, monitor)?;
        self.reserve(3 * length)?;
        Ok(text.chars().rev().fold(Word::NIL, |tail, c| {
            Word::object(self.add(Shape::Words, &[Word::from_i32(c as i32), tail]), Word::CONS_TAG)
        }))
    }

    fn new_double(&mut self, value: f64) -> Result<Word, Fault> {
        self.reserve(2)?;
        Ok(Word::from_double(value)
            .unwrap_or_else(|| Word::object(self.add(Shape::Raw, &[Word(value.to_bits())]), 0)))
    }

    fn evaluated_text(&self, mut list: Word) -> String {
        let (heap, mut text) = (&self.heap.words, String::new());
        while list.is_object_with(Word::CONS_TAG) {
            text.extend(char::from_u32(follow(heap, heap[list.place() + 1]).int() as u32));
            list = follow(heap, heap[list.place() + 2]);
        }
        text
    }

    fn reserve(&mut self, words: usize) -> Result<(), Fault> {
        if self.heap.free + words > self.heap.words.len() { self.make_room(words) } else { Ok(()) }
    }

    fn add(&mut self, shape: Shape, payload: &[Word]) -> usize {
        let place = self.heap.free;
        self.heap.words[place] = Header::new(shape, payload.len(), 0).0;
        self.heap.words[place + 1..][..payload.len()].copy_from_slice(payload);
        self.heap.free += 1 + payload.len();
        place
    }
}
