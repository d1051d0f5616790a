//! What there is to know about a candidate. Nothing here reads a name that the user chose.

use super::candidates::{Candidate, CandidateFilter};
use super::provenance::{Facts, function_of};
use super::trial::ProbeResult;
use crate::infer::{Context, Reason, Subject};
use crate::problem::Change;
use crate::resolve::Target;
use crate::scope::Role;
use crate::syntax::ast::{BinderId, ExprId, ExprKind};
use crate::types::Constructor;

pub struct Profile<'a> {
    pub filter: &'a CandidateFilter<'a>,
    pub candidate: Candidate<'a>,
    /// The fewest mistakes that erasing any candidate leaves.
    pub fewest_if_erased: usize,
}

/// What inferring again has shown.
impl Profile<'_> {
    /// Each use that disagrees with the candidate is one, so the odd one out explains most.
    pub fn mistakes_explained(&self) -> usize {
        self.filter.symptom.mistakes.count().saturating_sub(self.candidate.left)
    }

    pub fn more_left_than_rival(&self) -> usize {
        self.candidate.suspect.if_erased.count() - self.fewest_if_erased
    }

    pub fn has_other_failure(&self) -> bool {
        let symptom = self.filter.symptom;
        self.subject() != symptom.subject && symptom.mistakes.include(self.subject())
    }

    pub fn is_lead(&self) -> bool {
        self.filter.symptom.leads.contains(&self.subject())
    }

    /// One with a name, such as `Int` or `Maybe a`.
    pub fn wants_plain_type(&self) -> bool {
        self.misfit().and_then(|it| it.expected).is_some_and(|head| {
            head != Constructor::LIST && head != Constructor::ARROW && head.tuple_size().is_none()
        })
    }

    pub fn wants_list(&self) -> bool {
        self.misfit().is_some_and(|it| it.expected == Some(Constructor::LIST))
    }

    pub fn wants_unit(&self) -> bool {
        self.misfit().and_then(|it| it.expected?.tuple_size()) == Some(0)
    }

    pub fn has_right_head(&self) -> bool {
        self.misfit().is_some_and(|it| it.found == it.expected)
    }

    fn misfit(&self) -> Option<ProbeResult> {
        self.candidate.suspect.own?.misfit
    }
}

/// Rewrites of it that check.
impl Profile<'_> {
    /// Swaps check by luck too often to count.
    pub fn has_rearrangement(&self) -> bool {
        let is_swap = |it: &Change| matches!(it, Change::SwapOperands | Change::ReorderComponents);
        self.changes().any(|it| !it.only_wraps() && !is_swap(it))
    }

    pub fn lacks_argument(&self) -> bool {
        self.changes().any(|it| matches!(it, Change::InsertArgument(_)))
    }

    pub fn has_respelling(&self) -> bool {
        self.changes().any(|it| matches!(it, Change::DecimalPoint | Change::Quotes))
    }

    fn changes(&self) -> impl Iterator<Item = &Change> {
        self.candidate.suspect.rewrites.iter().map(|it| &it.rewrite.change)
    }
}

/// What it is.
impl Profile<'_> {
    /// Such code has its type by itself, where other code hands one on.
    pub fn is_written_out(&self) -> bool {
        match self.kind() {
            Some(ExprKind::Literal(..) | ExprKind::List(_) | ExprKind::Lambda(_)) => true,
            Some(ExprKind::Tuple(components)) => components.is_empty(),
            _ => false,
        }
    }

    pub fn is_tuple(&self) -> bool {
        matches!(self.kind(), Some(ExprKind::Tuple(components)) if !components.is_empty())
    }

    /// Such code only has the type of its parts.
    pub fn is_compound(&self) -> bool {
        matches!(self.kind(), Some(ExprKind::If { .. } | ExprKind::Let(..)))
    }

    pub fn is_pattern(&self) -> bool {
        matches!(self.subject(), Subject::Pattern(_))
    }

    pub fn is_tuple_pattern_of_other_size(&self) -> bool {
        let is_tuple = |head: Option<Constructor>| head.and_then(Constructor::tuple_size) > Some(0);
        self.is_pattern()
            && self.misfit().is_some_and(|it| is_tuple(it.found) && is_tuple(it.expected))
    }

    /// It is bound by taking a value apart, so a plain parameter is none.
    pub fn is_matched_variable(&self) -> bool {
        let binder = self.subject().expr().and_then(|it| self.binder(it));
        let reason = binder.and_then(|it| self.filter.provenance.binder_reasons.get(&it));
        reason.is_some_and(|it| {
            !matches!(it, Reason::Parameter | Reason::Written(_) | Reason::Signature(_))
        })
    }

    /// A recursive use is none.
    pub fn is_use_of_definition(&self) -> bool {
        let CandidateFilter { context, provenance, .. } = self.filter;
        let defined = self.subject().expr().and_then(|it| self.definition(it));
        defined.is_some_and(|binder| {
            let mut around = provenance.bindings_around(self.subject());
            !around.any(|binding| context.ast[binding].binders.ids().next() == Some(binder))
        })
    }

    pub fn calls_definition(&self) -> bool {
        self.function().is_some_and(|it| self.definition(it).is_some())
    }

    pub fn has_too_many_arguments(&self) -> bool {
        let given = match self.kind() {
            Some(ExprKind::Apply(_, arguments)) => arguments.len(),
            _ => return false,
        };
        let facts = self.function().and_then(|it| self.facts(Subject::Expr(it)));
        facts.is_some_and(|function| (1..given).contains(&function.arity))
    }

    pub fn calls_symptom(&self) -> bool {
        self.function().map(Subject::Expr) == Some(self.filter.symptom.subject)
    }

    fn kind(&self) -> Option<ExprKind> {
        Some(self.filter.context.ast[self.subject().expr()?].kind)
    }

    fn function(&self) -> Option<ExprId> {
        function_of(self.filter.context, self.subject().expr()?)
    }

    fn binder(&self, name: ExprId) -> Option<BinderId> {
        match self.filter.context.resolution.target(name) {
            Target::Local(binder) => Some(binder),
            _ => None,
        }
    }

    /// The binder of a name that is defined by an equation, and not by a pattern.
    fn definition(&self, name: ExprId) -> Option<BinderId> {
        self.binder(name).filter(|it| !self.filter.provenance.binder_reasons.contains_key(it))
    }
}

/// Where it is.
impl Profile<'_> {
    pub fn is_called(&self) -> bool {
        let CandidateFilter { context, provenance, .. } = self.filter;
        self.subject().expr().is_some_and(|it| provenance.is_function_of_call(*context, it))
    }

    pub fn is_called_from_environment(&self) -> bool {
        self.is_called() && self.subject().expr().is_some_and(|it| self.binder(it).is_none())
    }

    pub fn is_given_to_constructor(&self) -> bool {
        let context @ Context { resolution, scope, .. } = self.filter.context;
        let call =
            self.facts(self.subject()).and_then(|it| it.parent).filter(|_| !self.is_called());
        let function = call.and_then(|it| resolution.target(function_of(context, it)?).global());
        function.is_some_and(|it| matches!(scope.values[it].role, Role::Constructor { .. }))
    }

    /// Its innermost binding has no parameters.
    pub fn is_in_value(&self) -> bool {
        let (binding, ast) =
            (self.facts(self.subject()).and_then(|it| it.binding), self.filter.context.ast);
        binding.is_some_and(|it| ast.arity(ast[it]) == 0)
    }

    pub fn is_whole_body(&self) -> bool {
        let (Some(facts), ast) = (self.facts(self.subject()), self.filter.context.ast) else {
            return false;
        };
        let outer = facts.parent.and_then(|it| self.facts(Subject::Expr(it))?.binding);
        facts.binding.is_some_and(|it| Some(it) != outer && ast.arity(ast[it]) > 0)
    }

    pub fn encloses_symptom(&self) -> bool {
        let (ast, symptom) = (self.filter.context.ast, self.filter.symptom.subject);
        self.subject() != symptom && self.subject().span(ast).contains(symptom.span(ast))
    }

    pub fn shares_binding(&self) -> bool {
        let innermost = |subject| self.facts(subject).and_then(|it| it.binding);
        innermost(self.subject()) == innermost(self.filter.symptom.subject)
    }

    fn subject(&self) -> Subject {
        self.candidate.suspect.subject
    }

    fn facts(&self, subject: Subject) -> Option<&Facts> {
        self.filter.provenance.facts.get(&subject)
    }
}
