//! Code that evaluates an expression now.

use super::{CompiledGlobal, Compiler, Destination};
use crate::bytecode::Instruction::*;
use crate::bytecode::{Instruction, Register};
use crate::language::{Expr, Kind, Literal, Primitive as Op, Var, with_stack};

impl<'a> Compiler<'a> {
    pub(super) fn value(&mut self, expr: &'a Expr, to: Destination) {
        let (top, site) = (self.out.top, self.out.site);
        if let Kind::Apply(.., own) | Kind::Primitive(.., own) | Kind::Fail(.., own) = expr.kind() {
            self.out.site = own.or(site);
        }
        with_stack(|| match expr.kind() {
            Kind::Apply(function, arguments, _) => self.call(function, arguments, to),
            Kind::Primitive(op, operands, _) => {
                self.deliver(to, |it, result| it.primitive(*op, operands, result));
                operands.iter().for_each(|it| self.note_evaluated(it));
            }
            Kind::Let(variable, value, body) => {
                let is_strict = self.strictness.is_strict(*variable);
                let register = if is_strict { self.operand(value) } else { self.delayed(value) };
                self.evaluated.extend((is_strict && !is_only_loaded(value)).then_some(*variable));
                self.registers.insert(*variable, register);
                self.value(body, to);
            }
            Kind::Force(variable, value, body) => {
                let register = self.evaluated(value);
                self.evaluated.push(*variable);
                self.registers.insert(*variable, register);
                self.value(body, to);
            }
            Kind::LetRec(bindings, body) => {
                self.knot(bindings);
                self.value(body, to);
            }
            Kind::Case(value, arms, default) => self.case(value, arms, default.as_ref(), to),
            Kind::Join(label, parameters, handler, body) => {
                self.join(*label, parameters, handler, body, to)
            }
            Kind::Jump(label, arguments) => self.jump(*label, arguments),
            Kind::Fail(cause, message, _) => {
                let message = self.delayed(message);
                self.out.emit(Fail(*cause, message));
            }
            _ if expr.is_value() => self.deliver(to, |it, result| it.delay(expr, result)),
            _ => self.reference(expr, to),
        });
        (self.out.top, self.out.site) = (top, site);
    }

    /// A variable or a definition, which may well be a thunk.
    fn reference(&mut self, expr: &'a Expr, to: Destination) {
        let register = self.delayed(expr);
        match to {
            Destination::Caller => self.out.emit(Return(register)),
            Destination::Register(result) => {
                if !self.is_evaluated(expr) {
                    self.out.emit(Force(register));
                }
                self.copy(result, register);
            }
        }
    }

    /// Sends on what `make` puts in a register.
    pub(super) fn deliver(&mut self, to: Destination, make: impl FnOnce(&mut Self, Register)) {
        match to {
            Destination::Register(result) => make(self, result),
            Destination::Caller => {
                let result = self.out.reserve(1);
                make(self, result);
                self.out.emit(Return(result));
            }
        }
    }

    /// A register for an expression that is needed. An atom or a field is left for its user to evaluate.
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Register {
        if let Some((record, _, arm)) = expr.as_selection() {
            self.unpack(self.registers[&record], arm);
            return self.out.top - 1;
        }
        self.register_of(expr).unwrap_or_else(|| {
            let register = self.out.reserve(1);
            self.argument(expr, true, register);
            register
        })
    }

    fn evaluated(&mut self, expr: &'a Expr) -> Register {
        let register = self.operand(expr);
        if is_only_loaded(expr) && !self.is_evaluated(expr) {
            self.out.emit(Force(register));
            self.note_evaluated(expr);
        }
        register
    }

    pub(super) fn argument(&mut self, expr: &'a Expr, is_needed: bool, to: Register) {
        if is_needed && !expr.is_atom() {
            self.value(expr, Destination::Register(to))
        } else {
            self.delay(expr, to)
        }
    }

    /// Both operands. The first is evaluated first, unless the second only does arithmetic.
    pub(super) fn operands(&mut self, first: &'a Expr, second: &'a Expr) -> (Register, Register) {
        let is_plain = second.is_atom() || matches!(second.kind(), Kind::Primitive(..));
        let first = if is_plain { self.operand(first) } else { self.evaluated(first) };
        (first, self.operand(second))
    }

    fn primitive(&mut self, op: Op, operands: &'a [Expr], result: Register) {
        if let (Op::Host, Some(function)) = (op, small(&operands[0])) {
            let arguments: Vec<Register> =
                operands[1..].iter().map(|it| self.evaluated(it)).collect();
            let list = self.out.list(function as u32, &arguments);
            return self.out.emit(CallHost(result, list));
        }
        let (first, second) = (&operands[0], &operands[operands.len() - 1]);
        type WithNumber = fn(Register, Register, i32) -> Instruction;
        let with_number: Option<(WithNumber, &Expr, i32)> = match (op, small(first), small(second))
        {
            (Op::Add, _, Some(k)) => Some((AddSmall, first, k)),
            (Op::Add, Some(k), _) => Some((AddSmall, second, k)),
            (Op::Subtract, _, Some(k)) => Some((AddSmall, first, -k)),
            (Op::Multiply, _, Some(k)) => Some((MultiplySmall, first, k)),
            (Op::Multiply, Some(k), _) => Some((MultiplySmall, second, k)),
            (Op::Div, _, Some(k @ 1..)) => Some((DivSmall, first, k)),
            (Op::Mod, _, Some(k @ 1..)) => Some((ModSmall, first, k)),
            _ => None,
        };
        if let Some((instruction, other, k)) = with_number {
            let other = self.operand(other);
            return self.out.emit(instruction(result, other, k));
        }
        let (b, c) = match operands {
            [only] => [self.operand(only); 2].into(),
            _ => self.operands(first, second),
        };
        self.out.emit(match op {
            Op::Add => Add(result, b, c),
            Op::Subtract => Subtract(result, b, c),
            Op::Multiply => Multiply(result, b, c),
            Op::FloatAdd => FloatAdd(result, b, c),
            Op::FloatSubtract => FloatSubtract(result, b, c),
            Op::FloatMultiply => FloatMultiply(result, b, c),
            _ => Primitive(op, result, b, c),
        });
    }

    fn join(
        &mut self,
        label: Var,
        parameters: &'a [Var],
        handler: &'a Expr,
        body: &'a Expr,
        to: Destination,
    ) {
        let (start, end, first) =
            (self.out.label(), self.out.label(), self.out.reserve(parameters.len()));
        self.joins.insert(label, (start, parameters, first));
        self.branch(body, to);
        self.out.emit(Jump(end));
        self.out.place(start);
        self.registers.extend(parameters.iter().copied().zip(first..));
        self.branch(handler, to);
        self.end_branches(end, to);
    }

    fn jump(&mut self, label: Var, arguments: &'a [Expr]) {
        let (handler, parameters, first) = self.joins[&label];
        for ((argument, &parameter), register) in arguments.iter().zip(parameters).zip(first..) {
            self.argument(argument, self.strictness.is_strict(parameter), register);
        }
        self.out.emit(Jump(handler));
    }

    /// The function that a definition is, if some number of arguments is enough for it.
    pub(super) fn known_function(
        &mut self,
        function: &Expr,
        given: usize,
    ) -> Option<(u32, Vec<bool>)> {
        let Kind::Linked(id, _) = *function.kind() else { return None };
        let CompiledGlobal::Function(entry) = self.entry(id) else { return None };
        let parameters =
            Some(self.definitions[id.0].parameters()).filter(|it| it.len() <= given)?;
        Some((entry, parameters.iter().map(|&it| self.strictness.is_strict_in(id, it)).collect()))
    }
}

/// Whether [`Compiler::operand`] may leave a thunk for it.
fn is_only_loaded(expr: &Expr) -> bool {
    expr.is_atom() || expr.as_selection().is_some()
}

/// A literal that fits in an instruction, and whose negation does too.
pub(super) fn small(expr: &Expr) -> Option<i32> {
    let Kind::Literal(Literal::Int(value)) = *expr.kind() else { return None };
    small_number(value)
}

pub(super) fn small_number(value: i64) -> Option<i32> {
    (value.unsigned_abs() <= i32::MAX as u64).then_some(value as i32)
}
