//! Generalisation: from the type of a finished binding to its polytype.

use rustc_hash::FxHashMap;

use super::{Level, Part, Polytype, Predicate, Ref, Shape, TypeId, TypeStore, TypeWalk};

/// Below this many nodes, a closed polytype's repeated parts are not worth merging.
const WORTH_MERGING: usize = 64;

impl TypeStore {
    /// Quantifies the variables above `level`. At the top level the polytype is closed.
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
            constraints.iter().for_each(|it| it.push_types(&mut roots));
            walk.visit(self, &roots, lowest);
        }

        let mut parts = Vec::with_capacity(walk.order().len());
        let mut refs = std::mem::take(&mut self.refs);
        refs.clear();
        let mut ground =
            (is_closed && walk.order().len() > WORTH_MERGING).then(GroundParts::default);
        let ref_of = |refs: &[Ref], ty: TypeId| match walk.position(ty) {
            // Only a cycle leads to a later node. It is reported when the group ends.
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
                    // Nothing in it is quantified. With its true level, later walks skip it.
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
        let constraints = constraints.iter().map(|it| it.map(|ty| ref_of(&refs, self.find(ty))));
        let constraints = constraints.collect();
        self.refs = refs;
        Polytype { constraints, root, parts: parts.into() }
    }
}

/// The parts without variables. Each use of a closed polytype copies them, so unless equal ones
/// are merged again, `b = (a, a); c = (b, b); …` doubles at each step.
#[derive(Default)]
struct GroundParts {
    is_ground: Vec<bool>,
    indices: FxHashMap<(Ref, Ref), u32>,
}

impl GroundParts {
    /// An earlier part equal to `part`. Without one, `part` is recorded as the next.
    fn earlier_equal(&mut self, part: Part) -> Option<Ref> {
        let is_ground =
            |it: Ref| !matches!(it, Ref::Part(index) if !self.is_ground[index as usize]);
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
