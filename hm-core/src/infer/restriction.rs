//! The value restriction, which makes generalisation sound in a language with mutable references.
//!
//! If `let r = ref []` were polymorphic, one use could store a number in the cell and another could
//! read a string from it. So an *expansive* binding, whose right-hand side is not a syntactic
//! value, is not generalised. Name resolution has found those bindings.

use super::{Event, Failure, Inference, Subject};
use crate::syntax::ast::{BinderId, BindingId};
use crate::types::{Level, TypeId};

impl Inference<'_> {
    /// Lowers the unknowns of the expansive bindings in a local group that has just ended to the
    /// level around it. They then count as free in the environment, so they are not quantified and
    /// their constraints float out.
    pub(super) fn keep_monomorphic(&mut self, bindings: &[BindingId]) {
        for (binder, ty) in self.expansive_binders(bindings) {
            let unknowns = self.variables_from(self.level.deeper(), ty);
            unknowns.iter().for_each(|&unknown| self.state.store.lower(unknown, self.level));
            self.notify(Event::Restrict(binder, &unknowns));
        }
    }

    /// Reports each expansive name of a top-level group whose type has an unknown. No unknown
    /// outlives its unit, so later code could not solve it.
    pub(super) fn require_monomorphic(&mut self, bindings: &[BindingId]) {
        for (binder, ty) in self.expansive_binders(bindings) {
            self.reject_polymorphic(Subject::Definition(binder), ty, self.level.deeper());
        }
    }

    fn expansive_binders(&self, bindings: &[BindingId]) -> Vec<(BinderId, TypeId)> {
        let expansive =
            bindings.iter().filter(|&&binding| self.context.resolution.is_expansive(binding));
        let binders = expansive.flat_map(|&binding| self.ast[binding].binders.ids());
        binders.filter_map(|binder| Some((binder, self.monomorphic_type(binder)?))).collect()
    }

    /// Reports expansive code whose type has a variable at `level` or deeper. Another error may be
    /// the only reason why that variable is unsolved, so a tainted unit is not reported.
    #[cold]
    pub(super) fn reject_polymorphic(&mut self, subject: Subject, ty: TypeId, level: Level) {
        if !self.is_tainted && !self.variables_from(level, ty).is_empty() {
            self.fail(Failure::NotAValue(subject, ty));
        }
    }

    fn variables_from(&mut self, level: Level, ty: TypeId) -> Vec<TypeId> {
        if self.is_exhausted() {
            return Vec::new();
        }
        self.state.walk.visit(&mut self.state.store, &[ty], level);
        self.state.walk.variables().collect()
    }
}
