//! Guesses about a value or a pattern: it may be spelt for the wrong type, or need converting.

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
    pub(super) fn for_value(&mut self, expr: ExprId, misfit: ProbeResult) {
        match self.code.ast[expr].kind {
            ExprKind::Literal(ty, _) => {
                let text = self.code.text(self.code.without_brackets(expr));
                if let Some((change, ty, text)) = respelt(ty, text, misfit) {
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
        if let Some((function, change)) = self.conversion(expr, misfit)
            && let Some(name) = self.standard(function)
        {
            self.replace(expr, change, &DraftExpr::Call(vec![name, DraftExpr::Kept(expr)]));
        }
        // What holds any number of items already is not meant as one item.
        let scope = self.code.scope;
        let is_container =
            |it| Some(it) == prelude_type(scope, "Maybe") || container(scope, it).is_some();
        if misfit.expected == Some(Constructor::LIST)
            && !misfit.found.is_some_and(is_container)
            && self.is_passed_on(expr)
        {
            self.replace(expr, Change::Singleton, &DraftExpr::Singleton(expr));
        }
    }

    /// A whole number as a `Double`.
    pub(super) fn as_double(&mut self, expr: ExprId) -> Option<DraftExpr> {
        if let ExprKind::Literal(LiteralType::Int, _) = self.code.ast[expr].kind
            && let Some(text) = with_decimal_point(self.code.text(self.code.without_brackets(expr)))
        {
            return Some(DraftExpr::Literal(LiteralType::Double, text));
        }
        Some(DraftExpr::Call(vec![self.standard("fromIntegral")?, DraftExpr::Kept(expr)]))
    }

    /// Whether the value only becomes a result or a part of one. Anywhere else something may look at
    /// a wrapper around it, and get the same answer whatever the value is, as `null [x]` does.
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
            // The value of any other statement is dropped, so `x > 0` would test nothing.
            Some(Reason::Statement) => {
                let block = self.provenance.parent(expr).map(|it| ast[it].kind);
                matches!(block, Some(ExprKind::Do(_, last)) if last == expr)
            }
            Some(Reason::Branch(_) | Reason::Item(_) | Reason::NamedField(_)) => true,
            Some(
                Reason::Written(_) | Reason::Signature(_) | Reason::Annotation(_) | Reason::Host,
            ) => true,
            _ => false,
        }
    }

    /// The prelude's function from the type that `expr` has to the one that is wanted.
    fn conversion(&self, expr: ExprId, misfit: ProbeResult) -> Option<(&'static str, Change)> {
        use Constructor as Type;
        let ProbeResult { found, expected, expects_string, .. } = misfit;
        let is_literal = matches!(self.code.ast[expr].kind, ExprKind::Literal(..));
        let is_statement = matches!(
            self.provenance.facts.get(&Subject::Expr(expr))?.demand,
            Some(Reason::Statement)
        );
        let prelude = |name| prelude_type(self.code.scope, name);
        let function = match (found, expected) {
            (Some(Type::INT), Some(Type::DOUBLE)) => "fromIntegral",
            (Some(Type::INT), _) if is_literal && !is_statement && self.may_be_number(expected) => {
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

    /// A trial cannot tell, since an instance that is missing already fails only once.
    fn may_be_number(&self, head: Option<Constructor>) -> bool {
        let scope = self.code.scope;
        let Some(num) = scope.classes.lookup_prelude("Num") else { return false };
        head.is_none_or(|head| scope.instance(class_id(num), head).is_some())
    }

    pub(super) fn for_pattern(&mut self, pattern: PatternId, misfit: ProbeResult) {
        let (PatternNode { kind, span }, subject) =
            (self.code.ast[pattern], Subject::Pattern(pattern));
        match kind {
            PatternKind::Literal(literal) => {
                let Some((change, ty, text)) = respelt(literal.ty(), self.code.text(span), misfit)
                else {
                    return;
                };
                let patch = Patch::Pattern(pattern, PatternKind::Literal(some_literal(ty)));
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

    /// The code at `span`, with each of the `new` patterns in the place of an `old` one.
    fn reordered(&self, old: &[PatternId], new: &[PatternId], span: Span) -> Rewrite {
        let (ast, mut pieces, mut start) = (&*self.code.ast, Vec::new(), span.start);
        for (&old, &new) in old.iter().zip(new) {
            let between = self.code.text(Span { start, end: ast[old].span.start });
            // `f (a)b` needs no space, but `f b(a)` would.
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

/// The same literal at the type that is wanted.
fn respelt(
    ty: LiteralType,
    text: &str,
    misfit: ProbeResult,
) -> Option<(Change, LiteralType, String)> {
    let quoted = |quote: char| {
        let start = text.find(['\'', '"'])?;
        let value = quoted_value(&text[start..]);
        let written = text[start + 1..].rsplit_once(['\'', '"'])?.0;
        let inside =
            if value == quote.to_string() { format!("\\{quote}") } else { written.to_owned() };
        // `\&` and gaps stand for nothing, and only a string may have them.
        let is_one = value.chars().count() == 1 && !written.contains(['&', '\n']) || written == "&";
        is_one.then(|| format!("{quote}{inside}{quote}"))
    };
    Some(match (ty, misfit.expected?) {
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

/// `0x10` has no such spelling, and a `Double` would round a longer number.
fn with_decimal_point(number: &str) -> Option<String> {
    const EXACT_DIGITS: usize = 15;
    (number.matches(|c: char| c.is_ascii_digit()).count() <= EXACT_DIGITS).then_some(())?;
    let end = number.rfind(|c: char| c.is_ascii_digit())? + 1;
    (!number.contains(char::is_alphabetic))
        .then(|| format!("{}.0{}", &number[..end], &number[end..]))
}

/// Inference looks only at a literal's type.
fn some_literal(ty: LiteralType) -> LiteralValue {
    match ty {
        LiteralType::Char => LiteralValue::Char(' '),
        LiteralType::String => LiteralValue::String(SymbolId::NONE),
        _ => LiteralValue::Double(0),
    }
}
