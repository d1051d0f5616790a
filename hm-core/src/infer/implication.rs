//! Postpones or reports the constraints that a signature leaves unmet.
//!
//! Under a local signature, `Show (f c)` can mention both the signature's rigid variable `c` and an
//! outer unknown `f`. The constraint can neither be solved nor float out. So it is postponed as an
//! implication, together with the signature's givens, until the enclosing code has solved `f`.

use super::{ContextLocation, Failure, Inference, Wanted};
use crate::types::{Level, Predicate, Shape, TypeId};

/// The claim `givens ⇒ wanted`, which must hold for every choice of the rigid variables whose level
/// is deeper than `outside`.
pub struct Implication {
    pub givens: Vec<Predicate>,
    pub wanted: Vec<Wanted>,
    /// The signature or instance head to which a missing constraint could be added.
    pub context: Option<ContextLocation>,
    pub outside: Level,
}

impl Inference<'_> {
    /// Retries the implications from inside the binding that has just ended, and returns whether
    /// any of them made progress. A constraint that no longer mentions its implication's own
    /// variables becomes an ordinary wanted constraint.
    pub(super) fn resume_implications(&mut self) -> bool {
        let (level, mut has_progress) = (self.level, false);
        let mut resumed = self.take_inner_implications();
        for implication in &mut resumed {
            let (first, count) = (self.wanted.len(), implication.wanted.len());
            self.wanted.append(&mut implication.wanted);
            self.level = implication.outside;
            implication.wanted = self.unmet(first, &mut implication.givens);
            has_progress |= implication.wanted.len() != count || self.wanted.len() > first;
        }
        self.level = level;
        self.postponed
            .extend(resumed.into_iter().filter(|implication| !implication.wanted.is_empty()));
        has_progress
    }

    /// Adds the `givens` of a binding that has ended to each implication from inside it, and then
    /// postpones the implication again or reports it.
    pub(super) fn close_implications(&mut self, givens: &[Predicate]) {
        for mut implication in self.take_inner_implications() {
            self.state.store.effort += givens.len();
            implication.givens.extend(givens);
            self.postpone_or_reject(implication);
        }
    }

    /// Postpones an implication that mentions outer unknowns, since they may still be solved. If it
    /// mentions none, or one of them is about to be generalised, its constraints are reported
    /// instead.
    pub(super) fn postpone_or_reject(&mut self, mut implication: Implication) {
        let (store, walk, mut roots) = (&mut self.state.store, &mut self.state.walk, Vec::new());
        implication.wanted.iter().for_each(|wanted| wanted.predicate.push_types(&mut roots));
        walk.visit_all(store, &roots);
        let unknowns = walk.order().iter().filter(|node| matches!(node.1, Shape::Unknown(_)));
        let outer_levels =
            unknowns.map(|node| store.level(node.0)).filter(|&level| level <= implication.outside);
        if outer_levels.max().is_some_and(|level| level <= self.level) && !self.is_exhausted() {
            return self.postponed.push(Implication { outside: self.level, ..implication });
        }
        let level = std::mem::replace(&mut self.level, implication.outside);
        if self.numbers.is_some() {
            let unknowns = self.inner_unknowns(&implication.wanted);
            if let Some(first) = self.apply_defaults(&unknowns, &mut implication.wanted) {
                implication.wanted = self.unmet(first, &mut implication.givens);
            }
        }
        for wanted in self.reject_unknown(implication.wanted) {
            self.reject_unmet(wanted, implication.context);
        }
        self.level = level;
    }

    fn reject_unmet(
        &mut self,
        Wanted { predicate, origin }: Wanted,
        context: Option<ContextLocation>,
    ) {
        let failure = match predicate {
            Predicate::Class(class, ty) => {
                Failure::NoInstance { wanted: (class, ty), missing: (class, ty), origin, context }
            }
            Predicate::Field(wanted) => {
                let can_be_given = |context: &ContextLocation| !context.is_instance;
                let context =
                    context.filter(can_be_given).filter(|_| !self.is_class_variable(wanted.record));
                Failure::NoField { wanted, origin, signature: context.map(|context| context.span) }
            }
        };
        self.fail(failure);
    }

    /// Returns whether `ty` is headed by the class's variable, in a default method. That variable
    /// is made rigid first, so its number is 0.
    fn is_class_variable(&mut self, ty: TypeId) -> bool {
        let head = self.state.store.spine(ty).0;
        self.is_default_method && matches!(self.state.store.shape(head), Shape::Rigid(_, 0))
    }

    fn take_inner_implications(&mut self) -> Vec<Implication> {
        let outer =
            self.postponed.iter().rposition(|implication| implication.outside <= self.level);
        self.postponed.split_off(outer.map_or(0, |last| last + 1))
    }
}
