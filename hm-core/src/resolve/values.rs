//! Finds the definitions that the value restriction applies to.
//!
//! Evaluating a *syntactic value* calls no function, so it cannot allocate a mutable cell, and its
//! type is safe to generalise. Any other expression is *expansive*. The values are those of
//! Standard ML, where a recursive function is one too. This is decided once, here, so that it stays
//! the same while blame erases parts of the code.

use super::{Resolver, Target};
use crate::syntax::ast::{BindingId, BlockId, ExprId, ExprKind};

impl Resolver<'_> {
    /// Records whether a binding is expansive. Its right-hand side must have been resolved.
    pub(super) fn classify_binding(&mut self, id: BindingId) {
        let clause = self.ast[self.ast[id].clauses.nth(0)];
        let is_value = !clause.patterns.is_empty()
            || (clause.locals.is_none_or(|block| self.binds_values(block))
                && clause.body.plain().is_some_and(|body| self.is_value(body)));
        if !is_value {
            self.resolution.expansive.insert(id);
        }
    }

    /// Returns whether `expr` is a syntactic value. Code with an error counts as one, so that it
    /// causes no second error.
    pub(super) fn is_value(&self, expr: ExprId) -> bool {
        let (ast, mut pending) = (&*self.ast, vec![expr]);
        while let Some(expr) = pending.pop() {
            match ast[expr].kind {
                // A host can build a lambda without parameters, which is only its body.
                ExprKind::Lambda(clause) if ast[clause].patterns.is_empty() => {
                    pending.extend(ast[clause].body.plain())
                }
                ExprKind::Literal(..)
                | ExprKind::Constant(_)
                | ExprKind::Name(_)
                | ExprKind::Lambda(_)
                | ExprKind::TupleConstructor(_)
                | ExprKind::Selector(_)
                | ExprKind::Hole
                | ExprKind::Invalid => {}
                ExprKind::Tuple(parts) | ExprKind::List(parts) => pending.extend(&ast[parts]),
                ExprKind::Construct(_, fields) => {
                    pending.extend(ast[fields].iter().map(|field| field.value))
                }
                ExprKind::Annotated(inner, _) | ExprKind::Constrained(inner, _) => {
                    pending.push(inner)
                }
                ExprKind::Let(block, body) if self.binds_values(block) => pending.push(body),
                ExprKind::Apply(inner, arguments) if arguments.is_empty() => pending.push(inner),
                ExprKind::Apply(..) => {
                    let mut function = expr;
                    while let ExprKind::Apply(inner, arguments) = ast[function].kind {
                        pending.extend(&ast[arguments]);
                        function = inner;
                    }
                    if !self.is_constructor(function) {
                        return false;
                    }
                }
                ExprKind::Binary { operator, left, right } if self.is_constructor(operator) => {
                    pending.extend([left, right])
                }
                ExprKind::LeftSection { operator, left: operand }
                | ExprKind::RightSection { operator, right: operand }
                    if self.is_constructor(operator) =>
                {
                    pending.push(operand)
                }
                _ => return false,
            }
        }
        true
    }

    /// Returns whether a block is recursive and binds only values. `let rec f = \x -> … in f` is
    /// the only way to write a recursive function as an expression, so it has to be a value.
    fn binds_values(&self, block: BlockId) -> bool {
        let block = self.ast[block];
        block.is_recursive && block.bindings.ids().all(|id| !self.resolution.is_expansive(id))
    }

    /// Returns whether `expr` is a constructor, or an unknown name that may be meant as one.
    fn is_constructor(&self, expr: ExprId) -> bool {
        match (self.ast[expr].kind, self.resolution.target(expr)) {
            (ExprKind::Name(_), Target::Global(value)) => self.scope.type_built_by(value).is_some(),
            (ExprKind::Name(_), Target::Unknown) | (ExprKind::TupleConstructor(_), _) => true,
            _ => false,
        }
    }
}
