//! [`Interrupt`]: stops a run or the compiler from another thread.

use std::sync::atomic::Ordering;

use hm_core::typed::InterruptFlag;

use crate::machine::Monitor;

/// A flag that stops runs, and stops an engine while it loads or compiles. Clones share one flag.
///
/// While it is raised, every run that was given it ends with the code `interrupted`, within
/// milliseconds. So do `load`, `compile` and `eval`, though on a text of megabytes that can take a
/// second or two. It does not cut short a host function or a collection of the heap. It stays
/// raised until it is cleared, so it cannot be missed by a run that is just starting.
///
/// ```
/// use hm::run::{Budget, Engine, Interrupt};
///
/// let interrupt = Interrupt::new();
/// let endless = Budget::default().with_fuel(u64::MAX);
/// let engine = Engine::new().with_budget(endless).with_interrupt(&interrupt);
/// std::thread::scope(|scope| {
///     let run = scope.spawn(|| engine.eval::<i64>("length (cycle [1])"));
///     interrupt.raise();
///     assert_eq!(run.join().unwrap().unwrap_err().code(), hm::Code::Interrupted);
/// });
///
/// interrupt.clear();
/// assert_eq!(engine.eval::<i64>("1 + 1")?, 2);
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(pub(super) InterruptFlag);

impl Interrupt {
    /// Creates an interrupt that is not raised. [`Interrupt`] has an example.
    pub fn new() -> Interrupt {
        Interrupt::default()
    }

    /// Stops the current and future runs that were given this interrupt. [`Interrupt`] has an
    /// example.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lowers the flag, so that later runs are not stopped. [`Interrupt`] has an example.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

impl Monitor for Option<&Interrupt> {
    fn poll(&mut self) -> bool {
        self.is_none_or(|interrupt| !interrupt.0.load(Ordering::Relaxed))
    }
}
