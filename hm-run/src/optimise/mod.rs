//! Optimisation. None of it changes what a program gives, though it can change which of two
//! failures comes first, as Haskell allows.
//!
//! 1. `simplify/` inlines, and removes the calls and constructors that this brings together.
//!    In between, `fuse.rs` folds lists as they are made.
//! 2. `lift.rs` turns local functions into definitions, which are called without a closure.
//! 3. `strictness.rs` finds the values that will be needed anyway, and so need no thunk.

mod fuse;
mod lift;
mod occurrence;
mod simplify;
mod strictness;

use hm_core::typed::Components;

pub use self::strictness::Strictness;
use crate::language::{Bounds, Expr, Kind, Linked, Stop};

pub fn optimise(program: &mut Linked, bounds: &Bounds<'_>) -> Result<Strictness, Stop> {
    simplify::simplify(program, bounds);
    bounds.check()?;
    drop_unused(&mut program.definitions);
    lift::lift(program, bounds);
    bounds.check()?;
    let strictness = strictness::analyse(program);
    bounds.check().map(|()| strictness)
}

/// Most definitions have been inlined at all their uses, and later passes need not look at them.
fn drop_unused(definitions: &mut [Expr]) {
    let (mut is_used, mut pending) = (vec![false; definitions.len()], vec![0]);
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_used[index], true) {
            pending.extend(uses(&definitions[index]));
        }
    }
    let nothing = Expr::nil();
    definitions.iter_mut().zip(is_used).filter(|it| !it.1).for_each(|it| *it.0 = nothing.clone());
}

/// The groups of definitions that use each other, each after those that it uses.
fn groups(definitions: &[Expr]) -> Components {
    let edges = |(user, definition)| uses(definition).into_iter().map(move |used| (user, used));
    let mut edges: Vec<_> = definitions.iter().enumerate().flat_map(edges).collect();
    Components::of(definitions.len(), &mut edges)
}

fn uses(definition: &Expr) -> Vec<usize> {
    let mut used = Vec::new();
    definition.walk(|part| {
        if let Kind::Linked(id, _) = part.kind() {
            used.push(id.0);
        }
    });
    used
}
