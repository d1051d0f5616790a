//! The optimiser. It rewrites a linked program in place, and returns its strictness for the code
//! generator.
//!
//! No pass changes a program's result. A pass may change which of two failures is reported, as
//! Haskell's imprecise exceptions allow. The passes run in this order:
//!
//! | File | Pass |
//! |---|---|
//! | `simplify/` | inlining, beta reduction, case-of-known-constructor and case-of-case |
//! | `fuse/` | fusion of a loop with the producer of its list, between runs of the simplifier |
//! | `lift.rs` | lambda lifting, so that local functions are called without a closure |
//! | `tabulate/` | tables for loops over characters, so that they can run over packed text |
//! | `strictness.rs` | strictness analysis, which finds the values that need no thunk |
//!
//! `occurrence.rs` is the occurrence analysis that the simplifier and lambda lifting use.

mod fuse;
mod lift;
mod occurrence;
mod simplify;
mod strictness;
mod tabulate;

use hm_core::typed::Components;

pub use self::simplify::simplify_unit;
pub use self::strictness::Strictness;
use crate::language::{CompileLimits, Expr, LinkedProgram, StopReason};

pub fn optimise(
    program: &mut LinkedProgram,
    limits: &CompileLimits<'_>,
) -> Result<Strictness, StopReason> {
    simplify::simplify(program, limits);
    limits.check()?;
    lift::lift(program, limits);
    tabulate::tabulate(program, limits);
    limits.check()?;
    let strictness = strictness::analyse(program);
    limits.check().map(|()| strictness)
}

/// Replaces each definition that the root does not reach with `[]`, so that later passes spend no
/// time on it. Most definitions are inlined at all their uses. `finish` may rewrite each of the
/// others, before its own uses are followed.
fn drop_unused(definitions: &mut [Expr], mut finish: impl FnMut(&mut Expr)) {
    let (mut is_used, mut pending) = (vec![false; definitions.len()], vec![0]);
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_used[index], true) {
            finish(&mut definitions[index]);
            definitions[index].for_each_reference(|id, _| pending.push(id.0));
        }
    }
    let placeholder = Expr::nil();
    definitions
        .iter_mut()
        .zip(is_used)
        .filter(|entry| !entry.1)
        .for_each(|entry| *entry.0 = placeholder.clone());
}

/// Returns the strongly connected components of the call graph, with callees before callers.
fn groups(definitions: &[Expr]) -> Components {
    let mut edges = Vec::with_capacity(2 * definitions.len());
    for (user, definition) in definitions.iter().enumerate() {
        definition.for_each_reference(|used, _| edges.push((user, used.0)));
    }
    Components::of(definitions.len(), &mut edges)
}
