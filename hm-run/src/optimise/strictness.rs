//! Strictness analysis. It finds the variables that an expression is sure to evaluate, unless the
//! expression diverges. Evaluating those variables early gives the same result, without a thunk.
//!
//! A failure diverges, so Haskell lets it count as strict in every variable. That can replace one
//! failure with another, so the analysis does it only in recursive functions. There it keeps an
//! accumulator from becoming a chain of thunks just because one branch fails.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::{DefinitionId, Expr, Kind, LinkedProgram, Var, with_stack};

/// The most variables that a [`Demand`] lists. Dropping a variable is always safe, and the limit
/// keeps the analysis linear.
const MAX_DEMANDED_VARIABLES: usize = 64;
/// A recursive group that has not reached a fixed point after this many iterations is analysed once
/// more, assuming that its functions are lazy.
const MAX_ITERATIONS: usize = 16;
/// The largest binding that is searched for the variables of lazy tuple patterns, in nodes.
const MAX_SEARCHED_SIZE: usize = 200;

/// Which variables can be evaluated before they are used. In the default value, all are lazy.
#[derive(Default)]
pub struct Strictness {
    /// The demand of a saturated call on the function's parameters, indexed by definition. `None`
    /// means that nothing is known.
    functions: Vec<Option<Demand>>,
    /// The strict variables of `let` and the strict parameters of join points.
    variables: FxHashSet<Var>,
}

/// The set of variables that an expression is sure to evaluate.
#[derive(Clone, PartialEq)]
enum Demand {
    /// The expression diverges, so it counts as strict in every variable.
    Diverges,
    /// The expression evaluates these variables, which are in ascending order.
    Strict(Vec<Var>),
}

const LAZY: Demand = Demand::Strict(Vec::new());

impl Strictness {
    pub fn is_strict(&self, variable: Var) -> bool {
        self.variables.contains(&variable)
    }

    pub fn is_strict_in(&self, function: DefinitionId, parameter: Var) -> bool {
        matches!(self.functions.get(function.0), Some(Some(demand)) if demand.includes(parameter))
    }
}

pub fn analyse(program: &LinkedProgram) -> Strictness {
    let definitions = &program.definitions[..];
    let found =
        Strictness { functions: vec![None; definitions.len()], variables: FxHashSet::default() };
    let mut analysis = Analysis {
        definitions,
        found,
        joins: FxHashMap::default(),
        parts: FxHashMap::default(),
        is_recursive: false,
    };
    for group in super::groups(definitions).iter() {
        analysis.is_recursive = group.is_cyclic;
        if !group.is_cyclic {
            analysis.iterate(group.members);
            continue;
        }
        // The iteration starts by assuming that every function diverges, and weakens that until it
        // reaches a fixed point.
        analysis.assume(group.members, Some(Demand::Diverges));
        if (0..MAX_ITERATIONS).all(|_| analysis.iterate(group.members)) {
            analysis.assume(group.members, None);
            analysis.iterate(group.members);
        }
    }
    analysis.found
}

struct Analysis<'a> {
    definitions: &'a [Expr],
    found: Strictness,
    /// For each join point: its parameters, and the demand of its right-hand side on other
    /// variables.
    joins: FxHashMap<Var, (&'a [Var], Demand)>,
    /// The variables of lazy tuple patterns, and those that are computed from them. Each has
    /// whether it has to stay a thunk.
    parts: FxHashMap<Var, bool>,
    is_recursive: bool,
}

impl<'a> Analysis<'a> {
    fn assume(&mut self, group: &[usize], demand: Option<Demand>) {
        group.iter().for_each(|&index| self.found.functions[index] = demand.clone());
    }

    /// Analyses each definition of a group once, and returns whether any result changed.
    fn iterate(&mut self, group: &[usize]) -> bool {
        let mut has_changed = false;
        for &index in group.iter().rev() {
            let demand = match self.definitions[index].kind() {
                Kind::Lambda(_, body) => Some(self.demand_of(body)),
                _ => Some(self.analyse_lazy(&self.definitions[index])),
            };
            has_changed |=
                std::mem::replace(&mut self.found.functions[index], demand.clone()) != demand;
        }
        has_changed
    }

    fn demand_of(&mut self, expr: &'a Expr) -> Demand {
        with_stack(|| match expr.kind() {
            _ if expr.is_data() => LAZY,
            Kind::Variable(variable) => Demand::Strict(vec![*variable]),
            Kind::Primitive(_, operands, _) => {
                operands.iter().fold(LAZY, |all, operand| all.and(self.demand_of(operand)))
            }
            Kind::Builtin(builtin, arguments, _) => {
                let both = arguments.iter().zip(builtin.strictness());
                both.fold(LAZY, |all, (argument, &is_strict)| {
                    all.and(self.argument(argument, is_strict))
                })
            }
            Kind::Apply(function, arguments, _) => self.call(function, arguments),
            Kind::Force(variable, value, body) => {
                self.demand_of(value).and(self.demand_of(body).without(*variable))
            }
            Kind::Let(variable, value, body) => {
                let stays_lazy = self.stays_lazy(*variable, value);
                let demand = self.demand_of(body);
                let value_demand = if self.decide(*variable, &demand) {
                    self.demand_of(value)
                } else {
                    self.analyse_lazy(value)
                };
                if stays_lazy {
                    self.found.variables.remove(variable);
                }
                demand.without(*variable).and(value_demand)
            }
            Kind::LetRec(bindings, body) => {
                bindings.iter().for_each(|binding| _ = self.analyse_lazy(&binding.1));
                bindings
                    .iter()
                    .fold(self.demand_of(body), |demand, binding| demand.without(binding.0))
            }
            Kind::Case(value, arms, default) => {
                let mut common =
                    default.as_ref().map_or(Demand::Diverges, |body| self.demand_of(body));
                for arm in arms {
                    common = common
                        .or(arm.fields.iter().fold(self.demand_of(&arm.body), |demand, field| {
                            demand.without(field.1)
                        }));
                }
                self.demand_of(value).and(common)
            }
            Kind::Join(label, parameters, rhs, body) => {
                let demand = self.demand_of(rhs);
                parameters.iter().for_each(|&parameter| _ = self.decide(parameter, &demand));
                self.joins.insert(
                    *label,
                    (
                        parameters,
                        parameters.iter().fold(demand, |all, &parameter| all.without(parameter)),
                    ),
                );
                self.demand_of(body)
            }
            Kind::Jump(label, arguments) => {
                let (parameters, demand) = self.joins[label].clone();
                parameters.iter().zip(arguments).fold(demand, |all, (&parameter, argument)| {
                    all.and(self.argument(argument, self.found.is_strict(parameter)))
                })
            }
            other => {
                other.for_each_child(|child| _ = self.analyse_lazy(child));
                if self.is_recursive && matches!(other, Kind::Fail(..)) {
                    Demand::Diverges
                } else {
                    LAZY
                }
            }
        })
    }

    /// Returns whether a binding must not be evaluated early, because it may walk one part of a
    /// lazy tuple while another is still needed. In `let (a, b) = span p xs; n = length b in length
    /// a + n`, finding `n` first would keep all of `a`.
    fn stays_lazy(&mut self, variable: Var, value: &Expr) -> bool {
        let stays_lazy = match value.as_selection() {
            Some((tuple, _, arm)) if arm.pattern.is_tuple() => {
                self.parts.get(&tuple) == Some(&true)
            }
            _ if self.parts.is_empty() || value.size() > MAX_SEARCHED_SIZE => return false,
            _ => {
                let (mut uses_part, mut has_call) = (false, false);
                value.walk(|part| match part.kind() {
                    Kind::Variable(used) => uses_part |= self.parts.contains_key(used),
                    other => has_call |= matches!(other, Kind::Apply(..) | Kind::Builtin(..)),
                });
                if !uses_part || !has_call {
                    return false;
                }
                true
            }
        };
        self.parts.insert(variable, stays_lazy);
        stays_lazy
    }

    fn call(&mut self, function: &'a Expr, arguments: &'a [Expr]) -> Demand {
        let (mut demand, mut strict) = (self.demand_of(function), Vec::new());
        if let Kind::Linked(id, _) = *function.kind()
            && let parameters @ [_, ..] = self.definitions[id.0].parameters()
            && parameters.len() <= arguments.len()
        {
            strict
                .extend(parameters.iter().map(|&parameter| self.found.is_strict_in(id, parameter)));
            if self.is_recursive && self.found.functions[id.0] == Some(Demand::Diverges) {
                demand = Demand::Diverges;
            }
        }
        let strict = strict.into_iter().chain(std::iter::repeat(false));
        arguments
            .iter()
            .zip(strict)
            .fold(demand, |all, (argument, is_strict)| all.and(self.argument(argument, is_strict)))
    }

    fn argument(&mut self, argument: &'a Expr, is_strict: bool) -> Demand {
        if is_strict { self.demand_of(argument) } else { self.analyse_lazy(argument) }
    }

    /// Analyses an expression in a lazy position. It demands nothing, but the bindings inside it
    /// still need their strictness decided.
    fn analyse_lazy(&mut self, expr: &'a Expr) -> Demand {
        self.demand_of(expr);
        LAZY
    }

    /// Records and returns whether `variable` is strict, given the demand of its scope. A scope
    /// that diverges leaves the variable lazy.
    fn decide(&mut self, variable: Var, scope: &Demand) -> bool {
        let is_strict = *scope != Demand::Diverges && scope.includes(variable);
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
            Demand::Diverges => true,
            Demand::Strict(variables) => variables.binary_search(&variable).is_ok(),
        }
    }

    fn without(mut self, variable: Var) -> Demand {
        if let Demand::Strict(variables) = &mut self {
            variables.retain(|&other| other != variable);
        }
        self
    }

    /// Returns the demand of evaluating both expressions, which is the union.
    fn and(self, other: Demand) -> Demand {
        let (Demand::Strict(mut variables), Demand::Strict(more)) = (self, other) else {
            return Demand::Diverges;
        };
        if !more.is_empty() {
            variables.extend(more);
            variables.sort();
            variables.dedup();
            variables.drain(..variables.len().saturating_sub(MAX_DEMANDED_VARIABLES));
        }
        Demand::Strict(variables)
    }

    /// Returns the demand of evaluating either expression, which is the intersection.
    fn or(self, other: Demand) -> Demand {
        let Demand::Strict(mut variables) = self else { return other };
        variables.retain(|&variable| other.includes(variable));
        Demand::Strict(variables)
    }
}
