//! A cache of the short tokens that the lexer has seen recently. Code repeats a few names all the
//! time, and one lookup here replaces both the keyword test and the search of the symbol table.

use super::SymbolId;
use super::symbol::fibonacci_hash;
use super::token::TokenKind;

/// Only tokens shorter than this are cached, so that one `u64` holds a token and the byte after it.
pub const KEY_BYTES: usize = 8;

/// The number of bits in the index of a slot.
const INDEX_BITS: u32 = 8;

#[derive(Clone, Copy)]
pub struct CachedToken {
    /// The token's bytes, padded with zeros. No token contains a zero byte, so the key also
    /// determines the length.
    pub key: u64,
    pub kind: TokenKind,
    pub symbol: SymbolId,
}

/// A direct-mapped cache of tokens.
pub struct RecentTokens([CachedToken; 1 << INDEX_BITS]);

impl RecentTokens {
    pub const EMPTY: RecentTokens = RecentTokens(
        [CachedToken { key: 0, kind: TokenKind::Invalid, symbol: SymbolId::NONE }; 1 << INDEX_BITS],
    );

    /// Returns the one slot in which the token with this key can be. The slot may hold another
    /// token.
    #[inline(always)]
    pub fn slot(&mut self, key: u64) -> &mut CachedToken {
        &mut self.0[fibonacci_hash(key, INDEX_BITS)]
    }
}
