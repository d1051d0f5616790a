//! The features of a candidate, which `rank.rs` weighs. No feature reads a name that the user
//! chose.

use super::candidates::{Candidate, CandidateFilter};
use super::provenance::{Facts, function_of};
use super::trial::ProbeResult;
use crate::infer::{Context, Reason, Subject};
use crate::problem::Change;
use crate::resolve::Target;
use crate::scope::Role;
use crate::syntax::ast::{BinderId, ExprId, ExprKind};
use crate::types::Constructor;

/// One candidate, with what is needed to compute its features.
pub struct FeatureExtractor<'a> {
    pub filter: &'a CandidateFilter<'a>,
    pub candidate: Candidate<'a>,
    /// The fewest failures that are left by erasing any one of the candidates.
    pub fewest_if_erased: usize,
}

/// The features that come from trials.
impl FeatureExtractor<'_> {
    /// Counts the failures that blaming the candidate removes. Each use that disagrees with it is
    /// one failure, so code that disagrees with many others scores highest.
    pub fn failures_explained(&self) -> usize {
        self.filter.symptom.failures.count().saturating_sub(self.candidate.failures_left)
    }

    /// Counts how many more failures are left by erasing this candidate than by erasing the best
    /// one.
    pub fn excess_failures_left(&self) -> usize {
        self.candidate.member.if_erased.count() - self.fewest_if_erased
    }

    pub fn has_other_failure(&self) -> bool {
        let symptom = self.filter.symptom;
        self.subject() != symptom.subject && symptom.failures.contains(self.subject())
    }

    pub fn is_type_origin(&self) -> bool {
        self.filter.symptom.type_origins.contains(&self.subject())
    }

    /// Returns whether the candidate is expected to have a named type, such as `Int` or `Maybe a`,
    /// and not a list, a function or a tuple.
    pub fn wants_plain_type(&self) -> bool {
        self.probe().and_then(|probe| probe.expected).is_some_and(|head| {
            head != Constructor::LIST && head != Constructor::ARROW && head.tuple_size().is_none()
        })
    }

    pub fn wants_list(&self) -> bool {
        self.probe().is_some_and(|probe| probe.expected == Some(Constructor::LIST))
    }

    pub fn wants_unit(&self) -> bool {
        self.probe().and_then(|probe| probe.expected?.tuple_size()) == Some(0)
    }

    /// Returns whether the found and expected types have the same outermost constructor.
    pub fn has_expected_head(&self) -> bool {
        self.probe().is_some_and(|probe| probe.found == probe.expected)
    }

    fn probe(&self) -> Option<ProbeResult> {
        self.candidate.member.own?.probe
    }
}

/// The features that come from the candidate's rewrites that check.
impl FeatureExtractor<'_> {
    /// Returns whether a rewrite does more than wrap the code. Swaps of operands or of tuple
    /// components do not count, since they too often check by luck.
    pub fn has_rearrangement(&self) -> bool {
        let is_swap =
            |change: &Change| matches!(change, Change::SwapOperands | Change::ReorderComponents);
        self.changes().any(|change| !change.only_wraps() && !is_swap(change))
    }

    pub fn lacks_argument(&self) -> bool {
        self.changes().any(|change| matches!(change, Change::InsertArgument(_)))
    }

    pub fn has_literal_rewrite(&self) -> bool {
        self.changes().any(|change| matches!(change, Change::DecimalPoint | Change::Quotes))
    }

    fn changes(&self) -> impl Iterator<Item = &Change> {
        self.candidate.member.rewrites.iter().map(|proposal| &proposal.rewrite.change)
    }
}

/// The features of the candidate's own syntax.
impl FeatureExtractor<'_> {
    /// Returns whether the candidate is a literal, a list, a lambda or `()`. Such code determines
    /// its own type, where other code passes on a type from elsewhere.
    pub fn is_literal_like(&self) -> bool {
        match self.kind() {
            Some(
                ExprKind::Literal(..)
                | ExprKind::Constant(_)
                | ExprKind::List(_)
                | ExprKind::Lambda(_),
            ) => true,
            Some(ExprKind::Tuple(components)) => components.is_empty(),
            _ => false,
        }
    }

    pub fn is_tuple(&self) -> bool {
        matches!(self.kind(), Some(ExprKind::Tuple(components)) if !components.is_empty())
    }

    /// Returns whether the candidate is an `if` or a `let`, which only has the type of its parts.
    pub fn is_compound(&self) -> bool {
        matches!(self.kind(), Some(ExprKind::If { .. } | ExprKind::Let(..)))
    }

    pub fn is_pattern(&self) -> bool {
        matches!(self.subject(), Subject::Pattern(_))
    }

    pub fn is_tuple_pattern_of_other_size(&self) -> bool {
        let is_tuple = |head: Option<Constructor>| head.and_then(Constructor::tuple_size) > Some(0);
        self.is_pattern()
            && self.probe().is_some_and(|probe| is_tuple(probe.found) && is_tuple(probe.expected))
    }

    /// Returns whether the candidate is a variable that is bound by taking a value apart. A plain
    /// parameter does not count.
    pub fn is_matched_variable(&self) -> bool {
        let binder = self.subject().expr().and_then(|expr| self.binder(expr));
        let reason = binder.and_then(|binder| self.filter.provenance.binder_reasons.get(&binder));
        reason.is_some_and(|reason| {
            !matches!(reason, Reason::Parameter | Reason::OwnSignature(_) | Reason::Signature(_))
        })
    }

    /// Returns whether the candidate is a name that an equation of the program defines. A recursive
    /// use does not count.
    pub fn is_use_of_definition(&self) -> bool {
        let CandidateFilter { context, provenance, .. } = self.filter;
        let defined = self.subject().expr().and_then(|expr| self.definition(expr));
        defined.is_some_and(|binder| {
            let mut around = provenance.bindings_around(self.subject());
            !around.any(|binding| context.ast[binding].binders.ids().next() == Some(binder))
        })
    }

    pub fn calls_definition(&self) -> bool {
        self.function().is_some_and(|function| self.definition(function).is_some())
    }

    pub fn has_too_many_arguments(&self) -> bool {
        let given = match self.kind() {
            Some(ExprKind::Apply(_, arguments)) => arguments.len(),
            _ => return false,
        };
        let facts = self.function().and_then(|function| self.facts(Subject::Expr(function)));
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

    /// Returns the binder of `name` if it is defined by an equation, and not by a pattern.
    fn definition(&self, name: ExprId) -> Option<BinderId> {
        self.binder(name)
            .filter(|binder| !self.filter.provenance.binder_reasons.contains_key(binder))
    }
}

/// The features of the candidate's position.
impl FeatureExtractor<'_> {
    pub fn is_called(&self) -> bool {
        let CandidateFilter { context, provenance, .. } = self.filter;
        self.subject().expr().is_some_and(|expr| provenance.is_function_of_call(*context, expr))
    }

    pub fn is_called_from_environment(&self) -> bool {
        self.is_called() && self.subject().expr().is_some_and(|expr| self.binder(expr).is_none())
    }

    pub fn is_given_to_constructor(&self) -> bool {
        let context @ Context { resolution, scope, .. } = self.filter.context;
        let call =
            self.facts(self.subject()).and_then(|facts| facts.parent).filter(|_| !self.is_called());
        let function =
            call.and_then(|call| resolution.target(function_of(context, call)?).global());
        function.is_some_and(|value| matches!(scope.values[value].role, Role::Constructor { .. }))
    }

    /// Returns whether the innermost binding around the candidate has no parameters.
    pub fn is_in_value(&self) -> bool {
        let (binding, ast) =
            (self.facts(self.subject()).and_then(|facts| facts.binding), self.filter.context.ast);
        binding.is_some_and(|binding| ast.arity(ast[binding]) == 0)
    }

    /// Returns whether the candidate is an outermost expression of a binding that has parameters.
    pub fn is_whole_body(&self) -> bool {
        let (Some(facts), ast) = (self.facts(self.subject()), self.filter.context.ast) else {
            return false;
        };
        let outer = facts.parent.and_then(|parent| self.facts(Subject::Expr(parent))?.binding);
        facts.binding.is_some_and(|binding| Some(binding) != outer && ast.arity(ast[binding]) > 0)
    }

    pub fn encloses_symptom(&self) -> bool {
        let (ast, symptom) = (self.filter.context.ast, self.filter.symptom.subject);
        self.subject() != symptom && self.subject().span(ast).contains(symptom.span(ast))
    }

    pub fn shares_binding(&self) -> bool {
        let innermost = |subject| self.facts(subject).and_then(|facts| facts.binding);
        innermost(self.subject()) == innermost(self.filter.symptom.subject)
    }

    fn subject(&self) -> Subject {
        self.candidate.member.subject
    }

    fn facts(&self, subject: Subject) -> Option<&Facts> {
        self.filter.provenance.facts.get(&subject)
    }
}
