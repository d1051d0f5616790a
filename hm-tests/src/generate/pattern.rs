//! Patterns of a given type.

use super::scope::Generator;
use super::tree::{Level, Node, Sort, is_operator, prefix_name};
use super::types::{Scheme, Type};

impl Generator {
    /// Its variables stay in scope.
    pub fn pattern(&mut self, ty: &Type, depth: usize) -> Node {
        let pattern = match self.rng.u8(..20) {
            0 => Some(Node::leaf(Sort::Pattern, "_")),
            _ if depth == 0 => None,
            1 | 2 => {
                let template = format!("{}@{{atom}}", self.pattern_variable(ty));
                Some(Node::new(Sort::Pattern, Level::Atom, &template, [self.pattern(ty, depth)]))
            }
            // Not an atom, since `\~` and `@~` would be read as operators.
            3 => Some(Node::new(
                Sort::Pattern,
                Level::Application,
                "~{atom}",
                [self.pattern(ty, depth)],
            )),
            4..13 => self.destructuring(ty, depth - 1),
            _ => None,
        };
        pattern.unwrap_or_else(|| Node::leaf(Sort::Pattern, &self.pattern_variable(ty)))
    }

    /// A pattern that looks inside the value, if the type has one.
    pub fn destructuring(&mut self, ty: &Type, depth: usize) -> Option<Node> {
        if let Some(literal) = self.literal(ty) {
            return Some(Node::leaf(Sort::Pattern, literal));
        }
        match ty.spine() {
            ("(,)" | "(,,)", types) => {
                let components = types.iter().map(|it| self.pattern(it, depth)).collect();
                Some(Node::bracketed(Sort::Pattern, "({})", components))
            }
            ("[]", element) if self.chance(40) => {
                let items = self.repeat(0..=2, |it| it.pattern(element[0], depth));
                Some(Node::bracketed(Sort::Pattern, "[{}]", items))
            }
            _ => {
                let (name, fields) = self.constructor_of(ty)?;
                if self.chance(70)
                    && let Some(pattern) = self.labelled_pattern(&name, ty, depth)
                {
                    return Some(pattern);
                }
                let mut fields: Vec<_> = fields.iter().map(|it| self.pattern(it, depth)).collect();
                if fields.len() == 2 && self.chance(if is_operator(&name) { 90 } else { 20 }) {
                    let (left, right) = (fields.remove(0), fields.remove(0));
                    return Some(Node::infix(left, &name, self.fixity(&name), right));
                }
                Some(Node::apply(Node::leaf(Sort::Pattern, &prefix_name(&name)), fields))
            }
        }
    }

    fn pattern_variable(&mut self, ty: &Type) -> String {
        let name = self.fresh("x");
        self.bind(&name, Scheme::monomorphic(ty.clone()));
        name
    }
}
