//! The builtins: functions on text, lists and trees that the machine has in Rust.
//!
//! Each gives what the library's definition in hm gives, and evaluates no more of its arguments
//! than that does. One that may *decline* returns a `Maybe`, and after `Nothing` its caller uses
//! that definition.

/// A type whose `Ord` a builtin knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyType {
    /// `Int` or `Char`.
    Int,
    Double,
    Text,
}

/// A function that `machine/builtin` implements. Each comment starts with the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// `xs ys`: `xs ++ ys`. Of those whose value is asked for, only this one may return a thunk.
    Append,
    /// `text ys`: the same, where `text` is known to be packed already.
    Prepend,
    /// `xs n`: `length xs + n`.
    Length,
    /// `n xs`: `splitAt n xs`. It declines unless the cut is in the packed text that starts `xs`,
    /// and is near its start or past its end.
    SplitAt,
    /// The same, but the cut can be anywhere in that text, since only the second half is needed.
    Drop,
    /// `xs n`: `xs !! n`. It declines unless the list is evaluated that far, and `n` is small.
    Index,
    /// `xs table other`: runs a [`CharTable`](super::CharTable) over the start of a string.
    Translate,
    /// `text c`: `break (== c) text`. This and the next two decline unless `text` starts packed.
    Break,
    /// `text`: the first of its `lines`, and the text after it.
    NextLine,
    /// `text`: the first of its `words`, and the text after it.
    NextWord,
    /// `text stop rest` and `text stop`: the two halves of such a cut, where they are lazy.
    TakeUntil,
    DropUntil,

    /// `a b`: `a == b`, on strings.
    Equal,
    /// `a b`: `compare a b`, on strings.
    Compare,
    /// `part text`: `isPrefixOf`, on strings.
    IsPrefix,
    /// `part text`: `stripPrefix`, on strings.
    StripPrefix,
    /// `part text`: `isSuffixOf`. It declines unless both are packed.
    IsSuffix,
    /// `part text`: `isInfixOf`. It declines unless `part` is packed, and either
    /// `part` is short or `text` is packed too.
    IsInfix,
    /// `part text`: the loop of [`Builtin::IsInfix`], for a text that is not all packed.
    SearchInfix,

    /// `precedence n rest`: `showsPrec` for `Int`.
    ShowInt,
    /// The same if `n` is evaluated, and otherwise a thunk of it. The precedence is a literal.
    SpeculateShowInt,
    /// `precedence text`: `readsPrec` for `Int`. It declines all but plain decimal numbers.
    ReadsInt,
    /// `text`: `read`. It declines all but a plain decimal number that is the whole text.
    Read(KeyType),

    /// `list`: `sort`. It may decline.
    Sort(KeyType),
    /// `pairs`: sorts by the first components. It may decline.
    SortByFirst(KeyType),

    /// `key map`: `Data.Map.lookup`. This and the next four may decline.
    Lookup(KeyType),
    /// `key set`: `Data.Set.member`.
    Member(KeyType),
    /// `key set`: `Data.Set.insert`.
    InsertElement(KeyType),
    /// `key value map`: `Data.Map.insert`.
    Insert(KeyType),
    /// `function key value map`: `Data.Map.insertWith`.
    InsertWith(KeyType),
    /// The same arguments: changes the map in place, and gives `()`. It declines if the key is new.
    Accumulate(KeyType),
    /// `Data.Map.Strict.insertWith`, which declines unless the function adds two small numbers.
    InsertSum(KeyType),
    /// The same in place, as `Accumulate` is.
    AccumulateSum(KeyType),
    /// `table size`: the size of a host's table, or the thunk `size` if a key is too large.
    LentSize,
}

impl Builtin {
    /// Returns, for each argument, whether the builtin is sure to evaluate it. One that declines
    /// leaves that to the library's definition.
    pub const fn strictness(self) -> &'static [bool] {
        use Builtin::*;
        match self {
            NextLine | NextWord | Read(_) | Sort(_) | SortByFirst(_) => &[true],
            Append | Prepend | SplitAt | Drop | IsPrefix | StripPrefix | IsInfix | LentSize => {
                &[true, false]
            }
            Length | Equal | Compare | IsSuffix | SearchInfix => &[true, true],
            Lookup(_) | Member(_) | InsertElement(_) => &[true, true],
            Index | ReadsInt => &[false, true],
            Break | DropUntil => &[true, false],
            Translate | TakeUntil => &[true, false, false],
            ShowInt => &[false, true, false],
            SpeculateShowInt => &[true, false, false],
            Insert(_) => &[true, false, true],
            InsertWith(_) | Accumulate(_) | InsertSum(_) | AccumulateSum(_) => {
                &[false, true, false, true]
            }
        }
    }

    pub const fn arity(self) -> usize {
        self.strictness().len()
    }

    /// Returns the number of registers in which the builtin keeps its state. They are its
    /// arguments, and then any that start as zero.
    pub const fn registers(self) -> usize {
        self.arity()
            + if matches!(self, Builtin::Sort(_) | Builtin::SortByFirst(_)) { 2 } else { 0 }
    }
}
