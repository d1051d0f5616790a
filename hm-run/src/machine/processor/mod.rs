//! The interpreter's dispatch loop. It takes a [`Machine`], executes instructions until one stalls,
//! and returns the reason as a [`Stall`]. An instruction that stalls can start again: it has
//! changed nothing, or it is a builtin that has left in its registers what remains to be done.
//!
//! The loop's state is a local of [`Processor::run`], and every method is inlined there, so that
//! the state stays in CPU registers.

mod control;
mod data;
mod inline;
mod number;
mod outside;

use std::cell::Cell;

use super::Machine;
use super::heap::TextStore;
use super::host::HostTable;
use crate::bytecode::Instruction::*;
use crate::bytecode::{Address, Code, Instruction, Register, Word};
use crate::language::Primitive as Op;

/// Why an instruction cannot finish.
#[derive(Clone, Copy)]
pub enum Stall {
    /// The instruction needs the value of the thunk in this register.
    Unevaluated(Register),
    /// The instruction needs this many steps of fuel.
    Steps(u32),
    /// The instruction needs this many free words in the heap, or the run's text to be compacted.
    /// `u32::MAX` stands for more than any heap has.
    Heap(u32),
    /// The stack has to grow before another frame is pushed.
    Stack,
    /// The instruction does too much work for this loop, and is executed in `slow.rs`.
    Slow,
    /// A builtin has done more work than there was fuel for.
    OutOfFuel,
    Halt,
    Failed,
    Overflow,
    DivisionByZero,
    /// The instruction entered a blackhole: a thunk needs its own value.
    Loop,
}

type ExecResult<T = ()> = Result<T, Stall>;

/// The parts of a [`Machine`] that the loop uses, borrowed or copied for as long as it runs.
///
/// `IS_NARROW` says that every frame fits in `window`, as in nearly every program. A register is
/// then one byte, and reading it needs no bounds check.
struct Processor<'a, 'h, const IS_NARROW: bool> {
    code: &'a Code,
    instructions: &'a [Instruction],
    stack: &'a [Cell<Word>],
    /// The part of the stack that starts at `base`.
    window: &'a [Cell<Word>; WINDOW_WORDS],
    heap: &'a mut [Word],
    text: &'a mut TextStore,
    host_table: &'a mut HostTable<'h>,
    free: usize,
    base: usize,
    /// The highest base from which any instruction is sure to stay within the stack.
    highest_base: usize,
    /// The address after that of the current instruction.
    next: usize,
    /// The steps that may still be taken. A builtin pays afterwards, which can make this negative.
    steps: i64,
}

const WINDOW_WORDS: usize = 1 << u8::BITS;
/// An instruction may touch this many registers past its frame, where copying a fixed number of
/// words is quicker than copying the right number.
const OVERRUN_WORDS: usize = 4;

/// The most frames' worth of words that one instruction touches above the base: the caller's frame,
/// the extra arguments of an over-saturated call, the arguments stored in a partial application,
/// and the callee's frame.
const HEADROOM_FRAMES: usize = 4;
/// The words of headroom that are added to those frames, whatever their size.
const HEADROOM_EXTRA_WORDS: usize = 16;

/// Returns the number of stack words that must exist above the base before any instruction runs.
pub fn headroom(code: &Code) -> usize {
    HEADROOM_FRAMES * code.max_frame_size + HEADROOM_EXTRA_WORDS + WINDOW_WORDS
}

/// Runs until an instruction stalls for something other than a thunk.
#[inline]
pub fn run(machine: &mut Machine<'_>) -> Stall {
    if machine.code.max_frame_size + OVERRUN_WORDS <= WINDOW_WORDS {
        Processor::<true>::run(machine)
    } else {
        Processor::<false>::run(machine)
    }
}

#[inline(always)]
fn window_at(stack: &[Cell<Word>], base: usize) -> &[Cell<Word>; WINDOW_WORDS] {
    // A stack has fewer than 2^32 words, and saying so saves a check for overflow.
    let base = base as u32 as usize;
    stack[base..base + WINDOW_WORDS].try_into().expect("the range has the window's length")
}

impl<'a, const IS_NARROW: bool> Processor<'a, '_, IS_NARROW> {
    #[inline(never)]
    fn run(machine: &mut Machine<'_>) -> Stall {
        assert!(machine.code.instructions.len().is_power_of_two());
        let stack = Cell::from_mut(&mut machine.stack[..]).as_slice_of_cells();
        let mut processor = Processor::<IS_NARROW> {
            code: machine.code,
            instructions: &machine.code.instructions,
            highest_base: stack.len() - headroom(machine.code),
            stack,
            window: window_at(stack, machine.base),
            heap: &mut machine.heap.words,
            text: &mut machine.heap.text,
            host_table: &mut machine.host_table,
            free: machine.heap.free,
            base: machine.base,
            next: machine.address as usize,
            steps: machine.steps as i64,
        };
        let stall = loop {
            #[cfg(test)]
            super::counters::add(1, 0);
            let instruction = processor.fetch();
            match processor.execute(instruction) {
                Ok(()) => {}
                Err(Stall::Unevaluated(register)) => match processor.enter_thunk(register) {
                    Ok(()) => {}
                    Err(stall) => break stall,
                },
                Err(stall) => break stall,
            }
        };
        let (address, Processor { free, base, steps, .. }) = (processor.address(), processor);
        #[cfg(test)]
        super::counters::add(0, free - machine.heap.free);
        (machine.heap.free, machine.base, machine.address, machine.steps) =
            (free, base, address, steps.max(0) as u64);
        let (fuel, is_overdrawn) = machine.fuel.overflowing_sub(steps.min(0).unsigned_abs());
        machine.fuel = if is_overdrawn { 0 } else { fuel };
        if is_overdrawn { Stall::OutOfFuel } else { stall }
    }

    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction) -> ExecResult {
        match *instruction {
            Move(a, b) => self.finish(a, self.get(b)),
            MoveTwo([(a, b), (c, d)]) => {
                self.set(a.into(), self.get(b.into()));
                self.finish(c.into(), self.get(d.into()))
            }
            Load(a, word) => self.finish(a, word),
            LoadWide(a, bits) => self.finish_wide(a, bits),
            LoadConstant(a, index) => self.finish(a, self.stack[index as usize].get()),
            LoadFunction(a, entry, arity) => self.finish(a, Word::function(entry, arity)),
            Force(a) => self.value(a).map(drop),

            Primitive(op, a, b, c) => self.primitive(op, a, b, c),
            Add(a, b, c) => self.add(a, b, c, i64::checked_add),
            Subtract(a, b, c) => self.add(a, b, c, i64::checked_sub),
            Multiply(a, b, c) => self.finish_int(a, self.int(b)?.checked_mul(self.int(c)?)),
            AddSmall(a, b, k) => self.add_small(a, b, k),
            MultiplySmall(a, b, k) => self.finish_int(a, self.int(b)?.checked_mul(k.into())),
            DivSmall(a, b, k) => self.finish_int(a, Some(self.int(b)?.div_euclid(k.max(1).into()))),
            ModSmall(a, b, k) => self.finish_int(a, Some(self.int(b)?.rem_euclid(k.max(1).into()))),
            ShiftRight(a, b, k) => self.finish_int(a, Some(self.int(b)?.wrapping_shr(k))),
            Mask(a, b, k) => self.finish(a, Word::from_i32(self.int(b)? as i32 & k)),
            FloatAdd(a, b, c) => self.finish_double(a, self.double(b)? + self.double(c)?),
            FloatSubtract(a, b, c) => self.finish_double(a, self.double(b)? - self.double(c)?),
            FloatMultiply(a, b, c) => self.finish_double(a, self.double(b)? * self.double(c)?),
            FloatDivide(a, b, c) => self.finish_double(a, self.double(b)? / self.double(c)?),
            FloatAddConstant(a, b, k) => self.finish_double(a.into(), self.double(b.into())? + k),
            FloatMultiplyConstant(a, b, k) => {
                self.finish_double(a.into(), self.double(b.into())? * k)
            }
            ToFloat(a, b) => self.finish_double(a, self.int(b)? as f64),

            Speculate(op, is_last, a, b, c) => {
                self.finish_speculation(is_last, a, self.speculate(op, b, self.peek(c)))
            }
            SpeculateAdd(is_last, a, b, k) => {
                self.finish_speculation(is_last, a, self.speculate(Op::Add, b, Word::from_i32(k)))
            }
            SpeculateField(a, b, position) => {
                self.finish_speculation(true, a, self.speculate_field(b, position))
            }

            Construct(a, list) => self.construct(a, list),
            Pair(tag, a, b, c) => self.pair(tag, b, c).and_then(|pair| self.finish(a, pair)),
            Closure(a, entry, list) => self.closure(a, entry, list),
            Thunk(a, entry, list) => self.thunk(a, entry, list),
            SmallThunk(count, a, ref captured, entry) => {
                self.small_thunk(a.into(), entry, captured, count)
            }
            Patch(a, position, c) => self.patch(a, position, c),
            Unpack(count, a, b, position) => self.unpack(count, a, b, position),
            GetField(a, b, position) => self.get_field(a, b, position),
            Uncons(a, b, empty) => self.uncons(a, b, empty),

            Jump(to) => self.jump_unless(false, to),
            Switch(a, table) => {
                self.jump_unless(false, self.code.list(table).1[self.value(a)?.tag() as usize])
            }
            UnlessTag(a, tag, to) => self.jump_unless(self.value(a)?.tag() == tag, to),
            UnlessEqual(a, b, to) => self.jump_unless(self.compare(a, b, i64::eq)?, to),
            UnlessLess(a, b, to) => self.jump_unless(self.compare(a, b, i64::lt)?, to),
            UnlessAtMost(a, b, to) => self.jump_unless(self.compare(a, b, i64::le)?, to),
            UnlessEqualSmall(a, k, to) => self.jump_unless(self.int(a)? == k.into(), to),
            UnlessLessSmall(a, k, to) => self.jump_unless(self.int(a)? < k.into(), to),
            UnlessGreaterSmall(a, k, to) => self.jump_unless(self.int(a)? > k.into(), to),
            UnlessFloat(op, a, b, to) => self.jump_unless(self.compare_doubles(op, a, b)?, to),
            UnlessPacked(a, to) => {
                let list = self.list(a)?;
                self.jump_unless(list.is_packed() || list.is_object_with(Word::CHUNK_TAG), to)
            }

            Call(a, entry) => self.call(a, entry),
            TailCall(entry, b, c) => self.tail_call(entry, [(b, c)]),
            TailCallMoving(entry, [(a, b), (c, d)]) => {
                self.tail_call(entry, [(a.into(), b.into()), (c.into(), d.into())])
            }
            TailCallAdding(k, entry, b, c) => self.tail_call_adding(k, entry, b, c),
            Apply(a, b, count) => self.apply(a, b, count),
            TailApply(a, b, count) => self.tail_apply(a, b, count),
            CallBuiltin(builtin, forced, a, b) => self.call_builtin(builtin, forced, a, b),
            Return(a) => self.return_value(a),
            ReturnWord(word) => self.pop_frame(word),
            ReturnPair(tag, b, c) => self.pair(tag, b, c).and_then(|pair| self.pop_frame(pair)),
            CallHost(..) | BuildTree(_) | RejectNumber(_) => Err(Stall::Slow),
            Fail(..) => Err(Stall::Failed),
            ChargeFuel(steps) => self.charge(steps),

            Update => unreachable!("a return does the update itself"),
            ApplyRest => self.apply_rest(),
            Halt => Err(Stall::Halt),
        }
    }

    #[inline(always)]
    fn fetch(&mut self) -> &'a Instruction {
        debug_assert!(self.next < self.code.tops.len(), "no function runs past its end");
        self.next += 1;
        self.instruction_at(self.next - 1)
    }

    /// The number of instructions is a power of two, so the mask changes no address. It saves a
    /// bounds check, which would be a second branch in every dispatch.
    #[inline(always)]
    fn instruction_at(&self, address: usize) -> &'a Instruction {
        &self.instructions[address & (self.instructions.len() - 1)]
    }

    /// Returns the address of the current instruction.
    #[inline(always)]
    fn address(&self) -> Address {
        (self.next - 1) as Address
    }

    #[inline(always)]
    fn jump(&mut self, target: Address) {
        self.next = target as usize;
    }

    #[inline(always)]
    fn slot(&self, register: Register) -> &Cell<Word> {
        if IS_NARROW {
            &self.window[usize::from(register as u8)]
        } else {
            &self.stack[self.base + register as usize]
        }
    }

    #[inline(always)]
    fn get(&self, register: Register) -> Word {
        self.slot(register).get()
    }

    #[inline(always)]
    fn set(&self, register: Register, word: Word) {
        self.slot(register).set(word);
    }

    /// Makes the frame at `base` the current one.
    #[inline(always)]
    fn switch_to(&mut self, base: usize) {
        (self.base, self.window) = (base, window_at(self.stack, base));
    }

    /// Returns the value in a register, or stalls if the register holds a thunk.
    #[inline(always)]
    fn value(&self, register: Register) -> ExecResult<Word> {
        let word = self.get(register);
        if word.is_thunk() {
            cold_path();
            return Err(Stall::Unevaluated(register));
        }
        Ok(word)
    }

    /// Stores an instruction's result.
    #[inline(always)]
    fn finish(&mut self, register: Register, result: Word) -> ExecResult {
        self.set(register, result);
        Ok(())
    }

    /// Jumps to `target` unless the condition holds.
    #[inline(always)]
    fn jump_unless(&mut self, holds: bool, target: Address) -> ExecResult {
        if !holds {
            // This keeps the test a branch, which the CPU predicts. With a conditional move, the
            // next fetch would have to wait for the condition.
            cold_path();
            self.jump(target);
        }
        Ok(())
    }
}

/// Marks the branch that calls it as unlikely. The call itself is optimised out.
#[cold]
#[inline(never)]
fn cold_path() {}
