//! The encoding of values in 64-bit words. The program is well typed, so a word records only how
//! its value is stored, and not its type.
//!
//! | Low bits | Value | The other bits below 32 | Bits 32 to 63 |
//! |---|---|---|---|
//! | `0` | an immediate: a 63-bit `Int`, a `Char`, a `Double` of ordinary magnitude, or a nullary constructor | a constructor's tag | |
//! | `001` | an evaluated object | a constructor's tag, or a closure's arity | its index in the heap |
//! | `011` | a thunk, which may have been evaluated | | its index in the heap |
//! | `00 101` | the rest of a range of small numbers | how many numbers are left | the first number |
//! | `01 101` | packed text among the program's literals | its length in bytes | its offset |
//! | `11 101` | packed text that the run has made | its length in bytes | its offset |
//! | `111` | a function that captures nothing | its arity | its address |
//!
//! A list is a cons cell, or one of several compact forms that stand for many cells. *Packed text*
//! is a `String` that is stored as UTF-8, and is never empty.

/// A value of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word(pub u64);

const OBJECT: u64 = 0b001;
const THUNK: u64 = 0b011;
const PACKED: u64 = 0b101;
const FUNCTION: u64 = 0b111;

/// This bit tells packed text from a range.
const TEXT: u64 = 0b1000;
/// This bit tells the run's own text from a literal.
const OF_RUN: u64 = 0b1_0000;
/// The lowest bit of the length of packed text or of a range.
const LENGTH_SHIFT: u32 = 5;

/// Selects the low bits, which say how a value is stored.
const KIND_MASK: u64 = 0b111;
/// Selects the low bits that objects and thunks have in common.
const POINTER_MASK: u64 = 0b101;
/// The lowest bit of the field that holds a tag or an arity.
pub const TAG_SHIFT: u32 = 3;
/// The lowest bit of the field that holds an index or an address.
pub const INDEX_SHIFT: u32 = 32;

/// Adding this to the bits of a `Double` clears bit 61 for zero, for the infinities, and for all
/// magnitudes from about 1e-77 to 1e77. Those numbers can then be stored as immediates.
const DOUBLE_BIAS: u64 = 1 << 60;
/// Rotating left by this much moves bit 61 to bit 0, which is clear in an immediate.
const DOUBLE_ROTATION: u32 = 3;

impl Word {
    pub const NIL: Word = Word::constructor(0);
    /// The tag of a list's ordinary cell.
    pub const CONS_TAG: u32 = 1;
    /// The tag of an object that stands for the list of all numbers between two bounds.
    pub const RANGE_TAG: u32 = 2;
    /// The tag of an object that stands for the rest of a list that the host has lent.
    pub const FOREIGN_TAG: u32 = 3;
    /// The tag of an object that stands for packed text in the host's memory. Its payload is the
    /// offsets of the text's start and end in the host's string.
    pub const LENT_TEXT_TAG: u32 = 4;
    /// The tag of a *chunk*, whose two fields are packed text and the list that follows it.
    pub const CHUNK_TAG: u32 = 5;
    /// The most bytes of text, or numbers of a range, that one word can stand for.
    pub const MAX_LENGTH: usize = (1 << (INDEX_SHIFT - LENGTH_SHIFT)) - 1;
    /// The poison value that a failed speculation leaves. It is neither a number nor a pointer.
    pub const POISON: Word = Word(FUNCTION);

    #[inline(always)]
    pub const fn from_i32(value: i32) -> Word {
        Word((value as i64 * 2) as u64)
    }

    /// Encodes an `Int` as an immediate, or returns `None` if it needs all 64 bits.
    #[inline(always)]
    pub fn from_int(value: i64) -> Option<Word> {
        value.checked_add(value).map(|doubled| Word(doubled as u64))
    }

    /// Encodes a `Double` as an immediate, or returns `None` if it has to be boxed.
    #[inline(always)]
    pub fn from_double(value: f64) -> Option<Word> {
        Some(Word(value.to_bits().wrapping_add(DOUBLE_BIAS).rotate_left(DOUBLE_ROTATION)))
            .filter(|word| word.is_immediate())
    }

    #[inline(always)]
    pub const fn constructor(tag: u32) -> Word {
        Word((tag as u64) << TAG_SHIFT)
    }

    #[inline(always)]
    pub const fn object(index: usize, tag: u32) -> Word {
        Word((index as u64) << INDEX_SHIFT | (tag as u64) << TAG_SHIFT | OBJECT)
    }

    #[inline(always)]
    pub const fn thunk(index: usize) -> Word {
        Word((index as u64) << INDEX_SHIFT | THUNK)
    }

    /// Refers to bytes of [`Code::text`](super::Code::text).
    #[inline(always)]
    pub const fn literal_text(start: usize, length: usize) -> Word {
        Word((start as u64) << INDEX_SHIFT | (length as u64) << LENGTH_SHIFT | TEXT | PACKED)
    }

    /// Refers to bytes of the run's own text.
    #[inline(always)]
    pub const fn run_text(start: usize, length: usize) -> Word {
        Word(Word::literal_text(start, length).0 | OF_RUN)
    }

    /// Packs the range from `first` to `last` into a word, or returns `None` if the numbers are too
    /// large or too many. `last` must not be less than `first`.
    #[inline(always)]
    pub fn short_range(first: i64, last: i64) -> Option<Word> {
        let (first, last) = (i32::try_from(first).ok()?, i32::try_from(last).ok()?);
        let count = u64::from(first.abs_diff(last)) + 1;
        (count <= Word::MAX_LENGTH as u64)
            .then_some(Word((first as u64) << INDEX_SHIFT | count << LENGTH_SHIFT | PACKED))
    }

    /// Returns a short range without its first `count` numbers, or text without as many bytes.
    #[inline(always)]
    pub const fn skip(self, count: usize) -> Word {
        let step: u64 = (1 << INDEX_SHIFT) - (1 << LENGTH_SHIFT);
        if count == self.length() {
            Word::NIL
        } else {
            Word(self.0.wrapping_add(count as u64 * step))
        }
    }

    /// Returns the first `count` bytes of text. `count` must not be zero.
    #[inline(always)]
    pub const fn truncate(self, count: usize) -> Word {
        Word(self.0 - (((self.length() - count) as u64) << LENGTH_SHIFT))
    }

    /// Returns the length of a short range, or of text in bytes.
    #[inline(always)]
    pub const fn length(self) -> usize {
        (self.0 as u32 >> LENGTH_SHIFT) as usize
    }

    #[inline(always)]
    pub const fn function(entry: u32, arity: u32) -> Word {
        Word((entry as u64) << INDEX_SHIFT | (arity as u64) << TAG_SHIFT | FUNCTION)
    }

    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.0 & 1 == 0
    }

    /// Returns whether the word points into the heap, at an object or a thunk.
    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.0 & POINTER_MASK == OBJECT
    }

    #[inline(always)]
    pub const fn is_object(self) -> bool {
        self.0 & KIND_MASK == OBJECT
    }

    #[inline(always)]
    pub const fn is_object_with(self, tag: u32) -> bool {
        self.0 as u32 == Word::object(0, tag).0 as u32
    }

    #[inline(always)]
    pub const fn is_thunk(self) -> bool {
        self.0 & KIND_MASK == THUNK
    }

    /// Returns whether the word is a literal or text of the run's own.
    #[inline(always)]
    pub const fn is_text(self) -> bool {
        self.0 & (TEXT | KIND_MASK) == TEXT | PACKED
    }

    #[inline(always)]
    pub const fn is_run_text(self) -> bool {
        self.0 & (OF_RUN | TEXT | KIND_MASK) == OF_RUN | TEXT | PACKED
    }

    /// Returns whether a list is packed text, in the machine's memory or the host's.
    #[inline(always)]
    pub const fn is_packed(self) -> bool {
        self.is_text() || self.is_object_with(Word::LENT_TEXT_TAG)
    }

    #[inline(always)]
    pub const fn is_short_range(self) -> bool {
        self.0 & (TEXT | KIND_MASK) == PACKED
    }

    #[inline(always)]
    pub const fn int(self) -> i64 {
        self.0 as i64 >> 1
    }

    #[inline(always)]
    pub const fn double(self) -> f64 {
        f64::from_bits(self.0.rotate_right(DOUBLE_ROTATION).wrapping_sub(DOUBLE_BIAS))
    }

    /// Returns a constructor's tag, or a function's arity.
    #[inline(always)]
    pub const fn tag(self) -> u32 {
        self.0 as u32 >> TAG_SHIFT
    }

    /// Returns the first number of a short range.
    #[inline(always)]
    pub const fn range_start(self) -> i32 {
        self.index() as i32
    }

    /// Returns the upper half of the word, which is usually an index into the heap.
    #[inline(always)]
    pub const fn index(self) -> usize {
        (self.0 >> INDEX_SHIFT) as usize
    }

    /// Returns the same word with a new index, for an object or text that has moved.
    #[inline(always)]
    pub const fn moved_to(self, index: usize) -> Word {
        Word((index as u64) << INDEX_SHIFT | self.0 as u32 as u64)
    }
}
