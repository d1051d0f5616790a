//! [`Budget`]: the limits on the fuel and the memory of one run.

/// The fuel of a run whose host sets no budget.
const DEFAULT_FUEL_STEPS: u64 = 100_000_000;
/// The memory limit of a run whose host sets no budget.
const DEFAULT_MEMORY_BYTES: usize = 256 << 20;

/// The fuel and the memory of one run, for [`Engine::with_budget`](crate::Engine::with_budget).
/// Compiling a snippet with arguments may spend up to one budget too, on evaluating its constants.
///
/// ```
/// use hm::run::{Budget, Engine};
///
/// let engine = Engine::new().with_budget(Budget::default().with_fuel(10_000).with_memory(1 << 20));
/// assert_eq!(engine.eval::<i64>("sum [1 .. 100]")?, 5050);
/// assert_eq!(engine.eval::<i64>("sum [1 ..]").unwrap_err().code(), hm::Code::OutOfFuel);
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub(crate) fuel: u64,
    pub(crate) memory: usize,
}

impl Budget {
    /// Sets the most steps that a run may take. A step is a call, the evaluation of a thunk, 64
    /// instructions between those, 64 bytes of text that the library works on, or a byte or an item
    /// that is converted to or from Rust. A run that needs more fails with `out-of-fuel`, as in
    /// [`Budget`]'s example.
    #[must_use]
    pub fn with_fuel(self, steps: u64) -> Budget {
        Budget { fuel: steps, ..self }
    }

    /// Sets the most bytes of live data that a run may have, including the machine's stack.
    ///
    /// ```
    /// use hm::run::{Budget, Engine};
    ///
    /// let engine = Engine::new().with_budget(Budget::default().with_memory(1 << 16));
    /// assert_eq!(engine.eval::<i64>("last [1 .. 100000]")?, 100_000);
    /// let kept = engine.eval::<i64>("head (reverse [1 .. 100000])");
    /// assert_eq!(kept.unwrap_err().code(), hm::Code::OutOfMemory);
    /// # Ok::<(), hm::Error>(())
    /// ```
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Budget {
        Budget { memory: bytes, ..self }
    }
}

/// The default budget is 100 million steps and 256 MiB.
impl Default for Budget {
    fn default() -> Budget {
        Budget { fuel: DEFAULT_FUEL_STEPS, memory: DEFAULT_MEMORY_BYTES }
    }
}
