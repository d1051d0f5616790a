//! Interned names. They are numbered densely, so a table by symbol is a vector.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Index;

use rustc_hash::FxBuildHasher;

/// A name, equal to another exactly when their texts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

const PREDEFINED: [&str; 11] =
    ["", "-", ".", "!", "rec", "extern", "forall", "true", "false", "True", "False"];

impl Symbol {
    pub const NONE: Symbol = Symbol(0);
    pub const MINUS: Symbol = Symbol(1);
    pub const DOT: Symbol = Symbol(2);
    pub const BANG: Symbol = Symbol(3);
    pub const REC: Symbol = Symbol(4);
    pub const EXTERN: Symbol = Symbol(5);
    pub const FORALL: Symbol = Symbol(6);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// `True` for `true`, and `False` for `false`.
    pub fn boolean_constructor(self) -> Option<Symbol> {
        matches!(self.0, 7 | 8).then_some(Symbol(self.0 + 2))
    }
}

/// The texts of all symbols, in one buffer.
#[derive(Clone)]
pub struct Symbols {
    text: String,
    /// Symbol `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    /// An open-addressed table of symbols, at most half full.
    slots: Vec<Symbol>,
    /// By symbol: the hash of its text.
    hashes: Vec<u64>,
    longest: usize,
}

const VACANT: Symbol = Symbol(u32::MAX);

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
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

    fn add(&mut self, name: &str, hash: u64, slot: usize) -> Symbol {
        let symbol = Symbol(self.len() as u32);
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
            self.slots[slot] = Symbol(number);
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

impl Index<Symbol> for Symbols {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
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
