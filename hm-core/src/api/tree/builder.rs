//! [`Builder`], with one method for each form of expression and pattern. The methods for records
//! are in `record.rs`, and those that take a scheme are in `typed.rs`.

use std::fmt;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::nodes::{NodeTable, Note};
use super::{Expr, Handle, Pattern};
use crate::problem::Misuse;
use crate::scheme::Scheme;
use crate::source::Span;
use crate::support::{Id, List};
use crate::syntax::ast::{
    self, Ast, Binder, Binding, Block, Body, Clause, ExprId, ExprKind, Name, PatternId,
    PatternKind, QualifiedType,
};

/// A constant, as an expression or as a pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Literal<'a> {
    /// An `Int`.
    Int(i64),
    /// A `Double`.
    Double(f64),
    /// A `Char`.
    Char(char),
    /// A `String`.
    String(&'a str),
    /// A `Bool`.
    Bool(bool),
}

/// Builds expressions from the leaves up. A name can be any text.
///
/// No method returns an error. If a node is used twice, or belongs to another builder, the error is
/// reported when the tree is checked.
pub struct Builder {
    pub(super) ast: Ast,
    pub(super) nodes: NodeTable,
    /// The type that each scheme of a constant has become, so that it is checked only once.
    pub(super) constant_types: FxHashMap<Scheme, Id<QualifiedType>>,
}

impl Builder {
    /// Creates an empty builder.
    pub fn new() -> Builder {
        Builder {
            ast: Ast::default(),
            nodes: NodeTable::new(),
            constant_types: FxHashMap::default(),
        }
    }

    /// Builds a literal such as `1`.
    pub fn literal(&mut self, value: Literal<'_>, span: Range<usize>) -> Expr {
        self.expr(span, &[], &|ast, _| {
            let literal = lower(ast, value);
            ExprKind::Literal(literal.ty(), ast::LiteralSource::FromHost(ast.literals.add(literal)))
        })
    }

    /// Builds a use of a variable, constructor or operator, such as `x`, `Just` or `+`.
    pub fn variable(&mut self, name: &str, span: Range<usize>) -> Expr {
        self.expr(span, &[], &|ast, _| ExprKind::Name(ast.symbols.intern(name)))
    }

    /// Builds the lambda `\a b -> body`. With no parameters, it has the type of `body`.
    pub fn lambda(&mut self, parameters: &[Pattern], body: Expr, span: Range<usize>) -> Expr {
        let children = [pattern_handles(parameters), vec![body.0]].concat();
        self.expr(span, &children, &|ast, span| {
            let patterns = patterns(ast, parameters);
            ExprKind::Lambda(ast.clauses.add(clause(patterns, body, span)))
        })
    }

    /// Builds the application `function a b`. With no arguments, it has the type of `function`.
    pub fn apply(&mut self, function: Expr, arguments: &[Expr], span: Range<usize>) -> Expr {
        let children = [vec![function.0], expr_handles(arguments)].concat();
        self.expr(span, &children, &|ast, _| ExprKind::Apply(function.id(), exprs(ast, arguments)))
    }

    /// Builds `let pattern = value in body`. The binding is not recursive. It is polymorphic,
    /// unless the [value restriction](crate::Env::with_value_restriction) applies.
    pub fn let_in(
        &mut self,
        pattern: Pattern,
        value: Expr,
        body: Expr,
        span: Range<usize>,
    ) -> Expr {
        self.block(&[(pattern, value)], false, body, span)
    }

    /// Builds `let rec { pattern = value; … } in body`, whose bindings can refer to themselves and
    /// to each other.
    pub fn let_rec(
        &mut self,
        bindings: &[(Pattern, Expr)],
        body: Expr,
        span: Range<usize>,
    ) -> Expr {
        self.block(bindings, true, body, span)
    }

    /// Builds a conditional, whose value is `then` if `condition` holds and `otherwise` if it does
    /// not. The condition is a `Bool`, or the [type that you
    /// chose](crate::Env::with_condition_type).
    pub fn if_else(
        &mut self,
        condition: Expr,
        then: Expr,
        otherwise: Expr,
        span: Range<usize>,
    ) -> Expr {
        let chained = self.chained(otherwise, |kind| matches!(kind, ExprKind::If { .. }));
        let choice = self.add(span, &[condition.0, then.0, otherwise.0], chained, &|_, _| {
            ExprKind::If { condition: condition.id(), then: then.id(), otherwise: otherwise.id() }
        });
        self.nodes.note(choice.0, Note::Condition);
        choice
    }

    /// Builds a tuple such as `(a, b)`. No components give `()`, and a single component gives an
    /// expression of that component's type.
    pub fn tuple(&mut self, components: &[Expr], span: Range<usize>) -> Expr {
        self.expr(span, &expr_handles(components), &|ast, _| match components {
            [only] => ExprKind::Apply(only.id(), List::EMPTY),
            _ => ExprKind::Tuple(exprs(ast, components)),
        })
    }

    /// Builds a list such as `[a, b]`.
    pub fn list(&mut self, items: &[Expr], span: Range<usize>) -> Expr {
        self.expr(span, &expr_handles(items), &|ast, _| ExprKind::List(exprs(ast, items)))
    }

    /// Builds `case scrutinee of { pattern -> result; … }`. There must be at least one alternative.
    pub fn case(
        &mut self,
        scrutinee: Expr,
        alternatives: &[(Pattern, Expr)],
        span: Range<usize>,
    ) -> Expr {
        let case = self.expr(span, &with_pairs(scrutinee, alternatives), &|ast, _| {
            let alternative = |&(pattern, result): &(Pattern, Expr)| {
                clause(patterns(ast, &[pattern]), result, ast[pattern.id()].span)
            };
            let clauses: Vec<Clause> = alternatives.iter().map(alternative).collect();
            ExprKind::Case(scrutinee.id(), ast.clauses.add_all(clauses))
        });
        if alternatives.is_empty() {
            self.nodes.reject(case.0.node, Misuse::EmptyCase);
        }
        case
    }

    /// Builds the pattern `_`.
    pub fn wildcard_pattern(&mut self, span: Range<usize>) -> Pattern {
        self.pattern(span, &[], &|_, _| PatternKind::Wildcard)
    }

    /// Builds a pattern such as `x`, which binds a variable.
    pub fn variable_pattern(&mut self, name: &str, span: Range<usize>) -> Pattern {
        self.pattern(span, &[], &|ast, span| {
            let symbol = ast.symbols.intern(name);
            PatternKind::Variable(ast.binders.add(Binder { symbol, span }))
        })
    }

    /// Builds a literal pattern such as `1`.
    pub fn literal_pattern(&mut self, value: Literal<'_>, span: Range<usize>) -> Pattern {
        // Negative zero matches the same values as zero, and adding zero turns it into zero.
        let value =
            if let Literal::Double(number) = value { Literal::Double(number + 0.0) } else { value };
        self.pattern(span, &[], &|ast, _| PatternKind::Literal(lower(ast, value)))
    }

    /// Builds a constructor pattern such as `Just x`. The constructor of non-empty lists is named
    /// `:`.
    pub fn constructor_pattern(
        &mut self,
        name: &str,
        fields: &[Pattern],
        span: Range<usize>,
    ) -> Pattern {
        self.pattern(span, fields, &|ast, span| {
            PatternKind::Constructor(
                Name { symbol: ast.symbols.intern(name), span },
                patterns(ast, fields),
            )
        })
    }

    /// Builds a tuple pattern such as `(a, b)`. No components give `()`, and a single component
    /// gives that component itself.
    pub fn tuple_pattern(&mut self, components: &[Pattern], span: Range<usize>) -> Pattern {
        match *components {
            [only] => only,
            _ => self
                .pattern(span, components, &|ast, _| PatternKind::Tuple(patterns(ast, components))),
        }
    }

    /// Builds a list pattern such as `[a, b]`.
    pub fn list_pattern(&mut self, items: &[Pattern], span: Range<usize>) -> Pattern {
        self.pattern(span, items, &|ast, _| PatternKind::List(patterns(ast, items)))
    }

    fn block(
        &mut self,
        bindings: &[(Pattern, Expr)],
        is_recursive: bool,
        body: Expr,
        span: Range<usize>,
    ) -> Expr {
        let chained = self.chained(body, |kind| matches!(kind, ExprKind::Let(..)));
        self.add(span, &with_pairs(body, bindings), chained, &|ast, _| {
            let bindings: Vec<Binding> = bindings
                .iter()
                .map(|&(pattern, value)| binding(ast, pattern.id(), value))
                .collect();
            let block =
                Block { is_recursive, bindings: ast.bindings.add_all(bindings), ..Block::EMPTY };
            ExprKind::Let(ast.blocks.add(block), body.id())
        })
    }

    /// Returns the handle of `last` if it has the same form as its parent, as in an `else if`
    /// chain. The checker walks such a chain in a loop, so the child adds no height.
    pub(super) fn chained(&self, last: Expr, is_same_form: fn(ExprKind) -> bool) -> Option<Handle> {
        (self.nodes.owns(last.0) && is_same_form(self.ast[last.id()].kind)).then_some(last.0)
    }

    pub(super) fn expr(
        &mut self,
        span: Range<usize>,
        children: &[Handle],
        kind: &dyn Fn(&mut Ast, Span) -> ExprKind,
    ) -> Expr {
        self.add(span, children, None, kind)
    }

    /// Adds an expression. After any misuse, `kind` is not called, since it could follow an invalid
    /// handle.
    pub(super) fn add(
        &mut self,
        span: Range<usize>,
        children: &[Handle],
        chained: Option<Handle>,
        kind: &dyn Fn(&mut Ast, Span) -> ExprKind,
    ) -> Expr {
        let (handle, span) = self.nodes.add(span, self.ast.exprs.len(), children, chained);
        let kind =
            if self.nodes.is_well_formed() { kind(&mut self.ast, span) } else { ExprKind::Invalid };
        self.ast.add_expr(kind, span);
        Expr(handle)
    }

    pub(super) fn pattern(
        &mut self,
        span: Range<usize>,
        parts: &[Pattern],
        kind: &dyn Fn(&mut Ast, Span) -> PatternKind,
    ) -> Pattern {
        self.add_pattern(span, &pattern_handles(parts), kind)
    }

    pub(super) fn add_pattern(
        &mut self,
        span: Range<usize>,
        children: &[Handle],
        kind: &dyn Fn(&mut Ast, Span) -> PatternKind,
    ) -> Pattern {
        let (handle, span) = self.nodes.add(span, self.ast.patterns.len(), children, None);
        let kind = if self.nodes.is_well_formed() {
            kind(&mut self.ast, span)
        } else {
            PatternKind::Wildcard
        };
        self.ast.add_pattern(kind, span);
        Pattern(handle)
    }
}

impl Default for Builder {
    fn default() -> Builder {
        Builder::new()
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}

impl Expr {
    pub(super) fn id(self) -> ExprId {
        Id::new(self.0.index)
    }
}

impl Pattern {
    pub(super) fn id(self) -> PatternId {
        Id::new(self.0.index)
    }
}

fn expr_handles(exprs: &[Expr]) -> Vec<Handle> {
    exprs.iter().map(|expr| expr.0).collect()
}

fn pattern_handles(patterns: &[Pattern]) -> Vec<Handle> {
    patterns.iter().map(|pattern| pattern.0).collect()
}

/// Returns the handles in `pairs`, followed by the handle of `expr`.
fn with_pairs(expr: Expr, pairs: &[(Pattern, Expr)]) -> Vec<Handle> {
    let mut handles = Vec::new();
    for (pattern, expr) in pairs {
        handles.extend([pattern.0, expr.0]);
    }
    handles.push(expr.0);
    handles
}

fn exprs(ast: &mut Ast, exprs: &[Expr]) -> List<ExprId> {
    ast.expr_lists.add_all(exprs.iter().map(|expr| expr.id()))
}

fn patterns(ast: &mut Ast, patterns: &[Pattern]) -> List<PatternId> {
    ast.pattern_lists.add_all(patterns.iter().map(|pattern| pattern.id()))
}

fn clause(patterns: List<PatternId>, body: Expr, span: Span) -> Clause {
    Clause { patterns, body: Body::Plain(body.id()), locals: None, span }
}

/// Builds the binding `pattern = value`. A binding's binders must be adjacent in their arena, so
/// the pattern's binders are added again.
fn binding(ast: &mut Ast, pattern: PatternId, value: Expr) -> Binding {
    let (first, span) = (ast.binders.len(), ast[pattern].span);
    let mut pending = vec![pattern];
    while let Some(part) = pending.pop() {
        if let PatternKind::Variable(binder) = ast[part].kind {
            ast[part].kind = PatternKind::Variable(ast.binders.add(ast[binder]));
        }
        pending.extend(ast.subpatterns(part).rev());
    }
    let pattern = Some(pattern).filter(|&id| !matches!(ast[id].kind, PatternKind::Variable(_)));
    Binding {
        binders: ast.binders.since(first),
        pattern,
        clauses: ast.clauses.add_all([clause(List::EMPTY, value, span)]),
        span,
    }
}

fn lower(ast: &mut Ast, literal: Literal<'_>) -> ast::LiteralValue {
    match literal {
        Literal::Int(value) => ast::LiteralValue::Int(value),
        Literal::Double(value) => ast::LiteralValue::Double(value.to_bits()),
        Literal::Char(value) => ast::LiteralValue::Char(value),
        Literal::String(value) => ast::LiteralValue::String(ast.symbols.intern(value)),
        Literal::Bool(value) => ast::LiteralValue::Bool(value),
    }
}
