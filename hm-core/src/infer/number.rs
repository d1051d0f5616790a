//! The typing rules for literals, which may be overloaded.

use super::{Context, Event, Inference, Subject, Wanted};
use crate::scope::NumberClasses;
use crate::syntax::ast::LiteralType;
use crate::syntax::literal::SHORTEST_OVERFLOW;
use crate::types::{ClassId, Constructor, Kind, Numeric, Predicate, TypeId, TypeNode};

impl<'a> Context<'a> {
    /// Returns the classes of literals, or `None` if the program's literals are not overloaded.
    pub fn number_classes(self) -> Option<&'a NumberClasses> {
        self.scope.number_classes().filter(|_| self.program.dialect.has_overloaded_literals)
    }
}

impl Inference<'_> {
    /// Gives a literal its type. An overloaded number in a pattern also wants `Eq u`.
    ///
    /// ```text
    /// u fresh    want Num u        u fresh    want Fractional u
    /// ─────────────────────        ────────────────────────────
    ///       Γ ⊢ 1 : u                      Γ ⊢ 1.5 : u
    /// ```
    pub(super) fn infer_literal(&mut self, subject: Subject, literal: LiteralType) -> TypeId {
        let (classes, numeric) = match (literal, self.numbers) {
            (LiteralType::Int, Some(classes)) => (classes, Numeric::NUM),
            (LiteralType::Double, Some(classes)) => (classes, Numeric::FRACTIONAL),
            (LiteralType::Int, None) => return Constructor::INT.ty(),
            (LiteralType::Double, None) => return Constructor::DOUBLE.ty(),
            (LiteralType::Char, _) => return Constructor::CHAR.ty(),
            (LiteralType::Bool, _) => return Constructor::BOOL.ty(),
            (LiteralType::String, _) => return self.state.store.list(Constructor::CHAR.ty()),
        };
        if !self.can_allocate(1, 1) {
            return TypeId::UNIT;
        }
        let ty = self.fresh_number(numeric);
        self.want_class(classes.first(numeric), ty, subject);
        if let Subject::Pattern(_) = subject {
            self.want_class(classes.equality, ty, subject);
        }
        if self.ast.has_long_integer && subject.span(self.ast).range().len() >= SHORTEST_OVERFLOW {
            self.long_literals.push((subject, ty));
        }
        ty
    }

    /// Returns a fresh unknown that unifies only with a type of these classes.
    pub(super) fn fresh_number(&mut self, numeric: Numeric) -> TypeId {
        let numeric = if self.trusts_instances() { numeric } else { Numeric::NONE };
        self.state.store.add(TypeNode::Unknown(Kind::STAR, numeric), self.level)
    }

    pub(super) fn want_class(&mut self, class: ClassId, ty: TypeId, origin: Subject) {
        let wanted = Wanted { predicate: Predicate::Class(class, ty), origin };
        self.wanted.push(wanted);
        self.notify(Event::Want(wanted));
    }

    /// Makes each unknown carry the numeric classes that are wanted of it from index `first` on.
    #[inline(never)]
    pub(super) fn mark_numbers(&mut self, classes: &NumberClasses, first: usize) {
        for wanted in &self.wanted[first..] {
            if let Predicate::Class(class, ty) = wanted.predicate
                && self.trusts_instances()
            {
                self.state.store.require_numeric(ty, classes.numeric(class));
            }
        }
    }

    /// Returns whether a type without an instance is certain not to be a number. It is not if an
    /// instance has an error, or if the method being checked is given a constraint on such a type.
    fn trusts_instances(&self) -> bool {
        !self.context.declaration_info.has_broken_instances && self.given_on_instance.is_empty()
    }

    /// Returns the long literals whose type has not become `Int`, so that they may not overflow.
    pub(super) fn unbounded_literals(&mut self) -> Vec<Subject> {
        let store = &mut self.state.store;
        self.long_literals.retain(|&(_, ty)| store.find(ty) != Constructor::INT.ty());
        self.long_literals.iter().map(|&(subject, _)| subject).collect()
    }
}
