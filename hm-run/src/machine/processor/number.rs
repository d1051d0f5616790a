//! The instructions for arithmetic and the other primitives. A number that fits an immediate word
//! is never in the heap. Any other number is *wide*, and is boxed in a raw object.

use super::{ExecResult, Processor, Stall, cold_path};
use crate::bytecode::{Register, Word};
use crate::language::{Number, Primitive as Op};
use crate::machine::heap::{Header, ObjectKind, follow, has_fields};

impl<const IS_NARROW: bool> Processor<'_, '_, IS_NARROW> {
    #[inline(always)]
    pub(super) fn int(&self, register: Register) -> ExecResult<i64> {
        let word = self.get(register);
        if !word.is_immediate() {
            cold_path();
            return Ok(self.wide(register)? as i64);
        }
        Ok(word.int())
    }

    #[inline(always)]
    pub(super) fn double(&self, register: Register) -> ExecResult<f64> {
        let word = self.get(register);
        if !word.is_immediate() {
            cold_path();
            return Ok(f64::from_bits(self.wide(register)?));
        }
        Ok(word.double())
    }

    /// Returns the bits of the wide number in a register, or stalls if the register holds a thunk.
    #[inline(always)]
    fn wide(&self, register: Register) -> ExecResult<u64> {
        Ok(self.word(self.value(register)?.index() + 1).0)
    }

    /// Adds or subtracts. An immediate word is twice its number, so `op` also works on two of
    /// those.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        a: Register,
        b: Register,
        c: Register,
        op: fn(i64, i64) -> Option<i64>,
    ) -> ExecResult {
        let (x, y) = (self.get(b).0, self.get(c).0);
        if Word(x | y).is_immediate()
            && let Some(sum) = op(x as i64, y as i64)
        {
            return self.finish(a, Word(sum as u64));
        }
        cold_path();
        self.finish_int(a, op(self.int(b)?, self.int(c)?))
    }

    #[inline(always)]
    pub(super) fn add_small(&mut self, a: Register, b: Register, k: i32) -> ExecResult {
        let x = self.get(b);
        if x.is_immediate()
            && let Some(sum) = (x.0 as i64).checked_add(Word::from_i32(k).0 as i64)
        {
            return self.finish(a, Word(sum as u64));
        }
        cold_path();
        self.finish_int(a, self.int(b)?.checked_add(k.into()))
    }

    #[inline(always)]
    pub(super) fn compare(
        &self,
        a: Register,
        b: Register,
        holds: fn(&i64, &i64) -> bool,
    ) -> ExecResult<bool> {
        let (x, y) = (self.get(a).0, self.get(b).0);
        if Word(x | y).is_immediate() {
            return Ok(holds(&(x as i64), &(y as i64)));
        }
        cold_path();
        Ok(holds(&self.int(a)?, &self.int(b)?))
    }

    /// Stores an `Int` result. `result` is `None` if the operation overflowed.
    #[inline(always)]
    pub(super) fn finish_int(&mut self, register: Register, result: Option<i64>) -> ExecResult {
        let Some(value) = result else {
            cold_path();
            return Err(Stall::Overflow);
        };
        match Word::from_int(value) {
            Some(word) => self.finish(register, word),
            None => {
                cold_path();
                self.finish_wide(register, value as u64)
            }
        }
    }

    #[inline(always)]
    pub(super) fn finish_double(&mut self, register: Register, value: f64) -> ExecResult {
        match Word::from_double(value) {
            Some(word) => self.finish(register, word),
            None => {
                cold_path();
                self.finish_wide(register, value.to_bits())
            }
        }
    }

    #[inline(always)]
    pub(super) fn finish_wide(&mut self, register: Register, bits: u64) -> ExecResult {
        let offset = self.allocate([Header::new(ObjectKind::Raw, 1, 0).0, Word(bits)])?;
        self.finish(register, Word::object(offset, 0))
    }

    #[inline(always)]
    pub(super) fn compare_doubles(&self, op: Op, a: Register, b: Register) -> ExecResult<bool> {
        let (a, b) = (self.double(a)?, self.double(b)?);
        Ok(if op == Op::FloatLess { a < b } else { a == b || (op == Op::FloatAtMost && a < b) })
    }

    #[inline(always)]
    pub(super) fn primitive(
        &mut self,
        op: Op,
        a: Register,
        b: Register,
        c: Register,
    ) -> ExecResult {
        let number = match op {
            Op::Tag => Some(Number::Int(self.value(b)?.tag().into())),
            Op::FromTag => return self.finish(a, Word::constructor(self.int(b)? as u32)),
            Op::Range => return self.range(a, self.int(b)?, self.int(c)?),
            Op::UnevaluatedFields if has_fields(self.heap, self.value(b)?) => None,
            Op::UnevaluatedFields => return self.finish(a, Word::NIL),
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

    /// Returns the word in a register after following indirections. It evaluates nothing, so the
    /// result may be a thunk.
    #[inline(always)]
    pub(super) fn peek(&self, register: Register) -> Word {
        follow(self.heap, self.get(register))
    }

    /// Computes an operation speculatively, to save allocating a thunk for it. Returns `None`
    /// unless both operands and the result are immediate numbers.
    #[inline(always)]
    pub(super) fn speculate(&self, op: Op, first: Register, second: Word) -> Option<Word> {
        let first =
            Some(self.peek(first)).filter(|word| word.is_immediate() && second.is_immediate())?;
        let number = match op {
            Op::FloatAdd => Some(Number::Double(first.double() + second.double())),
            Op::FloatMultiply => Some(Number::Double(first.double() * second.double())),
            _ if op.is_on_doubles() => on_doubles(op, first.double(), second.double()),
            _ => op.on_ints(first.int(), second.int()),
        };
        match number? {
            Number::Int(value) => Word::from_int(value),
            Number::Double(value) => Word::from_double(value),
            _ => None,
        }
    }

    /// Stores the result of a speculative operation. If the last operation of a chain succeeds, it
    /// skips the next instruction, which would allocate the thunk. If an earlier operation fails,
    /// it stores [`Word::POISON`], so that the later ones fail too.
    #[inline(always)]
    pub(super) fn finish_speculation(
        &mut self,
        is_last: bool,
        register: Register,
        result: Option<Word>,
    ) -> ExecResult {
        match result {
            Some(word) if is_last => {
                self.next += 1;
                self.finish(register, word)
            }
            None if is_last => Ok(()),
            _ => self.finish(register, result.unwrap_or(Word::POISON)),
        }
    }
}

/// Applies an operation to `Double`s. This is not inlined because it may call the system's maths
/// library, and the rest of the loop should not have to save registers for such calls.
#[inline(never)]
fn on_doubles(op: Op, a: f64, b: f64) -> Option<Number> {
    op.on_doubles(a, b)
}
