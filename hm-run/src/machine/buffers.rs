//! Each thread caches the stack and the heap of its last run, if they are small, so that the next
//! run allocates nothing.

use std::cell::Cell;

use super::heap::Heap;
use super::host::HostValue;
use crate::bytecode::Word;

/// Buffers whose total capacity is more than this many words are freed instead of cached.
const MAX_CACHED_WORDS: usize = 1 << 14;

/// The stack and the heap of a run. They need no clearing between runs, because a run reads no word
/// that it has not written.
#[derive(Default)]
pub struct Buffers {
    pub(super) stack: Vec<Word>,
    pub(super) heap: Heap,
    pub(super) host_values: Vec<HostValue<'static>>,
}

thread_local! {
    static CACHED: Cell<Option<Box<Buffers>>> = const { Cell::new(None) };
}

impl Buffers {
    /// Takes this thread's cached buffers. A run inside a host function gets new buffers, as does a
    /// run on a thread that is exiting.
    #[inline]
    pub fn take() -> Box<Buffers> {
        CACHED.try_with(Cell::take).ok().flatten().unwrap_or_default()
    }

    /// Caches the buffers for this thread's next run, unless they are too large.
    #[inline]
    pub fn recycle(mut self: Box<Buffers>, host_values: Vec<HostValue<'static>>) {
        self.host_values = host_values;
        let Buffers { stack, heap, host_values } = &*self;
        let words = stack.capacity() + heap.words.capacity() + heap.spare.capacity();
        let bytes =
            heap.text.string.capacity() + host_values.capacity() * size_of::<HostValue<'_>>();
        if words + bytes / size_of::<Word>() <= MAX_CACHED_WORDS {
            _ = CACHED.try_with(|cached| cached.set(Some(self)));
        }
    }
}
