//! The instructions. Each names its result first, as `a`, and then its operands `b` and `c`.
//!
//! Any register may hold a thunk. An instruction that needs a value evaluates its operand in place and
//! then starts again, as it does after asking for memory. So each one either finishes or changes
//! nothing.

use super::Word;
use crate::language::{self, Cause};

/// A position in the current frame.
pub type Register = u32;
/// A position in the code.
pub type Address = u32;
/// A position among the program's lists.
pub type List = u32;

type R = Register;

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// `a ← b`
    Move(R, R),
    /// `a ← word`
    Load(R, Word),
    /// `a ←` a number that does not fit a word
    LoadWide(R, u64),
    /// `a ←` a top-level constant
    LoadConstant(R, u32),
    /// `a ←` the function at an address, with its arity
    LoadFunction(R, Address, u32),
    /// Evaluates `a`
    Force(R),

    /// `a ← op b c`. The ten that follow are its commonest cases
    Primitive(language::Primitive, R, R, R),
    Add(R, R, R),
    Subtract(R, R, R),
    Multiply(R, R, R),
    AddSmall(R, R, i32),
    MultiplySmall(R, R, i32),
    /// The divisor is positive, as in the next
    DivSmall(R, R, i32),
    ModSmall(R, R, i32),
    FloatAdd(R, R, R),
    FloatSubtract(R, R, R),
    FloatMultiply(R, R, R),

    /// `a ← op b c` if that needs no evaluation, no memory and cannot fail. With the flag, success
    /// skips the next instruction, which makes a thunk. Without it, failure spoils `a` for the next guess
    Guess(language::Primitive, bool, R, R, R),
    /// The same for `b + k`
    GuessAdd(bool, R, R, i32),
    /// The same, with the flag, for a field of `b`
    GuessField(R, R, u32),

    /// `a ←` a constructor, with the list's number for its tag and the list's registers for fields
    Construct(R, List),
    /// The same for a tag and the two fields `b` and `c`
    Pair(u16, R, R, R),
    /// `a ←` a function that captures the list's registers. The list's number is its arity
    Closure(R, Address, List),
    /// `a ←` a thunk that captures the list's registers
    Thunk(R, Address, List),
    /// The closure or thunk `a` captures `c` at a position, which ties a knot
    Patch(R, u32, R),
    /// `a, a+1, … ←` some fields of `b`, from a position on
    Unpack(u8, R, R, u32),
    /// `a ←` the field at a position of `b`, which may be in the host's memory
    Fetch(R, R, u32),
    /// `a, a+1 ←` the head and the tail of `b`, or jumps if that is empty
    Uncons(R, R, Address),

    Jump(Address),
    /// Jumps to the list's item for the tag of `a`
    Switch(R, List),
    /// Jumps unless `a` has a tag. Those that follow compare `a` with `b` or with a number
    UnlessTag(R, u32, Address),
    UnlessEqual(R, R, Address),
    UnlessLess(R, R, Address),
    UnlessAtMost(R, R, Address),
    UnlessEqualSmall(R, i32, Address),
    UnlessLessSmall(R, i32, Address),
    UnlessGreaterSmall(R, i32, Address),
    UnlessFloat(language::Primitive, R, R, Address),

    /// `a ←` the function at an address, on the arguments from `a+1`
    Call(R, Address),
    /// `b ← c`, and then this frame becomes that of the function at an address
    TailCall(Address, R, R),
    /// The same after two such moves, in order
    TailCallMoving(Address, [(u16, u16); 2]),
    /// Like the first, after `b ← c + k`, which is how most loops end
    TailCallAdding(i16, Address, R, R),
    /// `a ←` the function `b`, on some number of arguments from `a+1`
    Apply(R, R, u32),
    /// The same in place of this frame, with the arguments from `a`
    TailApply(R, R, u32),
    /// `a ←` the host's function with the list's number, on the list's registers
    CallHost(R, List),
    /// Gives the value of `a` to the caller
    Return(R),
    /// The same for a new `Pair`
    ReturnPair(u16, R, R),
    /// Ends the run with the message `a`
    Fail(Cause, R),
    /// Ends the run, since the host's number `a` is no `Int`
    Reject(R),
    /// `a ←` the tree of the host's map or set `a`
    Arrange(R),
    /// Pays some steps for a long stretch without a call
    Pay(u32),

    /// Never runs. A frame that returns here first overwrites a thunk with its value
    Update,
    /// A function has returned, and its result takes the arguments that were left over
    ApplyRest,
    /// Gives control back
    Halt,
}

use Instruction::*;

impl Instruction {
    /// Where it may go on within its function, other than at the next instruction.
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Jump(to) | Uncons(.., to) | UnlessTag(.., to) | UnlessFloat(.., to) => Some(to),
            UnlessEqual(.., to) | UnlessLess(.., to) | UnlessAtMost(.., to) => Some(to),
            UnlessEqualSmall(.., to) | UnlessLessSmall(.., to) | UnlessGreaterSmall(.., to) => {
                Some(to)
            }
            _ => None,
        }
    }

    /// The function or thunk that it refers to.
    pub fn entry_mut(&mut self) -> Option<&mut Address> {
        match self {
            LoadFunction(_, entry, _) | Closure(_, entry, _) | Thunk(_, entry, _) => Some(entry),
            Call(_, entry) | TailCall(entry, ..) | TailCallAdding(_, entry, ..) => Some(entry),
            TailCallMoving(entry, _) => Some(entry),
            _ => None,
        }
    }

    /// Whether it can skip the next instruction, so that nothing may be put between the two.
    pub fn may_skip(self) -> bool {
        matches!(self, Guess(_, true, ..) | GuessAdd(true, ..) | GuessField(..))
    }

    /// Whether the next instruction can follow it.
    pub fn goes_on(self) -> bool {
        !matches!(self, Jump(_) | Switch(..) | Return(_) | ReturnPair(..) | Fail(..) | Halt)
            && !matches!(
                self,
                TailCall(..) | TailCallMoving(..) | TailCallAdding(..) | TailApply(..) | Reject(_)
            )
    }
}
