//! Unification: making two types equal by solving their unknowns.

use rustc_hash::FxHashSet;

use super::store::{ApplicationPair, Slot};
use super::{Kind, Kinds, Shape, TypeId, TypeNode, TypeStore, TypeWalk};

/// Why two types cannot be equal.
#[derive(Clone)]
pub struct UnifyError {
    pub kind: UnifyErrorKind,
    /// Corresponding parts of the two types, from the whole types down to the parts that clash.
    pub path: Vec<(TypeId, TypeId)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum UnifyErrorKind {
    /// Different constructors, or parts of different kinds.
    Mismatch,
    /// An unknown would have to contain itself.
    Infinite,
    /// This rigid variable would have to be some other type.
    Rigid(TypeId),
    /// This rigid variable would get into the type of something outside its signature.
    Escape(TypeId),
}

impl UnifyErrorKind {
    /// Whether both would be reported under the same code.
    pub fn is_like(self, other: UnifyErrorKind) -> bool {
        use UnifyErrorKind::*;
        matches!(
            (self, other),
            (Mismatch, Mismatch)
                | (Infinite, Infinite)
                | (Rigid(_) | Escape(_), Rigid(_) | Escape(_))
        )
    }
}

/// A state of the substitution to roll back to.
pub struct Snapshot {
    trail: usize,
    unchecked: usize,
}

/// The nodes that one occurs check visits before it is put off.
const OCCURS_BUDGET: usize = 48;

impl TypeStore {
    /// Makes two types equal. A failure leaves them partly unified, as the clash describes them,
    /// until the caller rolls back to an earlier snapshot.
    pub fn unify(
        &mut self,
        left: TypeId,
        right: TypeId,
        kinds: &dyn Kinds,
    ) -> Result<(), UnifyError> {
        let mut next = (left, right);
        loop {
            match self.unify_outermost(next.0, next.1, kinds) {
                Err(kind) => return Err(self.abandon(kind, next)),
                Ok(Some(parts)) => next = parts,
                Ok(None) => match self.ascend() {
                    Some(arguments) => next = arguments,
                    None => return Ok(()),
                },
            }
        }
    }

    /// Calls `look` with two types made equal, if they can be, and then takes that back.
    pub fn suppose<T>(
        &mut self,
        left: TypeId,
        right: TypeId,
        kinds: &dyn Kinds,
        look: impl FnOnce(&mut TypeStore) -> T,
    ) -> Option<T> {
        let snapshot = self.snapshot();
        let seen = self.unify(left, right, kinds).ok().map(|()| look(self));
        self.roll_back(snapshot);
        seen
    }

    /// Whether two types could be made equal. The store stays as it is.
    pub fn can_unify(&mut self, left: TypeId, right: TypeId, kinds: &dyn Kinds) -> bool {
        self.suppose(left, right, kinds, |_| ()).is_some()
    }

    /// Forgets how to undo what has been done so far, and gives a snapshot of the present.
    pub fn commit(&mut self) -> Snapshot {
        self.trail.clear();
        self.snapshot()
    }

    pub fn roll_back(&mut self, snapshot: Snapshot) {
        self.effort += self.trail.len() - snapshot.trail;
        self.unchecked.truncate(snapshot.unchecked);
        for (ty, old) in self.trail.drain(snapshot.trail..).rev() {
            self.slots[ty.index()] = old;
        }
    }

    /// The unknowns solved since the last commit, in order.
    pub fn newly_solved(&self) -> impl Iterator<Item = TypeId> {
        let mut seen = FxHashSet::default();
        let was_unknown =
            self.trail.iter().filter(|(_, old)| matches!(old.node, TypeNode::Unknown(_)));
        was_unknown.map(|&(ty, _)| ty).filter(move |&ty| self.link(ty).is_some() && seen.insert(ty))
    }

    /// Completes the occurs checks that were put off, in one walk.
    pub fn has_cycle(&mut self, walk: &mut TypeWalk) -> bool {
        let roots = std::mem::take(&mut self.unchecked);
        walk.visit_all(self, &roots);
        walk.met_cycle()
    }

    /// Of two applications, it gives the first parts that differ, to be unified next.
    #[inline(always)]
    fn unify_outermost(
        &mut self,
        left: TypeId,
        right: TypeId,
        kinds: &dyn Kinds,
    ) -> Result<Option<(TypeId, TypeId)>, UnifyErrorKind> {
        let ((a, first), (b, second)) = (self.resolve(left), self.resolve(right));
        let (unknown, kind, ty) = match (first, second) {
            _ if a == b => return Ok(None),
            // The older unknown stays the representative, which keeps chains short.
            (Shape::Unknown(_), Shape::Unknown(kind)) if a < b => (b, kind, a),
            (Shape::Unknown(kind), _) => (a, kind, b),
            (_, Shape::Unknown(kind)) => (b, kind, a),
            (Shape::Apply(f, x), Shape::Apply(g, y)) => {
                // A descent longer than the store must be going round a cycle.
                if self.descent.len() > self.len() {
                    self.effort += self.len();
                    return Err(UnifyErrorKind::Infinite);
                }
                let (next, arguments) = if f == g { ((x, y), (y, y)) } else { ((f, g), (x, y)) };
                self.descent.push(ApplicationPair { left, right, arguments });
                return Ok(Some(next));
            }
            (_, Shape::Rigid(..)) => return Err(UnifyErrorKind::Rigid(b)),
            (Shape::Rigid(..), _) => return Err(UnifyErrorKind::Rigid(a)),
            _ => return Err(UnifyErrorKind::Mismatch),
        };
        self.solve(unknown, kind, ty, kinds).map(|()| None)
    }

    /// Joins the applications whose parts are equal by now, so that a shared pair is unified once.
    /// Gives the next arguments that may still differ.
    #[inline(always)]
    fn ascend(&mut self) -> Option<(TypeId, TypeId)> {
        loop {
            let pair = self.descent.last_mut()?;
            let ApplicationPair { left, right, arguments: (x, y) } = *pair;
            if x != y {
                pair.arguments = (y, y);
                return Some((x, y));
            }
            self.descent.pop();
            self.merge_into(left, right);
        }
    }

    /// Adds `unknown := ty` to the substitution.
    #[inline(always)]
    fn solve(
        &mut self,
        unknown: TypeId,
        kind: Kind,
        ty: TypeId,
        kinds: &dyn Kinds,
    ) -> Result<(), UnifyErrorKind> {
        // Heads are unified before their arguments, so a plain unknown only meets plain types.
        if kind != Kind::STAR && self.kind_of(ty, kinds) != Some(kind) {
            return Err(UnifyErrorKind::Mismatch);
        }
        let level = self.level(unknown);
        match self.slot(ty) {
            Some(slot) if slot.level < level => {}
            Some(&Slot { node: TypeNode::Unknown(_), level: same }) if same == level => {}
            Some(&Slot { node: node @ TypeNode::Unknown(_), .. }) => {
                self.overwrite(ty, node, level)
            }
            Some(_) => self.occurs_check_and_lower(unknown, ty)?,
            None => {}
        }
        self.overwrite(unknown, TypeNode::Link(ty), level);
        Ok(())
    }

    /// Checks that `unknown` is not in `ty`, and lowers the levels in `ty` to that of `unknown`.
    ///
    /// Lowering is never cut short, but each step of it lowers a node for good.
    #[inline(never)]
    fn occurs_check_and_lower(
        &mut self,
        unknown: TypeId,
        ty: TypeId,
    ) -> Result<(), UnifyErrorKind> {
        let (level, mut searched) = (self.level(unknown), 0);
        let mut seen = self.checks_occurs_eagerly.then(FxHashSet::default);
        self.pending.clear();
        let mut next = Some(ty);
        while let Some(part) = next.take().or_else(|| self.pending.pop()) {
            let (part, shape) = self.resolve(part);
            let part_level = self.level(part);
            match shape {
                _ if part == unknown => return Err(UnifyErrorKind::Infinite),
                _ if part_level < level => continue,
                Shape::Rigid(..) if part_level > level => return Err(UnifyErrorKind::Escape(part)),
                _ if part_level > level => {
                    self.overwrite(part, self.slots[part.index()].node, level)
                }
                Shape::Apply(..) if searched < OCCURS_BUDGET => searched += 1,
                Shape::Apply(..) if seen.as_mut().is_some_and(|seen| seen.insert(part)) => {}
                Shape::Apply(..) if seen.is_none() && self.unchecked.last() != Some(&unknown) => {
                    self.unchecked.push(unknown);
                    continue;
                }
                _ => continue,
            }
            if let Shape::Apply(function, argument) = shape {
                self.effort += 1;
                if function.as_constructor().is_none() {
                    self.pending.push(function);
                }
                next = Some(argument);
            }
        }
        Ok(())
    }

    /// Makes one node of two that are known to be equal. `kept` stays the representative.
    pub fn merge_into(&mut self, dropped: TypeId, kept: TypeId) {
        let (dropped, kept) = (self.find(dropped), self.find(kept));
        if dropped != kept {
            let level = self.level(dropped);
            if level < self.level(kept) {
                self.overwrite(kept, self.slots[kept.index()].node, level);
            }
            self.overwrite(dropped, TypeNode::Link(kept), level);
        }
    }

    #[cold]
    fn abandon(&mut self, kind: UnifyErrorKind, parts: (TypeId, TypeId)) -> UnifyError {
        let mut path = Vec::with_capacity(self.descent.len() + 1);
        for ApplicationPair { left, right, .. } in self.descent.drain(..) {
            path.push((left, right));
        }
        path.push(parts);
        self.effort += path.len();
        UnifyError { kind, path }
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot { trail: self.trail.len(), unchecked: self.unchecked.len() }
    }
}
