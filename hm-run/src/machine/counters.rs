//! Counters of the work that the processor has done on this thread, for the tests of fuel.

use std::cell::Cell;

thread_local! {
    static COUNTS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

pub fn add(instructions: usize, words: usize) {
    let before = COUNTS.get();
    COUNTS.set((before.0 + instructions, before.1 + words));
}

/// Returns the numbers of instructions executed and of words allocated since the last call.
pub fn take() -> (usize, usize) {
    COUNTS.take()
}
