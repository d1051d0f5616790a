//! Arithmetic, and what edition 2 adds to it: overloaded literals, numeric contexts and defaulting.

use std::rc::Rc;

use hm::Edition;

use super::forms::{DEFAULT, is_number};
use super::readers::mentions;
use super::scope::Generator;
use super::tree::{APPLICATION, Node};
use super::types::{Constraint, Type};

/// The functions that give a number of any type. One that is listed twice is chosen more often.
const ARITHMETIC: &str = "+ + + - - * * / / ^ div mod negate abs fromIntegral fromIntegral round \
    floor sqrt sum";

/// The functions that take numbers and give a result of another type.
const CONSUMERS: &str = "< == even show take";

const CLASSES: &str = "Num Num Num Num Fractional Fractional Integral Integral Real Floating \
    RealFrac RealFloat";

const CONVERSION_SIZE: usize = 4;

impl Generator {
    /// Whether literals are overloaded, and the prelude has all the numeric classes.
    pub fn overloads_numbers(&self) -> bool {
        self.declared.edition >= Edition::Two
    }

    /// Like `chance`, but without overloading it is false and draws nothing. So a seed's program in
    /// edition 1 does not depend on what edition 2 adds.
    pub fn chance_if_overloaded(&mut self, percent: u8) -> bool {
        self.overloads_numbers() && self.chance(percent)
    }

    /// Now and then, a call that computes with numbers.
    pub fn number_term(&mut self, goal: &Type, size: usize) -> Option<Node> {
        (self.declared.favours_numbers && self.chance(40)).then_some(())?;
        if self.chance_if_overloaded(35) {
            return self.number_idiom(goal, size);
        }
        let names = Vec::from_iter(ARITHMETIC.split(' ').chain(CONSUMERS.split(' ')));
        (0..12).find_map(|_| {
            let name = self.rng.choice(&names)?;
            let value = self.declared.prelude.iter().find(|value| value.name == *name)?.clone();
            self.use_value(&value, value.scheme.ty.uncurried(usize::MAX).0.len(), goal, size)
        })
    }

    /// A whole or a fractional literal, for any type that has the class.
    pub fn overloaded_literal(&mut self, ty: &Type) -> Option<&'static str> {
        (self.overloads_numbers() && self.entails("Num", ty)).then_some(())?;
        (self.constructors_of(ty).is_empty() || self.chance(50)).then_some(())?;
        self.overloaded += usize::from(!is_default_type(ty));
        let is_fraction = self.entails("Fractional", ty) && self.chance(65);
        self.literal(&Type::named(if is_fraction { "Double" } else { "Int" }))
    }

    /// Whether to do without an annotation that defaulting makes needless.
    pub fn leaves_to_defaulting(&mut self, term: &Node, ty: &Type) -> bool {
        let head = if term.template == APPLICATION { &term.children[0] } else { term };
        let is_numeric = is_number(head)
            || mentions(head).any(|word| ARITHMETIC.split(' ').any(|name| name == word));
        is_numeric && is_default_type(ty) && self.chance_if_overloaded(75)
    }

    /// A numeric class for the variable, often with what patterns and comparisons need.
    pub fn numeric_context(&mut self, variable: &Rc<str>) -> Vec<Constraint> {
        let numeric = self.rng.choice(Vec::from_iter(CLASSES.split(' ')));
        let comparison = self.rng.choice(["Eq", "Ord"]).filter(|_| self.chance(60));
        let shown = self.chance_by_mode(15, 60).then_some("Show");
        let classes = [numeric, comparison, shown].into_iter().flatten();
        classes.map(|class| (class.to_owned(), Type::Variable(variable.clone()))).collect()
    }

    /// As `data`. In edition 2 the type is often made a number, or a monoid.
    pub fn data_with_numeric_instances(&mut self) -> Vec<Node> {
        let first = self.declared.types.len();
        let mut items = self.data();
        let ty = self.declared.types[first].clone();
        for (class, percent) in [("Fractional", 12), ("Num", 20), ("Monoid", 10)] {
            if self.chance_if_overloaded(percent) && self.instance_context(class, &ty).is_none() {
                self.instance(class, &ty, &mut items);
            }
        }
        items
    }

    /// The method through which literals reach an instance, if the class has one.
    pub fn conversion(&mut self, class: &str, head: &Type) -> Option<Node> {
        let (clause, source) = match class {
            _ if !self.overloads_numbers() => return None,
            "Num" => ("fromInteger = {}", "Int"),
            "Fractional" => ("fromDouble = {}", "Double"),
            _ => return None,
        };
        let ty = Type::function(&[Type::named(source)], head.clone());
        Some(self.with_helper(clause, &ty, CONVERSION_SIZE))
    }

    /// Now and then, a `default` declaration with most of the numeric types, in any order.
    pub fn default_declaration(&mut self) -> Option<Node> {
        self.chance_if_overloaded(15).then_some(())?;
        let mut types = self.declared.types.clone();
        types.retain(|ty| ty.variables().is_empty() && self.entails("Num", ty) && self.chance(90));
        self.rng.shuffle(&mut types);
        let written = Vec::from_iter(types.iter().map(|ty| self.written(ty)));
        Some(Node::other(DEFAULT, [Node::separated(", ", written)]))
    }
}

/// Whether defaulting can choose the type in a program that has no `default` declaration.
pub(super) fn is_default_type(ty: &Type) -> bool {
    matches!(ty.spine().0, "Int" | "Double")
}
