//! The limits on compiling. Each pass may create only so many nodes, and the host can interrupt any
//! pass.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use hm_core::typed::InterruptFlag;

/// Why compiling was abandoned.
#[derive(Clone, Copy)]
pub enum StopReason {
    /// A pass exceeded the node limit, which is this number.
    TooLarge(usize),
    Interrupted,
}

/// The node limit and the interrupt flag that every pass polls. A pass that is stopped may still
/// return, with meaningless code, so its caller must check again afterwards.
pub struct CompileLimits<'a> {
    pub max_nodes: usize,
    interrupt: Option<&'a InterruptFlag>,
    /// Why compiling stopped, if it has. This stays set even if the host clears the interrupt.
    stop: Cell<Option<StopReason>>,
}

impl<'a> CompileLimits<'a> {
    pub fn new(max_nodes: usize, interrupt: Option<&'a InterruptFlag>) -> CompileLimits<'a> {
        CompileLimits { max_nodes, interrupt, stop: Cell::new(None) }
    }

    /// Fails if a pass's count of `nodes` is over the limit, or if [`CompileLimits::check`] fails.
    pub fn check_nodes(&self, nodes: usize) -> Result<(), StopReason> {
        if nodes > self.max_nodes {
            self.stop.set(Some(StopReason::TooLarge(self.max_nodes)));
        }
        self.check()
    }

    /// Fails if the interrupt is set, or if any earlier check has failed.
    pub fn check(&self) -> Result<(), StopReason> {
        if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            self.stop.set(Some(StopReason::Interrupted));
        }
        self.stop.get().map_or(Ok(()), Err)
    }
}

/// Returns the cost of hashing or copying a name or a string literal, in nodes.
pub fn nodes_for_text(text: &str) -> usize {
    /// How many bytes of a string count as one node.
    const BYTES_PER_NODE: usize = 64;
    text.len() / BYTES_PER_NODE
}
