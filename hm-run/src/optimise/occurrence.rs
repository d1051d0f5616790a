//! How each variable is used, which decides whether its value can be moved to the use.

use crate::language::{Expr, Kind, Var, with_stack};

#[derive(Clone, Copy)]
pub struct Occurrence {
    /// It stops at two.
    pub count: u8,
    /// Whether a use lies in a lambda that the binding is outside of, and so may run many times.
    pub is_in_lambda: bool,
    /// The fewest arguments that a use gives it.
    pub fewest_arguments: u16,
    /// How many lambdas lie around the binding.
    depth: u32,
}

/// By variable. An entry is of the last expression analysed that binds the variable.
#[derive(Default)]
pub struct Occurrences(Vec<Occurrence>);

const UNUSED: Occurrence =
    Occurrence { count: 0, is_in_lambda: false, fewest_arguments: u16::MAX, depth: 0 };

impl Occurrences {
    pub fn of(&self, variable: Var) -> Occurrence {
        self.0.get(variable.0 as usize).copied().unwrap_or(UNUSED)
    }

    pub fn is_dead(&self, variable: Var) -> bool {
        self.of(variable).count == 0
    }

    pub fn analyse(&mut self, expr: &Expr) {
        self.visit(expr, 0, 0);
    }

    /// Uses in the value of a dead binding do not count.
    fn visit(&mut self, expr: &Expr, mut depth: u32, arguments: usize) {
        depth += u32::from(matches!(expr.kind(), Kind::Lambda(..)));
        expr.kind().for_each_binder(|it| *self.entry(it) = Occurrence { depth, ..UNUSED });
        with_stack(|| match expr.kind() {
            Kind::Variable(variable) => self.count(*variable, depth, arguments),
            Kind::Apply(function, given, _) => {
                self.visit(function, depth, given.len());
                given.iter().for_each(|it| self.visit(it, depth, 0));
            }
            Kind::Jump(label, given) => {
                self.count(*label, depth, 0);
                given.iter().for_each(|it| self.visit(it, depth, 0));
            }
            Kind::Let(bound, value, body) | Kind::Join(bound, _, value, body) => {
                self.visit(body, depth, 0);
                if !self.is_dead(*bound) {
                    self.visit(value, depth, 0);
                }
            }
            Kind::LetRec(bindings, body) => {
                self.visit(body, depth, 0);
                if !bindings.iter().all(|it| self.is_dead(it.0)) {
                    bindings.iter().for_each(|it| self.visit(&it.1, depth, 0));
                }
            }
            other => other.for_each_child(|child| self.visit(child, depth, 0)),
        });
    }

    fn count(&mut self, variable: Var, depth: u32, arguments: usize) {
        let entry = self.entry(variable);
        entry.count = (entry.count + 1).min(2);
        entry.is_in_lambda |= depth > entry.depth;
        entry.fewest_arguments = arguments.min(entry.fewest_arguments.into()) as u16;
    }

    fn entry(&mut self, variable: Var) -> &mut Occurrence {
        let index = variable.0 as usize;
        if self.0.len() <= index {
            self.0.resize(index + 1, UNUSED);
        }
        &mut self.0[index]
    }
}
