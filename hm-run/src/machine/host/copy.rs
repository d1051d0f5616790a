//! A host function's result does not outlive the call, so it is *copied* whole, with an explicit stack.

use std::ops::Range;

use super::order::{Allowance, sorted};
use super::view::{Parts, View};
use super::write::Writer;
use crate::bytecode::Word;
use crate::machine::fault::{ConversionError, Fault, Place};
use crate::machine::heap::{CELL, Header, Shape};

/// Parts that have their slots in the heap, and are still to be copied there.
struct Unwritten<'v> {
    parts: &'v dyn Parts,
    positions: Range<usize>,
    first_slot: usize,
    stride: usize,
    place: Place,
}

/// What is left of a value that is being copied.
#[derive(Default)]
struct CopyQueue<'v> {
    parts: Vec<Unwritten<'v>>,
    /// The keys and values of maps, each with its slot.
    loose: Vec<(usize, View<'v>, Place)>,
}

impl<'v> CopyQueue<'v> {
    fn next(&mut self) -> Option<(usize, View<'v>, Place)> {
        while let Some(Unwritten { parts, positions, first_slot, stride, place }) =
            self.parts.last_mut()
        {
            if let Some(position) = positions.next() {
                let (slot, view) =
                    (*first_slot + *stride * position, Parts::part(*parts, position));
                return Some((slot, view, parts.name(position).map_or(*place, Place::Field)));
            }
            self.parts.pop();
        }
        self.loose.pop()
    }
}

impl Writer<'_, '_> {
    /// Fails rather than go past the place `end`.
    pub fn copy(
        &mut self,
        view: View<'_>,
        end: usize,
        allowance: &mut Allowance<'_>,
    ) -> Result<Word, Fault> {
        let mut pending = CopyQueue::default();
        let whole = self.copy_outermost(view, Place::Result, end, &mut pending, allowance)?;
        while let Some((slot, view, place)) = pending.next() {
            let word = self.copy_outermost(view, place, end, &mut pending, allowance)?;
            self.set(slot, word);
        }
        Ok(whole)
    }

    fn copy_outermost<'v>(
        &mut self,
        view: View<'v>,
        place: Place,
        end: usize,
        pending: &mut CopyQueue<'v>,
        allowance: &mut Allowance<'_>,
    ) -> Result<Word, Fault> {
        let first_slot = self.free + 1;
        let mut postpone = |parts: &'v dyn Parts, stride| {
            pending.parts.push(Unwritten {
                parts,
                positions: 0..parts.count(),
                first_slot,
                stride,
                place,
            })
        };
        let word = match view {
            View::Int(value) => self.int(value),
            View::Double(value) => self.double(value),
            View::Tag(tag) => Word::constructor(tag),
            View::Misfit(number) => {
                return Err(ConversionError::NoInt(number.to_string()).at(place));
            }
            View::Text(text) => {
                let list = self.cells(text.chars().count(), end)?;
                let slots = (first_slot..).step_by(CELL);
                text.chars().zip(slots).for_each(|(c, at)| self.set(at, Word::from_i32(c as i32)));
                list
            }
            View::List(items) => {
                postpone(items, CELL);
                self.cells(items.count(), end)?
            }
            View::Built(tag, fields) | View::Record(tag, fields) => {
                postpone(fields, 1);
                Word::object(self.allocate(Header::new(Shape::Words, fields.count(), 0)), tag)
            }
            View::Map(map) => {
                let entries = sorted(map, place, allowance)?;
                self.tree(&entries, &mut |_, slot, view| pending.loose.push((slot, view, place)))
            }
            View::Opaque(value) => {
                let owned =
                    value.duplicate().ok_or_else(|| ConversionError::Unbuildable.at(place))?;
                let entry = self.held.own(Some(owned));
                self.hold(entry, 0)
            }
        };
        if self.free > end { Err(Fault::OutOfMemory) } else { Ok(word) }
    }

    /// A list whose cells lie side by side, and have no heads yet.
    fn cells(&mut self, count: usize, end: usize) -> Result<Word, Fault> {
        if count > end.saturating_sub(self.free) / CELL {
            return Err(Fault::OutOfMemory);
        }
        let list =
            |place, count| if count == 0 { Word::NIL } else { Word::object(place, Word::CONS_TAG) };
        let whole = list(self.free, count);
        for left in (0..count).rev() {
            let cell = self.allocate(Header::new(Shape::Words, 2, 0));
            self.set(cell + 2, list(self.free, left));
        }
        Ok(whole)
    }
}
