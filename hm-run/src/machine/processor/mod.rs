//! The loop over instructions. Its state is a local of [`Processor::run`], and every method is
//! inlined there, so that the state stays in the host's registers.

mod control;
mod data;
mod foreign;
mod number;

use super::Machine;
use super::host::Table;
use crate::bytecode::Instruction::*;
use crate::bytecode::{Address, Code, Instruction, Register, Word};
use crate::language::Primitive as Op;

/// Why an instruction cannot finish yet. It has changed nothing.
#[derive(Clone, Copy)]
pub enum Stall {
    Unevaluated(Register),
    /// It needs this many steps.
    Steps(u32),
    /// It needs this many words.
    Heap(u32),
    Stack,
    /// It is too long for this loop.
    Slow,
    Halt,
    Failed,
    Overflow,
    DivisionByZero,
    Loop,
}

type Step<T = ()> = Result<T, Stall>;

pub struct Processor<'a, 'h> {
    code: &'a Code,
    instructions: &'a [Instruction],
    stack: &'a mut [Word],
    heap: &'a mut [Word],
    held: &'a mut Table<'h>,
    free: usize,
    base: usize,
    /// The highest base from which any instruction is sure to stay within the stack.
    highest_base: usize,
    address: usize,
    steps: u64,
}

/// The most that one instruction reaches above the base: the caller's frame, arguments that are left
/// over, those that a partial application held, and the callee's frame.
pub fn headroom(code: &Code) -> usize {
    4 * code.largest_frame + 16
}

impl Processor<'_, '_> {
    /// Runs until an instruction stalls for something other than a thunk.
    #[inline(never)]
    pub fn run(machine: &mut Machine<'_>) -> Stall {
        let mut it = Processor {
            code: machine.code,
            instructions: &machine.code.instructions,
            highest_base: machine.stack.len() - headroom(machine.code),
            stack: machine.stack,
            heap: &mut machine.heap.words,
            held: &mut machine.held,
            free: machine.heap.free,
            base: machine.base,
            address: machine.address as usize,
            steps: machine.steps,
        };
        // Fetching at the end of the loop lets each instruction go there without testing its result.
        let mut instruction = &it.instructions[it.address];
        let stall = loop {
            #[cfg(test)]
            super::tally::add(1, 0);
            match it.step(instruction) {
                Ok(()) => {}
                Err(Stall::Unevaluated(register)) => match it.enter_thunk(register) {
                    Ok(()) => {}
                    Err(stall) => break stall,
                },
                Err(stall) => break stall,
            }
            instruction = &it.instructions[it.address];
        };
        let Processor { free, base, address, steps, .. } = it;
        #[cfg(test)]
        super::tally::add(0, free - machine.heap.free);
        (machine.heap.free, machine.base, machine.address, machine.steps) =
            (free, base, address as Address, steps);
        stall
    }

    #[inline(always)]
    fn step(&mut self, instruction: &Instruction) -> Step {
        match *instruction {
            Move(a, b) => self.finish(a, self.get(b)),
            Load(a, word) => self.finish(a, word),
            LoadWide(a, bits) => self.finish_wide(a, bits),
            LoadConstant(a, index) => self.finish(a, self.stack[index as usize]),
            LoadFunction(a, entry, arity) => self.finish(a, Word::function(entry, arity)),
            Force(a) => self.finish(a, self.value(a)?),

            Primitive(op, a, b, c) => self.primitive(op, a, b, c),
            Add(a, b, c) => self.finish_int(a, self.int(b)?.checked_add(self.int(c)?)),
            Subtract(a, b, c) => self.finish_int(a, self.int(b)?.checked_sub(self.int(c)?)),
            Multiply(a, b, c) => self.finish_int(a, self.int(b)?.checked_mul(self.int(c)?)),
            AddSmall(a, b, k) => self.finish_int(a, self.int(b)?.checked_add(k.into())),
            MultiplySmall(a, b, k) => self.finish_int(a, self.int(b)?.checked_mul(k.into())),
            DivSmall(a, b, k) => self.finish_int(a, Some(self.int(b)?.div_euclid(k.max(1).into()))),
            ModSmall(a, b, k) => self.finish_int(a, Some(self.int(b)?.rem_euclid(k.max(1).into()))),
            FloatAdd(a, b, c) => self.finish_double(a, self.double(b)? + self.double(c)?),
            FloatSubtract(a, b, c) => self.finish_double(a, self.double(b)? - self.double(c)?),
            FloatMultiply(a, b, c) => self.finish_double(a, self.double(b)? * self.double(c)?),

            Guess(op, is_last, a, b, c) => {
                self.finish_guess(is_last, a, self.guess(op, b, self.known(c)))
            }
            GuessAdd(is_last, a, b, k) => {
                self.finish_guess(is_last, a, self.guess(Op::Add, b, Word::from_i32(k)))
            }
            GuessField(a, b, position) => self.finish_guess(true, a, self.guess_field(b, position)),

            Construct(a, list) => self.construct(a, list),
            Pair(tag, a, b, c) => self.pair(tag, b, c).and_then(|it| self.finish(a, it)),
            Closure(a, entry, list) => self.closure(a, entry, list),
            Thunk(a, entry, list) => self.thunk(a, entry, list),
            Patch(a, position, c) => self.patch(a, position, c),
            Unpack(count, a, b, position) => self.unpack(count, a, b, position),
            Fetch(a, b, position) => self.fetch(a, b, position),
            Uncons(a, b, empty) => self.uncons(a, b, empty),

            Jump(to) => self.unless(false, to),
            Switch(a, table) => {
                self.unless(false, self.code.list(table).1[self.value(a)?.tag() as usize])
            }
            UnlessTag(a, tag, to) => self.unless(self.value(a)?.tag() == tag, to),
            UnlessEqual(a, b, to) => self.unless(self.int(a)? == self.int(b)?, to),
            UnlessLess(a, b, to) => self.unless(self.int(a)? < self.int(b)?, to),
            UnlessAtMost(a, b, to) => self.unless(self.int(a)? <= self.int(b)?, to),
            UnlessEqualSmall(a, k, to) => self.unless(self.int(a)? == k.into(), to),
            UnlessLessSmall(a, k, to) => self.unless(self.int(a)? < k.into(), to),
            UnlessGreaterSmall(a, k, to) => self.unless(self.int(a)? > k.into(), to),
            UnlessFloat(op, a, b, to) => self.unless(self.compare_doubles(op, a, b)?, to),

            Call(a, entry) => self.call(a, entry),
            TailCall(entry, b, c) => self.tail_call(entry, [(b, c)]),
            TailCallMoving(entry, [(a, b), (c, d)]) => {
                self.tail_call(entry, [(a.into(), b.into()), (c.into(), d.into())])
            }
            TailCallAdding(k, entry, b, c) => self.tail_call_adding(k, entry, b, c),
            Apply(a, b, count) => self.apply(a, b, count),
            TailApply(a, b, count) => self.tail_apply(a, b, count),
            Return(a) => self.give_back(a),
            ReturnPair(tag, b, c) => self.pair(tag, b, c).and_then(|it| self.pop_frame(it)),
            CallHost(..) | Arrange(_) | Reject(_) => Err(Stall::Slow),
            Fail(..) => Err(Stall::Failed),
            Pay(steps) => self.pay(steps).and_then(|()| self.go_on()),

            Update => unreachable!("a return does the update itself"),
            ApplyRest => self.apply_rest(),
            Halt => Err(Stall::Halt),
        }
    }

    #[inline(always)]
    fn get(&self, register: Register) -> Word {
        self.stack[self.base + register as usize]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, word: Word) {
        self.stack[self.base + register as usize] = word;
    }

    /// A register that has to be evaluated.
    #[inline(always)]
    fn value(&self, register: Register) -> Step<Word> {
        let word = self.get(register);
        if word.is_thunk() {
            seldom();
            return Err(Stall::Unevaluated(register));
        }
        Ok(word)
    }

    /// Ends an instruction with its result.
    #[inline(always)]
    fn finish(&mut self, register: Register, result: Word) -> Step {
        self.set(register, result);
        self.go_on()
    }

    /// Ends an instruction that has none.
    #[inline(always)]
    fn go_on(&mut self) -> Step {
        self.address += 1;
        Ok(())
    }

    /// Ends an instruction with a jump, unless a condition holds.
    #[inline(always)]
    fn unless(&mut self, holds: bool, target: Address) -> Step {
        if holds {
            self.address += 1;
        } else {
            // Left as a branch, it is predicted. As a conditional move, the next fetch would wait for it.
            seldom();
            self.address = target as usize;
        }
        Ok(())
    }
}

/// Keeps the branch that calls it out of the way. The call itself is optimised out.
#[cold]
#[inline(never)]
fn seldom() {}
