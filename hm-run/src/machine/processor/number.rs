//! Arithmetic. A number that fits a word is never in the heap.

use super::{Processor, Stall, Step, seldom};
use crate::bytecode::{Register, Word};
use crate::language::{Number, Primitive as Op};
use crate::machine::heap::{Header, Shape, follow, has_fields};

impl Processor<'_, '_> {
    #[inline(always)]
    pub(super) fn int(&self, register: Register) -> Step<i64> {
        let word = self.get(register);
        if !word.is_immediate() {
            seldom();
            return Ok(self.wide(register)? as i64);
        }
        Ok(word.int())
    }

    #[inline(always)]
    pub(super) fn double(&self, register: Register) -> Step<f64> {
        let word = self.get(register);
        if !word.is_immediate() {
            seldom();
            return Ok(f64::from_bits(self.wide(register)?));
        }
        Ok(word.double())
    }

    #[inline(always)]
    fn wide(&self, register: Register) -> Step<u64> {
        Ok(self.heap[self.value(register)?.place() + 1].0)
    }

    /// There is no result after an overflow.
    #[inline(always)]
    pub(super) fn finish_int(&mut self, register: Register, result: Option<i64>) -> Step {
        let Some(value) = result else {
            seldom();
            return Err(Stall::Overflow);
        };
        match Word::from_int(value) {
            Some(word) => self.finish(register, word),
            None => {
                seldom();
                self.finish_wide(register, value as u64)
            }
        }
    }

    #[inline(always)]
    pub(super) fn finish_double(&mut self, register: Register, value: f64) -> Step {
        match Word::from_double(value) {
            Some(word) => self.finish(register, word),
            None => {
                seldom();
                self.finish_wide(register, value.to_bits())
            }
        }
    }

    #[inline(always)]
    pub(super) fn finish_wide(&mut self, register: Register, bits: u64) -> Step {
        let place = self.add([Header::new(Shape::Raw, 1, 0).0, Word(bits)])?;
        self.finish(register, Word::object(place, 0))
    }

    #[inline(always)]
    pub(super) fn compare_doubles(&self, op: Op, a: Register, b: Register) -> Step<bool> {
        let (a, b) = (self.double(a)?, self.double(b)?);
        Ok(if op == Op::FloatLess { a < b } else { a == b || (op == Op::FloatAtMost && a < b) })
    }

    #[inline(always)]
    pub(super) fn primitive(&mut self, op: Op, a: Register, b: Register, c: Register) -> Step {
        let number = match op {
            Op::Tag => Some(Number::Int(self.value(b)?.tag().into())),
            Op::FromTag => return self.finish(a, Word::constructor(self.int(b)? as u32)),
            Op::Range => return self.range(a, self.int(b)?, self.int(c)?),
            Op::EqualIfPacked => return self.compare_packed(a, b, c),
            Op::Unsettled if has_fields(self.heap, self.value(b)?) => None,
            Op::Unsettled => return self.finish(a, Word::NIL),
            Op::ShowFloat | Op::ReadFloat => self.value(b).map(|_| None)?,
            _ if op.is_on_doubles() => on_doubles(op, self.double(b)?, self.double(c)?),
            _ => op.on_ints(self.int(b)?, self.int(c)?),
        };
        match number.ok_or(Stall::Slow)? {
            Number::Int(value) => self.finish_int(a, Some(value)),
            Number::Double(value) => self.finish_double(a, value),
            Number::Bool(value) => self.finish(a, Word::constructor(value.into())),
            Number::Overflow => Err(Stall::Overflow),
            Number::DivisionByZero => Err(Stall::DivisionByZero),
        }
    }

    /// A register, as far as it is evaluated already.
    #[inline(always)]
    pub(super) fn known(&self, register: Register) -> Word {
        follow(self.heap, self.get(register))
    }

    #[inline(always)]
    pub(super) fn guess(&self, op: Op, first: Register, second: Word) -> Option<Word> {
        let first =
            Some(self.known(first)).filter(|it| it.is_immediate() && second.is_immediate())?;
        let (a, b) = (first.double(), second.double());
        let number = match op {
            Op::FloatAdd => Some(Number::Double(a + b)),
            Op::FloatMultiply => Some(Number::Double(a * b)),
            _ if op.is_on_doubles() => on_doubles(op, a, b),
            _ => op.on_ints(first.int(), second.int()),
        };
        match number? {
            Number::Int(value) => Word::from_int(value),
            Number::Double(value) => Word::from_double(value),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn finish_guess(
        &mut self,
        is_last: bool,
        register: Register,
        guess: Option<Word>,
    ) -> Step {
        match guess {
            None if is_last => self.go_on(),
            _ => {
                self.address += usize::from(is_last);
                self.finish(register, guess.unwrap_or(Word::SPOILT))
            }
        }
    }
}

/// It may call the system's library, which the loop should not have to be ready for everywhere.
#[inline(never)]
fn on_doubles(op: Op, a: f64, b: f64) -> Option<Number> {
    op.on_doubles(a, b)
}
