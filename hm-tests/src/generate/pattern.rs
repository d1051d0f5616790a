//! Patterns of a given type.

use super::scope::Generator;
use super::tree::{Level, Node, Sort, is_operator, prefix_name};
use super::types::{Scheme, Type};

/// What the right side of a clause or an alternative knows of the left.
#[derive(Clone, Copy)]
pub(super) struct Clause {
    /// Where the variables of its patterns start among the values.
    pub first: usize,
    /// Whether its guards have nothing to fall through to.
    pub is_last: bool,
}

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
            3 => {
                // After `~x@p`, GHC 9.0 can match `p` when a later clause uses that argument.
                let inner = self.refutable_if(false, |it| match it.is_runnable {
                    true => it.destructuring(ty, depth - 1),
                    false => Some(it.pattern(ty, depth)),
                });
                // Not an atom, since `\~` and `@~` would be read as operators.
                inner.map(|it| Node::new(Sort::Pattern, Level::Application, "~{atom}", [it]))
            }
            4..13 => self.destructuring(ty, depth - 1),
            13..18 if self.is_runnable && self.can_refute => self.destructuring(ty, depth - 1),
            _ => None,
        };
        pattern.unwrap_or_else(|| Node::leaf(Sort::Pattern, &self.pattern_variable(ty)))
    }

    /// Up to `count` clauses or alternatives, each in a scope of its own. `make` gets a pattern for
    /// each type.
    pub fn alternatives(
        &mut self,
        count: usize,
        types: &[Type],
        make: impl Fn(&mut Self, Vec<Node>, Clause) -> Node,
    ) -> Vec<Node> {
        let (mut made, mut is_last) = (Vec::new(), false);
        while !is_last {
            is_last = made.len() + 1 == count;
            made.push(self.scoped(|it| {
                let (first, before) = (it.values.len(), it.refutable);
                let patterns = it.refutable_if(!is_last, |it| it.patterns(types, 2));
                // What follows a clause that always matches would seldom run.
                is_last |= it.is_runnable && it.refutable == before && it.chance(90);
                make(it, patterns, Clause { first, is_last })
            }));
        }
        made
    }

    /// One pattern for each type.
    pub fn patterns(&mut self, types: &[Type], depth: usize) -> Vec<Node> {
        types.iter().map(|ty| self.pattern(ty, depth)).collect()
    }

    /// A pattern that looks inside the value, if the type has one.
    pub fn destructuring(&mut self, ty: &Type, depth: usize) -> Option<Node> {
        if self.can_refute
            && self.entails("Eq", ty)
            && let Some(literal) = self.overloaded_literal(ty)
        {
            self.refutable += 1;
            return Some(Node::leaf(Sort::Pattern, literal));
        }
        if !self.has_one_shape(ty) {
            self.can_refute.then_some(())?;
            self.refutable +=
                usize::from(ty.as_function().is_none() && !matches!(ty, Type::Variable(_)));
        }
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
                let mut fields = self.patterns(&fields, depth);
                if fields.len() == 2 && self.chance(if is_operator(&name) { 90 } else { 20 }) {
                    let (left, right) = (fields.remove(0), fields.remove(0));
                    return Some(Node::infix(left, &name, self.fixity(&name), right));
                }
                Some(Node::apply(Node::leaf(Sort::Pattern, &prefix_name(&name)), fields))
            }
        }
    }

    /// A new variable of the type, which stays in scope.
    pub fn pattern_variable(&mut self, ty: &Type) -> String {
        let name = self.fresh("x");
        self.bind(&name, Scheme::monomorphic(ty.clone()));
        name
    }
}
