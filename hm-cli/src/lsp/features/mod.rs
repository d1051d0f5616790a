//! What the server can say about a text. Nothing here knows the protocol, a file, or anything
//! of the library that another host could not use. Places are ranges of bytes.

pub mod completion;
pub mod hover;
pub mod names;
pub mod problems;
pub mod signatures;

use std::fmt::Display;
use std::ops::Range;

/// No more of a type is shown than this many characters.
const MOST_SHOWN: usize = 2000;

/// A change that the user can choose.
pub struct Action {
    pub title: String,
    /// Ranges of the text as it is, in order, and what takes their place.
    pub edits: Vec<(Range<usize>, String)>,
}

/// Whether two ranges overlap or meet. A cursor is an empty range.
pub fn touch(left: &Range<usize>, right: &Range<usize>) -> bool {
    left.start <= right.end && right.start <= left.end
}

fn shortened(ty: impl Display) -> String {
    let whole = ty.to_string();
    match whole.char_indices().nth(MOST_SHOWN) {
        Some((end, _)) => format!("{}…", &whole[..end]),
        None => whole,
    }
}
