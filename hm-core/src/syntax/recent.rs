//! The short tokens that the lexer has met lately. Code repeats a few names all the time, and one
//! look here stands for the test for a keyword and the search among the symbols.

use super::SymbolId;
use super::token::TokenKind;

/// A token of fewer bytes than this is its own key.
pub const SHORT: usize = 8;

const BITS: u32 = 8;

#[derive(Clone, Copy)]
pub struct CachedToken {
    /// The token's bytes. None of them is zero, so this also says how many there are.
    pub key: u64,
    pub kind: TokenKind,
    pub symbol: SymbolId,
}

pub struct Recent([CachedToken; 1 << BITS]);

impl Recent {
    pub const EMPTY: Recent = Recent(
        [CachedToken { key: 0, kind: TokenKind::Invalid, symbol: SymbolId::NONE }; 1 << BITS],
    );

    /// The only place for the token with this key. Another may be there.
    #[inline(always)]
    pub fn place(&mut self, key: u64) -> &mut CachedToken {
        &mut self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - BITS)) as usize]
    }
}
