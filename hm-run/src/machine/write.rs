//! [`Writer`]: allocates values outside the processor's loop, for builtins and for the host.
//!
//! A writer that runs past the end of the heap discards its writes, but keeps counting words. Its
//! caller then collects garbage, makes sure that so many words are free, and starts again.

use super::heap::{Header, ObjectKind, TextStore, follow};
use super::host::{HostTable, HostValue};
use super::memory::{Memory, Position};
use crate::bytecode::{Address, Code, Word};

/// Pieces of text are copied into one if they have at most this many bytes together. Longer ones
/// are linked, so that appending to a long text takes constant time.
const MAX_MERGED_BYTES: usize = 64;

pub struct Writer<'w, 'a> {
    pub heap: &'w mut [Word],
    /// The offset at which the next object is allocated. It may be past the end of the heap.
    pub free: usize,
    pub text: &'w mut TextStore,
    pub code: &'w Code,
    pub host_table: &'w mut HostTable<'a>,
}

impl<'a> Writer<'_, 'a> {
    #[inline(always)]
    pub(super) fn memory(&self) -> Memory<'_, 'a> {
        let (heap, code, text) = (&*self.heap, self.code, &self.text.string);
        Memory { heap, code, text, host_values: self.host_table.entries() }
    }

    /// Returns the size of the heap's objects and of the run's text, live or not, in words.
    pub(super) fn used_words(&self) -> usize {
        self.free + self.text.string.len() / size_of::<Word>()
    }

    #[inline]
    pub(super) fn int(&mut self, value: i64) -> Word {
        Word::from_int(value).unwrap_or_else(|| self.wide(value as u64))
    }

    #[inline]
    pub(super) fn double(&mut self, value: f64) -> Word {
        Word::from_double(value).unwrap_or_else(|| self.wide(value.to_bits()))
    }

    /// Boxes a number that does not fit an immediate word.
    #[inline]
    fn wide(&mut self, bits: u64) -> Word {
        Word::object(self.add(ObjectKind::Raw, 0, [Word(bits)]), 0)
    }

    #[inline(always)]
    pub(super) fn construct<const N: usize>(&mut self, tag: u32, fields: [Word; N]) -> Word {
        Word::object(self.add(ObjectKind::Words, 0, fields), tag)
    }

    /// Allocates a thunk that runs one of the built-in routines.
    #[inline(always)]
    pub(super) fn thunk<const N: usize>(&mut self, routine: Address, captured: [Word; N]) -> Word {
        Word::thunk(self.add(ObjectKind::Thunk, routine, captured))
    }

    /// Adds `value` to the host table, and allocates a foreign object that refers to it.
    #[inline(always)]
    pub(super) fn add_foreign(&mut self, value: HostValue<'a>, tag: u32) -> Word {
        let entry = self.host_table.add(value);
        Word::object(self.add(ObjectKind::Foreign, entry, [Word(0)]), tag)
    }

    /// Refers to the bytes from `start` to `end` of the text in the host table's entry.
    #[inline(always)]
    pub(super) fn lent_text(&mut self, entry: u32, start: usize, end: usize) -> Word {
        let bounds = [start, end].map(|offset| Word(offset as u64));
        Word::object(self.add(ObjectKind::Foreign, entry, bounds), Word::LENT_TEXT_TAG)
    }

    /// Copies text into the run. It must be at most [`Word::MAX_LENGTH`] bytes long.
    #[inline]
    pub(super) fn new_text(&mut self, text: &str) -> Word {
        let start = self.text.string.len();
        self.text.string.push_str(text);
        if text.is_empty() { Word::NIL } else { Word::run_text(start, text.len()) }
    }

    /// Returns the bytes from `start` to `end` of packed text, without copying them.
    #[inline(always)]
    pub(super) fn slice(&mut self, packed: Word, start: usize, end: usize) -> Word {
        if start == end {
            Word::NIL
        } else if packed.is_text() {
            packed.truncate(end).skip(start)
        } else {
            let (entry, first) =
                (Header(self.heap[packed.index()]).address(), self.heap[packed.index() + 1]);
            self.lent_text(entry, first.0 as usize + start, first.0 as usize + end)
        }
    }

    /// Returns `packed ++ tail`, where `packed` is packed text or `[]`.
    #[inline(always)]
    pub(super) fn chunk(&mut self, packed: Word, tail: Word) -> Word {
        match (packed, tail) {
            (Word::NIL, _) => tail,
            (_, Word::NIL) => packed,
            _ => self.construct(Word::CHUNK_TAG, [packed, tail]),
        }
    }

    /// Returns `packed ++ tail`, with short text that follows copied into the same piece.
    #[inline]
    pub(super) fn prepend(&mut self, packed: Word, tail: Word) -> Word {
        let (packed, tail) = self.merge(packed, tail);
        self.chunk(packed, tail)
    }

    /// If `list` is a chunk whose tail has been evaluated since, merges the two in place. A string
    /// that is compared again and again then has few pieces. Returns an equal list.
    #[inline(always)]
    pub(super) fn settle(&mut self, list: Word) -> Word {
        if !list.is_object_with(Word::CHUNK_TAG) {
            return list;
        }
        let Some(&[packed, tail]) = self.heap.get(list.index() + 1..list.index() + 3) else {
            return list;
        };
        let (packed, tail) = self.merge(packed, tail);
        self.heap[list.index() + 1..list.index() + 3].copy_from_slice(&[packed, tail]);
        if tail == Word::NIL { packed } else { list }
    }

    /// Moves evaluated text from the start of `tail` to the end of `packed`, while that stays
    /// short.
    #[inline(always)]
    fn merge(&mut self, packed: Word, tail: Word) -> (Word, Word) {
        let tail = follow(self.heap, tail);
        if tail.is_thunk() || tail == Word::NIL {
            (packed, tail)
        } else {
            self.merge_evaluated(packed, tail)
        }
    }

    fn merge_evaluated(&mut self, mut packed: Word, mut tail: Word) -> (Word, Word) {
        let mut length = self.memory().length(packed);
        loop {
            let memory = self.memory();
            let (next, rest, bytes) = if let Some((next, rest)) = memory.packed_front(tail) {
                (next, rest, memory.length(next))
            } else if tail.is_object_with(Word::CONS_TAG) {
                let [head, rest] = memory.fields(tail).map(|field| follow(memory.heap, field));
                let is_ascii = head.is_immediate() && (0..128).contains(&head.int());
                (head, rest, if is_ascii { 1 } else { MAX_MERGED_BYTES })
            } else {
                return (packed, tail);
            };
            if length + bytes > MAX_MERGED_BYTES {
                return (packed, tail);
            }
            // Text that was made last can grow where it is.
            if !packed.is_run_text() || packed.index() + length != self.text.string.len() {
                self.push_text(packed);
            }
            self.push_text(next);
            length += bytes;
            packed = Word::run_text(self.text.string.len() - length, length);
            tail = follow(self.heap, rest);
            if tail.is_thunk() || tail == Word::NIL {
                return (packed, tail);
            }
        }
    }

    /// Adds a copy of packed text, or one ASCII character, to the end of the run's text.
    #[inline(always)]
    fn push_text(&mut self, text: Word) {
        if text.is_immediate() {
            self.text.string.push(char::from(text.int() as u8));
        } else if text.is_run_text() {
            self.text.string.extend_from_within(text.index()..text.index() + text.length());
        } else {
            let (heap, code, host_values) = (&*self.heap, self.code, self.host_table.entries());
            self.text.string.push_str(Memory { heap, code, text: "", host_values }.text(text));
        }
    }

    /// Returns the list from a position on.
    #[inline(always)]
    pub(super) fn rest(&mut self, Position { list, offset }: Position) -> Word {
        if offset == 0 {
            return list;
        }
        let Some((packed, tail)) = self.memory().packed_front(list) else {
            return self.skip_foreign(list, offset);
        };
        let rest = self.slice(packed, offset, self.memory().length(packed));
        self.chunk(rest, tail)
    }

    /// Returns the head and the tail of an evaluated list that is not empty.
    pub(super) fn split(&mut self, list: Word) -> (Word, Word) {
        let memory = self.memory();
        if list.is_object_with(Word::CONS_TAG) {
            memory.fields::<2>(list).into()
        } else if let Some((packed, tail)) = memory.packed_front(list) {
            let text = memory.text(packed);
            let first = text.chars().next().unwrap_or_default();
            let rest = self.slice(packed, first.len_utf8(), text.len());
            (Word::from_i32(first as i32), self.chunk(rest, tail))
        } else if list.is_short_range() {
            (Word::from_i32(list.range_start()), list.skip(1))
        } else if list.is_object_with(Word::RANGE_TAG) {
            let [first] = memory.fields(list);
            (self.int(first.0 as i64), self.skip_range(list, 1))
        } else {
            self.split_foreign(list)
        }
    }

    /// Returns a range object without its first `count` numbers, of which it has at least so many.
    pub(super) fn skip_range(&mut self, range: Word, count: usize) -> Word {
        let [first, last] = self.memory().fields(range);
        if last.0.wrapping_sub(first.0) < count as u64 {
            return Word::NIL;
        }
        let bounds = [Word(first.0.wrapping_add(count as u64)), last];
        Word::object(self.add(ObjectKind::Raw, 0, bounds), Word::RANGE_TAG)
    }

    /// Allocates an object, and returns its offset.
    #[inline(always)]
    pub(super) fn add<const N: usize>(
        &mut self,
        kind: ObjectKind,
        address: Address,
        payload: [Word; N],
    ) -> usize {
        let offset = self.free;
        if let Some([header, space @ ..]) = self.heap.get_mut(offset..offset + 1 + N) {
            *header = Header::new(kind, N, address).0;
            space.copy_from_slice(&payload);
        }
        self.free += 1 + N;
        offset
    }

    /// Allocates an object whose payload is not yet written, and returns its offset.
    #[inline]
    pub(super) fn allocate(&mut self, header: Header) -> usize {
        let offset = self.free;
        self.set(offset, header.0);
        self.free += 1 + header.size();
        offset
    }

    #[inline]
    pub(super) fn set(&mut self, slot: usize, word: Word) {
        if let Some(slot) = self.heap.get_mut(slot) {
            *slot = word;
        }
    }
}
