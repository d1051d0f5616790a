//! Values, each in 64 bits. Types have been checked, so a word need only say how it is stored.
//!
//! | Low bits | Is | Bits 3 to 31 | Bits 32 to 63 |
//! |---|---|---|---|
//! | `0` | an `Int` of 63 bits, a `Char`, a usual `Double`, or a constructor without fields | its tag | |
//! | `001` | an evaluated object | a constructor's tag, or a closure's arity | its place in the heap |
//! | `011` | a thunk, which may have been evaluated | | its place in the heap |
//! | `101` | the rest of a string literal | 0 | its place in the program's text |
//! | `101` | the rest of a range of small numbers | how many are left | the first |
//! | `111` | a function that captures nothing | its arity | its address |

/// A value of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word(pub u64);

const OBJECT: u64 = 0b001;
const THUNK: u64 = 0b011;
const PACKED: u64 = 0b101;
const FUNCTION: u64 = 0b111;

/// Added to a `Double`, this clears bit 61 of zero, of infinities and of all from 1e-77 to 1e77.
const DOUBLE_BIAS: u64 = 1 << 60;

impl Word {
    pub const NIL: Word = Word::constructor(0);
    /// The tags of a list's objects. A range stands for all the numbers between two, and a foreign
    /// list for the rest of one that the host has lent.
    pub const CONS_TAG: u32 = 1;
    pub const RANGE_TAG: u32 = 2;
    pub const FOREIGN_TAG: u32 = 3;
    /// What a guess that has failed leaves. It is no number and no pointer.
    pub const SPOILT: Word = Word(FUNCTION);

    #[inline(always)]
    pub const fn from_i32(value: i32) -> Word {
        Word((value as i64 * 2) as u64)
    }

    #[inline(always)]
    pub fn from_int(value: i64) -> Option<Word> {
        value.checked_add(value).map(|doubled| Word(doubled as u64))
    }

    #[inline(always)]
    pub fn from_double(value: f64) -> Option<Word> {
        Some(Word(value.to_bits().wrapping_add(DOUBLE_BIAS).rotate_left(3)))
            .filter(|it| it.is_immediate())
    }

    #[inline(always)]
    pub const fn constructor(tag: u32) -> Word {
        Word((tag as u64) << 3)
    }

    #[inline(always)]
    pub const fn object(place: usize, tag: u32) -> Word {
        Word((place as u64) << 32 | (tag as u64) << 3 | OBJECT)
    }

    #[inline(always)]
    pub const fn thunk(place: usize) -> Word {
        Word((place as u64) << 32 | THUNK)
    }

    #[inline(always)]
    pub const fn text(place: usize) -> Word {
        Word((place as u64) << 32 | PACKED)
    }

    /// The numbers from `first` to `last`, which is no smaller, if they are small and few enough.
    #[inline(always)]
    pub fn short_range(first: i64, last: i64) -> Option<Word> {
        let (first, last) = (i32::try_from(first).ok()?, i32::try_from(last).ok()?);
        let count = u64::from(first.abs_diff(last)) + 1;
        (count < 1 << 29).then_some(Word((first as u64) << 32 | count << 3 | PACKED))
    }

    /// The first number of a short range, and the list of the others.
    #[inline(always)]
    pub const fn split_short_range(self) -> (i32, Word) {
        let rest = if self.tag() == 1 {
            Word::NIL
        } else {
            Word(self.0.wrapping_add((1 << 32) - (1 << 3)))
        };
        (self.place() as i32, rest)
    }

    #[inline(always)]
    pub const fn function(entry: u32, arity: u32) -> Word {
        Word((entry as u64) << 32 | (arity as u64) << 3 | FUNCTION)
    }

    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.0 & 1 == 0
    }

    /// Whether it is an object or a thunk.
    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.0 & 0b101 == OBJECT
    }

    #[inline(always)]
    pub const fn is_object(self) -> bool {
        self.0 & 0b111 == OBJECT
    }

    #[inline(always)]
    pub const fn is_object_with(self, tag: u32) -> bool {
        self.0 as u32 == Word::object(0, tag).0 as u32
    }

    #[inline(always)]
    pub const fn is_thunk(self) -> bool {
        self.0 & 0b111 == THUNK
    }

    #[inline(always)]
    pub const fn is_text(self) -> bool {
        self.0 as u32 == PACKED as u32
    }

    #[inline(always)]
    pub const fn is_short_range(self) -> bool {
        self.0 & 0b111 == PACKED && self.tag() > 0
    }

    #[inline(always)]
    pub const fn int(self) -> i64 {
        self.0 as i64 >> 1
    }

    #[inline(always)]
    pub const fn double(self) -> f64 {
        f64::from_bits(self.0.rotate_right(3).wrapping_sub(DOUBLE_BIAS))
    }

    /// A constructor's tag, or a function's arity.
    #[inline(always)]
    pub const fn tag(self) -> u32 {
        self.0 as u32 >> 3
    }

    #[inline(always)]
    pub const fn place(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The same pointer, after its object has moved.
    #[inline(always)]
    pub const fn moved_to(self, place: usize) -> Word {
        Word((place as u64) << 32 | self.0 as u32 as u64)
    }
}
