//! The instruction set. The comments call an instruction's registers `a`, `b` and `c`, in order,
//! and an immediate number `k`. The result, if there is one, goes in `a`.
//!
//! Any register may hold a thunk. An instruction that needs a value evaluates its operand in place
//! and then restarts, as it also does after requesting memory. So each instruction either finishes
//! or changes nothing, except that a builtin may keep its progress in its registers.

use super::Word;
use crate::language::{self, Cause};

/// An index into the current frame.
pub type Register = u32;
/// An index into the program's instructions.
pub type Address = u32;
/// The offset of an operand list in [`Code::lists`](super::Code::lists).
pub type ListId = u32;

type R = Register;

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// `a ← b`
    Move(R, R),
    /// Two moves, in order. Each is `(to, from)`.
    MoveTwo([(u16, u16); 2]),
    /// `a ← word`
    Load(R, Word),
    /// `a ←` a boxed number with these bits, which does not fit in a word.
    LoadWide(R, u64),
    /// `a ←` the top-level constant with this index.
    LoadConstant(R, u32),
    /// `a ←` the function with this address and arity, which captures nothing.
    LoadFunction(R, Address, u32),
    /// Evaluates `a` to weak head normal form.
    Force(R),

    /// `a ← op b c`. The instructions after it specialise its most common cases, and those named
    /// `Small` or `Constant` take `k` in place of `c`.
    Primitive(language::Primitive, R, R, R),
    Add(R, R, R),
    Subtract(R, R, R),
    Multiply(R, R, R),
    AddSmall(R, R, i32),
    MultiplySmall(R, R, i32),
    /// `a ← div b k`, where `k` is positive.
    DivSmall(R, R, i32),
    /// `a ← mod b k`, where `k` is positive.
    ModSmall(R, R, i32),
    /// `a ← div b (2 ^ k)`
    ShiftRight(R, R, u32),
    /// `a ← mod b (k + 1)`, where `k + 1` is a power of two.
    Mask(R, R, i32),
    FloatAdd(R, R, R),
    FloatSubtract(R, R, R),
    FloatMultiply(R, R, R),
    FloatDivide(R, R, R),
    FloatAddConstant(u16, u16, f64),
    FloatMultiplyConstant(u16, u16, f64),
    ToFloat(R, R),

    /// Speculates `a ← op b c`. This succeeds if the operands are already evaluated, the operation
    /// does not fail, and neither they nor the result is a boxed number.
    ///
    /// The flag is set on the outermost operation of an expression. Success then skips the next
    /// instruction, which would build a thunk. Without the flag, failure writes [`Word::POISON`] to
    /// `a`, so that the speculation which reads `a` fails too.
    Speculate(language::Primitive, bool, R, R, R),
    /// Speculates `a ← b + k`. The flag means the same as in [`Instruction::Speculate`].
    SpeculateAdd(bool, R, R, i32),
    /// Speculates `a ←` the field of `b` at this position. Success skips the next instruction.
    SpeculateField(R, R, u32),

    /// `a ←` a new constructor. The list's header is the tag, and its registers are the fields.
    Construct(R, ListId),
    /// `a ←` a new constructor with this tag and the two fields `b` and `c`.
    Pair(u16, R, R, R),
    /// `a ←` a new closure that captures the list's registers. The list's header is the arity.
    Closure(R, Address, ListId),
    /// `a ←` a new thunk that captures the list's registers.
    Thunk(R, Address, ListId),
    /// The same for one to three registers, whose number comes first.
    SmallThunk(u8, u16, [u16; 3], Address),
    /// Overwrites the capture at this position of the closure or thunk `a` with `b`. This ties the
    /// knot of a `let rec`.
    Patch(R, u32, R),
    /// `a, a+1, … ←` consecutive fields of `b`. The numbers are the count and the first position.
    Unpack(u8, R, R, u32),
    /// `a ←` the field of `b` at this position. `b` may be in the host's memory.
    GetField(R, R, u32),
    /// `a, a+1 ←` the head and the tail of the list `b`. Jumps instead if `b` is empty.
    Uncons(R, R, Address),

    Jump(Address),
    /// Jumps through a table: the list holds an address for each tag that `a` can have.
    Switch(R, ListId),
    /// Jumps unless `a` has this tag. The other `Unless` instructions jump unless a comparison of
    /// `a` with `b` or `k` holds.
    UnlessTag(R, u32, Address),
    UnlessEqual(R, R, Address),
    UnlessLess(R, R, Address),
    UnlessAtMost(R, R, Address),
    UnlessEqualSmall(R, i32, Address),
    UnlessLessSmall(R, i32, Address),
    UnlessGreaterSmall(R, i32, Address),
    UnlessFloat(language::Primitive, R, R, Address),
    /// Jumps unless the list `a` starts with packed text.
    UnlessPacked(R, Address),

    /// `a ←` the result of the function at this address. The arguments start at `a+1`.
    Call(R, Address),
    /// `a ← b`, and then reuses this frame for the function at this address. The arguments start at
    /// register 0.
    TailCall(Address, R, R),
    /// A tail call that first makes two moves, in order. Each is `(to, from)`.
    TailCallMoving(Address, [(u16, u16); 2]),
    /// A tail call that first does `a ← b + k`. Most loops end like this.
    TailCallAdding(i16, Address, R, R),
    /// `a ←` the result of the unknown function `b` on this many arguments, which start at `a+1`.
    Apply(R, R, u32),
    /// Tail-calls the unknown function `b` on this many arguments, which start at `a`.
    TailApply(R, R, u32),
    /// `a ←` the result of a host function. The list's header is the function's index, and its
    /// registers are the arguments.
    CallHost(R, ListId),
    /// `a ←` the result of a builtin, whose arguments start at `b`. The builtin may overwrite them,
    /// and the topmost register. The number is the position of the argument that it evaluates
    /// first.
    CallBuiltin(language::Builtin, u8, R, R),
    /// Returns the value of `a` to the caller.
    Return(R),
    /// Returns a word.
    ReturnWord(Word),
    /// Returns a new constructor with this tag and two fields.
    ReturnPair(u16, R, R),
    /// Ends the run with the message `a`.
    Fail(Cause, R),
    /// Ends the run, because the host's number `a` does not fit in an `Int`.
    RejectNumber(R),
    /// Replaces the host's map or set in `a` with the equivalent tree.
    BuildTree(R),
    /// Charges this many steps of fuel, for a long stretch of code without a call.
    ChargeFuel(u32),

    /// Marks an update frame, and is never executed. A return to this address first overwrites a
    /// thunk with its value.
    Update,
    /// Applies the result of an over-saturated call to the arguments that were left over.
    ApplyRest,
    /// Leaves the interpreter loop.
    Halt,
}

use Instruction::*;

impl Instruction {
    pub const fn call_builtin(builtin: language::Builtin, result: R, first: R) -> Instruction {
        let mut forced = 0;
        while !builtin.strictness()[forced] {
            forced += 1;
        }
        CallBuiltin(builtin, forced as u8, result, first)
    }

    /// Returns the instruction's jump target within its function. A `Switch` returns `None`,
    /// because its targets are in a list.
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Jump(to) | Uncons(.., to) | UnlessTag(.., to) | UnlessFloat(.., to) => Some(to),
            UnlessEqual(.., to) | UnlessLess(.., to) | UnlessAtMost(.., to) => Some(to),
            UnlessPacked(_, to) => Some(to),
            UnlessEqualSmall(.., to) | UnlessLessSmall(.., to) | UnlessGreaterSmall(.., to) => {
                Some(to)
            }
            _ => None,
        }
    }

    /// Returns the entry address of the function or thunk that the instruction refers to.
    pub fn entry_mut(&mut self) -> Option<&mut Address> {
        match self {
            LoadFunction(_, entry, _) | Closure(_, entry, _) | Thunk(_, entry, _) => Some(entry),
            Call(_, entry) | TailCall(entry, ..) | TailCallAdding(_, entry, ..) => Some(entry),
            TailCallMoving(entry, _) | SmallThunk(.., entry) => Some(entry),
            _ => None,
        }
    }

    /// Returns whether the instruction can skip the next one, in which case nothing may be inserted
    /// between the two.
    pub fn may_skip(self) -> bool {
        matches!(self, Speculate(_, true, ..) | SpeculateAdd(true, ..) | SpeculateField(..))
    }

    /// Returns whether execution can continue with the next instruction.
    pub fn falls_through(self) -> bool {
        !matches!(
            self,
            Jump(_) | Switch(..) | Return(_) | ReturnWord(_) | ReturnPair(..) | Fail(..) | Halt
        ) && !matches!(
            self,
            TailCall(..)
                | TailCallMoving(..)
                | TailCallAdding(..)
                | TailApply(..)
                | RejectNumber(_)
        )
    }
}
