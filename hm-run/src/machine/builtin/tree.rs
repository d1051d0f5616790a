//! The builtins that search and extend the trees of `Data.Map` and `Data.Set`, for keys that are
//! numbers or text. `host/tree.rs` has their layout, and the modules explain their balance.

use std::cmp::Ordering;

use super::compare::{Comparison, compare_bytes};
use super::{Call, DECLINED, JUST_TAG, Outcome, WORK_PER_CELL, Wait, bool_word};
use crate::bytecode::{Code, Instruction, Word};
use crate::language::KeyType;
use crate::machine::heap::follow;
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
/// The longest path along which a key is inserted. Only a tree of many millions has longer ones.
const MAX_PATH: usize = 32;

/// The fields of a node: its size, its key, in a map its value, and its two sides.
type Bin<const N: usize> = [Word; N];

/// Where a search has ended.
enum SearchEnd<const N: usize> {
    Found(Bin<N>),
    Absent,
    /// Two keys are too lazy or too long to be compared here.
    Undecided,
}

#[derive(Clone, Copy)]
enum Addition {
    Int,
    Double,
}

impl Call<'_, '_> {
    #[inline(never)]
    pub(super) fn lookup(&mut self, ty: KeyType) -> Outcome {
        let (key, mut map) = (self.string_argument(0)?, self.argument(1)?);
        let value = match self.lent_table(map) {
            Some(table) => self.ask_host(table, key, ty)?,
            None => match self.search::<MAP_FIELDS>(ty, key, &mut map, |_, _| {})? {
                SearchEnd::Found(node) => Some(Some(node[2])),
                SearchEnd::Absent => Some(None),
                SearchEnd::Undecided => None,
            },
        };
        let Some(value) = value else { return Ok(DECLINED) };
        let maybe =
            value.map_or(Word::constructor(0), |value| self.writer.construct(JUST_TAG, [value]));
        self.accept(maybe)
    }

    #[inline(never)]
    pub(super) fn member(&mut self, ty: KeyType) -> Outcome {
        let (key, mut set) = (self.string_argument(0)?, self.argument(1)?);
        let is_member = match self.lent_table(set) {
            Some(table) => self.ask_host(table, key, ty)?.map(|found| found.is_some()),
            None => match self.search::<SET_FIELDS>(ty, key, &mut set, |_, _| {})? {
                SearchEnd::Undecided => None,
                decided => Some(matches!(decided, SearchEnd::Found(_))),
            },
        };
        is_member.map_or(Ok(DECLINED), |is_member| self.accept(bool_word(is_member)))
    }

    #[inline(never)]
    pub(super) fn insert_element(&mut self, ty: KeyType) -> Outcome {
        self.insert_node::<SET_FIELDS>(ty, [0, 1], |_, key, _| Some([Word::NIL, key, TIP, TIP]))
    }

    #[inline(never)]
    pub(super) fn insert(&mut self, ty: KeyType) -> Outcome {
        let value = self.arguments[1];
        self.insert_node::<MAP_FIELDS>(ty, [0, 2], |_, key, _| {
            Some([Word::NIL, key, value, TIP, TIP])
        })
    }

    #[inline(never)]
    pub(super) fn insert_with(&mut self, ty: KeyType) -> Outcome {
        let (function, new) = (self.arguments[0], self.arguments[2]);
        self.insert_node::<MAP_FIELDS>(ty, [1, 3], |this, key, old| {
            let value = old.map_or(new, |old| this.combine(function, new, old[2]));
            Some([Word::NIL, key, value, TIP, TIP])
        })
    }

    #[inline(never)]
    pub(super) fn insert_sum(&mut self, ty: KeyType) -> Outcome {
        let Some(add) = self.addition(self.arguments[0]) else { return Ok(DECLINED) };
        let new = self.argument(2)?;
        self.insert_node::<MAP_FIELDS>(ty, [1, 3], |this, key, old| {
            let value = old.map_or(Some(new), |old| this.sum(add, new, old[2]))?;
            Some([Word::NIL, key, value, TIP, TIP])
        })
    }

    #[inline(never)]
    pub(super) fn accumulate(&mut self, ty: KeyType, is_strict: bool) -> Outcome {
        let (function, mut add) = (self.arguments[0], None);
        if is_strict {
            add = self.addition(function);
            let Some(_) = add else { return Ok(DECLINED) };
            self.argument(2)?;
        }
        let (key, mut tree) = (self.string_argument(1)?, self.argument(3)?);
        let end = self.search::<MAP_FIELDS>(ty, key, &mut tree, |_, _| {});
        // The nodes above are not needed, so a search that waits goes on from where it is.
        self.arguments[3] = tree;
        // The map's first entries may have been evaluated as a shared constant, which never
        // changes.
        let (SearchEnd::Found(node), true) = (end?, tree.index() < Code::SHARED_BASE) else {
            return Ok(DECLINED);
        };
        let value = match add {
            Some(add) => self.sum(add, self.arguments[2], node[2]),
            None => Some(self.combine(function, self.arguments[2], node[2])),
        };
        let Some(value) = value else { return Ok(DECLINED) };
        let done = self.accept(Word::NIL);
        self.reserve(0)?;
        self.writer.heap[tree.index() + 2..][..2].copy_from_slice(&[key, value]);
        done
    }

    /// Returns `function new old` as a thunk. If that only adds two numbers which are evaluated, it
    /// is done at once, so that a count does not become a chain of thunks.
    #[inline(always)]
    fn combine(&mut self, function: Word, new: Word, old: Word) -> Word {
        let sum = self.addition(function).and_then(|add| self.sum(add, new, old));
        sum.unwrap_or_else(|| {
            let call = [function, new, old].map(|word| follow(self.writer.heap, word));
            self.writer.thunk(Code::APPLY_TWO, call)
        })
    }

    /// Returns which addition a function is, if it is evaluated and does nothing else.
    #[inline(always)]
    fn addition(&self, function: Word) -> Option<Addition> {
        use Instruction::{Add, FloatAdd, Return};
        let function = follow(self.writer.heap, function);
        let is_known = function == Word::function(function.index() as u32, 2);
        match is_known.then(|| &self.writer.code.instructions[function.index()..])? {
            [Add(2, 0, 1) | Add(2, 1, 0), Return(2), ..] => Some(Addition::Int),
            [FloatAdd(2, 0, 1), Return(2), ..] => Some(Addition::Double),
            _ => None,
        }
    }

    /// Adds two numbers, if they are evaluated and they and their sum each fit in a word.
    #[inline(always)]
    fn sum(&self, addition: Addition, new: Word, old: Word) -> Option<Word> {
        let [new, old] = [new, old].map(|word| follow(self.writer.heap, word));
        match (new.is_immediate() && old.is_immediate()).then_some(addition)? {
            Addition::Int => Word::from_int(new.int() + old.int()),
            Addition::Double => Word::from_double(new.double() + old.double()),
        }
    }

    /// Inserts the key that is in one argument into the tree that is in another. `entry` is given
    /// the key and any node that has it already, and returns a leaf with the new entry, or
    /// `None` to decline.
    #[inline(always)]
    fn insert_node<const N: usize>(
        &mut self,
        ty: KeyType,
        [key, tree]: [usize; 2],
        entry: impl FnOnce(&mut Self, Word, Option<Bin<N>>) -> Option<Bin<N>>,
    ) -> Outcome {
        let (key, mut tree) = (self.string_argument(key)?, self.argument(tree)?);
        let (mut path, mut depth) = ([(0, false); MAX_PATH], 0);
        let pass = |node: Word, is_greater| {
            path[depth % MAX_PATH] = (node.index() as u32, is_greater);
            depth += 1;
        };
        let (old, path) = match (self.search::<N>(ty, key, &mut tree, pass)?, path.get(..depth)) {
            (SearchEnd::Found(node), Some(path)) => (Some(node), path),
            (SearchEnd::Absent, Some(path)) => (None, path),
            _ => return Ok(DECLINED),
        };
        self.reserve(NODES_PER_ROTATION * (1 + N) * (path.len() + 1))?;
        self.work += WORK_PER_CELL * path.len();
        let Some(mut new) = entry(self, key, old) else { return Ok(DECLINED) };
        new[0] = old.map_or(Word::from_i32(1), |old| old[0]);
        old.into_iter().for_each(|old| new[N - 2..].copy_from_slice(&old[N - 2..]));
        let mut tree = self.writer.construct(BIN, new);
        // This is the size of `tree`, as long as the key is new.
        let mut grown = 1;
        for &(parent, is_greater) in path.iter().rev() {
            let mut node = self.memory().fields::<N>(Word::object(parent as usize, BIN));
            (node[N - 2], node[N - 1]) =
                if is_greater { (node[N - 2], tree) } else { (tree, node[N - 1]) };
            if old.is_none() {
                let size = self.memory().value(node[0])?.int() + 1;
                node[0] = self.writer.int(size);
                if grown > MAX_IMBALANCE * (size - 1 - grown) && grown > 1 {
                    node = self.rotate(node, is_greater.into())?;
                }
                grown = size;
            }
            tree = self.writer.construct(BIN, node);
        }
        self.accept(tree)
    }

    /// Returns the node that replaces one whose side `heavy` has too many entries.
    #[inline(never)]
    fn rotate<const N: usize>(&mut self, mut node: Bin<N>, heavy: usize) -> Outcome<Bin<N>> {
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
    fn resized<const N: usize>(&mut self, mut node: Bin<N>) -> Outcome {
        node[0] = self.writer.int(self.size(node[N - 2])? + self.size(node[N - 1])? + 1);
        Ok(self.writer.construct(BIN, node))
    }

    fn size(&self, tree: Word) -> Outcome<i64> {
        let (memory, tree) = (self.memory(), self.memory().value(tree)?);
        Ok(if tree == TIP { 0 } else { memory.value(memory.fields::<1>(tree)[0])?.int() })
    }

    /// Looks for a key, and leaves `tree` at the last node. `pass` is called with each node on the
    /// way, and with whether the way goes to its greater side.
    #[inline(always)]
    fn search<const N: usize>(
        &mut self,
        ty: KeyType,
        key: Word,
        tree: &mut Word,
        mut pass: impl FnMut(Word, bool),
    ) -> Outcome<SearchEnd<N>> {
        let memory = self.writer.memory();
        let front = memory.packed_front(key).map(|(packed, tail)| (memory.bytes(packed), tail));
        loop {
            let passed = match front {
                Some((start, _)) => {
                    descend::<N>(memory, tree, &mut pass, by_first_bytes(memory, start))
                }
                None if ty == KeyType::Int && key.is_immediate() => {
                    let is_greater = |other: Word| {
                        (other.is_immediate() && other != key).then(|| key.int() > other.int())
                    };
                    descend::<N>(memory, tree, &mut pass, is_greater)
                }
                None => 0,
            };
            self.work += WORK_PER_CELL * (passed + 1);
            *tree = memory.value(*tree)?;
            if *tree == TIP {
                return Ok(SearchEnd::Absent);
            }
            let node = memory.fields::<N>(*tree);
            let other = memory.value(node[1])?;
            let order = match (ty, front) {
                (KeyType::Int, _) => Some(memory.int(key).cmp(&memory.int(other))),
                (KeyType::Double, _) => memory
                    .double(key)
                    .partial_cmp(&memory.double(other))
                    .or(Some(Ordering::Greater)),
                (_, Some((start, tail))) if other.is_packed() => {
                    let other_text = memory.bytes(other);
                    let common = &other_text[..other_text.len().min(start.len())];
                    match compare_bytes(start, common, &mut self.work) {
                        Ordering::Equal if tail == Word::NIL => {
                            Some(start.len().cmp(&other_text.len()))
                        }
                        Ordering::Equal => {
                            memory.value(tail)?;
                            compare_pieces(memory, key, other, &mut self.work)?
                        }
                        order => Some(order),
                    }
                }
                _ => compare_pieces(memory, key, other, &mut self.work)?,
            };
            match order {
                Some(Ordering::Equal) => return Ok(SearchEnd::Found(node)),
                Some(order) => pass(*tree, order.is_gt()),
                None => return Ok(SearchEnd::Undecided),
            }
            *tree = if order == Some(Ordering::Greater) { node[N - 1] } else { node[N - 2] };
        }
    }
}

/// Goes down a tree for as long as a quick test of a node's key says which side to take, and
/// returns the number of nodes that it has passed. This is the inner loop of a search.
#[inline(always)]
fn descend<const N: usize>(
    memory: Memory<'_, '_>,
    tree: &mut Word,
    pass: &mut impl FnMut(Word, bool),
    is_greater: impl Fn(Word) -> Option<bool>,
) -> usize {
    let is_shared = tree.index() >= Code::SHARED_BASE;
    let (words, base) =
        if is_shared { (&memory.code.shared[..], Code::SHARED_BASE) } else { (memory.heap, 0) };
    let mut passed = 0;
    while tree.is_object()
        && let first = (tree.index() as u32).wrapping_sub(base as u32) as usize + 1
        && let Some(node) = words.get(first..first + N)
        && let Some(is_greater) = is_greater(node[1])
    {
        pass(*tree, is_greater);
        // The hint keeps this a branch, so that the next node is fetched before the test is done.
        *tree = if is_greater {
            node[N - 1]
        } else {
            std::hint::black_box(());
            node[N - 2]
        };
        passed += 1;
    }
    passed
}

/// Returns a test of whether a string that starts with `start` is greater than a key. It reads the
/// first eight bytes of each as one number, and has an answer only if those differ.
#[inline(always)]
fn by_first_bytes(memory: Memory<'_, '_>, start: &[u8]) -> impl Fn(Word) -> Option<bool> {
    const BYTES: usize = size_of::<u64>();
    let places = start.iter().zip((0..u64::BITS).step_by(BYTES).rev());
    let bits = places.fold(0, |bits, (&byte, shift)| bits | u64::from(byte) << shift);
    let known = start.len().min(BYTES);
    move |other| {
        let all = if other.is_run_text() { memory.text } else { &memory.code.text };
        let bytes =
            all.as_bytes().get(other.index()..other.index() + BYTES).filter(|_| other.is_text())?;
        let other_bits = u64::from_be_bytes(bytes.try_into().ok()?);
        let equal_bytes = ((bits ^ other_bits).leading_zeros() / u8::BITS) as usize;
        (equal_bytes < known.min(other.length())).then_some(bits > other_bits)
    }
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
