//! Passes a snippet's arguments into the machine. An argument outlives the run, so it is *lent*,
//! not copied: only its outermost level is converted, and each part is converted when the program
//! reads it.

use super::table::HostValue;
use super::tree::TIP;
use super::view::{Entry, Keys, View};
use crate::bytecode::{Address, Code, Word};
use crate::machine::fault::ValueLocation;
use crate::machine::heap::{Header, ObjectKind};
use crate::machine::write::Writer;

impl<'a> Writer<'_, 'a> {
    /// Converts the outermost level of a value. This inlines the commonest cases, and leaves the
    /// rest to [`Writer::lend_any`].
    #[inline(always)]
    pub fn lend(&mut self, view: View<'a>, location: impl FnOnce() -> ValueLocation) -> Word {
        match view {
            View::Int(value) => self.int(value),
            View::Text(text) => self.lend_text(text),
            View::Record(tag, fields) => self.add_foreign(HostValue::Record(fields), tag),
            _ => self.lend_any(view, location()),
        }
    }

    /// Converts the outermost level of any value. It recurses only as deep as the value's type
    /// nests tuples, options and results.
    #[inline(never)]
    fn lend_any(&mut self, view: View<'a>, location: ValueLocation) -> Word {
        match view {
            View::Int(value) => self.int(value),
            View::Double(value) => self.double(value),
            View::Tag(tag) => Word::constructor(tag),
            View::Text(text) => self.lend_text(text),
            View::List(items) if items.count() == 0 => Word::NIL,
            View::List(items) => {
                self.add_foreign(HostValue::List(items, location), Word::FOREIGN_TAG)
            }
            View::Record(tag, fields) => self.add_foreign(HostValue::Record(fields), tag),
            View::Opaque(value) => self.add_foreign(HostValue::Opaque(value), 0),
            View::Standard(tag, fields) => {
                let object = self.allocate(Header::new(ObjectKind::Words, fields.count(), 0));
                for position in 0..fields.count() {
                    let field = self.lend_any(fields.part(position), location);
                    self.set(object + 1 + position, field);
                }
                Word::object(object, tag)
            }
            View::Map(map) if map.count() == 0 => TIP,
            View::Map(map) if map.keys() == Keys::Other => {
                self.delay(Code::BUILD_TREE, HostValue::Map(map, location))
            }
            View::Map(map) => self.lend_root(map, location),
            View::OversizedInt(number) => {
                self.delay(Code::REJECT_NUMBER, HostValue::OversizedInt(number, location))
            }
        }
    }

    /// Allocates a thunk that runs one of the built-in routines on a value of the host's.
    fn delay(&mut self, routine: Address, value: HostValue<'a>) -> Word {
        let foreign = self.add_foreign(value, 0);
        self.thunk(routine, [foreign])
    }

    #[inline(always)]
    pub fn lend_text(&mut self, text: &'a str) -> Word {
        if text.is_empty() {
            return Word::NIL;
        }
        let entry = self.host_table.add(HostValue::Text(text));
        self.lent_text(entry, 0, text.len())
    }

    /// Returns the head and the tail of a foreign list.
    #[inline(always)]
    pub fn split_foreign(&mut self, list: Word) -> (Word, Word) {
        let (header, start) =
            (Header(self.heap[list.index()]), self.heap[list.index() + 1].0 as usize);
        let HostValue::List(items, location) = self.host_table[header] else {
            unreachable!("only a list has a head")
        };
        let head = self.lend(items.part(start), || location);
        (head, if start + 1 == items.count() { Word::NIL } else { self.skip_foreign(list, 1) })
    }

    /// Returns a foreign list without its first `count` items. It must have more than that.
    #[inline(always)]
    pub fn skip_foreign(&mut self, list: Word, count: usize) -> Word {
        let (entry, start) =
            (Header(self.heap[list.index()]).address(), self.heap[list.index() + 1]);
        let rest = self.add(ObjectKind::Foreign, entry, [Word(start.0 + count as u64)]);
        Word::object(rest, Word::FOREIGN_TAG)
    }

    /// Builds the search tree of some sorted entries, and lends their keys and values.
    pub fn lend_tree(&mut self, entries: &[Entry<'a>], location: ValueLocation) -> Word {
        self.tree(entries, &mut |writer, slot, view| {
            let word = writer.lend(view, || location);
            writer.set(slot, word);
        })
    }
}
