//! The builtins, each of which is one Rust function. To add one, declare it in
//! `language/builtin.rs`, and give it a line in [`call`].
//!
//! A builtin runs no hm code. When it meets a thunk, it stalls like any instruction, and starts
//! again once the thunk has been evaluated. One that walks a list first replaces its arguments with
//! what is left to do, so it does no work twice and does not keep the list's start alive.
//!
//! A builtin counts its work, and pays for it when it finishes, pauses or waits for a thunk.
//! Between two such points it makes at most one pass over data that is in memory. If it lacks
//! memory, it has changed nothing and pays nothing.

mod compare;
mod cut;
mod list;
mod number;
mod sort;
mod table;
mod translate;
mod tree;

use super::memory::{Memory, Unevaluated};
use super::write::Writer;
use crate::bytecode::Word;
use crate::language::Builtin;

/// The work of passing one cell, chunk or node. That of one byte of text is 1.
const WORK_PER_CELL: usize = 8;
/// A builtin that walks a list pauses after this much work, since the list may be cyclic.
const MAX_WORK_AT_ONCE: usize = 1 << 14;

/// The most bytes that a builtin goes through for a part of its result that may never be needed.
const MAX_BYTES_AHEAD: usize = 4096;

/// The result of a builtin that declines, which is `Nothing`.
const DECLINED: Word = Word::constructor(0);
pub const JUST_TAG: u32 = 1;

/// Why a builtin has not finished.
pub enum Wait {
    Thunk(Word),
    /// The builtin has done enough work for now.
    Pause,
    /// The builtin needs this many free words in the heap.
    Heap(usize),
    /// The builtin's result does not fit an `Int`, which ends the run.
    Overflow,
}

impl From<Unevaluated> for Wait {
    #[inline(always)]
    fn from(Unevaluated(thunk): Unevaluated) -> Wait {
        Wait::Thunk(thunk)
    }
}

type Outcome<T = Word> = Result<T, Wait>;

/// One call of a builtin.
pub struct Call<'c, 'a> {
    pub writer: Writer<'c, 'a>,
    /// A copy of the builtin's registers, which replaces them if it waits for a thunk or pauses.
    pub arguments: [Word; 4],
    /// The work so far, in the units of [`WORK_PER_STEP`](crate::bytecode::WORK_PER_STEP).
    pub work: usize,
}

/// Runs a builtin. If its writer overruns the heap, the outcome is void and nothing has changed.
#[inline(always)]
pub fn call(builtin: Builtin, call: &mut Call<'_, '_>) -> Outcome {
    use Builtin::*;
    match builtin {
        Append | Prepend => call.append(),
        Length => call.length(),
        Index => call.index(),
        SplitAt => call.split_at(MAX_BYTES_AHEAD),
        Drop => call.split_at(usize::MAX),
        Translate => call.translate(),
        Break => call.break_at(),
        NextLine => call.next_line(),
        NextWord => call.next_word(),
        TakeUntil => call.take_until(),
        DropUntil => call.drop_until(),
        Equal => call.equal(),
        Compare => call.compare(),
        IsPrefix => call.is_prefix(),
        StripPrefix => call.strip_prefix(),
        IsSuffix => call.is_suffix(),
        IsInfix => call.is_infix(),
        SearchInfix => call.search_infix(),
        ShowInt => call.show_int(),
        SpeculateShowInt => call.speculate_show_int(),
        ReadsInt => call.reads_int(),
        Read(ty) => call.read(ty),
        Sort(ty) => call.sort(ty, false),
        SortByFirst(ty) => call.sort(ty, true),
        Lookup(ty) => call.lookup(ty),
        Member(ty) => call.member(ty),
        InsertElement(ty) => call.insert_element(ty),
        Insert(ty) => call.insert(ty),
        InsertWith(ty) => call.insert_with(ty),
        Accumulate(ty) => call.accumulate(ty, false),
        InsertSum(ty) => call.insert_sum(ty),
        AccumulateSum(ty) => call.accumulate(ty, true),
        LentSize => call.lent_size(),
    }
}

impl<'a> Call<'_, 'a> {
    #[inline(always)]
    fn memory(&self) -> Memory<'_, 'a> {
        self.writer.memory()
    }

    /// Returns the value of an argument.
    #[inline(always)]
    fn argument(&self, position: usize) -> Outcome {
        Ok(self.memory().value(self.arguments[position])?)
    }

    /// Returns the value of an argument that is a string, with its first pieces merged.
    #[inline(always)]
    fn string_argument(&mut self, position: usize) -> Outcome {
        let string = self.argument(position)?;
        Ok(self.writer.settle(string))
    }

    /// Stalls, and starts again with these words as the first arguments.
    #[inline(always)]
    fn resume<const N: usize, T>(&mut self, arguments: [Word; N], wait: Wait) -> Outcome<T> {
        self.arguments[..N].copy_from_slice(&arguments);
        Err(wait)
    }

    /// Finishes a builtin that could have declined.
    #[inline(always)]
    fn accept(&mut self, result: Word) -> Outcome {
        Ok(self.writer.construct(JUST_TAG, [result]))
    }

    /// Stalls unless `words` words are free, so that what is allocated next can be read back.
    #[inline(always)]
    fn reserve(&self, words: usize) -> Outcome<()> {
        if self.writer.free + words > self.writer.heap.len() {
            Err(Wait::Heap(words))
        } else {
            Ok(())
        }
    }
}

#[inline(always)]
fn bool_word(value: bool) -> Word {
    Word::constructor(value.into())
}
