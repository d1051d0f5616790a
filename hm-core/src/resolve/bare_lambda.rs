//! Recognises a lambda that lacks its backslash, as in `x.body` or `f x. f x`. That is what is left
//! of `λx.body` when the letter is not typed, or is lost in a copy from lecture notes.

use super::Resolver;
use crate::problem::{NameHint, Namespace, Problem, ProblemKind};
use crate::support::List;
use crate::syntax::ast::{ExprId, ExprKind, Infix, Name};
use crate::syntax::is_field_name;

/// Code with more names than this before its dot is not taken for a lambda.
const MAX_PARAMETERS: usize = 8;

/// A name of up to this many letters looks like a parameter. A longer one, as in `order.total`, is
/// more likely to be a record that is not in scope.
const MAX_SHORT_LETTERS: usize = 2;

/// The operator that a dot and the backslash of an inner lambda are read as.
const DOT_AND_BACKSLASH: &str = ".\\";

impl Resolver<'_> {
    /// Reports an operator chain that starts with unknown names and then a dot, if it looks like a
    /// lambda. Its other parameters then cause no further errors.
    pub(super) fn report_bare_lambda(&mut self, chain: List<Infix<ExprId>>) {
        let Some((parameters, body)) = self.split_at_first_dot(chain) else { return };
        let is_short = |this: &Self, name: &Name| {
            this.ast[name.symbol].chars().nth(MAX_SHORT_LETTERS).is_none()
        };
        let uses_parameter =
            body.is_some_and(|body| parameters.iter().any(|name| name.symbol == body.symbol));
        if !(uses_parameter || parameters.iter().all(|name| is_short(self, name)))
            || parameters.iter().any(|name| self.is_variable(name.symbol))
            || body.is_some_and(|field| self.is_field(field.symbol))
        {
            return;
        }
        let before = self.problems.all.len();
        self.report_unbound(parameters[0], Namespace::Value, true);
        let Some(Problem { kind: ProblemKind::Unbound { hint: Some(hint), .. }, .. }) =
            self.problems.all.get_mut(before)
        else {
            return;
        };
        // A similar name is the better guess, unless the body shows that this is a parameter.
        if !uses_parameter && !matches!(hint, NameHint::MissingBackslash(_)) {
            return;
        }
        let texts = Vec::from_iter(parameters.iter().map(|name| &self.ast[name.symbol]));
        *hint = NameHint::MissingBackslash(texts.join(" "));

        // The parameters of inner lambdas, as in `f.x.f x`, are among the chain's short names.
        let atoms = self.ast[chain].iter().flat_map(|&item| self.atoms(item));
        let inner = atoms.filter_map(|atom| self.name_at(atom)).filter(|name| is_short(self, name));
        let explained = Vec::from_iter(inner.chain(parameters).map(|name| name.symbol));
        self.reported.extend(explained);
    }

    /// Returns the names before the chain's first dot if nothing else is there, and the name that
    /// touches the dot on its right, if one does.
    fn split_at_first_dot(&self, chain: List<Infix<ExprId>>) -> Option<(Vec<Name>, Option<Name>)> {
        let (ast, Infix::Operand(first)) = (&*self.ast, self.ast[chain][0]) else { return None };
        let is_dot = |operator: ExprId| {
            ast[operator].span.start == ast[first].span.end
                && matches!(ast.name_of(operator), Some("." | DOT_AND_BACKSLASH))
        };
        if !matches!(ast[first].kind, ExprKind::Dotted(..))
            && !matches!(ast[chain].get(1), Some(&Infix::Operator(next)) if is_dot(next))
        {
            return None;
        }
        // Nearly every chain that gets here reads a field of a local, so that case allocates nothing.
        let head = self.name_at(self.atoms(Infix::Operand(first)).next()?)?;
        if self.locals.get(head.symbol).is_some() {
            return None;
        }
        let (mut atoms, mut names) = (self.atoms(Infix::Operand(first)), Vec::new());
        for atom in atoms.by_ref().take_while(|&atom| !matches!(ast[atom].kind, ExprKind::Dot)) {
            let is_parameter =
                |name: &Name| is_field_name(&ast[name.symbol]) && names.len() < MAX_PARAMETERS;
            names.push(self.name_at(atom).filter(is_parameter)?);
        }
        (!names.is_empty()).then(|| (names, atoms.next().and_then(|atom| self.name_at(atom))))
    }

    /// Returns the expressions and dots that stand side by side in one item of a chain.
    fn atoms(&self, item: Infix<ExprId>) -> impl Iterator<Item = ExprId> {
        let (first, rest) = match item {
            Infix::Minus(_) => (None, List::EMPTY),
            Infix::Operand(expr) | Infix::Operator(expr) => match self.ast[expr].kind {
                ExprKind::Dotted(first, rest) | ExprKind::Apply(first, rest) => (Some(first), rest),
                _ => (Some(expr), List::EMPTY),
            },
        };
        first.into_iter().chain(self.ast[rest].iter().copied())
    }
}
