//! The heap: objects side by side in one vector, each a header and then its payload.

use crate::bytecode::{Address, Word};

/// The words of a list's cell.
pub const CELL: usize = 3;

#[derive(Default)]
pub struct Heap {
    pub words: Vec<Word>,
    /// Where the next object goes.
    pub free: usize,
    /// What the collector copies into. It keeps its old words, so that they need not be cleared.
    pub spare: Vec<Word>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A constructor's fields, what a closure has captured, or a function and some of its arguments.
    Words,
    /// A number that does not fit a word, or the bounds of a range.
    Raw,
    /// What it has captured, or one word of nothing, so that its value has room.
    Thunk,
    /// A thunk that is being evaluated. It has let go of what it captured.
    Blackhole,
    /// A thunk, and its value or another thunk that stands for it.
    Indirection,
    /// A value of the host's. The header has its position in the table of those, and the payload
    /// says how much of a list is behind it.
    Foreign,
    /// The collector has copied it.
    Moved,
}

/// A shape in 3 bits, the size of the payload in 29, and an address in the code or the heap in 32.
#[derive(Clone, Copy)]
pub struct Header(pub Word);

impl Header {
    pub const BLACKHOLE: Header = Header::new(Shape::Blackhole, 1, 0);
    pub const INDIRECTION: Header = Header::new(Shape::Indirection, 1, 0);

    #[inline(always)]
    pub const fn new(shape: Shape, size: usize, address: Address) -> Header {
        Header(Word((address as u64) << 32 | (size as u64) << 3 | shape as u64))
    }

    #[inline(always)]
    pub const fn is(self, shape: Shape) -> bool {
        self.0.0 & 0b111 == shape as u64
    }

    #[inline(always)]
    pub const fn size(self) -> usize {
        self.0.tag() as usize
    }

    #[inline(always)]
    pub const fn address(self) -> Address {
        self.0.place() as Address
    }
}

impl Heap {
    pub fn payload(&self, place: usize) -> &[Word] {
        &self.words[place + 1..][..Header(self.words[place]).size()]
    }
}

/// Copies the words of an object. They are mostly too few to be worth a call.
#[inline(always)]
pub fn copy_few(from: &[Word], to: &mut [Word]) {
    match (from, to) {
        (&[x], [a]) => *a = x,
        (&[x, y], [a, b]) => (*a, *b) = (x, y),
        (&[x, y, z], [a, b, c]) => (*a, *b, *c) = (x, y, z),
        (from, to) => to.copy_from_slice(from),
    }
}

/// A word, or the value of the thunk that it is if that has one.
#[inline(always)]
pub fn follow(heap: &[Word], mut word: Word) -> Word {
    while word.is_thunk() && Header(heap[word.place()]).is(Shape::Indirection) {
        word = heap[word.place() + 1];
    }
    word
}

/// Whether a value of a data type is a constructor whose fields are in the heap.
#[inline(always)]
pub fn has_fields(heap: &[Word], word: Word) -> bool {
    word.is_object() && Header(heap[word.place()]).is(Shape::Words)
}
