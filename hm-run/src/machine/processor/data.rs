//! The instructions that allocate heap objects and read their fields.

use std::cell::Cell;

use super::{ExecResult, Processor, Stall, cold_path};
use crate::bytecode::{Address, ListId, Register, Word};
use crate::machine::heap::{Header, ObjectKind};

impl<const IS_NARROW: bool> Processor<'_, '_, IS_NARROW> {
    /// Allocates an object, given as its header and payload, and returns its offset.
    #[inline(always)]
    pub(super) fn allocate<const N: usize>(&mut self, object: [Word; N]) -> ExecResult<usize> {
        // A heap has fewer than 2^32 words, and saying so saves a check for overflow.
        let offset = self.free as u32 as usize;
        let Some(space) = self.heap.get_mut(offset..offset + N) else { return heap_full(N) };
        space.copy_from_slice(&object);
        self.free = offset + N;
        Ok(offset)
    }

    /// Allocates an object whose payload is the values of `registers`, or one word of padding if
    /// there are none. Returns its offset.
    #[inline(always)]
    fn allocate_from_registers(
        &mut self,
        kind: ObjectKind,
        entry: Address,
        registers: &[Register],
    ) -> ExecResult<usize> {
        let (offset, size, stack, base) =
            (self.free, registers.len().max(1), self.stack, self.base);
        let Some([header, payload @ ..]) = self.heap.get_mut(offset..offset + 1 + size) else {
            return heap_full(1 + size);
        };
        (*header, payload[0]) = (Header::new(kind, size, entry).0, Word::NIL);
        payload
            .iter_mut()
            .zip(registers)
            .for_each(|(to, &from)| *to = stack[base + from as usize].get());
        self.free += 1 + size;
        Ok(offset)
    }

    /// Allocates a constructor, which is laid out like a closure with its tag in place of the
    /// arity.
    #[inline(always)]
    pub(super) fn construct(&mut self, a: Register, list: ListId) -> ExecResult {
        self.closure(a, 0, list)
    }

    #[inline(always)]
    pub(super) fn pair(&mut self, tag: u16, b: Register, c: Register) -> ExecResult<Word> {
        let offset = self.allocate([Header::PAIR.0, self.get(b), self.get(c)])?;
        Ok(Word::object(offset, tag.into()))
    }

    #[inline(always)]
    pub(super) fn closure(&mut self, a: Register, entry: Address, list: ListId) -> ExecResult {
        let (arity, registers) = self.code.list(list);
        let offset = self.allocate_from_registers(ObjectKind::Words, entry, registers)?;
        self.finish(a, Word::object(offset, arity))
    }

    #[inline(always)]
    pub(super) fn thunk(&mut self, a: Register, entry: Address, list: ListId) -> ExecResult {
        let offset =
            self.allocate_from_registers(ObjectKind::Thunk, entry, self.code.list(list).1)?;
        self.finish(a, Word::thunk(offset))
    }

    /// Allocates a thunk for the first `count` of these registers. It writes them all, since the
    /// words past the thunk are still free.
    #[inline(always)]
    pub(super) fn small_thunk(
        &mut self,
        a: Register,
        entry: Address,
        captured: &[u16; 3],
        count: u8,
    ) -> ExecResult {
        let (x, y, z) = (
            self.get(captured[0].into()),
            self.get(captured[1].into()),
            self.get(captured[2].into()),
        );
        let offset =
            self.allocate([Header::new(ObjectKind::Thunk, count.into(), entry).0, x, y, z])?;
        self.free = offset + 1 + usize::from(count);
        self.finish(a, Word::thunk(offset))
    }

    #[inline(always)]
    pub(super) fn patch(&mut self, a: Register, position: u32, c: Register) -> ExecResult {
        self.heap[self.get(a).index() + 1 + position as usize] = self.get(c);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn unpack(
        &mut self,
        count: u8,
        a: Register,
        b: Register,
        position: u32,
    ) -> ExecResult {
        let first = self.value(b)?.index() + 1 + position as usize;
        self.load(first, count.into(), a);
        Ok(())
    }

    /// Copies words of an object to the registers from `to` on. Those are the topmost, so it may
    /// copy a few words too many.
    #[inline(always)]
    pub(super) fn load(&mut self, from: usize, count: usize, to: Register) {
        match self.heap.get(from..from + 3) {
            Some(&[x, y, z]) if count <= 3 => {
                (to..).zip([x, y, z]).for_each(|(at, word)| self.set(at, word))
            }
            _ => copy_to_stack(
                self.code.words(self.heap, from, count),
                &self.stack[self.base + to as usize..],
            ),
        }
    }

    /// Returns the word at a pointer's index.
    #[inline(always)]
    pub(super) fn word(&self, index: usize) -> Word {
        self.code.words(self.heap, index, 1)[0]
    }

    /// Returns a field of the value in `object`, or `None` if that value is not evaluated yet.
    #[inline(always)]
    pub(super) fn speculate_field(&self, object: Register, position: u32) -> Option<Word> {
        let object = Some(self.peek(object)).filter(|word| word.is_object())?;
        Some(self.word(object.index() + 1 + position as usize))
    }

    /// Returns the list in a register. Lists are full of updated thunks, so this follows
    /// indirections itself instead of stalling.
    #[inline(always)]
    pub(super) fn list(&mut self, register: Register) -> ExecResult<Word> {
        let word = self.get(register);
        if !word.is_thunk() {
            return Ok(word);
        }
        self.set(register, self.peek(register));
        self.value(register)
    }

    /// Puts the head and the tail of the list in `b` into `a` and `a + 1`, or jumps to `empty`.
    #[inline(always)]
    pub(super) fn uncons(&mut self, a: Register, b: Register, empty: Address) -> ExecResult {
        let list = self.list(b)?;
        let (head, tail) = if list.is_object_with(Word::CONS_TAG) {
            let fields = self.code.words(self.heap, list.index() + 1, 2);
            (fields[0], fields[1])
        } else if list == Word::NIL {
            return self.jump_unless(false, empty);
        } else if list.is_short_range() {
            (Word::from_i32(list.range_start()), list.skip(1))
        } else if let Some(first) = self.first_ascii(list) {
            (Word::from_i32(first.into()), list.skip(1))
        } else if list.is_object_with(Word::RANGE_TAG) {
            self.split_range(list.index())?
        } else {
            self.split_outside(list)?
        };
        self.set(a + 1, tail);
        self.finish(a, head)
    }

    /// Returns the first byte of a list that is text in one word, if that is a whole character.
    #[inline(always)]
    fn first_ascii(&self, list: Word) -> Option<u8> {
        let all = if list.is_run_text() { &self.text.string } else { &self.code.text };
        list.is_text().then(|| all.as_bytes()[list.index()]).filter(u8::is_ascii)
    }

    #[inline(always)]
    pub(super) fn range(&mut self, a: Register, first: i64, last: i64) -> ExecResult {
        let list = match Word::short_range(first, last) {
            _ if first > last => Word::NIL,
            Some(short) => short,
            None => self.allocate_range(first, last)?,
        };
        self.finish(a, list)
    }

    #[inline(always)]
    fn allocate_range(&mut self, first: i64, last: i64) -> ExecResult<Word> {
        let offset = self.allocate([
            Header::new(ObjectKind::Raw, 2, 0).0,
            Word(first as u64),
            Word(last as u64),
        ])?;
        Ok(Word::object(offset, Word::RANGE_TAG))
    }

    #[inline(always)]
    fn split_range(&mut self, offset: usize) -> ExecResult<(Word, Word)> {
        let (first, last) = (self.word(offset + 1).0 as i64, self.word(offset + 2).0 as i64);
        // A number that does not fit an immediate word is read from the first word of a raw object,
        // so the range object can serve as its own head.
        let head = Word::from_int(first).unwrap_or(Word::object(offset, 0));
        Ok((head, if first < last { self.allocate_range(first + 1, last)? } else { Word::NIL }))
    }
}

#[inline(never)]
fn copy_to_stack(words: &[Word], slots: &[Cell<Word>]) {
    slots[..words.len()].iter().zip(words).for_each(|(slot, &word)| slot.set(word));
}

/// Stalls because the heap lacks `words` free words.
#[inline(always)]
pub(super) fn heap_full<T>(words: usize) -> ExecResult<T> {
    cold_path();
    Err(Stall::Heap(words as u32))
}
