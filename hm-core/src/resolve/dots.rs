//! Decides whether each dot without spaces, as in `a.b`, reads a field or composes functions. That
//! depends on the dialect and on what is in scope.

use std::ops::Range;

use super::Resolver;
use crate::problem::DotReading;
use crate::source::Span;
use crate::support::List;
use crate::syntax::ast::{ExprId, ExprKind, ExprNode, Infix, Name};
use crate::syntax::{Dialect, SymbolId, is_constructor_name, unqualified};

impl Resolver<'_> {
    pub(super) fn has_dots(&self, chain: List<Infix<ExprId>>) -> bool {
        self.ast[chain].iter().any(|&item| match item {
            Infix::Operand(expr) | Infix::Operator(expr) => {
                matches!(self.ast[expr].kind, ExprKind::Dotted(..) | ExprKind::Dot)
            }
            Infix::Minus(_) => false,
        })
    }

    /// Decides each dot in an operator chain, and returns the expression that replaces the chain.
    pub(super) fn read_dots(&mut self, chain: List<Infix<ExprId>>) -> ExprKind {
        if let [Infix::Operator(dot), Infix::Operand(path)] = self.ast[chain]
            && matches!(self.ast[dot].kind, ExprKind::Dot)
            && let Some(selector) = self.selector(dot, path)
        {
            return selector;
        }
        let mut items = Vec::with_capacity(chain.len());
        for item in chain.ids() {
            match self.ast[item] {
                Infix::Operand(operand) => self.split_at_compositions(operand, &mut items),
                other => items.push(other),
            }
        }
        match items[..] {
            [Infix::Operand(only)] => self.ast[only].kind,
            _ => ExprKind::Infix(self.ast.expr_chains.add_all(items)),
        }
    }

    /// Returns the selector `(.a.b)`, or `None` if its first dot is a composition.
    fn selector(&mut self, dot: ExprId, path: ExprId) -> Option<ExprKind> {
        let (first, rest) = match self.ast[path].kind {
            ExprKind::Dotted(first, rest) => (first, rest),
            _ => (path, List::EMPTY),
        };
        if !self.reads_field(None, dot, self.name_at(first)?) {
            return None;
        }
        let names: Vec<Name> = [&first]
            .into_iter()
            .chain(&self.ast[rest])
            .filter_map(|&expr| self.name_at(expr))
            .collect();
        Some(ExprKind::Selector(self.ast.names.add_all(names)))
    }

    /// Adds an operand to `chain`. If some of its dots are compositions, it is split into several
    /// operands with those dots as operators.
    fn split_at_compositions(&mut self, operand: ExprId, chain: &mut Vec<Infix<ExprId>>) {
        let ExprKind::Dotted(first, rest) = self.ast[operand].kind else {
            return chain.push(Infix::Operand(operand));
        };
        let (mut atoms, mut last, mut dot) = (Vec::new(), first, None);
        self.split_constructors(first, &mut atoms, chain);
        let (mut run_end, mut is_optional) = (0, false);
        for (position, item) in rest.ids().enumerate() {
            let atom = self.ast[item];
            if let ExprKind::Dot = self.ast[atom].kind {
                if position >= run_end {
                    (run_end, is_optional) = self.run_of_dots(rest, position);
                }
                dot = Some(atom);
                continue;
            }
            match dot.take() {
                None => atoms.push(last),
                Some(_) if self.attach_qualifier(last, atom) => {}
                Some(dot) if self.attach_field(last, dot, atom, is_optional) => {}
                Some(dot) => {
                    atoms.push(last);
                    chain.extend([
                        Infix::Operand(self.application(&mut atoms)),
                        Infix::Operator(dot),
                    ]);
                }
            }
            self.split_constructors(atom, &mut atoms, chain);
            last = atom;
        }
        atoms.push(last);
        chain.push(Infix::Operand(self.application(&mut atoms)));
    }

    /// Splits an atom such as `Just.Left`, if it names nothing and starts with a constructor. That
    /// constructor ends the application `atoms`, and `atom` is left with the last name.
    fn split_constructors(
        &mut self,
        atom: ExprId,
        atoms: &mut Vec<ExprId>,
        chain: &mut Vec<Infix<ExprId>>,
    ) {
        while let Some(Name { symbol, span }) = self.name_at(atom)
            && self.dialect.has_implicit_qualifiers
            && is_constructor_name(unqualified(&self.ast[symbol]))
            && span.range().len() == self.ast[symbol].len()
            && let Some((first, rest)) = self.ast[symbol].split_once('.')
        {
            let (dot, is_last) = (span.range().start + first.len(), !rest.contains('.'));
            let [first, rest] = [first, rest].map(str::to_owned).map(|name| self.intern(&name));
            if self.is_variable(symbol)
                || !self.is_variable(first)
                || (is_last && !self.is_variable(rest))
            {
                return;
            }
            let Range { start, end } = span.range();
            atoms.push(self.ast.add_expr(ExprKind::Name(first), Span::new(start, dot)));
            let operator =
                self.ast.add_expr(ExprKind::Name(SymbolId::DOT), Span::new(dot, dot + 1));
            chain.extend([Infix::Operand(self.application(atoms)), Infix::Operator(operator)]);
            self.ast[atom] = ExprNode { kind: ExprKind::Name(rest), span: Span::new(dot + 1, end) };
        }
    }

    /// Finds the end of the `.a.b.c` whose first dot is `items[first]`, and whether it ends in an
    /// optional chain. Each of its dots then reads a field, since a `Maybe` cannot be composed.
    fn run_of_dots(&self, items: List<ExprId>, first: usize) -> (usize, bool) {
        let kind = |position: usize| self.ast[items].get(position).map(|&item| self.ast[item].kind);
        let mut end = first;
        while let Some(ExprKind::Dot) = kind(end) {
            end += 2;
        }
        (end, matches!(kind(end - 1), Some(ExprKind::OptionalChain(_))))
    }

    /// Joins `M.x` into one qualified name, if the dialect accepts any qualifier and no constructor
    /// `M` is in scope. It is then reported as one unknown name whose import is missing. Returns
    /// whether it joined them.
    fn attach_qualifier(&mut self, before: ExprId, after: ExprId) -> bool {
        let (true, Some(qualifier), Some(name)) =
            (self.dialect.takes_any_qualifier, self.name_at(before), self.name_at(after))
        else {
            return false;
        };
        if !is_constructor_name(&self.ast[qualifier.symbol]) || self.is_variable(qualifier.symbol) {
            return false;
        }
        let whole = self.intern(&[&self.ast[qualifier.symbol], &self.ast[name.symbol]].join("."));
        self.ast[after] =
            ExprNode { kind: ExprKind::Name(whole), span: qualifier.span.to(name.span) };
        true
    }

    /// If the dot reads a field, turns the name that `after` starts with into `record.name`, so
    /// that `name { … }` becomes `record.name { … }`. Returns whether it did.
    fn attach_field(
        &mut self,
        record: ExprId,
        dot: ExprId,
        after: ExprId,
        is_certain: bool,
    ) -> bool {
        let inner = |&expr: &ExprId| match self.ast[expr].kind {
            ExprKind::OptionalChain(last) => Some(last),
            kind => kind.previous_link(),
        };
        let inwards: Vec<ExprId> = std::iter::successors(Some(after), inner).collect();
        let (innermost, start) = (inwards[inwards.len() - 1], self.ast[record].span);
        let before = match self.ast[record].kind {
            ExprKind::Field(_, name) => self.ast[name].span,
            _ => start,
        };
        let Some(name) = self
            .name_at(innermost)
            .filter(|&name| is_certain || self.reads_field(Some(before), dot, name))
        else {
            return false;
        };
        self.ast[innermost].kind = ExprKind::Field(record, self.ast.names.add(name));
        inwards.into_iter().for_each(|expr| self.ast[expr].span = start.to(self.ast[expr].span));
        true
    }

    /// Returns whether a dot reads the field `name`. A dot that does not becomes the operator `.`.
    /// If the other reading is plausible, the dot is recorded so that it can be tried that way
    /// after an error.
    fn reads_field(&mut self, before: Option<Span>, dot: ExprId, name: Name) -> bool {
        let (span, is_variable) = (self.ast[dot].span, self.is_variable(name.symbol));
        let is_declared = self.is_field(name.symbol);
        let is_reversed =
            self.reversed_dots.binary_search_by_key(&span.start, |reversed| reversed.start).is_ok();
        let Dialect { has_record_dot, has_composing_dot, .. } = self.dialect;
        let is_usually_field =
            has_record_dot || (!has_composing_dot && (is_declared || !is_variable));
        let is_field = is_usually_field != is_reversed;
        // A dot before a broken field is not recorded. The field's selector has no type, so any
        // composition with it would seem to check.
        let is_broken = self.declaration_info.broken_fields.contains(&name.symbol);
        if (is_variable || !is_declared || !is_usually_field) && !is_broken {
            let (name, definition) = (name.span, self.definition);
            self.problems.dots.push(DotReading {
                before,
                dot: span,
                name,
                is_field,
                is_variable: is_variable || !is_usually_field,
                has_composing_dot,
                definition,
            });
        }
        if !is_field {
            self.ast[dot].kind = ExprKind::Name(SymbolId::DOT);
        }
        is_field
    }

    /// Empties `atoms`, which must have at least one, and returns the first applied to the rest.
    fn application(&mut self, atoms: &mut Vec<ExprId>) -> ExprId {
        let (function, last) = (atoms[0], atoms[atoms.len() - 1]);
        let arguments = self.ast.expr_lists.add_all(atoms.drain(..).skip(1));
        if arguments.is_empty() {
            return function;
        }
        let span = self.ast[function].span.to(self.ast[last].span);
        self.ast.add_expr(ExprKind::Apply(function, arguments), span)
    }

    pub(super) fn name_at(&self, expr: ExprId) -> Option<Name> {
        let ExprNode { kind: ExprKind::Name(symbol), span } = self.ast[expr] else { return None };
        Some(Name { symbol, span })
    }
}
