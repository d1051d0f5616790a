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

use crate::language::{Builtin, Site};

/// One step of fuel covers this many instructions, or this many copied words.
pub const WORK_PER_STEP: u32 = 64;

/// A compiled program. Running it changes nothing but the cache in `live`, so threads can share it.
#[derive(Default)]
pub struct Code {
    /// The instructions, padded with `Halt` to a power of two so that the machine can mask an
    /// address.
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
    /// The text of all string literals and shared constants.
    pub text: String,
    /// The entry address of each top-level constant's thunk, unless the constant is shared.
    pub constants: Vec<Address>,
    /// The closed expressions inside functions, which may become shared constants.
    pub closed: Vec<ClosedExpression>,
    /// The objects of the shared constants, which every run reads in place. They contain no thunk,
    /// and point only at each other.
    pub shared: Vec<Word>,
    /// The largest number of registers that any function uses.
    pub max_frame_size: usize,
    /// The live registers at each instruction, indexed by address. An entry is computed when the
    /// garbage collector first needs it.
    pub live: Vec<OnceLock<Box<[Register]>>>,
}

/// A `Thunk` instruction whose value does not depend on the program's arguments.
pub struct ClosedExpression {
    pub address: Address,
    /// For each value that the thunk captures, the address of the closed expression that made it.
    pub captured: Vec<Address>,
}

impl Code {
    /// A pointer to [`Code::shared`] has this added to its index, which puts it past any heap.
    pub const SHARED_BASE: usize = 0xFF00_0000;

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

    /// The code of a thunk that applies its first captured value to the other two.
    pub const APPLY_TWO: Address = 18;
    /// The first of five pairs of instructions, each the code of a thunk that selects one field.
    const SELECTORS: Address = 19;
    // These are the code of thunks that call the builtin of the same name.
    pub const APPEND: Address = 29;
    pub const SEARCH_INFIX: Address = 31;
    pub const LENT_SIZE: Address = 33;
    pub const TAKE_UNTIL: Address = 35;
    pub const DROP_UNTIL: Address = 37;
    pub const SHOW_INT: Address = 39;

    pub const ROUTINES: [Instruction; 41] = {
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
            TailApply(1, 0, 2),
            Unpack(1, 1, 0, 0),
            Return(1),
            Unpack(1, 1, 0, 1),
            Return(1),
            Unpack(1, 1, 0, 2),
            Return(1),
            Unpack(1, 1, 0, 3),
            Return(1),
            Unpack(1, 1, 0, 4),
            Return(1),
            Instruction::call_builtin(Builtin::Append, 0, 0),
            Return(0),
            Instruction::call_builtin(Builtin::SearchInfix, 0, 0),
            Return(0),
            Instruction::call_builtin(Builtin::LentSize, 0, 0),
            Return(0),
            Instruction::call_builtin(Builtin::TakeUntil, 0, 0),
            Return(0),
            Instruction::call_builtin(Builtin::DropUntil, 0, 0),
            Return(0),
            Instruction::call_builtin(Builtin::ShowInt, 0, 0),
            Return(0),
        ]
    };

    /// Returns the code of a thunk that selects the field at `position`, which is less than five.
    pub const fn selector(position: usize) -> Address {
        Code::SELECTORS + 2 * position as Address
    }

    /// Returns `count` words at a pointer's index, which is in `heap` or in a shared constant.
    #[inline(always)]
    pub fn words<'w>(&'w self, heap: &'w [Word], index: usize, count: usize) -> &'w [Word] {
        match heap.get(index..index + count) {
            Some(words) => words,
            None => &self.shared[index - Code::SHARED_BASE..][..count],
        }
    }

    /// Returns the header value and the items of an operand list.
    #[inline(always)]
    pub fn list(&self, list: ListId) -> (u32, &[u32]) {
        let (head, rest) = self.lists[list as usize..].split_at(Code::LIST_ITEMS_OFFSET);
        (head[0], &rest[..head[1] as usize])
    }
}
