//! A thread keeps the small buffers of its last run, so that the next one allocates nothing.

use std::cell::Cell;

use super::heap::Heap;
use crate::bytecode::Word;

/// Buffers with room for more words than this go back to the system.
const MOST_KEPT: usize = 1 << 14;

/// What they held does not matter: a run reads no word that it has not written.
#[derive(Default)]
pub struct Buffers {
    pub(super) stack: Vec<Word>,
    pub(super) heap: Heap,
}

thread_local! {
    static KEPT: Cell<Option<Box<Buffers>>> = const { Cell::new(None) };
}

impl Buffers {
    /// A run inside a host function gets new ones, as does a run on a thread that is ending.
    #[inline]
    pub fn take() -> Box<Buffers> {
        KEPT.try_with(Cell::take).ok().flatten().unwrap_or_default()
    }

    #[inline]
    pub fn keep(self: Box<Buffers>) {
        let Buffers { stack, heap } = &*self;
        if stack.capacity() + heap.words.capacity() + heap.spare.capacity() <= MOST_KEPT {
            _ = KEPT.try_with(|kept| kept.set(Some(self)));
        }
    }
}
