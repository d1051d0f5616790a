//! Type error localisation: finds the mistake behind each failure of inference.
//!
//! Algorithm W notices a conflict wherever it happens to meet the second half of it. That place is
//! the *symptom*, and the code that is blamed is the *culprit*. To get from one to the other, each
//! unit that fails is inferred again many times, with small changes. (A unit is a piece of the top
//! level that is inferred by itself.)
//!
//! An [`Inferred`] program goes in, and one problem for each mistake comes out. The search edits
//! the syntax tree while it runs, and restores the program's own nodes before it returns. Its work
//! is bounded by a budget: once that is used up, the remaining failures are reported at their
//! symptoms. A well-typed program is never searched.
//!
//! | File | Job |
//! |---|---|
//! | `search.rs` | Runs the steps below in order, until no failure is left |
//! | `region.rs` | Chooses the units that may hold the mistake, and the callers that constrain them |
//! | `trial.rs`, `budget.rs` | Infers those units again with one change, and limits the total work |
//! | `provenance.rs` | Records where each type came from |
//! | `slice.rs` | Finds the expressions and patterns that take part in a failure: its *slice* |
//! | `rewrite/` | Proposes small changes to the members of the slice |
//! | `candidates.rs` | Keeps the members that can be blamed |
//! | `feature.rs`, `rank.rs` | Scores each candidate, and picks the culprit |
//! | `offer.rs` | Checks the rewrites, and picks the ones to offer with the error |
//! | `explain/` | Turns a failure into a problem, with its types, related code and hints |
//! | `duplicates.rs` | Drops a problem whose mistake has been reported already |

mod budget;
mod candidates;
mod duplicates;
mod explain;
mod feature;
mod offer;
mod provenance;
mod rank;
mod region;
mod rewrite;
mod search;
mod slice;
mod trial;

pub use rank::FEATURES;

use self::budget::Budget;
use self::duplicates::Deduplicator;
use self::region::Dependencies;
use self::rewrite::BoundNames;
use self::search::MistakeSearch;
use self::trial::{EditableContext, Trials};
use crate::infer::{FailedUnit, InferenceState, Inferred, Unit};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::resolve::Resolved;
use crate::source::Span;

/// Reports each mistake behind the failures of inference. `source` is `None` for a syntax tree that
/// a host has built.
pub fn search(inferred: &mut Inferred, source: Option<&str>, problems: &mut Problems) {
    let Inferred { resolved, state, units, failed_units, statistics, .. } = inferred;
    if !failed_units.is_empty() {
        let Resolved { ast, program, resolution, scope, declaration_info, limits, .. } = resolved;
        let (limits, erased) = (*limits, Vec::new());
        let code = EditableContext {
            source,
            ast,
            program,
            resolution,
            scope,
            declaration_info,
            limits,
            erased,
            earlier_errors: 0,
        };
        statistics.cost +=
            search_units(code, state, units, failed_units, statistics.cost, problems);
        state.release_store();
    }
    if state.is_interrupted {
        // A run that was cut short may have reported problems that the program does not have.
        *problems = Problems::default();
        problems.add(Span::default(), ProblemKind::Limit(Limit::Interrupted));
    }
}

/// Searches each failing unit, and returns the steps that the whole search took. `program_cost` is
/// the steps that the first inference of the program took.
fn search_units(
    mut code: EditableContext<'_>,
    state: &mut InferenceState,
    units: &[Unit],
    failed_units: &[FailedUnit],
    program_cost: usize,
    problems: &mut Problems,
) -> usize {
    let mut dependencies = Dependencies::new(code.context(), units);
    let mut budget = Budget::new(program_cost, code.limits.steps);
    let mut deduplicator = Deduplicator::default();
    let bound_names = BoundNames::new(code.ast);
    state.store.separates_whole_and_fractional = !code.scope.has_whole_fractional_type();
    for &FailedUnit { position, cost } in failed_units {
        if problems.has_unlisted_errors || state.is_interrupted {
            break;
        }
        budget.start_unit(cost);
        code.earlier_errors = problems.errors();
        let region = dependencies.region(position, budget.has_shared());
        let trials = Trials::new(&mut code, state, &mut budget, &dependencies, region);
        let mistakes = MistakeSearch::new(trials, &bound_names).mistakes();

        for place in mistakes.iter().map(|mistake| mistake.span) {
            dependencies.exclude_at(place, code.context(), state);
        }
        dependencies.exclude(position, code.context(), state);
        deduplicator.add_new(mistakes, code.context(), problems);
        // The search needs a few more type nodes than the first inference did. If there is still no
        // error although this unit failed, a trial has reached the limit on type nodes.
        if problems.errors() == 0 {
            let limit = Limit::TypeNodes(code.limits.type_nodes);
            problems.add(units[position].head_span(code.context()), ProblemKind::Limit(limit));
        }
    }
    state.store.separates_whole_and_fractional = false;
    while let Some((expr, kind)) = code.erased.pop() {
        code.ast[expr].kind = kind;
    }
    budget.used()
}
