//! Finding the mistake behind a failure.
//!
//! Algorithm W notices a conflict wherever it happens to meet the second half of it. So a unit
//! that fails is inferred again, many times, with small changes. Well-typed code never comes here.
//!
//! | File | Answers |
//! |---|---|
//! | `region.rs` | Which definitions may hold the mistake, and which have a say about it? |
//! | `trial.rs`, `budget.rs` | What is left wrong if this code is changed, and can we afford to ask? |
//! | `evidence.rs` | Where did each type come from? |
//! | `slice.rs` | Which expressions and patterns take part in the conflict? |
//! | `rewrite/` | Does a small change to one of them check? |
//! | `lineup.rs` | Which of them can be blamed? |
//! | `feature.rs`, `rank.rs` | Which is the likeliest mistake? |
//! | `offer.rs` | Which of the rewrites go with it? |
//! | `explain/` | What is there to say about it? |
//! | `search.rs` | All of those in order, until no failure is left |
//! | `repeats.rs` | Has this been said already? |

mod budget;
mod evidence;
mod explain;
mod feature;
mod lineup;
mod offer;
mod rank;
mod region;
mod repeats;
mod rewrite;
mod search;
mod slice;
mod trial;

pub use rank::FEATURES;
pub use trial::Editable;

use self::budget::Budget;
use self::region::Dependencies;
use self::repeats::Repeats;
use self::rewrite::Vocabulary;
use self::search::Search;
use self::trial::Trials;
use crate::infer::{Engine, Unit};
use crate::problem::{Limit, ProblemKind, Problems};

/// A unit in which inference has failed.
pub struct Failing {
    /// Among all the units.
    pub position: usize,
    /// That of inferring it once.
    pub cost: usize,
}

/// Reports each mistake in a program that cost `program_cost` to infer, and gives its own cost.
pub fn report(
    code: &mut Editable<'_>,
    engine: &mut Engine,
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
        if problems.has_unlisted_errors || engine.is_interrupted {
            break;
        }
        budget.start_unit(cost);
        let region = dependencies.region(position, budget.has_shared());
        let trials = Trials::new(code, engine, &mut budget, &dependencies, region);
        let mistakes = Search::new(trials, &vocabulary).mistakes();

        for place in mistakes.iter().map(|it| it.span) {
            dependencies.close_at(place, code.context(), engine);
        }
        dependencies.close(position, code.context(), engine);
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
