//! The new expression of a rewrite. The same description is built into the syntax tree to be
//! checked and printed to be shown, so the two cannot differ.

use crate::blame::trial::EditableContext;
use crate::resolve::Target;
use crate::scope::ValueId;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, LiteralSource, LiteralType};

#[derive(Clone)]
pub enum DraftExpr {
    /// An expression of the original code.
    Kept(ExprId),
    /// A name from the environment.
    Global(ValueId),
    Literal(LiteralType, String),
    /// An argument that the user still has to write.
    Hole,
    Negative(ExprId),
    /// A function followed by its arguments. With no arguments, this is just the function.
    Call(Vec<DraftExpr>),
    /// The left operand, the operator and the right operand.
    Operation(Box<[DraftExpr; 3]>),
    Tuple(Vec<DraftExpr>),
    /// `[item]`
    Singleton(ExprId),
}

impl DraftExpr {
    pub fn operation(left: DraftExpr, operator: DraftExpr, right: DraftExpr) -> DraftExpr {
        DraftExpr::Operation(Box::new([left, operator, right]))
    }

    /// Returns a call of the first expression on the others.
    pub fn call(exprs: &[ExprId]) -> DraftExpr {
        DraftExpr::Call(DraftExpr::all(exprs))
    }

    pub fn all(exprs: &[ExprId]) -> Vec<DraftExpr> {
        exprs.iter().copied().map(DraftExpr::Kept).collect()
    }

    /// Adds the expression to the syntax tree, as if it stood at `span`. The root is always a new
    /// node.
    pub fn build(&self, code: &mut EditableContext<'_>, span: Span) -> ExprId {
        let mut list = |drafts: &[DraftExpr]| -> Vec<ExprId> {
            drafts.iter().map(|draft| draft.build(code, span)).collect()
        };
        let mut target = Target::Unknown;
        let kind = match self {
            DraftExpr::Kept(expr) => {
                target = code.resolution.target(*expr);
                code.ast[*expr].kind
            }
            DraftExpr::Global(value) => {
                target = Target::Global(*value);
                ExprKind::Name(code.ast.symbols.intern(code.scope.values.name(*value)))
            }
            DraftExpr::Literal(ty, _) => ExprKind::Literal(
                *ty,
                LiteralSource::Written { start: span.start, is_negated: false },
            ),
            DraftExpr::Hole => ExprKind::Invalid,
            DraftExpr::Negative(operand) => ExprKind::Negate(*operand),
            DraftExpr::Call(drafts) => match list(drafts)[..] {
                [alone] => return alone,
                ref all => {
                    ExprKind::Apply(all[0], code.ast.expr_lists.add_all(all[1..].iter().copied()))
                }
            },
            DraftExpr::Operation(drafts) => {
                let all = list(&drafts[..]);
                ExprKind::Binary { left: all[0], operator: all[1], right: all[2] }
            }
            DraftExpr::Tuple(drafts) => {
                let components = list(drafts);
                ExprKind::Tuple(code.ast.expr_lists.add_all(components))
            }
            DraftExpr::Singleton(item) => {
                let item = DraftExpr::Kept(*item).build(code, span);
                ExprKind::List(code.ast.expr_lists.add_all([item]))
            }
        };
        let expr = code.ast.add_expr(kind, span);
        code.resolution.set_target(expr, target);
        expr
    }
}
