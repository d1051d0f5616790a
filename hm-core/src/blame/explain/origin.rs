//! The other side of a conflict: the code that made the two types what they are.

use super::{Finder, TypePair};
use crate::blame::provenance::function_of;
use crate::infer::{BinderType, Reason, Site, Subject};
use crate::problem::{Demand, Witness, WitnessRole};
use crate::resolve::Target;
use crate::syntax::ast::{BinderId, ExprId};
use crate::types::{Shape, TypeId, UnifyError, UnifyErrorKind};

impl Finder<'_> {
    /// Where the innermost parts of the two types were last decided.
    pub(super) fn origins(
        &mut self,
        path: &[TypePair],
        reason: Option<Reason>,
    ) -> [Option<Site>; 2] {
        let (found, expected) = path[path.len() - 1];
        let heads = [found, expected]
            .map(|ty| if let Shape::Apply(head, _) = self.store.shape(ty) { head } else { ty });
        // A parameter type may have come whole with the function's, from an earlier call.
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

    pub(super) fn witnesses(
        &mut self,
        subject: Subject,
        reason: Option<Reason>,
        clash: &UnifyError,
    ) -> Vec<Witness> {
        let [of_found, of_expected] = self.origins(&clash.path, reason);
        self.leads.extend(of_expected.map(|site| site.subject));
        self.leads.extend(of_found.map(|site| site.subject));
        self.leads.extend(match reason {
            Some(
                Reason::Branch(Some(expr))
                | Reason::Scrutinee(expr)
                | Reason::Argument { function: expr, .. },
            ) => Some(Subject::Expr(expr)),
            Some(Reason::Item(other) | Reason::Binding(other)) => Some(other),
            _ => None,
        });
        // A call's own type says more than a label on something inside it.
        let (ast, is_call) = (
            self.context.ast,
            matches!(subject, Subject::Expr(it) if function_of(self.context, it).is_some()),
        );
        let outside = of_found
            .filter(|site| !(is_call && subject.span(ast).contains(site.subject.span(ast))));
        let found = outside.and_then(|site| self.witness(site, subject)).or_else(|| {
            self.own_source(subject).filter(|_| clash.kind != UnifyErrorKind::Infinite)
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
        witnesses.extend(function.and_then(|it| self.inferred_definition(it)));
        witnesses
    }

    /// A function with no signature has whatever type its definition gave it, mistakes and all.
    fn inferred_definition(&mut self, function: ExprId) -> Option<Witness> {
        let binder = self
            .binder(Subject::Expr(function))
            .filter(|&it| self.context.resolution.signature(it).is_none())?;
        let BinderType::Polymorphic(polytype) = &self.binders[binder.index()] else { return None };
        let ty = self.trial_copy(polytype)?.of(polytype.root);
        Some(Witness {
            span: self.context.ast[binder].span,
            ty: self.print(ty),
            role: WitnessRole::Inferred,
        })
    }

    /// Describes a unification that helped to make `culprit` wrong.
    pub(super) fn witness(&mut self, site: Site, culprit: Subject) -> Option<Witness> {
        if site.subject == culprit {
            return None;
        }
        let (ast, facts) = (self.context.ast, self.provenance.facts.get(&site.subject)?);
        let (span, ty, demand) =
            (site.subject.span(ast), self.print(facts.ty), self.demand(site.subject, site.reason));
        let is_written = match site.reason {
            Reason::Written(part) => culprit != Subject::Written(part),
            reason => matches!(reason, Reason::Signature(_) | Reason::Annotation(_)),
        };
        match demand {
            // What encloses the culprit is no use to point at, but what made demands of it is.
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

    /// Where `subject` gets its type from when no unification gave it: a definition or a function.
    fn own_source(&mut self, subject: Subject) -> Option<Witness> {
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
            Reason::Written(part) => Some(ast[part].span),
            Reason::Signature(span) => span,
            _ => None,
        };
        Some(match declared.or_else(inherited) {
            Some(span) => Witness { span, ty, role: WitnessRole::Declaration },
            None => Witness { span: ast[binder].span, ty, role: WitnessRole::Definition },
        })
    }

    pub(super) fn binder(&self, subject: Subject) -> Option<BinderId> {
        let Subject::Expr(expr) = subject else { return None };
        if let Target::Local(binder) = self.context.resolution.target(expr) {
            Some(binder)
        } else {
            None
        }
    }
}
