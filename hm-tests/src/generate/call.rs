//! Using a name: instantiating its scheme to reach a goal, and applying it in some notation.

use super::behaviour::{is_idiom, is_partial, needs_laziness};
use super::forms::name;
use super::scope::{Generator, Value};
use super::tree::{Associativity, Level, Node, infix_name, is_operator};
use super::types::{Substitution, Type};

impl Generator {
    /// One of the user's values, with no arguments.
    pub fn variable(&mut self, goal: &Type) -> Option<Node> {
        let fits = |it: &&Value| it.scheme.ty.matching(goal, &it.scheme.quantified).is_some();
        let nearest = self.values.iter().rev().filter(fits).take(4);
        let value = self.rng.choice(nearest.collect::<Vec<_>>())?.clone();
        self.use_value(&value, 0, goal, 0)
    }

    /// Any value, applied to as many arguments as lead to the goal.
    pub fn call(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let prelude = self.declared.prelude.clone();
        (0..40).find_map(|_| {
            let value = match self.rng.u8(..10) {
                0..2 => self.rng.choice(self.values.iter().rev().take(5))?,
                2..5 => self.rng.choice(&self.values)?,
                5..7 => {
                    let class = self.rng.choice(&self.declared.classes)?;
                    self.rng.choice(&class.methods)?
                }
                _ => self.rng.choice(&*prelude)?,
            }
            .clone();
            let arity = value.scheme.ty.uncurried(usize::MAX).0.len();
            let count = if self.chance(70) { arity } else { self.rng.usize(..=arity) };
            self.use_value(&value, count, goal, size)
        })
    }

    /// The value applied to all its arguments, at any type that it can have.
    pub fn any_call(&mut self, value: &Value) -> Option<(Node, Type)> {
        let found = (0..8).find_map(|_| self.instantiate(value, Substitution::new()))?;
        let ty = value.scheme.ty.substitute(&found);
        let (parameters, result) = ty.uncurried(usize::MAX);
        let arguments = parameters.iter().map(|ty| self.determined(ty, 1)).collect();
        let call = self.application(&value.name, arguments);
        self.overloaded += 1;
        Some((if self.chance(50) { self.annotated(call, result) } else { call }, result.clone()))
    }

    /// A data constructor, applied to all its fields.
    pub fn construction(&mut self, goal: &Type, size: usize) -> Option<Node> {
        // The first constructor of a runnable program's type leads to a finite value.
        let is_base = self.is_runnable && size == 0;
        let (constructor, fields) = match is_base {
            true => self.constructors_of(goal).into_iter().next()?,
            false => self.constructor_of(goal)?,
        };
        // The user's types, whose names start with `T`, may have no finite value.
        let is_simple = |field: &Type| matches!(field.spine(), (name, arguments) if arguments.is_empty() && !name.starts_with('T'));
        if size == 0 && !is_base && !fields.iter().all(is_simple) {
            return None;
        }
        let share = size / (fields.len() + 1);
        let labelled =
            self.chance(70).then(|| self.labelled_construction(&constructor, goal, size));
        let term = labelled.flatten().unwrap_or_else(|| {
            let arguments = fields.iter().map(|it| self.term(it, share)).collect();
            self.application(&constructor, arguments)
        });
        // `Nothing` says little about its type.
        let is_vague = goal.spine().1.iter().any(|argument| !fields.contains(argument));
        Some(if is_vague && self.chance(60) { self.annotated(term, goal) } else { term })
    }

    /// A constructor of the type, with the types of its fields.
    pub fn constructor_of(&mut self, ty: &Type) -> Option<(String, Vec<Type>)> {
        self.rng.choice(self.constructors_of(ty))
    }

    /// All of them, in the order of their declaration.
    pub fn constructors_of(&self, ty: &Type) -> Vec<(String, Vec<Type>)> {
        let fitting = self.declared.constructors.iter().filter_map(|it| {
            let (fields, result) = it.scheme.ty.uncurried(usize::MAX);
            let found = result.matching(ty, &it.scheme.quantified)?;
            Some((it.name.clone(), fields.iter().map(|field| field.substitute(&found)).collect()))
        });
        fitting.collect()
    }

    /// The value applied to `count` arguments, if that can have the type `goal`.
    pub fn use_value(
        &mut self,
        value: &Value,
        count: usize,
        goal: &Type,
        size: usize,
    ) -> Option<Node> {
        if self.is_strict && needs_laziness(&value.name) {
            return None;
        }
        if is_partial(&value.name) && self.shuns_risk() {
            return None;
        }
        let scheme = &value.scheme;
        let (parameters, result) = scheme.ty.uncurried(count);
        let from_goal = result.matching(goal, &scheme.quantified)?;
        // The likes of `head` fit every goal, and would crowd out the rest.
        if matches!(result, Type::Variable(it) if from_goal.contains_key(it)) && self.chance(50) {
            return None;
        }
        let found = (0..4).find_map(|_| self.instantiate(value, from_goal.clone()))?;
        self.overloaded += scheme.constrained().count();

        let mut unsettled = scheme.quantified.clone();
        unsettled.retain(|it| !from_goal.contains_key(it));
        let share = size.saturating_sub(1) / count.max(1);
        let mut arguments = Vec::new();
        for parameter in &parameters {
            let (variables, ty) = (parameter.variables(), parameter.substitute(&found));
            let settled: Vec<_> = unsettled.extract_if(.., |it| variables.contains(it)).collect();
            let is_constrained =
                scheme.constrained().any(|ty| ty.variables().iter().any(|it| settled.contains(it)));
            arguments.push(if self.is_runnable && self.skips_argument(value, parameter) {
                self.bottom(&ty)
            } else if is_constrained && self.chance_by_mode(70, 100) {
                let argument = self.term(&ty, share);
                self.annotated(argument, &ty)
            } else if settled.is_empty() {
                self.term(&ty, share)
            } else {
                self.determined(&ty, share)
            });
        }
        if is_idiom(&value.name) {
            return Some(Node::term(Level::Atom, &value.name, arguments));
        }
        if let ([left], Some((right, _))) = (&parameters[..], result.as_function())
            && self.chance(if is_operator(&value.name) { 90 } else { 30 })
        {
            // `(- x)` is a negation.
            let can_flip = left == right && value.name != "-";
            let side = if can_flip && self.chance(60) {
                Associativity::Right
            } else {
                Associativity::Left
            };
            return Some(self.section(&value.name, arguments.remove(0), side));
        }
        Some(self.application(&value.name, arguments))
    }

    /// Chooses the variables that the goal leaves open, and checks the context.
    pub fn instantiate(&mut self, value: &Value, mut found: Substitution) -> Option<Substitution> {
        self.meet_fields(&value.scheme, &mut found)?;
        if self.is_runnable || self.overloads_numbers() {
            self.meet_classes(&value.scheme, &mut found);
        }
        self.choose_the_rest(&value.scheme.quantified, &mut found);
        let mut context = value.scheme.context.iter();
        context.all(|(class, ty)| self.entails(class, &ty.substitute(&found))).then_some(found)
    }

    /// A function with its arguments, in some notation.
    pub fn application(&mut self, function: &str, mut arguments: Vec<Node>) -> Node {
        let is_infix = self.chance(if is_operator(function) { 90 } else { 15 });
        match arguments.len() {
            2.. if is_infix => {
                let (left, right) = (arguments.remove(0), arguments.remove(0));
                Node::apply(Node::infix(left, function, self.fixity(function), right), arguments)
            }
            1.. if self.chance(10) => {
                let last = arguments.remove(arguments.len() - 1);
                Node::infix(Node::apply(name(function), arguments), "$", self.fixity("$"), last)
            }
            _ => Node::apply(name(function), arguments),
        }
    }

    fn section(&self, function: &str, operand: Node, side: Associativity) -> Node {
        let (slot, name) =
            (operand.operand_slot(self.fixity(function), side), infix_name(function));
        let template = match side {
            Associativity::Left => format!("({slot} {name})"),
            _ => format!("({name} {slot})"),
        };
        Node::term(Level::Atom, &template, [operand])
    }
}
