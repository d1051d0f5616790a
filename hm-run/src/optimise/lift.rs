//! Lambda lifting. A local function that is only ever called, or that has no free variables,
//! becomes a top-level definition, which takes the free variables as extra arguments. Its closure
//! is then never built, and its calls are direct.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::occurrence::Occurrences;
use crate::language::{
    CompileLimits, DefinitionId, Expr, FreeVariables, Kind, LinkedProgram, Site, Var, with_stack,
};

/// With more free variables than this, a closure is cheaper than passing them.
const MAX_FREE_VARIABLES: usize = 12;

pub fn lift(program: &mut LinkedProgram, limits: &CompileLimits<'_>) {
    let mut lifter = Lifter {
        definitions: std::mem::take(&mut program.definitions),
        occurrences: Occurrences::default(),
        free: FreeVariables::new(limits.max_nodes),
        lifted: FxHashMap::default(),
    };
    for index in 0..lifter.definitions.len() {
        let definition = lifter.definitions[index].clone();
        if definition.body().has_lambda() {
            lifter.occurrences.analyse(&definition);
            lifter.definitions[index] = lifter.rewrite(&definition);
        }
    }
    program.definitions = lifter.definitions;
}

struct Lifter {
    definitions: Vec<Expr>,
    occurrences: Occurrences,
    free: FreeVariables,
    /// For each lifted function: its new definition, and the free variables that it takes before
    /// its own parameters.
    lifted: FxHashMap<Var, (DefinitionId, Rc<[Var]>)>,
}

impl Lifter {
    fn rewrite(&mut self, expr: &Expr) -> Expr {
        with_stack(|| match expr.kind() {
            Kind::Let(variable, value, body) if self.lift(&[(*variable, value.clone())]) => {
                self.rewrite(body)
            }
            Kind::LetRec(bindings, body) if self.lift(bindings) => self.rewrite(body),
            Kind::Variable(_) => self.call(expr, &[], Site::NONE),
            Kind::Apply(function, arguments, site) => self.call(function, arguments, *site),
            _ => expr.map_children(&mut |child| self.rewrite(child)),
        })
    }

    fn call(&mut self, function: &Expr, arguments: &[Expr], site: Site) -> Expr {
        let (function, mut all) = match function.kind() {
            Kind::Variable(variable) => match self.lifted.get(variable) {
                Some((id, free)) => (Kind::Linked(*id, site).into(), Expr::variables(free)),
                None => (function.clone(), Vec::new()),
            },
            _ => (self.rewrite(function), Vec::new()),
        };
        all.extend(arguments.iter().map(|argument| self.rewrite(argument)));
        function.apply(all, site)
    }

    /// Lifts a whole group of bindings if that is worthwhile, and returns whether it did.
    fn lift(&mut self, group: &[(Var, Expr)]) -> bool {
        let Some(free) = self.free_variables(group) else { return false };
        let first = self.definitions.len();
        for (variable, value) in group {
            self.lifted.insert(*variable, (DefinitionId(self.definitions.len()), free.clone()));
            self.definitions.push(value.clone());
        }
        for (index, (_, value)) in (first..).zip(group) {
            self.definitions[index] =
                Expr::lambda([&free, value.parameters()].concat(), self.rewrite(value.body()));
        }
        true
    }

    /// Returns the extra parameters that the group would take, or `None` if it should not be
    /// lifted.
    fn free_variables(&mut self, group: &[(Var, Expr)]) -> Option<Rc<[Var]>> {
        if group.iter().any(|binding| binding.1.parameters().is_empty()) {
            return None;
        }
        let mut free = Vec::new();
        for (_, value) in group {
            for variable in self.free.of(value).iter() {
                match self.lifted.get(variable) {
                    Some((_, extra_parameters)) => free.extend(extra_parameters.iter()),
                    None => free.push(*variable),
                }
            }
        }
        let mut binders: Vec<Var> = group.iter().map(|binding| binding.0).collect();
        binders.sort_unstable();
        free.sort_unstable();
        free.dedup();
        free.retain(|variable| binders.binary_search(variable).is_err());
        let is_only_called = |(variable, value): &(Var, Expr)| {
            usize::from(self.occurrences.of(*variable).min_arguments) >= value.parameters().len()
        };
        let is_worthwhile = free.is_empty()
            || (free.len() <= MAX_FREE_VARIABLES && group.iter().all(is_only_called));
        (is_worthwhile && !self.free.is_exhausted()).then(|| free.into())
    }
}
