//! What an editor shows: problems with their fixes, hovers, completions and signatures. The language
//! server and the playground both get them here.
//!
//! An inspection and a byte offset go in, and plain values with byte ranges come out. Nothing here
//! knows a protocol or reads a file, and it uses only the library's public API, so another host
//! could write the same. `hm-infer` does not re-export this module.

pub mod completion;
pub mod hover;
pub mod names;
pub mod problems;
pub mod signatures;

use std::ops::Range;

/// The length at which a type is cut short. An editor's environment should have the same limit on schemes.
pub const MAX_PRINTED_BYTES: usize = 2000;

/// A change that the user can choose.
pub struct Action {
    /// The text of the menu item or button.
    pub title: String,
    /// Each range of the current text to replace, in order, and its replacement.
    pub edits: Vec<(Range<usize>, String)>,
}

/// Whether two ranges overlap or meet. A cursor is an empty range.
pub fn touch(left: &Range<usize>, right: &Range<usize>) -> bool {
    left.start <= right.end && right.start <= left.end
}

/// Returns the characters that end the text's first line, so that a new line can end alike.
fn line_ending(source: &str) -> &'static str {
    match source.find(['\r', '\n']).map_or("", |at| &source[at..]) {
        rest if rest.starts_with("\r\n") => "\r\n",
        rest if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
