//! Evaluates one constant completely, and moves it out of the run, so that later runs can share it.

use super::heap::{Header, ObjectKind, has_fields, update_values};
use super::{Fault, Machine, Monitor, processor};
use crate::bytecode::{Address, Code, Word};

/// A value may be endless or cyclic, so it is given up after this many objects, and one more for
/// each word of the heap that evaluating its outermost constructor has left.
const BASE_OBJECTS: usize = 1 << 17;

/// A value that has been taken out of a run. Its objects belong at the end of [`Code::shared`], and
/// its text at the end of [`Code::text`].
pub struct Exported {
    pub value: Word,
    pub objects: Vec<Word>,
    pub text: String,
}

impl Machine<'_> {
    /// Evaluates a thunk to weak head normal form, and makes it the current value. Anything that
    /// would call the host fails.
    pub fn evaluate_thunk(
        &mut self,
        entry: Address,
        captured: &[Word],
        monitor: &mut dyn Monitor,
    ) -> Result<(), Fault> {
        (self.has_effects, self.address, self.stack[self.floor]) =
            (false, Code::EVALUATE, Word::NIL);
        let (thunk, _) = self.write(|writer| {
            let thunk =
                writer.allocate(Header::new(ObjectKind::Thunk, captured.len().max(1), entry));
            writer.set(thunk + 1, Word::NIL);
            (thunk + 1..).zip(captured).for_each(|(slot, &word)| writer.set(slot, word));
            Ok(Word::thunk(thunk))
        })?;
        self.stack[self.floor] = thunk;
        self.evaluate(monitor).map(drop)
    }

    /// Gives a top-level constant the value that it is known to have.
    pub fn set_constant(&mut self, index: usize, value: Word) {
        self.stack[index] = value;
    }

    /// Evaluates every part of the current value, and takes it out of the run.
    pub fn export(&mut self, monitor: &mut dyn Monitor) -> Result<Exported, Fault> {
        let (bottom, mut objects_left) = (self.floor, BASE_OBJECTS + self.heap.free);
        self.stack[bottom + 1] = self.stack[bottom];
        self.floor += 1;
        while self.floor > bottom {
            self.evaluate(monitor)?;
            if self.floor + 2 * processor::headroom(self.code) > self.stack.len() {
                self.address = Code::EVALUATE;
                self.grow_stack()?;
            }
            if has_fields(&self.heap.words, self.stack[self.floor]) {
                objects_left = objects_left.checked_sub(1).ok_or(Fault::OutOfMemory)?;
                let before = self.floor;
                self.unpack_current();
                self.charge((self.floor - before) as u64, monitor)?;
            } else {
                self.pop();
            }
        }
        // The other constants of this run are dropped, so that only the value is left.
        self.stack[..bottom].fill(Word::NIL);
        (self.base, self.address, self.heap.text.max_bytes) = (bottom, Code::EVALUATE, 0);
        self.collect_and_reserve(0)?;

        let (first_object, first_byte) =
            (Code::SHARED_BASE + self.code.shared.len(), self.code.text.len());
        let relocate = |word: Word| match word {
            _ if word.is_run_text() => Word::literal_text(first_byte + word.index(), word.length()),
            _ if word.is_object() && word.index() < Code::SHARED_BASE => {
                word.moved_to(first_object + word.index())
            }
            _ => word,
        };
        let mut objects = self.heap.words[..self.heap.free].to_vec();
        update_values(&mut objects, relocate);
        Ok(Exported {
            value: relocate(self.stack[bottom]),
            objects,
            text: self.heap.text.string.clone(),
        })
    }
}
