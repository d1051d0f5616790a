//! The typing rules for syntactic sugar. Each form gets the type of its desugaring but is not
//! rewritten, so errors refer to the code as it was written.

use super::{Event, Expectation, Inference, Reason, Subject};
use crate::resolve::Sugar;
use crate::support::List;
use crate::syntax::ast::{ExprId, ExprKind, Statement};
use crate::types::{Constructor, Kind, Numeric, TypeId, TypeNode};

/// A binary operation that waits for the type of one of its operands.
struct PendingOperation {
    expr: ExprId,
    operator: ExprId,
    /// The operator's type, after it has been applied to any earlier operand.
    ty: TypeId,
    /// The operand being inferred.
    operand: ExprId,
    /// The right operand while the left is being inferred, and `None` after that.
    next: Option<ExprId>,
}

/// The construct that a list of statements belongs to, which decides how they are typed.
#[derive(Clone, Copy)]
pub enum StatementContext {
    /// Guards, which are `p <- value` or conditions.
    Guards,
    /// The qualifiers of a comprehension, which are `p <- list` or conditions.
    Qualifiers,
    /// The statements of a `do` block in this monad, which are `p <- action` or actions.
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
        let mut pending = PendingOperation {
            expr,
            operator,
            ty: self.infer(operator),
            operand: left,
            next: Some(right),
        };
        while !self.is_exhausted() {
            if let ExprKind::Binary { operator, left, right } = self.ast[pending.operand].kind {
                self.notify(Event::Enter(pending.operand));
                let inner = PendingOperation {
                    expr: pending.operand,
                    operator,
                    ty: self.infer(operator),
                    operand: left,
                    next: Some(right),
                };
                outer.push(std::mem::replace(&mut pending, inner));
                continue;
            }
            let mut found = self.infer(pending.operand);
            loop {
                let PendingOperation { expr, operator, ty, operand, next } = pending;
                let reason = Reason::Operand { operator, is_left: next.is_some() };
                let ty = self.apply((operator, ty), (operand, found), reason, 2);
                if let Some(right) = next {
                    pending = PendingOperation { expr, operator, ty, operand: right, next: None };
                    break;
                }
                let Some(enclosing) = outer.pop() else { return ty };
                (found, pending) = (self.leave(expr, ty), enclosing);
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

    /// Infers an operator, and returns the types of its two parameters and of its result.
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
        let mut ty = self.infer(operand);
        if self.numbers.is_some() {
            let found = std::mem::replace(&mut ty, self.fresh_number(Numeric::NUM));
            self.expect(
                Subject::Expr(operand),
                found,
                Expectation { ty, reason: Reason::Negation },
            );
        }
        self.want(Sugar::Negation, ty, expr);
        ty
    }

    /// `(,)` is `\a b -> (a, b)`.
    pub(super) fn tuple_constructor_type(&mut self, size: usize) -> TypeId {
        /// The type nodes that each component takes: its unknown, one application in the tuple, and
        /// two for its arrow.
        const NODES_PER_COMPONENT: usize = 4;
        if !self.can_allocate(NODES_PER_COMPONENT * size, 0) {
            return TypeId::UNIT;
        }
        let components: Vec<TypeId> = (0..size).map(|_| self.fresh()).collect();
        let tuple = self.state.store.apply_all(Constructor::tuple(size), &components);
        self.function_type(components, tuple)
    }

    /// `[a .. b]` is `enumFromTo a b`, and the other ranges are typed in the same way.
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
        self.infer_statements(qualifiers, StatementContext::Qualifiers);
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
            self.infer_statements(statements, StatementContext::Guards);
            return self.infer(last);
        }
        let monad = self.state.store.add(TypeNode::unknown(Kind::taking(1)), self.level);
        self.want(Sugar::Do, monad, expr);
        self.infer_statements(statements, StatementContext::Actions(monad));
        let result = self.infer_contents(last, monad, Reason::Statement);
        self.state.store.apply(monad, result)
    }

    pub(super) fn infer_statements(
        &mut self,
        statements: List<Statement>,
        context: StatementContext,
    ) {
        for &statement in &self.ast[statements] {
            match (statement, context) {
                (Statement::Let(block), _) => self.infer_block(block),
                (Statement::Expr(action), StatementContext::Actions(monad)) => {
                    self.infer_contents(action, monad, Reason::Statement);
                }
                (Statement::Expr(condition), _) => {
                    self.check(
                        condition,
                        Expectation { ty: Constructor::BOOL.ty(), reason: Reason::Guard },
                    );
                }
                (Statement::Bind(pattern, source), _) => {
                    let ty = match context {
                        StatementContext::Guards => self.infer(source),
                        StatementContext::Qualifiers => {
                            self.infer_contents(source, Constructor::LIST.ty(), Reason::Generator)
                        }
                        StatementContext::Actions(monad) => {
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

    /// Checks that `expr` has the type `container a`, and returns `a`.
    fn infer_contents(&mut self, expr: ExprId, container: TypeId, reason: Reason) -> TypeId {
        let (found, contents) = (self.infer(expr), self.fresh());
        let ty = self.state.store.apply(container, contents);
        self.expect(Subject::Expr(expr), found, Expectation { ty, reason });
        contents
    }
}
