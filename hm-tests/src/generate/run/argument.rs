//! Arguments for the calls that a program shows.

use crate::generate::forms::ANNOTATION;
use crate::generate::scope::Generator;
use crate::generate::tree::{Node, Sort};
use crate::generate::types::Type;

impl Generator {
    /// An argument of up to `most` nodes. Its type is fixed, as the inferred scheme of the function
    /// may be more general than planned.
    pub fn argument(&mut self, ty: &Type, most: usize) -> Node {
        let size = self.rng.usize(1..=most);
        let term = if self.chance(70) { self.sample(ty, size.min(2)) } else { self.term(ty, size) };
        self.fixed(term, ty)
    }

    /// A plain value with enough in it for a recursion to take some steps.
    fn sample(&mut self, ty: &Type, depth: usize) -> Node {
        let constructors = self.constructors_of(ty);
        match ty.spine() {
            ("Int", _) if self.chance(70) => Node::leaf(Sort::Term, &self.rng.u8(1..6).to_string()),
            ("[]", element) if depth > 0 && *element[0] != Type::named("Char") => {
                let items = self.repeat(2..=3, |it| it.sample(element[0], 0));
                Node::bracketed(Sort::Term, "[{}]", items)
            }
            (name, _) if name != "[]" && !constructors.is_empty() && depth > 0 => {
                // Recursive constructors come last.
                let count = constructors.len();
                let index = self.rng.usize(..count).max(self.rng.usize(..count));
                let (constructor, fields) = &constructors[index];
                let arguments = fields.iter().map(|it| self.sample(it, depth - 1)).collect();
                self.application(constructor, arguments)
            }
            _ => self.term(ty, depth.min(1)),
        }
    }

    /// Annotates a term, unless it is a literal or has an annotation.
    pub fn fixed(&mut self, term: Node, ty: &Type) -> Node {
        let is_literal = term.children.is_empty() && !term.template.starts_with(['v', 'x', 'K']);
        let is_plain =
            is_literal && matches!(ty.spine().0, "Int" | "Bool" | "Char" | "Double" | "()");
        let is_fixed = is_plain || term.template == ANNOTATION;
        if is_fixed { term } else { self.annotated(term, ty) }
    }
}
