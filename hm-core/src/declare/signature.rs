//! Checks qualified types, which are types with a context: signatures, annotations and instance
//! heads.

use super::Declarer;
use super::kinds::STAR;
use super::written::{WrittenTypes, symbols};
use crate::problem::{KindProblem, ProblemKind};
use crate::scheme::DraftNode;
use crate::source::Span;
use crate::support::{Id, List};
use crate::syntax::SymbolId;
use crate::syntax::ast::{ConstraintExpr, Name, QualifiedType, TypeExprId, TypeExprKind};
use crate::types::{ClassId, HasField, Polytype, Predicate, Ref, TypeId};

/// The polytype of a signature or annotation, with the names and spans that error messages need.
#[derive(Clone)]
pub struct WrittenScheme {
    pub polytype: Polytype,
    /// The names of the quantified variables, which are the polytype's first parts.
    pub variables: Vec<SymbolId>,
    pub body: TypeExprId,
    pub span: Span,
}

/// A qualified type whose names have been looked up.
pub struct ResolvedQualifiedType {
    pub ty: QualifiedType,
    pub written: WrittenTypes,
    /// The class of each constraint in the context, or `None` for a field constraint.
    pub classes: Vec<Option<ClassId>>,
}

impl Declarer<'_> {
    /// Checks a signature or an annotation, and returns its scheme, or `None` if it has an error.
    pub(super) fn scheme(&mut self, ty: Id<QualifiedType>) -> Option<WrittenScheme> {
        let mut qualified = self.look_up_qualified(ty, None)?;
        self.check_kinds(&mut qualified, STAR)?;
        self.finish_scheme(&qualified, None)
    }

    /// Looks up the names in a qualified type. For a method, `class_variable` becomes the first of
    /// the type's variables.
    pub(super) fn look_up_qualified(
        &mut self,
        ty: Id<QualifiedType>,
        class_variable: Option<Name>,
    ) -> Option<ResolvedQualifiedType> {
        let ty = self.ast[ty];
        let explicit = ty.forall.map_or(&[][..], |variables| &self.ast[variables]);
        let bound: Vec<Name> = class_variable.into_iter().chain(explicit.iter().copied()).collect();
        let context = &self.ast[ty.context];
        let class = |constraint: &ConstraintExpr| match constraint.field_type {
            Some(_) => Some(None),
            None => self.look_up_class(constraint.name).map(Some),
        };
        let classes: Vec<_> = context.iter().map(class).collect();
        let allows_implicit = ty.forall.is_none() || self.program.dialect.has_unknowns;
        let written = self.look_up(ty.nodes, &bound, allows_implicit)?;
        Some(ResolvedQualifiedType {
            ty,
            written,
            classes: classes.into_iter().collect::<Option<_>>()?,
        })
    }

    pub(super) fn check_kinds(
        &mut self,
        qualified: &mut ResolvedQualifiedType,
        body_kind: TypeId,
    ) -> Option<()> {
        let ResolvedQualifiedType { ty, written, classes } = qualified;
        self.infer_kinds(written)?;
        self.expect_kind(written, ty.body, body_kind)?;
        for (constraint, &class) in self.ast[ty.context].iter().zip(&*classes) {
            let kind = class.map_or(Some(STAR), |class| self.class_kind(class))?;
            self.expect_kind(written, constraint.argument, kind)?;
            if let Some(field_type) = constraint.field_type {
                self.expect_kind(written, field_type, STAR)?;
            }
        }
        Some(())
    }

    /// Builds the polytype once kinds are final. A method also gets the constraint of its class.
    pub(super) fn finish_scheme(
        &mut self,
        qualified: &ResolvedQualifiedType,
        method_of: Option<ClassId>,
    ) -> Option<WrittenScheme> {
        let ResolvedQualifiedType { ty, written, classes } = qualified;
        let mut builder = self.builder_for(written);
        let expansion = self.expand(written, ty.nodes, &mut builder)?;
        let mut constraints = Vec::new();
        for (constraint, &class) in self.ast[ty.context].iter().zip(classes) {
            let argument = self.expanded(&expansion, constraint.argument)?;
            constraints.push(match class {
                Some(class) => Predicate::Class(class, argument),
                None => Predicate::Field(HasField {
                    record: argument,
                    label: self.scope.intern_label(&self.ast[constraint.name.symbol]),
                    ty: self.expanded(&expansion, constraint.field_type?)?,
                    read: None,
                }),
            });
        }
        constraints.extend(method_of.map(|class| Predicate::Class(class, Ref::Part(0))));
        let mut polytype = builder.finish(self.expanded(&expansion, ty.body)?, constraints);
        if !polytype.constraints.is_empty() {
            if method_of.is_some() {
                self.check_class_variable(&polytype, ty.context)?;
            }
            self.check_constraints(&polytype, qualified)?;
            self.scope.simplify(&mut polytype.constraints);
        }
        Some(WrittenScheme {
            polytype,
            variables: symbols(&written.variables),
            body: ty.body,
            span: ty.span,
        })
    }

    /// Reports a field constraint in the context of a data type, a class or an instance, where only
    /// class constraints are allowed.
    pub(super) fn reject_field_constraints(&mut self, context: List<ConstraintExpr>) -> Option<()> {
        let Some(&field) =
            self.ast[context].iter().find(|constraint| constraint.field_type.is_some())
        else {
            return Some(());
        };
        let problem = ProblemKind::Kind(KindProblem::MisplacedFieldConstraint);
        self.reject(self.ast.constraint_span(field), problem)
    }

    /// Reports a method whose own context constrains the class's variable, which each instance
    /// replaces with its type.
    fn check_class_variable(
        &mut self,
        method: &Polytype,
        context: List<ConstraintExpr>,
    ) -> Option<()> {
        for (&written, constraint) in self.ast[context].iter().zip(&method.constraints) {
            let problem = match *constraint {
                Predicate::Class(_, Ref::Part(0)) => KindProblem::ConstrainedClassVariable,
                Predicate::Field(field) if method.spine(field.record).0 == Ref::Part(0) => {
                    KindProblem::MisplacedFieldConstraint
                }
                _ => continue,
            };
            return self.reject(self.ast.constraint_span(written), ProblemKind::Kind(problem));
        }
        Some(())
    }

    /// Reports a constraint that is ambiguous, contradicts another, or is on a type that no
    /// variable heads.
    fn check_constraints(
        &mut self,
        polytype: &Polytype,
        ResolvedQualifiedType { ty, written, .. }: &ResolvedQualifiedType,
    ) -> Option<()> {
        let (mut draft, mut root) = self.scope.draft(polytype);
        if self.program.dialect.has_unknowns {
            // The variables are the draft's first nodes, and the unknowns follow those of `forall`.
            for unknown in ty.forall.map_or(0, List::len)..written.variables.len() {
                root = draft.add(DraftNode::Apply(root, unknown as u32));
            }
        }
        let Some((index, error)) = draft.invalid_constraint(root) else { return Some(()) };
        let (ast, constraint) = (self.ast, &draft.constraints[index]);
        let (name, is_field) =
            (draft.names[constraint.name].to_string(), constraint.field_type.is_some());
        let (span, argument) = match ast[ty.context].get(index) {
            Some(&constraint) => (ast.constraint_span(constraint), ast[constraint.argument].kind),
            None => (ty.span, TypeExprKind::Variable(written.variables[0].symbol)),
        };
        let variable = match argument {
            TypeExprKind::Variable(symbol) => Some(self.ast[symbol].to_owned()),
            _ => None,
        };
        let span_of = |index: usize| Some(ast.constraint_span(ast[ty.context][index]));
        self.reject(
            span,
            ProblemKind::of_invalid_constraint(error, name, variable, is_field, span_of),
        )
    }
}
