//! New code, described once. It is built into the syntax tree to be checked, and spelt out to be
//! shown and applied, so that the two cannot differ.

use crate::blame::trial::Editable;
use crate::resolve::Target;
use crate::scope::ValueId;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, LiteralType, Spelling};

#[derive(Clone)]
pub enum DraftExpr {
    /// Some of the old code.
    Kept(ExprId),
    /// A name of the environment.
    Global(ValueId),
    Literal(LiteralType, String),
    /// An argument that the user still has to write.
    Hole,
    Negative(ExprId),
    /// A function and its arguments. Without any, it is just the function.
    Call(Vec<DraftExpr>),
    /// The left operand, the operator and the right operand.
    Operation(Box<[DraftExpr; 3]>),
    Tuple(Vec<DraftExpr>),
    Singleton(ExprId),
}

impl DraftExpr {
    pub fn operation(left: DraftExpr, operator: DraftExpr, right: DraftExpr) -> DraftExpr {
        DraftExpr::Operation(Box::new([left, operator, right]))
    }

    /// A call of the first on the rest.
    pub fn call(exprs: &[ExprId]) -> DraftExpr {
        DraftExpr::Call(DraftExpr::all(exprs))
    }

    pub fn all(exprs: &[ExprId]) -> Vec<DraftExpr> {
        exprs.iter().copied().map(DraftExpr::Kept).collect()
    }

    /// Adds it to the tree, as if it stood at `span`. The root is always a new node.
    pub fn build(&self, code: &mut Editable<'_>, span: Span) -> ExprId {
        let mut list = |drafts: &[DraftExpr]| -> Vec<ExprId> {
            drafts.iter().map(|it| it.build(code, span)).collect()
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
            DraftExpr::Literal(ty, _) => {
                ExprKind::Literal(*ty, Spelling::Written { start: span.start, is_negated: false })
            }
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
