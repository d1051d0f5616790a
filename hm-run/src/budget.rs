//! What one run may use.

/// The fuel and the memory of one run, for [`Engine::with_budget`](crate::Engine::with_budget).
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
    /// Sets the number of steps. A step is a call, the evaluation of a thunk, 64 instructions in
    /// between, or a character or an item that is converted. A run that needs more is `out-of-fuel`, as in [`Budget`]'s example.
    #[must_use]
    pub fn with_fuel(self, steps: u64) -> Budget {
        Budget { fuel: steps, ..self }
    }

    /// Sets the bytes of live data, which include the machine's stack.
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

/// 100 million steps and 256 MiB.
impl Default for Budget {
    fn default() -> Budget {
        Budget { fuel: 100_000_000, memory: 256 << 20 }
    }
}
