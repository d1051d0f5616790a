//! The boundary between the machine and Rust: arguments, results and calls of the host's functions.
//!
//! A Rust value comes in as a [`View`], and goes out through a [`Reader`]. Every conversion is
//! bounded by the run's fuel and memory limit. A value crosses in one of three ways:
//!
//! | Value | How it crosses | Why |
//! |---|---|---|
//! | A snippet's argument | It is *lent*: the heap refers to it through a table, a field is fetched when it is read, and text and tables are used in place | A call costs only as much as it reads |
//! | A host function's result | It is *copied* whole, with an explicit stack | The Rust value can be dropped at once |
//! | A snippet's result, or a host function's argument | It is evaluated deeply by the library's `normalForm`, which is like `deepseq`, and then *read* | Reading runs no hm code, so a run never nests calls of the host |

mod copy;
mod lend;
mod read;
mod sort;
mod table;
pub(super) mod tree;
mod view;

use std::sync::Arc;

use self::read::Value;
pub use self::read::{Build, Reader};
use self::sort::{SortBudget, sorted};
pub use self::table::{HostTable, HostValue};
pub use self::view::{Entries, Entry, Keys, Opaque, Parts, View};
use super::frame::FrameLink;
use super::heap::{CONS_WORDS, Header, Heap, follow};
use super::memory::Memory;
use super::write::Writer;
use super::{ConversionError, Fault, Machine, Monitor, ValueLocation};
use crate::bytecode::{Code, Instruction, ListId, Register, Word};

/// A registered host function, with its types erased. It reads its arguments from the [`HostCall`],
/// and returns its result copied into the heap.
pub type Callee = Arc<dyn Fn(&mut HostCall<'_, '_>) -> Result<Word, Fault> + Send + Sync>;

/// One call of a host function.
pub struct HostCall<'m, 'a> {
    machine: &'m mut Machine<'a>,
    monitor: &'m mut dyn Monitor,
    arguments: &'m [Register],
    /// The bytes that the arguments which are not yet built may still allocate in Rust.
    bytes: usize,
}

impl HostCall<'_, '_> {
    /// Converts the argument at `position` to a Rust value.
    pub fn argument<T>(&mut self, position: usize, build: Build<T>) -> Result<T, Fault> {
        let word = self.machine.register(self.arguments[position]);
        self.machine.read(
            word,
            ValueLocation::Argument(position),
            &mut self.bytes,
            self.monitor,
            build,
        )
    }

    /// Copies the host function's result into the heap.
    pub(crate) fn return_value(&mut self, result: View<'_>) -> Result<Word, Fault> {
        self.machine.copy(result, self.monitor)
    }
}

impl<'a> Machine<'a> {
    /// Calls the program's root on `arguments`, and makes the result the current value.
    #[inline(always)]
    pub fn start(
        &mut self,
        arguments: &[View<'a>],
        monitor: &mut dyn Monitor,
    ) -> Result<(), Fault> {
        // The collector treats every argument's slot as live, so all are initialised before any
        // argument is allocated.
        let first = self.floor + 1;
        arguments.iter().zip(first..).for_each(|(_, at)| self.stack[at] = Word::NIL);
        for (position, &view) in arguments.iter().enumerate() {
            let location = || ValueLocation::Argument(position);
            let (word, _) = self.write(
                #[inline(always)]
                |writer| Ok(writer.lend(view, location)),
            )?;
            self.stack[first + position] = word;
        }
        // This does what the instruction at `START` would, which saves a turn of the loop.
        let Instruction::Call(_, root) = self.code.instructions[Code::START as usize] else {
            unreachable!("a run starts with a call")
        };
        self.charge(2, monitor)?;
        self.stack[self.floor] = FrameLink { address: Code::START + 1, size: 0 }.word();
        (self.base, self.address) = (self.floor + 1, root);
        self.resume(monitor)
    }

    /// Converts the current value, which must be deeply evaluated, to a Rust value.
    #[inline(always)]
    pub fn result<T>(
        &mut self,
        monitor: &mut dyn Monitor,
        build: impl FnOnce(&mut Reader<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut bytes = self.max_conversion_bytes();
        self.read(self.stack[self.floor], ValueLocation::Result, &mut bytes, monitor, build)
    }

    /// Executes `CallHost`. `list` has the function's number and the registers of its arguments.
    pub(super) fn call_host(
        &mut self,
        list: ListId,
        monitor: &mut dyn Monitor,
    ) -> Result<Word, Fault> {
        self.charge(1, monitor)?;
        // An opaque value may hold far more than the heap accounts for, such as a file, so their
        // number alone can trigger a collection.
        if self.host_table.owned.len() > self.max_owned {
            self.collect_and_reserve(0)?;
        }
        let (function, arguments) = self.code.list(list);
        let (callee, bytes) = (&self.callees[function as usize], self.max_conversion_bytes());
        let result = callee(&mut HostCall { machine: self, monitor, arguments, bytes })?;
        // A host function costs one step however long it takes, so the monitor is polled after
        // each.
        if monitor.poll() { Ok(result) } else { Err(Fault::Interrupted) }
    }

    /// Returns the fault for a lent Rust integer that does not fit an `Int`.
    pub(super) fn oversized_int_fault(&self, foreign: Word) -> Fault {
        let header = Header(self.heap.words[foreign.index()]);
        let HostValue::OversizedInt(number, location) = self.host_table[header] else {
            unreachable!("only an oversized integer is rejected")
        };
        ConversionError::TooLargeForInt(number.to_string()).at(location)
    }

    /// Builds the search tree of a lent map or set, or returns the cached tree.
    pub(super) fn lent_map_tree(
        &mut self,
        foreign: Word,
        monitor: &mut dyn Monitor,
    ) -> Result<Word, Fault> {
        let HostValue::Map(map, location) =
            self.host_table[Header(self.heap.words[foreign.index()])]
        else {
            unreachable!("only a map becomes a tree")
        };
        // The address identifies the map. A map does not store its entries inline, so a nested map
        // never has the address of the outer one.
        let address = std::ptr::from_ref(map).addr();
        if let Some(&tree) = self.host_table.trees.get(&address) {
            return Ok(tree);
        }
        let (steps, bytes) = (self.steps_left(), self.max_conversion_bytes());
        let mut budget = SortBudget { steps, bytes, monitor };
        let entries = sorted(map, location, &mut budget)?;
        self.charge(steps - budget.steps + entries.len() as u64, monitor)?;
        let (tree, _) = self.write(|writer| Ok(writer.lend_tree(&entries, location)))?;
        self.host_table.trees.insert(address, tree);
        Ok(tree)
    }

    /// Copies a whole value into the heap, and charges one step for each cons cell's worth of words
    /// and for each byte of text.
    pub(super) fn copy(
        &mut self,
        view: View<'_>,
        monitor: &mut dyn Monitor,
    ) -> Result<Word, Fault> {
        if self.heap.text.is_full() {
            self.collect_and_reserve(0)?;
        }
        let (max_words, steps, mut bytes) = (self.max_words, self.steps_left(), 0);
        let mut budget = SortBudget { steps, bytes: self.max_conversion_bytes(), monitor };
        let (word, size) = self.write(|writer| {
            // This closure runs again after a collection. Resetting the budget keeps the cost of a
            // run independent of when it collects.
            budget.steps = steps;
            let (end, before) =
                (writer.used_words().saturating_add(max_words), writer.text.string.len());
            let word = writer.copy(view, end, &mut budget);
            bytes = writer.text.string.len() - before;
            word
        })?;
        let cost = steps - budget.steps + (size / CONS_WORDS + bytes) as u64;
        self.charge(cost, monitor).map(|()| word)
    }

    /// Calls `make` to allocate a value, and collects and retries until the value fits in the heap.
    /// Returns the value and the number of words allocated.
    #[inline(always)]
    pub(super) fn write(
        &mut self,
        mut make: impl FnMut(&mut Writer<'_, 'a>) -> Result<Word, Fault>,
    ) -> Result<(Word, usize), Fault> {
        loop {
            let Heap { words: heap, free, text, .. } = &mut *self.heap;
            let (free, code, host_table) = (*free, self.code, &mut self.host_table);
            let mut writer = Writer { heap, free, text, code, host_table };
            let (word, end) = (make(&mut writer)?, writer.free);
            if end <= self.heap.words.len() {
                self.heap.free = end;
                return Ok((word, end - free));
            }
            self.collect_and_reserve(end - free)?;
        }
    }

    /// Returns the most bytes that one conversion may allocate in Rust, which equals the run's own
    /// memory limit.
    #[inline]
    fn max_conversion_bytes(&self) -> usize {
        self.max_words.saturating_mul(size_of::<Word>())
    }

    /// Converts a deeply evaluated value to Rust. It charges the run for the steps, and subtracts
    /// what was allocated from `bytes`.
    #[inline(always)]
    fn read<T>(
        &mut self,
        word: Word,
        location: ValueLocation,
        bytes: &mut usize,
        monitor: &mut dyn Monitor,
        build: impl FnOnce(&mut Reader<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let (heap, steps) = (&self.heap.words, self.steps_left());
        let mut reader = Reader {
            memory: Memory::of(self.heap, self.code, &self.host_table),
            owned: &self.host_table.owned,
            current: Value::Stored(follow(heap, word)),
            location,
            depth: 0,
            monitor: &mut *monitor,
            parts_read: 0,
            steps,
            bytes: *bytes,
        };
        let built = build(&mut reader)?;
        let used = steps - reader.steps;
        *bytes = reader.bytes;
        self.charge(used, monitor).map(|()| built)
    }
}
