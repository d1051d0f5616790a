//! Rewrites of `do` blocks: `let` may be written for `<-` or the other way round, and lines that
//! were meant as statements may have been parsed as one call.

use super::draft::DraftExpr;
use super::proposal::{Patch, Proposer};
use crate::infer::Subject;
use crate::problem::{Change, Rewrite, RewritePiece};
use crate::resolve::Target;
use crate::source::{Span, is_line_break};
use crate::support::Id;
use crate::syntax::ast::{Body, ExprId, ExprKind, PatternKind, Statement};

/// The number of statements, and of enclosing expressions, that are searched for the statement that
/// binds a name. It also bounds the depth to which an operation is split into lines.
const MAX_SEARCHED: usize = 64;
/// Code with more bytes than this is not split into lines. It also bounds the search for the start
/// of a line.
const MAX_SPLIT_BYTES: usize = 2000;

impl Proposer<'_, '_> {
    /// Proposes changes to a statement of an enclosing `do` block. `expr` may be the right-hand
    /// side of that statement, or a use of the variable that it binds.
    pub(super) fn for_statement(&mut self, expr: ExprId) {
        let mut statements = Vec::new();
        let ancestors = std::iter::successors(Some(expr), |&inner| self.provenance.parent(inner));
        for ancestor in ancestors.take(MAX_SEARCHED) {
            if let ExprKind::Do(block, _) = self.code.ast[ancestor].kind {
                statements.extend(block.ids().take(MAX_SEARCHED - statements.len()));
            }
        }
        for statement in statements {
            self.run_action(statement, expr);
            self.name_value(statement, expr);
        }
    }

    /// Proposes `x <- action` in place of `let x = action`.
    fn run_action(&mut self, statement: Id<Statement>, expr: ExprId) -> Option<()> {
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
        let is_used = |binder| self.code.resolution.target(expr) == Target::Local(binder);
        if self.code.resolution.groups_of(block)[0].is_recursive
            || (expr != action && !binders.ids().any(is_used))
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

    /// Proposes `let x = value` in place of `x <- value`. The trial uses `x <- return value` to
    /// check it.
    fn name_value(&mut self, statement: Id<Statement>, expr: ExprId) -> Option<()> {
        let Statement::Bind(pattern, value) = self.code.ast[statement] else { return None };
        let (name, code) = (self.code.ast[pattern].span, self.code.ast[value].span);
        if value != expr || !matches!(self.code.ast[pattern].kind, PatternKind::Variable(_)) {
            return None;
        }
        // Without braces, the `let` would extend over whatever follows on its line.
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
        let action = DraftExpr::Call(vec![self.prelude_value("return")?, DraftExpr::Kept(value)]);
        let patch = Patch::Expr(value, action.build(self.code, code));
        let rewrite = Rewrite { change: Change::NameValue, span: name.to(code), pieces };
        self.propose(Subject::Expr(value), patch, rewrite);
        Some(())
    }

    /// Proposes to split `expr` into statements, at each argument that starts a line. The trial
    /// joins the statements with `>>`, which checks if the `do` block would.
    pub(super) fn for_lines(&mut self, expr: ExprId) -> Option<()> {
        let (span, parent) = (self.code.without_brackets(expr), self.provenance.parent(expr));
        let (text, parent) =
            (self.code.text(span), parent.map(|parent| self.code.ast[parent].kind));
        let is_inside_call = matches!(parent, Some(ExprKind::Apply(..) | ExprKind::Binary { .. }));
        if text.len() > MAX_SPLIT_BYTES || text.contains('\t') || !text.contains(is_line_break) {
            return None;
        }
        if is_inside_call && !self.is_bracketed(expr) {
            return None;
        }
        let (statements, starts) = self.split_into_lines(expr, 0);
        let then = self.prelude_value(">>").filter(|_| statements.len() > 1)?;
        let sequence =
            statements.into_iter().reduce(|a, b| DraftExpr::operation(a, then.clone(), b))?;

        let is_statement = match parent {
            // After `x <-` or `let x =`, the lines could form a new block or continue the outer
            // one, so nothing is proposed there.
            Some(ExprKind::Do(statements, last)) if !self.is_bracketed(expr) => {
                let is_expr = |statement: &Statement| matches!(*statement, Statement::Expr(own) if own == expr);
                let is_action = last == expr || self.code.ast[statements].iter().any(is_expr);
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

    /// Returns the statements, and the byte offset of each after the first. Operators group in each
    /// part as they do in the whole, so a line break in an operand leaves the rest of the tree as
    /// it is.
    fn split_into_lines(&self, expr: ExprId, depth: usize) -> (Vec<DraftExpr>, Vec<usize>) {
        let ast = &*self.code.ast;
        let is_whole = depth > MAX_SEARCHED || (depth > 0 && self.is_bracketed(expr));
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

    /// Returns `keyword` and then the code at `span`, with the statements at `starts` aligned under
    /// the first. Every other line moves with the statement that it continues. Returns `None` if
    /// one of `starts` is not at the start of a line.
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

    /// Counts the characters before `offset` on its line. Returns `None` if there are too many, or
    /// if a tab makes the column uncertain.
    fn column(&self, offset: usize) -> Option<usize> {
        let before = self.code.source?[..offset].chars().rev().take(MAX_SPLIT_BYTES);
        let line =
            before.take_while(|&character| !is_line_break(character) && character != '\u{feff}');
        let count = line.clone().count();
        (count < MAX_SPLIT_BYTES && line.clone().all(|character| character != '\t'))
            .then_some(count)
    }
}
