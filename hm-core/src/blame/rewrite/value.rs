//! Rewrites of values, patterns and clauses: a literal of the wrong type, a missing conversion, or
//! parts in the wrong order.

use super::draft::DraftExpr;
use super::proposal::{Patch, Proposer, reorderings};
use crate::blame::provenance::{container, prelude_type};
use crate::blame::trial::ProbeResult;
use crate::infer::{Reason, Subject};
use crate::problem::{Change, Rewrite, RewritePiece};
use crate::scope::{Role, class_id};
use crate::source::Span;
use crate::support::Id;
use crate::syntax::SymbolId;
use crate::syntax::ast::{
    Clause, ExprId, ExprKind, LiteralType, LiteralValue, PatternId, PatternKind, PatternNode,
};
use crate::syntax::literal::quoted_value;
use crate::types::Constructor;

impl Proposer<'_, '_> {
    pub(super) fn for_value(&mut self, expr: ExprId, probe: ProbeResult) {
        match self.code.ast[expr].kind {
            ExprKind::Literal(ty, _) => {
                let text = self.code.text(self.code.without_brackets(expr));
                if let Some((change, ty, text)) = retyped_literal(ty, text, probe) {
                    return self.replace(expr, change, &DraftExpr::Literal(ty, text));
                }
            }
            ExprKind::Tuple(components) => {
                for order in reorderings(&self.code.ast[components]) {
                    self.replace(
                        expr,
                        Change::ReorderComponents,
                        &DraftExpr::Tuple(DraftExpr::all(&order)),
                    );
                }
            }
            _ => {}
        }
        if let Some((function, change)) = self.conversion(expr, probe)
            && let Some(name) = self.prelude_value(function)
        {
            self.replace(expr, change, &DraftExpr::Call(vec![name, DraftExpr::Kept(expr)]));
        }
        // A `Maybe`, a map or a set is a container already, so it is not meant as one list item.
        let scope = self.code.scope;
        let is_container =
            |head| Some(head) == prelude_type(scope, "Maybe") || container(scope, head).is_some();
        if probe.expected == Some(Constructor::LIST)
            && !probe.found.is_some_and(is_container)
            && self.is_passed_on(expr)
        {
            self.replace(expr, Change::Singleton, &DraftExpr::Singleton(expr));
        }
    }

    /// Converts an `Int` expression to a `Double`, with a decimal point or with `fromIntegral`.
    /// An overloaded literal needs neither.
    pub(super) fn as_double(&mut self, expr: ExprId) -> Option<DraftExpr> {
        if self.has_overloaded_literals()
            && matches!(self.code.ast[expr].kind, ExprKind::Literal(..))
        {
            return Some(DraftExpr::Kept(expr));
        }
        if let ExprKind::Literal(LiteralType::Int, _) = self.code.ast[expr].kind
            && let Some(text) = with_decimal_point(self.code.text(self.code.without_brackets(expr)))
        {
            return Some(DraftExpr::Literal(LiteralType::Double, text));
        }
        Some(DraftExpr::Call(vec![self.prelude_value("fromIntegral")?, DraftExpr::Kept(expr)]))
    }

    pub(super) fn has_overloaded_literals(&self) -> bool {
        self.code.context().number_classes().is_some()
    }

    /// Returns whether the value only becomes a result or a part of one. Anywhere else, the code
    /// may inspect only a wrapper that a rewrite adds, and get the same answer for every value, as
    /// `null [x]` does.
    fn is_passed_on(&self, expr: ExprId) -> bool {
        let (ast, facts) = (&*self.code.ast, self.provenance.facts.get(&Subject::Expr(expr)));
        let builds = |function| {
            self.code.resolution.target(function).global().is_some_and(|value| {
                matches!(self.code.scope.values[value].role, Role::Constructor { .. })
                    || matches!(ast.name_of(function), Some("++" | "putStr" | "putStrLn" | "error"))
            })
        };
        match facts.and_then(|facts| facts.demand) {
            Some(
                Reason::Argument { function, .. } | Reason::Operand { operator: function, .. },
            ) => builds(function),
            // Only the last statement's value is kept. Elsewhere, `return (x > 0)` would check but
            // test nothing.
            Some(Reason::Statement) => {
                let block = self.provenance.parent(expr).map(|parent| ast[parent].kind);
                matches!(block, Some(ExprKind::Do(_, last)) if last == expr)
            }
            Some(Reason::Branch(_) | Reason::Item(_) | Reason::NamedField(_)) => true,
            Some(
                Reason::OwnSignature(_)
                | Reason::Signature(_)
                | Reason::Annotation(_)
                | Reason::Host,
            ) => true,
            _ => false,
        }
    }

    /// Returns the name of the prelude's function that converts `expr` to the expected type, with
    /// the change to report.
    fn conversion(&self, expr: ExprId, probe: ProbeResult) -> Option<(&'static str, Change)> {
        use Constructor as Type;
        let ProbeResult { found, expected, expects_string, .. } = probe;
        let is_literal = matches!(self.code.ast[expr].kind, ExprKind::Literal(..));
        let is_statement = matches!(
            self.provenance.facts.get(&Subject::Expr(expr))?.demand,
            Some(Reason::Statement)
        );
        let prelude = |name| prelude_type(self.code.scope, name);
        let function = match (found, expected) {
            (Some(Type::INT), Some(Type::DOUBLE)) => "fromIntegral",
            (Some(Type::INT), Some(_))
                if self.has_overloaded_literals() && self.may_be_number(expected) =>
            {
                "fromIntegral"
            }
            (Some(Type::INT), _)
                if is_literal
                    && !is_statement
                    && !self.has_overloaded_literals()
                    && self.may_be_number(expected) =>
            {
                return Some(("fromInteger", Change::FromInteger));
            }
            _ if !self.is_passed_on(expr) => return None,
            (Some(Type::DOUBLE), Some(Type::INT)) if !is_literal => {
                return Some(("round", Change::Round));
            }
            (Some(Type::INT | Type::DOUBLE | Type::BOOL), _) if expects_string && !is_statement => {
                "show"
            }
            // Wrapping a function or an action would check, but only by never running it.
            (Some(Type::ARROW), _) => return None,
            _ if found == prelude("IO") || found == expected => return None,
            _ if is_statement && found == prelude("Maybe") => return None,
            _ if expected == prelude("Maybe") => "Just",
            _ if is_statement || expected == prelude("IO") => "return",
            _ => return None,
        };
        Some((function, Change::Convert(function)))
    }

    /// Returns whether a type with this head may have a `Num` instance. A trial cannot always tell:
    /// inference reports each missing instance only once, so one more use of it may add no failure.
    fn may_be_number(&self, head: Option<Constructor>) -> bool {
        let scope = self.code.scope;
        let Some(num) = scope.classes.lookup_prelude("Num") else { return false };
        head.is_none_or(|head| scope.instance(class_id(num), head).is_some())
    }

    pub(super) fn for_pattern(&mut self, pattern: PatternId, probe: ProbeResult) {
        let (PatternNode { kind, span }, subject) =
            (self.code.ast[pattern], Subject::Pattern(pattern));
        match kind {
            PatternKind::Literal(literal) => {
                let Some((change, ty, text)) =
                    retyped_literal(literal.ty(), self.code.text(span), probe)
                else {
                    return;
                };
                let patch = Patch::Pattern(pattern, PatternKind::Literal(placeholder_literal(ty)));
                self.propose(
                    subject,
                    patch,
                    Rewrite { change, span, pieces: vec![RewritePiece::Text(text)] },
                );
            }
            PatternKind::Tuple(components) => {
                for order in reorderings(&self.code.ast[components]) {
                    let rewrite = self.reordered(&self.code.ast[components], &order, span);
                    let kind = PatternKind::Tuple(self.code.ast.pattern_lists.add_all(order));
                    let rewrite = Rewrite { change: Change::ReorderComponents, ..rewrite };
                    self.propose(subject, Patch::Pattern(pattern, kind), rewrite);
                }
            }
            _ => {}
        }
    }

    /// Proposes other orders of a clause's parameters.
    pub(super) fn for_clause(&mut self, clause: Id<Clause>) {
        let Clause { patterns, span, .. } = self.code.ast[clause];
        // In `x : xs ++ ys = …` the patterns are operands, whose brackets depend on their side.
        if self.code.ast[self.code.ast[patterns][0]].span.start == span.start {
            return;
        }
        for order in reorderings(&self.code.ast[patterns]) {
            let rewrite = self.reordered(&self.code.ast[patterns], &order, span);
            let patch = Patch::Parameters(clause, self.code.ast.pattern_lists.add_all(order));
            self.propose(Subject::Clause(clause), patch, rewrite);
        }
    }

    /// Returns a rewrite of the code at `span` that puts each `new` pattern in the place of the
    /// corresponding `old` one.
    fn reordered(&self, old: &[PatternId], new: &[PatternId], span: Span) -> Rewrite {
        let (ast, mut pieces, mut start) = (&*self.code.ast, Vec::new(), span.start);
        for (&old, &new) in old.iter().zip(new) {
            let between = self.code.text(Span { start, end: ast[old].span.start });
            // A pattern in brackets may touch the token before it, as in `f(a) b`. The pattern that
            // takes its place may need a space there, or the result would be `fb (a)`.
            let between = if between.ends_with([' ', '(', ',']) {
                between.to_owned()
            } else {
                format!("{between} ")
            };
            pieces.extend([RewritePiece::Text(between), RewritePiece::Code(ast[new].span)]);
            start = ast[old].span.end;
        }
        pieces.push(RewritePiece::Text(self.code.text(Span { start, ..span }).to_owned()));
        Rewrite { change: Change::ReorderParameters, span, pieces }
    }
}

/// Rewrites a literal to have the expected type, as `1.0` for `1` or `"a"` for `'a'`. Returns the
/// change, the new type and the new text.
fn retyped_literal(
    ty: LiteralType,
    text: &str,
    probe: ProbeResult,
) -> Option<(Change, LiteralType, String)> {
    let quoted = |quote: char| {
        // The text of a raw string would mean something else between other quotes.
        let start = text.find(['\'', '"']).filter(|&start| !text[..start].ends_with('r'))?;
        let value = quoted_value(&text[start..]);
        let written = text[start + 1..].rsplit_once(['\'', '"'])?.0;
        let inside =
            if value == quote.to_string() { format!("\\{quote}") } else { written.to_owned() };
        // `\&` and string gaps stand for no character, and a character literal cannot have them.
        let is_one = value.chars().count() == 1 && !written.contains(['&', '\n']) || written == "&";
        is_one.then(|| format!("{quote}{inside}{quote}"))
    };
    Some(match (ty, probe.expected?) {
        (LiteralType::Int, Constructor::DOUBLE) => {
            (Change::DecimalPoint, LiteralType::Double, with_decimal_point(text)?)
        }
        (LiteralType::Char, Constructor::LIST) => {
            (Change::Quotes, LiteralType::String, quoted('"')?)
        }
        (LiteralType::String, Constructor::CHAR) => {
            (Change::Quotes, LiteralType::Char, quoted('\'')?)
        }
        _ => return None,
    })
}

/// Adds `.0` to an integer literal. Returns `None` for a literal such as `0x10`, which has no such
/// form, and for one so long that a `Double` might round it.
fn with_decimal_point(number: &str) -> Option<String> {
    /// A `Double` holds every integer of this many decimal digits exactly.
    const MAX_EXACT_DIGITS: usize = 15;
    (number.matches(|character: char| character.is_ascii_digit()).count() <= MAX_EXACT_DIGITS)
        .then_some(())?;
    let end = number.rfind(|character: char| character.is_ascii_digit())? + 1;
    (!number.contains(char::is_alphabetic))
        .then(|| format!("{}.0{}", &number[..end], &number[end..]))
}

/// Returns an arbitrary literal of this type. Inference looks only at a literal's type.
fn placeholder_literal(ty: LiteralType) -> LiteralValue {
    match ty {
        LiteralType::Char => LiteralValue::Char(' '),
        LiteralType::String => LiteralValue::String(SymbolId::NONE),
        _ => LiteralValue::Double(0),
    }
}
