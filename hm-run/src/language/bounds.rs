//! What compiling may take: each pass has a limit on its nodes, and a host can interrupt any of them.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use hm_core::checked::InterruptFlag;

/// Why compiling has been given up.
#[derive(Clone, Copy)]
pub enum Stop {
    /// A pass has made more nodes than these.
    TooLarge(usize),
    Interrupted,
}

/// A pass that is stopped may finish with any code at all, so its caller asks for the verdict.
pub struct Bounds<'a> {
    pub most_nodes: usize,
    interrupt: Option<&'a InterruptFlag>,
    /// It stays set even if the interrupt is cleared.
    stop: Cell<Option<Stop>>,
}

impl<'a> Bounds<'a> {
    pub fn new(most_nodes: usize, interrupt: Option<&'a InterruptFlag>) -> Bounds<'a> {
        Bounds { most_nodes, interrupt, stop: Cell::new(None) }
    }

    /// Whether a pass that has made so many nodes may go on.
    pub fn allow(&self, nodes: usize) -> bool {
        if nodes > self.most_nodes {
            self.stop.set(Some(Stop::TooLarge(self.most_nodes)));
        }
        !self.is_stopped()
    }

    pub fn is_stopped(&self) -> bool {
        if self.interrupt.is_some_and(|it| it.load(Ordering::Relaxed)) {
            self.stop.set(Some(Stop::Interrupted));
        }
        self.stop.get().is_some()
    }

    pub fn verdict(&self) -> Result<(), Stop> {
        self.stop.get().map_or(Ok(()), Err)
    }
}

/// How many nodes it counts as to hash or copy a name or a literal.
pub fn nodes_for_text(text: &str) -> usize {
    const BYTES_PER_NODE: usize = 64;
    text.len() / BYTES_PER_NODE
}
