//! What compiling may take: each pass has a limit on its nodes, and a host can interrupt any of them.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use hm_core::typed::InterruptFlag;

/// Why compiling has been given up.
#[derive(Clone, Copy)]
pub enum Stop {
    /// A pass has made more nodes than these.
    TooLarge(usize),
    Interrupted,
}

/// A pass that is stopped may finish with any code at all, so its caller checks again.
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

    /// Fails if a pass that has made so many nodes may not go on.
    pub fn check_nodes(&self, nodes: usize) -> Result<(), Stop> {
        if nodes > self.most_nodes {
            self.stop.set(Some(Stop::TooLarge(self.most_nodes)));
        }
        self.check()
    }

    /// Fails if compiling is to stop, or ever has been.
    pub fn check(&self) -> Result<(), Stop> {
        if self.interrupt.is_some_and(|it| it.load(Ordering::Relaxed)) {
            self.stop.set(Some(Stop::Interrupted));
        }
        self.stop.get().map_or(Ok(()), Err)
    }
}

/// How many nodes it counts as to hash or copy a name or a literal.
pub fn nodes_for_text(text: &str) -> usize {
    const BYTES_PER_NODE: usize = 64;
    text.len() / BYTES_PER_NODE
}
