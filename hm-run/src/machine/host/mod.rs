//! Where the machine meets Rust: arguments, results and calls of the host's functions.
//!
//! | Value | Is | So that |
//! |---|---|---|
//! | An argument | *Lent*: the heap refers to it through a table, and a field is fetched when it is read | A call costs what it touches |
//! | A closure's result | *Copied* whole, with an explicit stack | It can be dropped at once |
//! | A result, or a closure's argument | *Settled* by hm code that evaluates every part, and then read | Reading runs no code, so calls of the host never nest |

mod copy;
mod held;
mod lend;
mod order;
mod packed;
mod read;
mod tree;
mod view;
mod write;

use std::sync::Arc;

use self::held::Held;
pub use self::held::Table;
use self::order::{Allowance, sorted};
pub use self::packed::compare_packed;
use self::read::Value;
pub use self::read::{Build, Reader};
pub use self::view::{Entries, Entry, Opaque, Parts, View};
pub use self::write::Writer;
use super::heap::{CELL, Header, follow};
use super::{ConversionError, Fault, Machine, Monitor, Place};
use crate::bytecode::{Code, List, Register, Word};

/// A function of the host's. It reads its arguments from the call, and gives its result to it.
pub type Callee = Arc<dyn Fn(&mut HostCall<'_, '_>) -> Result<Word, Fault> + Send + Sync>;

/// One call of a host function.
pub struct HostCall<'m, 'a> {
    machine: &'m mut Machine<'a>,
    monitor: &'m mut dyn Monitor,
    arguments: &'m [Register],
    /// What the arguments that are still to be built may take.
    bytes: usize,
}

impl HostCall<'_, '_> {
    /// Builds one of the arguments.
    pub fn argument<T>(&mut self, position: usize, build: Build<T>) -> Result<T, Fault> {
        let word = self.machine.register(self.arguments[position]);
        self.machine.read(word, Place::Argument(position), &mut self.bytes, self.monitor, build)
    }

    pub(crate) fn give(&mut self, result: View<'_>) -> Result<Word, Fault> {
        self.machine.copy(result, self.monitor)
    }
}

impl<'a> Machine<'a> {
    /// Calls the program's root, whose result becomes the current value.
    #[inline]
    pub fn start(
        &mut self,
        arguments: &[View<'a>],
        monitor: &mut dyn Monitor,
    ) -> Result<(), Fault> {
        // The collector takes them all to be live.
        let first = self.floor + 1;
        arguments.iter().zip(first..).for_each(|(_, at)| self.stack[at] = Word::NIL);
        for (position, &view) in arguments.iter().enumerate() {
            self.stack[first + position] =
                self.write(|writer| Ok(writer.lend(view, || Place::Argument(position))))?.0;
        }
        self.run(Code::START, monitor)
    }

    /// Builds the current value, which has been settled.
    #[inline]
    pub fn result<T>(
        &mut self,
        monitor: &mut dyn Monitor,
        build: impl FnOnce(&mut Reader<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut bytes = self.bytes_outside();
        self.read(self.stack[self.floor], Place::Result, &mut bytes, monitor, build)
    }

    /// The list has the function's number, and the registers of its arguments.
    pub(super) fn call_host(
        &mut self,
        list: List,
        monitor: &mut dyn Monitor,
    ) -> Result<Word, Fault> {
        self.pay(1, monitor)?;
        // An opaque value may hold far more than the heap shows, such as a file.
        if self.held.owned.len() > self.most_owned {
            self.make_room(0)?;
        }
        let (function, arguments) = self.code.list(list);
        let (callee, bytes) = (&self.callees[function as usize], self.bytes_outside());
        let result = callee(&mut HostCall { machine: self, monitor, arguments, bytes })?;
        // One step may have taken any time at all.
        if monitor.poll() { Ok(result) } else { Err(Fault::Interrupted) }
    }

    /// The fault of a number that was lent, and is no `Int`.
    pub(super) fn reject(&self, foreign: Word) -> Fault {
        let header = Header(self.heap.words[foreign.place()]);
        let Held::Misfit(number, place) = self.held[header] else {
            unreachable!("only a misfit is rejected")
        };
        ConversionError::NoInt(number.to_string()).at(place)
    }

    /// The tree of a map or a set that was lent.
    pub(super) fn arrange(
        &mut self,
        foreign: Word,
        monitor: &mut dyn Monitor,
    ) -> Result<Word, Fault> {
        let Held::Map(map, place) = self.held[Header(self.heap.words[foreign.place()])] else {
            unreachable!("only a map is arranged")
        };
        // No map starts where another does, since its entries are not in line.
        let address = std::ptr::from_ref(map).addr();
        if let Some(&tree) = self.held.trees.get(&address) {
            return Ok(tree);
        }
        let (steps, bytes) = (self.steps_left(), self.bytes_outside());
        let mut allowance = Allowance { steps, bytes, monitor };
        let entries = sorted(map, place, &mut allowance)?;
        self.pay(steps - allowance.steps + entries.len() as u64, monitor)?;
        let (tree, _) = self.write(|writer| Ok(writer.lend_tree(&entries, place)))?;
        self.held.trees.insert(address, tree);
        Ok(tree)
    }

    /// Copies a value into the heap, for a step a cell.
    pub(super) fn copy(
        &mut self,
        view: View<'_>,
        monitor: &mut dyn Monitor,
    ) -> Result<Word, Fault> {
        let (memory, steps) = (self.memory, self.steps_left());
        let mut allowance = Allowance { steps, bytes: self.bytes_outside(), monitor };
        let (word, size) = self.write(|writer| {
            // What a run costs does not depend on when it collects.
            allowance.steps = steps;
            writer.copy(view, writer.free.saturating_add(memory), &mut allowance)
        })?;
        self.pay(steps - allowance.steps + (size / CELL) as u64, monitor).map(|()| word)
    }

    /// Gives what `make` does once the heap has room for it, and its size.
    #[inline]
    pub(super) fn write(
        &mut self,
        mut make: impl FnMut(&mut Writer<'_, 'a>) -> Result<Word, Fault>,
    ) -> Result<(Word, usize), Fault> {
        loop {
            let free = self.heap.free;
            let mut writer = Writer { heap: &mut self.heap.words, free, held: &mut self.held };
            let (word, end) = (make(&mut writer)?, writer.free);
            if end <= self.heap.words.len() {
                self.heap.free = end;
                return Ok((word, end - free));
            }
            self.make_room(end - free)?;
        }
    }

    /// What one conversion may take in Rust: as much again as the run.
    #[inline]
    fn bytes_outside(&self) -> usize {
        self.memory.saturating_mul(size_of::<Word>())
    }

    #[inline]
    fn read<T>(
        &mut self,
        word: Word,
        place: Place,
        bytes: &mut usize,
        monitor: &mut dyn Monitor,
        build: impl FnOnce(&mut Reader<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let (heap, steps) = (&self.heap.words, self.steps_left());
        let mut reader = Reader {
            heap,
            literals: &self.code.text,
            held: self.held.entries(),
            owned: &self.held.owned,
            current: Value::Stored(follow(heap, word)),
            place,
            depth: 0,
            monitor: &mut *monitor,
            parts_read: 0,
            steps,
            bytes: *bytes,
        };
        let built = build(&mut reader)?;
        let spent = steps - reader.steps;
        *bytes = reader.bytes;
        self.pay(spent, monitor).map(|()| built)
    }
}
