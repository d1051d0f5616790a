//! Hints for idioms of other languages and similar mistakes, for which no rewrite is safe.

use super::{FailureExplainer, TypePair};
use crate::blame::provenance::{container, prelude_type};
use crate::infer::{Context, Reason, Subject};
use crate::problem::{ForeignIdiom, Hint};
use crate::suggest::MAX_SEARCHED_BINDERS;
use crate::syntax::ast::{ExprId, ExprKind, LiteralSource, PatternKind};
use crate::types::{Constructor, Shape, TypeId, UnifyError, UnifyErrorKind};

/// Each list function of the prelude, with its counterparts in `Data.Set` and in `Data.Map`.
const COUNTERPARTS: [(&str, &str, &str); 10] = [
    ("null", "null", "null"),
    ("length", "size", "size"),
    ("elem", "member", "member"),
    ("notElem", "notMember", "notMember"),
    ("lookup", "member", "lookup"),
    ("filter", "filter", "filter"),
    ("map", "map", "map"),
    ("foldr", "foldr", "foldr"),
    ("foldl", "foldl", "foldl"),
    // For any other function, the hint is to convert to a list.
    ("", "toList", "toList"),
];

/// The functions of the prelude that take any `Foldable` or `Traversable` in GHC.
const FOLDS: &str = "sum product maximum minimum length null elem notElem and or any all concat \
    concatMap foldr foldl foldl' foldr1 foldl1 foldMap mapM mapM_ sequence sequence_ traverse \
    sequenceA";

impl FailureExplainer<'_> {
    /// Returns a hint for the likeliest idiom behind a conflict at `expr`.
    pub(super) fn idiom_hint(
        &mut self,
        expr: ExprId,
        reason: Option<Reason>,
        error: &UnifyError,
    ) -> Option<Hint> {
        let types @ (_, expected) = error.path[0];
        let idiom = match error.kind {
            UnifyErrorKind::Rigid(rigid) | UnifyErrorKind::Escape(rigid) => self
                .is_variable_after_colons(reason, rigid)
                .then_some(ForeignIdiom::DoubleColonCons),
            _ => self.syntactic_idiom(expr, expected),
        };
        (idiom.map(Hint::ForeignIdiom))
            .or_else(|| self.list_function(types, reason))
            .or_else(|| self.no_foldable(types, reason))
            .or_else(|| self.cons_pattern(expr, error))
            .or_else(|| {
                // The advice for a `Maybe` is to use `??`, which does not help where it is used.
                let is_default = self.called(reason) == Some("??");
                self.unconverted(types).filter(|_| !is_default).map(Hint::ForeignIdiom)
            })
    }

    /// Returns a hint for the idiom behind a missing instance for `ty`, which `expr` needs.
    pub(super) fn instance_idiom_hint(&mut self, expr: ExprId, ty: TypeId) -> Option<Hint> {
        let is_list = self.head(ty) == Some(Constructor::LIST);
        let joins = is_list && self.prelude_name(expr) == Some("+");
        joins
            .then_some(ForeignIdiom::PlusOnLists)
            .or_else(|| self.syntactic_idiom(expr, ty))
            .map(Hint::ForeignIdiom)
    }

    /// Recognises an idiom from the syntax of `expr` or of its parent. `expected` is the type that
    /// is expected of `expr`.
    fn syntactic_idiom(&mut self, expr: ExprId, expected: TypeId) -> Option<ForeignIdiom> {
        let ast = self.context.ast;
        let is_negative = matches!(
            ast[expr].kind,
            ExprKind::Negate(_)
                | ExprKind::Literal(_, LiteralSource::Written { is_negated: true, .. })
        );
        if is_negative && self.head(expected) == Some(Constructor::ARROW) {
            return Some(ForeignIdiom::MinusSection);
        }
        let is_index = |before: ExprId, after: ExprId| {
            matches!(ast[after].kind, ExprKind::List(items) if items.len() == 1)
                && ast[before].span.end == ast[after].span.start
        };
        let idiom = |around: ExprId| match ast[around].kind {
            ExprKind::Apply(function, arguments) => {
                let mut pairs = [function]
                    .into_iter()
                    .chain(ast[arguments].iter().copied())
                    .zip(&ast[arguments]);
                pairs.any(|(before, &after)| is_index(before, after)).then_some(ForeignIdiom::Index)
            }
            ExprKind::Binary { operator, left, right } => {
                let is_null =
                    [left, right].iter().any(|&operand| self.prelude_name(operand) == Some("null"));
                (is_null && matches!(self.prelude_name(operator), Some("==" | "/=")))
                    .then_some(ForeignIdiom::Null)
            }
            _ => None,
        };
        idiom(expr).or_else(|| idiom(self.provenance.parent(expr)?))
    }

    /// Returns whether an annotation is just a type variable that has the name of a value, as when
    /// `x :: xs` is written for `x : xs`.
    fn is_variable_after_colons(&mut self, reason: Option<Reason>, rigid: TypeId) -> bool {
        let (ast, name) = (self.context.ast, self.rigid_name(rigid));
        let (Some(Reason::Annotation(annotation)), Some(name)) = (reason, name) else {
            return false;
        };
        let mut binders = ast[ast.binders.since(0)].iter().rev().take(MAX_SEARCHED_BINDERS);
        annotation.range().len() == name.len() && binders.any(|binder| ast[binder.symbol] == *name)
    }

    /// Recognises a map or a set where a list is expected, and names the function to use instead.
    fn list_function(
        &mut self,
        (found, expected): TypePair,
        reason: Option<Reason>,
    ) -> Option<Hint> {
        let scope = self.context.scope;
        let module = container(scope, self.head(found)?)?;
        self.head(expected).filter(|&head| head == Constructor::LIST)?;
        let called = self.called(reason);
        let &(_, of_set, of_map) =
            COUNTERPARTS.iter().find(|row| Some(row.0) == called || row.0.is_empty())?;
        let name = if module == "Data.Set" { of_set } else { of_map };
        let alias = module.trim_start_matches("Data.");
        Some(match scope.values.imported_spelling(scope.values.lookup_in_module(module, name)?) {
            Some(own) => Hint::ListFunction { own, import: None },
            None => Hint::ListFunction {
                own: format!("{alias}.{name}"),
                import: Some(format!("import qualified {module} as {alias}")),
            },
        })
    }

    /// Recognises a call that GHC would accept, given a `Foldable` instance for the container.
    fn no_foldable(&mut self, (found, expected): TypePair, reason: Option<Reason>) -> Option<Hint> {
        self.context.number_classes()?;
        let (scope, head) = (self.context.scope, self.head(found)?);
        let is_container = matches!(self.store.shape(found), Shape::Apply(..))
            && (scope.is_users_type(head) || prelude_type(scope, "Maybe") == Some(head));
        let expects_list = self.head(expected) == Some(Constructor::LIST);
        let is_fold = FOLDS.split(' ').any(|fold| self.called(reason) == Some(fold));
        (is_container && expects_list && is_fold).then_some(Hint::NoFoldable)
    }

    /// Returns the name of the prelude's function that expects a type for this reason.
    fn called(&self, reason: Option<Reason>) -> Option<&str> {
        match reason? {
            Reason::Argument { function, .. } | Reason::Operand { operator: function, .. } => {
                self.prelude_name(function)
            }
            _ => None,
        }
    }

    /// Recognises a variable of the pattern `xs : x` that is used as if it were on the other side
    /// of the `:`.
    fn cons_pattern(&mut self, expr: ExprId, error: &UnifyError) -> Option<Hint> {
        let (ast, binder) = (self.context.ast, self.binder(Subject::Expr(expr))?);
        let Reason::Subpattern(pattern) = *self.provenance.binder_reasons.get(&binder)? else {
            return None;
        };
        let PatternKind::Constructor(name, fields) = ast[pattern].kind else { return None };
        let variable = |position: usize| match ast[*ast[fields].get(position)?].kind {
            PatternKind::Variable(variable) => Some(variable),
            _ => None,
        };
        let (first, rest) = (variable(0)?, variable(1)?);
        let wants_list = self.head(error.path[0].1) == Some(Constructor::LIST);
        let is_other_side =
            error.kind == UnifyErrorKind::Infinite || wants_list == (binder == first);
        let [first, rest] = [first, rest].map(|variable| ast[ast[variable].symbol].to_owned());
        (&ast[name.symbol] == ":" && is_other_side).then_some(Hint::ConsPattern { first, rest })
    }

    /// Recognises a `Double` where an `Int` is expected, and a `Maybe t` that meets a `t`.
    fn unconverted(&mut self, (found, expected): TypePair) -> Option<ForeignIdiom> {
        if (self.head(found), self.head(expected))
            == (Some(Constructor::DOUBLE), Some(Constructor::INT))
        {
            return Some(ForeignIdiom::MixedNumbers);
        }
        let scope = self.context.scope;
        let maybe = prelude_type(scope, "Maybe")?.ty();
        let mut holds = |outer: TypeId, other: TypeId| match self.store.spine(outer) {
            (head, inside) if head == maybe && self.store.spine(other).0 != maybe => {
                inside.first().is_some_and(|&inside| self.store.can_unify(inside, other, scope))
            }
            _ => false,
        };
        (holds(found, expected) || holds(expected, found)).then_some(ForeignIdiom::Optional)
    }

    fn head(&mut self, ty: TypeId) -> Option<Constructor> {
        self.store.spine(ty).0.as_constructor()
    }

    /// Returns the name that `expr` consists of, if it refers to a value of the prelude.
    fn prelude_name(&self, expr: ExprId) -> Option<&'_ str> {
        let Context { ast, resolution, scope, .. } = self.context;
        resolution
            .target(expr)
            .global()
            .filter(|&value| scope.values.is_prelude(value))
            .and(ast.name_of(expr))
    }
}
