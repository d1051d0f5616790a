//! What may be put in place of a reference to a definition.

use crate::language::{Expr, Kind};

/// No larger function is ever inlined.
pub const LARGEST: usize = 200;

#[derive(Clone)]
pub enum Unfolding {
    /// Nothing, but it is a function of this many parameters, or a constant if that is none.
    Opaque(usize),
    /// It is a function that does not call itself, an atom or a failure.
    Inlinable(Expr),
    /// It is a constant that moves to its only use.
    Moved(Expr),
}

impl Unfolding {
    /// For a definition that has been simplified.
    pub fn of(index: usize, definition: &Expr) -> Unfolding {
        let mut is_inlinable = definition.size() <= LARGEST
            && (definition.is_atom()
                || matches!(definition.kind(), Kind::Lambda(..) | Kind::Fail(..)));
        if is_inlinable {
            definition.walk(|it| {
                is_inlinable &= !matches!(it.kind(), Kind::Linked(id, _) if id.0 == index)
            });
        }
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
            Unfolding::Moved(_) => 0,
        }
    }
}

/// The unfoldings to start from. A constant is kept for a whole run, so one that is used once, and not
/// in a function, moves there: a long list can then be dropped as it is consumed.
pub fn single_use_constants(definitions: &[Expr]) -> Vec<Unfolding> {
    let mut uses = vec![0_usize; definitions.len()];
    let all = [definitions[0].body()].into_iter().chain(&definitions[1..]);
    let mut pending: Vec<(&Expr, bool)> = all.map(|it| (it, false)).collect();
    while let Some((expr, is_in_lambda)) = pending.pop() {
        if let Kind::Linked(id, _) = expr.kind() {
            uses[id.0] += if is_in_lambda { 2 } else { 1 };
        }
        let is_in_lambda = is_in_lambda || matches!(expr.kind(), Kind::Lambda(..));
        expr.kind().for_each_child(|child| pending.push((child, is_in_lambda)));
    }
    let unfolding = |(definition, uses): (&Expr, usize)| match definition.parameters().len() {
        0 if uses == 1 => Unfolding::Moved(definition.clone()),
        arity => Unfolding::Opaque(arity),
    };
    definitions.iter().zip(uses).map(unfolding).collect()
}
