//! Interned names. Symbols are numbered densely, so a table keyed by symbol can be a vector.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Index;

use rustc_hash::FxBuildHasher;

/// An interned name. Two symbols are equal exactly when their texts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);

/// The names that every table interns first. The constants of [`SymbolId`] are indices into this
/// list.
const PREDEFINED: [&str; 11] =
    ["", "-", ".", "!", "rec", "extern", "forall", "true", "false", "True", "False"];

impl SymbolId {
    pub const NONE: SymbolId = SymbolId(0);
    pub const MINUS: SymbolId = SymbolId(1);
    pub const DOT: SymbolId = SymbolId(2);
    pub const BANG: SymbolId = SymbolId(3);
    pub const REC: SymbolId = SymbolId(4);
    pub const EXTERN: SymbolId = SymbolId(5);
    pub const FORALL: SymbolId = SymbolId(6);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Returns the symbol `True` for `true` and `False` for `false`, and `None` for any other
    /// symbol.
    pub fn boolean_constructor(self) -> Option<SymbolId> {
        /// The index of `true` in `PREDEFINED`.
        const LOWER_TRUE: u32 = 7;
        /// The index of `false` in `PREDEFINED`.
        const LOWER_FALSE: u32 = 8;
        /// The distance in `PREDEFINED` from each of those words to its constructor.
        const TO_CONSTRUCTOR: u32 = 2;
        matches!(self.0, LOWER_TRUE | LOWER_FALSE).then_some(SymbolId(self.0 + TO_CONSTRUCTOR))
    }
}

/// The interner, which keeps the texts of all symbols in one buffer.
#[derive(Clone)]
pub struct Symbols {
    text: String,
    /// Symbol `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    /// An open-addressed hash table of symbols. Its size is a power of two, and it is at most half
    /// full.
    slots: Vec<SymbolId>,
    /// The hash of each symbol's text, indexed by symbol.
    hashes: Vec<u64>,
    longest: usize,
}

/// The marker of an empty slot.
const VACANT: SymbolId = SymbolId(u32::MAX);

/// The hash table grows by this factor when it is more than half full.
const GROWTH_FACTOR: usize = 4;

/// The size of a new hash table.
const INITIAL_SLOTS: usize = 64;

/// The number of symbols that a new interner reserves capacity for.
const INITIAL_SYMBOLS: usize = 32;

/// The bytes of text that a new interner reserves capacity for.
const INITIAL_TEXT_BYTES: usize = 128;

/// Maps a key to an index of `bits` bits. These are the high bits of a product, which depend on all
/// bits of the key.
#[inline(always)]
pub(super) fn fibonacci_hash(key: u64, bits: u32) -> usize {
    /// This is 2^64 divided by the golden ratio.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    (key.wrapping_mul(MULTIPLIER) >> (u64::BITS - bits)) as usize
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> SymbolId {
        let hash = FxBuildHasher.hash_one(name.as_bytes());
        let mut slot = self.first_slot(hash);
        loop {
            match self.slots[slot] {
                VACANT => return self.add(name, hash, slot),
                symbol if self.hashes[symbol.index()] == hash && &self[symbol] == name => {
                    return symbol;
                }
                _ => slot = (slot + 1) & (self.slots.len() - 1),
            }
        }
    }

    pub fn len(&self) -> usize {
        self.hashes.len()
    }

    /// Returns the length of the longest name, in bytes.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// Returns the slot at which probing for `hash` starts.
    fn first_slot(&self, hash: u64) -> usize {
        fibonacci_hash(hash, self.slots.len().trailing_zeros())
    }

    fn add(&mut self, name: &str, hash: u64, slot: usize) -> SymbolId {
        let symbol = SymbolId(self.len() as u32);
        self.text.push_str(name);
        self.bounds.push(self.text.len() as u32);
        self.hashes.push(hash);
        self.longest = self.longest.max(name.len());
        self.slots[slot] = symbol;
        if self.len() * 2 > self.slots.len() {
            self.grow();
        }
        symbol
    }

    fn grow(&mut self) {
        self.slots = vec![VACANT; self.slots.len() * GROWTH_FACTOR];
        for (&hash, number) in self.hashes.iter().zip(0..) {
            let mut slot = self.first_slot(hash);
            while self.slots[slot] != VACANT {
                slot = (slot + 1) & (self.slots.len() - 1);
            }
            self.slots[slot] = SymbolId(number);
        }
    }
}

impl Default for Symbols {
    fn default() -> Symbols {
        let mut bounds = Vec::with_capacity(INITIAL_SYMBOLS);
        bounds.push(0);
        let mut symbols = Symbols {
            text: String::with_capacity(INITIAL_TEXT_BYTES),
            bounds,
            slots: vec![VACANT; INITIAL_SLOTS],
            hashes: Vec::with_capacity(INITIAL_SYMBOLS),
            longest: 0,
        };
        for name in PREDEFINED {
            symbols.intern(name);
        }
        symbols
    }
}

impl Index<SymbolId> for Symbols {
    type Output = str;

    fn index(&self, symbol: SymbolId) -> &str {
        &self.text[self.bounds[symbol.index()] as usize..self.bounds[symbol.index() + 1] as usize]
    }
}

/// Truncates a long name for use in a message or a trace. A name can be megabytes long, and a few
/// bytes of source can cause another copy of it, thousands of times over.
pub fn abbreviated(name: &str) -> Cow<'_, str> {
    /// A longer name is cut at the first character boundary from this offset on.
    const MAX_NAME_BYTES: usize = 400;
    match (MAX_NAME_BYTES..name.len()).find(|&end| name.is_char_boundary(end)) {
        Some(end) => [&name[..end], "…"].concat().into(),
        None => name.into(),
    }
}
