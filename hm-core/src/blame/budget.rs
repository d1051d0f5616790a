//! What the search may spend, in the units of `Outcome::cost`. Every part of it is a constant or
//! in proportion to the program, so the whole search is linear.

/// For all the units of a program together, first come first served.
const SHARED: usize = 3_000_000;
/// The shared part also pays for this many runs of the whole program, to check rewrites' callers.
const RUNS_OF_PROGRAM: usize = 2;

/// Beyond that, each failing unit gets this many runs of its own.
const RUNS_PER_UNIT: usize = 24;
const MOST_PER_UNIT: usize = 8_000_000;

pub struct Budget {
    shared: usize,
    own: usize,
    spent: usize,
    /// The host's limit on all that is spent.
    most: usize,
}

impl Budget {
    pub fn new(program_cost: usize, most: usize) -> Budget {
        let extra = (program_cost * RUNS_OF_PROGRAM).min(MOST_PER_UNIT);
        Budget { shared: SHARED + extra, own: 0, spent: 0, most }
    }

    pub fn start_unit(&mut self, cost: usize) {
        self.own = (cost * RUNS_PER_UNIT).min(MOST_PER_UNIT);
    }

    pub fn left(&self) -> usize {
        (self.own + self.shared).min(self.most.saturating_sub(self.spent))
    }

    pub fn has_shared(&self) -> bool {
        self.shared > 0 && self.spent < self.most
    }

    pub fn spend(&mut self, cost: usize) {
        self.shared = self.shared.saturating_sub(cost.saturating_sub(self.own));
        self.own = self.own.saturating_sub(cost);
        self.spent += cost;
    }

    pub fn spent(&self) -> usize {
        self.spent
    }
}
