//! Generalisation: turning the type of a finished binding into a polytype.
//!
//! Algorithm W quantifies the variables that are free in the type but not in the environment. Here
//! those are the variables whose level is above the current one, as `store.rs` explains.

use rustc_hash::FxHashMap;

use super::{Level, Part, Polytype, Predicate, Ref, Shape, TypeId, TypeStore, TypeWalk};

/// The repeated parts of a closed polytype are merged only if it has more nodes than this.
const MAX_UNMERGED_NODES: usize = 64;

impl TypeStore {
    /// Quantifies the variables above `level` in `ty` and its `constraints`.
    ///
    /// A subterm without such variables is not copied: the polytype refers to it in the store. The
    /// exception is the top level, where everything is copied, so that the polytype is closed and
    /// can outlive the store's contents.
    pub fn generalize(
        &mut self,
        ty: TypeId,
        constraints: &[Predicate],
        level: Level,
        walk: &mut TypeWalk,
    ) -> Polytype {
        let is_closed = level == Level::TOP;
        let lowest = if is_closed { Level::TOP } else { level.deeper() };
        if constraints.is_empty() {
            walk.visit(self, &[ty], lowest);
        } else {
            let mut roots = Vec::with_capacity(constraints.len() + 1);
            roots.push(ty);
            constraints.iter().for_each(|constraint| constraint.push_types(&mut roots));
            walk.visit(self, &roots, lowest);
        }

        let mut parts = Vec::with_capacity(walk.order().len());
        // `refs` is parallel to `walk.order()`, and says how the polytype refers to each node.
        let mut refs = std::mem::take(&mut self.refs);
        refs.clear();
        let mut ground =
            (is_closed && walk.order().len() > MAX_UNMERGED_NODES).then(GroundParts::default);
        let ref_of = |refs: &[Ref], ty: TypeId| match walk.position(ty) {
            // Children come before their parents, so only a cycle leads to a later node. The cycle
            // is reported when the binding group ends, and `()` is a placeholder for it.
            Some(position) if position >= refs.len() => Ref::Shared(TypeId::UNIT),
            Some(position) => refs[position],
            None => Ref::Shared(ty),
        };
        for &(node, shape) in walk.order() {
            let part = match shape {
                Shape::Apply(function, argument) => {
                    Part::Apply(ref_of(&refs, function), ref_of(&refs, argument))
                }
                Shape::Unknown(kind) | Shape::Rigid(kind, _) => Part::Variable(kind),
                Shape::Constructor(_) => continue,
            };
            refs.push(match part {
                Part::Apply(Ref::Shared(function), Ref::Shared(argument)) if !is_closed => {
                    // This application has no quantified variable, so its level was too high.
                    // Correcting the level lets later walks skip it.
                    self.slots[node.index()].level = self.level(function).max(self.level(argument));
                    Ref::Shared(node)
                }
                _ => ground.as_mut().and_then(|ground| ground.earlier_equal(part)).unwrap_or_else(
                    || {
                        parts.push(part);
                        Ref::Part(parts.len() as u32 - 1)
                    },
                ),
            });
        }
        let root = ref_of(&refs, self.find(ty));
        let constraints =
            constraints.iter().map(|constraint| constraint.map(|ty| ref_of(&refs, self.find(ty))));
        let constraints = constraints.collect();
        self.refs = refs;
        Polytype { constraints, root, parts: parts.into() }
    }
}

/// A hash-consing table for the ground parts of a polytype, which are those without variables.
///
/// Each use of a closed polytype copies its ground parts too. Unless equal ones are merged again,
/// the types in `b = (a, a); c = (b, b); …` double in size at each step.
#[derive(Default)]
struct GroundParts {
    /// Whether each part is ground, indexed by part.
    is_ground: Vec<bool>,
    /// The index of the part for each ground application.
    indices: FxHashMap<(Ref, Ref), u32>,
}

impl GroundParts {
    /// Returns an earlier ground part that is equal to `part`. If there is none, records `part` as
    /// the next part of the polytype and returns `None`.
    fn earlier_equal(&mut self, part: Part) -> Option<Ref> {
        let is_ground =
            |child: Ref| !matches!(child, Ref::Part(index) if !self.is_ground[index as usize]);
        let next = self.is_ground.len() as u32;
        match part {
            Part::Apply(function, argument) if is_ground(function) && is_ground(argument) => {
                let index = *self.indices.entry((function, argument)).or_insert(next);
                if index != next {
                    return Some(Ref::Part(index));
                }
                self.is_ground.push(true);
            }
            _ => self.is_ground.push(false),
        }
        None
    }
}
