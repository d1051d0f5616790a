//! Stack room for walks over deeply nested syntax.
//!
//! The parser and the typing rules recurse once for each level of nesting, because that is how
//! they read best. Ordinary programs run on the caller's stack. A deeper one starts again on a
//! thread with a stack to match, of which only the part in use takes up memory.

use std::{panic, thread};

/// The levels of recursion that the caller's own stack is trusted to hold.
const ON_CALLERS_STACK: usize = 48;

/// The most levels of recursion there is ever room for.
pub const DEEPEST: usize = 120_000;

/// Twice what the costliest level takes in a debug build.
const BYTES_PER_LEVEL: usize = 8 << 10;

/// The work would recurse deeper than it was given room for.
pub struct OutOfRoom;

/// Calls `work` with the levels of recursion it may use, and again with more until they suffice.
pub fn with_room<T: Send>(
    work: &(dyn Fn(usize) -> Result<T, OutOfRoom> + Sync),
) -> Result<T, OutOfRoom> {
    work(ON_CALLERS_STACK)
        .or_else(|OutOfRoom| on_new_thread(DEEPEST / 10, work))
        .or_else(|OutOfRoom| on_new_thread(DEEPEST, work))
}

fn on_new_thread<T: Send>(
    levels: usize,
    work: &(dyn Fn(usize) -> Result<T, OutOfRoom> + Sync),
) -> Result<T, OutOfRoom> {
    let mut result = Err(OutOfRoom);
    run_with_stack(levels * BYTES_PER_LEVEL, &mut || result = work(levels));
    result
}

/// Does nothing where no thread can be started.
fn run_with_stack(bytes: usize, work: &mut (dyn FnMut() + Send)) {
    thread::scope(|scope| {
        if let Ok(handle) = thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work) {
            handle.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
        }
    });
}
