//! Compiles expressions lazily: the code evaluates no thunk and cannot fail, because the value may
//! never be needed.
//!
//! A literal, a constructor or a lambda is built at once, and so is cheap arithmetic that is known
//! to be safe. Any other computation becomes a thunk, unless *speculation* succeeds at run time.
//! Arithmetic on numbers that happen to be evaluated is cheaper than its thunk, and doing it early
//! keeps a counter from becoming a chain of thunks. Showing such a number is speculated too.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::small_literal;
use super::{CompiledGlobal, Compiler, Destination};
use crate::bytecode::Instruction::*;
use crate::bytecode::{Code, Instruction, Register, Word};
use crate::language::{
    Builtin, Constructor, Expr, Kind, Literal, Primitive as Op, Var, with_stack,
};

/// The largest expression that is speculated, in nodes.
const MAX_SPECULATED_SIZE: usize = 9;

impl<'a> Compiler<'a> {
    /// Returns a register that holds `expr`, possibly as a thunk.
    pub(super) fn delayed(&mut self, expr: &'a Expr) -> Register {
        self.register_of(expr).unwrap_or_else(|| {
            let register = self.out.reserve(1);
            self.delay(expr, register);
            register
        })
    }

    /// Puts `expr` in the register `to`, possibly as a thunk.
    pub(super) fn delay(&mut self, expr: &'a Expr, to: Register) {
        let top = self.out.top;
        match expr.kind() {
            Kind::Variable(variable) => self.copy(to, self.registers[variable]),
            Kind::Literal(literal) => self.load(literal, to),
            Kind::Linked(id, _) => {
                let load = match self.global(*id) {
                    CompiledGlobal::Function(entry) => {
                        LoadFunction(to, entry, self.definitions[id.0].parameters().len() as u32)
                    }
                    CompiledGlobal::Constant(index) => LoadConstant(to, index),
                };
                self.out.emit(load);
            }
            _ if self.is_closed(expr) => self.delay_closed(expr, to),
            Kind::Construct(constructor, fields) => {
                with_stack(|| self.construct(constructor, fields, to))
            }
            Kind::Builtin(builtin, arguments, _)
                if with_stack(|| self.make_chunk(*builtin, arguments, to)).is_some() => {}
            Kind::Builtin(Builtin::ShowInt, arguments, _)
                if small_literal(&arguments[0]).is_some() && is_cheap(&arguments[1]) =>
            {
                with_stack(|| self.speculate_show(arguments, to))
            }
            _ if self.is_safe_now(expr) => self.value(expr, Destination::Register(to)),
            _ if self.delay_call(expr, to).is_some() => {}
            _ => {
                self.speculate(expr, to);
                self.make_closure(expr, to);
            }
        }
        self.out.top = top;
    }

    fn load(&mut self, literal: &Literal, to: Register) {
        let load = match *literal {
            Literal::Int(value) => return self.load_int(value, to),
            Literal::Char(value) => return self.load_int(u32::from(value).into(), to),
            Literal::Double(value) => Word::from_double(value)
                .map_or(LoadWide(to, value.to_bits()), |word| Load(to, word)),
            Literal::Text(ref text) => Load(to, self.out.text(text)),
        };
        self.out.emit(load);
    }

    pub(super) fn load_int(&mut self, value: i64, to: Register) {
        self.out
            .emit(Word::from_int(value).map_or(LoadWide(to, value as u64), |word| Load(to, word)));
    }

    /// Builds a constructor. The fields are built from last to first, so that no register holds the
    /// head of a long list while its tail is built.
    fn construct(
        &mut self,
        &Constructor { tag, .. }: &Constructor,
        fields: &'a [Expr],
        to: Register,
    ) {
        // If `to` is a temporary that has just been reserved for a last field, the last field of
        // that can use it too. A list of any length then takes two registers.
        let is_temporary = self.last_field == Some(to);
        let mut registers = Vec::with_capacity(fields.len());
        for field in fields.iter().rev() {
            registers.push(match field.kind() {
                Kind::Construct(..) if registers.is_empty() => {
                    let register = if is_temporary { to } else { self.out.reserve(1) };
                    let outer = self.last_field.replace(register);
                    self.delay(field, register);
                    self.last_field = outer;
                    register
                }
                _ => self.delayed(field),
            });
        }
        registers.reverse();
        let instruction = match (&registers[..], u16::try_from(tag)) {
            ([], _) => Load(to, Word::constructor(tag)),
            (&[first, second], Ok(tag)) => Pair(tag, to, first, second),
            _ => Construct(to, self.out.list(tag, &registers)),
        };
        self.out.emit(instruction);
    }

    /// Builds a chunk if the call appends a list to packed text, and otherwise returns `None`. A
    /// chunk is a value, so it needs no thunk.
    pub(super) fn make_chunk(
        &mut self,
        builtin: Builtin,
        arguments: &'a [Expr],
        to: Register,
    ) -> Option<()> {
        let is_literal = matches!(arguments[0].kind(), Kind::Literal(Literal::Text(_)));
        (builtin == Builtin::Prepend || (builtin == Builtin::Append && is_literal)).then(|| {
            let (rest, text) = (self.delayed(&arguments[1]), self.delayed(&arguments[0]));
            self.out.emit(Pair(Word::CHUNK_TAG as u16, to, text, rest));
        })
    }

    /// Shows a number at once if it turns out to be evaluated. A line such as
    /// `"item " ++ show n ++ ": " ++ show price` is then one piece of text, in place of a chain of
    /// thunks that every later step would have to go through.
    fn speculate_show(&mut self, arguments: &'a [Expr], to: Register) {
        let rest = self.delayed(&arguments[2]);
        let first = self.out.reserve(Builtin::SpeculateShowInt.registers());
        self.copy(first + 2, rest);
        self.delay(&arguments[1], first + 1);
        self.delay(&arguments[0], first);
        self.out.emit(Instruction::call_builtin(Builtin::SpeculateShowInt, to, first));
    }

    /// Builds the thunk of a saturated call to a known function with cheap arguments, or returns
    /// `None` if `expr` is not such a call.
    ///
    /// A thunk starts with its captured values in its first registers, just as a function starts
    /// with its arguments. So this thunk can use the function's code, and needs none of its own.
    fn delay_call(&mut self, expr: &'a Expr, to: Register) -> Option<()> {
        let (Kind::Apply(_, arguments, _) | Kind::Builtin(Builtin::Append, arguments, _)) =
            expr.kind()
        else {
            return None;
        };
        if !arguments.iter().all(is_cheap) {
            return None;
        }
        let entry = match expr.kind() {
            Kind::Apply(function, ..) => {
                let (entry, parameters) = self.known_function(function, arguments.len())?;
                (parameters.len() == arguments.len()).then_some(entry)?
            }
            _ => self.out.routine(Code::APPEND),
        };
        let registers: Vec<Register> =
            arguments.iter().map(|argument| self.delayed(argument)).collect();
        self.out.thunk(to, entry, &registers);
        Some(())
    }

    /// Returns whether `expr` is cheap arithmetic that cannot fail, on operands that are known to
    /// be evaluated.
    fn is_safe_now(&self, expr: &Expr) -> bool {
        let mut is_safe_now = can_speculate(expr);
        if is_safe_now {
            expr.walk(|part| {
                is_safe_now &= match part.kind() {
                    Kind::Primitive(Op::Div | Op::Mod | Op::Quot | Op::Rem, operands, _) => {
                        small_literal(&operands[1]).is_some_and(|divisor| divisor > 0)
                    }
                    Kind::Primitive(op, ..) => !op.can_fail(),
                    _ => self.is_evaluated(part),
                }
            });
        }
        is_safe_now
    }

    /// Builds a closure or a thunk, and returns the variables that it captures.
    pub(super) fn make_closure(&mut self, expr: &'a Expr, to: Register) -> Rc<[Var]> {
        let captured = self.free.of(expr);
        let registers: Vec<Register> =
            captured.iter().map(|variable| self.registers[variable]).collect();
        let (parameters, body) = (expr.parameters(), expr.body());
        let (entry, arity) =
            (self.enqueue(parameters, captured.clone(), body), parameters.len() as u32);
        match (arity, &registers[..]) {
            (0, _) => self.out.thunk(to, entry, &registers),
            (_, []) => self.out.emit(LoadFunction(to, entry, arity)),
            _ => {
                let list = self.out.list(arity, &registers);
                self.out.emit(Closure(to, entry, list));
            }
        }
        captured
    }

    /// Builds the bindings of a `let rec`. Each closure first captures placeholders for itself and
    /// for the later bindings, and is patched once they all exist.
    pub(super) fn let_rec(&mut self, bindings: &'a [(Var, Expr)]) {
        let first = self.out.reserve(bindings.len());
        let group_registers: FxHashMap<Var, Register> =
            bindings.iter().map(|binding| binding.0).zip(first..).collect();
        self.registers.extend(&group_registers);
        (first..self.out.top).for_each(|register| self.out.emit(Load(register, Word::NIL)));
        let mut patches: Vec<Instruction> = Vec::new();
        for ((_, value), register) in bindings.iter().zip(first..) {
            let captured = self.make_closure(value, register);
            let later = (0..).zip(&*captured).filter_map(|(at, variable)| {
                Some((at, *group_registers.get(variable).filter(|&&from| from >= register)?))
            });
            patches.extend(later.map(|(position, from)| Patch(register, position, from)));
        }
        patches.into_iter().for_each(|patch| self.out.emit(patch));
    }

    /// Emits a speculative evaluation of `expr`, if its form allows that. On success, the machine
    /// skips the instruction that is emitted next.
    fn speculate(&mut self, expr: &'a Expr, to: Register) {
        if can_speculate(expr) {
            self.speculate_arithmetic(expr, to, true);
        } else if let Some((record, position, _)) =
            expr.as_selection().filter(|selection| !selection.2.pattern.is_extern())
        {
            self.out.emit(SpeculateField(to, self.registers[&record], position));
        }
    }

    /// Speculates arithmetic. `is_last` is true for the outermost operation, which is emitted last.
    fn speculate_arithmetic(&mut self, expr: &'a Expr, to: Register, is_last: bool) {
        let Kind::Primitive(op, operands, _) = expr.kind() else { return self.delay(expr, to) };
        let mut operand = |part: &'a Expr| {
            self.register_of(part).unwrap_or_else(|| {
                let register = self.out.reserve(1);
                if self.is_safe_now(part) {
                    self.delay(part, register)
                } else {
                    self.speculate_arithmetic(part, register, false)
                };
                register
            })
        };
        let (first, second) = (&operands[0], &operands[operands.len() - 1]);
        let instruction = match (op, small_literal(second)) {
            (Op::Add, Some(k)) => SpeculateAdd(is_last, to, operand(first), k),
            (Op::Subtract, Some(k)) => SpeculateAdd(is_last, to, operand(first), -k),
            _ => {
                let b = operand(first);
                Speculate(
                    *op,
                    is_last,
                    to,
                    b,
                    if operands.len() == 1 { b } else { operand(second) },
                )
            }
        };
        self.out.emit(instruction);
    }
}

fn is_cheap(expr: &Expr) -> bool {
    expr.is_atom() || can_speculate(expr)
}

fn can_speculate(expr: &Expr) -> bool {
    (2..=MAX_SPECULATED_SIZE).contains(&expr.size()) && is_arithmetic(expr)
}

fn is_arithmetic(expr: &Expr) -> bool {
    use Op::*;
    match expr.kind() {
        Kind::Variable(_) | Kind::Literal(_) => true,
        Kind::Primitive(op, operands, _) => {
            let is_cheap =
                matches!(op, Add | Subtract | Multiply | Div | Mod | Quot | Rem | ToFloat)
                    || matches!(
                        op,
                        FloatAdd | FloatSubtract | FloatMultiply | FloatDivide | FloatNegate
                    );
            is_cheap && operands.iter().all(is_arithmetic)
        }
        _ => false,
    }
}
