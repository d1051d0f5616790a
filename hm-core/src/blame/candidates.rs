//! Selects the *candidates*: the members of a slice that can be blamed.
//!
//! Code is blamed for a conflict only if the conflict can be stated at that code, as its own type
//! against the type that the rest of the region expects of it.

use super::provenance::Provenance;
use super::slice::{Cut, SliceMember, Symptom};
use crate::infer::{Context, Subject};
use crate::problem::Change;
use crate::resolve::Target;
use crate::syntax::ast::{ExprId, ExprKind};

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub member: &'a SliceMember,
    /// Whichever of the member's cuts leaves fewer failures. It is `None` only for the symptom,
    /// which is always a candidate.
    pub cut: Option<Cut>,
    /// The number of failures that are left if the code gets one type that all its uses must agree
    /// on.
    pub failures_left: usize,
}

pub struct CandidateFilter<'a> {
    pub context: Context<'a>,
    pub provenance: &'a Provenance,
    pub symptom: &'a Symptom,
}

impl<'a> CandidateFilter<'a> {
    /// Returns the candidates to rank, which all come from one [`Tier`]. A later tier is chosen
    /// only if it leaves fewer failures, since code that is declared or is used elsewhere is more
    /// often right. Within the tier, the candidates that leave the fewest instances missing are
    /// kept.
    pub fn candidates(&self, slice: &'a [SliceMember]) -> Vec<Candidate<'a>> {
        let all: Vec<Candidate<'a>> =
            slice.iter().filter_map(|member| self.candidate(member)).collect();
        let mut chosen: Vec<Candidate<'a>> = Vec::new();
        for tier in [Tier::Definition, Tier::Helpers, Tier::Declarations] {
            let fewest =
                chosen.iter().map(|candidate| candidate.failures_left).min().unwrap_or(usize::MAX);
            let mut better = all.clone();
            better.retain(|candidate| {
                candidate.failures_left < fewest && self.tier(candidate.member.subject) == tier
            });
            if !better.is_empty() {
                chosen = better;
            }
        }
        let fewest = chosen.iter().map(|&candidate| self.missing_instances(candidate)).min();
        chosen.retain(|&candidate| Some(self.missing_instances(candidate)) == fewest);
        self.prefer_conversions(chosen)
    }

    /// Keeps only the `Int`s that `fromIntegral` would mend, if literals are overloaded and there
    /// is such a one. A fraction or a price beside an `Int` is hardly ever the mistake.
    fn prefer_conversions(&self, mut candidates: Vec<Candidate<'a>>) -> Vec<Candidate<'a>> {
        let fewest = candidates.iter().map(|candidate| candidate.failures_left).min();
        let converts = |candidate: &Candidate<'_>| {
            let mut changes =
                candidate.member.rewrites.iter().map(|proposal| &proposal.rewrite.change);
            Some(candidate.failures_left) == fewest
                && changes.any(|change| matches!(change, Change::Convert("fromIntegral")))
        };
        if self.context.number_classes().is_some() && candidates.iter().any(converts) {
            candidates.retain(converts);
        }
        candidates
    }

    /// Counts the instances that are missing once a conflict is blamed on the candidate. In
    /// `True + 1`, either operand could take the type of the other, but `Num Bool` is missing if
    /// `1` does.
    fn missing_instances(&self, Candidate { member, cut, .. }: Candidate<'_>) -> usize {
        // Replacing a called function by an arbitrary one always removes its constraints, so that
        // counts only if a real rewrite checks.
        let is_any_function = |subject: Subject| {
            member.rewrites.is_empty()
                && subject
                    .expr()
                    .is_some_and(|expr| self.provenance.is_function_of_call(self.context, expr))
        };
        match cut {
            Some(Cut { subject, probe: Some(probe) })
                if self.symptom.unify_error.is_some() && !is_any_function(subject) =>
            {
                probe.missing_instances
            }
            _ => self.symptom.failures.missing_instances,
        }
    }

    fn candidate(&self, member: &'a SliceMember) -> Option<Candidate<'a>> {
        let (subject, before) = (member.subject, self.symptom.failures.count());
        let is_symptom = subject == self.symptom.subject;
        let own = member.own.filter(|&cut| is_symptom || self.reproduces_symptom(cut));
        let function = member.function.filter(|&cut| self.reproduces_symptom(cut));
        let failures_left = |cut: Cut| match cut.probe {
            // Any call checks with some function of the right type, so replacing a trusted function
            // is taken to explain only one failure.
            Some(probe) if self.is_trusted(cut.subject) && member.rewrites.is_empty() => {
                probe.failures_left.max(before.saturating_sub(1))
            }
            Some(probe) => probe.failures_left,
            None => before,
        };
        let cut = [own, function].into_iter().flatten().min_by_key(|&cut| failures_left(cut));
        let candidate = Candidate { member, cut, failures_left: cut.map_or(before, failures_left) };
        (is_symptom || (cut.is_some() && self.may_replace_symptom(candidate))).then_some(candidate)
    }

    /// Returns whether the probe of `cut` fails in the same way as the symptom. This keeps the
    /// error code the same, whichever candidate is blamed.
    fn reproduces_symptom(&self, cut: Cut) -> bool {
        cut.probe.is_some_and(|probe| match (probe.unify_error, self.symptom.unify_error) {
            (Some(own), Some(symptom)) => own.is_like(symptom),
            (_, symptom) => symptom.is_none(),
        })
    }

    /// Returns whether the candidate can be blamed in place of the code where the failure was
    /// noticed.
    fn may_replace_symptom(&self, Candidate { member, cut, failures_left }: Candidate<'_>) -> bool {
        let (ast, subject) = (self.context.ast, member.subject);
        let kind = |expr: ExprId| ast[expr].kind;
        let is_operator = subject.expr().is_some_and(|expr| {
            let parent = self.provenance.parent(expr).map(kind);
            matches!(parent, Some(ExprKind::Binary { operator, .. }) if operator == expr)
        });
        // An operation is blamed instead of its operator, and the body of a `let` instead of the
        // whole `let`.
        if is_operator || matches!(subject.expr().map(kind), Some(ExprKind::Let(..))) {
            return false;
        }
        // When a name's constraint fails, the name is a more precise location than its call.
        let is_constraint = self.symptom.unify_error.is_none() || self.symptom.is_about_field;
        if is_constraint && cut.is_some_and(|cut| cut.subject == self.symptom.subject) {
            return false;
        }
        // A missing instance is reported at the name that needs it, unless code in a later tier
        // explains more failures.
        if self.symptom.unify_error.is_none() && self.tier(subject) == Tier::Definition {
            return false;
        }
        // If erasing the code removes every failure but giving it one type removes none, its uses
        // disagree with each other, and no code in its place would suit them all.
        failures_left < self.symptom.failures.count() || member.if_erased.count() > 0
    }

    fn tier(&self, subject: Subject) -> Tier {
        let outermost = |subject| self.provenance.bindings_around(subject).last();
        match subject {
            Subject::Clause(_) | Subject::SignaturePart(_) => Tier::Declarations,
            _ if outermost(subject) == outermost(self.symptom.subject) => Tier::Definition,
            _ => Tier::Helpers,
        }
    }

    /// Returns whether `subject` is a called name that has a signature or comes from the
    /// environment, and is not itself the symptom.
    fn is_trusted(&self, subject: Subject) -> bool {
        let Context { ast, resolution, .. } = self.context;
        subject != self.symptom.subject
            && subject.expr().is_some_and(|name| {
                let call = self.provenance.parent(name).map(|parent| ast[parent].kind);
                let is_declared = match resolution.target(name) {
                    Target::Local(binder) => resolution.signature(binder).is_some(),
                    target => target.global().is_some(),
                };
                is_declared
                    && matches!(call, Some(ExprKind::Apply(function, _)) if function == name)
            })
    }
}

/// How far a candidate is from the symptom. The variants are in order of preference.
#[derive(Clone, Copy, PartialEq)]
enum Tier {
    /// The candidate is in the same top-level definition as the symptom.
    Definition,
    /// The candidate is in another definition.
    Helpers,
    /// The candidate is a whole clause, or a part of a signature.
    Declarations,
}
