//! Making objects, and taking them apart.

use super::{Processor, Stall, Step, seldom};
use crate::bytecode::{Address, Code, List, Register, Word};
use crate::machine::heap::{Header, Shape, copy_few};

impl Processor<'_, '_> {
    /// Gives the place of a new object.
    #[inline(always)]
    pub(super) fn add<const N: usize>(&mut self, object: [Word; N]) -> Step<usize> {
        let place = self.free;
        let Some(room) = self.heap.get_mut(place..place + N) else { return full(N) };
        room.copy_from_slice(&object);
        self.free += N;
        Ok(place)
    }

    #[inline(always)]
    fn add_registers(
        &mut self,
        shape: Shape,
        entry: Address,
        registers: &[Register],
    ) -> Step<usize> {
        let (place, size) = (self.free, registers.len().max(1));
        let Some([header, payload @ ..]) = self.heap.get_mut(place..place + 1 + size) else {
            return full(1 + size);
        };
        (*header, payload[0]) = (Header::new(shape, size, entry).0, Word::NIL);
        payload
            .iter_mut()
            .zip(registers)
            .for_each(|(to, &from)| *to = self.stack[self.base + from as usize]);
        self.free += 1 + size;
        Ok(place)
    }

    #[inline(always)]
    pub(super) fn construct(&mut self, a: Register, list: List) -> Step {
        self.closure(a, 0, list)
    }

    #[inline(always)]
    pub(super) fn pair(&mut self, tag: u16, b: Register, c: Register) -> Step<Word> {
        let place = self.add([Header::new(Shape::Words, 2, 0).0, self.get(b), self.get(c)])?;
        Ok(Word::object(place, tag.into()))
    }

    #[inline(always)]
    pub(super) fn closure(&mut self, a: Register, entry: Address, list: List) -> Step {
        let (arity, registers) = self.code.list(list);
        let place = self.add_registers(Shape::Words, entry, registers)?;
        self.finish(a, Word::object(place, arity))
    }

    #[inline(always)]
    pub(super) fn thunk(&mut self, a: Register, entry: Address, list: List) -> Step {
        let place = self.add_registers(Shape::Thunk, entry, self.code.list(list).1)?;
        self.finish(a, Word::thunk(place))
    }

    #[inline(always)]
    pub(super) fn patch(&mut self, a: Register, position: u32, c: Register) -> Step {
        self.heap[self.get(a).place() + 1 + position as usize] = self.get(c);
        self.go_on()
    }

    #[inline(always)]
    pub(super) fn unpack(&mut self, count: u8, a: Register, b: Register, position: u32) -> Step {
        let first = self.value(b)?.place() + 1 + position as usize;
        self.load(first, count.into(), self.base + a as usize);
        self.go_on()
    }

    /// Copies words from the heap to the stack.
    #[inline(always)]
    pub(super) fn load(&mut self, from: usize, count: usize, to: usize) {
        copy_few(&self.heap[from..from + count], &mut self.stack[to..to + count]);
    }

    #[inline(always)]
    pub(super) fn guess_field(&self, object: Register, position: u32) -> Option<Word> {
        let object = Some(self.known(object)).filter(|it| it.is_object())?;
        Some(self.heap[object.place() + 1 + position as usize])
    }

    #[inline(always)]
    pub(super) fn uncons(&mut self, a: Register, b: Register, empty: Address) -> Step {
        let mut list = self.get(b);
        // Lists are full of thunks that have been evaluated, so this looks past one by itself.
        if list.is_thunk() {
            list = self.known(b);
            self.set(b, list);
            self.value(b)?;
        }
        let (head, tail) = if list.is_object_with(Word::CONS_TAG) {
            let fields = &self.heap[list.place() + 1..list.place() + 3];
            (fields[0], fields[1])
        } else if list == Word::NIL {
            return self.unless(false, empty);
        } else if list.is_short_range() {
            let (first, rest) = list.split_short_range();
            (Word::from_i32(first), rest)
        } else if list.is_text() {
            Code::split_text(&self.code.text, list)
        } else if list.is_object_with(Word::RANGE_TAG) {
            self.split_range(list.place())?
        } else {
            self.split_foreign(list.place())?
        };
        self.set(a + 1, tail);
        self.finish(a, head)
    }

    #[inline(always)]
    pub(super) fn range(&mut self, a: Register, first: i64, last: i64) -> Step {
        let list = match Word::short_range(first, last) {
            _ if first > last => Word::NIL,
            Some(short) => short,
            None => self.add_range(first, last)?,
        };
        self.finish(a, list)
    }

    #[inline(always)]
    fn add_range(&mut self, first: i64, last: i64) -> Step<Word> {
        let place =
            self.add([Header::new(Shape::Raw, 2, 0).0, Word(first as u64), Word(last as u64)])?;
        Ok(Word::object(place, Word::RANGE_TAG))
    }

    #[inline(always)]
    fn split_range(&mut self, place: usize) -> Step<(Word, Word)> {
        let (first, last) = (self.heap[place + 1].0 as i64, self.heap[place + 2].0 as i64);
        // A wide number is the first word of a raw object, so the range itself can stand for its head.
        let head = Word::from_int(first).unwrap_or(Word::object(place, 0));
        Ok((head, if first < last { self.add_range(first + 1, last)? } else { Word::NIL }))
    }
}

#[inline(always)]
pub(super) fn full<T>(words: usize) -> Step<T> {
    seldom();
    Err(Stall::Heap(words as u32))
}
