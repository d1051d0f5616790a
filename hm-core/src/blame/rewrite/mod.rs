//! Rewrites: small changes to the code that may be what the user meant.
//!
//! A member of a slice goes in, and a list of [`Proposal`]s comes out. Each has a patch to try on
//! the syntax tree and the new text to show. A patch is always undone after its trial, and only a
//! rewrite that checks is offered.
//!
//! A rewrite *checks* if every failure that it leaves in the region is also left by erasing the
//! code that it replaces. No code in that place could do better.
//!
//! | File | Job |
//! |---|---|
//! | `proposal.rs` | Proposals, their patches, and the helpers that make them |
//! | `draft.rs`, `print.rs` | A new expression, and how it is printed |
//! | `call.rs`, `operation.rs` | The rewrites of calls and of binary operations |
//! | `value.rs` | The rewrites of literals, other values, patterns and clauses |
//! | `statement.rs` | The rewrites of `do` blocks |

mod call;
mod draft;
mod operation;
mod print;
mod proposal;
mod statement;
mod value;

pub use proposal::{BoundNames, Proposal};

use self::proposal::Proposer;
use super::provenance::Provenance;
use super::trial::{EditableContext, FailureSet, ProbeResult, Trials};
use crate::infer::Subject;
use crate::syntax::ast::{Ast, ExprId, ExprKind};

/// Returns the rewrites to try on `subject`, with the likeliest first. `probe` is the result of
/// probing it, if there is one.
pub fn propose(
    code: &mut EditableContext<'_>,
    provenance: &Provenance,
    bound_names: &BoundNames,
    subject: Subject,
    probe: Option<ProbeResult>,
) -> Vec<Proposal> {
    let mut proposer = Proposer { code, provenance, bound_names, proposals: Vec::new() };
    match (subject, probe) {
        (Subject::Expr(expr), _)
            if is_inside_optional_chain(proposer.code.ast, provenance, expr) => {}
        (Subject::Expr(expr), _) => {
            proposer.for_lines(expr);
            if let Some(probe) = probe {
                proposer.for_statement(expr);
                proposer.for_value(expr, probe);
            }
            proposer.for_call(expr);
            proposer.for_operation(expr);
        }
        (Subject::Pattern(pattern), Some(probe)) => proposer.for_pattern(pattern, probe),
        (Subject::Clause(clause), _) => proposer.for_clause(clause),
        _ => {}
    }
    proposer.proposals
}

/// Whether `expr` is a link of an optional chain. Code that was put around a link would end the
/// chain there, and so would not mean what the rewritten tree does.
fn is_inside_optional_chain(ast: &Ast, provenance: &Provenance, expr: ExprId) -> bool {
    let is_unwrap = |link: ExprId| matches!(ast[link].kind, ExprKind::Unwrap(_));
    // Wrapping a value only for a `?` to unwrap it again would be no help either.
    provenance.parent(expr).is_some_and(is_unwrap) || ast.follows_unwrap(expr)
}

impl Proposal {
    /// Tries the rewrite, and returns whether it checks. `if_erased` holds the failures that are
    /// left by erasing its subject.
    pub fn checks(&mut self, trials: &mut Trials<'_, '_>, if_erased: &FailureSet) -> bool {
        self.patch.toggle(trials.code);
        let left = trials.failures();
        self.patch.toggle(trials.code);
        left.is_some_and(|left| left.is_subset_of(if_erased))
    }

    /// Returns whether the rewritten region has an ambiguous type. Overloaded code fits in many
    /// places, including some where nothing then determines its type.
    pub fn leaves_ambiguity(&mut self, trials: &mut Trials<'_, '_>) -> bool {
        self.patch.toggle(trials.code);
        let is_ambiguous = trials.is_ambiguous();
        self.patch.toggle(trials.code);
        is_ambiguous
    }

    /// Returns whether the rewrite also checks with all its callers. A region has only the nearest
    /// ones.
    pub fn checks_with_every_caller(&mut self, trials: &mut Trials<'_, '_>) -> bool {
        let result = trials.with_every_caller(self.rewrite.span, |trials| {
            trials.if_erased(self.subject).is_some_and(|left| self.checks(trials, &left))
        });
        result.unwrap_or(true)
    }
}
