//! What a signature leaves unmet. Under a local one, `Show (f c)` can be about the signature's `c`
//! and an outer unknown `f` together. It can neither be solved nor float out, so it is postponed,
//! along with what the signature gives, until the enclosing code has decided `f`.

use super::{Failure, Givens, Inference, Wanted};
use crate::types::{Level, Predicate, Shape, TypeId};

/// `givens ⇒ wanted`, for all the rigid variables above `outside`.
pub struct Implication {
    pub givens: Vec<Predicate>,
    pub wanted: Vec<Wanted>,
    /// Where more could be written.
    pub context: Option<Givens>,
    pub outside: Level,
}

impl Inference<'_> {
    /// Tries again the implications from inside the binding that has just ended, and says whether
    /// any has come further. What is no longer about their own variables becomes wanted.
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
        self.postponed.extend(resumed.into_iter().filter(|it| !it.wanted.is_empty()));
        has_progress
    }

    /// Settles the implications from inside a binding that has ended, and that had these givens.
    pub(super) fn close_implications(&mut self, givens: &[Predicate]) {
        for mut implication in self.take_inner_implications() {
            self.state.store.effort += givens.len();
            implication.givens.extend(givens);
            self.postpone_or_reject(implication);
        }
    }

    /// It can wait for an outer unknown, but not past the generalisation of another that it has.
    pub(super) fn postpone_or_reject(&mut self, implication: Implication) {
        let (store, walk, mut roots) = (&mut self.state.store, &mut self.state.walk, Vec::new());
        implication.wanted.iter().for_each(|it| it.predicate.push_types(&mut roots));
        walk.visit_all(store, &roots);
        let unknowns = walk.order().iter().filter(|it| matches!(it.1, Shape::Unknown(_)));
        let not_its_own =
            unknowns.map(|it| store.level(it.0)).filter(|&it| it <= implication.outside);
        if not_its_own.max().is_some_and(|level| level <= self.level) && !self.is_exhausted() {
            return self.postponed.push(Implication { outside: self.level, ..implication });
        }
        let level = std::mem::replace(&mut self.level, implication.outside);
        for wanted in self.reject_unknown(implication.wanted) {
            self.reject_unmet(wanted, implication.context);
        }
        self.level = level;
    }

    fn reject_unmet(&mut self, Wanted { predicate, origin }: Wanted, context: Option<Givens>) {
        let failure = match predicate {
            Predicate::Class(class, ty) => {
                Failure::NoInstance { wanted: (class, ty), missing: (class, ty), origin, context }
            }
            Predicate::Field(wanted) => {
                let can_be_given = |it: &Givens| !it.is_instance;
                let context =
                    context.filter(can_be_given).filter(|_| !self.is_class_variable(wanted.record));
                Failure::NoField { wanted, origin, signature: context.map(|it| it.span) }
            }
        };
        self.fail(failure);
    }

    /// In a method's default, the class's variable is made rigid first.
    fn is_class_variable(&mut self, ty: TypeId) -> bool {
        let head = self.state.store.spine(ty).0;
        self.is_default_method && matches!(self.state.store.shape(head), Shape::Rigid(_, 0))
    }

    fn take_inner_implications(&mut self) -> Vec<Implication> {
        let outer = self.postponed.iter().rposition(|it| it.outside <= self.level);
        self.postponed.split_off(outer.map_or(0, |last| last + 1))
    }
}
