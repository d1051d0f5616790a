//! The limit on the work of the search, in steps (see `UnitOutcome::cost`). Every part of the
//! budget is a constant or is proportional to the program, so the whole search is linear.

/// The steps that all the units of a program share. The units that are searched first can use them
/// all.
const SHARED_STEPS: usize = 3_000_000;
/// The shared steps are raised by the cost of this many runs of the whole program, so that a
/// rewrite can be checked against all its callers.
const RUNS_OF_PROGRAM: usize = 2;

/// Besides the shared steps, each failing unit gets the cost of inferring it this many times.
const RUNS_PER_UNIT: usize = 24;
/// The limit on one unit's own steps, and also on what `RUNS_OF_PROGRAM` adds to the shared ones.
const MAX_STEPS_PER_UNIT: usize = 8_000_000;

pub struct Budget {
    /// The shared steps that are left.
    shared: usize,
    /// The current unit's own steps that are left. They are charged before the shared ones.
    own: usize,
    used: usize,
    /// The host's limit on `used`.
    limit: usize,
}

impl Budget {
    pub fn new(program_cost: usize, limit: usize) -> Budget {
        let extra = (program_cost * RUNS_OF_PROGRAM).min(MAX_STEPS_PER_UNIT);
        Budget { shared: SHARED_STEPS + extra, own: 0, used: 0, limit }
    }

    pub fn start_unit(&mut self, cost: usize) {
        self.own = (cost * RUNS_PER_UNIT).min(MAX_STEPS_PER_UNIT);
    }

    pub fn remaining(&self) -> usize {
        (self.own + self.shared).min(self.limit.saturating_sub(self.used))
    }

    pub fn has_shared(&self) -> bool {
        self.shared > 0 && self.used < self.limit
    }

    pub fn charge(&mut self, cost: usize) {
        self.shared = self.shared.saturating_sub(cost.saturating_sub(self.own));
        self.own = self.own.saturating_sub(cost);
        self.used += cost;
    }

    pub fn used(&self) -> usize {
        self.used
    }
}
