//! Records the unknowns that a unification solves, and the failure that ends a trace.

use super::{MAX_STEPS, MAX_WORK, StepRecorder};
use crate::infer::Failure;
use crate::observe::{Fault, StepKind};
use crate::source::Span;
use crate::types::{Predicate, TypeId, UnifyErrorKind};

/// The work that each entry of a table counts as. The tables grow with the square of the steps, and
/// this keeps them to 50,000 entries in all.
const WORK_PER_ENTRY: usize = 40;

impl StepRecorder<'_> {
    /// Records a `Solve` step for each unknown that the latest unification solved. The textbook's
    /// steps then show the whole table.
    pub(super) fn record_solutions(&mut self, span: Span) {
        let solved: Vec<TypeId> = self.state.store.newly_solved().take(MAX_STEPS).collect();
        for &unknown in &solved {
            let Some((unknown, ty)) = self.solution(unknown) else { return };
            self.push(Some(span), StepKind::Solve { unknown, ty });
        }
        if self.context.program.dialect.follows_textbook && !solved.is_empty() {
            self.tracer.unit.solved.extend(solved);
            let table = self.tracer.unit.solved.clone();
            let entry = |unknown| {
                self.tracer.work += WORK_PER_ENTRY;
                self.solution(unknown)
            };
            if let Some(entries) = table.into_iter().map(entry).collect() {
                self.push(Some(span), StepKind::Table { entries });
            }
        }
    }

    /// Prints a solved unknown and its type, or returns `None` if the trace's work is used up.
    fn solution(&mut self, unknown: TypeId) -> Option<(String, String)> {
        let name = self.tracer.unit.names.of_variables.get(&unknown).cloned().unwrap_or_default();
        (self.tracer.work <= MAX_WORK).then(|| (name, self.print(unknown)))
    }

    pub(super) fn failure(&mut self, failure: &Failure) {
        let ast = self.context.ast;
        let (span, fault) = match *failure {
            Failure::Conflict { site, ref error } => {
                self.record_solutions(site.subject.span(ast));
                let (left, right) = error.path[error.path.len() - 1];
                let fault = match error.kind {
                    UnifyErrorKind::Mismatch | UnifyErrorKind::Rigid(_) => {
                        Fault::Clash(self.print(left), self.print(right))
                    }
                    UnifyErrorKind::Infinite => {
                        let (variable, ty) = error.variable_and_container(&mut self.state.store);
                        Fault::Occurs(self.print(variable), self.print(ty))
                    }
                    UnifyErrorKind::Escape(rigid) => Fault::Escape(self.print(rigid)),
                };
                (site.subject.span(ast), fault)
            }
            Failure::NoInstance { missing: (class, ty), origin, .. } => {
                (origin.span(ast), Fault::NoInstance(self.predicate(Predicate::Class(class, ty))))
            }
            Failure::NoField { wanted, origin, .. } => {
                let field = self.context.scope.label_name(wanted.label).to_owned();
                (origin.span(ast), Fault::NoField(self.print(wanted.record), field))
            }
            Failure::Ambiguous { variable, ref wanted } => {
                (wanted[0].origin.span(ast), Fault::Ambiguous(self.print(variable)))
            }
            Failure::Hole(hole, ty) => (ast[hole].span, Fault::Hole(self.print(ty))),
            Failure::NotAValue(subject, ty) => {
                (subject.span(ast), Fault::NotAValue(self.print(ty)))
            }
            Failure::Cycle => return,
        };
        self.fail(span, fault);
    }

    pub(super) fn fail(&mut self, span: Span, fault: Fault) {
        self.push(Some(span), StepKind::Fail(fault));
        self.tracer.has_failed = true;
    }
}
