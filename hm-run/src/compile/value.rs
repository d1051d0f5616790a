//! Compiles expressions strictly: the code computes the value now.

use super::{CompiledGlobal, Compiler, Destination};
use crate::bytecode::Instruction::*;
use crate::bytecode::{Instruction, Register};
use crate::language::{Expr, Kind, Literal, Primitive as Op, Var, with_stack};

impl<'a> Compiler<'a> {
    /// Emits code that evaluates `expr` to weak head normal form, and sends the value to `to`.
    pub(super) fn value(&mut self, expr: &'a Expr, to: Destination) {
        let (top, site) = (self.out.top, self.out.site);
        if let Kind::Apply(.., own_site)
        | Kind::Primitive(.., own_site)
        | Kind::Builtin(.., own_site)
        | Kind::Fail(.., own_site) = expr.kind()
        {
            self.out.site = own_site.or(site);
        }
        with_stack(|| match expr.kind() {
            _ if self.is_closed(expr) => self.reference(expr, to),
            Kind::Apply(function, arguments, _) => self.call(function, arguments, to),
            Kind::Builtin(builtin, arguments, _) => self.call_builtin(*builtin, arguments, to),
            Kind::Primitive(op, operands, _) => {
                self.with_result_register(to, |this, result| this.primitive(*op, operands, result));
                operands.iter().for_each(|operand| self.note_evaluated(operand));
            }
            Kind::Let(variable, value, body) => {
                let is_strict = self.strictness.is_strict(*variable);
                let register = if is_strict { self.operand(value) } else { self.delayed(value) };
                self.evaluated
                    .extend((is_strict && !may_stay_unevaluated(value)).then_some(*variable));
                self.bind(*variable, value, register);
                self.value(body, to);
            }
            Kind::Force(variable, value, body) => {
                let register = self.evaluated_operand(value);
                self.evaluated.push(*variable);
                self.bind(*variable, value, register);
                self.value(body, to);
            }
            Kind::LetRec(bindings, body) => {
                self.let_rec(bindings);
                self.value(body, to);
            }
            Kind::Case(value, arms, default) => self.case(value, arms, default.as_ref(), to),
            Kind::Join(label, parameters, rhs, body) => {
                self.join(*label, parameters, rhs, body, to)
            }
            Kind::Jump(label, arguments) => self.jump(*label, arguments),
            Kind::Fail(cause, message, _) => {
                let message = self.delayed(message);
                self.out.emit(Fail(*cause, message));
            }
            _ if expr.is_value() => {
                self.with_result_register(to, |this, result| this.delay(expr, result))
            }
            _ => self.reference(expr, to),
        });
        (self.out.top, self.out.site) = (top, site);
    }

    /// Evaluates a variable, a top-level definition or a closed expression, which may be a thunk.
    fn reference(&mut self, expr: &'a Expr, to: Destination) {
        let register = self.delayed(expr);
        match to {
            Destination::Caller => self.out.emit(Return(register)),
            Destination::Register(result) => {
                if !expr.is_atom() || !self.is_evaluated(expr) {
                    self.out.emit(Force(register));
                }
                self.copy(result, register);
            }
        }
    }

    /// Calls `make` with a register for the result. In tail position, this then emits a `Return` of
    /// that register.
    pub(super) fn with_result_register(
        &mut self,
        to: Destination,
        make: impl FnOnce(&mut Self, Register),
    ) {
        match to {
            Destination::Register(result) => make(self, result),
            Destination::Caller => {
                let result = self.out.reserve(1);
                make(self, result);
                self.out.emit(Return(result));
            }
        }
    }

    /// Returns a register for an expression whose value will be needed. An atom or a field is only
    /// loaded, and the instruction that reads the register evaluates it.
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

    /// Returns a register that holds the evaluated value of `expr`.
    fn evaluated_operand(&mut self, expr: &'a Expr) -> Register {
        let register = self.operand(expr);
        if may_stay_unevaluated(expr) && !self.is_evaluated(expr) {
            self.out.emit(Force(register));
            self.note_evaluated(expr);
        }
        register
    }

    /// Puts an argument in `to`. If the callee needs it and it is not an atom, it is evaluated now.
    pub(super) fn argument(&mut self, expr: &'a Expr, is_needed: bool, to: Register) {
        if is_needed && !expr.is_atom() {
            self.value(expr, Destination::Register(to))
        } else {
            self.delay(expr, to)
        }
    }

    /// Returns registers for two operands. The first operand is evaluated before the second, unless
    /// the second is an atom or a primitive operation.
    pub(super) fn operands(&mut self, first: &'a Expr, second: &'a Expr) -> (Register, Register) {
        let is_plain = second.is_atom() || matches!(second.kind(), Kind::Primitive(..));
        let first = if is_plain { self.operand(first) } else { self.evaluated_operand(first) };
        (first, self.operand(second))
    }

    fn primitive(&mut self, op: Op, operands: &'a [Expr], result: Register) {
        if let (Op::Host, Some(function)) = (op, small_literal(&operands[0])) {
            let arguments: Vec<Register> =
                operands[1..].iter().map(|operand| self.evaluated_operand(operand)).collect();
            let list = self.out.list(function as u32, &arguments);
            return self.out.emit(CallHost(result, list));
        }
        let (first, second) = (&operands[0], &operands[operands.len() - 1]);
        type WithImmediate = fn(Register, Register, i32) -> Instruction;
        let with_immediate: Option<(WithImmediate, &Expr, i32)> =
            match (op, small_literal(first), small_literal(second)) {
                (Op::Add, _, Some(k)) => Some((AddSmall, first, k)),
                (Op::Add, Some(k), _) => Some((AddSmall, second, k)),
                (Op::Subtract, _, Some(k)) => Some((AddSmall, first, -k)),
                (Op::Multiply, _, Some(k)) => Some((MultiplySmall, first, k)),
                (Op::Multiply, Some(k), _) => Some((MultiplySmall, second, k)),
                (Op::Div, _, Some(k @ 1..)) if k.count_ones() == 1 => {
                    Some((|a, b, k| ShiftRight(a, b, k.ilog2()), first, k))
                }
                (Op::Mod, _, Some(k @ 1..)) if k.count_ones() == 1 => Some((Mask, first, k - 1)),
                (Op::Div, _, Some(k @ 1..)) => Some((DivSmall, first, k)),
                (Op::Mod, _, Some(k @ 1..)) => Some((ModSmall, first, k)),
                _ => None,
            };
        if let Some((instruction, other, k)) = with_immediate {
            let other = self.operand(other);
            return self.out.emit(instruction(result, other, k));
        }
        if self.with_float_constant(op, first, second, result).is_some() {
            return;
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
            Op::FloatDivide => FloatDivide(result, b, c),
            Op::ToFloat => ToFloat(result, b),
            _ => Primitive(op, result, b, c),
        });
    }

    /// Emits an operation on a `Double` and a literal as one instruction, if there is one for it.
    fn with_float_constant(
        &mut self,
        op: Op,
        first: &'a Expr,
        second: &'a Expr,
        result: Register,
    ) -> Option<()> {
        let (other, k) = match (op, first.kind(), second.kind()) {
            (Op::FloatSubtract, _, &Kind::Literal(Literal::Double(k))) => (first, -k),
            (Op::FloatAdd | Op::FloatMultiply, _, &Kind::Literal(Literal::Double(k))) => (first, k),
            (Op::FloatAdd | Op::FloatMultiply, &Kind::Literal(Literal::Double(k)), _) => {
                (second, k)
            }
            _ => return None,
        };
        // The operand is in a register that is in use already, or in the next one.
        let (a, _) = u16::try_from(result)
            .ok()
            .zip(u16::try_from(self.out.top).ok())
            .filter(|_| !k.is_nan())?;
        let instruction =
            if op == Op::FloatMultiply { FloatMultiplyConstant } else { FloatAddConstant };
        let b = self.operand(other) as u16;
        self.out.emit(instruction(a, b, k));
        Some(())
    }

    fn join(
        &mut self,
        label: Var,
        parameters: &'a [Var],
        rhs: &'a Expr,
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
        self.branch(rhs, to);
        self.end_branches(end, to);
    }

    fn jump(&mut self, label: Var, arguments: &'a [Expr]) {
        let (start, parameters, first) = self.joins[&label];
        for ((argument, &parameter), register) in arguments.iter().zip(parameters).zip(first..) {
            self.argument(argument, self.strictness.is_strict(parameter), register);
        }
        self.out.emit(Jump(start));
    }

    /// If `function` is a top-level function that takes at most `given` arguments, returns its
    /// entry and whether it is strict in each parameter.
    pub(super) fn known_function(
        &mut self,
        function: &Expr,
        given: usize,
    ) -> Option<(u32, Vec<bool>)> {
        let Kind::Linked(id, _) = *function.kind() else { return None };
        let CompiledGlobal::Function(entry) = self.global(id) else { return None };
        let parameters = Some(self.definitions[id.0].parameters())
            .filter(|parameters| parameters.len() <= given)?;
        Some((
            entry,
            parameters
                .iter()
                .map(|&parameter| self.strictness.is_strict_in(id, parameter))
                .collect(),
        ))
    }
}

/// Returns whether [`Compiler::operand`] may leave `expr` unevaluated.
fn may_stay_unevaluated(expr: &Expr) -> bool {
    expr.is_atom() || expr.as_selection().is_some()
}

/// Returns the value of an `Int` literal, if both it and its negation fit in an immediate operand.
pub(super) fn small_literal(expr: &Expr) -> Option<i32> {
    let Kind::Literal(Literal::Int(value)) = *expr.kind() else { return None };
    small_number(value)
}

pub(super) fn small_number(value: i64) -> Option<i32> {
    (value.unsigned_abs() <= i32::MAX as u64).then_some(value as i32)
}
