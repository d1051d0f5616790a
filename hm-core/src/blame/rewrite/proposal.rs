//! A rewrite in a form that can be tried, and the helpers that all kinds of rewrite share.

use rustc_hash::FxHashSet;

use super::draft::DraftExpr;
use super::print::CodePosition;
use crate::blame::provenance::Provenance;
use crate::blame::trial::EditableContext;
use crate::infer::Subject;
use crate::problem::{Change, Rewrite};
use crate::support::{Id, List};
use crate::syntax::SymbolId;
use crate::syntax::ast::{Ast, Clause, ExprId, PatternId, PatternKind, Statement};

/// A rewrite, as a patch to try on the syntax tree and as a change to show to the user.
pub struct Proposal {
    /// The code that the rewrite replaces.
    pub subject: Subject,
    pub patch: Patch,
    pub rewrite: Rewrite,
}

/// A place in the syntax tree, and what to put there.
pub enum Patch {
    Expr(ExprId, ExprId),
    Pattern(PatternId, PatternKind),
    Parameters(Id<Clause>, List<PatternId>),
    Statement(Id<Statement>, Statement),
}

impl Patch {
    /// Exchanges the old code and the new, so a second call undoes the first.
    pub fn toggle(&mut self, EditableContext { ast, resolution, .. }: &mut EditableContext<'_>) {
        use std::mem::swap;
        match self {
            &mut Patch::Expr(old, new) => {
                (ast[old].kind, ast[new].kind) = (ast[new].kind, ast[old].kind);
                let targets = [old, new].map(|expr| resolution.target(expr));
                resolution.set_target(old, targets[1]);
                resolution.set_target(new, targets[0]);
            }
            Patch::Pattern(pattern, kind) => swap(&mut ast[*pattern].kind, kind),
            Patch::Parameters(clause, patterns) => swap(&mut ast[*clause].patterns, patterns),
            Patch::Statement(place, statement) => swap(&mut ast[*place], statement),
        }
    }
}

/// Every name that the program binds anywhere. A rewrite never introduces one of these names, since
/// the program's binding might capture it.
pub struct BoundNames(FxHashSet<SymbolId>);

impl BoundNames {
    pub fn new(ast: &Ast) -> BoundNames {
        BoundNames(ast[ast.binders.since(0)].iter().map(|binder| binder.symbol).collect())
    }
}

/// Collects the proposals for one member of a slice, with the likeliest first.
pub struct Proposer<'a, 'code> {
    pub code: &'a mut EditableContext<'code>,
    pub provenance: &'a Provenance,
    pub bound_names: &'a BoundNames,
    pub proposals: Vec<Proposal>,
}

impl Proposer<'_, '_> {
    /// Proposes `draft` in place of `expr`.
    pub fn replace(&mut self, expr: ExprId, change: Change, draft: &DraftExpr) {
        let (span, mut pieces) = (self.code.ast[expr].span, Vec::new());
        self.code.print(
            draft,
            CodePosition::of(expr, self.provenance.parent(expr), self.code),
            &mut pieces,
        );
        let patch = Patch::Expr(expr, draft.build(self.code, span));
        self.propose(Subject::Expr(expr), patch, Rewrite { change, span, pieces });
    }

    pub fn propose(&mut self, subject: Subject, patch: Patch, rewrite: Rewrite) {
        self.proposals.push(Proposal { subject, patch, rewrite });
    }

    /// Returns the environment's value of this name, unless the program binds the name somewhere.
    pub fn global(&mut self, name: &str) -> Option<DraftExpr> {
        let value = self.code.scope.values.lookup(name)?;
        let is_shadowed = self.bound_names.0.contains(&self.code.ast.symbols.intern(name));
        (!is_shadowed).then_some(DraftExpr::Global(value))
    }

    /// Like [`Self::global`], but returns only a value of the prelude.
    pub fn prelude_value(&mut self, name: &str) -> Option<DraftExpr> {
        let scope = self.code.scope;
        self.global(name)
            .filter(|draft| matches!(*draft, DraftExpr::Global(id) if scope.values.is_prelude(id)))
    }

    /// Returns the name that `expr` consists of, if it refers to a value of the environment.
    pub fn global_name(&self, expr: ExprId) -> Option<&str> {
        self.code.resolution.target(expr).global().and(self.code.ast.name_of(expr))
    }
}

/// Returns other orders of `items`: first each order with two items swapped, and then each with one
/// item moved. For three items, that is every other order.
pub fn reorderings<T: Copy>(items: &[T]) -> Vec<Vec<T>> {
    /// A longer list has too many orders to try.
    const MAX_ITEMS: usize = 6;
    let count = if items.len() <= MAX_ITEMS { items.len() } else { 0 };
    let (mut swaps, mut moves) = (Vec::new(), Vec::new());
    for (first, last) in ranges(count) {
        let (mut swapped, mut left, mut right) = (items.to_vec(), items.to_vec(), items.to_vec());
        swapped.swap(first, last);
        swaps.push(swapped);
        if last - first > 1 {
            left.remove(first);
            left.insert(last, items[first]);
            right.remove(last);
            right.insert(first, items[last]);
            moves.push(left);
            moves.push(right);
        }
    }
    swaps.append(&mut moves);
    swaps
}

/// Returns the first and last index of each range of two or more among `count` items.
pub fn ranges(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |first| (first + 1..count).map(move |last| (first, last)))
}
