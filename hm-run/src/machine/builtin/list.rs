//! The builtins on lists of any type, which keep text packed.

use super::{Call, DECLINED, MAX_WORK_AT_ONCE, Outcome, WORK_PER_CELL, Wait};
use crate::bytecode::{Code, Word};
use crate::machine::heap::follow;
use crate::machine::memory::Position;

/// `length` keeps hold of a string of up to this many bytes, and leaves it in one piece.
const MAX_SETTLED_BYTES: usize = 32;

impl Call<'_, '_> {
    #[inline(never)]
    pub(super) fn append(&mut self) -> Outcome {
        let (front, back) = (self.string_argument(0)?, self.arguments[1]);
        if front == Word::NIL {
            return Ok(back);
        }
        let packed = self.memory().packed_front(front);
        let (first, tail) = packed.unwrap_or_else(|| self.writer.split(front));
        let tail = follow(self.writer.heap, tail);
        Ok(match (packed, tail) {
            (Some(_), Word::NIL) => self.writer.prepend(first, back),
            (None, Word::NIL) => self.writer.construct(Word::CONS_TAG, [first, back]),
            _ => {
                let rest = self.writer.thunk(Code::APPEND, [tail, back]);
                let tag = if packed.is_some() { Word::CHUNK_TAG } else { Word::CONS_TAG };
                self.writer.construct(tag, [first, rest])
            }
        })
    }

    #[inline(never)]
    pub(super) fn length(&mut self) -> Outcome {
        let (mut list, counted) = (self.string_argument(0)?, self.argument(1)?);
        let mut count = self.memory().int(counted);
        // Counting evaluates the whole of a short string, which later uses then find packed.
        if let Some((packed, tail)) = self.memory().packed_front(list)
            && packed.is_text()
            && packed.length() <= MAX_SETTLED_BYTES
        {
            self.memory().value(tail)?;
        }
        let wait = loop {
            list = match self.memory().value(list) {
                Ok(Word::NIL) => return Ok(self.writer.int(count)),
                Ok(_) if self.work > MAX_WORK_AT_ONCE => break Wait::Pause,
                Ok(list) => list,
                Err(thunk) => break thunk.into(),
            };
            let (items, tail) = self.count_front(list);
            (count, list) = (count.checked_add(items as i64).ok_or(Wait::Overflow)?, tail);
        };
        let count = self.writer.int(count);
        self.resume([list, count], wait)
    }

    #[inline(never)]
    pub(super) fn index(&mut self) -> Outcome {
        let Ok(mut index) = usize::try_from(self.memory().int(self.argument(1)?)) else {
            return Ok(DECLINED);
        };
        let (memory, mut list) = (self.writer.memory(), self.argument(0)?);
        let item = loop {
            if list.is_object_with(Word::CONS_TAG) && self.work <= MAX_WORK_AT_ONCE {
                let [head, tail] = memory.fields(list);
                if index == 0 {
                    break Some(head);
                }
                (list, index) = (follow(memory.heap, tail), index - 1);
                self.work += 1;
            } else if list.is_object_with(Word::FOREIGN_TAG) {
                let (items, mut left, location) = memory.lent_items(list);
                break left
                    .nth(index)
                    .map(|position| self.writer.lend(items.part(position), || location));
            } else {
                let Some((packed, _)) = memory.packed_front(list) else { break None };
                let text = memory.text(packed);
                self.work += index.min(text.len());
                break text.chars().nth(index).map(|item| Word::from_i32(item as i32));
            }
        };
        item.map_or(Ok(DECLINED), |item| self.accept(item))
    }

    #[inline(never)]
    pub(super) fn split_at(&mut self, max_count: usize) -> Outcome {
        let Ok(count @ 1..) = usize::try_from(self.memory().int(self.argument(0)?)) else {
            return Ok(DECLINED);
        };
        let list = self.string_argument(1)?;
        let Some((packed, tail)) = self.memory().packed_front(list) else { return Ok(DECLINED) };
        let text = self.memory().text(packed);
        if count >= text.len() && tail == Word::NIL {
            let pair = self.writer.construct(0, [packed, Word::NIL]);
            return self.accept(pair);
        }
        if count > max_count.min(text.len()) {
            return Ok(DECLINED);
        }
        let is_ascii = text.as_bytes().get(..count).is_some_and(<[u8]>::is_ascii);
        let last =
            || text.char_indices().nth(count - 1).map(|(start, last)| start + last.len_utf8());
        let end = if is_ascii { Some(count) } else { last() };
        let bytes = end.unwrap_or(text.len());
        let rest = Position::start(list).after(bytes, text, tail);
        self.work += bytes;
        if end.is_none() && tail != Word::NIL {
            return Ok(DECLINED);
        }
        let halves = [self.writer.slice(packed, 0, bytes), self.writer.rest(rest)];
        let pair = self.writer.construct(0, halves);
        self.accept(pair)
    }

    /// Counts the items in the first cell or compact form of a list that is not empty, and returns
    /// the list that follows them. It allocates only for a long range, and then uses up the work
    /// that may be done at once.
    #[inline(always)]
    pub(super) fn count_front(&mut self, list: Word) -> (usize, Word) {
        let memory = self.writer.memory();
        self.work += WORK_PER_CELL;
        if list.is_object_with(Word::CONS_TAG) {
            return (1, memory.fields::<2>(list)[1]);
        }
        let (count, tail) = if let Some((packed, tail)) = memory.packed_front(list) {
            let bytes = memory.bytes(packed);
            (if bytes.is_ascii() { bytes.len() } else { memory.text(packed).chars().count() }, tail)
        } else if list.is_short_range() {
            (list.length(), Word::NIL)
        } else if list.is_object_with(Word::RANGE_TAG) {
            let [first, last] = memory.fields(list).map(|bound| bound.0 as i64);
            let count = last.abs_diff(first).min(MAX_WORK_AT_ONCE as u64) as usize + 1;
            (count, self.writer.skip_range(list, count))
        } else {
            (memory.lent_items(list).1.len(), Word::NIL)
        };
        self.work += count;
        (count, tail)
    }
}
