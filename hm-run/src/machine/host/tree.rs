//! The trees of `Data.Map` and `Data.Set`, as the heap has them:
//!
//! ```text
//! data Map k v = Tip | Bin !Int !k v !(Map k v) !(Map k v)
//! data Set a   = Tip | Bin !Int !a   !(Set a)   !(Set a)
//! ```
//!
//! Keys are lent like any other part, so one that is itself a map is a thunk in a strict field. That
//! is sound because compiled code evaluates a strict field when it builds, and assumes nothing when it reads.

use std::ops::Range;

use super::view::{Entry, View};
use super::write::Writer;
use crate::bytecode::Word;
use crate::machine::heap::{Header, Shape, follow};

pub const TIP: Word = Word::constructor(0);
const BIN: u32 = 1;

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
    /// Nothing for `Tip`. The tree has been settled.
    pub fn of(heap: &[Word], tree: Word) -> Option<TreeNode> {
        let place = tree.is_object().then(|| tree.place())?;
        let (last, field) = (Header(heap[place]).size(), |at| follow(heap, heap[place + at]));
        let size = if field(1).is_immediate() { field(1).int() as usize } else { usize::MAX };
        let [key, value, lesser, greater] = [2, last - 2, last - 1, last].map(field);
        Some(TreeNode { size, key, value, lesser, greater })
    }
}

impl Writer<'_, '_> {
    /// A balanced tree for some sorted entries. `fill` gets each key and value with its slot.
    pub(super) fn tree<'v>(
        &mut self,
        entries: &[Entry<'v>],
        fill: &mut dyn FnMut(&mut Self, usize, View<'v>),
    ) -> Word {
        self.subtree(entries, 0..entries.len(), fill)
    }

    /// Each level halves the range, so this recurs less than 64 deep.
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
        let last = 4 + usize::from(value.is_some());
        let node = self.allocate(Header::new(Shape::Words, last, 0));
        let size = self.int(range.len() as i64);
        self.set(node + 1, size);
        fill(self, node + 2, key);
        value.into_iter().for_each(|it| fill(self, node + 3, it));
        for (slot, half) in [(last - 1, range.start..middle), (last, middle + 1..range.end)] {
            let side = self.subtree(entries, half, fill);
            self.set(node + slot, side);
        }
        Word::object(node, BIN)
    }
}
