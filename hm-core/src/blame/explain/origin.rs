//! Finds the other side of a conflict: the code that gave the two types their form.

use super::{FailureExplainer, TypePair};
use crate::blame::provenance::function_of;
use crate::infer::{BinderType, Reason, Site, Subject};
use crate::problem::{Demand, Witness, WitnessRole};
use crate::resolve::Target;
use crate::syntax::ast::{BinderId, ExprId};
use crate::types::{Shape, TypeId, UnifyError, UnifyErrorKind};

impl FailureExplainer<'_> {
    /// Returns the unifications that last determined the innermost parts of the found type and of
    /// the expected type.
    pub(super) fn origins(
        &mut self,
        path: &[TypePair],
        reason: Option<Reason>,
    ) -> [Option<Site>; 2] {
        let (found, expected) = path[path.len() - 1];
        let heads = [found, expected]
            .map(|ty| if let Shape::Apply(head, _) = self.store.shape(ty) { head } else { ty });
        // The parameter's type may have been solved as a part of the function's type, by an earlier
        // call.
        let function = match reason {
            Some(Reason::Argument { function, .. }) => {
                self.provenance.facts.get(&Subject::Expr(function)).map(|facts| facts.ty)
            }
            _ => None,
        };
        let origin = |ty: TypeId| self.provenance.origin(self.store, ty);
        let found = path.iter().rev().find_map(|pair| origin(pair.0));
        let expected = path.iter().rev().find_map(|pair| origin(pair.1));
        [
            found.or_else(|| origin(heads[0])),
            expected.or_else(|| origin(heads[1])).or_else(|| origin(function?)),
        ]
    }

    /// Returns the other code to point at in the error, and records the origins of the two types.
    pub(super) fn witnesses(
        &mut self,
        subject: Subject,
        reason: Option<Reason>,
        error: &UnifyError,
    ) -> Vec<Witness> {
        let [of_found, of_expected] = self.origins(&error.path, reason);
        self.type_origins.extend(of_expected.map(|site| site.subject));
        self.type_origins.extend(of_found.map(|site| site.subject));
        self.type_origins.extend(match reason {
            Some(
                Reason::Branch(Some(expr))
                | Reason::Scrutinee(expr)
                | Reason::Argument { function: expr, .. },
            ) => Some(Subject::Expr(expr)),
            Some(Reason::Item(other) | Reason::Binding(other)) => Some(other),
            _ => None,
        });
        // If the subject is a call, its function's type explains more than a label inside it would.
        let (ast, is_call) = (
            self.context.ast,
            matches!(subject, Subject::Expr(expr) if function_of(self.context, expr).is_some()),
        );
        let outside = of_found
            .filter(|site| !(is_call && subject.span(ast).contains(site.subject.span(ast))));
        let found = outside.and_then(|site| self.witness(site, subject)).or_else(|| {
            self.type_source(subject).filter(|_| error.kind != UnifyErrorKind::Infinite)
        });
        let expected = of_expected.and_then(|site| self.witness(site, subject));
        let function = match (reason, subject) {
            (
                Some(
                    Reason::Argument { function, .. } | Reason::Operand { operator: function, .. },
                ),
                _,
            ) => Some(function),
            (_, Subject::Expr(call)) => function_of(self.context, call),
            _ => None,
        };
        let mut witnesses = Vec::from_iter(found);
        witnesses.extend(expected);
        witnesses.extend(function.and_then(|function| self.inferred_definition(function)));
        witnesses
    }

    /// Points at the definition of a function that has no signature, since a mistake there may have
    /// given it the wrong type.
    fn inferred_definition(&mut self, function: ExprId) -> Option<Witness> {
        let binder = self
            .binder(Subject::Expr(function))
            .filter(|&binder| self.context.resolution.signature(binder).is_none())?;
        let BinderType::Polymorphic(polytype) = &self.binders[binder.index()] else { return None };
        let ty = self.instantiate_if_small(polytype)?.of(polytype.root);
        Some(Witness {
            span: self.context.ast[binder].span,
            ty: self.print(ty),
            role: WitnessRole::Inferred,
        })
    }

    /// Describes a unification that contributed to the conflict at `culprit`.
    pub(super) fn witness(&mut self, site: Site, culprit: Subject) -> Option<Witness> {
        if site.subject == culprit {
            return None;
        }
        let (ast, facts) = (self.context.ast, self.provenance.facts.get(&site.subject)?);
        let (span, ty, demand) =
            (site.subject.span(ast), self.print(facts.ty), self.demand(site.subject, site.reason));
        let is_written = match site.reason {
            Reason::OwnSignature(part) => culprit != Subject::SignaturePart(part),
            reason => matches!(reason, Reason::Signature(_) | Reason::Annotation(_)),
        };
        match demand {
            // The label goes on the code that demanded the type if that is a written type, or if
            // the subject encloses the culprit and so is no use to point at.
            Some(Demand { span: Some(demander), kind })
                if is_written || span.contains(culprit.span(ast)) =>
            {
                Some(Witness { span: demander, ty, role: WitnessRole::Demand(kind) })
            }
            demand => {
                Some(Witness { span, ty, role: WitnessRole::Use(demand.map(|demand| demand.kind)) })
            }
        }
    }

    /// Points at the source of a type that no unification gave to `subject`: the function that it
    /// calls, or its own signature or definition.
    fn type_source(&mut self, subject: Subject) -> Option<Witness> {
        let (Subject::Expr(expr), ast) = (subject, self.context.ast) else { return None };
        let source = function_of(self.context, expr).unwrap_or(expr);
        let ty = self.print(self.provenance.facts.get(&Subject::Expr(source))?.ty);
        if source != expr {
            return self.name(source).map(|_| Witness {
                span: ast[source].span,
                ty,
                role: WitnessRole::Function,
            });
        }
        let binder = self.binder(subject)?;
        let declared =
            self.context.resolution.signature(binder).map(|signature| ast[signature].span);
        let inherited = || match *self.provenance.binder_reasons.get(&binder)? {
            Reason::OwnSignature(part) => Some(ast[part].span),
            Reason::Signature(span) => span,
            _ => None,
        };
        Some(match declared.or_else(inherited) {
            Some(span) => Witness { span, ty, role: WitnessRole::Declaration },
            None => Witness { span: ast[binder].span, ty, role: WitnessRole::Definition },
        })
    }

    /// Returns the binder that `subject` refers to, if it is a name that the program binds.
    pub(super) fn binder(&self, subject: Subject) -> Option<BinderId> {
        let Subject::Expr(expr) = subject else { return None };
        if let Target::Local(binder) = self.context.resolution.target(expr) {
            Some(binder)
        } else {
            None
        }
    }
}
