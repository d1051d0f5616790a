//! Bindings. Those of the output wait on a stack until the expression that they belong around is
//! finished, so a `let` inside a scrutinee or a function floats out of the way without being moved.

use super::call::CallArguments;
use super::plan::LARGEST;
use super::{Context, Known, Operand, Replacement, Simplifier};
use crate::language::{Arm, Expr, Kind, Var};

/// More bindings than this stay inside their thunk, even if it is only there to make them.
const MOST_FLOATED: usize = 16;

pub enum PendingBinding {
    Let(Var, Expr),
    LetRec(Vec<(Var, Expr)>),
    Force(Var, Expr),
    /// A `case` with one arm, whose body is still to come.
    Unpack(Expr, Arm),
    /// What was known of a variable before.
    Learnt(Var, Option<Known>),
}

impl Simplifier<'_> {
    /// Puts the bindings that `make` leaves pending around its result.
    pub(super) fn scope(&mut self, make: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let mark = self.pending.len();
        let body = make(self);
        self.wrap(mark, body)
    }

    fn wrap(&mut self, mark: usize, body: Expr) -> Expr {
        self.pending.drain(mark..).rev().fold(body, |body, pending| match pending {
            PendingBinding::Let(variable, value) | PendingBinding::Force(variable, value)
                if matches!(body.kind(), Kind::Variable(result) if *result == variable) => value,
            PendingBinding::Let(variable, value) => Kind::Let(variable, value, body).into(),
            PendingBinding::LetRec(bindings) => Kind::LetRec(bindings, body).into(),
            PendingBinding::Force(variable, value) => Kind::Force(variable, value, body).into(),
            PendingBinding::Unpack(value, arm) => value.case([Arm { body, ..arm }], None),
            PendingBinding::Learnt(variable, before) => {
                match before {
                    Some(known) => self.known.insert(variable, known),
                    None => self.known.remove(&variable),
                };
                body
            }
        })
    }

    /// It holds until the current scope ends.
    pub(super) fn learn(&mut self, variable: Var, known: Known) {
        let before = self.known.insert(variable, known);
        self.pending.push(PendingBinding::Learnt(variable, before));
    }

    /// Binds a variable of the input. `is_in_lambda` says that all its uses have come to be in one.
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
                Replacement::Moved(value)
            } else {
                Replacement::Atom(self.share(value))
            };
        self.replace(variable, context, replacement);
    }

    /// Binds the variable of a `let`. One field of a shared value stays a thunk of its own, which the
    /// collector can evaluate. In `let (line, rest) = break p text`, that lets `line` go as it is consumed.
    pub(super) fn bind_let(&mut self, variable: Var, value: Operand) {
        let context = value.1;
        let is_shared = |whole| self.occurrences.of(whole).count > 1;
        if self.occurrences.is_dead(variable)
            || !value.0.as_selection().is_some_and(|it| is_shared(it.0))
        {
            return self.bind(variable, context, value, false);
        }
        let atom = self.share(value);
        self.replace(variable, context, Replacement::Atom(atom));
    }

    pub(super) fn bind_recursive(&mut self, bindings: &[(Var, Expr)], context: Context) {
        if bindings.iter().all(|it| self.occurrences.is_dead(it.0)) {
            return;
        }
        let variables: Vec<Var> = bindings.iter().map(|it| self.rename(it.0, context)).collect();
        let values = bindings.iter().map(|it| self.closed(&it.1, context));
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
            _ if value.is_value() => self.name(value),
            ref kind => {
                let result = self.variables.fresh();
                let evaluated = if let Kind::Variable(itself) = *kind { itself } else { result };
                self.pending.push(PendingBinding::Force(result, value));
                self.learn(evaluated, Known::Evaluated);
                Expr::variable(evaluated)
            }
        };
        self.replace(variable, context, Replacement::Atom(atom));
        self.simplify(body, context, call)
    }

    /// An atom for an operand, which is evaluated at most once however often the atom is used.
    pub(super) fn share(&mut self, operand: Operand) -> Expr {
        let value = self.delayed(operand);
        self.name(value)
    }

    /// Simplifies an operand that may never be needed. If all that it would do is allocate, its
    /// bindings are left pending, and it needs no thunk.
    pub(super) fn delayed(&mut self, Operand(expr, context): Operand) -> Expr {
        let mark = self.pending.len();
        let value = self.simplify(&expr, context, CallArguments::none());
        let own = &self.pending[mark..];
        let only_allocates = own.len() <= MOST_FLOATED
            && own
                .iter()
                .all(|it| !matches!(it, PendingBinding::Force(..) | PendingBinding::Unpack(..)));
        if value.is_value() && only_allocates { value } else { self.wrap(mark, value) }
    }

    /// An atom for a value of the output.
    pub(super) fn name(&mut self, mut value: Expr) -> Expr {
        if value.is_atom() {
            return value;
        }
        let variable = self.variables.fresh();
        let known = match value.kind() {
            Kind::Lambda(..) if value.size() <= LARGEST => Some(Known::Lambda(value.clone())),
            Kind::Lambda(..) => Some(Known::Evaluated),
            Kind::Construct(constructor, fields) if value.size() <= LARGEST => {
                let atoms: Vec<Expr> = fields.iter().map(|it| self.name(it.clone())).collect();
                let known =
                    Known::Constructor(constructor.clone(), (0..).zip(atoms.clone()).collect());
                value = Expr::construct(constructor.clone(), atoms);
                Some(known)
            }
            _ => None,
        };
        self.pending.push(PendingBinding::Let(variable, value));
        known.into_iter().for_each(|known| self.learn(variable, known));
        Expr::variable(variable)
    }
}
