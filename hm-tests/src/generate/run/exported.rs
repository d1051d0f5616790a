//! A function whose type is made of what a Rust signature can say.

use crate::generate::scope::Generator;
use crate::generate::tree::Node;
use crate::generate::types::{Scheme, Type};

/// The name of the function.
pub(super) const EXPORTED: &str = "exported";

const CONTEXTS: [&[&str]; 8] =
    [&[], &[], &[], &["Eq"], &["Ord"], &["Num"], &["Num", "Eq"], &["Num", "Ord"]];

const SCALARS: [&str; 9] = ["Int", "Int", "Int", "Int", "Bool", "Char", "Double", "Ordering", "()"];

impl Generator {
    /// The function's clauses. Half have a signature, and the others may be more general than planned.
    pub fn exported_function(&mut self) -> Vec<Node> {
        self.scoped(|it| {
            let variables = it.repeat(0..=2, |it| it.quantify(false));
            let (mut context, mut parameters) = (Vec::new(), Vec::new());
            for variable in variables.into_iter().map(Type::Variable) {
                let classes = CONTEXTS[it.rng.usize(..CONTEXTS.len())];
                context.extend(classes.iter().map(|&class| (class.to_owned(), variable.clone())));
                parameters.push(if it.chance(30) { Type::list(variable) } else { variable });
            }
            it.givens.extend(context.clone());
            parameters.extend(it.repeat(1..=2, |it| it.parameter_type(2)));
            it.rng.shuffle(&mut parameters);
            // A result that has the types of the parameters tends to be made from them.
            let offered = parameters.iter().map(|it| it.uncurried(usize::MAX).1.clone());
            let mut results: Vec<Type> = offered.collect();
            results.retain(|_| it.chance(60));
            results.truncate(2);
            if results.is_empty() || it.chance(40) {
                results.push(it.owned_type(2));
            }
            let result = if results.len() == 1 { results.remove(0) } else { Type::tuple(results) };
            let scheme = Scheme::closed(context, Type::function(&parameters, result));
            let mut items = Vec::from_iter(it.chance(50).then(|| it.signature(EXPORTED, &scheme)));
            let size = it.rng.usize(2..24);
            items.push(it.function(EXPORTED, &scheme.ty, size));
            items
        })
    }

    fn parameter_type(&mut self, depth: usize) -> Type {
        if depth == 0 || self.chance(if depth == 2 { 55 } else { 85 }) {
            return self.owned_type(depth.max(1));
        }
        let parameters = self.repeat(1..=2, |it| it.parameter_type(depth - 1));
        Type::function(&parameters, self.owned_type(1))
    }

    /// A type without functions, and without the user's types.
    fn owned_type(&mut self, depth: usize) -> Type {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.chance(65)) else {
            let variable = self.rng.choice(&self.rigid).cloned().filter(|_| self.chance(55));
            let scalar = SCALARS[self.rng.usize(..SCALARS.len())];
            return variable.map_or(Type::named(scalar), Type::Variable);
        };
        match self.rng.u8(..6) {
            0 => Type::list(Type::named("Char")),
            1 | 2 => Type::list(self.owned_type(depth)),
            3 => Type::tuple(self.repeat(2..=3, |it| it.owned_type(depth))),
            4 => Type::named("Maybe").applied_to([self.owned_type(depth)]),
            _ => Type::named("Either").applied_to(self.repeat(2..=2, |it| it.owned_type(depth))),
        }
    }
}
