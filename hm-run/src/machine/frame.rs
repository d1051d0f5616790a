//! Frames. The word below each one is its *link*: where to go on, and how large the caller's frame is.
//!
//! Two kinds belong to no function. That of `Update` holds a thunk, and the place in the stack that
//! waits for its value. That of `ApplyRest` holds a count, and that many arguments.

use crate::bytecode::{Address, Word};

#[derive(Clone, Copy)]
pub struct Link {
    pub address: Address,
    /// The number of the caller's registers below the link.
    pub size: usize,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub address: Address,
    pub base: usize,
    /// How many registers lie below the next link. The top frame has no bound.
    pub size: usize,
}

impl Link {
    #[inline(always)]
    pub fn word(self) -> Word {
        Word((self.size as u64) << 32 | u64::from(self.address))
    }

    #[inline(always)]
    pub fn of(word: Word) -> Link {
        Link { address: word.0 as Address, size: word.place() }
    }
}

impl Frame {
    pub fn caller(self, stack: &[Word], floor: usize) -> Option<Frame> {
        let Link { address, size } = (self.base > floor).then(|| Link::of(stack[self.base - 1]))?;
        Some(Frame { address, base: self.base - 1 - size, size })
    }
}

pub fn frames(stack: &[Word], top: Frame, floor: usize) -> impl Iterator<Item = Frame> {
    std::iter::successors(Some(top), move |frame| frame.caller(stack, floor))
}
