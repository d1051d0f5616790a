//! Unfoldings: what the simplifier may substitute for a reference to a top-level definition.

use crate::language::{DefinitionId, Expr, Kind};

/// The largest function that is ever inlined, or constructor whose fields are tracked, in nodes.
pub const MAX_UNFOLDING_SIZE: usize = 200;

#[derive(Clone)]
pub enum Unfolding {
    /// The definition cannot be inlined, or has not been simplified yet. The number is its arity,
    /// which is 0 for a constant.
    Opaque(usize),
    /// The definition may be inlined. It is an atom, a failure, or a function that does not refer
    /// to itself.
    Inlinable(Expr),
    /// The definition is a constant that is used once, and is always inlined there.
    SingleUse(Expr),
}

impl Unfolding {
    /// Returns the unfolding of the simplified `definition`, whose index in the program is `index`.
    pub fn of(index: usize, definition: &Expr) -> Unfolding {
        let is_inlinable = definition.size() <= MAX_UNFOLDING_SIZE
            && (definition.is_atom()
                || matches!(definition.kind(), Kind::Lambda(..) | Kind::Fail(..)))
            && !definition.refers_to(DefinitionId(index));
        if is_inlinable {
            Unfolding::Inlinable(definition.clone())
        } else {
            Unfolding::Opaque(definition.parameters().len())
        }
    }

    pub fn arity(&self) -> usize {
        match self {
            Unfolding::Opaque(arity) => *arity,
            Unfolding::Inlinable(definition) => definition.parameters().len(),
            Unfolding::SingleUse(_) => 0,
        }
    }
}

/// Returns the initial unfoldings. A top-level constant stays alive for the whole run, so a
/// constant that is used once, outside any function, is inlined at that use. A long list can then
/// be freed while it is consumed.
pub fn single_use_constants(definitions: &[Expr]) -> Vec<Unfolding> {
    let mut uses = vec![0_usize; definitions.len()];
    for definition in [definitions[0].body()].into_iter().chain(&definitions[1..]) {
        // A use inside a lambda may run many times, so it counts as more than one.
        definition
            .for_each_reference(|id, is_in_lambda| uses[id.0] += 1 + usize::from(is_in_lambda));
    }
    let unfolding = |(definition, uses): (&Expr, usize)| match definition.parameters().len() {
        0 if uses == 1 => Unfolding::SingleUse(definition.clone()),
        arity => Unfolding::Opaque(arity),
    };
    definitions.iter().zip(uses).map(unfolding).collect()
}
