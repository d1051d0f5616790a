//! The builtin that sorts by numbers or by text.
//!
//! A sort of two or more items compares each of them, even if only its first result is needed. So
//! the whole list and each key's outermost form can be evaluated first.

use super::compare::compare_bytes;
use super::{Call, DECLINED, MAX_WORK_AT_ONCE, Outcome, WORK_PER_CELL, Wait};
use crate::bytecode::Word;
use crate::language::KeyType;
use crate::machine::heap::{CONS_WORDS, follow};

/// The longest key that is sorted here, in bytes, which bounds the work of one comparison.
const MAX_KEY_BYTES: usize = 256;
/// The words that a string of the host's takes once it has been lent.
const LENT_TEXT_WORDS: usize = 3;

impl Call<'_, '_> {
    /// Sorts the argument. The two registers after it hold the part of the list that is not known
    /// to be evaluated, and the words that the other part needs. Both start as zero.
    #[inline(never)]
    pub(super) fn sort(&mut self, ty: KeyType, is_by_first: bool) -> Outcome {
        let list = self.argument(0)?;
        if self.arguments[2].int() == 0 {
            // A list of one item is sorted without evaluating that item.
            let is_cell = list.is_object_with(Word::CONS_TAG);
            if list == Word::NIL
                || (is_cell
                    && self.memory().value(self.memory().fields::<2>(list)[1])? == Word::NIL)
            {
                return self.accept(list);
            }
            self.arguments[1] = list;
        }
        let Some(words) = self.evaluate_keys(ty, is_by_first)? else { return Ok(DECLINED) };
        self.reserve(words)?;
        let (mut items, mut rest) = (Vec::new(), list);
        items.try_reserve(words / CONS_WORDS).map_err(|_| Wait::Heap(usize::MAX))?;
        while rest != Word::NIL {
            let tail = self.unpack_front(rest, &mut items);
            self.reserve(0)?;
            rest = self.memory().value(tail)?;
        }
        for (bits, item) in &mut items {
            let key = self.key(*item, is_by_first).ok().and_then(|key| self.sort_key(ty, key));
            let Some(key) = key else { return Ok(DECLINED) };
            (*bits, *item) = (key, follow(self.writer.heap, *item));
        }
        self.work += WORK_PER_CELL * items.len() * items.len().ilog2() as usize;
        let memory = self.writer.memory();
        match ty {
            // Equal numbers cannot be told apart, so their order does not matter.
            KeyType::Int if !is_by_first => items.sort_unstable_by_key(|item| item.0),
            KeyType::Int | KeyType::Double => items.sort_by_key(|item| item.0),
            KeyType::Text => {
                let bytes =
                    |key: u64| if Word(key) == Word::NIL { &[] } else { memory.bytes(Word(key)) };
                items.sort_by(|a, b| compare_bytes(bytes(a.0), bytes(b.0), &mut self.work));
            }
        }
        let cons =
            |tail, &(_, item): &(u64, Word)| self.writer.construct(Word::CONS_TAG, [item, tail]);
        let sorted = items.iter().rev().fold(Word::NIL, cons);
        self.accept(sorted)
    }

    /// Has the rest of the list and its keys evaluated, and returns the words that sorting needs.
    /// Returns `None` for a range that is too long to sort in any memory.
    fn evaluate_keys(&mut self, ty: KeyType, is_by_first: bool) -> Outcome<Option<usize>> {
        loop {
            let (rest, mut words) = (self.argument(1)?, self.arguments[2].int() as usize);
            if rest == Word::NIL || rest.is_object_with(Word::RANGE_TAG) {
                return Ok((rest == Word::NIL).then_some(words));
            }
            if self.work > MAX_WORK_AT_ONCE {
                return Err(Wait::Pause);
            }
            let is_cell = rest.is_object_with(Word::CONS_TAG);
            if is_cell {
                self.key(self.memory().fields::<1>(rest)[0], is_by_first)?;
            }
            let (count, tail) = self.count_front(rest);
            words += count
                * (CONS_WORDS + if !is_cell && ty == KeyType::Text { LENT_TEXT_WORDS } else { 0 });
            let words = Word::from_int(words as i64).ok_or(Wait::Heap(usize::MAX))?;
            self.arguments[1..3].copy_from_slice(&[tail, words]);
        }
    }

    /// Adds the items in the first cell or compact form of a list, with no keys yet, and returns
    /// the list that follows them.
    fn unpack_front(&mut self, list: Word, items: &mut Vec<(u64, Word)>) -> Word {
        let memory = self.memory();
        if let Some((packed, tail)) = memory.packed_front(list) {
            items.extend(memory.text(packed).chars().map(|item| (0, Word::from_i32(item as i32))));
            return tail;
        }
        if list.is_object_with(Word::FOREIGN_TAG) {
            let (parts, left, location) = memory.lent_items(list);
            items.extend(
                left.map(|position| (0, self.writer.lend(parts.part(position), || location))),
            );
            return Word::NIL;
        }
        let (head, tail) = self.writer.split(list);
        items.push((0, head));
        tail
    }

    fn key(&self, item: Word, is_by_first: bool) -> Outcome {
        let (memory, item) = (self.memory(), self.memory().value(item)?);
        Ok(if is_by_first { memory.value(memory.fields::<1>(item)[0])? } else { item })
    }

    /// Returns bits that have the order of a number, or the word of a text. Returns `None` for a
    /// NaN, and for a string that is long or not all packed.
    fn sort_key(&mut self, ty: KeyType, key: Word) -> Option<u64> {
        const SIGN: u64 = 1 << 63;
        match ty {
            KeyType::Int => Some(self.memory().int(key) as u64 ^ SIGN),
            KeyType::Double => {
                // Adding zero turns `-0.0` into `0.0`, so the two are equal keys.
                let number =
                    Some(self.memory().double(key) + 0.0).filter(|number| !number.is_nan())?;
                Some(if number < 0.0 { !number.to_bits() } else { number.to_bits() ^ SIGN })
            }
            KeyType::Text => {
                let key = self.writer.settle(key);
                let is_short = key.is_packed() && self.memory().bytes(key).len() <= MAX_KEY_BYTES;
                (is_short || key == Word::NIL).then_some(key.0)
            }
        }
    }
}
