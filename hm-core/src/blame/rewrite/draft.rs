//! New code, described once. It is built into the syntax tree to be checked, and spelt out to be
//! shown and applied, so that the two cannot differ.

use crate::blame::trial::Editable;
use crate::resolve::Target;
use crate::scope::ValueId;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, LiteralType, Spelling};

#[derive(Clone)]
pub enum Draft {
    /// Some of the old code.
    Kept(ExprId),
    /// A name of the environment.
    Global(ValueId),
    Literal(LiteralType, String),
    /// An argument that the user still has to write.
    Hole,
    Negative(ExprId),
    /// A function and its arguments. Without any, it is just the function.
    Call(Vec<Draft>),
    /// The left operand, the operator and the right operand.
    Operation(Box<[Draft; 3]>),
    Tuple(Vec<Draft>),
    Singleton(ExprId),
}

impl Draft {
    pub fn operation(left: Draft, operator: Draft, right: Draft) -> Draft {
        Draft::Operation(Box::new([left, operator, right]))
    }

    /// A call of the first on the rest.
    pub fn call(exprs: &[ExprId]) -> Draft {
        Draft::Call(Draft::all(exprs))
    }

    pub fn all(exprs: &[ExprId]) -> Vec<Draft> {
        exprs.iter().copied().map(Draft::Kept).collect()
    }

    /// Adds it to the tree, as if it stood at `span`. The root is always a new node.
    pub fn build(&self, code: &mut Editable<'_>, span: Span) -> ExprId {
        let mut list = |drafts: &[Draft]| -> Vec<ExprId> {
            drafts.iter().map(|it| it.build(code, span)).collect()
        };
        let mut target = Target::Unknown;
        let kind = match self {
            Draft::Kept(expr) => {
                target = code.resolution.target(*expr);
                code.ast[*expr].kind
            }
            Draft::Global(value) => {
                target = Target::Global(*value);
                ExprKind::Name(code.ast.symbols.intern(code.scope.values.name(*value)))
            }
            Draft::Literal(ty, _) => {
                ExprKind::Literal(*ty, Spelling::Written { start: span.start, is_negated: false })
            }
            Draft::Hole => ExprKind::Invalid,
            Draft::Negative(operand) => ExprKind::Negate(*operand),
            Draft::Call(drafts) => match list(drafts)[..] {
                [alone] => return alone,
                ref all => {
                    ExprKind::Apply(all[0], code.ast.expr_lists.add_all(all[1..].iter().copied()))
                }
            },
            Draft::Operation(drafts) => {
                let all = list(&drafts[..]);
                ExprKind::Binary { left: all[0], operator: all[1], right: all[2] }
            }
            Draft::Tuple(drafts) => {
                let components = list(drafts);
                ExprKind::Tuple(code.ast.expr_lists.add_all(components))
            }
            Draft::Singleton(item) => {
                let item = Draft::Kept(*item).build(code, span);
                ExprKind::List(code.ast.expr_lists.add_all([item]))
            }
        };
        let expr = code.ast.add_expr(kind, span);
        code.resolution.set_target(expr, target);
        expr
    }
}
