//! Resolves the names in expressions, and opens and closes the scopes inside them.

use super::{Match, Resolver, Sugar, Target};
use crate::problem::Namespace;
use crate::suggest;
use crate::support::{Id, List};
use crate::syntax::ast::{Body, Clause, ExprId, ExprKind, ExprNode, Infix, Name, Statement};
use crate::syntax::{SymbolId, is_constructor_name};

/// The number of holes for which the local names in scope are recorded. Later holes are reported
/// without the local names that would fit.
const MAX_HOLE_SCOPES: usize = 1000;

impl Resolver<'_> {
    #[inline(always)]
    pub(super) fn expression(&mut self, expr: ExprId) {
        match self.ast[expr].kind {
            ExprKind::Name(symbol) => self.name(expr, symbol, false),
            _ => self.compound_expression(expr),
        }
    }

    fn compound_expression(&mut self, expr: ExprId) {
        let mark = self.locals.mark();
        let mut next = Some(expr);
        while let Some(expr) = next {
            next = self.resolve_all_but_last(expr);
        }
        self.locals.restore(mark);
    }

    /// Resolves all of `expr` except its last subexpression, which it returns with the names that
    /// it sees still in scope. The caller loops, so chains of `let`, `else if`, fields and updates
    /// do not deepen the call stack.
    fn resolve_all_but_last(&mut self, expr: ExprId) -> Option<ExprId> {
        let ExprNode { kind, span } = self.ast[expr];
        match kind {
            ExprKind::Name(symbol) => self.name(expr, symbol, false),
            ExprKind::Hole if self.resolution.hole_scopes.len() >= MAX_HOLE_SCOPES => {}
            ExprKind::Hole => {
                let nearest = self.locals.visible().take(suggest::MAX_SEARCHED_BINDERS).collect();
                self.resolution.hole_scopes.insert(expr, nearest);
            }
            ExprKind::Lambda(clause) => {
                if !self.check_typed_parameters(self.ast[clause]) {
                    self.resolution.matches.push(Match::Lambda(clause));
                }
                self.clause(clause);
            }
            ExprKind::Apply(function, arguments) => {
                if !(self.has_fields && self.annotated_selector(function, arguments)) {
                    self.expression(function);
                }
                self.expressions(arguments);
                if !self.number_suffixes.is_empty() {
                    self.suppress_call_error(expr, arguments);
                }
            }
            ExprKind::Let(block, body) => {
                self.local_block(block);
                return Some(body);
            }
            ExprKind::If { condition, then, otherwise } => {
                self.expression(condition);
                self.expression(then);
                return Some(otherwise);
            }
            ExprKind::Case(scrutinee, alternatives) => {
                self.expression(scrutinee);
                self.resolution.matches.push(Match::Case(self.ast[scrutinee].span, alternatives));
                alternatives.ids().for_each(|alternative| self.clause(alternative));
            }
            ExprKind::Tuple(items) | ExprKind::List(items) => self.expressions(items),
            ExprKind::Range { bounds, .. } => {
                self.require_class(Sugar::Range, span);
                self.expressions(bounds);
            }
            ExprKind::Annotated(inner, _) | ExprKind::Constrained(inner, _) => return Some(inner),
            ExprKind::Do(statements, last) => {
                if self.ast[statements]
                    .iter()
                    .any(|statement| !matches!(statement, Statement::Let(_)))
                {
                    self.require_class(Sugar::Do, span);
                }
                self.statements(statements);
                return Some(last);
            }
            ExprKind::Comprehension(item, qualifiers) => {
                self.statements(qualifiers);
                return Some(item);
            }
            ExprKind::Field(record, field) => {
                let field = self.ast[field].symbol;
                self.label(field);
                let ExprKind::Name(symbol) = self.ast[record].kind else { return Some(record) };
                // `x.x` may be a lambda without its backslash, and `Map.empty` a qualified name.
                let is_misread = symbol == field || is_constructor_name(&self.ast[symbol]);
                self.name(record, symbol, is_misread && !self.is_field(field));
            }
            ExprKind::Unwrap(optional) => return Some(optional),
            ExprKind::OptionalChain(last) => {
                self.require_maybe(span);
                return Some(last);
            }
            ExprKind::Selector(fields) => {
                for field in fields.ids() {
                    self.label(self.ast[field].symbol);
                }
            }
            ExprKind::Construct(name, fields) => self.construction(expr, name, fields),
            ExprKind::Update(record, fields) => {
                self.update(record, fields);
                return Some(record);
            }
            ExprKind::Infix(chain) if self.has_dots(chain) => {
                self.report_bare_lambda(chain);
                self.ast[expr].kind = self.read_dots(chain);
                return Some(expr);
            }
            ExprKind::Infix(chain) => {
                self.report_bare_lambda(chain);
                self.chain_items(chain);
                self.associate_expression(expr, chain);
            }
            ExprKind::Literal(..)
            | ExprKind::Constant(_)
            | ExprKind::TupleConstructor(_)
            | ExprKind::Invalid => {}
            // `read_dots` handles these along with the chain that contains them.
            ExprKind::Dotted(..) | ExprKind::Dot => {}
            // Name resolution itself creates these, from parts that are already resolved.
            ExprKind::Binary { .. }
            | ExprKind::Negate(_)
            | ExprKind::LeftSection { .. }
            | ExprKind::RightSection { .. } => {}
        }
        None
    }

    pub(super) fn clause(&mut self, clause: Id<Clause>) {
        let (Clause { patterns, body, locals, .. }, mark) = (self.ast[clause], self.locals.mark());
        patterns.ids().for_each(|pattern| self.pattern(self.ast[pattern], Some(mark)));
        if let Some(block) = locals {
            self.local_block(block);
        }
        match body {
            Body::Plain(result) => self.expression(result),
            Body::Guarded(alternatives) => {
                for guarded in alternatives.ids() {
                    let mark = self.locals.mark();
                    self.statements(self.ast[guarded].guards);
                    self.expression(self.ast[guarded].result);
                    self.locals.restore(mark);
                }
            }
        }
        self.locals.restore(mark);
    }

    /// Resolves statements, and leaves the names that they bind in scope.
    fn statements(&mut self, statements: List<Statement>) {
        for statement in statements.ids() {
            match self.ast[statement] {
                Statement::Bind(pattern, source) => {
                    self.expression(source);
                    self.pattern(pattern, Some(self.locals.mark()));
                }
                Statement::Let(block) => self.local_block(block),
                Statement::Expr(expr) => self.expression(expr),
            }
        }
    }

    fn expressions(&mut self, exprs: List<ExprId>) {
        exprs.ids().for_each(|expr| self.expression(self.ast[expr]));
    }

    fn chain_items(&mut self, chain: List<Infix<ExprId>>) {
        let mut items = chain.ids().enumerate();
        while let Some((position, item)) = items.next() {
            let (Infix::Operand(expr) | Infix::Operator(expr)) = self.ast[item] else { continue };
            let ExprNode { kind: ExprKind::Name(symbol), span } = self.ast[expr] else {
                self.expression(expr);
                continue;
            };
            let is_before_dot = matches!(self.ast[chain].get(position + 1), Some(&Infix::Operator(next))
                if matches!(self.ast[next].kind, ExprKind::Name(SymbolId::DOT)) && self.ast[next].span.start == span.end);
            self.name(expr, symbol, is_before_dot);
            if is_before_dot && self.resolution.target(expr) == Target::Unknown {
                // The dot was not meant as a composition, so it is skipped and stays unresolved
                // too.
                items.next();
                self.suppress_error_after_dot(self.ast[chain].get(position + 2).copied());
            }
        }
    }

    /// Marks the name after a dot as already reported. If `Map` in `Map.insert` is unknown,
    /// `insert` is not a second error.
    fn suppress_error_after_dot(&mut self, after: Option<Infix<ExprId>>) {
        let Some(Infix::Operand(mut expr)) = after else { return };
        if let ExprKind::Apply(function, _) = self.ast[expr].kind {
            expr = function;
        }
        if let ExprKind::Name(symbol) = self.ast[expr].kind {
            self.reported.insert(symbol);
        }
    }

    fn name(&mut self, expr: ExprId, symbol: SymbolId, is_before_dot: bool) {
        let name = |this: &Self| Name { symbol, span: this.ast[expr].span };
        if !self.upcoming.is_empty() {
            self.check_outer_use(name(self));
        }
        match self.look_up(symbol) {
            Some(Target::Global(value))
                if self.has_fields && self.scope.is_shared_selector(value) =>
            {
                self.report_shared_selector(name(self))
            }
            Some(target) => self.resolution.set_target(expr, target),
            None if self.report_number_suffix(expr, symbol) => {}
            None => self.report_unbound(name(self), Namespace::Value, is_before_dot),
        }
    }
}
