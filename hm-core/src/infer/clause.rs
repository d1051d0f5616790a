//! The typing rule for clauses, which lambdas, `case` and functions defined by equations share.

use super::sugar::StatementContext;
use super::{Event, Expectation, Inference, Reason, Subject};
use crate::support::List;
use crate::syntax::ast::{Body, Clause, ExprId};
use crate::types::TypeId;

impl Inference<'_> {
    /// Infers the type of a function from its clauses alone, with a fresh unknown for each
    /// parameter. A binding without parameters has the type of its body.
    pub(super) fn infer_function(&mut self, clauses: List<Clause>) -> TypeId {
        let parameters = self.fresh_parameters(clauses);
        let result = self.infer_clauses(clauses, &parameters, None);
        self.function_type(parameters.iter().map(|parameter| parameter.ty), result)
    }

    pub(super) fn fresh_parameters(&mut self, clauses: List<Clause>) -> Vec<Expectation> {
        let patterns = self.ast[clauses.nth(0)].patterns;
        patterns
            .ids()
            .map(|_| Expectation { ty: self.fresh(), reason: Reason::Parameter })
            .collect()
    }

    pub(super) fn function_type(
        &mut self,
        parameters: impl IntoIterator<Item = TypeId, IntoIter: DoubleEndedIterator>,
        result: TypeId,
    ) -> TypeId {
        let mut ty = result;
        for parameter in parameters.into_iter().rev() {
            if !self.is_exhausted() {
                ty = self.state.store.function(parameter, ty);
            }
        }
        ty
    }

    /// Checks each clause's patterns against `parameters`, and returns the type that all the bodies
    /// share. If `result` is `None`, the first body decides that type.
    pub(super) fn infer_clauses(
        &mut self,
        clauses: List<Clause>,
        parameters: &[Expectation],
        mut result: Option<Expectation>,
    ) -> TypeId {
        for (position, clause) in self.ast[clauses].iter().enumerate() {
            let subject = Subject::Clause(clauses.nth(position));
            if clause.patterns.len() != parameters.len() {
                // Name resolution has reported the wrong number of parameters.
                self.is_tainted = true;
                if self.experiment.is_some_and(|experiment| experiment.infers_wrong_arity_clauses) {
                    let mut own = self.fresh_parameters(List::single(clauses.nth(position)));
                    own.iter_mut().zip(parameters).for_each(|(own, shared)| *own = *shared);
                    self.infer_clause(clause, &own, &mut None);
                }
            } else if self.is_cut(subject) {
                self.infer_cut_clause((subject, clause), parameters, &mut result);
            } else {
                self.infer_clause(clause, parameters, &mut result);
            }
        }
        result.map_or_else(|| self.error_type(), |result| result.ty)
    }

    pub(super) fn infer_clause(
        &mut self,
        clause: &Clause,
        parameters: &[Expectation],
        result: &mut Option<Expectation>,
    ) {
        self.notify(Event::OpenScope);
        for (&pattern, &expected) in self.ast[clause.patterns].iter().zip(parameters) {
            self.match_pattern(pattern, expected);
        }
        if let Some(block) = clause.locals {
            self.infer_block(block);
        }
        match clause.body {
            Body::Plain(expr) => {
                self.infer_branch(expr, result);
            }
            Body::Guarded(alternatives) => {
                for guarded in &self.ast[alternatives] {
                    self.notify(Event::OpenScope);
                    self.infer_statements(guarded.guards, StatementContext::Guards);
                    self.infer_branch(guarded.result, result);
                    self.notify(Event::CloseScope);
                }
            }
        }
        self.notify(Event::CloseScope);
    }

    /// Checks one of several expressions that must have the same type, and returns that type. If
    /// `result` is `None`, this branch is the first, and its type is stored there for the others.
    pub(super) fn infer_branch(
        &mut self,
        branch: ExprId,
        result: &mut Option<Expectation>,
    ) -> TypeId {
        match *result {
            Some(expected) => {
                self.check(branch, expected);
                expected.ty
            }
            None => {
                result
                    .insert(Expectation {
                        ty: self.infer(branch),
                        reason: Reason::Branch(Some(branch)),
                    })
                    .ty
            }
        }
    }
}
