//! Liveness analysis, which turns the last use of a variable on each path into a [`Node::Move`].
//! Any other use copies the value. The code is visited from its end to its start.

use rustc_hash::{FxHashMap, FxHashSet};

use super::capture::free_variables;
use crate::ir::{Expr, Label, Node, Pattern, Program, Var};

#[derive(Default)]
struct Liveness {
    /// The variables that later code uses.
    live: FxHashSet<Var>,
    /// The same variables in the order of their discovery, so that a branch can be undone.
    trail: Vec<Var>,
    /// The variables that each handler adds to those that are live after its `Try`.
    handlers: FxHashMap<Label, Vec<Var>>,
}

pub fn find_last_uses(program: &mut Program<'_>) {
    for function in &mut program.functions {
        Liveness::default().visit(&mut function.body);
    }
}

impl Liveness {
    /// Marks a variable as live, and returns whether it was not.
    fn revive(&mut self, variable: Var) -> bool {
        let is_new = self.live.insert(variable);
        self.trail.extend(is_new.then_some(variable));
        is_new
    }

    fn revive_all(&mut self, variables: Vec<Var>) {
        for variable in variables {
            self.revive(variable);
        }
    }

    /// Visits one of several paths, and returns the variables that only it has made live.
    fn visit_branch(&mut self, branch: &mut Expr) -> Vec<Var> {
        let mark = self.trail.len();
        self.visit(branch);
        let mut added = self.trail.split_off(mark);
        added.retain(|variable| self.live.remove(variable));
        added
    }

    fn visit(&mut self, expr: &mut Expr) {
        self.revive_all(expr.compared_lists());
        let Expr { node, parts, .. } = expr;
        match node {
            Node::Variable(variable) => {
                if self.revive(*variable) {
                    *node = Node::Move(*variable);
                }
            }
            Node::Lambda(_) | Node::Delay => self.visit_closure(expr),
            Node::Let(variable) => {
                self.visit(&mut parts[1]);
                self.live.remove(variable);
                self.visit(&mut parts[0]);
            }
            Node::If | Node::Match(_) => {
                let mut needed = Vec::new();
                for (position, branch) in parts[1..].iter_mut().enumerate() {
                    let mut added = self.visit_branch(branch);
                    if let Node::Match(patterns) = node
                        && let Pattern::Constructor(_, fields) = &mut patterns[position]
                        && !fields.is_empty()
                    {
                        let mut used = FxHashSet::from_iter(added);
                        fields.retain(|field| used.remove(&field.1));
                        added = Vec::from_iter(used);
                    }
                    needed.append(&mut added);
                }
                self.revive_all(needed);
                self.visit(&mut parts[0]);
            }
            Node::Try(label) => {
                let needed = self.visit_branch(&mut parts[1]);
                self.handlers.insert(*label, needed);
                self.visit(&mut parts[0]);
            }
            Node::Jump(label) => self.revive_all(self.handlers[label].clone()),
            _ => {
                // A variable that is called or compared is borrowed until the others are evaluated.
                let borrowed = match node {
                    Node::Operator(_) => parts.len(),
                    Node::Apply | Node::HostCall | Node::Force => 1,
                    _ => 0,
                };
                self.revive_all(parts[..borrowed].iter().filter_map(Expr::as_variable).collect());
                parts.iter_mut().rev().for_each(|part| self.visit(part));
            }
        }
    }

    /// A closure owns what it captures. A lambda can run again, so its body never moves those.
    fn visit_closure(&mut self, closure: &mut Expr) {
        let (captured, mut inner) = (free_variables(closure), Liveness::default());
        inner.live.extend(captured.iter().filter(|_| closure.is_lambda()));
        inner.visit(&mut closure.parts[0]);
        for variable in captured {
            let node =
                if self.revive(variable) { Node::Move(variable) } else { Node::Variable(variable) };
            closure.parts.push(Expr::new(node, [], crate::types::UNIT));
        }
    }
}
