//! Finding the mistake behind a failure.
//!
//! Algorithm W notices a conflict wherever it happens to meet the second half of it. So a unit
//! that fails is inferred again, many times, with small changes. Well-typed code never comes here.
//!
//! | File | Answers |
//! |---|---|
//! | `region.rs` | Which definitions may hold the mistake, and which have a say about it? |
//! | `trial.rs`, `budget.rs` | What is left wrong if this code is changed, and can we afford to ask? |
//! | `provenance.rs` | Where did each type come from? |
//! | `slice.rs` | Which expressions and patterns take part in the conflict? |
//! | `rewrite/` | Does a small change to one of them check? |
//! | `candidates.rs` | Which of them can be blamed? |
//! | `feature.rs`, `rank.rs` | Which is the likeliest mistake? |
//! | `offer.rs` | Which of the rewrites go with it? |
//! | `explain/` | What is there to say about it? |
//! | `search.rs` | All of those in order, until no failure is left |
//! | `repeats.rs` | Has this been said already? |

mod budget;
mod candidates;
mod explain;
mod feature;
mod offer;
mod provenance;
mod rank;
mod region;
mod repeats;
mod rewrite;
mod search;
mod slice;
mod trial;

pub use rank::FEATURES;

use self::budget::Budget;
use self::region::Dependencies;
use self::repeats::Repeats;
use self::rewrite::Vocabulary;
use self::search::MistakeSearch;
use self::trial::{Editable, Trials};
use crate::infer::{Failing, InferenceState, Inferred, Unit};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::resolve::Resolved;
use crate::source::Span;

/// Reports each mistake behind the failures of inference. A host's own tree has no `source`.
pub fn search(inferred: &mut Inferred, source: Option<&str>, problems: &mut Problems) {
    let Inferred { resolved, state, units, failing, statistics, .. } = inferred;
    if !failing.is_empty() {
        let Resolved { ast, program, resolution, scope, obligations, limits, .. } = resolved;
        let (limits, erased) = (*limits, Vec::new());
        let code =
            Editable { source, ast, program, resolution, scope, obligations, limits, erased };
        statistics.cost += search_units(code, state, units, failing, statistics.cost, problems);
        state.release_store();
    }
    if state.is_interrupted {
        // The runs that were cut short have left problems that the program may not have.
        *problems = Problems::default();
        problems.add(Span::default(), ProblemKind::Limit(Limit::Interrupted));
    }
}

/// Gives the cost of the search, in a program that cost `program_cost` to infer.
fn search_units(
    mut code: Editable<'_>,
    state: &mut InferenceState,
    units: &[Unit],
    failing: &[Failing],
    program_cost: usize,
    problems: &mut Problems,
) -> usize {
    let mut dependencies = Dependencies::new(code.context(), units);
    let mut budget = Budget::new(program_cost, code.limits.steps);
    let mut repeats = Repeats::default();
    let vocabulary = Vocabulary::new(code.ast);
    for &Failing { position, cost } in failing {
        if problems.has_unlisted_errors || state.is_interrupted {
            break;
        }
        budget.start_unit(cost);
        let region = dependencies.region(position, budget.has_shared());
        let trials = Trials::new(&mut code, state, &mut budget, &dependencies, region);
        let mistakes = MistakeSearch::new(trials, &vocabulary).mistakes();

        for place in mistakes.iter().map(|it| it.span) {
            dependencies.close_at(place, code.context(), state);
        }
        dependencies.close(position, code.context(), state);
        repeats.add_new(mistakes, code.context(), problems);
        // The search's runs take a little more room than the first, so one may have had too little.
        if problems.errors() == 0 {
            let limit = Limit::TypeNodes(code.limits.type_nodes);
            problems.add(units[position].head(code.context()), ProblemKind::Limit(limit));
        }
    }
    while let Some((expr, kind)) = code.erased.pop() {
        code.ast[expr].kind = kind;
    }
    budget.spent()
}
