//! Code for an expression that may never be needed. It evaluates nothing, and cannot fail.
//!
//! A value is built at once. Anything else becomes a thunk, unless a *guess* succeeds: arithmetic on
//! numbers that happen to be evaluated is cheaper than its thunk, and keeps a counter from piling up.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::small;
use super::{CompiledGlobal, Compiler, Destination};
use crate::bytecode::Instruction::*;
use crate::bytecode::{Instruction, Register, Word};
use crate::language::{Constructor, Expr, Kind, Literal, Primitive as Op, Var, with_stack};

/// The most nodes in an expression that is guessed at.
const LARGEST_GUESS: usize = 9;

impl<'a> Compiler<'a> {
    /// A register that stands for `expr`.
    pub(super) fn delayed(&mut self, expr: &'a Expr) -> Register {
        self.register_of(expr).unwrap_or_else(|| {
            let register = self.out.reserve(1);
            self.delay(expr, register);
            register
        })
    }

    pub(super) fn delay(&mut self, expr: &'a Expr, to: Register) {
        let top = self.out.top;
        match expr.kind() {
            Kind::Variable(variable) => self.copy(to, self.registers[variable]),
            Kind::Literal(literal) => self.load(literal, to),
            Kind::Linked(id, _) => {
                let load = match self.entry(*id) {
                    CompiledGlobal::Function(entry) => {
                        LoadFunction(to, entry, self.definitions[id.0].parameters().len() as u32)
                    }
                    CompiledGlobal::Constant(index) => LoadConstant(to, index),
                };
                self.out.emit(load);
            }
            Kind::Construct(constructor, fields) => {
                with_stack(|| self.construct(constructor, fields, to))
            }
            _ if self.is_harmless(expr) => self.value(expr, Destination::Register(to)),
            _ if self.delay_call(expr, to).is_some() => {}
            _ => {
                self.guess(expr, to);
                self.close(expr, to);
            }
        }
        self.out.top = top;
    }

    fn load(&mut self, literal: &Literal, to: Register) {
        let load = match *literal {
            Literal::Int(value) => return self.load_int(value, to),
            Literal::Char(value) => return self.load_int(u32::from(value).into(), to),
            Literal::Double(value) => {
                Word::from_double(value).map_or(LoadWide(to, value.to_bits()), |it| Load(to, it))
            }
            Literal::Text(ref text) => Load(to, self.out.text(text)),
        };
        self.out.emit(load);
    }

    pub(super) fn load_int(&mut self, value: i64, to: Register) {
        self.out.emit(Word::from_int(value).map_or(LoadWide(to, value as u64), |it| Load(to, it)));
    }

    /// The last field comes first, so that a long list holds no heads while its tail is built.
    fn construct(
        &mut self,
        &Constructor { tag, .. }: &Constructor,
        fields: &'a [Expr],
        to: Register,
    ) {
        let mut registers: Vec<Register> = fields.iter().rev().map(|it| self.delayed(it)).collect();
        registers.reverse();
        let instruction = match (&registers[..], u16::try_from(tag)) {
            ([], _) => Load(to, Word::constructor(tag)),
            (&[first, second], Ok(tag)) => Pair(tag, to, first, second),
            _ => Construct(to, self.out.list(tag, &registers)),
        };
        self.out.emit(instruction);
    }

    /// A thunk starts with what it has captured in its first registers, just as a function does with
    /// its arguments. So a call with cheap arguments needs no code of its own.
    fn delay_call(&mut self, expr: &'a Expr, to: Register) -> Option<()> {
        let Kind::Apply(function, arguments, _) = expr.kind() else { return None };
        let (entry, parameters) = self.known_function(function, arguments.len())?;
        if parameters.len() < arguments.len()
            || !arguments.iter().all(|it| it.is_atom() || is_guessable(it))
        {
            return None;
        }
        let registers: Vec<Register> = arguments.iter().map(|it| self.delayed(it)).collect();
        let captured = self.out.list(0, &registers);
        self.out.emit(Thunk(to, entry, captured));
        Some(())
    }

    /// Whether it is arithmetic that cannot fail, on what has been evaluated.
    fn is_harmless(&self, expr: &Expr) -> bool {
        let mut is_harmless = is_guessable(expr);
        if is_harmless {
            expr.walk(|part| {
                is_harmless &= match part.kind() {
                    Kind::Primitive(op, ..) => !op.can_fail(),
                    _ => self.is_evaluated(part),
                }
            });
        }
        is_harmless
    }

    /// Makes a closure or a thunk, and gives the variables that it captures.
    fn close(&mut self, expr: &'a Expr, to: Register) -> Rc<[Var]> {
        let captured = self.free.of(expr);
        let registers: Vec<Register> = captured.iter().map(|it| self.registers[it]).collect();
        let (parameters, body) = (expr.parameters(), expr.body());
        let (entry, arity) =
            (self.later(parameters, captured.clone(), body), parameters.len() as u32);
        let instruction = match (arity, &registers[..]) {
            (0, _) => Thunk(to, entry, self.out.list(0, &registers)),
            (_, []) => LoadFunction(to, entry, arity),
            _ => Closure(to, entry, self.out.list(arity, &registers)),
        };
        self.out.emit(instruction);
        captured
    }

    /// Each binding first captures a placeholder for those that do not exist yet.
    pub(super) fn knot(&mut self, bindings: &'a [(Var, Expr)]) {
        let first = self.out.reserve(bindings.len());
        let own: FxHashMap<Var, Register> = bindings.iter().map(|it| it.0).zip(first..).collect();
        self.registers.extend(&own);
        (first..self.out.top).for_each(|register| self.out.emit(Load(register, Word::NIL)));
        let mut patches: Vec<Instruction> = Vec::new();
        for ((_, value), register) in bindings.iter().zip(first..) {
            let captured = self.close(value, register);
            let later = (0..)
                .zip(&*captured)
                .filter_map(|(at, it)| Some((at, *own.get(it).filter(|&&it| it >= register)?)));
            patches.extend(later.map(|(position, from)| Patch(register, position, from)));
        }
        patches.into_iter().for_each(|patch| self.out.emit(patch));
    }

    /// The instruction that is emitted next is skipped if the guess succeeds.
    fn guess(&mut self, expr: &'a Expr, to: Register) {
        if is_guessable(expr) {
            self.guess_number(expr, to, true);
        } else if let Some((record, position, _)) =
            expr.as_selection().filter(|it| !it.2.pattern.is_extern())
        {
            self.out.emit(GuessField(to, self.registers[&record], position));
        }
    }

    fn guess_number(&mut self, expr: &'a Expr, to: Register, is_last: bool) {
        let Kind::Primitive(op, operands, _) = expr.kind() else { return self.delay(expr, to) };
        let mut operand = |it: &'a Expr| {
            self.register_of(it).unwrap_or_else(|| {
                let register = self.out.reserve(1);
                if self.is_harmless(it) {
                    self.delay(it, register)
                } else {
                    self.guess_number(it, register, false)
                };
                register
            })
        };
        let (first, second) = (&operands[0], &operands[operands.len() - 1]);
        let guess = match (op, small(second)) {
            (Op::Add, Some(k)) => GuessAdd(is_last, to, operand(first), k),
            (Op::Subtract, Some(k)) => GuessAdd(is_last, to, operand(first), -k),
            _ => {
                let b = operand(first);
                Guess(*op, is_last, to, b, if operands.len() == 1 { b } else { operand(second) })
            }
        };
        self.out.emit(guess);
    }
}

fn is_guessable(expr: &Expr) -> bool {
    (2..=LARGEST_GUESS).contains(&expr.size()) && is_arithmetic(expr)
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
