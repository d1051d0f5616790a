//! The bytecode that `compile` produces and `machine` runs. As in Lua, instructions operate on the
//! registers of a call frame.
//!
//! Every register holds one 64-bit [`Word`]. Jumps within a function only go forwards, so every
//! loop is a call.
//!
//! | File | Contents |
//! |---|---|
//! | `instruction.rs` | the instruction set |
//! | `word.rs` | how values are encoded |
//! | `liveness.rs` | which registers are live, for the garbage collector |

mod instruction;
mod liveness;
mod word;

use std::sync::OnceLock;

pub use instruction::{Address, Instruction, ListId, Register};
pub use word::{INDEX_SHIFT, TAG_SHIFT, Word};

use crate::language::Site;

/// One step of fuel covers this many instructions, or this many copied words.
pub const WORK_PER_STEP: u32 = 64;

/// A compiled program. Running it changes nothing but the cache in `live`, so threads can share it.
#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// The first free register at each instruction, indexed by address. For a tail call, this is
    /// the callee's arity.
    pub tops: Vec<Register>,
    /// The source location to report if an instruction fails, indexed by address.
    pub sites: Vec<Site>,
    /// The entry address of each function, in ascending order.
    pub functions: Vec<Address>,
    /// The operand lists, stored one after another. Each list is a header value, a length, and that
    /// many items. The instruction decides what the header means.
    pub lists: Vec<u32>,
    /// The code points of all string literals. The last one of each literal has [`Code::LAST_CHAR`]
    /// set.
    pub text: Vec<u32>,
    /// The entry address of each top-level constant's thunk.
    pub constants: Vec<Address>,
    /// The largest number of registers that any function uses.
    pub max_frame_size: usize,
    /// The live registers at each instruction, indexed by address. An entry is computed when the
    /// garbage collector first needs it.
    pub live: Vec<OnceLock<Box<[Register]>>>,
}

impl Code {
    /// The bit that marks the last character of a string literal in [`Code::text`].
    pub const LAST_CHAR: u32 = 1 << 31;

    /// The offset of an operand list's items, which follow its header value and its length.
    pub const LIST_ITEMS_OFFSET: usize = 2;

    // These are the addresses of the built-in routines, with which every program's code starts.
    pub const UPDATE: Address = 0;
    pub const APPLY_REST: Address = 1;
    /// Evaluates `r0`.
    pub const EVALUATE: Address = 2;
    /// `r0 ← r0 r2`
    pub const APPLY: Address = 4;
    /// `r1 ← head r0`, evaluated, and `r0 ← tail r0`. For an empty list, `r1 ← -1`.
    pub const NEXT_ITEM: Address = 7;
    /// The branch of [`Code::NEXT_ITEM`] for an empty list.
    const NEXT_ITEM_EMPTY: Address = 11;
    /// The code of a thunk that stands for a host's number that does not fit in an `Int`.
    pub const REJECT_NUMBER: Address = 13;
    /// Calls the program's root on the arguments from `r1` onwards, and puts the result in `r0`.
    /// The assembler fills in the root's address.
    pub const START: Address = 14;
    /// The code of a thunk that converts a host's map or set to a tree.
    pub const BUILD_TREE: Address = 16;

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
            Uncons(1, 0, Code::NEXT_ITEM_EMPTY),
            Force(1),
            Move(0, 2),
            Halt,
            Load(1, Word::from_i32(-1)),
            Halt,
            RejectNumber(0),
            Call(0, 0),
            Halt,
            BuildTree(0),
            Return(0),
        ]
    };

    /// Returns the head and the tail of a string literal.
    #[inline(always)]
    pub fn split_text(text: &[u32], literal: Word) -> (Word, Word) {
        let code = text[literal.index()];
        let tail =
            if code & Code::LAST_CHAR == 0 { Word::text(literal.index() + 1) } else { Word::NIL };
        (Word::from_i32((code & !Code::LAST_CHAR) as i32), tail)
    }

    /// Returns the header value and the items of an operand list.
    #[inline(always)]
    pub fn list(&self, list: ListId) -> (u32, &[u32]) {
        let (head, rest) = self.lists[list as usize..].split_at(Code::LIST_ITEMS_OFFSET);
        (head[0], &rest[..head[1] as usize])
    }
}
