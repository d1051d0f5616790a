//! Guesses about `do`: `let` may be meant for `<-` or the other way round, and lines that were
//! meant as statements may have been read as one call.

use super::draft::DraftExpr;
use super::proposal::{Patch, Proposer};
use crate::infer::Subject;
use crate::problem::{Change, Rewrite, RewritePiece};
use crate::resolve::Target;
use crate::source::{Span, is_line_break};
use crate::support::Id;
use crate::syntax::ast::{Body, ExprId, ExprKind, PatternKind, Statement};

/// How many statements and enclosing expressions are searched for the one that binds a name.
const MOST_SEARCHED: usize = 64;
/// Longer code is not split into lines.
const MOST_BYTES: usize = 2000;

impl Proposer<'_, '_> {
    /// `expr` may be the right-hand side of the statement, or a use of its variable.
    pub(super) fn for_statement(&mut self, expr: ExprId) {
        let mut statements = Vec::new();
        let ancestors = std::iter::successors(Some(expr), |&it| self.provenance.parent(it));
        for ancestor in ancestors.take(MOST_SEARCHED) {
            if let ExprKind::Do(block, _) = self.code.ast[ancestor].kind {
                statements.extend(block.ids().take(MOST_SEARCHED - statements.len()));
            }
        }
        for statement in statements {
            self.run_action(statement, expr);
            self.name_value(statement, expr);
        }
    }

    /// `let x = action` for `x <- action`
    fn run_action(&mut self, statement: Id<Statement>, suspect: ExprId) -> Option<()> {
        let ast = &*self.code.ast;
        let Statement::Let(block) = ast[statement] else { return None };
        let ([binding], true) = (&ast[ast[block].bindings], ast[block].signatures.is_empty())
        else {
            return None;
        };
        let (clause, binders) = (ast[binding.clauses.nth(0)], binding.binders);
        let (Body::Plain(action), None, true) =
            (clause.body, clause.locals, clause.patterns.is_empty())
        else {
            return None;
        };
        let is_used = |it| self.code.resolution.target(suspect) == Target::Local(it);
        if self.code.resolution.groups_of(block)[0].is_recursive
            || (suspect != action && !binders.ids().any(is_used))
        {
            return None;
        }
        let before =
            self.code.source?[..binding.span.range().start].trim_end().strip_suffix("let")?;
        let (span, action_span) =
            (Span { start: before.len() as u32, ..binding.span }, ast[action].span);
        let pattern = binding.pattern.unwrap_or_else(|| {
            let name = self.code.ast[binders.nth(0)].span;
            self.code.ast.add_pattern(PatternKind::Variable(binders.nth(0)), name)
        });
        let pieces = vec![
            RewritePiece::Code(self.code.ast[pattern].span),
            RewritePiece::Text(" <- ".to_owned()),
            RewritePiece::Code(action_span),
        ];
        let patch = Patch::Statement(statement, Statement::Bind(pattern, action));
        self.propose(
            Subject::Expr(action),
            patch,
            Rewrite { change: Change::RunAction, span, pieces },
        );
        Some(())
    }

    /// `x <- value` for `let x = value`, which checks if `x <- return value` does.
    fn name_value(&mut self, statement: Id<Statement>, suspect: ExprId) -> Option<()> {
        let Statement::Bind(pattern, value) = self.code.ast[statement] else { return None };
        let (name, code) = (self.code.ast[pattern].span, self.code.ast[value].span);
        if value != suspect || !matches!(self.code.ast[pattern].kind, PatternKind::Variable(_)) {
            return None;
        }
        // Without braces, the `let` would take in whatever follows on its line.
        let after = self.code.source?[code.range().end..].trim_start_matches([' ', '\t']);
        let is_alone =
            after.is_empty() || after.starts_with(is_line_break) || after.starts_with("--");
        let (open, close) = if is_alone { ("let ", "") } else { ("let { ", " }") };
        let text = |text: &str| RewritePiece::Text(text.to_owned());
        let pieces = vec![
            text(open),
            RewritePiece::Code(name),
            text(" = "),
            RewritePiece::Code(code),
            text(close),
        ];
        let action = DraftExpr::Call(vec![self.standard("return")?, DraftExpr::Kept(value)]);
        let patch = Patch::Expr(value, action.build(self.code, code));
        let rewrite = Rewrite { change: Change::NameValue, span: name.to(code), pieces };
        self.propose(Subject::Expr(value), patch, rewrite);
        Some(())
    }

    /// Splits `expr` into statements, at each argument that starts a line. They check as a block
    /// if they check with `>>` between them.
    pub(super) fn for_lines(&mut self, expr: ExprId) -> Option<()> {
        let (span, parent) = (self.code.without_brackets(expr), self.provenance.parent(expr));
        let (text, parent) = (self.code.text(span), parent.map(|it| self.code.ast[it].kind));
        let is_inside_call = matches!(parent, Some(ExprKind::Apply(..) | ExprKind::Binary { .. }));
        if text.len() > MOST_BYTES || text.contains('\t') || !text.contains(is_line_break) {
            return None;
        }
        if is_inside_call && !self.is_bracketed(expr) {
            return None;
        }
        let (statements, starts) = self.split_into_lines(expr, 0);
        let then = self.standard(">>").filter(|_| statements.len() > 1)?;
        let sequence =
            statements.into_iter().reduce(|a, b| DraftExpr::operation(a, then.clone(), b))?;

        let is_statement = match parent {
            // After `x <-` or `let x =`, the lines could be one block or go on the outer one.
            Some(ExprKind::Do(statements, last)) if !self.is_bracketed(expr) => {
                let is_it = |it: &Statement| matches!(*it, Statement::Expr(it) if it == expr);
                let is_action = last == expr || self.code.ast[statements].iter().any(is_it);
                is_action.then_some(true)?
            }
            _ => false,
        };
        let (change, keyword) =
            if is_statement { (Change::Align, "") } else { (Change::AddDo, "do ") };
        let pieces = self.realigned(span, &starts, keyword, self.column(span.range().start)?)?;
        let patch = Patch::Expr(expr, sequence.build(self.code, span));
        self.propose(Subject::Expr(expr), patch, Rewrite { change, span, pieces });
        Some(())
    }

    /// The statements, and where each after the first starts. Operators group in each part as they
    /// do in the whole, so a break in an operand leaves the rest of the tree as it is.
    fn split_into_lines(&self, expr: ExprId, depth: usize) -> (Vec<DraftExpr>, Vec<usize>) {
        let ast = &*self.code.ast;
        let is_whole = depth > MOST_SEARCHED || (depth > 0 && self.is_bracketed(expr));
        match ast[expr].kind {
            ExprKind::Apply(function, arguments) if !is_whole => {
                let all = [&[function], &ast[arguments]].concat();
                let between =
                    |a: ExprId, b: ExprId| Span { start: ast[a].span.end, end: ast[b].span.start };
                let lines = || {
                    all.chunk_by(|&a, &b| !self.code.text(between(a, b)).contains(is_line_break))
                };
                let starts = lines().skip(1).map(|line| ast[line[0]].span.range().start);
                (lines().map(DraftExpr::call).collect(), starts.collect())
            }
            ExprKind::Binary { operator, left, right } if !is_whole => {
                let (mut lines, mut starts) = self.split_into_lines(left, depth + 1);
                let (mut after, later) = self.split_into_lines(right, depth + 1);
                if let Some(left) = lines.pop() {
                    after[0] =
                        DraftExpr::operation(left, DraftExpr::Kept(operator), after[0].clone());
                }
                lines.extend(after);
                starts.extend(later);
                (lines, starts)
            }
            _ => (vec![DraftExpr::Kept(expr)], Vec::new()),
        }
    }

    /// The code at `span` after `keyword`, with the statements at `starts` lined up under the
    /// first. Every other line moves along with the statement that it continues.
    fn realigned(
        &self,
        span: Span,
        starts: &[usize],
        keyword: &str,
        column: usize,
    ) -> Option<Vec<RewritePiece>> {
        let (mut pieces, mut shift) =
            (vec![RewritePiece::Text(keyword.to_owned())], keyword.len() as isize);
        let (mut start, mut aligned) = (span.range().start, 0);
        for line in self.code.text(span).split_inclusive('\n') {
            let (end, blanks) =
                (start + line.len(), line.len() - line.trim_start_matches(' ').len());
            if starts.get(aligned) == Some(&(start + blanks)) {
                (shift, aligned) =
                    ((column + keyword.len()) as isize - blanks as isize, aligned + 1);
            }
            if start > span.range().start && !line.trim().is_empty() {
                pieces.push(RewritePiece::Indentation(blanks.saturating_add_signed(shift)));
            }
            pieces.push(RewritePiece::Code(Span::new(start + blanks, end)));
            start = end;
        }
        (aligned == starts.len()).then_some(pieces)
    }

    /// The number of characters before `offset` on its line, unless a tab makes that uncertain.
    fn column(&self, offset: usize) -> Option<usize> {
        let before = self.code.source?[..offset].chars().rev().take(MOST_BYTES);
        let line = before.take_while(|&c| !is_line_break(c) && c != '\u{feff}');
        let count = line.clone().count();
        (count < MOST_BYTES && line.clone().all(|c| c != '\t')).then_some(count)
    }
}
