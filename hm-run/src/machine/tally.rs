//! For tests: what the processor has done on this thread.

use std::cell::Cell;

thread_local! {
    static DONE: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

pub fn add(instructions: usize, words: usize) {
    let before = DONE.get();
    DONE.set((before.0 + instructions, before.1 + words));
}

/// The instructions that have been run and the words that have been allocated since the last call.
pub fn take() -> (usize, usize) {
    DONE.take()
}
