//! Hints for the common mistakes that can be recognised from the two types of a conflict.

use super::{FailureExplainer, TypePair};
use crate::blame::provenance::prelude_type;
use crate::infer::{BinderType, Reason, Site, Subject};
use crate::problem::Hint;
use crate::suggest;
use crate::syntax::ast::{ExprId, ExprKind, LiteralType, LiteralValue, PatternKind};
use crate::types::{Constructor, Kinds, NumberKind, Numeric, TypeId, UnifyError, UnifyErrorKind};

/// A function is not reported as lacking arguments if it lacks more than this many.
const MAX_MISSING_ARGUMENTS: usize = 6;

/// The number of expressions before a conflict that are searched for a division.
const MAX_SEARCHED_FOR_DIVISION: usize = 64;

impl FailureExplainer<'_> {
    pub(super) fn hints(
        &mut self,
        subject: Subject,
        reason: Option<Reason>,
        error: &UnifyError,
        parts: &[TypePair],
    ) -> Vec<Hint> {
        let (left, right) = error.path[error.path.len() - 1];
        let mut hints = Vec::new();
        match error.kind {
            UnifyErrorKind::Mismatch => {
                let field_hint =
                    reason.and_then(|reason| self.field_hint(subject, reason, error.path[0].0));
                hints.extend(field_hint.or_else(|| self.missing_arguments(error.path[0], reason)));
                hints.extend(self.tuple_sizes(parts[parts.len() - 1]));
                hints.extend(self.unrun_action(subject, error.path[0]));
                hints.extend(self.monomorphic_parameter(subject, reason, &error.path));
                hints.extend(self.not_generalized(&error.path));
                hints.extend(self.number_hints((left, right), parts.len() == 1, reason));
            }
            UnifyErrorKind::Rigid(rigid) | UnifyErrorKind::Escape(rigid) => {
                let is_partial_call = subject.expr().is_some_and(|expr| {
                    matches!(self.context.ast[expr].kind, ExprKind::Name(_) | ExprKind::Apply(..))
                });
                if is_partial_call && error.path.len() == 1 {
                    hints.extend(self.missing_arguments(error.path[0], reason));
                }
                hints.extend(self.lower_case_type(rigid));
                let name = self
                    .rigid_name(left)
                    .filter(|name| Some(name) == self.rigid_name(right).as_ref());
                hints.extend(name.map(|name| Hint::UnscopedVariable { name }));
            }
            UnifyErrorKind::Infinite => {}
        }
        if self.context.program.dialect.has_haskell_syntax
            && !matches!(reason, Some(Reason::Unwrapped(_)))
            && let Some(idiom) =
                subject.expr().and_then(|expr| self.idiom_hint(expr, reason, error))
        {
            hints.retain(|hint| !matches!(hint, Hint::MissingArguments { .. }));
            hints.push(idiom);
        }
        hints.extend(self.fixed_literal(subject, reason, &error.path));
        hints.extend(self.shadowed_types());
        hints
    }

    /// Returns whether the code that was inferred last has a `/` or a fraction, as `n * 0.5` has.
    fn may_divide(&self) -> bool {
        let ast = self.context.ast;
        let latest = self.provenance.order.iter().rev().take(MAX_SEARCHED_FOR_DIVISION);
        latest.filter_map(|subject| subject.expr()).any(|expr| {
            ast.name_of(expr) == Some("/")
                || matches!(ast[expr].kind, ExprKind::Literal(LiteralType::Double, _))
        })
    }

    /// Says how to convert between two kinds of number, or which instance a user's type lacks. If
    /// the pair `is_outermost`, its left type is that of a value, which is the one to convert.
    fn number_hints(
        &mut self,
        pair: TypePair,
        is_outermost: bool,
        reason: Option<Reason>,
    ) -> Vec<Hint> {
        let is_whole = self.store.numeric(pair.0).kind() == Some(NumberKind::Whole)
            || self.store.head(pair.0).as_constructor() == Some(Constructor::INT);
        let (widens, rounds) = match self.number_hint(pair) {
            None => return Vec::new(),
            Some(hint @ Hint::NumberInstance { .. }) => return vec![hint],
            // Of two operands, either can be converted.
            Some(_) if is_outermost => {
                (is_whole || matches!(reason, Some(Reason::Operand { .. })), !is_whole)
            }
            Some(hint) => {
                let widens = matches!(hint, Hint::WholeForFractional);
                (widens, !widens)
            }
        };
        let hints = [
            (widens, Hint::WholeForFractional),
            (widens && self.may_divide(), Hint::WholeDivision),
            (rounds, Hint::FractionalForWhole),
        ];
        hints.into_iter().filter_map(|(applies, hint)| applies.then_some(hint)).collect()
    }

    /// Returns the hint that suits a number and another type, whichever of them is the value's.
    fn number_hint(&mut self, (left, right): TypePair) -> Option<Hint> {
        let (scope, classes) = (self.context.scope, self.context.number_classes()?);
        let (number, other) =
            if self.store.numeric(left) == Numeric::NONE { (right, left) } else { (left, right) };
        let numeric = self.store.numeric(number);
        if numeric.contradicts(self.store.numeric(other)) {
            let takes_whole = numeric.kind() == Some(NumberKind::Whole);
            return Some(if takes_whole {
                Hint::FractionalForWhole
            } else {
                Hint::WholeForFractional
            });
        }
        let of = self.store.head(other).as_constructor()?;
        let missing =
            classes.members(numeric).find(|&class| scope.instance(class, of).is_none())?;
        if scope.is_users_type(of) {
            let (ty, class) =
                (scope.type_name(of).into_owned(), scope.class_name(missing).into_owned());
            return Some(Hint::NumberInstance { ty, class });
        }
        match (of, classes.numeric(missing).kind()?) {
            (Constructor::INT, _) => Some(Hint::WholeForFractional),
            (_, NumberKind::Whole) if scope.is_in_classes(of, Numeric::FRACTIONAL) => {
                Some(Hint::FractionalForWhole)
            }
            _ => None,
        }
    }

    /// Recognises a conflict that Haskell's overloaded literals would avoid, if the program may
    /// have been written for Haskell.
    fn fixed_literal(
        &mut self,
        subject: Subject,
        reason: Option<Reason>,
        path: &[TypePair],
    ) -> Option<Hint> {
        let (left, right) =
            *path.last().filter(|_| self.context.program.dialect.expects_overloaded_literals)?;
        let (int, double) = (Constructor::INT.ty(), Constructor::DOUBLE.ty());
        let (side, other) = match (self.store.find(left), self.store.find(right)) {
            (left, right) if left == int => (0, right),
            (left, right) if right == int => (1, left),
            _ => return None,
        };
        let meets_double = other == double;
        if !meets_double && self.rigid_name(other).is_none() {
            return None;
        }
        let origin = self.origins(path, reason)[side].map(|site| site.subject);
        let mut subjects = [subject].into_iter().chain(origin);
        subjects
            .any(|subject| self.is_whole_number(subject))
            .then_some(Hint::FixedLiteral { meets_double })
    }

    /// Returns whether `subject` is an `Int` literal, or a list or range that starts with one.
    fn is_whole_number(&self, subject: Subject) -> bool {
        let ast = self.context.ast;
        let is_literal =
            |expr: &ExprId| matches!(ast[*expr].kind, ExprKind::Literal(LiteralType::Int, _));
        match subject {
            Subject::Expr(expr) => match ast[expr].kind {
                ExprKind::List(items) | ExprKind::Range { bounds: items, .. } => {
                    ast[items].first().is_some_and(is_literal)
                }
                _ => is_literal(&expr),
            },
            Subject::Pattern(pattern) => {
                matches!(ast[pattern].kind, PatternKind::Literal(LiteralValue::Int(_)))
            }
            _ => false,
        }
    }

    /// Recognises a function that would have the `expected` type after more arguments, and lists
    /// their types.
    fn missing_arguments(
        &mut self,
        (mut found, expected): TypePair,
        reason: Option<Reason>,
    ) -> Option<Hint> {
        let mut parameters = Vec::new();
        while parameters.len() < MAX_MISSING_ARGUMENTS
            && !matches!(reason, Some(Reason::Applied(_) | Reason::SignatureArity { .. }))
        {
            let (parameter, result) = self.store.as_function(found)?;
            parameters.push(parameter);
            found = result;
            let print_all =
                |store: &mut _| parameters.iter().map(|&ty| self.describer.ty(store, ty)).collect();
            if let Some(types) =
                self.store.with_unified(found, expected, self.context.scope, print_all)
            {
                return Some(Hint::MissingArguments { types });
            }
        }
        None
    }

    fn tuple_sizes(&mut self, (found, expected): TypePair) -> Option<Hint> {
        let [found, expected] = [found, expected].map(|ty| {
            self.store.spine(ty).0.as_constructor()?.tuple_size().filter(|&size| size > 0)
        });
        Some(Hint::TupleSizes { found: found?, expected: expected? }).filter(|_| found != expected)
    }

    /// Recognises `IO t` where `t` is expected.
    fn unrun_action(&mut self, subject: Subject, (found, expected): TypePair) -> Option<Hint> {
        let (scope, (head, arguments)) = (self.context.scope, self.store.spine(found));
        let io = prelude_type(scope, "IO")?;
        let fits = head == io.ty() && self.store.can_unify(*arguments.first()?, expected, scope);
        subject.expr().filter(|_| fits).map(|_| Hint::UnrunAction)
    }

    /// Recognises `\f -> (f 1, f True)`, in which two calls of one parameter disagree.
    fn monomorphic_parameter(
        &mut self,
        subject: Subject,
        reason: Option<Reason>,
        path: &[TypePair],
    ) -> Option<Hint> {
        let called = |site: Site| match site.reason {
            Reason::Argument { function, .. } => Some(Subject::Expr(function)),
            Reason::Applied(_) => Some(site.subject),
            _ => None,
        };
        let here = called(Site { subject, reason: reason? })?;
        let binder = self
            .binder(here)
            .filter(|binder| self.provenance.binder_reasons.contains_key(binder))?;
        let mut others = self.origins(path, reason).into_iter().flatten().filter_map(called);
        let is_monomorphic = matches!(self.binders[binder.index()], BinderType::Monomorphic(_));
        (is_monomorphic && others.any(|other| other != here && self.binder(other) == Some(binder)))
            .then(|| Hint::MonomorphicParameter {
                name: self.context.ast[self.context.ast[binder].symbol].to_owned(),
            })
    }

    /// Recognises a conflict in a type that the value restriction has kept from being polymorphic.
    fn not_generalized(&mut self, path: &[TypePair]) -> Option<Hint> {
        let types = path.iter().flat_map(|&(found, expected)| [found, expected]);
        let (ast, binder) =
            (self.context.ast, self.provenance.restricted_binder(self.store, types)?);
        Some(Hint::NotGeneralized { name: ast[ast[binder].symbol].to_owned() })
    }

    /// Recognises a type variable that was meant as a type, such as `int` for `Int`.
    pub(super) fn lower_case_type(&mut self, rigid: TypeId) -> Option<Hint> {
        let variable = self.rigid_name(rigid).filter(|name| name.len() > 1)?;
        let (first, rest) = variable.split_at(variable.chars().next()?.len_utf8());
        let ty = suggest::for_primitive(&variable)
            .map_or_else(|| first.to_uppercase() + rest, str::to_owned);
        self.context.scope.types.lookup(&ty).map(|_| Hint::LowerCaseType { variable, ty })
    }

    /// Returns a hint for each shadowed type that has been printed for this problem.
    pub(super) fn shadowed_types(&self) -> Vec<Hint> {
        let name = |&constructor| Hint::ShadowedType {
            name: self.context.scope.type_name(constructor).into_owned(),
        };
        self.describer.names.shadowed.iter().map(name).collect()
    }
}
