//! Reports code that parses, but means something other than it seems to. Most of it is syntax from
//! other languages, such as `10_000` or `x: i64`.
//!
//! This phase does not have the source text, so warnings about the values of literals are in
//! `coverage/literals.rs`.

use super::Resolver;
use super::names::Mark;
use crate::problem::ProblemKind;
use crate::source::Span;
use crate::suggest;
use crate::support::List;
use crate::syntax::ast::{
    Binder, Binding, Block, Clause, ExprId, ExprKind, LiteralSource, LiteralType, Name, PatternId,
    PatternKind,
};
use crate::syntax::{SymbolId, SyntaxError};

/// A function of a non-recursive `let` that is not in scope yet, while an outer value of the same
/// name is.
#[derive(Clone, Copy)]
pub struct UpcomingFunction {
    definition: Span,
    /// The index of the function's block in `Resolver::open_blocks`.
    block: usize,
    /// The start of that block's scope.
    mark: Mark,
    has_warned: bool,
}

impl Resolver<'_> {
    /// Reports an unknown name that directly follows a number, as `_000` does in `10_000`, and
    /// returns whether it did. The lexer cannot report this, since it is a valid call wherever the
    /// name is bound.
    #[cold]
    pub(super) fn report_number_suffix(&mut self, expr: ExprId, symbol: SymbolId) -> bool {
        let Some(before) = expr.index().checked_sub(1).map(|index| self.ast[ExprId::new(index)])
        else {
            return false;
        };
        let (name, span) = (&self.ast[symbol], self.ast[expr].span);
        let digits = name.trim_start_matches(['b', 'x', 'o']);
        let looks_like_suffix = suggest::for_primitive(name.rsplit('_').next().unwrap_or(name))
            .is_some()
            || (digits.starts_with(|c: char| c == '_' || c.is_ascii_digit())
                && digits.chars().all(|c| c == '_' || c.is_ascii_hexdigit()));
        let is_number = matches!(before.kind,
            ExprKind::Literal(LiteralType::Int | LiteralType::Double, LiteralSource::Written { start, .. })
                if start == before.span.start);
        let is_suffix = looks_like_suffix && is_number && before.span.end == span.start;
        if is_suffix {
            let whole = before.span.to(self.fraction_after(expr).unwrap_or(span));
            self.problems.add(whole, ProblemKind::Syntax(SyntaxError::ForeignNumber));
            self.number_suffixes.push(expr);
        }
        is_suffix
    }

    /// Marks the `.50` of `1_000.50` as invalid, since it was parsed as a composition and would
    /// cause a second error. Returns the span of those digits, or `None` if no fraction follows
    /// `name`.
    fn fraction_after(&mut self, name: ExprId) -> Option<Span> {
        /// The number of nodes after the name that are searched. They are the call of the number,
        /// the dot and the digits.
        const MAX_SEARCHED_NODES: usize = 3;
        let ast = &*self.ast;
        let starting_at = |start| {
            let mut later = ast.exprs.since(name.index() + 1).ids().take(MAX_SEARCHED_NODES);
            later.find(|&expr| ast[expr].span.start == start)
        };
        let dot = starting_at(ast[name].span.end).filter(|&expr| ast.name_of(expr) == Some("."))?;
        let digits = starting_at(ast[dot].span.end)
            .filter(|&expr| matches!(ast[expr].kind, ExprKind::Literal(..)))?;
        (self.ast[dot].kind, self.ast[digits].kind) = (ExprKind::Invalid, ExprKind::Invalid);
        Some(self.ast[digits].span)
    }

    /// Replaces the function of a call by an invalid expression, if one of its arguments is the
    /// suffix of a number. That extra argument then causes no second error.
    pub(super) fn suppress_call_error(&mut self, call: ExprId, arguments: List<ExprId>) {
        let first =
            self.ast[arguments].first().map_or(0, |argument| self.ast[*argument].span.start);
        let outside =
            self.number_suffixes.partition_point(|suffix| self.ast[*suffix].span.start < first);
        if self.number_suffixes.drain(outside..).count() > 0 {
            let invalid = self.ast.add_expr(ExprKind::Invalid, self.ast[call].span);
            self.ast[call].kind = ExprKind::Apply(invalid, arguments);
        }
    }

    /// Records the functions of a non-recursive `let` that is about to be resolved, if they shadow
    /// an outer name. A host's tree is skipped, since its `let` is non-recursive on purpose.
    pub(super) fn add_upcoming(&mut self, block: Block, mark: Mark) {
        for binding in block.bindings.ids().rev() {
            if self.dialect.has_haskell_syntax
                && let Some(Binder { symbol, span }) = self.function_name(self.ast[binding])
                && self.is_variable(symbol)
            {
                let upcoming = UpcomingFunction {
                    definition: span,
                    block: self.open_blocks.len(),
                    mark,
                    has_warned: false,
                };
                self.upcoming.entry(symbol).or_default().push(upcoming);
            }
        }
    }

    /// Records that a binding of the innermost open block has come into scope.
    pub(super) fn remove_upcoming(&mut self, binding: Binding) {
        if let Some(Binder { symbol, span }) = self.function_name(binding)
            && let Some(stack) = self.upcoming.get_mut(&symbol)
            && stack.pop_if(|upcoming| upcoming.definition == span).is_some()
            && stack.is_empty()
        {
            self.upcoming.remove(&symbol);
        }
    }

    /// Warns, once, if a function uses an outer name that under `let rec` would have meant a
    /// function of its own block. A binding that is not a function may do that on purpose, as in
    /// `let x = x + 1`.
    #[cold]
    pub(super) fn check_outer_use(&mut self, Name { symbol, span }: Name) {
        let innermost = self.upcoming.get(&symbol).and_then(|stack| stack.last());
        let Some(&UpcomingFunction { definition, block, mark, has_warned: false }) = innermost
        else {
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

    /// Warns about `f !x = …`, which looks like a bang pattern but defines the operator `!`. The
    /// `!` must have a space before it and none after it.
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

    /// Warns about each parameter such as `x: i64` in the only clause of a function or lambda, and
    /// returns whether there is one. If there is, callers skip the coverage check, since a warning
    /// about the missing `[]` would not help.
    pub(super) fn check_typed_parameters(&mut self, clause: Clause) -> bool {
        let mut has_one = false;
        for &pattern in &self.ast[clause.patterns] {
            if let Some(problem) =
                self.typed_parameter(pattern).filter(|_| self.dialect.has_haskell_syntax)
            {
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
        // `(c : str)` is a usual way to split a string, so it gets no warning. The pattern can lack
        // brackets only between a lambda's bars, as in `|s: str|`.
        let is_bracketed = self.ast[pattern].span.start < self.ast[first].span.start;
        let parameter = self.ast[self.ast[parameter].symbol].to_owned();
        (ty != "String" || !is_bracketed).then_some(ProblemKind::TypedParameter { parameter, ty })
    }

    /// Returns the type that a pattern such as `i64`, `[bool]` or `Int` looks like.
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

    /// Returns the name that a binding defines, if the binding has parameters or its value is a
    /// lambda.
    fn function_name(&self, binding: Binding) -> Option<Binder> {
        let body = self.ast[binding.clauses.nth(0)].body.plain();
        let is_function = self.ast.arity(binding) > 0
            || body.is_some_and(|body| matches!(self.ast[body].kind, ExprKind::Lambda(_)));
        (is_function && binding.pattern.is_none()).then(|| self.ast[binding.binders.nth(0)])
    }
}
