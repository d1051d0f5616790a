//! Showing that some work needs no more than so much stack.

/// Does the work on a new thread with a stack of this size.
pub fn on_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work);
        thread.expect("the thread starts").join().expect("the work does not panic")
    })
}
