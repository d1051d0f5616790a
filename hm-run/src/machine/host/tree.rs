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

use super::table::HostValue;
use super::view::{Entries, Entry, Keys, View};
use crate::bytecode::{Code, Word};
use crate::machine::fault::ValueLocation;
use crate::machine::heap::{Header, ObjectKind, follow};
use crate::machine::memory::Memory;
use crate::machine::write::Writer;

/// The empty tree.
pub const TIP: Word = Word::constructor(0);
/// The tag of `Bin`.
pub const BIN: u32 = 1;
/// The number of fields of a set's `Bin`. A map's has one more, for the value.
pub const SET_FIELDS: usize = 4;
pub const MAP_FIELDS: usize = SET_FIELDS + 1;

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
    pub fn of(memory: Memory<'_, '_>, tree: Word) -> Option<TreeNode> {
        let fields = tree.is_object().then(|| memory.payload(tree))?;
        let (last, field) = (fields.len(), |at: usize| follow(memory.heap, fields[at - 1]));
        let size = if field(1).is_immediate() { field(1).int() as usize } else { usize::MAX };
        let [key, value, lesser, greater] = [2, last - 2, last - 1, last].map(field);
        Some(TreeNode { size, key, value, lesser, greater })
    }
}

impl<'a> Writer<'_, 'a> {
    /// Makes the root of the tree of a host's table that is not empty. It has the size, and each of
    /// its other fields is a thunk that builds the tree. So `size` costs nothing, and `lookup` can
    /// find the table and ask that.
    pub(super) fn lend_root(&mut self, map: &'a dyn Entries, location: ValueLocation) -> Word {
        let foreign = self.add_foreign(HostValue::Map(map, location), 0);
        let tree = self.thunk(Code::BUILD_TREE, [foreign]);
        let count = if map.has_values() { MAP_FIELDS } else { SET_FIELDS };
        let root = self.allocate(Header::new(ObjectKind::Words, count, 0));
        for position in 0..count {
            let field = match (position, map.keys()) {
                (0, Keys::Plain) => self.int(map.count() as i64),
                _ => self.thunk(Code::selector(position), [tree]),
            };
            let is_checked = position == 0 && field.is_thunk();
            let field =
                if is_checked { self.thunk(Code::LENT_SIZE, [foreign, field]) } else { field };
            self.set(root + 1 + position, field);
        }
        Word::object(root, BIN)
    }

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
        let last = SET_FIELDS + usize::from(value.is_some());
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
