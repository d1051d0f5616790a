//! Qualified types: signatures, annotations and instance heads.

use super::Declarer;
use super::kinds::STAR;
use super::written::{Written, symbols};
use crate::problem::{Ambiguity, KindProblem, ProblemKind};
use crate::scheme::Stray;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::Symbol;
use crate::syntax::ast::{Name, QualifiedType, TypeExprId, TypeExprKind};
use crate::types::{ClassId, Polytype, Ref, TypeId};

/// A polytype with what errors need of how it was written.
#[derive(Clone)]
pub struct WrittenScheme {
    pub polytype: Polytype,
    /// The names of its variables, which are its first parts.
    pub variables: Vec<Symbol>,
    pub body: TypeExprId,
    pub span: Span,
}

/// A qualified type whose names are known.
pub struct Qualified {
    pub ty: QualifiedType,
    pub written: Written,
    /// The class of each constraint.
    pub classes: Vec<ClassId>,
}

impl Declarer<'_, '_> {
    /// Checks a signature or an annotation.
    pub(super) fn scheme(&mut self, ty: Id<QualifiedType>) -> Option<WrittenScheme> {
        let mut qualified = self.look_up_qualified(ty, None)?;
        self.check_kinds(&mut qualified, STAR)?;
        self.finish_scheme(&qualified, None)
    }

    /// The variables of a method's type start with its class's.
    pub(super) fn look_up_qualified(
        &mut self,
        ty: Id<QualifiedType>,
        class_variable: Option<Name>,
    ) -> Option<Qualified> {
        let ty = self.ast[ty];
        let explicit = ty.forall.map_or(&[][..], |variables| &self.ast[variables]);
        let bound: Vec<Name> = class_variable.into_iter().chain(explicit.iter().copied()).collect();
        let classes: Vec<_> =
            self.ast[ty.context].iter().map(|it| self.look_up_class(it.class)).collect();
        let written = self.look_up(ty.nodes, &bound, ty.forall.is_none())?;
        Some(Qualified { ty, written, classes: classes.into_iter().collect::<Option<_>>()? })
    }

    pub(super) fn check_kinds(
        &mut self,
        qualified: &mut Qualified,
        body_kind: TypeId,
    ) -> Option<()> {
        let Qualified { ty, written, classes } = qualified;
        self.infer_kinds(written)?;
        self.expect_kind(written, ty.body, body_kind)?;
        for (constraint, &class) in self.ast[ty.context].iter().zip(&*classes) {
            let kind = self.class_kind(class)?;
            self.expect_kind(written, constraint.argument, kind)?;
        }
        Some(())
    }

    /// Builds the polytype once kinds are final. A method also gets the constraint of its class.
    pub(super) fn finish_scheme(
        &mut self,
        qualified: &Qualified,
        method_of: Option<ClassId>,
    ) -> Option<WrittenScheme> {
        let Qualified { ty, written, classes } = qualified;
        let mut builder = self.builder_for(written);
        let expansion = self.expand(written, ty.nodes, &mut builder)?;
        let mut constraints = Vec::new();
        for (constraint, &class) in self.ast[ty.context].iter().zip(classes) {
            let argument = self.expanded(&expansion, constraint.argument)?;
            if method_of.is_some() && argument == Ref::Part(0) {
                let span = constraint.class.span.to(self.ast[constraint.argument].span);
                return self.reject(span, ProblemKind::Kind(KindProblem::ConstrainedClassVariable));
            }
            constraints.push((class, argument));
        }
        constraints.extend(method_of.map(|class| (class, Ref::Part(0))));
        let mut polytype = builder.finish(self.expanded(&expansion, ty.body)?, constraints.clone());
        if !constraints.is_empty() {
            self.check_constraints(&polytype, qualified)?;
            self.scope.simplify(&mut constraints);
            polytype.constraints = constraints.into();
        }
        Some(WrittenScheme {
            polytype,
            variables: symbols(&written.variables),
            body: ty.body,
            span: ty.span,
        })
    }

    fn check_constraints(
        &mut self,
        polytype: &Polytype,
        Qualified { ty, written, .. }: &Qualified,
    ) -> Option<()> {
        let (draft, root) = self.scope.draft(polytype);
        let Some((index, stray)) = draft.stray_constraint(root) else { return Some(()) };
        let class = draft.constraints[index].0.to_string();
        let (span, argument) = match self.ast[ty.context].get(index) {
            Some(it) => (it.class.span.to(self.ast[it.argument].span), self.ast[it.argument].kind),
            None => (ty.span, TypeExprKind::Variable(written.variables[0].symbol)),
        };
        let variable = match argument {
            TypeExprKind::Variable(symbol) => Some(self.ast[symbol].to_owned()),
            _ => None,
        };
        let problem = match stray {
            Stray::NotOnVariable => ProblemKind::Kind(KindProblem::Constraint),
            Stray::Ambiguous => ProblemKind::Ambiguous(Ambiguity::Written { class, variable }),
        };
        self.reject(span, problem)
    }
}
