//! [`Memory`]: reads a run's values wherever they are stored, and evaluates nothing.

use std::ops::Range;

use super::ValueLocation;
use super::heap::{Header, Heap, follow};
use super::host::{HostTable, HostValue, Parts, View};
use crate::bytecode::{Code, Word};

/// Everything that a word can refer to.
#[derive(Clone, Copy)]
pub struct Memory<'m, 'a> {
    pub heap: &'m [Word],
    /// The program, with its literals and its shared constants.
    pub code: &'m Code,
    /// The text that the run has made.
    pub text: &'m str,
    pub host_values: &'m [HostValue<'a>],
}

/// A thunk that has to be evaluated before reading can go on.
pub struct Unevaluated(pub Word);

/// A place in a string. Moving it allocates nothing.
#[derive(Clone, Copy)]
pub struct Position {
    pub list: Word,
    /// How much of the list's start is behind: bytes of packed text, or items of a host's list.
    pub offset: usize,
}

/// What a string has at a [`Position`].
#[derive(Clone, Copy)]
pub enum Front<'m> {
    End,
    /// Text that is not empty, and the list that follows it.
    Text(&'m str, Word),
    /// One character, which may be a thunk, and the position after it.
    Char(Word, Position),
}

impl Position {
    #[inline(always)]
    pub fn start(list: Word) -> Position {
        Position { list, offset: 0 }
    }

    /// Returns the position `count` bytes into `text`, which is the front here and is followed by
    /// `tail`.
    #[inline(always)]
    pub fn after(self, count: usize, text: &str, tail: Word) -> Position {
        if count == text.len() {
            Position::start(tail)
        } else {
            Position { offset: self.offset + count, ..self }
        }
    }
}

impl<'m, 'a> Memory<'m, 'a> {
    #[inline(always)]
    pub fn of(heap: &'m Heap, code: &'m Code, host_table: &'m HostTable<'a>) -> Memory<'m, 'a> {
        Memory {
            heap: &heap.words,
            code,
            text: &heap.text.string,
            host_values: host_table.entries(),
        }
    }

    /// Returns a word's value, unless it is a thunk that has not been evaluated.
    #[inline(always)]
    pub fn value(self, word: Word) -> Result<Word, Unevaluated> {
        let word = follow(self.heap, word);
        if word.is_thunk() { Err(Unevaluated(word)) } else { Ok(word) }
    }

    #[inline(always)]
    pub fn header(self, object: Word) -> Header {
        Header(self.code.words(self.heap, object.index(), 1)[0])
    }

    /// Returns the first `N` words of an object's payload.
    #[inline(always)]
    pub fn fields<const N: usize>(self, object: Word) -> [Word; N] {
        let words = self.code.words(self.heap, object.index() + 1, N);
        std::array::from_fn(|position| words[position])
    }

    pub fn payload(self, object: Word) -> &'m [Word] {
        self.code.words(self.heap, object.index() + 1, self.header(object).size())
    }

    /// Reads an evaluated `Int` or `Char`.
    #[inline(always)]
    pub fn int(self, word: Word) -> i64 {
        if word.is_immediate() { word.int() } else { self.fields::<1>(word)[0].0 as i64 }
    }

    /// Reads an evaluated `Double`.
    #[inline(always)]
    pub fn double(self, word: Word) -> f64 {
        if word.is_immediate() {
            word.double()
        } else {
            f64::from_bits(self.fields::<1>(word)[0].0)
        }
    }

    /// Returns the host's value that a foreign object refers to.
    #[inline(always)]
    pub fn host_value(self, foreign: Word) -> HostValue<'a> {
        self.host_values[Header(self.heap[foreign.index()]).address() as usize]
    }

    /// Returns the host's list that a foreign list refers to, the positions that are left of it,
    /// and where it came from.
    pub fn lent_items(self, list: Word) -> (&'a dyn Parts, Range<usize>, ValueLocation) {
        let HostValue::List(items, location) = self.host_value(list) else {
            unreachable!("a list has no other form")
        };
        (items, self.fields::<1>(list)[0].0 as usize..items.count(), location)
    }

    /// Reads packed text.
    #[inline(always)]
    pub fn text(self, packed: Word) -> &'m str {
        let (all, start, end) = self.locate(packed);
        &all[start..end]
    }

    /// Reads packed text, and saves checking that it starts and ends with a whole character.
    #[inline(always)]
    pub fn bytes(self, packed: Word) -> &'m [u8] {
        let (all, start, end) = self.locate(packed);
        &all.as_bytes()[start..end]
    }

    /// Returns the number of bytes in packed text.
    #[inline(always)]
    pub fn length(self, packed: Word) -> usize {
        if packed.is_text() { packed.length() } else { self.bytes(packed).len() }
    }

    #[inline(always)]
    fn locate(self, packed: Word) -> (&'m str, usize, usize) {
        if packed.is_text() {
            let all = if packed.is_run_text() { self.text } else { &self.code.text };
            return (all, packed.index(), packed.index() + packed.length());
        }
        let [header, start, end] = self.heap[packed.index()..packed.index() + 3] else {
            unreachable!("the range has three words")
        };
        let HostValue::Text(all) = self.host_values[Header(header).address() as usize] else {
            unreachable!("only text is packed")
        };
        (all, start.0 as usize, end.0 as usize)
    }

    /// Returns the packed text that an evaluated list starts with, and the list that follows it.
    #[inline(always)]
    pub fn packed_front(self, list: Word) -> Option<(Word, Word)> {
        if list.is_object_with(Word::CHUNK_TAG) {
            Some(self.fields::<2>(list).into())
        } else {
            list.is_packed().then_some((list, Word::NIL))
        }
    }

    /// Returns what a string has at a position, and replaces the position's list with its value.
    #[inline(always)]
    pub fn front(self, position: &mut Position) -> Result<Front<'m>, Unevaluated> {
        position.list = self.value(position.list)?;
        let Position { list, offset } = *position;
        Ok(if let Some((packed, tail)) = self.packed_front(list) {
            let (all, start, end) = self.locate(packed);
            Front::Text(&all[start + offset..end], tail)
        } else if list == Word::NIL {
            Front::End
        } else if list.is_object_with(Word::CONS_TAG) {
            let [head, tail] = self.fields(list);
            Front::Char(head, Position::start(tail))
        } else {
            self.front_of_items(list, offset)
        })
    }

    /// Returns the front of a range of characters, or of a host's list of them.
    #[cold]
    fn front_of_items(self, list: Word, offset: usize) -> Front<'m> {
        if list.is_short_range() {
            return Front::Char(Word::from_i32(list.range_start()), Position::start(list.skip(1)));
        }
        let (items, left, _) = self.lent_items(list);
        let View::Int(code) = items.part(left.start + offset) else {
            unreachable!("a character is a number")
        };
        let is_last = offset + 1 == left.len();
        let next = if is_last {
            Position::start(Word::NIL)
        } else {
            Position { list, offset: offset + 1 }
        };
        Front::Char(Word::from_i32(code as i32), next)
    }

    /// Returns the code of the character at a position and the position after it, or `None` at the
    /// end of the string.
    #[inline(always)]
    pub fn next_char(self, mut position: Position) -> Result<Option<(u32, Position)>, Unevaluated> {
        Ok(match self.front(&mut position)? {
            Front::End => None,
            Front::Char(head, next) => Some((self.value(head)?.int() as u32, next)),
            Front::Text(text, tail) => text
                .chars()
                .next()
                .map(|first| (first.into(), position.after(first.len_utf8(), text, tail))),
        })
    }
}
