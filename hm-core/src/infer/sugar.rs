//! Syntactic sugar. Each form gets the type of what it stands for, without being rewritten, so
//! that errors speak of what was written.

use super::{Event, Expectation, Inference, Reason, Subject};
use crate::resolve::Sugar;
use crate::support::List;
use crate::syntax::ast::{ExprId, ExprKind, Statement};
use crate::types::{Constructor, Kind, TypeId, TypeNode};

/// An operator that waits for the type of an operand.
struct Waiting {
    expr: ExprId,
    operator: ExprId,
    /// The operator's type, less the operands that it has had.
    ty: TypeId,
    operand: ExprId,
    /// The right operand, while the left is being inferred.
    next: Option<ExprId>,
}

/// What statements mean where they stand.
#[derive(Clone, Copy)]
pub enum Statements {
    /// `p <- value`, and conditions.
    Guards,
    /// `p <- list`, and conditions.
    Qualifiers,
    /// `p <- action`, and actions, in this monad.
    Actions(TypeId),
}

impl Inference<'_> {
    /// `a + b` is `(+) a b`. A tree of operators is as deep as its chain is long, so it is walked
    /// with an explicit stack.
    pub(super) fn infer_operators(
        &mut self,
        expr: ExprId,
        operator: ExprId,
        left: ExprId,
        right: ExprId,
    ) -> TypeId {
        let mut outer = Vec::new();
        let mut waiting =
            Waiting { expr, operator, ty: self.infer(operator), operand: left, next: Some(right) };
        while !self.is_exhausted() {
            if let ExprKind::Binary { operator, left, right } = self.ast[waiting.operand].kind {
                self.notify(Event::Enter(waiting.operand));
                let inner = Waiting {
                    expr: waiting.operand,
                    operator,
                    ty: self.infer(operator),
                    operand: left,
                    next: Some(right),
                };
                outer.push(std::mem::replace(&mut waiting, inner));
                continue;
            }
            let mut found = self.infer(waiting.operand);
            loop {
                let Waiting { expr, operator, ty, operand, next } = waiting;
                let reason = Reason::Operand { operator, is_left: next.is_some() };
                let ty = self.apply((operator, ty), (operand, found), reason, 2);
                if let Some(right) = next {
                    waiting = Waiting { expr, operator, ty, operand: right, next: None };
                    break;
                }
                let Some(enclosing) = outer.pop() else { return ty };
                (found, waiting) = (self.leave(expr, ty), enclosing);
            }
        }
        TypeId::UNIT
    }

    /// `(a +)` is `\x -> a + x`.
    pub(super) fn infer_left_section(&mut self, operator: ExprId, left: ExprId) -> TypeId {
        let (first, second, result) = self.infer_binary_function(operator);
        self.check(
            left,
            Expectation { ty: first, reason: Reason::Operand { operator, is_left: true } },
        );
        self.state.store.function(second, result)
    }

    /// `(+ b)` is `\x -> x + b`.
    pub(super) fn infer_right_section(&mut self, operator: ExprId, right: ExprId) -> TypeId {
        let (first, second, result) = self.infer_binary_function(operator);
        self.check(
            right,
            Expectation { ty: second, reason: Reason::Operand { operator, is_left: false } },
        );
        self.state.store.function(first, result)
    }

    fn infer_binary_function(&mut self, operator: ExprId) -> (TypeId, TypeId, TypeId) {
        let found = self.infer(operator);
        let store = &mut self.state.store;
        if let Some((first, rest)) = store.as_function(found)
            && let Some((second, result)) = store.as_function(rest)
        {
            return (first, second, result);
        }
        let (first, second, result) = (self.fresh(), self.fresh(), self.fresh());
        let ty = self.function_type([first, second], result);
        self.expect(Subject::Expr(operator), found, Expectation { ty, reason: Reason::Applied(2) });
        (first, second, result)
    }

    /// `-e` is `negate e`.
    pub(super) fn infer_negation(&mut self, expr: ExprId, operand: ExprId) -> TypeId {
        let ty = self.infer(operand);
        self.want(Sugar::Negation, ty, expr);
        ty
    }

    /// `(,)` is `\a b -> (a, b)`.
    pub(super) fn tuple_constructor_type(&mut self, size: usize) -> TypeId {
        if !self.can_allocate(4 * size, 0) {
            return TypeId::UNIT;
        }
        let components: Vec<TypeId> = (0..size).map(|_| self.fresh()).collect();
        let tuple = self.state.store.apply_all(Constructor::tuple(size), &components);
        self.function_type(components, tuple)
    }

    /// `[a .. b]` is `enumFromTo a b`, and the other ranges are alike.
    pub(super) fn infer_range(&mut self, expr: ExprId, bounds: List<ExprId>) -> TypeId {
        let item = self.infer_items(bounds);
        self.want(Sugar::Range, item, expr);
        self.state.store.list(item)
    }

    pub(super) fn infer_comprehension(
        &mut self,
        item: ExprId,
        qualifiers: List<Statement>,
    ) -> TypeId {
        self.infer_statements(qualifiers, Statements::Qualifiers);
        let item = self.infer(item);
        self.state.store.list(item)
    }

    /// `do { p <- m; rest }` is `m >>= \p -> do { rest }`, and `do { e }` is just `e`.
    pub(super) fn infer_do(
        &mut self,
        expr: ExprId,
        statements: List<Statement>,
        last: ExprId,
    ) -> TypeId {
        if self.ast[statements].iter().all(|statement| matches!(statement, Statement::Let(_))) {
            self.infer_statements(statements, Statements::Guards);
            return self.infer(last);
        }
        let monad = self.state.store.add(TypeNode::Unknown(Kind::taking(1)), self.level);
        self.want(Sugar::Do, monad, expr);
        self.infer_statements(statements, Statements::Actions(monad));
        let result = self.infer_contents(last, monad, Reason::Statement);
        self.state.store.apply(monad, result)
    }

    pub(super) fn infer_statements(&mut self, statements: List<Statement>, meaning: Statements) {
        for &statement in &self.ast[statements] {
            match (statement, meaning) {
                (Statement::Let(block), _) => self.infer_block(block),
                (Statement::Expr(action), Statements::Actions(monad)) => {
                    self.infer_contents(action, monad, Reason::Statement);
                }
                (Statement::Expr(condition), _) => {
                    self.check(
                        condition,
                        Expectation { ty: Constructor::BOOL.ty(), reason: Reason::Guard },
                    );
                }
                (Statement::Bind(pattern, source), _) => {
                    let ty = match meaning {
                        Statements::Guards => self.infer(source),
                        Statements::Qualifiers => {
                            self.infer_contents(source, Constructor::LIST.ty(), Reason::Generator)
                        }
                        Statements::Actions(monad) => {
                            self.infer_contents(source, monad, Reason::Statement)
                        }
                    };
                    self.check_pattern(
                        pattern,
                        Expectation { ty, reason: Reason::Scrutinee(source) },
                    );
                }
            }
        }
    }

    /// Checks that `expr` has the type `container a`, and gives `a`.
    fn infer_contents(&mut self, expr: ExprId, container: TypeId, reason: Reason) -> TypeId {
        let (found, contents) = (self.infer(expr), self.fresh());
        let ty = self.state.store.apply(container, contents);
        self.expect(Subject::Expr(expr), found, Expectation { ty, reason });
        contents
    }
}
