//! An argument outlives the run, so it is *lent*: only its outermost level is looked at, and the rest
//! when the program takes that apart.

use super::held::Held;
use super::tree::TIP;
use super::view::{Entry, View};
use super::write::Writer;
use crate::bytecode::{Address, Code, Word};
use crate::machine::fault::Place;
use crate::machine::heap::{Header, Shape};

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

    /// The tree of some sorted entries, whose keys and values are lent.
    pub fn lend_tree(&mut self, entries: &[Entry<'a>], place: Place) -> Word {
        self.tree(entries, &mut |writer, slot, view| {
            let word = writer.lend(view, || place);
            writer.set(slot, word);
        })
    }
}
