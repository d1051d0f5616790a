//! Describes a field that is not there.

use super::finding::Finder;
use crate::describe::field_advice;
use crate::infer::{Context, Subject};
use crate::problem::{Holder, NoField, Problem, ProblemKind, Problems, RecordProblem};
use crate::source::Span;
use crate::suggest;
use crate::syntax::ast::ExprKind;
use crate::types::{Constructor, HasField, Predicate};

impl Finder<'_> {
    /// The blame is on the field's name, even if the record only arrives there through `origin`.
    pub(super) fn no_field(
        &mut self,
        wanted: HasField,
        origin: Subject,
        context: Option<(Span, bool)>,
    ) -> (Span, ProblemKind) {
        let Context { ast, scope, .. } = self.context;
        let (ty, head) = (self.print(wanted.record), self.store.spine(wanted.record).0);
        let holder = match head.as_constructor() {
            Some(head) => Holder::Type { ty, head },
            None => Holder::Variable {
                ty,
                constraint: self.describer.predicate(self.store, Predicate::Field(wanted)),
                signature: context.filter(|&(_, is_instance)| !is_instance).map(|it| it.0),
            },
        };
        let (user, read) = (origin.span(ast), wanted.read.map(|name| ast[name].span));
        let mut problem = NoField::new(scope.label_name(wanted.label), holder);
        problem.user = read.filter(|&it| !user.contains(it)).map(|_| user);
        let site =
            [wanted.record, head].into_iter().find_map(|it| self.evidence.origin(self.store, it));
        problem.witness = site.and_then(|site| self.witness(site, origin));
        if let Subject::Expr(read) = origin
            && let ExprKind::Field(record, _) = ast[read].kind
        {
            problem.record = Some(ast[record].span);
        }
        (read.unwrap_or(user), RecordProblem::NoField(problem).into())
    }
}

/// Searches for near names. That is done only for the problems that are reported, since the search
/// for a mistake describes each failure many times.
pub fn advise(problem: &mut Problem, Context { ast, scope, .. }: Context<'_>, problems: &Problems) {
    let ProblemKind::Record(record) = &mut problem.kind else { return };
    let RecordProblem::NoField(NoField {
        field, holder: Holder::Type { head, .. }, advice, ..
    }) = &mut **record
    else {
        return;
    };
    *advice = field_advice(scope, *head, field, problems);
    if *head == Constructor::ARROW && advice.owners.is_empty() {
        let bound = ast[ast.binders.since(0)].iter().map(|binder| &ast[binder.symbol]);
        advice.similar = suggest::similar_names(field, bound.chain(scope.values.names()), problems);
    }
}
