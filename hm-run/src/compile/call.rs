//! Calls. A callee's frame starts at its arguments, and the register below them holds the way back
//! until the result takes its place.

use super::assembler::Label;
use super::{Compiler, Destination};
use crate::bytecode::Instruction::*;
use crate::bytecode::Register;
use crate::language::Expr;

/// With more arguments than this, a tail call does not look for those that can go straight into place.
const MOST_IN_PLACE: usize = 16;

impl<'a> Compiler<'a> {
    pub(super) fn call(&mut self, function: &'a Expr, arguments: &'a [Expr], to: Destination) {
        let Some((entry, is_strict)) = self.known_function(function, arguments.len()) else {
            let function = self.operand(function);
            return self.apply(function, arguments, to);
        };
        match (arguments.split_at(is_strict.len()), to) {
            ((own, []), Destination::Caller) => self.tail_call(entry, own, &is_strict),
            ((own, []), Destination::Register(result)) => {
                self.direct_call(entry, own, &is_strict, result)
            }
            ((own, rest), _) => {
                let function = self.out.reserve(1);
                self.direct_call(entry, own, &is_strict, function);
                self.out.top = function + 1;
                self.apply(function, rest, to);
            }
        }
    }

    fn direct_call(
        &mut self,
        entry: Label,
        arguments: &'a [Expr],
        is_strict: &[bool],
        result: Register,
    ) {
        let link = self.link_for(result);
        for (argument, &is_needed) in arguments.iter().zip(is_strict) {
            let register = self.out.reserve(1);
            self.argument(argument, is_needed, register);
        }
        self.out.emit(Call(link, entry));
        self.copy(result, link);
    }

    fn apply(&mut self, function: Register, arguments: &'a [Expr], to: Destination) {
        let result = if let Destination::Register(result) = to {
            Some((result, self.link_for(result)))
        } else {
            None
        };
        let (first, count) = (self.out.top, arguments.len() as u32);
        for argument in arguments {
            let register = self.out.reserve(1);
            self.delay(argument, register);
        }
        let Some((result, link)) = result else {
            return self.out.emit(TailApply(first, function, count));
        };
        self.out.emit(Apply(link, function, count));
        self.copy(result, link);
    }

    fn link_for(&mut self, result: Register) -> Register {
        if result + 1 == self.out.top { result } else { self.out.reserve(1) }
    }

    /// Puts the arguments in the first registers, with as few moves as it easily can.
    fn tail_call(&mut self, entry: Label, arguments: &'a [Expr], is_strict: &[bool]) {
        self.out.reserve(arguments.len().saturating_sub(self.out.top as usize));
        let mut sources: Vec<Register> = Vec::new();
        for ((argument, &is_needed), place) in arguments.iter().zip(is_strict).zip(0..) {
            // The moves are made in order, so an earlier place may have been overwritten by then.
            let is_intact = |&it: &Register| it >= place || sources[it as usize] == it;
            let source = self.register_of(argument).filter(is_intact).unwrap_or_else(|| {
                let is_free = arguments.len() <= MOST_IN_PLACE
                    && !sources.contains(&place)
                    && !arguments[place as usize + 1..].iter().any(|it| self.reads(it, place));
                let register = if is_free { place } else { self.out.reserve(1) };
                self.argument(argument, is_needed, register);
                register
            });
            sources.push(source);
        }
        let mut moves: Vec<(Register, Register)> =
            (0..).zip(sources).filter(|it| it.0 != it.1).collect();
        let (to, from) = moves.pop().unwrap_or((0, 0));
        moves.into_iter().for_each(|(to, from)| self.out.emit(Move(to, from)));
        self.out.top = arguments.len() as Register;
        self.out.emit(TailCall(entry, to, from));
    }

    fn reads(&mut self, expr: &Expr, register: Register) -> bool {
        self.free.of(expr).iter().any(|it| self.registers[it] == register)
    }

    pub(super) fn copy(&mut self, to: Register, from: Register) {
        if to != from {
            self.out.emit(Move(to, from));
        }
    }
}
