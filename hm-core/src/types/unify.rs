//! Unification: making two types equal by solving their unknowns.
//!
//! The algorithm is the usual recursive one. An unknown is linked to the other type, two
//! applications are unified child by child, and any other two types must already be the same. Here
//! the recursion is a loop: `unify_outermost` goes down one step, `ascend` comes back up, and
//! `TypeStore::descent` is the stack.

use rustc_hash::FxHashSet;

use super::store::{ApplicationPair, Slot};
use super::{Constructor, Kind, Kinds, Numeric, Shape, TypeId, TypeNode, TypeStore, TypeWalk};

/// The reason why two types cannot be made equal.
#[derive(Clone)]
pub struct UnifyError {
    pub kind: UnifyErrorKind,
    /// Pairs of corresponding subterms, from the two whole types down to the pair that failed.
    pub path: Vec<(TypeId, TypeId)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum UnifyErrorKind {
    /// The types have different constructors or different kinds, or one has to be a number and the
    /// other is none.
    Mismatch,
    /// An unknown would have to contain itself: the occurs check failed.
    Infinite,
    /// This rigid variable would have to be some other type.
    Rigid(TypeId),
    /// This rigid variable would escape into the type of something outside its signature.
    Escape(TypeId),
}

impl UnifyError {
    /// Returns the unknown that has failed the occurs check, and the type that contains it.
    pub fn variable_and_container(&self, store: &mut TypeStore) -> (TypeId, TypeId) {
        let (left, right) = self.path[self.path.len() - 1];
        if matches!(store.shape(left), Shape::Unknown(_)) { (left, right) } else { (right, left) }
    }
}

impl UnifyErrorKind {
    /// Returns whether the two errors would be reported under the same error code.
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

/// A state of the substitution to roll back to. It holds the lengths that the store's `trail` and
/// `unchecked` had.
pub struct Snapshot {
    trail: usize,
    unchecked: usize,
}

/// The number of applications that one occurs check searches before the rest of it is deferred.
const MAX_SEARCHED_APPLICATIONS: usize = 48;

impl TypeStore {
    /// Makes two types equal. After a failure they stay partly unified, so that the error can be
    /// described, until the caller rolls back to an earlier snapshot.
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

    /// Unifies two types as a trial, calls `inspect` if that succeeds, and then rolls back. Returns
    /// `None` if the types do not unify.
    pub fn with_unified<T>(
        &mut self,
        left: TypeId,
        right: TypeId,
        kinds: &dyn Kinds,
        inspect: impl FnOnce(&mut TypeStore) -> T,
    ) -> Option<T> {
        let snapshot = self.snapshot();
        let result = self.unify(left, right, kinds).ok().map(|()| inspect(self));
        self.roll_back(snapshot);
        result
    }

    /// Returns whether two types could be made equal. The substitution is left unchanged.
    pub fn can_unify(&mut self, left: TypeId, right: TypeId, kinds: &dyn Kinds) -> bool {
        self.with_unified(left, right, kinds, |_| ()).is_some()
    }

    /// Makes all changes so far permanent by clearing the trail, and returns a snapshot of the
    /// current state.
    pub fn commit(&mut self) -> Snapshot {
        self.trail.clear();
        self.snapshot()
    }

    /// Undoes every change to a slot since `snapshot`. Nodes that were added since then remain.
    pub fn roll_back(&mut self, snapshot: Snapshot) {
        self.effort += self.trail.len() - snapshot.trail;
        self.unchecked.truncate(snapshot.unchecked);
        for (ty, old) in self.trail.drain(snapshot.trail..).rev() {
            self.slots[ty.index()] = old;
        }
    }

    /// Returns the unknowns that have been solved since the last commit, in order.
    pub fn newly_solved(&self) -> impl Iterator<Item = TypeId> {
        let mut seen = FxHashSet::default();
        let was_unknown =
            self.trail.iter().filter(|(_, old)| matches!(old.node, TypeNode::Unknown(..)));
        was_unknown.map(|&(ty, _)| ty).filter(move |&ty| self.link(ty).is_some() && seen.insert(ty))
    }

    /// Completes all the deferred occurs checks in one walk, and returns whether any of them fails.
    pub fn has_cycle(&mut self, walk: &mut TypeWalk) -> bool {
        let roots = std::mem::take(&mut self.unchecked);
        walk.visit_all(self, &roots);
        walk.met_cycle()
    }

    /// Unifies the outermost nodes of two types. For two applications, it pushes them on `descent`
    /// and returns the pair of children to unify next. Otherwise it returns `None` on success.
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
            (Shape::Unknown(_), Shape::Unknown(kind)) if a < b && self.keeps_older(a) => {
                (b, kind, a)
            }
            (Shape::Unknown(kind), _) => (a, kind, b),
            (_, Shape::Unknown(kind)) => (b, kind, a),
            (Shape::Apply(f, x), Shape::Apply(g, y)) => {
                // A path with more nodes than the whole store must be going round a cycle.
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

    /// Returns whether an unknown stays the representative when it is unified with a newer one.
    #[inline(always)]
    fn keeps_older(&self, unknown: TypeId) -> bool {
        !matches!(self.solves_left_from, Some(first) if unknown.index() >= first)
    }

    /// Pops the pairs of applications whose children are now equal, and merges each pair into one
    /// node, so that a shared pair is unified only once. Returns the next two arguments to unify,
    /// or `None` when unification is complete.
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

    /// Adds `unknown := ty` to the substitution. Both must be representatives.
    #[inline(always)]
    fn solve(
        &mut self,
        unknown: TypeId,
        kind: Kind,
        ty: TypeId,
        kinds: &dyn Kinds,
    ) -> Result<(), UnifyErrorKind> {
        // In `f a`, the `f` is unified before the `a`, so an unknown of kind `*` only ever meets a
        // type of kind `*`. Only higher kinds need checking.
        if kind != Kind::STAR && self.kind_of(ty, kinds) != Some(kind) {
            return Err(UnifyErrorKind::Mismatch);
        }
        let Slot { node, level } = self.slots[unknown.index()];
        if let TypeNode::Unknown(_, numeric) = node
            && !Numeric::NONE.has(numeric)
        {
            self.pass_on_numeric(numeric, ty, kinds)?;
        }
        match self.slot(ty) {
            // A type of a lower level cannot contain the unknown, and needs no lowering.
            Some(slot) if slot.level < level => {}
            Some(&Slot { node: TypeNode::Unknown(..), level: same }) if same == level => {}
            Some(&Slot { node: node @ TypeNode::Unknown(..), .. }) => {
                self.overwrite(ty, node, level)
            }
            Some(_) => self.occurs_check_and_lower(unknown, ty)?,
            None => {}
        }
        self.overwrite(unknown, TypeNode::Link(ty), level);
        Ok(())
    }

    /// Requires `ty` to be in the numeric classes of an unknown that it solves. The head of a type
    /// chooses its instances, so an unknown there takes the classes over. A rigid variable is left
    /// to the solver, which knows what its signature gives.
    #[inline(never)]
    fn pass_on_numeric(
        &mut self,
        numeric: Numeric,
        ty: TypeId,
        kinds: &dyn Kinds,
    ) -> Result<(), UnifyErrorKind> {
        let head = self.head(ty);
        match head.as_constructor() {
            Some(Constructor::INT) if Numeric::OF_INT.has(numeric) => {}
            Some(of) if !kinds.is_in_classes(of, numeric) => return Err(UnifyErrorKind::Mismatch),
            _ if self.separates_whole_and_fractional && self.numeric(head).contradicts(numeric) => {
                return Err(UnifyErrorKind::Mismatch);
            }
            _ => self.require_numeric(head, numeric),
        }
        Ok(())
    }

    /// Checks that `unknown` does not occur in `ty`, and lowers the levels in `ty` to the level of
    /// `unknown`. Every type that contains the unknown is about to contain all of `ty`, so no
    /// variable in `ty` may be generalised before the unknown could have been. A rigid variable
    /// cannot be lowered, so one of a higher level is reported as escaping.
    ///
    /// Only the search is limited by [`MAX_SEARCHED_APPLICATIONS`]. Lowering always runs to the
    /// end, but its cost is amortised, because a node that has been lowered stays lowered.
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
                Shape::Apply(..) if searched < MAX_SEARCHED_APPLICATIONS => searched += 1,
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

    /// Merges two nodes that are known to be equal types. `kept` stays the representative, and gets
    /// the lower of the two levels.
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

    /// Empties `descent` into the path of an error. `parts` is the pair that failed to unify.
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
