//! Recognises a lambda that lacks its backslash, as in `x.body` or `f x. f x`. That is what is left
//! of `λx.body` when the letter is not typed, or is lost in a copy from lecture notes.

use super::Resolver;
use crate::source::Span;
use crate::support::List;
use crate::syntax::ast::{ExprId, ExprKind, Infix};
use crate::syntax::is_field_name;

/// Code with more names than this before its dot is not taken for a lambda.
const MAX_PARAMETERS: usize = 8;

/// An operator chain that would be a lambda with a backslash before it.
pub struct BareLambda {
    /// The chain, which starts with the first parameter.
    pub whole: Span,
    /// The parameters, separated by spaces.
    pub parameters: String,
}

impl Resolver<'_> {
    /// Returns the lambda that a chain may be meant as, if it starts with an unknown name, and has
    /// only names up to its first dot.
    pub(super) fn find_bare_lambda(&mut self, chain: List<Infix<ExprId>>) -> Option<BareLambda> {
        let Infix::Operand(first) = self.ast[chain][0] else { return None };
        let (head, rest, has_dot) = match self.ast[first].kind {
            ExprKind::Dotted(head, rest) => (head, rest, true),
            ExprKind::Apply(head, rest) => (head, rest, self.has_dot_after(first, chain)),
            _ => (first, List::EMPTY, self.has_dot_after(first, chain)),
        };
        let ExprKind::Name(symbol) = self.ast[head].kind else { return None };
        if !has_dot || self.is_variable(symbol) {
            return None;
        }
        let (ast, mut atoms) = (&*self.ast, [&head].into_iter().chain(&self.ast[rest]));
        let before_dot =
            atoms.by_ref().take_while(|&&atom| !matches!(ast[atom].kind, ExprKind::Dot));
        let names = before_dot.map(|&atom| ast.name_of(atom).filter(|name| is_field_name(name)));
        let names: Vec<&str> = names.take(MAX_PARAMETERS + 1).collect::<Option<_>>()?;
        let (Infix::Operand(last) | Infix::Operator(last)) = *ast[chain].last()? else {
            return None;
        };
        let is_lambda = match atoms.next().map(|&after_dot| ast[after_dot].kind) {
            _ if names.len() > MAX_PARAMETERS => false,
            Some(ExprKind::Name(field)) => !self.is_field(field),
            _ => true,
        };
        let whole = ast[head].span.to(ast[last].span);
        is_lambda.then(|| BareLambda { whole, parameters: names.join(" ") })
    }

    /// Returns whether the chain's first operator touches its first operand and is a dot, or a dot
    /// and the backslash of an inner lambda.
    fn has_dot_after(&self, first: ExprId, chain: List<Infix<ExprId>>) -> bool {
        matches!(self.ast[chain].get(1), Some(&Infix::Operator(operator))
            if self.ast[operator].span.start == self.ast[first].span.end
                && matches!(self.ast.name_of(operator), Some("." | ".\\")))
    }
}
