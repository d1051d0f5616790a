//! List fusion. The loop that consumes a list moves into the loop that produces it, so the list is
//! never built. `foldr.rs` does this for lazy consumers, and `foldl.rs` for the strict left fold.

mod foldl;
mod foldr;

pub use self::foldl::fuse_foldl;
pub use self::foldr::fuse_foldr;

/// The largest list producer that fusion tries to rewrite, in nodes.
const MAX_PRODUCER_SIZE: usize = 1_000;
