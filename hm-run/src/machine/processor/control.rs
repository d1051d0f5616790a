//! Calls, returns and thunks. Entering a function or a thunk costs one step.

use super::data::full;
use super::{Processor, Stall, Step, seldom};
use crate::bytecode::{Address, Code, Register, WORK_PER_STEP, Word};
use crate::machine::frame::Link;
use crate::machine::heap::{Header, Shape};

impl Processor<'_, '_> {
    #[inline(always)]
    pub(super) fn pay(&mut self, steps: u32) -> Step {
        let Some(left) = self.steps.checked_sub(steps.into()) else {
            seldom();
            return Err(Stall::Steps(steps));
        };
        self.steps = left;
        Ok(())
    }

    /// The last check before a new frame, after which nothing can stall.
    #[inline(always)]
    fn pay_for_frame(&mut self) -> Step {
        if self.base > self.highest_base {
            seldom();
            return Err(Stall::Stack);
        }
        self.pay(1)
    }

    /// A call with too few arguments or too many copies them all, which no function's code pays for.
    /// This makes sure of the frame too, so that the call cannot stall once it has paid.
    #[inline(always)]
    fn pay_for_copying(&mut self, words: usize) -> Step {
        if self.base > self.highest_base {
            return Err(Stall::Stack);
        }
        self.pay(1 + words as u32 / WORK_PER_STEP).map(|()| self.steps += 1)
    }

    /// Starts a frame above the register `link`, which will go on at `address`.
    #[inline(always)]
    fn push_frame(&mut self, link: usize, address: Address) {
        self.stack[self.base + link] = Link { address, size: link }.word();
        self.base += link + 1;
    }

    #[inline(always)]
    pub(super) fn pop_frame(&mut self, result: Word) -> Step {
        let mut link = Link::of(self.stack[self.base - 1]);
        if link.address == Code::UPDATE {
            self.base -= 3;
            self.update(result);
            link = Link::of(self.stack[self.base - 1]);
        }
        self.stack[self.base - 1] = result;
        (self.base, self.address) = (self.base - 1 - link.size, link.address as usize);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn call(&mut self, link: Register, entry: Address) -> Step {
        self.pay_for_frame()?;
        self.push_frame(link as usize, self.address as Address + 1);
        self.address = entry as usize;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tail_call<const N: usize>(
        &mut self,
        entry: Address,
        moves: [(Register, Register); N],
    ) -> Step {
        self.pay(1)?;
        for (to, from) in moves {
            self.set(to, self.get(from));
        }
        self.address = entry as usize;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tail_call_adding(
        &mut self,
        k: i16,
        entry: Address,
        to: Register,
        from: Register,
    ) -> Step {
        // A step is only taken once the sum has been made, which may stall.
        if self.steps == 0 {
            return self.pay(1);
        }
        self.finish_int(to, self.int(from)?.checked_add(k.into()))?;
        (self.steps, self.address) = (self.steps - 1, entry as usize);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn give_back(&mut self, register: Register) -> Step {
        let word = self.get(register);
        if word.is_thunk() { self.become_thunk(register) } else { self.pop_frame(word) }
    }

    /// Evaluates a register for the current instruction, which then starts again.
    #[inline(always)]
    pub(super) fn enter_thunk(&mut self, register: Register) -> Step {
        let (thunk, waiting) = (self.get(register), self.base + register as usize);
        let Some(header) = self.unevaluated(register)? else { return Ok(()) };
        self.push_frame(self.code.tops[self.address] as usize, self.address as Address);
        self.push_update(thunk, waiting);
        self.start_thunk(thunk, header, Header::BLACKHOLE, Word::NIL);
        Ok(())
    }

    /// Evaluates a thunk in place of this frame. If the frame's result is for another thunk, the two
    /// share one update, so a loop through thunks takes no stack.
    #[inline(always)]
    fn become_thunk(&mut self, register: Register) -> Step {
        let thunk = self.get(register);
        let Some(header) = self.unevaluated(register)? else { return Ok(()) };
        if Link::of(self.stack[self.base - 1]).address == Code::UPDATE {
            self.start_thunk(thunk, header, Header::INDIRECTION, self.stack[self.base - 3]);
        } else {
            self.push_update(thunk, self.base);
            self.start_thunk(thunk, header, Header::BLACKHOLE, Word::NIL);
        }
        Ok(())
    }

    /// The header of the thunk in a register, once it is paid for. One that has a value is replaced
    /// by that instead.
    #[inline(always)]
    fn unevaluated(&mut self, register: Register) -> Step<Option<Header>> {
        let place = self.get(register).place();
        let header = Header(self.heap[place]);
        if header.is(Shape::Indirection) {
            self.set(register, self.heap[place + 1]);
            return Ok(None);
        }
        if header.is(Shape::Blackhole) {
            seldom();
            return Err(Stall::Loop);
        }
        self.pay_for_frame().map(|()| Some(header))
    }

    #[inline(always)]
    fn push_update(&mut self, thunk: Word, waiting: usize) {
        self.stack[self.base..self.base + 2].copy_from_slice(&[thunk, Word(waiting as u64)]);
        self.push_frame(2, Code::UPDATE);
    }

    /// Moves what a thunk has captured into this frame, and leaves something else in its place.
    #[inline(always)]
    fn start_thunk(&mut self, thunk: Word, header: Header, left: Header, payload: Word) {
        let place = thunk.place();
        self.load(place + 1, header.size(), self.base);
        self.heap[place..place + 2].copy_from_slice(&[left.0, payload]);
        self.address = header.address() as usize;
    }

    #[inline(always)]
    fn update(&mut self, value: Word) {
        let frame = &self.stack[self.base..self.base + 2];
        let (place, waiting) = (frame[0].place(), frame[1].0 as usize);
        self.heap[place..place + 2].copy_from_slice(&[Header::INDIRECTION.0, value]);
        self.stack[waiting] = value;
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, link: Register, function: Register, count: u32) -> Step {
        let function = self.callable(function, count)?;
        self.push_frame(link as usize, self.address as Address + 1);
        self.enter_function(function, count as usize)
    }

    #[inline(always)]
    pub(super) fn tail_apply(&mut self, first: Register, function: Register, count: u32) -> Step {
        let function = self.callable(function, count)?;
        (0..count).for_each(|it| self.set(it, self.get(first + it)));
        self.enter_function(function, count as usize)
    }

    #[inline(always)]
    pub(super) fn apply_rest(&mut self) -> Step {
        let count = self.get(0).int() as u32;
        self.tail_apply(1, count + 1, count)
    }

    /// The function in a register, once nothing can stall its call with `count` arguments.
    #[inline(always)]
    fn callable(&mut self, register: Register, count: u32) -> Step<Word> {
        let function = self.value(register)?;
        if function.tag() != count {
            let held =
                if function.tag() == 0 { Header(self.heap[function.place()]).size() } else { 1 };
            let partial = 1 + held + count as usize;
            if self.free + partial > self.heap.len() {
                return full(partial);
            }
            if partial >= WORK_PER_STEP as usize {
                seldom();
                self.pay_for_copying(partial)?;
            }
        }
        self.pay_for_frame().map(|()| function)
    }

    /// Calls a function on the first registers of this frame, however many it takes.
    #[inline(always)]
    fn enter_function(&mut self, mut function: Word, mut count: usize) -> Step {
        if function.tag() as usize != count {
            let frame = &mut self.stack[self.base..];
            if function.tag() == 0 {
                (function, count) = open_partial(self.heap, function.place(), frame, count);
            }
            let arity = function.tag() as usize;
            if count < arity {
                let partial = Word::object(self.free, 0);
                self.free += close_partial(&mut self.heap[self.free..], function, &frame[..count]);
                return self.pop_frame(partial);
            }
            if count > arity {
                set_aside(frame, arity, count - arity);
                self.push_frame(count - arity + 1, Code::APPLY_REST);
                count = arity;
            }
        }
        self.address = function.place();
        if function.is_object() {
            let header = Header(self.heap[function.place()]);
            self.load(function.place() + 1, header.size(), self.base + count);
            self.address = header.address() as usize;
        }
        Ok(())
    }
}

/// Puts the arguments that a partial application holds before the others, and gives its function.
#[inline(never)]
fn open_partial(heap: &[Word], place: usize, frame: &mut [Word], count: usize) -> (Word, usize) {
    let held = &heap[place + 2..=place + Header(heap[place]).size()];
    frame.copy_within(..count, held.len());
    frame[..held.len()].copy_from_slice(held);
    (heap[place + 1], held.len() + count)
}

/// Writes a partial application, and gives its size.
#[inline(never)]
fn close_partial(room: &mut [Word], function: Word, arguments: &[Word]) -> usize {
    room[..2].copy_from_slice(&[Header::new(Shape::Words, 1 + arguments.len(), 0).0, function]);
    room[2..][..arguments.len()].copy_from_slice(arguments);
    2 + arguments.len()
}

/// Makes a frame for `ApplyRest` of the extra arguments, and leaves the others above its link.
#[inline(never)]
fn set_aside(frame: &mut [Word], arity: usize, extra: usize) {
    // The copies do not overlap: the first arguments go above all, and the rest move down or by one.
    (0..arity).rev().for_each(|it| frame[arity + extra + 2 + it] = frame[it]);
    (0..extra).for_each(|it| frame[1 + it] = frame[arity + it]);
    (0..arity).for_each(|it| frame[extra + 2 + it] = frame[arity + extra + 2 + it]);
    frame[0] = Word::from_i32(extra as i32);
}
