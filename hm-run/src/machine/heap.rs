//! The heap and the layout of its objects. Objects lie side by side in one vector of words, each a
//! header followed by its payload. A pointer is the offset of a header in that vector.

use crate::bytecode::{Address, INDEX_SHIFT, TAG_SHIFT, Word};

/// The size of a cons cell in words: a header, the head and the tail.
pub const CONS_WORDS: usize = 3;

/// The most bytes of text that a run may hold. An offset has 32 bits, and a builtin adds a little
/// without a check.
pub const MAX_TEXT_BYTES: usize = 3 << 30;

#[derive(Default)]
pub struct Heap {
    pub words: Vec<Word>,
    /// The offset at which the next object is allocated.
    pub free: usize,
    /// The collector's to-space, which is empty between collections.
    pub spare: Vec<Word>,
    pub text: TextStore,
}

/// The packed text that a run has made. A word refers to a range of it, and ranges may overlap.
#[derive(Default)]
pub struct TextStore {
    pub string: String,
    /// Once the string is longer than this, it is compacted before anything else is added.
    pub max_bytes: usize,
    /// Working space for a builtin, which cannot add to the string while it reads it.
    pub scratch: Vec<u8>,
}

impl TextStore {
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.string.len() > self.max_bytes
    }
}

/// The kind of a heap object, which says what its payload holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ObjectKind {
    /// A constructor, a closure or a partial application. The payload is the fields, the captured
    /// variables, or a function followed by some of its arguments.
    Words,
    /// Raw bits that the collector does not scan: a number that does not fit an immediate word, or
    /// the bounds of a range.
    Raw,
    /// An unevaluated thunk. The payload is its captured variables, or one word of padding if it
    /// has none, so that an update has space for the value.
    Thunk,
    /// A thunk that is being evaluated. It no longer keeps its captured variables alive.
    Blackhole,
    /// An updated thunk. The payload is its value, or another thunk that will have the same value.
    Indirection,
    /// A reference to a value of the host's. The header has the value's index in the table of host
    /// values. For a list, the payload is the position at which the remainder starts. For text, it
    /// is the offsets of the start and the end.
    Foreign,
    /// An object that the collector has copied. The header has the offset of the copy.
    Forwarded,
}

/// Selects the kind in a `Header`. The size and the address are a `Word`'s tag and index.
const KIND_MASK: u64 = (1 << TAG_SHIFT) - 1;

/// The first word of an object: its kind in 3 bits, the size of its payload in 29, and an address
/// in 32. For a thunk or a closure, the address is the entry point of its code.
#[derive(Clone, Copy)]
pub struct Header(pub Word);

impl Header {
    /// The header of a cons cell, a chunk or a pair.
    pub const PAIR: Header = Header::new(ObjectKind::Words, 2, 0);
    pub const BLACKHOLE: Header = Header::new(ObjectKind::Blackhole, 1, 0);
    pub const INDIRECTION: Header = Header::new(ObjectKind::Indirection, 1, 0);

    #[inline(always)]
    pub const fn new(kind: ObjectKind, size: usize, address: Address) -> Header {
        Header(Word((address as u64) << INDEX_SHIFT | (size as u64) << TAG_SHIFT | kind as u64))
    }

    #[inline(always)]
    pub const fn is(self, kind: ObjectKind) -> bool {
        self.0.0 & KIND_MASK == kind as u64
    }

    /// Returns whether the payload is words of the machine, which may refer to other objects.
    #[inline(always)]
    pub const fn has_values(self) -> bool {
        self.is(ObjectKind::Words) || self.is(ObjectKind::Thunk) || self.is(ObjectKind::Indirection)
    }

    #[inline(always)]
    pub const fn size(self) -> usize {
        self.0.tag() as usize
    }

    #[inline(always)]
    pub const fn address(self) -> Address {
        self.0.index() as Address
    }
}

/// Replaces each value in the payloads of adjacent objects with what `change` gives for it.
pub fn update_values(mut objects: &mut [Word], mut change: impl FnMut(Word) -> Word) {
    while let [first, rest @ ..] = objects {
        let header = Header(*first);
        let (payload, rest) = rest.split_at_mut(header.size());
        objects = rest;
        if header.has_values() {
            payload.iter_mut().for_each(|word| *word = change(*word));
        }
    }
}

/// Follows indirections, and returns a value or a thunk that has not been updated yet.
#[inline(always)]
pub fn follow(heap: &[Word], mut word: Word) -> Word {
    while word.is_thunk() && Header(heap[word.index()]).is(ObjectKind::Indirection) {
        word = heap[word.index() + 1];
    }
    word
}

/// Returns whether an evaluated value is an object with fields in the run's own heap, where they
/// may be thunks.
#[inline(always)]
pub fn has_fields(heap: &[Word], word: Word) -> bool {
    word.is_object()
        && heap.get(word.index()).is_some_and(|&first| Header(first).is(ObjectKind::Words))
}
