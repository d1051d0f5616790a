//! A guess at what was meant, in a form that can be tried.

use rustc_hash::FxHashSet;

use super::draft::DraftExpr;
use super::spelling::CodePosition;
use crate::blame::provenance::Provenance;
use crate::blame::trial::Editable;
use crate::infer::Subject;
use crate::problem::{Change, Rewrite};
use crate::support::{Id, List};
use crate::syntax::SymbolId;
use crate::syntax::ast::{Ast, Clause, ExprId, PatternId, PatternKind, Statement};

pub struct Proposal {
    /// The code that it replaces.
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
    /// Exchanges the old code and the new, so doing it again takes it back.
    pub fn toggle(&mut self, Editable { ast, resolution, .. }: &mut Editable<'_>) {
        use std::mem::swap;
        match self {
            &mut Patch::Expr(old, new) => {
                (ast[old].kind, ast[new].kind) = (ast[new].kind, ast[old].kind);
                let targets = [old, new].map(|it| resolution.target(it));
                resolution.set_target(old, targets[1]);
                resolution.set_target(new, targets[0]);
            }
            Patch::Pattern(pattern, kind) => swap(&mut ast[*pattern].kind, kind),
            Patch::Parameters(clause, patterns) => swap(&mut ast[*clause].patterns, patterns),
            Patch::Statement(place, statement) => swap(&mut ast[*place], statement),
        }
    }
}

/// Every name that the program binds anywhere. A rewrite brings in none of them, since it could
/// mean the program's there.
pub struct Vocabulary(FxHashSet<SymbolId>);

impl Vocabulary {
    pub fn new(ast: &Ast) -> Vocabulary {
        Vocabulary(ast[ast.binders.since(0)].iter().map(|binder| binder.symbol).collect())
    }
}

/// Gathers the guesses about one suspect, likeliest first.
pub struct Proposer<'a, 'code> {
    pub code: &'a mut Editable<'code>,
    pub provenance: &'a Provenance,
    pub vocabulary: &'a Vocabulary,
    pub proposals: Vec<Proposal>,
}

impl Proposer<'_, '_> {
    pub fn replace(&mut self, expr: ExprId, change: Change, draft: &DraftExpr) {
        let (span, mut pieces) = (self.code.ast[expr].span, Vec::new());
        self.code.spell(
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

    /// A name of the environment that the program nowhere shadows.
    pub fn global(&mut self, name: &str) -> Option<DraftExpr> {
        let value = self.code.scope.values.lookup(name)?;
        let is_shadowed = self.vocabulary.0.contains(&self.code.ast.symbols.intern(name));
        (!is_shadowed).then_some(DraftExpr::Global(value))
    }

    /// The same, for a name that has to have the prelude's meaning.
    pub fn standard(&mut self, name: &str) -> Option<DraftExpr> {
        let scope = self.code.scope;
        self.global(name)
            .filter(|it| matches!(*it, DraftExpr::Global(it) if scope.values.is_prelude(it)))
    }

    /// The name of an expression that means something of the environment.
    pub fn global_name(&self, expr: ExprId) -> Option<&str> {
        self.code.resolution.target(expr).global().and(self.code.ast.name_of(expr))
    }
}

/// Other orders of some items: two swapped, and then one moved. For three, that is all of them.
pub fn reorderings<T: Copy>(items: &[T]) -> Vec<Vec<T>> {
    /// More items have too many orders to try.
    const MOST_ITEMS: usize = 6;
    let count = if items.len() <= MOST_ITEMS { items.len() } else { 0 };
    let (mut swaps, mut moves) = (Vec::new(), Vec::new());
    for (first, last) in runs(count) {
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

/// The first and the last position of each run of two or more among `count` items.
pub fn runs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |first| (first + 1..count).map(move |last| (first, last)))
}
