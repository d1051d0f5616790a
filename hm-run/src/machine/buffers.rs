//! A thread keeps the small buffers of its last run, so that the next one allocates nothing.

use std::cell::Cell;

use super::host::Held;
use crate::bytecode::Word;

/// A buffer with room for more items than this goes back to the system.
const MOST_KEPT: usize = 1 << 13;

/// Only their capacity matters: a run reads no word that it has not written.
#[derive(Default)]
pub struct Buffers<'a> {
    pub stack: Vec<Word>,
    pub heap: Vec<Word>,
    pub held: Vec<Held<'a>>,
}

thread_local! {
    static KEPT: Cell<Buffers<'static>> =
        const { Cell::new(Buffers { stack: Vec::new(), heap: Vec::new(), held: Vec::new() }) };
}

impl<'a> Buffers<'a> {
    /// A run inside a host function finds none, and neither does one on a thread that is ending.
    #[inline]
    pub fn take() -> Buffers<'a> {
        KEPT.try_with(Cell::take).unwrap_or_default()
    }

    #[inline]
    pub fn keep(self) {
        let Buffers { stack, heap, mut held } = self;
        held.clear();
        if stack.capacity().max(heap.capacity()).max(held.capacity()) <= MOST_KEPT {
            // Collecting an empty vector keeps its allocation, and lets go of the lifetime.
            let held = held.into_iter().map(|_| Held::Moved(0)).collect();
            _ = KEPT.try_with(|kept| kept.set(Buffers { stack, heap, held }));
        }
    }
}
