//! Simplifies bindings. Output bindings wait on a stack until the expression that they enclose is
//! finished. This floats a `let` out of a scrutinee, or out of the function of a call, without a
//! separate rewrite.

use super::call::CallArguments;
use super::unfolding::MAX_UNFOLDING_SIZE;
use super::{Context, KnownValue, Operand, Replacement, Simplifier};
use crate::language::{Arm, Expr, Kind, Pattern, Var};

/// The most bindings that are floated out of a thunk. With more, the thunk stays, even if all that
/// it does is allocate.
const MAX_FLOATED_BINDINGS: usize = 16;

/// An entry of the stack of pending bindings. GHC calls these floats.
pub enum PendingBinding {
    Let(Var, Expr),
    LetRec(Vec<(Var, Expr)>),
    Force(Var, Expr),
    /// A `case` with one arm, which has this pattern and these fields. The enclosed expression
    /// becomes the arm's body.
    Unpack(Expr, Pattern, Vec<(u32, Var)>),
    /// Restores what was known about a variable when the scope ends. It produces no code.
    RestoreKnown(Var, Option<KnownValue>),
}

impl Simplifier<'_> {
    /// Runs `make`, and wraps its result in the bindings that it leaves pending.
    pub(super) fn scope(&mut self, make: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let mark = self.pending.len();
        let body = make(self);
        self.wrap(mark, body)
    }

    /// Pops the pending bindings above `mark`, and wraps them around `body`.
    fn wrap(&mut self, mark: usize, body: Expr) -> Expr {
        if self.pending.len() == mark {
            return body;
        }
        self.pending.drain(mark..).rev().fold(body, |body, pending| match pending {
            PendingBinding::Let(variable, value) | PendingBinding::Force(variable, value)
                if matches!(body.kind(), Kind::Variable(result) if *result == variable) => value,
            PendingBinding::Let(variable, value) => Kind::Let(variable, value, body).into(),
            PendingBinding::LetRec(bindings) => Kind::LetRec(bindings, body).into(),
            PendingBinding::Force(variable, value) => Kind::Force(variable, value, body).into(),
            PendingBinding::Unpack(value, pattern, fields) => {
                value.case([Arm { pattern, fields, body }], None)
            }
            PendingBinding::RestoreKnown(variable, before) => {
                match before {
                    Some(known) => self.known.insert(variable, known),
                    None => self.known.remove(&variable),
                };
                body
            }
        })
    }

    /// Records a fact about an output variable, which holds until the current scope ends.
    pub(super) fn record_known(&mut self, variable: Var, known: KnownValue) {
        let before = self.known.insert(variable, known);
        self.pending.push(PendingBinding::RestoreKnown(variable, before));
    }

    /// Binds an input variable to `value`, which is dropped, inlined or shared according to how the
    /// variable is used. `is_in_lambda` means that all the uses end up inside a lambda, as they do
    /// after a partial application.
    pub(super) fn bind(
        &mut self,
        variable: Var,
        context: Context,
        value: Operand,
        is_in_lambda: bool,
    ) {
        let occurrence = self.occurrences.of(variable);
        if occurrence.count == 0 {
            return;
        }
        let value = self.resolve(value);
        let may_repeat = is_in_lambda || occurrence.is_in_lambda;
        let replacement =
            if occurrence.count == 1 && (!may_repeat || !value.0.parameters().is_empty()) {
                Replacement::Suspended(value)
            } else {
                Replacement::Atom(self.share(value))
            };
        self.replace(variable, context, replacement);
    }

    /// Binds the variable of a `let`. A selection of one field from a shared value is not inlined,
    /// but stays a selector thunk, which the garbage collector can evaluate. In `let (line, rest) =
    /// break p text`, this lets `line` be freed while it is consumed.
    pub(super) fn bind_let(&mut self, variable: Var, value: Operand) {
        let context = value.1;
        let is_shared = |whole| self.occurrences.of(whole).count > 1;
        if self.occurrences.is_dead(variable)
            || !value.0.as_selection().is_some_and(|selection| is_shared(selection.0))
        {
            return self.bind(variable, context, value, false);
        }
        let atom = self.share(value);
        self.replace(variable, context, Replacement::Atom(atom));
    }

    pub(super) fn bind_recursive(&mut self, bindings: &[(Var, Expr)], context: Context) {
        if bindings.iter().all(|binding| self.occurrences.is_dead(binding.0)) {
            return;
        }
        let variables: Vec<Var> =
            bindings.iter().map(|binding| self.rename(binding.0, context)).collect();
        let values = bindings.iter().map(|binding| self.simplify_scoped(&binding.1, context));
        let bindings = variables.into_iter().zip(values).collect();
        self.pending.push(PendingBinding::LetRec(bindings));
    }

    pub(super) fn force(
        &mut self,
        variable: Var,
        value: &Expr,
        body: &Expr,
        context: Context,
        call: CallArguments,
    ) -> Expr {
        let value = self.simplify(value, context, CallArguments::none());
        let atom = match *value.kind() {
            Kind::Fail(..) => return value,
            Kind::Variable(known) if self.known.contains_key(&known) => value,
            _ if value.is_value() => self.make_atom(value),
            ref kind => {
                let result = self.variables.fresh();
                let evaluated = if let Kind::Variable(itself) = *kind { itself } else { result };
                self.pending.push(PendingBinding::Force(result, value));
                self.record_known(evaluated, KnownValue::Evaluated);
                Expr::variable(evaluated)
            }
        };
        self.replace(variable, context, Replacement::Atom(atom));
        self.simplify(body, context, call)
    }

    /// Simplifies an operand and returns an atom for it. The operand is evaluated at most once,
    /// however often the atom is used.
    pub(super) fn share(&mut self, operand: Operand) -> Expr {
        let value = self.simplify_lazy(operand);
        self.make_atom(value)
    }

    /// Simplifies an operand in a lazy position. If it only allocates and then yields a value, its
    /// bindings are floated out by leaving them pending, so it needs no thunk.
    pub(super) fn simplify_lazy(&mut self, Operand(expr, context): Operand) -> Expr {
        let mark = self.pending.len();
        let value = self.simplify(&expr, context, CallArguments::none());
        let floats = &self.pending[mark..];
        let only_allocates = floats.len() <= MAX_FLOATED_BINDINGS
            && floats.iter().all(|binding| {
                !matches!(binding, PendingBinding::Force(..) | PendingBinding::Unpack(..))
            });
        if value.is_value() && only_allocates { value } else { self.wrap(mark, value) }
    }

    /// Returns an atom for an output expression, by binding it to a fresh variable if necessary.
    pub(super) fn make_atom(&mut self, mut value: Expr) -> Expr {
        if value.is_atom() {
            return value;
        }
        let variable = self.variables.fresh();
        let known = match value.kind() {
            Kind::Lambda(..) if value.size() <= MAX_UNFOLDING_SIZE => {
                Some(KnownValue::Lambda(value.clone()))
            }
            Kind::Lambda(..) => Some(KnownValue::Evaluated),
            Kind::Construct(constructor, fields) if value.size() <= MAX_UNFOLDING_SIZE => {
                let atoms: Vec<Expr> =
                    fields.iter().map(|field| self.make_atom(field.clone())).collect();
                let known = KnownValue::Constructor(
                    constructor.tag,
                    (0..).zip(atoms.iter().cloned()).collect(),
                );
                value = Expr::construct(constructor.clone(), atoms);
                Some(known)
            }
            _ => None,
        };
        self.pending.push(PendingBinding::Let(variable, value));
        known.into_iter().for_each(|known| self.record_known(variable, known));
        Expr::variable(variable)
    }
}
