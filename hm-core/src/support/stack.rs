//! Stack for walks over deeply nested syntax.
//!
//! The parser and the typing rules recurse once for each level of nesting, because that is how
//! they read best. Ordinary programs run on the caller's stack. Work on a deeper one moves to a
//! thread with a stack to match, of which only the part in use takes up memory.

use std::{panic, thread};

/// The levels of recursion that the caller's own stack is trusted to hold.
const ON_CALLERS_STACK: usize = 48;

/// The most levels of recursion there is ever room for.
pub const DEEPEST: usize = 120_000;

/// Twice what the costliest level takes in a debug build.
const BYTES_PER_LEVEL: usize = 8 << 10;

/// The levels of recursion that each size of stack holds, from the smallest.
pub const CAPACITIES: [usize; 3] = [ON_CALLERS_STACK, DEEPEST / 10, DEEPEST];

/// Runs `work`, which recurses `depth` levels deep, on a stack that holds that. It gives nothing if
/// there is no such stack, as where no thread can be started.
pub fn with_stack<T: Send>(depth: usize, work: impl FnOnce() -> T + Send) -> Option<T> {
    let (mut work, mut result) = (Some(work), None);
    // Without a type parameter, the code that starts a thread is compiled only once.
    run(depth, &mut || result = work.take().map(|work| work()));
    result
}

fn run(depth: usize, work: &mut (dyn FnMut() + Send)) {
    match CAPACITIES.into_iter().find(|&levels| depth <= levels) {
        Some(ON_CALLERS_STACK) => work(),
        Some(levels) => thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(levels * BYTES_PER_LEVEL);
            if let Ok(handle) = builder.spawn_scoped(scope, work) {
                handle.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
            }
        }),
        None => {}
    }
}
