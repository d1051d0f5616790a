//! Reads and builds the search trees of `Data.Map` and `Data.Set`, which are laid out in the heap
//! as:
//!
//! ```text
//! data Map k v = Tip | Bin !Int !k v !(Map k v) !(Map k v)
//! data Set a   = Tip | Bin !Int !a   !(Set a)   !(Set a)
//! ```
//!
//! Keys are lent like any other part of an argument, so a key that is itself a map is a thunk in a
//! strict field. That is sound because compiled code evaluates a strict field when it builds a
//! constructor, but does not assume that the field is evaluated when it reads one.

use std::ops::Range;

use super::view::{Entry, View};
use super::write::Writer;
use crate::bytecode::Word;
use crate::machine::heap::{Header, ObjectKind, follow};

/// The empty tree.
pub const TIP: Word = Word::constructor(0);
/// The tag of `Bin`.
const BIN: u32 = 1;
/// The number of fields of a set's `Bin`. A map's has one more, for the value.
const SET_BIN_FIELDS: usize = 4;

/// An evaluated `Bin`.
pub struct TreeNode {
    pub size: usize,
    pub key: Word,
    /// In a set, this is the key again.
    pub value: Word,
    pub lesser: Word,
    pub greater: Word,
}

impl TreeNode {
    /// Reads the root of a deeply evaluated tree, or returns `None` for `Tip`.
    pub fn of(heap: &[Word], tree: Word) -> Option<TreeNode> {
        let offset = tree.is_object().then(|| tree.index())?;
        let (last, field) = (Header(heap[offset]).size(), |at| follow(heap, heap[offset + at]));
        let size = if field(1).is_immediate() { field(1).int() as usize } else { usize::MAX };
        let [key, value, lesser, greater] = [2, last - 2, last - 1, last].map(field);
        Some(TreeNode { size, key, value, lesser, greater })
    }
}

impl Writer<'_, '_> {
    /// Builds a balanced tree for some sorted entries. `fill` is called with each key and each
    /// value, and the heap offset at which it belongs.
    pub(super) fn tree<'v>(
        &mut self,
        entries: &[Entry<'v>],
        fill: &mut dyn FnMut(&mut Self, usize, View<'v>),
    ) -> Word {
        self.subtree(entries, 0..entries.len(), fill)
    }

    /// Builds the tree for a range of the entries. Each level halves the range, so the recursion is
    /// less than 64 deep.
    fn subtree<'v>(
        &mut self,
        entries: &[Entry<'v>],
        range: Range<usize>,
        fill: &mut dyn FnMut(&mut Self, usize, View<'v>),
    ) -> Word {
        if range.is_empty() {
            return TIP;
        }
        let middle = range.start + range.len() / 2;
        let (key, value) = entries[middle];
        let last = SET_BIN_FIELDS + usize::from(value.is_some());
        let node = self.allocate(Header::new(ObjectKind::Words, last, 0));
        let size = self.int(range.len() as i64);
        self.set(node + 1, size);
        fill(self, node + 2, key);
        value.into_iter().for_each(|view| fill(self, node + 3, view));
        for (slot, half) in [(last - 1, range.start..middle), (last, middle + 1..range.end)] {
            let side = self.subtree(entries, half, fill);
            self.set(node + slot, side);
        }
        Word::object(node, BIN)
    }
}
