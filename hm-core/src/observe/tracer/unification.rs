//! Records the unknowns that a unification or a default solves, and the failure that ends a trace.

use super::{MAX_STEPS, MAX_WORK, StepRecorder};
use crate::infer::Failure;
use crate::observe::{Fault, StepKind};
use crate::source::Span;
use crate::types::{Predicate, TypeId, UnifyErrorKind};

/// The work that each entry of a table counts as. The tables grow with the square of the steps, and
/// this keeps them to 50,000 entries in all.
const WORK_PER_ENTRY: usize = 40;

impl StepRecorder<'_> {
    /// Records a `Solve` step for each unknown that the latest unification solved.
    pub(super) fn record_solutions(&mut self, span: Span) {
        let solved: Vec<TypeId> = self.state.store.newly_solved().take(MAX_STEPS).collect();
        for &unknown in &solved {
            let Some((unknown, ty)) = self.solution(unknown) else { return };
            self.push(Some(span), StepKind::Solve { unknown, ty });
        }
        self.record_table(solved, Some(span));
    }

    pub(super) fn record_default(&mut self, variable: TypeId) {
        let Some((unknown, ty)) = self.solution(variable) else { return };
        self.push(None, StepKind::Default { unknown, ty });
        self.record_table(vec![variable], None);
    }

    /// Shows the whole table after some unknowns have been solved, if the steps are the textbook's.
    fn record_table(&mut self, solved: Vec<TypeId>, span: Option<Span>) {
        if self.context.program.dialect.follows_textbook && !solved.is_empty() {
            self.tracer.unit.solved.extend(solved);
            let table = self.tracer.unit.solved.clone();
            let entry = |unknown| {
                self.tracer.work += WORK_PER_ENTRY;
                self.solution(unknown)
            };
            if let Some(entries) = table.into_iter().map(entry).collect() {
                self.push(span, StepKind::Table { entries });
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
                    UnifyErrorKind::Mismatch => self.mismatch(left, right),
                    UnifyErrorKind::Rigid(_) => Fault::Clash(self.print(left), self.print(right)),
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

    /// An unknown fits any type of its kind, unless it has to be in a numeric class that lacks the
    /// type.
    fn mismatch(&mut self, left: TypeId, right: TypeId) -> Fault {
        let (scope, store) = (self.context.scope, &mut self.state.store);
        let missing = [(left, right), (right, left)].into_iter().find_map(|(unknown, ty)| {
            let (numeric, of) = (store.numeric(unknown), store.spine(ty).0.as_constructor()?);
            let mut classes = scope.number_classes()?.members(numeric);
            Some((unknown, classes.find(|&class| scope.instance(class, of).is_none())?, ty))
        });
        match missing {
            Some((unknown, class, ty)) => Fault::NotInClass {
                unknown: self.print(unknown),
                class: scope.class_name(class).into_owned(),
                ty: self.print(ty),
            },
            None => Fault::Clash(self.print(left), self.print(right)),
        }
    }

    pub(super) fn fail(&mut self, span: Span, fault: Fault) {
        self.push(Some(span), StepKind::Fail(fault));
        self.tracer.has_failed = true;
    }
}
