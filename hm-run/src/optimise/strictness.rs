//! Strictness analysis: which variables an expression is sure to evaluate, unless it never returns.
//! Evaluating those at once gives the same result, without a thunk.
//!
//! A failure never returns, so Haskell lets it count as needing everything. That can put another
//! failure in its place, so it is done only in recursive functions, where it keeps an accumulator from
//! piling up behind a check.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::{DefinitionId, Expr, Kind, Linked, Var, with_stack};

/// Forgetting that a variable is needed is always safe, and keeps the analysis linear.
const MOST_NEEDED: usize = 64;
/// A group whose answer has not settled by then is taken to be lazy.
const MOST_ROUNDS: usize = 16;

/// What can be evaluated ahead of its use. The default is nothing.
#[derive(Default)]
pub struct Strictness {
    /// By definition: what a call with all arguments needs of its parameters.
    functions: Vec<Option<Demand>>,
    /// The variables of `let` and the parameters of `join`.
    variables: FxHashSet<Var>,
}

#[derive(Clone, PartialEq)]
enum Demand {
    /// It never returns.
    Everything,
    /// In ascending order.
    These(Vec<Var>),
}

const NOTHING: Demand = Demand::These(Vec::new());

impl Strictness {
    pub fn is_strict(&self, variable: Var) -> bool {
        self.variables.contains(&variable)
    }

    pub fn is_strict_in(&self, function: DefinitionId, parameter: Var) -> bool {
        matches!(self.functions.get(function.0), Some(Some(needs)) if needs.includes(parameter))
    }
}

pub fn analyse(program: &Linked) -> Strictness {
    let definitions = &program.definitions[..];
    let found =
        Strictness { functions: vec![None; definitions.len()], variables: FxHashSet::default() };
    let mut analysis =
        Analysis { definitions, found, joins: FxHashMap::default(), is_recursive: false };
    for group in super::groups(definitions).iter() {
        analysis.is_recursive = group.is_cyclic;
        if !group.is_cyclic {
            analysis.round(group.members);
            continue;
        }
        // The answer starts from "it never returns", and weakens until it holds.
        analysis.assume(group.members, Some(Demand::Everything));
        if (0..MOST_ROUNDS).all(|_| analysis.round(group.members)) {
            analysis.assume(group.members, None);
            analysis.round(group.members);
        }
    }
    analysis.found
}

struct Analysis<'a> {
    definitions: &'a [Expr],
    found: Strictness,
    /// By label: its parameters, and what its handler needs.
    joins: FxHashMap<Var, (&'a [Var], Demand)>,
    is_recursive: bool,
}

impl<'a> Analysis<'a> {
    fn assume(&mut self, group: &[usize], needs: Option<Demand>) {
        group.iter().for_each(|&it| self.found.functions[it] = needs.clone());
    }

    /// Says whether any answer has changed.
    fn round(&mut self, group: &[usize]) -> bool {
        let mut has_changed = false;
        for &index in group.iter().rev() {
            let needs = match self.definitions[index].kind() {
                Kind::Lambda(_, body) => Some(self.needs(body)),
                _ => Some(self.delayed(&self.definitions[index])),
            };
            has_changed |=
                std::mem::replace(&mut self.found.functions[index], needs.clone()) != needs;
        }
        has_changed
    }

    fn needs(&mut self, expr: &'a Expr) -> Demand {
        with_stack(|| match expr.kind() {
            Kind::Variable(variable) => Demand::These(vec![*variable]),
            Kind::Primitive(_, operands, _) => {
                operands.iter().fold(NOTHING, |all, it| all.and(self.needs(it)))
            }
            Kind::Apply(function, arguments, _) => self.call(function, arguments),
            Kind::Force(variable, value, body) => {
                self.needs(value).and(self.needs(body).without(*variable))
            }
            Kind::Let(variable, value, body) => {
                let needs = self.needs(body);
                let own = if self.decide(*variable, &needs) {
                    self.needs(value)
                } else {
                    self.delayed(value)
                };
                needs.without(*variable).and(own)
            }
            Kind::LetRec(bindings, body) => {
                bindings.iter().for_each(|it| _ = self.delayed(&it.1));
                bindings.iter().fold(self.needs(body), |needs, it| needs.without(it.0))
            }
            Kind::Case(value, arms, default) => {
                let mut common = default.as_ref().map_or(Demand::Everything, |it| self.needs(it));
                for arm in arms {
                    common = common.or(arm
                        .fields
                        .iter()
                        .fold(self.needs(&arm.body), |needs, it| needs.without(it.1)));
                }
                self.needs(value).and(common)
            }
            Kind::Join(label, parameters, handler, body) => {
                let needs = self.needs(handler);
                parameters.iter().for_each(|&it| _ = self.decide(it, &needs));
                self.joins.insert(
                    *label,
                    (parameters, parameters.iter().fold(needs, |all, &it| all.without(it))),
                );
                self.needs(body)
            }
            Kind::Jump(label, arguments) => {
                let (parameters, needs) = self.joins[label].clone();
                parameters.iter().zip(arguments).fold(needs, |all, (&it, argument)| {
                    all.and(self.argument(argument, self.found.is_strict(it)))
                })
            }
            other => {
                other.for_each_child(|child| _ = self.delayed(child));
                if self.is_recursive && matches!(other, Kind::Fail(..)) {
                    Demand::Everything
                } else {
                    NOTHING
                }
            }
        })
    }

    fn call(&mut self, function: &'a Expr, arguments: &'a [Expr]) -> Demand {
        let (mut needs, mut strict) = (self.needs(function), Vec::new());
        if let Kind::Linked(id, _) = *function.kind()
            && let parameters @ [_, ..] = self.definitions[id.0].parameters()
            && parameters.len() <= arguments.len()
        {
            strict.extend(parameters.iter().map(|&it| self.found.is_strict_in(id, it)));
            if self.is_recursive && self.found.functions[id.0] == Some(Demand::Everything) {
                needs = Demand::Everything;
            }
        }
        let strict = strict.into_iter().chain(std::iter::repeat(false));
        arguments
            .iter()
            .zip(strict)
            .fold(needs, |all, (it, is_strict)| all.and(self.argument(it, is_strict)))
    }

    fn argument(&mut self, argument: &'a Expr, is_strict: bool) -> Demand {
        if is_strict { self.needs(argument) } else { self.delayed(argument) }
    }

    /// Nothing of it is needed now, but the bindings inside it still have to be decided.
    fn delayed(&mut self, expr: &'a Expr) -> Demand {
        self.needs(expr);
        NOTHING
    }

    fn decide(&mut self, variable: Var, scope: &Demand) -> bool {
        let is_strict = *scope != Demand::Everything && scope.includes(variable);
        if is_strict {
            self.found.variables.insert(variable)
        } else {
            self.found.variables.remove(&variable)
        };
        is_strict
    }
}

impl Demand {
    fn includes(&self, variable: Var) -> bool {
        match self {
            Demand::Everything => true,
            Demand::These(these) => these.binary_search(&variable).is_ok(),
        }
    }

    fn without(mut self, variable: Var) -> Demand {
        if let Demand::These(these) = &mut self {
            these.retain(|&it| it != variable);
        }
        self
    }

    /// Both happen.
    fn and(self, other: Demand) -> Demand {
        let (Demand::These(mut these), Demand::These(more)) = (self, other) else {
            return Demand::Everything;
        };
        if !more.is_empty() {
            these.extend(more);
            these.sort();
            these.dedup();
            these.drain(..these.len().saturating_sub(MOST_NEEDED));
        }
        Demand::These(these)
    }

    /// One of them happens.
    fn or(self, other: Demand) -> Demand {
        let Demand::These(mut these) = self else { return other };
        these.retain(|&it| other.includes(it));
        Demand::These(these)
    }
}
