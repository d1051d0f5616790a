//! The definitions that a search takes in.
//!
//! A name without a signature has whatever type its definition gave it, mistakes and all. So the
//! mistake may be in a *helper*, which the failing unit uses, and every *caller* of either has a
//! say in what was meant. A signature ends both relations.

use rustc_hash::FxHashSet;

use crate::infer::{BinderType, Context, InferenceState, Unit};
use crate::resolve::Target;
use crate::source::Span;

/// The most source, in bytes, that a region takes in for helpers, and again for callers.
const MOST_BYTES: usize = 3000;
/// How many neighbours of one unit are looked at.
const MOST_NEIGHBOURS: usize = 64;

/// Units by position, which is an order in which they can be inferred.
#[derive(Clone)]
pub struct Region {
    pub failing: usize,
    /// The failing unit and its helpers, the nearest if there are many.
    pub suspected: Vec<usize>,
    /// Those and their callers, again the nearest.
    pub all: Vec<usize>,
}

impl Region {
    pub fn alone(failing: usize) -> Region {
        Region { failing, suspected: vec![failing], all: vec![failing] }
    }
}

/// Which units use which. The vectors are by position.
pub struct Dependencies<'a> {
    pub units: &'a [Unit],
    helpers: Vec<Vec<usize>>,
    callers: Vec<Vec<usize>>,
    bytes: Vec<usize>,
    /// Its mistakes have been reported, so it is in no later region.
    is_closed: Vec<bool>,
    /// The code of each unit, in source order.
    extents: Vec<(Span, usize)>,
}

impl<'a> Dependencies<'a> {
    pub fn new(context: Context<'_>, units: &'a [Unit]) -> Dependencies<'a> {
        let (Context { ast, resolution, .. }, count) = (context, units.len());
        let (mut extents, mut bytes) = (Vec::new(), vec![0; count]);
        // By binder: the unit that infers its type.
        let mut owners = vec![None; ast.binders.len()];
        for (position, &unit) in units.iter().enumerate() {
            let mut add = |span: Span| {
                extents.push((span, position));
                bytes[position] += span.range().len();
            };
            match unit {
                Unit::Result(..) => add(unit.head(context)),
                _ => unit.bindings(context).iter().for_each(|&it| add(ast[it].span)),
            }
            for binder in unit.binders(context) {
                if resolution.signature(binder).is_none() {
                    owners[binder.index()] = Some(position);
                }
            }
        }
        extents.sort_by_cached_key(|(span, _)| span.start as usize);

        let (helpers, callers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let is_closed = vec![false; count];
        let mut this = Dependencies { units, helpers, callers, bytes, is_closed, extents };
        let mut edges = FxHashSet::default();
        for expr in ast.exprs.since(0).ids() {
            if let Target::Local(binder) = resolution.target(expr)
                && let Some(helper) = owners[binder.index()]
                && let Some(caller) = this.unit_at(ast[expr].span)
                && caller != helper
                && edges.insert((caller, helper))
            {
                this.helpers[caller].push(helper);
                this.callers[helper].push(caller);
            }
        }
        this
    }

    pub fn region(&self, failing: usize, can_afford_others: bool) -> Region {
        if !can_afford_others {
            return Region::alone(failing);
        }
        let suspected = self.nearest(&self.helpers, &[failing]);
        Region { failing, all: self.nearest(&self.callers, &suspected), suspected }
    }

    /// The region with every unit whose type depends on the code at `place`, unless those are
    /// more than `most`. Also gives the steps that it took to find out.
    pub fn with_every_caller(
        &self,
        region: &Region,
        place: Span,
        most: usize,
    ) -> (Option<Vec<usize>>, usize) {
        let mut pending = Vec::from_iter(self.unit_at(place));
        let (mut seen, mut steps): (FxHashSet<usize>, _) = (pending.iter().copied().collect(), 0);
        while let Some(unit) = pending.pop() {
            steps += self.callers[unit].len();
            if steps > most {
                return (None, most);
            }
            for &caller in &self.callers[unit] {
                if !self.is_closed[caller] && seen.insert(caller) {
                    pending.push(caller);
                }
            }
        }
        seen.extend(&region.all);
        (Some(in_order(seen)), steps)
    }

    /// Like [`Dependencies::close`], for the unit that has the code at `place`.
    pub fn close_at(&mut self, place: Span, context: Context<'_>, state: &mut InferenceState) {
        if let Some(position) = self.unit_at(place) {
            self.close(position, context, state);
        }
    }

    /// Leaves out a unit from now on. Its names fit every use, so its other callers stop failing.
    pub fn close(&mut self, position: usize, context: Context<'_>, state: &mut InferenceState) {
        if std::mem::replace(&mut self.is_closed[position], true) {
            return;
        }
        for binder in self.units[position].binders(context) {
            state.binders[binder.index()] = BinderType::Broken;
        }
        // What was inferred from those names is in doubt, however indirectly.
        let mut pending = self.callers[position].clone();
        while let Some(caller) = pending.pop() {
            let mut is_news = false;
            for binder in self.units[caller].binders(context) {
                if let BinderType::Polymorphic(polytype) = &state.binders[binder.index()] {
                    state.binders[binder.index()] = BinderType::Tainted(polytype.clone());
                    is_news = true;
                }
            }
            if is_news {
                pending.extend(&self.callers[caller]);
            }
        }
    }

    /// `start`, and what `edges` lead to from there, breadth first until there is no more room.
    fn nearest(&self, edges: &[Vec<usize>], start: &[usize]) -> Vec<usize> {
        let (mut found, mut next, mut room) = (start.to_vec(), 0, MOST_BYTES);
        let mut seen: FxHashSet<usize> = start.iter().copied().collect();
        while let Some(&unit) = found.get(next) {
            for &other in edges[unit].iter().take(MOST_NEIGHBOURS) {
                if !self.is_closed[other] && self.bytes[other] <= room && seen.insert(other) {
                    room -= self.bytes[other];
                    found.push(other);
                }
            }
            next += 1;
        }
        in_order(seen)
    }

    fn unit_at(&self, place: Span) -> Option<usize> {
        let after = self.extents.partition_point(|(span, _)| span.start <= place.start);
        self.extents[..after].last().filter(|(span, _)| span.contains(place)).map(|it| it.1)
    }
}

fn in_order(positions: FxHashSet<usize>) -> Vec<usize> {
    let mut positions: Vec<usize> = positions.into_iter().collect();
    positions.sort_unstable();
    positions
}
