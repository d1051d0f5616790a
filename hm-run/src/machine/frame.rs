//! The layout of stack frames. A frame is a window of registers on the stack, as in Lua. The word
//! below each frame is its *link*, which holds the return address and the size of the caller's
//! frame.
//!
//! Two kinds of frame belong to no function. An `Update` frame holds a thunk under evaluation, and
//! the index of the stack slot that waits for the thunk's value. An `ApplyRest` frame holds the
//! extra arguments of an over-saturated call: a count, and then that many arguments.

use crate::bytecode::{Address, Word};

/// A link word has the return address in its low half, and the frame size from this bit up.
const SIZE_SHIFT: u32 = 32;

/// The decoded link of a frame.
#[derive(Clone, Copy)]
pub struct FrameLink {
    /// The address at which the caller resumes.
    pub address: Address,
    /// The number of the caller's registers below the link.
    pub size: usize,
}

/// A frame, as the collector and the search for a fault's site see it.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The address at which the frame resumes.
    pub address: Address,
    /// The stack index of the frame's register 0.
    pub base: usize,
    /// The number of registers below the next frame's link, or `usize::MAX` for the top frame.
    pub size: usize,
}

impl FrameLink {
    #[inline(always)]
    pub fn word(self) -> Word {
        Word((self.size as u64) << SIZE_SHIFT | u64::from(self.address))
    }

    #[inline(always)]
    pub fn of(word: Word) -> FrameLink {
        FrameLink { address: word.0 as Address, size: word.index() }
    }
}

impl Frame {
    /// Returns the frame below this one, or `None` for the bottom frame, whose base is `floor`.
    pub fn caller(self, stack: &[Word], floor: usize) -> Option<Frame> {
        let FrameLink { address, size } =
            (self.base > floor).then(|| FrameLink::of(stack[self.base - 1]))?;
        Some(Frame { address, base: self.base - 1 - size, size })
    }
}

/// Iterates over the frames, from `top` down to the bottom frame.
pub fn frames(stack: &[Word], top: Frame, floor: usize) -> impl Iterator<Item = Frame> {
    std::iter::successors(Some(top), move |frame| frame.caller(stack, floor))
}
