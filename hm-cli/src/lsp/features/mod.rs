//! What the server can say about a text. Nothing here knows the protocol, a file, or anything
//! of the library that another host could not use. Places are ranges of bytes.

pub mod completion;
pub mod hover;
pub mod names;
pub mod problems;
pub mod signatures;

use std::ops::Range;

/// No more of a type is shown than this. An environment with this limit cuts its schemes short.
pub const PRINTED_BYTES: usize = 2000;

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
