//! Copies a host function's result into the heap. The result does not outlive the call, so it is
//! copied whole. The copy uses an explicit stack, since the value may be deeply nested.

use std::ops::Range;

use super::sort::{SortBudget, sorted};
use super::view::{Parts, View};
use crate::bytecode::Word;
use crate::machine::fault::{ConversionError, Fault, ValueLocation};
use crate::machine::heap::{CONS_WORDS, Header, MAX_TEXT_BYTES, ObjectKind};
use crate::machine::write::Writer;

/// The fields or items whose slots are allocated in the heap, but which are not yet copied.
struct PendingParts<'v> {
    parts: &'v dyn Parts,
    positions: Range<usize>,
    first_slot: usize,
    /// The distance between consecutive slots, in words.
    stride: usize,
    location: ValueLocation,
}

/// The parts of a value that are still to be copied.
#[derive(Default)]
struct CopyStack<'v> {
    parts: Vec<PendingParts<'v>>,
    /// The keys and values of maps, each with the heap offset of its slot.
    map_slots: Vec<(usize, View<'v>, ValueLocation)>,
}

impl<'v> CopyStack<'v> {
    fn next(&mut self) -> Option<(usize, View<'v>, ValueLocation)> {
        while let Some(PendingParts { parts, positions, first_slot, stride, location }) =
            self.parts.last_mut()
        {
            if let Some(position) = positions.next() {
                let (slot, view) =
                    (*first_slot + *stride * position, Parts::part(*parts, position));
                return Some((
                    slot,
                    view,
                    parts.name(position).map_or(*location, ValueLocation::Field),
                ));
            }
            self.parts.pop();
        }
        self.map_slots.pop()
    }
}

impl Writer<'_, '_> {
    /// Copies a whole value. Fails with `OutOfMemory` if [`Writer::used_words`] would be
    /// more than `end`.
    pub fn copy(
        &mut self,
        view: View<'_>,
        end: usize,
        budget: &mut SortBudget<'_>,
    ) -> Result<Word, Fault> {
        let mut pending = CopyStack::default();
        let whole = self.copy_outermost(view, ValueLocation::Result, end, &mut pending, budget)?;
        while let Some((slot, view, location)) = pending.next() {
            let word = self.copy_outermost(view, location, end, &mut pending, budget)?;
            self.set(slot, word);
        }
        Ok(whole)
    }

    /// Copies the outermost level of a value, and pushes its parts on to `pending`.
    fn copy_outermost<'v>(
        &mut self,
        view: View<'v>,
        location: ValueLocation,
        end: usize,
        pending: &mut CopyStack<'v>,
        budget: &mut SortBudget<'_>,
    ) -> Result<Word, Fault> {
        let first_slot = self.free + 1;
        let mut postpone = |parts: &'v dyn Parts, stride| {
            pending.parts.push(PendingParts {
                parts,
                positions: 0..parts.count(),
                first_slot,
                stride,
                location,
            })
        };
        let word = match view {
            View::Int(value) => self.int(value),
            View::Double(value) => self.double(value),
            View::Tag(tag) => Word::constructor(tag),
            View::OversizedInt(number) => {
                return Err(ConversionError::TooLargeForInt(number.to_string()).at(location));
            }
            View::Text(text) => self.copy_text(text, end)?,
            View::List(items) => {
                postpone(items, CONS_WORDS);
                self.cells(items.count(), end)?
            }
            View::Standard(tag, fields) | View::Record(tag, fields) => {
                postpone(fields, 1);
                Word::object(self.allocate(Header::new(ObjectKind::Words, fields.count(), 0)), tag)
            }
            View::Map(map) => {
                let entries = sorted(map, location, budget)?;
                self.tree(&entries, &mut |_, slot, view| {
                    pending.map_slots.push((slot, view, location))
                })
            }
            View::Opaque(value) => {
                let owned =
                    value.try_clone().ok_or_else(|| ConversionError::Unbuildable.at(location))?;
                let entry = self.host_table.own(Some(owned));
                self.add_foreign(entry, 0)
            }
        };
        if self.used_words() > end { Err(Fault::OutOfMemory) } else { Ok(word) }
    }

    /// Copies text of any length, in as many pieces as that takes.
    fn copy_text(&mut self, mut text: &str, end: usize) -> Result<Word, Fault> {
        let fits = self.used_words() + text.len() / size_of::<Word>() <= end
            && self.text.string.len() + text.len() <= MAX_TEXT_BYTES;
        if !fits || self.text.string.try_reserve(text.len()).is_err() {
            return Err(Fault::OutOfMemory);
        }
        let mut list = Word::NIL;
        while let Some(start) = (text.len().saturating_sub(Word::MAX_LENGTH)..text.len())
            .find(|&at| text.is_char_boundary(at))
        {
            let last = self.new_text(&text[start..]);
            (text, list) = (&text[..start], self.chunk(last, list));
        }
        Ok(list)
    }

    /// Allocates a list of `count` adjacent cons cells, whose heads are not yet written.
    fn cells(&mut self, count: usize, end: usize) -> Result<Word, Fault> {
        if count > end.saturating_sub(self.used_words()) / CONS_WORDS {
            return Err(Fault::OutOfMemory);
        }
        let list = |offset, count| {
            if count == 0 { Word::NIL } else { Word::object(offset, Word::CONS_TAG) }
        };
        let whole = list(self.free, count);
        for left in (0..count).rev() {
            let cell = self.allocate(Header::PAIR);
            self.set(cell + 2, list(self.free, left));
        }
        Ok(whole)
    }
}
