//! What the compiler makes and the machine runs: instructions over registers, and words.

mod instruction;
mod liveness;
mod word;

use std::sync::OnceLock;

pub use instruction::{Address, Instruction, List, Register};
pub use word::Word;

use crate::language::Site;

/// One step of fuel pays for this many instructions, or words that they copy.
pub const WORK_PER_STEP: u32 = 64;

/// A compiled program. Running it changes nothing here, so threads can share it.
#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// By address: the first register that is not in use, or the arity for a tail call.
    pub tops: Vec<Register>,
    /// By address: what to blame.
    pub sites: Vec<Site>,
    /// Where each function starts, in order.
    pub functions: Vec<Address>,
    /// Each [`List`] is a number, a length and that many items.
    pub lists: Vec<u32>,
    /// The characters of all literals. The last one of each has [`Code::LAST`] set.
    pub text: Vec<u32>,
    /// The thunks of the top-level constants.
    pub constants: Vec<Address>,
    /// The most registers that any function uses.
    pub largest_frame: usize,
    /// By address: the registers that are still to be read, once the collector has asked.
    pub live: Vec<OnceLock<Box<[Register]>>>,
}

impl Code {
    pub const LAST: u32 = 1 << 31;

    // Every program starts with these routines.
    pub const UPDATE: Address = 0;
    pub const APPLY_REST: Address = 1;
    /// Evaluates `r0`.
    pub const EVALUATE: Address = 2;
    /// `r0 ← r0 r2`
    pub const APPLY: Address = 4;
    /// `r1 ← head r0`, evaluated, and `r0 ← tail r0`. For an empty list, `r1 ← -1`.
    pub const NEXT_ITEM: Address = 7;
    /// The thunk of a host's number that is no `Int`.
    pub const REJECT: Address = 13;
    /// `r0 ←` the program's root, on the arguments from `r1`. The assembler fills in where that is.
    pub const START: Address = 14;
    /// The thunk of a host's map or set.
    pub const ARRANGE: Address = 16;

    pub const ROUTINES: [Instruction; 18] = {
        use Instruction::*;
        [
            Update,
            ApplyRest,
            Force(0),
            Halt,
            Apply(1, 0, 1),
            Move(0, 1),
            Halt,
            Uncons(1, 0, 11),
            Force(1),
            Move(0, 2),
            Halt,
            Load(1, Word::from_i32(-1)),
            Halt,
            Reject(0),
            Call(0, 0),
            Halt,
            Arrange(0),
            Return(0),
        ]
    };

    /// The head and the tail of a string literal.
    #[inline(always)]
    pub fn split_text(text: &[u32], literal: Word) -> (Word, Word) {
        let code = text[literal.place()];
        let tail = if code & Code::LAST == 0 { Word::text(literal.place() + 1) } else { Word::NIL };
        (Word::from_i32((code & !Code::LAST) as i32), tail)
    }

    /// The number of a list, and its items.
    #[inline(always)]
    pub fn list(&self, list: List) -> (u32, &[u32]) {
        let (head, rest) = self.lists[list as usize..].split_at(2);
        (head[0], &rest[..head[1] as usize])
    }
}
