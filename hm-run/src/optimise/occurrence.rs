//! Occurrence analysis: how each variable is used, which decides whether its value can be inlined.

use crate::language::{Expr, Kind, Var};

#[derive(Clone, Copy)]
pub struct Occurrence {
    /// The number of uses: 0, 1, or 2 for two or more.
    pub count: u8,
    /// Whether a use is inside a lambda that does not enclose the binding, and so may run many
    /// times.
    pub is_in_lambda: bool,
    /// The smallest number of arguments that any use applies the variable to.
    pub min_arguments: u16,
    /// How many lambdas enclose the binding.
    depth: u32,
}

/// The occurrences, indexed by variable. Each entry comes from the most recently analysed
/// expression that binds the variable.
#[derive(Default)]
pub struct Occurrences(Vec<Occurrence>);

/// The table grows by this many entries at a time.
const GROWTH: usize = 64;

const UNUSED: Occurrence =
    Occurrence { count: 0, is_in_lambda: false, min_arguments: u16::MAX, depth: 0 };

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

    /// Counts the uses in `expr`, which is inside `depth` lambdas and is applied to `arguments`
    /// arguments. Uses in the right-hand side of a dead binding do not count.
    fn visit(&mut self, expr: &Expr, mut depth: u32, arguments: usize) {
        if expr.is_data() {
            return;
        }
        if let Kind::Variable(variable) = expr.kind() {
            return self.count(*variable, depth, arguments);
        }
        depth += u32::from(matches!(expr.kind(), Kind::Lambda(..)));
        expr.kind().for_each_binder(|binder| *self.entry(binder) = Occurrence { depth, ..UNUSED });
        expr.descend(|| match expr.kind() {
            Kind::Apply(function, given, _) => {
                self.visit(function, depth, given.len());
                given.iter().for_each(|argument| self.visit(argument, depth, 0));
            }
            Kind::Jump(label, given) => {
                self.count(*label, depth, 0);
                given.iter().for_each(|argument| self.visit(argument, depth, 0));
            }
            Kind::Let(bound, value, body) | Kind::Join(bound, _, value, body) => {
                self.visit(body, depth, 0);
                if !self.is_dead(*bound) {
                    self.visit(value, depth, 0);
                }
            }
            Kind::LetRec(bindings, body) => {
                self.visit(body, depth, 0);
                if !bindings.iter().all(|binding| self.is_dead(binding.0)) {
                    bindings.iter().for_each(|binding| self.visit(&binding.1, depth, 0));
                }
            }
            other => other.for_each_child(|child| self.visit(child, depth, 0)),
        });
    }

    fn count(&mut self, variable: Var, depth: u32, arguments: usize) {
        let entry = self.entry(variable);
        entry.count = (entry.count + 1).min(2);
        entry.is_in_lambda |= depth > entry.depth;
        entry.min_arguments = arguments.min(entry.min_arguments.into()) as u16;
    }

    fn entry(&mut self, variable: Var) -> &mut Occurrence {
        let index = variable.0 as usize;
        if self.0.len() <= index {
            self.0.resize((index + 1).next_multiple_of(GROWTH), UNUSED);
        }
        &mut self.0[index]
    }
}
