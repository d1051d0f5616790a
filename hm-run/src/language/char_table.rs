//! [`CharTable`]: what a loop over a string does with each character. `optimise/tabulate` finds it,
//! and [`Builtin::Translate`](super::Builtin::Translate) runs it over packed text.

/// The encoding of a table, which is passed as a string literal with one ASCII byte for each entry.
/// The first 128 entries are for the ASCII characters. An entry is one of the actions below, or
/// else the character that the loop adds to its result.
pub struct CharTable;

impl CharTable {
    /// The loop's own code has to handle the character.
    pub const UNKNOWN: u8 = 0;
    /// The loop skips the character.
    pub const SKIP: u8 = 1;
    /// The loop's result ends before the character.
    pub const END: u8 = 2;
    /// The loop adds the character to its result.
    pub const KEEP: u8 = 3;
    /// The loop adds the character in lower case.
    pub const LOWER: u8 = 4;
    /// The loop adds the character in upper case.
    pub const UPPER: u8 = 5;
    /// The least entry that is a character.
    pub const FIRST_CHAR: u8 = 6;

    /// The position of the entry for all characters beyond ASCII.
    pub const BEYOND_ASCII: usize = 128;
    /// The position of the entry for one other character, which is known only at run time.
    pub const OTHER: usize = 129;
    /// The position of the entry for the end of the string.
    pub const AT_END: usize = 130;
}

/// The tags of the results of a translation. All but the first have two fields: the packed text
/// that was added to the loop's result, or `[]`, and the rest of the string.
#[derive(Clone, Copy)]
pub enum Translated {
    /// The table does not know the first character.
    Stuck,
    /// Characters were skipped, and none was added.
    Skipped,
    /// Text was added, and the loop has to go on.
    Added,
    /// The loop's result is complete.
    Ended,
}
