//! The typing rules for patterns. A pattern is checked against an expected type from the outside
//! in, and gives its variables monomorphic types.

use super::{BinderType, Event, Expectation, Inference, Reason, Subject};
use crate::support::List;
use crate::syntax::ast::{BinderId, PatternId, PatternKind};
use crate::types::{Constructor, TypeId};

impl Inference<'_> {
    pub(super) fn check_pattern(&mut self, pattern: PatternId, expected: Expectation) {
        // The pattern `a : b : c : …` is as deep as it is long, so subpatterns go on an explicit
        // stack.
        let mut next = Some((pattern, expected));
        while let Some((pattern, expected)) = next {
            self.steps += 1;
            self.notify(Event::Pattern(pattern, expected.ty, expected.reason));
            match self.ast[pattern].kind {
                PatternKind::Variable(binder) => self.assume(binder, expected.ty),
                _ => self.check_outermost(pattern, expected),
            }
            next = self.state.pending_patterns.pop();
        }
    }

    /// Puts `binder : ty` in the environment.
    pub(super) fn assume(&mut self, binder: BinderId, ty: TypeId) {
        self.state.binders[binder.index()] = BinderType::Monomorphic(ty);
        self.notify(Event::Assume(binder, ty));
    }

    /// Checks the outermost form of a pattern, and leaves its subpatterns on the stack, leftmost on
    /// top.
    #[inline(never)]
    fn check_outermost(&mut self, pattern: PatternId, expected: Expectation) {
        let first_part = self.state.pending_patterns.len();
        if let Some(found) = self.infer_outermost(pattern, expected) {
            let found = self.unless_cut(Subject::Pattern(pattern), found);
            self.expect(Subject::Pattern(pattern), found, expected);
        }
        self.state.pending_patterns[first_part..].reverse();
    }

    pub(super) fn check_part_later(&mut self, part: PatternId, expected: Expectation) {
        self.state.pending_patterns.push((part, expected));
    }

    /// Pushes a pattern's subpatterns, and returns the type that its outermost form matches.
    /// Returns `None` for a form that matches any type, such as `_`.
    fn infer_outermost(&mut self, pattern: PatternId, expected: Expectation) -> Option<TypeId> {
        let reason = Reason::Subpattern(pattern);
        match self.ast[pattern].kind {
            PatternKind::Wildcard | PatternKind::Infix(_) => {}
            PatternKind::Variable(binder) => self.assume(binder, expected.ty),
            PatternKind::Lazy(inner) => self.check_part_later(inner, expected),
            PatternKind::As(binder, inner) => {
                self.assume(binder, expected.ty);
                self.check_part_later(inner, expected);
            }
            PatternKind::Literal(literal) => {
                return Some(self.infer_literal(Subject::Pattern(pattern), literal.ty()));
            }
            PatternKind::Constant(ty, _) => {
                return Some(self.instantiate_written(Subject::Pattern(pattern), ty));
            }
            PatternKind::Constrained(inner, written) => {
                let ty = self.instantiate_written(Subject::Pattern(pattern), written);
                let reason = Reason::Annotation(self.ast[written].span);
                self.check_part_later(inner, Expectation { ty, reason });
                return Some(ty);
            }
            PatternKind::Constructor(_, fields) => {
                return Some(self.infer_constructor(pattern, fields));
            }
            PatternKind::Record(_, fields) => {
                return Some(self.infer_record_pattern(pattern, fields));
            }
            PatternKind::Tuple(components) => {
                let mut tuple = Constructor::tuple(components.len()).ty();
                for &component in &self.ast[components] {
                    let ty = self.fresh();
                    self.check_part_later(component, Expectation { ty, reason });
                    tuple = self.state.store.apply(tuple, ty);
                }
                return Some(tuple);
            }
            PatternKind::List(items) => {
                let ty = self.fresh();
                for &item in &self.ast[items] {
                    self.check_part_later(item, Expectation { ty, reason });
                }
                return Some(self.state.store.list(ty));
            }
        }
        None
    }

    /// Returns the type that a constructor pattern matches. Each subpattern takes one parameter
    /// from the constructor's type, which is `field -> … -> field -> matched`.
    pub(super) fn infer_constructor(
        &mut self,
        pattern: PatternId,
        fields: List<PatternId>,
    ) -> TypeId {
        let constructor = self.context.resolution.constructor(pattern);
        let mut rest =
            match constructor.and_then(|id| self.context.scope.values[id].polytype.as_deref()) {
                Some(polytype) => self.instantiate(Subject::Pattern(pattern), polytype),
                None => self.error_type(),
            };
        for &field in &self.ast[fields] {
            let ty;
            (ty, rest) = self.state.store.as_function(rest).unwrap_or_else(|| (self.fresh(), rest));
            self.check_part_later(field, Expectation { ty, reason: Reason::Subpattern(pattern) });
        }
        rest
    }
}
