//! The builtins that search and extend the trees of `Data.Map` and `Data.Set`, for keys that are
//! numbers or text. `host/tree.rs` has their layout, and the modules explain their balance.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::compare::{Comparison, compare_bytes};
use super::{Call, DECLINED, JUST_TAG, Outcome, WORK_PER_CELL, Wait, bool_word};
use crate::bytecode::{Code, Word};
use crate::language::KeyType;
use crate::machine::host::tree::{BIN, MAP_FIELDS, SET_FIELDS, TIP};
use crate::machine::memory::Memory;

/// The most work that goes into comparing two keys of several pieces.
const MAX_COMPARISON_WORK: usize = 64 * WORK_PER_CELL;
/// A search starts again from the root after each thunk, so it waits only for a thunk that is this
/// near to the start of a key.
const MAX_WORK_BEFORE_THUNK: usize = 2 * WORK_PER_CELL;
/// One side of a node may have this many times the entries of the other.
const MAX_IMBALANCE: i64 = 3;
/// A rotation is double if the inner grandchild has this many times the entries of the outer one.
const DOUBLE_ROTATION_RATIO: i64 = 2;
/// A double rotation makes this many nodes in place of one.
const NODES_PER_ROTATION: usize = 3;
/// A path of up to this many nodes is recorded without allocating.
const INLINE_PATH: usize = 32;

/// The fields of a node: its size, its key, in a map its value, and its two sides.
type Node<const N: usize> = [Word; N];

/// Where a search has ended.
enum Search<const N: usize> {
    Found(Node<N>),
    Absent,
    /// Two keys are too lazy or too long to be compared here.
    Undecided,
}

impl Call<'_, '_> {
    #[inline(never)]
    pub(super) fn lookup(&mut self, ty: KeyType) -> Outcome {
        let (key, map) = (self.string_argument(0)?, self.argument(1)?);
        let value = match self.lent_table(map) {
            Some(table) => self.ask_host(table, key, ty)?,
            None => match self.search::<MAP_FIELDS>(ty, key, map, |_, _| {})? {
                Search::Found(node) => Some(Some(node[2])),
                Search::Absent => Some(None),
                Search::Undecided => None,
            },
        };
        let Some(value) = value else { return Ok(DECLINED) };
        let maybe =
            value.map_or(Word::constructor(0), |value| self.writer.construct(JUST_TAG, [value]));
        self.accept(maybe)
    }

    #[inline(never)]
    pub(super) fn member(&mut self, ty: KeyType) -> Outcome {
        let (key, set) = (self.string_argument(0)?, self.argument(1)?);
        let is_member = match self.lent_table(set) {
            Some(table) => self.ask_host(table, key, ty)?.map(|found| found.is_some()),
            None => match self.search::<SET_FIELDS>(ty, key, set, |_, _| {})? {
                Search::Undecided => None,
                decided => Some(matches!(decided, Search::Found(_))),
            },
        };
        is_member.map_or(Ok(DECLINED), |is_member| self.accept(bool_word(is_member)))
    }

    #[inline(never)]
    pub(super) fn insert_element(&mut self, ty: KeyType) -> Outcome {
        self.insert_node::<SET_FIELDS>(ty, [0, 1], |_, key, _| [Word::NIL, key, TIP, TIP])
    }

    #[inline(never)]
    pub(super) fn insert(&mut self, ty: KeyType) -> Outcome {
        let value = self.arguments[1];
        self.insert_node::<MAP_FIELDS>(ty, [0, 2], |_, key, _| [Word::NIL, key, value, TIP, TIP])
    }

    #[inline(never)]
    pub(super) fn insert_with(&mut self, ty: KeyType) -> Outcome {
        let (function, new) = (self.arguments[0], self.arguments[2]);
        self.insert_node::<MAP_FIELDS>(ty, [1, 3], |this, key, old| {
            let value =
                old.map_or(new, |old| this.writer.thunk(Code::APPLY_TWO, [function, new, old[2]]));
            [Word::NIL, key, value, TIP, TIP]
        })
    }

    /// Inserts the key that is in one argument into the tree that is in another. `entry` is given
    /// the key and any node that has it already, and returns a leaf with the new entry.
    #[inline(always)]
    fn insert_node<const N: usize>(
        &mut self,
        ty: KeyType,
        [key, tree]: [usize; 2],
        entry: impl FnOnce(&mut Self, Word, Option<Node<N>>) -> Node<N>,
    ) -> Outcome {
        let (key, tree) = (self.string_argument(key)?, self.argument(tree)?);
        let mut path = SmallVec::<[(Word, usize); INLINE_PATH]>::new();
        let old = match self.search::<N>(ty, key, tree, |node, side| path.push((node, side)))? {
            Search::Found(node) => Some(node),
            Search::Absent => None,
            Search::Undecided => return Ok(DECLINED),
        };
        self.reserve(NODES_PER_ROTATION * (1 + N) * (path.len() + 1))?;
        self.work += WORK_PER_CELL * path.len();
        let mut new = entry(self, key, old);
        new[0] = old.map_or(Word::from_i32(1), |old| old[0]);
        old.into_iter().for_each(|old| new[N - 2..].copy_from_slice(&old[N - 2..]));
        let mut tree = self.writer.construct(BIN, new);
        // This is the size of `tree`, as long as the key is new.
        let mut grown = 1;
        for &(parent, side) in path.iter().rev() {
            let mut node = self.memory().fields::<N>(parent);
            node[N - 2 + side] = tree;
            if old.is_none() {
                let size = self.memory().value(node[0])?.int() + 1;
                node[0] = self.writer.int(size);
                if grown > MAX_IMBALANCE * (size - 1 - grown) && grown > 1 {
                    node = self.rotate(node, side)?;
                }
                grown = size;
            }
            tree = self.writer.construct(BIN, node);
        }
        self.accept(tree)
    }

    /// Returns the node that replaces one whose side `heavy` has too many entries.
    fn rotate<const N: usize>(&mut self, mut node: Node<N>, heavy: usize) -> Outcome<Node<N>> {
        let (light, heavy, size) = (N - 1 - heavy, N - 2 + heavy, node[0]);
        let mut root = self.memory().fields::<N>(node[heavy]);
        let inner = self.memory().value(root[light])?;
        if inner != TIP && self.size(inner)? >= DOUBLE_ROTATION_RATIO * self.size(root[heavy])? {
            let mut child = std::mem::replace(&mut root, self.memory().fields::<N>(inner));
            child[light] = root[heavy];
            root[heavy] = self.resized(child)?;
        }
        node[heavy] = root[light];
        (root[0], root[light]) = (size, self.resized(node)?);
        Ok(root)
    }

    /// Allocates a node whose sides have changed.
    fn resized<const N: usize>(&mut self, mut node: Node<N>) -> Outcome {
        node[0] = self.writer.int(self.size(node[N - 2])? + self.size(node[N - 1])? + 1);
        Ok(self.writer.construct(BIN, node))
    }

    fn size(&self, tree: Word) -> Outcome<i64> {
        let (memory, tree) = (self.memory(), self.memory().value(tree)?);
        Ok(if tree == TIP { 0 } else { memory.value(memory.fields::<1>(tree)[0])?.int() })
    }

    /// Looks for a key. `pass` is called with each node on the way, and with 0 if the way goes to its
    /// lesser side and 1 otherwise.
    #[inline(always)]
    fn search<const N: usize>(
        &mut self,
        ty: KeyType,
        key: Word,
        tree: Word,
        pass: impl FnMut(Word, usize),
    ) -> Outcome<Search<N>> {
        let (memory, work) = (self.writer.memory(), &mut self.work);
        match ty {
            KeyType::Int => {
                let key = memory.int(key);
                descend(memory, tree, work, pass, |other, _| Ok(Some(key.cmp(&memory.int(other)))))
            }
            KeyType::Double => descend(memory, tree, work, pass, |other, _| {
                let order = memory.double(key).partial_cmp(&memory.double(other));
                Ok(Some(order.unwrap_or(Ordering::Greater)))
            }),
            KeyType::Text => {
                let front =
                    memory.packed_front(key).map(|(packed, tail)| (memory.bytes(packed), tail));
                descend(
                    memory,
                    tree,
                    work,
                    pass,
                    #[inline(always)]
                    |other, work| {
                        if let (Some((start, tail)), true) = (front, other.is_packed()) {
                            let other = memory.bytes(other);
                            let order = compare_bytes(start, other, work);
                            if tail == Word::NIL || !other.starts_with(start) {
                                return Ok(Some(order));
                            }
                            memory.value(tail)?;
                        }
                        compare_pieces(memory, key, other, work)
                    },
                )
            }
        }
    }
}

#[inline(always)]
fn descend<const N: usize>(
    memory: Memory<'_, '_>,
    mut tree: Word,
    work: &mut usize,
    mut pass: impl FnMut(Word, usize),
    compare: impl Fn(Word, &mut usize) -> Outcome<Option<Ordering>>,
) -> Outcome<Search<N>> {
    while tree != TIP {
        *work += WORK_PER_CELL;
        let node = memory.fields::<N>(tree);
        let side = match compare(memory.value(node[1])?, work)? {
            Some(Ordering::Equal) => return Ok(Search::Found(node)),
            Some(order) => usize::from(order.is_gt()),
            None => return Ok(Search::Undecided),
        };
        pass(tree, side);
        tree = memory.value(node[N - 2 + side])?;
    }
    Ok(Search::Absent)
}

#[inline(never)]
fn compare_pieces(
    memory: Memory<'_, '_>,
    a: Word,
    b: Word,
    work: &mut usize,
) -> Outcome<Option<Ordering>> {
    let mut comparison = Comparison::new(a, b, false);
    let order = comparison.run(memory, MAX_COMPARISON_WORK);
    *work += comparison.work;
    match order {
        Err(Wait::Thunk(thunk)) if comparison.work <= MAX_WORK_BEFORE_THUNK => {
            Err(Wait::Thunk(thunk))
        }
        order => Ok(order.ok()),
    }
}
