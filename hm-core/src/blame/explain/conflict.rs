//! Describes a failed unification: the two types, where they differ, and why one was expected.

use rustc_hash::FxHashSet;

use super::{FailureExplainer, TypePair};
use crate::infer::{Reason, Site, Subject};
use crate::problem::{Conflict, ConflictKind, Culprit, Demand, DemandKind, Hint, ProblemKind};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, Name, PatternKind};
use crate::types::{Shape, TypeId, UnifyError, UnifyErrorKind};

/// A type that prints longer than this many bytes is cut down to the part that differs.
const MAX_TYPE_BYTES: usize = 72;
/// The number of nested levels that are shown of a type that is cut down, counting the part that
/// differs.
const MAX_SHOWN_LEVELS: usize = 4;
/// The count of a function's arguments stops here, so that it ends on a cyclic type.
const MAX_COUNTED_ARGUMENTS: usize = u16::MAX as usize;
/// The number of nested calls that are looked through to find the function that takes an argument.
const MAX_NESTED_CALLS: usize = 64;

impl FailureExplainer<'_> {
    pub(super) fn conflict(&mut self, site: Site, error: &UnifyError) -> ProblemKind {
        self.describer.names_numbers = true;
        let (subject, parts) = (site.subject, self.whole_parts(&error.path));
        let first_reason = self.provenance.facts.get(&subject).and_then(|facts| facts.demand);
        let kind = subject.expr().map(|expr| self.context.ast[expr].kind);
        let is_read = matches!(kind, Some(ExprKind::Field(..)));
        let reason = match site.reason {
            Reason::Probe => first_reason,
            // The type of `e.x` is the field's type, so the reason to show is the one that the
            // surroundings of `e.x` gave.
            Reason::FieldType { .. } if is_read => {
                first_reason.filter(|reason| !matches!(reason, Reason::FieldType { .. }))
            }
            reason => Some(reason),
        };
        let found_number = self.store.numeric(parts[0].0).kind();
        if found_number.is_some() {
            // The message shows no variable for a plain number, so the other type gets the first
            // names.
            self.print(parts[0].1);
        }
        let (found, expected) = self.print_pair(&parts, &error.path);
        let has_variables = !self.describer.names.of_variables.is_empty();
        let innermost = parts.last().map(|&(left, right)| (self.print(left), self.print(right)));
        let hints = self.hints(subject, reason, error, &parts);
        // A function that lacks arguments is reported as a plain mismatch, since it does not show
        // that a signature is too general.
        let lacks_arguments =
            hints.iter().any(|hint| matches!(hint, Hint::MissingArguments { .. }));
        let kind = if lacks_arguments { ConflictKind::Mismatch } else { self.conflict_kind(error) };
        let (left, right) = match kind {
            ConflictKind::Infinite { .. } => error.variable_and_container(self.store),
            _ => parts[0],
        };
        let conflict = Conflict {
            kind,
            culprit: match subject {
                Subject::Expr(_) => Culprit::Expression,
                Subject::Pattern(_) => Culprit::Pattern,
                Subject::Definition(_) => Culprit::Definition,
                Subject::Clause(_) => Culprit::Clause,
                Subject::SignaturePart(_) => Culprit::Signature,
            },
            difference: innermost.filter(|(left, right)| (left, right) != (&found, &expected)),
            found,
            expected,
            found_number,
            expected_number: self.store.numeric(parts[0].1).kind(),
            differing_number: self.store.numeric(parts[parts.len() - 1].0).kind(),
            has_variables,
            demand: reason.and_then(|reason| self.demand(subject, reason)),
            witnesses: self.witnesses(subject, reason, error),
            hints,
            // This comes last, since it may name variables that the message does not show.
            types: {
                let focus = self.focus(&error.path);
                self.describer.copy_types(self.store, &[left, right], Some(&focus))
            },
            symptom: None,
            candidates: Vec::new(),
        };
        ProblemKind::Conflict(Box::new(conflict))
    }

    /// Returns the pairs on the path that are whole types, leaving out partly applied constructors.
    fn whole_parts(&mut self, path: &[TypePair]) -> Vec<TypePair> {
        let mut parts = vec![path[0]];
        for step in path.windows(2) {
            if matches!(self.store.shape(step[0].0), Shape::Apply(head, _) if head != step[1].0) {
                parts.push(step[1]);
            }
        }
        parts
    }

    /// Prints the found and expected types, cut down to the part that differs if either is long.
    fn print_pair(&mut self, parts: &[TypePair], path: &[TypePair]) -> (String, String) {
        let whole = (self.print(parts[0].0), self.print(parts[0].1));
        if [&whole.0, &whole.1]
            .iter()
            .all(|text| text.len() <= MAX_TYPE_BYTES && !text.contains('…'))
        {
            return whole;
        }
        let focus = self.focus(path);
        let start = parts.len().saturating_sub(MAX_SHOWN_LEVELS);
        let mut print = |ty: TypeId| match self.describer.focused(self.store, ty, Some(&focus)) {
            text if start > 0 => format!("… ({text}) …"),
            text => text,
        };
        (print(parts[start].0), print(parts[start].1))
    }

    /// Returns the subterms that lead to the place where the two types differ.
    fn focus(&mut self, path: &[TypePair]) -> FxHashSet<TypeId> {
        path.iter()
            .flat_map(|&(found, expected)| [found, expected])
            .map(|ty| self.store.find(ty))
            .collect()
    }

    fn conflict_kind(&mut self, error: &UnifyError) -> ConflictKind {
        let (left, right) = error.path[error.path.len() - 1];
        let other_than =
            |this: &mut Self, ty: TypeId| if this.store.find(left) == ty { right } else { left };
        match error.kind {
            UnifyErrorKind::Mismatch => ConflictKind::Mismatch,
            UnifyErrorKind::Infinite => {
                let (variable, ty) = error.variable_and_container(self.store);
                ConflictKind::Infinite { variable: self.print(variable), ty: self.print(ty) }
            }
            UnifyErrorKind::Rigid(rigid) => {
                let forced = other_than(self, rigid);
                ConflictKind::Rigid {
                    variable: self.print(rigid),
                    forced: self.print(forced),
                    signature: self.signature_of(rigid),
                }
            }
            UnifyErrorKind::Escape(rigid) => ConflictKind::Escape {
                variable: self.print(rigid),
                signature: self.signature_of(rigid),
            },
        }
    }

    fn rigid_number(&mut self, ty: TypeId) -> Option<usize> {
        if let Shape::Rigid(_, number) = self.store.shape(ty) {
            Some(number as usize)
        } else {
            None
        }
    }

    /// Returns the span of the signature that binds a rigid variable.
    pub(super) fn signature_of(&mut self, rigid: TypeId) -> Option<Span> {
        self.rigid_origins[self.rigid_number(rigid)?]
    }

    pub(super) fn rigid_name(&mut self, ty: TypeId) -> Option<String> {
        Some(self.context.ast[self.rigid_names[self.rigid_number(ty)?]?].to_owned())
    }

    /// Describes why a type was expected of `subject`.
    pub(super) fn demand(&mut self, subject: Subject, reason: Reason) -> Option<Demand> {
        let ast = self.context.ast;
        let at = |expr: ExprId| Some(ast[expr].span);
        let text = |name: Name| ast[name.symbol].to_owned();
        let (span, kind) = match reason {
            Reason::Argument { mut function, position } => {
                // A host may apply a function to one argument at a time, as in `(f a) b`.
                let mut position = position as usize + 1;
                for _ in 0..MAX_NESTED_CALLS {
                    let ExprKind::Apply(inner, earlier) = ast[function].kind else { break };
                    (function, position) = (inner, position + earlier.len());
                }
                (at(function), DemandKind::Argument { function: self.name(function), position })
            }
            Reason::Operand { operator, is_left } => {
                (at(operator), DemandKind::Operand { operator: self.name(operator)?, is_left })
            }
            Reason::Applied(given) => {
                let function = subject.expr().and_then(|expr| self.name(expr));
                (
                    None,
                    DemandKind::Applied {
                        function,
                        takes: self.takes(subject)?,
                        given: given as usize,
                    },
                )
            }
            Reason::IfCondition => (None, DemandKind::IfCondition),
            Reason::Guard => (None, DemandKind::Guard),
            Reason::Branch(first) => (first.and_then(at), DemandKind::Branch),
            Reason::Item(first) => (Some(first.span(ast)), DemandKind::Item),
            Reason::OwnSignature(part) => {
                (Some(ast[part].span), DemandKind::Signature { is_exact: true })
            }
            Reason::Signature(span) => (span, DemandKind::Signature { is_exact: false }),
            Reason::SignatureArity { signature, is_own: is_exact, allows, has } => {
                let (allows, has) = (allows as usize, has as usize);
                (signature, DemandKind::SignatureArity { is_exact, allows, has })
            }
            Reason::Annotation(span) => (Some(span), DemandKind::Annotation),
            Reason::Host => (None, DemandKind::Host),
            Reason::Scrutinee(scrutinee) => (at(scrutinee), DemandKind::Scrutinee),
            Reason::Parameter => (None, DemandKind::Parameter),
            Reason::Subpattern(outer) => match ast[outer].kind {
                PatternKind::Constructor(name, _) => (Some(name.span), DemandKind::Field),
                _ => return None,
            },
            Reason::NamedField(name) => (Some(name.span), DemandKind::NamedField(text(name))),
            Reason::Updated(name) => (Some(name.span), DemandKind::Updated(text(name))),
            Reason::FieldType { record, label, read } => {
                let field = self.context.scope.label_name(label).to_owned();
                (
                    read.map(|name| ast[name].span),
                    DemandKind::FieldType { field, record: self.print(record) },
                )
            }
            Reason::Unwrapped(unwrap) => {
                let ExprKind::Unwrap(optional) = ast[unwrap].kind else { return None };
                let mark = ast[optional].span.range().end;
                (Some(Span::new(mark, mark + 1)), DemandKind::Unwrapped)
            }
            Reason::Generator => (None, DemandKind::Generator),
            Reason::Statement => (None, DemandKind::Statement),
            Reason::Binding(pattern) => (Some(pattern.span(ast)), DemandKind::Binding),
            Reason::Negation | Reason::Probe => return None,
        };
        Some(Demand { span, kind })
    }

    /// Counts the arguments that `subject` takes, as far as its type is known now.
    fn takes(&mut self, subject: Subject) -> Option<usize> {
        let ty = self.provenance.facts.get(&subject)?.ty;
        let results = std::iter::successors(Some(ty), |&ty| Some(self.store.as_function(ty)?.1));
        Some(results.skip(1).take(MAX_COUNTED_ARGUMENTS).count())
    }

    pub(super) fn name(&self, expr: ExprId) -> Option<String> {
        self.context.ast.name_of(expr).map(str::to_owned)
    }
}
