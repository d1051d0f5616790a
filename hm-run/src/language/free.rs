//! The free variables of what may become a closure.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Expr, Kind, Var, with_stack};

/// Closures nest as deep as a `do` block is long, so each one's variables are found only once.
pub struct FreeVariables {
    /// By identity. The expression is kept, so that no other can take that over.
    known: FxHashMap<usize, (Expr, Rc<[Var]>)>,
    /// How many variables have been listed in all.
    pub listed: usize,
    /// Once it has listed more than this, its answers are incomplete.
    most: usize,
}

/// The variables of a smaller expression are quicker to find again than to keep.
const WORTH_KEEPING: usize = 16;

impl FreeVariables {
    pub fn new(most: usize) -> FreeVariables {
        FreeVariables { known: FxHashMap::default(), listed: 0, most }
    }

    pub fn is_exhausted(&self) -> bool {
        self.listed > self.most
    }

    /// In ascending order.
    pub fn of(&mut self, expr: &Expr) -> Rc<[Var]> {
        if let Some((_, variables)) = self.known.get(&expr.identity()) {
            return variables.clone();
        }
        let (mut used, mut bound) = (Vec::new(), Vec::new());
        with_stack(|| self.gather(expr, &mut used, &mut bound));
        // The program will be refused, so the closures around this one need not be worked out.
        if self.is_exhausted() {
            return Rc::new([]);
        }
        bound.sort_unstable();
        used.sort_unstable();
        used.dedup();
        used.retain(|it| bound.binary_search(it).is_err());
        let variables: Rc<[Var]> = used.into();
        self.listed += variables.len();
        if expr.size() >= WORTH_KEEPING {
            self.known.insert(expr.identity(), (expr.clone(), variables.clone()));
        }
        variables
    }

    fn gather(&mut self, root: &Expr, used: &mut Vec<Var>, bound: &mut Vec<Var>) {
        let mut pending = vec![root];
        while let Some(expr) = pending.pop() {
            expr.kind().for_each_binder(|it| bound.push(it));
            // A constructor is built in place, so it is the fields that become closures.
            let mut delayed = |child| match Expr::kind(child) {
                Kind::Construct(..) => pending.push(child),
                _ if child.size() < WORTH_KEEPING => pending.push(child),
                _ if self.is_exhausted() => {}
                _ => used.extend(&*self.of(child)),
            };
            match expr.kind() {
                Kind::Variable(variable) => used.push(*variable),
                Kind::Construct(_, parts) | Kind::Jump(_, parts) => parts.iter().for_each(delayed),
                Kind::Lambda(_, only) | Kind::Fail(_, only, _) => delayed(only),
                Kind::Apply(rest, arguments, _) => {
                    arguments.iter().for_each(delayed);
                    pending.push(rest);
                }
                Kind::Let(_, value, rest) => {
                    delayed(value);
                    pending.push(rest);
                }
                Kind::LetRec(bindings, rest) => {
                    bindings.iter().for_each(|it| delayed(&it.1));
                    pending.push(rest);
                }
                other => other.for_each_child(|child| pending.push(child)),
            }
        }
    }
}
