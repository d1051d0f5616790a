//! Provides enough stack for recursive walks over deeply nested syntax.
//!
//! The parser and the typing rules recurse once for each level of nesting, because they are easiest
//! to read that way. Ordinary programs are checked on the caller's stack. A more deeply nested
//! program is checked on a new thread with a large enough stack, of which only the part in use
//! takes up memory. WebAssembly has no threads, so there the same thread moves to a new stack.

/// The number of levels of recursion that the caller's own stack is assumed to hold.
const ON_CALLERS_STACK: usize = 48;

/// The number of levels of recursion that the largest stack holds. WebAssembly also keeps a part of
/// each call on its engine's stack, which cannot be replaced. The number for it is what that stack
/// holds of the checker's costliest levels in a worker of Chromium, with some to spare.
const MAX_DEPTH: usize = if cfg!(target_family = "wasm") { 500 } else { 120_000 };

/// The number of levels of recursion that the middle size of stack holds.
const ON_MEDIUM_STACK: usize = MAX_DEPTH / 10;

/// The stack that is reserved for each level: twice what the costliest level takes in a debug
/// build.
const BYTES_PER_LEVEL: usize = 8 << 10;

/// The number of levels of recursion that each size of stack holds, in ascending order.
pub const CAPACITIES: [usize; 3] = [ON_CALLERS_STACK, ON_MEDIUM_STACK, MAX_DEPTH];

/// Runs `work`, which recurses `depth` levels deep, on a stack that is large enough. Returns `None`
/// if `depth` exceeds the largest stack, or if a thread is needed and cannot be started.
pub fn with_stack<T: Send>(depth: usize, work: impl FnOnce() -> T + Send) -> Option<T> {
    let (mut work, mut result) = (Some(work), None);
    // `run` has no type parameter, so the code that starts a thread is compiled only once.
    run(depth, &mut || result = work.take().map(|work| work()));
    result
}

fn run(depth: usize, work: &mut (dyn FnMut() + Send)) {
    match CAPACITIES.into_iter().find(|&levels| depth <= levels) {
        Some(ON_CALLERS_STACK) => work(),
        Some(levels) => on_new_stack(levels * BYTES_PER_LEVEL, work),
        None => {}
    }
}

#[cfg(not(target_family = "wasm"))]
fn on_new_stack(bytes: usize, work: &mut (dyn FnMut() + Send)) {
    std::thread::scope(|scope| {
        if let Ok(handle) = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work)
        {
            handle.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload));
        }
    })
}

#[cfg(target_family = "wasm")]
fn on_new_stack(bytes: usize, work: &mut (dyn FnMut() + Send)) {
    stacker::grow(bytes, work)
}
