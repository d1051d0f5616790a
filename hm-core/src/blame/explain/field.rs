//! Describes a field that is not there, and the slips that are made around fields.

use rustc_hash::FxHashSet;

use super::Finder;
use crate::blame::provenance::prelude_type;
use crate::describe::field_advice;
use crate::infer::{Context, Reason, Subject};
use crate::problem::{
    FieldAdvice, Hint, NoField, Problem, ProblemKind, Problems, RecordProblem, Searched,
};
use crate::scope::Role;
use crate::source::Span;
use crate::suggest;
use crate::syntax::ast::{Ast, ExprId, ExprKind};
use crate::types::{Constructor, HasField, Predicate, TypeId};

impl Finder<'_> {
    /// The blame is on the field's name, even if the record only arrives there through `origin`.
    pub(super) fn no_field(
        &mut self,
        wanted: HasField,
        origin: Subject,
        signature: Option<Span>,
    ) -> (Span, ProblemKind) {
        let Context { ast, scope, .. } = self.context;
        let (ty, head) = (self.print(wanted.record), self.store.spine(wanted.record).0);
        let searched = match head.as_constructor() {
            Some(head) => Searched::Type { ty, head },
            None => Searched::Variable {
                ty,
                constraint: self.describer.predicate(self.store, Predicate::Field(wanted)),
                signature,
            },
        };
        let (user, read) = (origin.span(ast), wanted.read.map(|name| ast[name].span));
        let mut problem = NoField::new(scope.label_name(wanted.label), searched);
        problem.user = read.filter(|&it| !user.contains(it)).map(|_| user);
        problem.is_optional = self
            .inside_maybe(wanted.record)
            .is_some_and(|it| scope.field(it, wanted.label).is_some());
        let site =
            [wanted.record, head].into_iter().find_map(|it| self.provenance.origin(self.store, it));
        problem.witness = site.and_then(|site| self.witness(site, origin));
        if let Subject::Expr(read) = origin
            && let ExprKind::Field(record, _) = ast[read].kind
        {
            problem.record = Some(ast[record].span);
            let parent = self.provenance.parent(read).map(|parent| ast[parent].kind);
            problem.is_argument =
                matches!(parent, Some(ExprKind::Apply(function, _)) if function != read);
        }
        (read.unwrap_or(user), RecordProblem::NoField(problem).into())
    }

    /// The `T` of the prelude's `Maybe (T …)`.
    fn inside_maybe(&mut self, ty: TypeId) -> Option<Constructor> {
        let (maybe, (head, arguments)) =
            (prelude_type(self.context.scope, "Maybe")?, self.store.spine(ty));
        let inside = *arguments.first().filter(|_| head == maybe.ty())?;
        self.store.spine(inside).0.as_constructor()
    }

    /// Notices `record . name`, `record.function`, and a pun that finds the field's own selector.
    pub(super) fn field_slip(
        &mut self,
        subject: Subject,
        reason: Reason,
        found: TypeId,
    ) -> Option<Hint> {
        let (Context { ast, scope, resolution, .. }, Subject::Expr(expr)) = (self.context, subject)
        else {
            return None;
        };
        match reason {
            Reason::NamedField(field) if field.span == ast[expr].span => {
                let role = scope.values[resolution.target(expr).global()?].role;
                let field = ast[field.symbol].to_owned();
                matches!(role, Role::Selector { .. }).then_some(Hint::PunnedSelector { field })
            }
            Reason::Operand { operator, is_left: true } if ast.name_of(operator) == Some(".") => {
                let of = self.store.spine(found).0.as_constructor()?;
                let name = first_name(ast, self.provenance.parent(expr)?)?;
                let (has_field, is_tight) = (
                    scope.field_named(of, ast.name_of(name)?).is_some(),
                    ast[operator].span.end == ast[name].span.start,
                );
                (has_field || (is_tight && of != Constructor::ARROW)).then(|| Hint::ComposedValue {
                    ty: self.print(found),
                    name: self.name(name).unwrap_or_default(),
                    has_field,
                })
            }
            _ => None,
        }
    }
}

/// The name that the right operand of an operator starts with.
fn first_name(ast: &Ast, operation: ExprId) -> Option<ExprId> {
    let ExprKind::Binary { mut right, .. } = ast[operation].kind else { return None };
    while let ExprKind::Binary { left: first, .. } | ExprKind::Apply(first, _) = ast[right].kind {
        right = first;
    }
    ast.name_of(right).map(|_| right)
}

/// The fields that have been reported as not there.
#[derive(Default)]
pub struct AbsentFields {
    names: FxHashSet<(Span, String)>,
    /// The places that bring a record of the wrong type altogether.
    wrong_records: FxHashSet<Span>,
}

impl AbsentFields {
    /// Says whether a problem is no repeat, and if so adds near names to it. The search for a
    /// mistake describes each failure many times, so it does not look for them itself.
    pub fn complete(
        &mut self,
        problem: &mut Problem,
        context: Context<'_>,
        problems: &Problems,
    ) -> bool {
        let ProblemKind::Record(record) = &mut problem.kind else { return true };
        let RecordProblem::NoField(absent) = &mut **record else { return true };
        let source = absent.user.or(absent.witness.as_ref().map(|witness| witness.span));
        if source.is_some_and(|it| self.wrong_records.contains(&it))
            || !self.names.insert((problem.span, absent.field.clone()))
        {
            return false;
        }
        absent.advice = advice(absent, context, problems);
        self.wrong_records.extend(source.filter(|_| absent.advice.similar.is_empty()));
        true
    }
}

fn advice(
    NoField { field, searched, .. }: &NoField,
    context: Context<'_>,
    problems: &Problems,
) -> FieldAdvice {
    let Context { ast, scope, .. } = context;
    let &Searched::Type { head, .. } = searched else {
        let is_known = scope.owners.names.count(field) > 0;
        let others = scope.owners.names.all().take_while(|_| !is_known);
        return FieldAdvice {
            similar: suggest::similar_names(field, others, problems),
            ..FieldAdvice::default()
        };
    };
    let mut advice = field_advice(scope, head, field, problems);
    if head == Constructor::ARROW && advice.owners.is_empty() {
        let bound = ast[ast.binders.since(0)].iter().map(|binder| &ast[binder.symbol]);
        advice.similar =
            suggest::similar_names(field, bound.chain(scope.values.names.all()), problems);
    }
    advice
}
