//! The members of a slice that can be blamed.
//!
//! Code is blamed for a conflict only if the conflict can be told from there: its own type, against
//! the one that all the rest wants of it.

use super::provenance::Provenance;
use super::slice::{Cut, Suspect, Symptom};
use crate::infer::{Context, Subject};
use crate::resolve::Target;
use crate::syntax::ast::{ExprId, ExprKind};

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub suspect: &'a Suspect,
    /// The better of its cuts. Only the place of the symptom is a candidate without one.
    pub cut: Option<Cut>,
    /// The mistakes that are left if it gets a type that all its uses agree on.
    pub left: usize,
}

pub struct CandidateFilter<'a> {
    pub context: Context<'a>,
    pub provenance: &'a Provenance,
    pub symptom: &'a Symptom,
}

impl<'a> CandidateFilter<'a> {
    /// Those of the nearest circle that holds the best explanation. The circles are the definition
    /// with the symptom, then the others, and then whole clauses and signatures. A wider one has to
    /// leave fewer mistakes, since what is written down or used elsewhere is more often meant.
    pub fn candidates(&self, slice: &'a [Suspect]) -> Vec<Candidate<'a>> {
        let all: Vec<Candidate<'a>> = slice.iter().filter_map(|it| self.candidate(it)).collect();
        let mut chosen: Vec<Candidate<'a>> = Vec::new();
        for circle in [Circle::Definition, Circle::Helpers, Circle::Declarations] {
            let fewest = chosen.iter().map(|it| it.left).min().unwrap_or(usize::MAX);
            let mut better = all.clone();
            better.retain(|it| it.left < fewest && self.circle(it.suspect.subject) == circle);
            if !better.is_empty() {
                chosen = better;
            }
        }
        let fewest = chosen.iter().map(|&it| self.missing_instances(it)).min();
        chosen.retain(|&it| Some(self.missing_instances(it)) == fewest);
        chosen
    }

    /// Those that are missing once a conflict is blamed on the candidate. In `True + 1`, either
    /// operand could give way to the other, but `Num Bool` is missing if `1` does.
    fn missing_instances(&self, Candidate { suspect, cut, .. }: Candidate<'_>) -> usize {
        // Any function of the right type would do without the instance, which says nothing.
        let is_any_function = |subject: Subject| {
            suspect.rewrites.is_empty()
                && subject
                    .expr()
                    .is_some_and(|it| self.provenance.is_function_of_call(self.context, it))
        };
        match cut {
            Some(Cut { subject, misfit: Some(misfit) })
                if self.symptom.clash.is_some() && !is_any_function(subject) =>
            {
                misfit.missing_instances
            }
            _ => self.symptom.mistakes.missing_instances,
        }
    }

    fn candidate(&self, suspect: &'a Suspect) -> Option<Candidate<'a>> {
        let (subject, before) = (suspect.subject, self.symptom.mistakes.count());
        let is_symptom = subject == self.symptom.subject;
        let own = suspect.own.filter(|&cut| is_symptom || self.tells_symptom(cut));
        let function = suspect.function.filter(|&cut| self.tells_symptom(cut));
        let left = |cut: Cut| match cut.misfit {
            // Any call checks with a function of the right type, so that explains only one mistake.
            Some(misfit) if self.is_trusted(cut.subject) && suspect.rewrites.is_empty() => {
                misfit.left.max(before.saturating_sub(1))
            }
            Some(misfit) => misfit.left,
            None => before,
        };
        let cut = [own, function].into_iter().flatten().min_by_key(|&cut| left(cut));
        let candidate = Candidate { suspect, cut, left: cut.map_or(before, left) };
        (is_symptom || (cut.is_some() && self.may_stand_in(candidate))).then_some(candidate)
    }

    /// The error keeps its code, whichever candidate is blamed.
    fn tells_symptom(&self, cut: Cut) -> bool {
        cut.misfit.is_some_and(|misfit| match (misfit.clash, self.symptom.clash) {
            (Some(own), Some(symptom)) => own.is_like(symptom),
            (_, symptom) => symptom.is_none(),
        })
    }

    /// Whether a suspect can be blamed in place of the code where the failure was noticed.
    fn may_stand_in(&self, Candidate { suspect, cut, left }: Candidate<'_>) -> bool {
        let (ast, subject) = (self.context.ast, suspect.subject);
        let kind = |expr: ExprId| ast[expr].kind;
        let is_operator = subject.expr().is_some_and(|expr| {
            let parent = self.provenance.parent(expr).map(kind);
            matches!(parent, Some(ExprKind::Binary { operator, .. }) if operator == expr)
        });
        // The whole operation stands for its operator, and a `let` for nothing that its body does not.
        if is_operator || matches!(subject.expr().map(kind), Some(ExprKind::Let(..))) {
            return false;
        }
        // Where a name's constraint fails, the name says more than the call around it.
        let is_constraint = self.symptom.clash.is_none() || self.symptom.is_about_field;
        if is_constraint && cut.is_some_and(|cut| cut.subject == self.symptom.subject) {
            return false;
        }
        // A missing instance is reported at the name that wants it, unless a helper explains more.
        if self.symptom.clash.is_none() && self.circle(subject) == Circle::Definition {
            return false;
        }
        // If its uses disagree with each other, no code in its place would suit them.
        left < self.symptom.mistakes.count() || suspect.if_erased.count() > 0
    }

    fn circle(&self, subject: Subject) -> Circle {
        let outermost = |subject| self.provenance.bindings_around(subject).last();
        match subject {
            Subject::Clause(_) | Subject::Written(_) => Circle::Declarations,
            _ if outermost(subject) == outermost(self.symptom.subject) => Circle::Definition,
            _ => Circle::Helpers,
        }
    }

    /// A called name that has a signature or comes from the environment, and that takes its arguments.
    fn is_trusted(&self, subject: Subject) -> bool {
        let Context { ast, resolution, .. } = self.context;
        subject != self.symptom.subject
            && subject.expr().is_some_and(|name| {
                let call = self.provenance.parent(name).map(|it| ast[it].kind);
                let is_declared = match resolution.target(name) {
                    Target::Local(binder) => resolution.signature(binder).is_some(),
                    target => target.global().is_some(),
                };
                is_declared
                    && matches!(call, Some(ExprKind::Apply(function, _)) if function == name)
            })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Circle {
    Definition,
    Helpers,
    Declarations,
}
