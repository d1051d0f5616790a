//! The *region* of a search: the top-level units that are inferred again together.
//!
//! A name without a signature has whatever type its definition gave it, even if that definition has
//! a mistake. So the mistake may be in a *helper*, which is a unit that the failing unit uses.
//! Every *caller* of the failing unit or of a helper also constrains the type that was meant.
//! Neither relation passes through a name that has a signature.

use rustc_hash::FxHashSet;

use crate::infer::{BinderType, Context, InferenceState, Unit};
use crate::resolve::Target;
use crate::source::Span;

/// The bytes of source that a region may include for helpers. It may include as many again for
/// callers.
const MAX_REGION_BYTES: usize = 3000;
/// The number of one unit's helpers, or of its callers, that are considered for a region.
const MAX_NEIGHBOURS: usize = 64;

/// The units of one search. Each is given by its index in inference order, and the lists are
/// sorted, so the units can be inferred in the order listed.
#[derive(Clone)]
pub struct Region {
    pub failing: usize,
    /// The units that may hold the culprit: the failing unit and its nearest helpers.
    pub blameable: Vec<usize>,
    /// The `blameable` units and their nearest callers.
    pub all: Vec<usize>,
}

impl Region {
    pub fn alone(failing: usize) -> Region {
        Region { failing, blameable: vec![failing], all: vec![failing] }
    }
}

/// The graph of which units use which. `helpers`, `callers`, `bytes` and `is_excluded` are indexed
/// like `units`.
pub struct Dependencies<'a> {
    pub units: &'a [Unit],
    helpers: Vec<Vec<usize>>,
    callers: Vec<Vec<usize>>,
    /// The length of each unit's source.
    bytes: Vec<usize>,
    /// Whether the unit has been searched or blamed already, and so is kept out of later regions.
    is_excluded: Vec<bool>,
    /// The span of each binding or snippet expression, with the index of its unit, in source order.
    extents: Vec<(Span, usize)>,
}

impl<'a> Dependencies<'a> {
    pub fn new(context: Context<'_>, units: &'a [Unit]) -> Dependencies<'a> {
        let (Context { ast, resolution, .. }, count) = (context, units.len());
        let (mut extents, mut bytes) = (Vec::new(), vec![0; count]);
        // This maps each top-level binder without a signature to the unit that infers its type.
        let mut owners = vec![None; ast.binders.len()];
        for (position, &unit) in units.iter().enumerate() {
            let mut add = |span: Span| {
                extents.push((span, position));
                bytes[position] += span.range().len();
            };
            match unit {
                Unit::Result(..) => add(unit.head_span(context)),
                _ => unit.bindings(context).iter().for_each(|&binding| add(ast[binding].span)),
            }
            for binder in unit.binders(context) {
                if resolution.signature(binder).is_none() {
                    owners[binder.index()] = Some(position);
                }
            }
        }
        extents.sort_by_cached_key(|(span, _)| span.start as usize);

        let (helpers, callers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let is_excluded = vec![false; count];
        let mut this = Dependencies { units, helpers, callers, bytes, is_excluded, extents };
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

    pub fn region(&self, failing: usize, has_budget: bool) -> Region {
        if !has_budget {
            return Region::alone(failing);
        }
        let blameable = self.nearest(&self.helpers, &[failing]);
        Region { failing, all: self.nearest(&self.callers, &blameable), blameable }
    }

    /// Returns the units of `region` together with every unit whose type depends on the code at
    /// `place`, or `None` if finding them takes more than `max_steps`. Also returns the steps
    /// taken.
    pub fn with_every_caller(
        &self,
        region: &Region,
        place: Span,
        max_steps: usize,
    ) -> (Option<Vec<usize>>, usize) {
        let mut pending = Vec::from_iter(self.unit_at(place));
        let (mut seen, mut steps): (FxHashSet<usize>, _) = (pending.iter().copied().collect(), 0);
        while let Some(unit) = pending.pop() {
            steps += self.callers[unit].len();
            if steps > max_steps {
                return (None, max_steps);
            }
            for &caller in &self.callers[unit] {
                if !self.is_excluded[caller] && seen.insert(caller) {
                    pending.push(caller);
                }
            }
        }
        seen.extend(&region.all);
        (Some(in_order(seen)), steps)
    }

    /// Calls [`Dependencies::exclude`] on the unit that contains `place`.
    pub fn exclude_at(&mut self, place: Span, context: Context<'_>, state: &mut InferenceState) {
        if let Some(position) = self.unit_at(place) {
            self.exclude(position, context, state);
        }
    }

    /// Keeps a unit out of later regions. Its names now fit every use, so its other callers stop
    /// failing.
    pub fn exclude(&mut self, position: usize, context: Context<'_>, state: &mut InferenceState) {
        if std::mem::replace(&mut self.is_excluded[position], true) {
            return;
        }
        for binder in self.units[position].binders(context) {
            state.binders[binder.index()] = BinderType::Broken;
        }
        // Every type that was inferred from those names, however indirectly, is now tainted.
        let mut pending = self.callers[position].clone();
        while let Some(caller) = pending.pop() {
            let mut has_changed = false;
            for binder in self.units[caller].binders(context) {
                if let BinderType::Polymorphic(polytype) = &state.binders[binder.index()] {
                    state.binders[binder.index()] = BinderType::Tainted(polytype.clone());
                    has_changed = true;
                }
            }
            if has_changed {
                pending.extend(&self.callers[caller]);
            }
        }
    }

    /// Returns `start` and the units that `edges` lead to from there. They are added breadth first,
    /// as long as they fit in `MAX_REGION_BYTES`.
    fn nearest(&self, edges: &[Vec<usize>], start: &[usize]) -> Vec<usize> {
        let (mut found, mut next, mut bytes_left) = (start.to_vec(), 0, MAX_REGION_BYTES);
        let mut seen: FxHashSet<usize> = start.iter().copied().collect();
        while let Some(&unit) = found.get(next) {
            for &other in edges[unit].iter().take(MAX_NEIGHBOURS) {
                if !self.is_excluded[other] && self.bytes[other] <= bytes_left && seen.insert(other)
                {
                    bytes_left -= self.bytes[other];
                    found.push(other);
                }
            }
            next += 1;
        }
        in_order(seen)
    }

    fn unit_at(&self, place: Span) -> Option<usize> {
        let after = self.extents.partition_point(|(span, _)| span.start <= place.start);
        self.extents[..after].last().filter(|(span, _)| span.contains(place)).map(|extent| extent.1)
    }
}

fn in_order(positions: FxHashSet<usize>) -> Vec<usize> {
    let mut positions: Vec<usize> = positions.into_iter().collect();
    positions.sort_unstable();
    positions
}
