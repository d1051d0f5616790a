//! Prints the new expression of a rewrite, with only the brackets that it needs.

use super::draft::DraftExpr;
use crate::blame::trial::EditableContext;
use crate::problem::RewritePiece;
use crate::resolve::Target;
use crate::source::Span;
use crate::syntax::ast::{Associativity, ExprId, ExprKind, Fixity, LiteralSource};
use crate::syntax::is_operator_name;

/// The syntactic position of an expression, which decides whether it needs brackets.
#[derive(Clone, Copy)]
pub enum CodePosition {
    /// The expression stands between brackets, commas or keywords.
    Free,
    /// The expression is on this side of an operator with this fixity.
    Operand(Fixity, Associativity),
    Function,
    Argument,
}

/// How tightly an expression binds when it has no brackets.
#[derive(Clone, Copy)]
enum Form {
    Atom,
    Call,
    Operation(Fixity),
    /// A form that is bracketed in every position but a free one, such as a lambda, which would
    /// extend over what follows it.
    Open,
}

impl CodePosition {
    pub fn of(expr: ExprId, parent: Option<ExprId>, code: &EditableContext<'_>) -> CodePosition {
        let operand =
            |operator, side| CodePosition::Operand(code.fixity(&DraftExpr::Kept(operator)), side);
        match parent.map(|parent| code.ast[parent].kind) {
            Some(ExprKind::Apply(function, _)) if function == expr => CodePosition::Function,
            Some(ExprKind::Apply(..) | ExprKind::Field(..) | ExprKind::Unwrap(_)) => {
                CodePosition::Argument
            }
            Some(ExprKind::Update(record, _)) if record == expr => CodePosition::Argument,
            Some(
                ExprKind::Binary { operator, left, .. } | ExprKind::LeftSection { operator, left },
            ) if left == expr => operand(operator, Associativity::Left),
            Some(ExprKind::Binary { operator, .. } | ExprKind::RightSection { operator, .. }) => {
                operand(operator, Associativity::Right)
            }
            Some(ExprKind::Negate(_) | ExprKind::Annotated(..)) => CodePosition::Function,
            _ => CodePosition::Free,
        }
    }

    fn accepts(self, form: Form) -> bool {
        match (self, form) {
            (CodePosition::Free, _) | (_, Form::Atom) => true,
            (CodePosition::Operand(..) | CodePosition::Function, Form::Call) => true,
            (CodePosition::Operand(outer, side), Form::Operation(inner)) => {
                inner.precedence > outer.precedence
                    || (inner == outer && inner.associativity == side)
            }
            _ => false,
        }
    }
}

impl EditableContext<'_> {
    /// Returns whether `draft` can stand at `position` without brackets.
    pub(super) fn fits(&self, draft: &DraftExpr, position: CodePosition) -> bool {
        position.accepts(self.form(draft))
    }

    pub(super) fn print(
        &self,
        draft: &DraftExpr,
        position: CodePosition,
        pieces: &mut Vec<RewritePiece>,
    ) {
        let text = |text: &str| RewritePiece::Text(text.to_owned());
        if !self.fits(draft, position) {
            pieces.push(text("("));
            self.print(draft, CodePosition::Free, pieces);
            return pieces.push(text(")"));
        }
        match draft {
            DraftExpr::Kept(expr) => pieces.push(RewritePiece::Code(self.without_brackets(*expr))),
            DraftExpr::Global(value) => pieces.push(text(self.scope.values.name(*value))),
            DraftExpr::Literal(_, spelling) => pieces.push(text(spelling)),
            DraftExpr::Hole => pieces.push(text("_")),
            DraftExpr::Negative(operand) => {
                pieces.push(text("-"));
                self.print(&DraftExpr::Kept(*operand), CodePosition::Function, pieces);
            }
            DraftExpr::Call(drafts) if drafts.len() == 1 => {
                self.print(&drafts[0], position, pieces)
            }
            DraftExpr::Call(drafts) => {
                self.print(&drafts[0], CodePosition::Function, pieces);
                for argument in &drafts[1..] {
                    pieces.push(text(" "));
                    self.print(argument, CodePosition::Argument, pieces);
                }
            }
            DraftExpr::Operation(drafts) => {
                let [left, operator, right] = &**drafts;
                let fixity = self.fixity(operator);
                self.print(left, CodePosition::Operand(fixity, Associativity::Left), pieces);
                let tick = if self.needs_backticks(operator) { "`" } else { "" };
                pieces.extend([text(" "), text(tick)]);
                self.print(operator, CodePosition::Free, pieces);
                pieces.extend([text(tick), text(" ")]);
                self.print(right, CodePosition::Operand(fixity, Associativity::Right), pieces);
            }
            DraftExpr::Tuple(drafts) => {
                for (index, component) in drafts.iter().enumerate() {
                    pieces.push(text(if index == 0 { "(" } else { ", " }));
                    self.print(component, CodePosition::Free, pieces);
                }
                pieces.push(text(")"));
            }
            DraftExpr::Singleton(item) => {
                pieces.extend([
                    text("["),
                    RewritePiece::Code(self.without_brackets(*item)),
                    text("]"),
                ]);
            }
        }
    }

    /// Returns the source at `span`, which is empty for a tree that a host has built.
    pub(super) fn text(&self, span: Span) -> &str {
        self.source.and_then(|source| source.get(span.range())).unwrap_or_default()
    }

    /// Returns the span of an expression without the brackets that only group it.
    pub(super) fn without_brackets(&self, expr: ExprId) -> Span {
        let (mut span, of) = (self.ast[expr].span, |part: ExprId| self.ast[part].span);
        match self.ast[expr].kind {
            ExprKind::Apply(function, arguments) => {
                self.ast[arguments].last().map_or(span, |&last| of(function).to(of(last)))
            }
            ExprKind::Binary { left, right, .. } => of(left).to(of(right)),
            ExprKind::Annotated(..) => span,
            _ if matches!(self.form(&DraftExpr::Kept(expr)), Form::Atom) => span,
            // The other forms start with a keyword or a sign, so a leading bracket only groups.
            _ => {
                while let Some(inside) =
                    self.text(span).strip_prefix('(').and_then(|rest| rest.strip_suffix(')'))
                {
                    let start = span.range().end - 1 - inside.trim_start().len();
                    span = Span::new(start, start + inside.trim().len());
                }
                span
            }
        }
    }

    fn form(&self, draft: &DraftExpr) -> Form {
        match draft {
            DraftExpr::Kept(expr) => match self.ast[*expr].kind {
                ExprKind::Apply(..) => Form::Call,
                ExprKind::Binary { operator, .. } => {
                    Form::Operation(self.fixity(&DraftExpr::Kept(operator)))
                }
                // This lambda is written as a selector, `(.a?.b)`.
                ExprKind::Lambda(clause) if self.text(self.ast[clause].span) == "." => Form::Atom,
                ExprKind::Lambda(_)
                | ExprKind::Let(..)
                | ExprKind::If { .. }
                | ExprKind::Case(..)
                | ExprKind::Do(..)
                | ExprKind::Annotated(..)
                | ExprKind::Constrained(..)
                | ExprKind::Negate(_)
                | ExprKind::Invalid
                | ExprKind::Literal(_, LiteralSource::Written { is_negated: true, .. }) => {
                    Form::Open
                }
                ExprKind::Literal(..)
                | ExprKind::Constant(_)
                | ExprKind::Name(_)
                | ExprKind::Hole
                | ExprKind::Tuple(_)
                | ExprKind::TupleConstructor(_)
                | ExprKind::List(_)
                | ExprKind::Comprehension(..)
                | ExprKind::Range { .. }
                | ExprKind::Field(..)
                | ExprKind::Unwrap(_)
                | ExprKind::OptionalChain(_)
                | ExprKind::Selector(_)
                | ExprKind::Construct(..)
                | ExprKind::Update(..)
                | ExprKind::LeftSection { .. }
                | ExprKind::RightSection { .. } => Form::Atom,
                // Name resolution has rewritten these by now.
                ExprKind::Dotted(..) | ExprKind::Dot | ExprKind::Infix(_) => Form::Atom,
            },
            DraftExpr::Literal(_, spelling) if spelling.starts_with('-') => Form::Open,
            DraftExpr::Negative(_) => Form::Open,
            DraftExpr::Call(drafts) if drafts.len() == 1 => self.form(&drafts[0]),
            DraftExpr::Call(_) => Form::Call,
            DraftExpr::Operation(drafts) => Form::Operation(self.fixity(&drafts[1])),
            _ => Form::Atom,
        }
    }

    pub(super) fn fixity(&self, operator: &DraftExpr) -> Fixity {
        let target = match *operator {
            DraftExpr::Kept(name) => self.resolution.target(name),
            DraftExpr::Global(value) => Target::Global(value),
            _ => Target::Unknown,
        };
        self.resolution.fixity(target, self.scope)
    }

    /// Returns whether a name needs backticks to stand between operands.
    fn needs_backticks(&self, operator: &DraftExpr) -> bool {
        let spelling = match *operator {
            DraftExpr::Kept(name) => self.text(self.ast[name].span),
            DraftExpr::Global(value) => self.scope.values.name(value),
            _ => return false,
        };
        !spelling.starts_with('`') && !is_operator_name(spelling)
    }
}
