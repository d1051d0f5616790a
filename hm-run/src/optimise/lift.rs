//! Lambda lifting. A local function that is only ever called becomes a definition, which takes its
//! free variables as further arguments. Its closure is then never built, and its calls are direct.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::occurrence::Occurrences;
use crate::language::{
    Bounds, DefinitionId, Expr, FreeVariables, Kind, Linked, Site, Var, with_stack,
};

/// With more free variables than this, a closure is cheaper than passing them.
const MOST_FREE: usize = 12;

pub fn lift(program: &mut Linked, bounds: &Bounds<'_>) {
    let mut lifter = Lifter {
        definitions: std::mem::take(&mut program.definitions),
        occurrences: Occurrences::default(),
        free: FreeVariables::new(bounds.most_nodes),
        lifted: FxHashMap::default(),
    };
    for index in 0..lifter.definitions.len() {
        let definition = lifter.definitions[index].clone();
        let mut has_functions = false;
        definition.body().walk(|it| has_functions |= !it.parameters().is_empty());
        if has_functions {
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
    /// The definition of each lifted function, and the variables that it takes first.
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
        all.extend(arguments.iter().map(|it| self.rewrite(it)));
        function.apply(all, site)
    }

    /// Makes definitions of a whole group, if that pays, and says whether it has.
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

    fn free_variables(&mut self, group: &[(Var, Expr)]) -> Option<Rc<[Var]>> {
        if group.iter().any(|it| it.1.parameters().is_empty()) {
            return None;
        }
        let mut free = Vec::new();
        for (_, value) in group {
            for variable in self.free.of(value).iter() {
                match self.lifted.get(variable) {
                    Some((_, its_own)) => free.extend(its_own.iter()),
                    None => free.push(*variable),
                }
            }
        }
        let mut own: Vec<Var> = group.iter().map(|it| it.0).collect();
        own.sort_unstable();
        free.sort_unstable();
        free.dedup();
        free.retain(|it| own.binary_search(it).is_err());
        let is_only_called = |(variable, value): &(Var, Expr)| {
            usize::from(self.occurrences.of(*variable).fewest_arguments) >= value.parameters().len()
        };
        let pays = free.is_empty() || (free.len() <= MOST_FREE && group.iter().all(is_only_called));
        (pays && !self.free.is_exhausted()).then(|| free.into())
    }
}
