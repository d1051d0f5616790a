//! Links and simplifies each part of the library once, and keeps the [`Unit`] for later programs.
//!
//! Invariant: a unit depends only on its name. It is built from the library's sources, under fixed
//! limits, and a program is charged the same for it whether or not it was kept. So the code of a
//! program does not depend on what was compiled before it.

use std::cell::Cell;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::language::{CompileLimits, Expr};
use crate::link::{Lookup, Specialisation, Unit, link_unit};
use crate::optimise::simplify_unit;

/// The most nodes that the units of the process have together. A node takes about 100 bytes.
const CAPACITY: usize = 100_000;
/// The node limit for building one unit. The largest units are far below it.
const MAX_UNIT_NODES: usize = 400_000;
/// The most nodes that may be linked to build the units of one program. Units overlap, so past this
/// budget it is cheaper to link the library's sources into the program itself.
const BUDGET: usize = 50_000;
/// That budget is also at most the node limit divided by this.
const BUDGET_DIVISOR: usize = 4;

/// The units that all the programs of the process share.
pub static UNITS: LazyLock<UnitCache> = LazyLock::new(|| UnitCache::new(CAPACITY));

/// The units that have been built. The cache is emptied when it is full.
pub struct UnitCache {
    capacity: usize,
    contents: RwLock<Contents>,
}

#[derive(Default)]
struct Contents {
    /// Each unit, with the number of nodes that were linked to build it.
    units: FxHashMap<Specialisation, (Arc<Unit>, usize)>,
    /// The total size of the units.
    nodes: usize,
}

impl UnitCache {
    pub fn new(capacity: usize) -> UnitCache {
        UnitCache { capacity, contents: RwLock::default() }
    }

    /// Returns the supply of units for one program. `library` must find only the definitions that
    /// are the same in every session.
    pub fn supply<'a>(
        &'a self,
        library: Lookup<'a>,
        limits: &CompileLimits<'_>,
    ) -> impl Fn(&Specialisation) -> Option<Arc<Unit>> + use<'a> {
        let budget = Cell::new(BUDGET.min(limits.max_nodes / BUDGET_DIVISOR));
        move |name| {
            // The first unit that fails or does not fit leaves no budget, so no other is built.
            let available = budget.take();
            let (unit, cost) = (available > 0).then(|| self.unit(name, library))??;
            budget.set(available.checked_sub(cost)?);
            Some(unit)
        }
    }

    /// Returns the number of units that are kept, and their total size.
    #[cfg(test)]
    pub fn kept(&self) -> (usize, usize) {
        let units = &self.contents.read().unwrap().units;
        (units.len(), units.values().map(|kept| total_size(&kept.0.definitions)).sum())
    }

    fn unit(&self, name: &Specialisation, library: Lookup<'_>) -> Option<(Arc<Unit>, usize)> {
        let contents = self.contents.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(kept) = contents.units.get(name) {
            return Some(kept.clone());
        }
        // Other threads can use the cache while this one builds.
        drop(contents);
        let built = build(name, library)?;
        self.keep(name, built.clone());
        Some(built)
    }

    fn keep(&self, name: &Specialisation, built: (Arc<Unit>, usize)) {
        let size = total_size(&built.0.definitions);
        let mut contents = self.contents.write().unwrap_or_else(PoisonError::into_inner);
        if contents.nodes + size > self.capacity {
            *contents = Contents::default();
        }
        if size <= self.capacity && contents.units.insert(name.clone(), built).is_none() {
            contents.nodes += size;
        }
    }
}

fn build(name: &Specialisation, library: Lookup<'_>) -> Option<(Arc<Unit>, usize)> {
    let limits = &CompileLimits::new(MAX_UNIT_NODES, None);
    let (mut program, names) = link_unit(name, library, limits).ok()?;
    let cost = total_size(&program.definitions);
    simplify_unit(&mut program, limits);
    Some((Arc::new(Unit { definitions: program.definitions, names }), cost))
}

fn total_size(definitions: &[Expr]) -> usize {
    definitions.iter().map(Expr::size).sum()
}
