//! Finds code that is well formed, but means something else than it seems to.

use super::Resolver;
use super::names::Mark;
use crate::problem::ProblemKind;
use crate::source::Span;
use crate::suggest;
use crate::support::List;
use crate::syntax::ast::{
    Binder, Binding, Block, Clause, ExprId, ExprKind, LiteralType, Name, PatternId, PatternKind,
    Spelling,
};
use crate::syntax::{SymbolId, SyntaxError};

/// A function of a plain `let` that is not in scope yet, while an outer value of its name is.
#[derive(Clone, Copy)]
pub struct Upcoming {
    definition: Span,
    /// The position of its block among the open ones, and where that block's scope starts.
    block: usize,
    mark: Mark,
    has_warned: bool,
}

impl Resolver<'_> {
    /// Reports an unknown name that touches a number, as in `10_000`, and says whether it has. The
    /// lexer cannot do so, since that is a valid call wherever the name is bound.
    #[cold]
    pub(super) fn ends_number(&mut self, expr: ExprId, symbol: SymbolId) -> bool {
        let Some(before) = expr.index().checked_sub(1).map(|it| self.ast[ExprId::new(it)]) else {
            return false;
        };
        let (name, span) = (&self.ast[symbol], self.ast[expr].span);
        let digits = name.trim_start_matches(['b', 'x', 'o']);
        let is_ending = suggest::for_primitive(name.rsplit('_').next().unwrap_or(name)).is_some()
            || (digits.starts_with(|c: char| c == '_' || c.is_ascii_digit())
                && digits.chars().all(|c| c == '_' || c.is_ascii_hexdigit()));
        let is_number = matches!(before.kind,
            ExprKind::Literal(LiteralType::Int | LiteralType::Double, Spelling::Written { start, .. })
                if start == before.span.start);
        let is_one = is_ending && is_number && before.span.end == span.start;
        if is_one {
            let whole = before.span.to(self.fraction_after(expr).unwrap_or(span));
            self.problems.add(whole, ProblemKind::Syntax(SyntaxError::ForeignNumber));
            self.number_endings.push(expr);
        }
        is_one
    }

    /// In `1_000.50`, what follows the name has been read as a composition. This sets it aside.
    fn fraction_after(&mut self, name: ExprId) -> Option<Span> {
        /// The call of the number, the dot and the digits are the next three nodes.
        const NODES: usize = 3;
        let ast = &*self.ast;
        let starting_at = |start| {
            let mut later = ast.exprs.since(name.index() + 1).ids().take(NODES);
            later.find(|&it| ast[it].span.start == start)
        };
        let dot = starting_at(ast[name].span.end).filter(|&it| ast.name_of(it) == Some("."))?;
        let digits = starting_at(ast[dot].span.end)
            .filter(|&it| matches!(ast[it].kind, ExprKind::Literal(..)))?;
        (self.ast[dot].kind, self.ast[digits].kind) = (ExprKind::Invalid, ExprKind::Invalid);
        Some(self.ast[digits].span)
    }

    /// The end of a number is one argument too many, which is no second mistake.
    pub(super) fn excuse_call(&mut self, call: ExprId, arguments: List<ExprId>) {
        let first = self.ast[arguments].first().map_or(0, |it| self.ast[*it].span.start);
        let outside = self.number_endings.partition_point(|it| self.ast[*it].span.start < first);
        if self.number_endings.drain(outside..).count() > 0 {
            let unknown = self.ast.add_expr(ExprKind::Invalid, self.ast[call].span);
            self.ast[call].kind = ExprKind::Apply(unknown, arguments);
        }
    }

    /// Notes the functions of a plain `let` that is about to be resolved. A host's own `let` is
    /// plain on purpose.
    pub(super) fn expect_functions(&mut self, block: Block, mark: Mark) {
        for binding in block.bindings.ids().rev() {
            if self.is_text
                && let Some(Binder { symbol, span }) = self.function_name(self.ast[binding])
                && self.is_variable(symbol)
            {
                let upcoming = Upcoming {
                    definition: span,
                    block: self.open_blocks.len(),
                    mark,
                    has_warned: false,
                };
                self.upcoming.entry(symbol).or_default().push(upcoming);
            }
        }
    }

    /// Says that a binding of the innermost open block has come into scope.
    pub(super) fn arrive(&mut self, binding: Binding) {
        if let Some(Binder { symbol, span }) = self.function_name(binding)
            && let Some(stack) = self.upcoming.get_mut(&symbol)
            && stack.pop_if(|upcoming| upcoming.definition == span).is_some()
            && stack.is_empty()
        {
            self.upcoming.remove(&symbol);
        }
    }

    /// Warns, once, if a function uses an outer name that `let rec` would have given to its own
    /// block. A value may well do that, as in `let x = x + 1`.
    #[cold]
    pub(super) fn check_outer_use(&mut self, Name { symbol, span }: Name) {
        let innermost = self.upcoming.get(&symbol).and_then(|stack| stack.last());
        let Some(&Upcoming { definition, block, mark, has_warned: false }) = innermost else {
            return;
        };
        let block = &self.open_blocks[block];
        if self.locals.bound_since(mark, symbol).is_none()
            && self.function_name(self.ast[block.bindings.nth(block.current)]).is_some()
            && let Some(upcoming) =
                self.upcoming.get_mut(&symbol).and_then(|stack| stack.last_mut())
        {
            upcoming.has_warned = true;
            let name = self.ast[symbol].to_owned();
            self.problems.add(span, ProblemKind::NotRecursive { name, definition });
        }
    }

    /// Warns about `f !x = …`, where the `!` touches only what follows it.
    pub(super) fn check_bang(&mut self, binding: Binding) {
        if binding.pattern.is_none()
            && let Binder { symbol: SymbolId::BANG, span } = self.ast[binding.binders.nth(0)]
            && let [left, right, ..] = self.ast[self.ast[binding.clauses.nth(0)].patterns]
            && self.ast[left].span.end < span.start
            && span.end == self.ast[right].span.start
        {
            self.problems.add(span, ProblemKind::BangPattern);
        }
    }

    /// Warns about each parameter like `x: i64` in the only clause of a function or a lambda, and
    /// says whether there is one. That such a clause misses `[]` is then beside the point.
    pub(super) fn check_typed_parameters(&mut self, clause: Clause) -> bool {
        let mut has_one = false;
        for &pattern in &self.ast[clause.patterns] {
            if let Some(problem) = self.typed_parameter(pattern).filter(|_| self.is_text) {
                self.problems.add(self.ast[pattern].span, problem);
                has_one = true;
            }
        }
        has_one
    }

    fn typed_parameter(&self, pattern: PatternId) -> Option<ProblemKind> {
        let PatternKind::Constructor(colon, fields) = self.ast[pattern].kind else { return None };
        let [first, rest] = self.ast[fields] else { return None };
        let PatternKind::Variable(parameter) = self.ast[first].kind else { return None };
        let ty = self.type_like(rest).filter(|_| &self.ast[colon.symbol] == ":")?;
        // `(c : str)` is a usual way to split a text. Only between bars can it lack its brackets.
        let is_bracketed = self.ast[pattern].span.start < self.ast[first].span.start;
        let parameter = self.ast[self.ast[parameter].symbol].to_owned();
        (ty != "String" || !is_bracketed).then_some(ProblemKind::TypedParameter { parameter, ty })
    }

    /// The type that a pattern such as `i64`, `[bool]` or `Int` spells.
    fn type_like(&self, pattern: PatternId) -> Option<String> {
        let named = |pattern: PatternId| match self.ast[pattern].kind {
            PatternKind::Variable(binder) => {
                suggest::for_primitive(&self.ast[self.ast[binder].symbol])
            }
            PatternKind::Constructor(name, fields) if fields.is_empty() => {
                let name = &self.ast[name.symbol];
                let is_type = self.scope.types.lookup(name).is_some();
                (is_type && self.scope.values.lookup(name).is_none()).then_some(name)
            }
            _ => None,
        };
        match self.ast[pattern].kind {
            PatternKind::List(items) if items.len() == 1 => {
                named(self.ast[items][0]).map(|item| format!("[{item}]"))
            }
            _ => named(pattern).map(str::to_owned),
        }
    }

    /// The name that a binding defines, if it has parameters or its value is a lambda.
    fn function_name(&self, binding: Binding) -> Option<Binder> {
        let body = self.ast[binding.clauses.nth(0)].body.plain();
        let is_function = self.ast.arity(binding) > 0
            || body.is_some_and(|body| matches!(self.ast[body].kind, ExprKind::Lambda(_)));
        (is_function && binding.pattern.is_none()).then(|| self.ast[binding.binders.nth(0)])
    }
}
