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

use hm_core::checked::Components;

pub use self::strictness::Strictness;
use crate::language::{Expr, Kind, Linked, Var};

pub fn optimise(program: &mut Linked) -> Strictness {
    simplify::simplify(program);
    drop_unused(&mut program.definitions);
    lift::lift(program);
    strictness::analyse(program)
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

/// The variable that `expr` only takes a field of. The collector evaluates such a thunk, and so frees
/// the other fields. In `let (line, rest) = break p text`, that lets `line` go as it is consumed, as long
/// as `rest` stays a thunk of its own and is not evaluated first.
fn selected_from(expr: &Expr) -> Option<Var> {
    let Kind::Case(value, arms, None) = expr.kind() else { return None };
    let (&Kind::Variable(whole), [arm]) = (value.kind(), &arms[..]) else { return None };
    matches!((&arm.fields[..], arm.body.kind()), ([(_, field)], Kind::Variable(it)) if field == it)
        .then_some(whole)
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
