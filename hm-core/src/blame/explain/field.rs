//! Describes a missing field, and recognises the common mistakes with fields.

use rustc_hash::FxHashSet;

use super::FailureExplainer;
use crate::blame::provenance::prelude_type;
use crate::describe::field_suggestions;
use crate::infer::{Context, Reason, Subject};
use crate::problem::{
    FieldSuggestions, Hint, NoField, Problem, ProblemKind, Problems, RecordProblem, SearchedRecord,
};
use crate::scope::Role;
use crate::source::Span;
use crate::suggest;
use crate::syntax::ast::{Ast, ExprId, ExprKind};
use crate::types::{Constructor, HasField, Predicate, TypeId};

impl FailureExplainer<'_> {
    /// Describes a missing field. The problem is placed at the field's name where that is known,
    /// even if the record only reaches it through the use at `origin`.
    pub(super) fn no_field(
        &mut self,
        wanted: HasField,
        origin: Subject,
        signature: Option<Span>,
    ) -> (Span, ProblemKind) {
        let Context { ast, scope, .. } = self.context;
        let (ty, head) = (self.print(wanted.record), self.store.spine(wanted.record).0);
        let searched = match head.as_constructor() {
            Some(head) => SearchedRecord::Type { ty, head },
            None => SearchedRecord::Variable {
                ty,
                constraint: self.describer.predicate(self.store, Predicate::Field(wanted)),
                signature,
            },
        };
        let (use_site, read) = (origin.span(ast), wanted.read.map(|name| ast[name].span));
        let mut problem = NoField::new(scope.label_name(wanted.label), searched);
        problem.use_site = read.filter(|&span| !use_site.contains(span)).map(|_| use_site);
        problem.is_optional = self
            .inside_maybe(wanted.record)
            .is_some_and(|inner| scope.field(inner, wanted.label).is_some());
        let site =
            [wanted.record, head].into_iter().find_map(|ty| self.provenance.origin(self.store, ty));
        problem.witness = site.and_then(|site| self.witness(site, origin));
        if let Subject::Expr(read) = origin
            && let ExprKind::Field(record, _) = ast[read].kind
        {
            problem.record = Some(ast[record].span);
            let parent = self.provenance.parent(read).map(|parent| ast[parent].kind);
            problem.is_argument =
                matches!(parent, Some(ExprKind::Apply(function, _)) if function != read);
        }
        problem.types =
            Some(Box::new(self.describer.copy_types(self.store, &[wanted.record], None)));
        (read.unwrap_or(use_site), RecordProblem::NoField(problem).into())
    }

    /// Returns `T` if `ty` is the prelude's `Maybe (T …)`.
    fn inside_maybe(&mut self, ty: TypeId) -> Option<Constructor> {
        let (maybe, (head, arguments)) =
            (prelude_type(self.context.scope, "Maybe")?, self.store.spine(ty));
        let inside = *arguments.first().filter(|_| head == maybe.ty())?;
        self.store.spine(inside).0.as_constructor()
    }

    /// Recognises `record . name`, `record.function`, and a field pun that refers to the field's
    /// own selector.
    pub(super) fn field_hint(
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

/// Returns the name that the right operand of `operation` starts with.
fn first_name(ast: &Ast, operation: ExprId) -> Option<ExprId> {
    let ExprKind::Binary { mut right, .. } = ast[operation].kind else { return None };
    while let ExprKind::Binary { left: first, .. } | ExprKind::Apply(first, _) = ast[right].kind {
        right = first;
    }
    ast.name_of(right).map(|_| right)
}

/// The missing fields that have been reported so far.
#[derive(Default)]
pub struct ReportedFields {
    /// The span and the name of each reported field.
    names: FxHashSet<(Span, String)>,
    /// The spans of the code that supplied a record which has neither the wanted field nor one with
    /// a similar name. The record's whole type is taken to be wrong, so its other missing fields
    /// are not reported.
    wrong_records: FxHashSet<Span>,
}

impl ReportedFields {
    /// Returns whether a problem is new, and adds similar names to a new missing field. The names
    /// are looked for only here, since the search for a mistake describes each failure many times.
    pub fn complete_if_new(
        &mut self,
        problem: &mut Problem,
        context: Context<'_>,
        problems: &Problems,
    ) -> bool {
        let ProblemKind::Record(record) = &mut problem.kind else { return true };
        let RecordProblem::NoField(no_field) = &mut **record else { return true };
        let source = no_field.use_site.or(no_field.witness.as_ref().map(|witness| witness.span));
        if source.is_some_and(|span| self.wrong_records.contains(&span))
            || !self.names.insert((problem.span, no_field.field.clone()))
        {
            return false;
        }
        no_field.lacks_question_mark = no_field.is_optional
            && context.program.dialect.has_optional_chains
            && no_field.record.is_some_and(|record| is_meant_as_optional(context.ast, record));
        no_field.suggestions = suggestions(no_field, context, problems);
        self.wrong_records.extend(source.filter(|_| no_field.suggestions.similar.is_empty()));
        true
    }
}

/// Whether the code at `link` is in a chain of fields that already has a `?`, or that is given a
/// default with `??`. Only then does a further `?` leave the chain's meaning alone.
fn is_meant_as_optional(ast: &Ast, link: Span) -> bool {
    let chains = ast[ast.exprs.since(0)].iter().map(|node| match node.kind {
        ExprKind::OptionalChain(last) => Some(last),
        ExprKind::Binary { operator, left, .. } => {
            (ast.name_of(operator) == Some("??")).then_some(left)
        }
        _ => None,
    });
    chains
        .flat_map(|last| std::iter::successors(last, |&expr| ast[expr].kind.previous_link()))
        .any(|expr| ast[expr].span == link)
}

fn suggestions(
    NoField { field, searched, .. }: &NoField,
    context: Context<'_>,
    problems: &Problems,
) -> FieldSuggestions {
    let Context { ast, scope, .. } = context;
    let &SearchedRecord::Type { head, .. } = searched else {
        let is_known = scope.owners.names.count(field) > 0;
        let others = scope.owners.names.all().take_while(|_| !is_known);
        return FieldSuggestions {
            similar: suggest::similar_names(field, others, problems),
            ..FieldSuggestions::default()
        };
    };
    let mut result = field_suggestions(scope, head, field, problems);
    if head == Constructor::ARROW && result.owners.is_empty() && problems.has_haskell_syntax {
        let bound = ast[ast.binders.since(0)].iter().map(|binder| &ast[binder.symbol]);
        result.similar =
            suggest::similar_names(field, bound.chain(scope.values.names.all()), problems);
    }
    result
}
