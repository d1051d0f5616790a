//! Making results depend on what is bound, since laziness skips the rest.

use super::observe::{is_action, tupled};
use crate::generate::forms::name;
use crate::generate::readers::mentions;
use crate::generate::scope::{Generator, Value};
use crate::generate::tree::{Level, Node};
use crate::generate::types::{Scheme, Type};

/// Roughly the most nodes in an argument of a local definition.
const LOCAL_ARGUMENT_SIZE: usize = 1;

impl Generator {
    /// A term that, in a program that is run, tends to need the variables from `first` on.
    pub fn term_using(&mut self, first: usize, goal: &Type, size: usize) -> Node {
        let term = self.term(goal, size);
        self.needing(first, term, goal)
    }

    /// Makes a term need most of the variables from `first` on that it does not name. The rest
    /// are left alone, so that not every function is strict.
    pub fn needing(&mut self, first: usize, term: Node, ty: &Type) -> Node {
        if !self.is_runnable {
            return term;
        }
        let mut unused = self.values[first..].to_vec();
        term.visit(&mut |node| unused.retain(|value| mentions(node).all(|it| it != value.name)));
        unused.retain(|it| self.is_telling(&it.scheme) && self.chance(80));
        let observe = |it: &Value| self.shown_variable(&it.name, &it.scheme.ty);
        let shown: Vec<_> = unused.iter().map(observe).collect();
        if shown.is_empty() { term } else { self.depending_on(tupled(shown).0, term, ty) }
    }

    /// Whether a variable can be shown, or applied to give what can.
    fn is_telling(&self, scheme: &Scheme) -> bool {
        scheme.quantified.is_empty() && self.entails("Show", scheme.ty.uncurried(2).1)
    }

    /// A `let` whose result depends on calls of all that it binds, often at two types.
    pub fn telling_let(&mut self, goal: &Type, size: usize) -> Node {
        self.scoped(|it| {
            let first = it.values.len();
            let block = match it.chance(30) {
                true => Node::other("let rec {}", [Node::block(it.recursion(size / 2))]),
                false => Node::other("let {}", [Node::block(it.bindings(false, size / 2))]),
            };
            Node::term(Level::Open, "{}\nin {}", [block, it.calling(first, goal, size / 2)])
        })
    }

    /// A term that depends on calls of all the values from `first` on.
    pub fn calling(&mut self, first: usize, goal: &Type, size: usize) -> Node {
        let mut calls = self.calls_from(first, LOCAL_ARGUMENT_SIZE);
        calls.retain(|it| !is_action(it));
        let rest = self.term(goal, size / 2);
        self.depending_on(tupled(calls).0, rest, goal)
    }

    /// A term that depends on all of a nearby variable's value.
    pub fn telling_variable(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let (variable, _) = self.nearby_in("Show")?;
        let rest = self.term(goal, size / 2);
        Some(self.depending_on(variable, rest, goal))
    }

    /// A `Bool` to branch on. In a program that is run it mostly tests a nearby variable, so that
    /// different calls go different ways.
    pub fn condition(&mut self, size: usize) -> Node {
        let test = (self.is_runnable && self.chance(75)).then(|| self.comparison()).flatten();
        test.unwrap_or_else(|| self.term(&Type::named("Bool"), size))
    }

    fn comparison(&mut self) -> Option<Node> {
        let (variable, ty) = self.nearby_in("Ord")?;
        let operator = self.rng.choice(["<", "<=", ">", ">=", "/="])?;
        let other = self.introduction(&ty, 1).unwrap_or_else(|| self.term(&ty, 1));
        Some(Node::infix(variable, operator, self.fixity(operator), other))
    }

    /// A nearby variable whose type is in the class, and that type.
    fn nearby_in(&mut self, class: &str) -> Option<(Node, Type)> {
        let nearby = self.values.iter().rev().take(4).filter(|it| it.scheme.quantified.is_empty());
        let fitting: Vec<_> = nearby.filter(|it| self.entails(class, &it.scheme.ty)).collect();
        let variable = self.rng.choice(fitting)?;
        self.overloaded += 1;
        Some((name(&variable.name), variable.scheme.ty.clone()))
    }

    /// Makes `rest`, of the type `goal`, need all of a term that can be shown.
    fn depending_on(&mut self, shown: Node, rest: Node, goal: &Type) -> Node {
        let text = Node::apply(name("show"), vec![shown]);
        if *goal == Type::list(Type::named("Char")) {
            return Node::infix(text, "++", self.fixity("++"), rest);
        }
        let checksum = Node::term(Level::Application, "sum (map fromEnum {atom})", [text]);
        if *goal == Type::named("Int") {
            return Node::infix(checksum, "-", self.fixity("-"), rest);
        }
        let parts = [checksum, rest, self.term(goal, 0)];
        Node::term(Level::Open, "if mod {atom} 5 > 0 then {} else {}", parts)
    }
}
