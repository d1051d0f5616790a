//! From Rust into the heap. An argument outlives the run, so it is *lent*: only its outermost level is
//! looked at. A host function's result does not, so it is *copied* whole.
//!
//! A writer that finds the heap full goes on counting. Its caller then makes that much room and starts
//! again.

use super::Misfit;
use super::held::{Held, Table};
use super::order::{Allowance, sorted};
use super::tree::TIP;
use super::view::{Parts, Place, View};
use crate::bytecode::{Address, Code, Word};
use crate::machine::Fault;
use crate::machine::heap::{Header, Shape};

pub struct Writer<'w, 'a> {
    pub heap: &'w mut [Word],
    /// Where the next object goes, which may be past the end.
    pub free: usize,
    pub held: &'w mut Table<'a>,
}

/// Parts that have their slots in the heap, and are still to be copied there.
struct Unwritten<'v> {
    parts: &'v dyn Parts,
    positions: std::ops::Range<usize>,
    first_slot: usize,
    stride: usize,
    place: Place,
}

/// What is left of a value that is being copied.
#[derive(Default)]
struct Pending<'v> {
    parts: Vec<Unwritten<'v>>,
    /// The keys and values of maps, each with its slot.
    loose: Vec<(usize, View<'v>, Place)>,
}

impl<'v> Pending<'v> {
    fn next(&mut self) -> Option<(usize, View<'v>, Place)> {
        while let Some(Unwritten { parts, positions, first_slot, stride, place }) =
            self.parts.last_mut()
        {
            if let Some(position) = positions.next() {
                let (slot, view) =
                    (*first_slot + *stride * position, Parts::part(*parts, position));
                return Some((slot, view, place.of_part(*parts, position)));
            }
            self.parts.pop();
        }
        self.loose.pop()
    }
}

/// The words of a list's cell.
pub const CELL: usize = 3;

impl<'a> Writer<'_, 'a> {
    /// The same as [`Writer::lend_any`], with the commonest cases in line.
    #[inline(always)]
    pub fn lend(&mut self, view: View<'a>, place: impl FnOnce() -> Place) -> Word {
        match view {
            View::Int(value) => self.int(value),
            View::Text(text) if !text.is_empty() => self.hold(Held::Text(text), Word::FOREIGN_TAG),
            View::Record(tag, fields) => self.hold(Held::Record(fields), tag),
            _ => self.lend_any(view, place()),
        }
    }

    /// This recurs only as deep as a type nests tuples, options and results.
    #[inline(never)]
    fn lend_any(&mut self, view: View<'a>, place: Place) -> Word {
        match view {
            View::Int(value) => self.int(value),
            View::Double(value) => self.double(value),
            View::Tag(tag) => Word::constructor(tag),
            View::Text("") => Word::NIL,
            View::Text(text) => self.hold(Held::Text(text), Word::FOREIGN_TAG),
            View::List(items) if items.count() == 0 => Word::NIL,
            View::List(items) => self.hold(Held::List(items, place), Word::FOREIGN_TAG),
            View::Record(tag, fields) => self.hold(Held::Record(fields), tag),
            View::Opaque(value) => self.hold(Held::Opaque(value), 0),
            View::Built(tag, fields) => {
                let object = self.allocate(Header::new(Shape::Words, fields.count(), 0));
                for position in 0..fields.count() {
                    let field = self.lend_any(fields.part(position), place);
                    self.set(object + 1 + position, field);
                }
                Word::object(object, tag)
            }
            View::Map(map) if map.count() == 0 => TIP,
            View::Map(map) => self.delay(Code::ARRANGE, Held::Map(map, place)),
            View::Misfit(number) => self.delay(Code::REJECT, Held::Misfit(number, place)),
        }
    }

    /// A thunk that runs one of the routines on a value of the host's.
    fn delay(&mut self, routine: Address, value: Held<'a>) -> Word {
        let held = self.hold(value, 0);
        Word::thunk(self.add(Header::new(Shape::Thunk, 1, routine), held))
    }

    /// A field of the foreign record with this header.
    #[inline]
    pub fn field(&mut self, record: Header, position: usize) -> Word {
        let Held::Record(fields) = self.held[record] else {
            unreachable!("only a record has fields")
        };
        let name = || fields.name(position).expect("a record names its fields");
        self.lend(fields.part(position), || Place::Field(name()))
    }

    /// The head and the tail of the foreign list at a place in the heap.
    #[inline]
    pub fn split(&mut self, list: usize) -> (Word, Word) {
        let (header, start) = (Header(self.heap[list]), self.heap[list + 1].0 as usize);
        let (head, next, end) = match self.held[header] {
            Held::Text(text) => {
                let first = text[start..].chars().next().unwrap_or_default();
                (Word::from_i32(first as i32), start + first.len_utf8(), text.len())
            }
            Held::List(items, place) => {
                (self.lend(items.part(start), || place), start + 1, items.count())
            }
            _ => unreachable!("only a list has a head"),
        };
        if next == end {
            return (head, Word::NIL);
        }
        (head, Word::object(self.add(header, Word(next as u64)), Word::FOREIGN_TAG))
    }

    /// Fails rather than go past the place `end`.
    pub fn copy(
        &mut self,
        view: View<'_>,
        end: usize,
        allowance: &mut Allowance<'_>,
    ) -> Result<Word, Fault> {
        let mut pending = Pending::default();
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
        pending: &mut Pending<'v>,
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
            View::Misfit(number) => return Err(Misfit::NoInt(number.to_string()).at(place)),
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
                let owned = value.duplicate().ok_or_else(|| Misfit::Unbuildable.at(place))?;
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

    #[inline]
    pub(super) fn int(&mut self, value: i64) -> Word {
        Word::from_int(value).unwrap_or_else(|| self.wide(value as u64))
    }

    #[inline]
    fn double(&mut self, value: f64) -> Word {
        Word::from_double(value).unwrap_or_else(|| self.wide(value.to_bits()))
    }

    #[inline]
    fn wide(&mut self, bits: u64) -> Word {
        Word::object(self.add(Header::new(Shape::Raw, 1, 0), Word(bits)), 0)
    }

    #[inline(always)]
    fn hold(&mut self, value: Held<'a>, tag: u32) -> Word {
        let header = Header::new(Shape::Foreign, 1, self.held.add(value));
        Word::object(self.add(header, Word(0)), tag)
    }

    #[inline]
    fn add(&mut self, header: Header, only: Word) -> usize {
        let place = self.allocate(header);
        self.set(place + 1, only);
        place
    }

    #[inline]
    pub(super) fn allocate(&mut self, header: Header) -> usize {
        let place = self.free;
        self.set(place, header.0);
        self.free += 1 + header.size();
        place
    }

    #[inline]
    pub(super) fn set(&mut self, slot: usize, word: Word) {
        if let Some(slot) = self.heap.get_mut(slot) {
            *slot = word;
        }
    }
}
