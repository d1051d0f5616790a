//! Terms that fail, in places where they must not be evaluated.

use crate::generate::behaviour::is_unneeded;
use crate::generate::scope::{Generator, Value};
use crate::generate::tree::{Level, Node};
use crate::generate::types::Type;

/// Terms of every type. The endless one has no failure in it, which Haskell would allow to come first.
const BOTTOMS: [&str; 7] = [
    "undefined",
    "(error \"forced\")",
    "(head [])",
    "(div 1 0 `seq` undefined)",
    "(fix id)",
    "(head (until (const False) id []))",
    "(case False of True -> undefined)",
];

/// Each gives its first slot and leaves the second alone.
const LAZY_PLACES: [&str; 14] = [
    "(fst ({}, {}))",
    "(head ({app} : {app}))",
    "(maybe undefined (const {atom}) (Just {atom}))",
    "((\\x ~(_, _) -> x) {atom} {atom})",
    "((\\x y -> Just y `seq` x) {atom} {atom})",
    "((\\x y -> (\\_ -> y) `seq` x) {atom} {atom})",
    "((\\x y -> if length [y, y] > 1 || y then x else x) {atom} {atom})",
    "((\\c x y -> if c then x else y `seq` x) True {atom} {atom})",
    "((\\x y -> let (a, Just b) = y in const x (a, b)) {atom} {atom})",
    "((\\x y -> case (x, y) of (a, _) -> a) {atom} {atom})",
    "((\\x y -> foldr const undefined (x : y)) {atom} {atom})",
    "((\\x y -> foldl (\\_ b -> b) undefined [y, x]) {atom} {atom})",
    "((let rec go n x y = if n < 1 then x else go (n - 1) x (y + 1) in go 3) {atom} {atom})",
    "((let rec go n x y = if n < 1 then y else go (n - 1) y x in go 3) {atom} {atom})",
];

impl Generator {
    /// Whether to pass a bottom for a parameter, which the function then has no use for.
    pub fn skips_argument(&mut self, function: &Value, parameter: &Type) -> bool {
        !self.is_strict && is_unneeded(function, parameter) && self.chance(40)
    }

    /// A term that fails or never ends.
    pub fn bottom(&mut self, ty: &Type) -> Node {
        let bottom = self.untyped_bottom();
        self.annotated(bottom, ty)
    }

    /// A term of the type, with a bottom beside it that it does not need.
    pub fn beside_bottom(&mut self, goal: &Type, size: usize) -> Node {
        let template = LAZY_PLACES[self.rng.usize(..LAZY_PLACES.len())];
        Node::term(Level::Atom, template, [self.term(goal, size - 1), self.untyped_bottom()])
    }

    /// A constructor with a bottom in one field, which is forced or not as the declaration says.
    pub fn around_bottom(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let declared = self.rng.choice(&self.declared.types)?.clone();
        let ty = self.any_instance(&declared, 0);
        let (constructor, fields) = self.constructor_of(&ty).filter(|it| !it.1.is_empty())?;
        let mut arguments: Vec<Node> = fields.iter().map(|it| self.determined(it, 0)).collect();
        let place = self.rng.usize(..fields.len());
        arguments[place] = self.bottom(&fields[place]);
        let parts = [self.application(&constructor, arguments), self.term(goal, size - 1)];
        Some(Node::term(Level::Atom, "({app} `seq` {app})", parts))
    }

    fn untyped_bottom(&mut self) -> Node {
        Node::term(Level::Atom, BOTTOMS[self.rng.usize(..BOTTOMS.len())], [])
    }
}
