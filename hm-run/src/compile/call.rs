//! Compiles calls. A callee's frame starts at its arguments. The register just below them, called
//! the *link*, holds the return address until the result overwrites it.

use super::assembler::Label;
use super::{Compiler, Destination};
use crate::bytecode::Instruction::*;
use crate::bytecode::{Instruction, Register};
use crate::language::{Builtin, Expr};

/// With more arguments than this, a tail call does not try to compute each argument directly in its
/// final register.
const MAX_IN_PLACE_ARGUMENTS: usize = 16;

impl<'a> Compiler<'a> {
    pub(super) fn call(&mut self, function: &'a Expr, arguments: &'a [Expr], to: Destination) {
        let Some((entry, is_strict)) = self.known_function(function, arguments.len()) else {
            let function = self.operand(function);
            return self.apply(function, arguments, to);
        };
        match (arguments.split_at(is_strict.len()), to) {
            ((saturating, []), Destination::Caller) => {
                self.tail_call(entry, saturating, &is_strict)
            }
            ((saturating, []), Destination::Register(result)) => {
                self.direct_call(entry, saturating, &is_strict, result)
            }
            ((saturating, rest), _) => {
                let function = self.out.reserve(1);
                self.direct_call(entry, saturating, &is_strict, function);
                self.out.top = function + 1;
                self.apply(function, rest, to);
            }
        }
    }

    pub(super) fn call_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &'a [Expr],
        to: Destination,
    ) {
        self.with_result_register(to, |this, result| {
            if this.make_chunk(builtin, arguments, result).is_some() {
                return;
            }
            let first = this.out.top;
            for (argument, &is_needed) in arguments.iter().zip(builtin.strictness()) {
                let register = this.out.reserve(1);
                this.builtin_argument(argument, is_needed, register);
            }
            for _ in builtin.arity()..builtin.registers() {
                let register = this.out.reserve(1);
                this.load_int(0, register);
            }
            // The builtin evaluates a thunk inside an argument through the register after them.
            this.out.reserve(1);
            this.out.emit(Instruction::call_builtin(builtin, result, first));
            if builtin == Builtin::Append && matches!(to, Destination::Register(_)) {
                this.out.emit(Force(result));
            }
        });
    }

    /// Puts an argument of a builtin in `to`, which is the topmost register. A builtin evaluates
    /// its arguments itself, so a field is only loaded.
    fn builtin_argument(&mut self, expr: &'a Expr, is_needed: bool, to: Register) {
        if is_needed && expr.as_selection().is_some() {
            self.out.top = to;
            self.operand(expr);
        } else {
            self.argument(expr, is_needed, to);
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

    /// Calls an unknown function, whose arguments are therefore all lazy.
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

    /// Returns the link register for a call. This is `result` itself if that is the topmost
    /// register, which saves a move.
    fn link_for(&mut self, result: Register) -> Register {
        if result + 1 == self.out.top { result } else { self.out.reserve(1) }
    }

    /// Emits a tail call. The arguments must end up in the first registers, and a greedy choice
    /// keeps the number of moves low.
    fn tail_call(&mut self, entry: Label, arguments: &'a [Expr], is_strict: &[bool]) {
        self.out.reserve(arguments.len().saturating_sub(self.out.top as usize));
        let mut sources: Vec<Register> = Vec::new();
        for ((argument, &is_needed), target) in arguments.iter().zip(is_strict).zip(0..) {
            // The moves run in order, so a lower register may be overwritten before this move reads
            // it.
            let is_intact =
                |&source: &Register| source >= target || sources[source as usize] == source;
            let source = self.register_of(argument).filter(is_intact).unwrap_or_else(|| {
                let is_free = arguments.len() <= MAX_IN_PLACE_ARGUMENTS
                    && !sources.contains(&target)
                    && !arguments[target as usize + 1..]
                        .iter()
                        .any(|later| self.reads(later, target));
                let register = if is_free { target } else { self.out.reserve(1) };
                self.argument(argument, is_needed, register);
                register
            });
            sources.push(source);
        }
        let mut moves: Vec<(Register, Register)> =
            (0..).zip(sources).filter(|pair| pair.0 != pair.1).collect();
        let (to, from) = moves.pop().unwrap_or((0, 0));
        moves.into_iter().for_each(|(to, from)| self.out.emit(Move(to, from)));
        self.out.top = arguments.len() as Register;
        self.out.emit(TailCall(entry, to, from));
    }

    /// Returns whether a free variable of `expr` lives in `register`.
    fn reads(&mut self, expr: &Expr, register: Register) -> bool {
        self.free.of(expr).iter().any(|variable| self.registers[variable] == register)
    }

    pub(super) fn copy(&mut self, to: Register, from: Register) {
        if to != from {
            self.out.emit(Move(to, from));
        }
    }
}
