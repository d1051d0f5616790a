//! Finds the *closed* expressions inside functions, such as `Set.fromList ["NL", "BE"]`, whose
//! value is the same in every call.
//!
//! Each is compiled as a thunk, which is built where the expression stands. That changes neither
//! how often it is evaluated nor how long its value lives. If `constants.rs` can evaluate the thunk
//! in advance, it replaces the instruction with a load of the value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Compiler;
use crate::bytecode::{Address, Register};
use crate::language::{Expr, Kind, Primitive, Var, with_stack};

#[derive(Default)]
pub struct Closed {
    /// The identities of the largest closed expressions that have not been compiled yet.
    pending: FxHashSet<usize>,
    /// The address of each compiled one's thunk, keyed by its identity.
    thunks: FxHashMap<usize, Address>,
    /// The same address, for each variable that is bound to a closed expression.
    variables: FxHashMap<Var, Address>,
}

/// How many nodes enclose the outermost binder on which an expression depends.
type Depth = u32;

/// The [`Depth`] of an expression that depends on no binder.
const INDEPENDENT: Depth = Depth::MAX;

impl Closed {
    pub fn of(definitions: &[Expr]) -> Closed {
        let mut analyser = Analyser::default();
        for function in definitions.iter().filter(|definition| definition.has_lambda()) {
            analyser.visit(function, 1);
            analyser.found.clear();
        }
        Closed { pending: analyser.in_functions.into_iter().collect(), ..Closed::default() }
    }
}

#[derive(Default)]
struct Analyser {
    /// The depth of each variable's binder. A variable for a closed expression is `INDEPENDENT`.
    binders: FxHashMap<Var, Depth>,
    /// The closed expressions that may yet turn out to be part of a larger one.
    found: Vec<usize>,
    /// Those in the body of a function, which evaluating anything around that function does not
    /// reach.
    in_functions: Vec<usize>,
}

impl Analyser {
    /// Returns the depth on which `expr` depends, and records the largest closed parts of it.
    fn visit(&mut self, expr: &Expr, depth: Depth) -> Depth {
        let (first_inside, mut outermost) = (self.found.len(), INDEPENDENT);
        expr.kind().for_each_binder(|binder| _ = self.binders.insert(binder, depth));
        with_stack(|| match expr.kind() {
            _ if expr.is_data() => {}
            Kind::Variable(variable) => outermost = self.binders[variable],
            Kind::Let(variable, value, body) | Kind::Force(variable, value, body) => {
                outermost = self.visit(value, depth + 1);
                if self.found.last() == Some(&value.identity()) {
                    self.binders.insert(*variable, INDEPENDENT);
                }
                outermost = outermost.min(self.visit(body, depth + 1));
            }
            other => {
                outermost = match other {
                    Kind::Jump(label, _) => self.binders[label],
                    // A host's function is called anew in each run.
                    Kind::Primitive(Primitive::Host, ..) => 0,
                    _ => INDEPENDENT,
                };
                other.for_each_child(|part| outermost = outermost.min(self.visit(part, depth + 1)));
            }
        });
        match expr.kind() {
            Kind::Fail(..) => self.found.truncate(first_inside),
            Kind::Lambda(..) => self.in_functions.extend(self.found.drain(first_inside..)),
            _ if outermost >= depth && !expr.is_atom() => {
                self.found.truncate(first_inside);
                self.found.push(expr.identity());
            }
            _ => {}
        }
        outermost
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn is_closed(&self, expr: &Expr) -> bool {
        self.closed.pending.contains(&expr.identity())
    }

    /// Builds the thunk of a closed expression, and marks it if all that it captures is marked.
    pub(super) fn delay_closed(&mut self, expr: &'a Expr, to: Register) {
        self.closed.pending.remove(&expr.identity());
        let captured = self.make_closure(expr, to);
        let thunk_of = |variable| self.closed.variables.get(variable).copied();
        let captured = captured.iter().map(thunk_of).collect::<Option<Vec<Address>>>();
        if let Some(address) = captured.and_then(|captured| self.out.mark_closed(captured)) {
            self.closed.thunks.insert(expr.identity(), address);
        }
    }

    /// Records that `variable` is bound to `value`, which has just been compiled into `register`.
    pub(super) fn bind(&mut self, variable: Var, value: &Expr, register: Register) {
        self.registers.insert(variable, register);
        if let Some(&address) = self.closed.thunks.get(&value.identity()) {
            self.closed.variables.insert(variable, address);
        }
    }
}
