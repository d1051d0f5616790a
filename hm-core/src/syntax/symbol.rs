//! Interned names. They are numbered densely, so a table by symbol is a vector.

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
    /// An open-addressed table of hashes and symbols, at most half full.
    slots: Vec<(u32, Symbol)>,
}

const VACANT: (u32, Symbol) = (0, Symbol(u32::MAX));

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        let hash = FxBuildHasher.hash_one(name.as_bytes()) as u32;
        let slot = self.probe(hash, |symbol| self.bytes(symbol) == name.as_bytes());
        if self.slots[slot] != VACANT {
            return self.slots[slot].1;
        }
        let symbol = Symbol(self.len() as u32);
        self.text.push_str(name);
        self.bounds.push(self.text.len() as u32);
        self.slots[slot] = (hash, symbol);
        if self.len() * 2 > self.slots.len() {
            self.grow();
        }
        symbol
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn bytes(&self, symbol: Symbol) -> &[u8] {
        let (start, end) = (self.bounds[symbol.index()], self.bounds[symbol.index() + 1]);
        &self.text.as_bytes()[start as usize..end as usize]
    }

    /// The slot with this hash whose symbol is wanted, or else the vacant one where it belongs.
    fn probe(&self, hash: u32, is_wanted: impl Fn(Symbol) -> bool) -> usize {
        let mut slot = hash as usize;
        loop {
            slot &= self.slots.len() - 1;
            let entry = self.slots[slot];
            if entry == VACANT || (entry.0 == hash && is_wanted(entry.1)) {
                return slot;
            }
            slot += 1;
        }
    }

    fn grow(&mut self) {
        let larger = vec![VACANT; self.slots.len() * 2];
        for entry in std::mem::replace(&mut self.slots, larger) {
            if entry != VACANT {
                let slot = self.probe(entry.0, |_| false);
                self.slots[slot] = entry;
            }
        }
    }
}

impl Default for Symbols {
    fn default() -> Symbols {
        let mut bounds = Vec::with_capacity(32);
        bounds.push(0);
        let mut symbols =
            Symbols { text: String::with_capacity(128), bounds, slots: vec![VACANT; 64] };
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
