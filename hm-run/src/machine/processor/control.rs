//! The instructions for calls, returns and the evaluation of thunks. Entering a function or a thunk
//! costs one step of fuel.
//!
//! Calls of unknown functions follow the eval/apply model: too few arguments build a partial
//! application, and extra arguments wait in an `ApplyRest` frame.

use std::cell::Cell;

use super::data::heap_full;
use super::{ExecResult, Processor, Stall, cold_path};
use crate::bytecode::{Address, Code, Register, WORK_PER_STEP, Word};
use crate::machine::frame::FrameLink;
use crate::machine::heap::{Header, ObjectKind};

/// The stack words that an update frame takes: the thunk, the index of the stack slot that waits
/// for its value, and the link above them.
const UPDATE_FRAME_WORDS: usize = 3;

impl<const IS_NARROW: bool> Processor<'_, '_, IS_NARROW> {
    #[inline(always)]
    pub(super) fn charge(&mut self, steps: u32) -> ExecResult {
        if self.steps < steps.into() {
            cold_path();
            return Err(Stall::Steps(steps));
        }
        self.steps -= i64::from(steps);
        Ok(())
    }

    /// Checks for stack overflow and charges one step. This is the last check before a frame is
    /// pushed, and nothing may stall after it.
    #[inline(always)]
    fn charge_for_frame(&mut self) -> ExecResult {
        if self.base > self.highest_base {
            cold_path();
            return Err(Stall::Stack);
        }
        self.charge(1)
    }

    /// Charges for a call with too few or too many arguments, which copies them all. No function's
    /// code is charged for that work.
    ///
    /// This also checks that the stack space and the one step for the frame are available, so that
    /// the call cannot stall after it has been charged.
    #[inline(always)]
    fn charge_for_copying(&mut self, words: usize) -> ExecResult {
        if self.base > self.highest_base {
            return Err(Stall::Stack);
        }
        self.charge(1 + words as u32 / WORK_PER_STEP).map(|()| self.steps += 1)
    }

    /// Pushes a frame whose link is in the register `link`, and which returns to `address`.
    #[inline(always)]
    fn push_frame(&mut self, link: usize, address: Address) {
        self.set(link as Register, FrameLink { address, size: link }.word());
        self.switch_to(self.base + link + 1);
    }

    /// Returns `result` to the caller, in the register that held the link. If the caller is an
    /// update frame, this updates its thunk and its waiting slot, and pops that frame too.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self, result: Word) -> ExecResult {
        let mut slot = self.base - 1;
        let mut link = FrameLink::of(self.stack[slot].get());
        if link.address == Code::UPDATE {
            slot -= UPDATE_FRAME_WORDS;
            let frame = &self.stack[slot..slot + UPDATE_FRAME_WORDS];
            let (offset, waiting) = (frame[1].get().index(), frame[2].get().0 as usize);
            link = FrameLink::of(frame[0].get());
            self.heap[offset..offset + 2].copy_from_slice(&[Header::INDIRECTION.0, result]);
            self.stack[waiting].set(result);
        }
        self.stack[slot].set(result);
        self.switch_to(slot - link.size);
        self.jump(link.address);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn call(&mut self, link: Register, entry: Address) -> ExecResult {
        self.charge_for_frame()?;
        self.push_frame(link as usize, self.address() + 1);
        self.jump(entry);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tail_call<const N: usize>(
        &mut self,
        entry: Address,
        moves: [(Register, Register); N],
    ) -> ExecResult {
        self.charge(1)?;
        for (to, from) in moves {
            self.set(to, self.get(from));
        }
        self.jump(entry);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tail_call_adding(
        &mut self,
        k: i16,
        entry: Address,
        to: Register,
        from: Register,
    ) -> ExecResult {
        // The addition may stall, so the step is checked for here and charged only afterwards.
        if self.steps <= 0 {
            return self.charge(1);
        }
        self.add_small(to, from, k.into())?;
        self.steps -= 1;
        self.jump(entry);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn return_value(&mut self, register: Register) -> ExecResult {
        let word = self.get(register);
        if word.is_thunk() { self.tail_enter_thunk(register) } else { self.pop_frame(word) }
    }

    /// Starts to evaluate the thunk in a register. When the thunk returns, its value is written to
    /// that register and the current instruction starts again.
    #[inline(always)]
    pub(super) fn enter_thunk(&mut self, register: Register) -> ExecResult {
        let (thunk, waiting) = (self.get(register), self.base + register as usize);
        let Some(header) = self.prepare_thunk(register)? else { return Ok(()) };
        let link = self.code.tops[self.address() as usize];
        self.set(link, FrameLink { address: self.address(), size: link as usize }.word());
        self.push_update(link + 1, thunk, waiting);
        self.start_thunk(thunk, header, Header::BLACKHOLE, Word::NIL);
        Ok(())
    }

    /// Evaluates a thunk as a tail call, in place of this frame. If this frame returns to an update
    /// frame, the thunk becomes an indirection to that frame's thunk. The two then share one
    /// update, so a loop through thunks runs in constant stack space.
    #[inline(always)]
    fn tail_enter_thunk(&mut self, register: Register) -> ExecResult {
        let thunk = self.get(register);
        let Some(header) = self.prepare_thunk(register)? else { return Ok(()) };
        if FrameLink::of(self.stack[self.base - 1].get()).address == Code::UPDATE {
            self.start_thunk(
                thunk,
                header,
                Header::INDIRECTION,
                self.stack[self.base - UPDATE_FRAME_WORDS].get(),
            );
        } else {
            self.push_update(0, thunk, self.base);
            self.start_thunk(thunk, header, Header::BLACKHOLE, Word::NIL);
        }
        Ok(())
    }

    /// Charges for entering the thunk in a register, and returns its header. If the thunk is an
    /// indirection, this instead puts its target in the register, restarts the instruction, and
    /// returns `None`.
    #[inline(always)]
    fn prepare_thunk(&mut self, register: Register) -> ExecResult<Option<Header>> {
        let offset = self.get(register).index();
        let header = Header(self.heap[offset]);
        if header.is(ObjectKind::Indirection) {
            self.set(register, self.heap[offset + 1]);
            self.jump(self.address());
            return Ok(None);
        }
        if header.is(ObjectKind::Blackhole) {
            cold_path();
            return Err(Stall::Loop);
        }
        self.charge_for_frame().map(|()| Some(header))
    }

    /// Makes an update frame for `thunk` that starts at the register `first`, and starts a new
    /// frame above it. `waiting` is the index of the stack slot that also receives the value.
    #[inline(always)]
    fn push_update(&mut self, first: Register, thunk: Word, waiting: usize) {
        self.set(first, thunk);
        self.set(first + 1, Word(waiting as u64));
        self.set(first + 2, FrameLink { address: Code::UPDATE, size: 2 }.word());
        self.switch_to(self.base + first as usize + UPDATE_FRAME_WORDS);
    }

    /// Loads a thunk's captured variables into this frame, overwrites the thunk with `new_header`
    /// and `payload`, and jumps to its code.
    #[inline(always)]
    fn start_thunk(&mut self, thunk: Word, header: Header, new_header: Header, payload: Word) {
        let offset = thunk.index();
        self.load(offset + 1, header.size(), 0);
        self.heap[offset..offset + 2].copy_from_slice(&[new_header.0, payload]);
        self.jump(header.address());
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, link: Register, function: Register, count: u32) -> ExecResult {
        let function = self.prepare_call(function, count)?;
        self.push_frame(link as usize, self.address() + 1);
        self.enter_function(function, count as usize)
    }

    #[inline(always)]
    pub(super) fn tail_apply(
        &mut self,
        first: Register,
        function: Register,
        count: u32,
    ) -> ExecResult {
        let function = self.prepare_call(function, count)?;
        (0..count).for_each(|index| self.set(index, self.get(first + index)));
        self.enter_function(function, count as usize)
    }

    #[inline(always)]
    pub(super) fn apply_rest(&mut self) -> ExecResult {
        let count = self.get(0).int() as u32;
        self.tail_apply(1, count + 1, count)
    }

    /// Returns the function in a register, after every check that could stall a call of it with
    /// `count` arguments. A function's tag is its arity, and a tag of 0 marks a partial
    /// application.
    #[inline(always)]
    fn prepare_call(&mut self, register: Register, count: u32) -> ExecResult<Word> {
        let function = self.value(register)?;
        if function.tag() != count {
            let stored =
                if function.tag() == 0 { Header(self.word(function.index())).size() } else { 1 };
            let partial = 1 + stored + count as usize;
            if self.free + partial > self.heap.len() {
                return heap_full(partial);
            }
            if partial >= WORK_PER_STEP as usize {
                cold_path();
                self.charge_for_copying(partial)?;
            }
        }
        self.charge_for_frame().map(|()| function)
    }

    /// Calls a function on the first `count` registers of this frame, whatever its arity is.
    #[inline(always)]
    fn enter_function(&mut self, mut function: Word, mut count: usize) -> ExecResult {
        if function.tag() as usize != count {
            let frame = &self.stack[self.base..];
            if function.tag() == 0 {
                let size = Header(self.code.words(self.heap, function.index(), 1)[0]).size();
                let partial = self.code.words(self.heap, function.index() + 1, size);
                (function, count) = unpack_partial(partial, frame, count);
            }
            let arity = function.tag() as usize;
            if count < arity {
                let partial = Word::object(self.free, 0);
                self.free += build_partial(&mut self.heap[self.free..], function, &frame[..count]);
                return self.pop_frame(partial);
            }
            if count > arity {
                save_extra_arguments(frame, arity, count - arity);
                let link = count - arity + 1;
                frame[link].set(FrameLink { address: Code::APPLY_REST, size: link }.word());
                self.switch_to(self.base + link + 1);
                count = arity;
            }
        }
        let mut entry = function.index() as Address;
        if function.is_object() {
            let header = Header(self.word(function.index()));
            self.load(function.index() + 1, header.size(), count as Register);
            entry = header.address();
        }
        self.jump(entry);
        Ok(())
    }
}

/// Inserts the stored arguments of a partial application before the `count` arguments in `frame`.
/// Returns the underlying function and the total number of arguments.
#[inline(never)]
fn unpack_partial(payload: &[Word], frame: &[Cell<Word>], count: usize) -> (Word, usize) {
    let stored = &payload[1..];
    (0..count).rev().for_each(|i| frame[stored.len() + i].set(frame[i].get()));
    frame.iter().zip(stored).for_each(|(slot, &word)| slot.set(word));
    (payload[0], stored.len() + count)
}

/// Writes a partial application at the start of `space`, and returns its size in words.
#[inline(never)]
fn build_partial(space: &mut [Word], function: Word, arguments: &[Cell<Word>]) -> usize {
    space[..2]
        .copy_from_slice(&[Header::new(ObjectKind::Words, 1 + arguments.len(), 0).0, function]);
    space[2..].iter_mut().zip(arguments).for_each(|(slot, argument)| *slot = argument.get());
    2 + arguments.len()
}

/// Rearranges an over-saturated call: the extra arguments become an `ApplyRest` frame, and the
/// first `arity` arguments move above that frame's link.
#[inline(never)]
fn save_extra_arguments(frame: &[Cell<Word>], arity: usize, extra: usize) {
    let copy = |to: usize, from: usize| frame[to].set(frame[from].get());
    // No copy overwrites a word that is still needed: the first arguments are parked above all the
    // others, and the extra ones never move up.
    (0..arity).rev().for_each(|i| copy(arity + extra + 2 + i, i));
    (0..extra).for_each(|i| copy(1 + i, arity + i));
    (0..arity).for_each(|i| copy(extra + 2 + i, arity + extra + 2 + i));
    frame[0].set(Word::from_i32(extra as i32));
}
