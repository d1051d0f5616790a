//! Interned names. They are numbered densely, so a table by symbol is a vector.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Index;

use rustc_hash::FxBuildHasher;

/// A name, equal to another exactly when their texts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);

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

    /// `True` for `true`, and `False` for `false`.
    pub fn boolean_constructor(self) -> Option<SymbolId> {
        matches!(self.0, 7 | 8).then_some(SymbolId(self.0 + 2))
    }
}

/// The texts of all symbols, in one buffer.
#[derive(Clone)]
pub struct Symbols {
    text: String,
    /// Symbol `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    /// An open-addressed table of symbols, at most half full.
    slots: Vec<SymbolId>,
    /// By symbol: the hash of its text.
    hashes: Vec<u64>,
    longest: usize,
}

const VACANT: SymbolId = SymbolId(u32::MAX);

impl Symbols {
    pub fn intern(&mut self, name: &str) -> SymbolId {
        let hash = FxBuildHasher.hash_one(name.as_bytes());
        let mut slot = self.home(hash);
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

    /// In bytes.
    pub fn longest(&self) -> usize {
        self.longest
    }

    fn home(&self, hash: u64) -> usize {
        // The high bits of this product depend on all bits of the hash.
        (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.slots.len().trailing_zeros()))
            as usize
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
        self.slots = vec![VACANT; self.slots.len() * 4];
        for (&hash, number) in self.hashes.iter().zip(0..) {
            let mut slot = self.home(hash);
            while self.slots[slot] != VACANT {
                slot = (slot + 1) & (self.slots.len() - 1);
            }
            self.slots[slot] = SymbolId(number);
        }
    }
}

impl Default for Symbols {
    fn default() -> Symbols {
        let mut bounds = Vec::with_capacity(32);
        bounds.push(0);
        let mut symbols = Symbols {
            text: String::with_capacity(128),
            bounds,
            slots: vec![VACANT; 64],
            hashes: Vec::with_capacity(32),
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

/// A name as a message or a trace repeats it. A name can be megabytes long, and a text can make
/// thousands of copies with a few bytes each, so only its start is kept.
pub fn abbreviated(name: &str) -> Cow<'_, str> {
    const LONGEST: usize = 400;
    match (LONGEST..name.len()).find(|&end| name.is_char_boundary(end)) {
        Some(end) => [&name[..end], "…"].concat().into(),
        None => name.into(),
    }
}
