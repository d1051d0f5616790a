//! Infers a snippet that starts from [assumptions](crate::scope::Assumptions).
//!
//! Every definition shares the assumed unknowns, and no unknown outlives its unit. So the whole
//! snippet is one unit, in which the definitions are like a `let` around the expression.

use super::program::declaration_units;
use super::{Context, Event, Inference, Unit};
use crate::syntax::ast::ExprId;
use crate::types::{Polytype, TypeId};

impl Context<'_> {
    /// Returns whether the program is a snippet whose type is inferred under assumptions.
    pub fn starts_from_assumptions(self) -> bool {
        !self.scope.assumptions().values.is_empty()
            && self.program.result.is_some()
            && self.program.expected.is_none()
    }
}

impl Inference<'_> {
    /// Infers the snippet one level deeper than the assumed unknowns, so that nothing generalises
    /// them. A polytype that outlives the unit has to be closed, so the one returned quantifies
    /// them all the same. An observer gets the type itself.
    pub(super) fn infer_under_assumptions(&mut self, expr: ExprId) -> Polytype {
        self.notify(Event::Assumptions);
        let first_wanted = self.wanted.len();
        self.level = self.level.deeper();
        for unit in declaration_units(self.context) {
            match unit {
                Unit::Group(group) => self.infer_group(group, false),
                method => {
                    self.infer_unit(method);
                    // What was given to a method would otherwise hold for the rest of the unit.
                    (self.given_on_instance, self.is_default_method) = (Vec::new(), false);
                }
            }
        }
        let ((ty, mut wanted), level) = (self.infer_deeper(expr), self.level);
        self.generalize(None, ty, &mut wanted);
        self.level = self.level.shallower();

        wanted.extend(self.constraints_to_quantify(first_wanted));
        if self.is_exhausted() {
            return Polytype::anything();
        }
        let unknowns = (0..self.context.scope.assumptions().unknowns.len()).map(TypeId::at);
        self.state.assumed_representatives = unknowns.map(|ty| self.state.store.find(ty)).collect();
        let constraints = Vec::from_iter(wanted.iter().map(|wanted| wanted.predicate));
        self.notify(Event::Conclude { ty, constraints: &constraints, level });
        self.state.store.generalize(ty, &constraints, self.level, &mut self.state.walk)
    }
}
