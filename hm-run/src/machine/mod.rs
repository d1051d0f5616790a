//! The abstract machine: a lazy register machine, with a stack and a heap that belong to one run.
//!
//! It takes compiled [`Code`], a [`Budget`] and the host's arguments, and produces a value or a
//! [`Fault`]. Thunks, blackholes, update frames and partial applications work as in the STG
//! machine, and registers are windows on the stack, as in Lua. A program's recursion never uses the
//! native stack.
//!
//! An instruction either finishes or can safely start again. The loop in `processor/` runs until an
//! instruction *stalls*, that is, cannot finish. This file is the one place that then hands out
//! more fuel, collects the heap or grows the stack, after which the instruction starts again. Fuel
//! is counted in *steps*.
//!
//! A value is in the run's heap, in the run's packed text, in the program's shared constants, or in
//! the host's memory. `memory.rs` reads all four, and `write.rs` allocates for `builtin/` and
//! `host/`.
//!
//! The stack holds the top-level constants that are not shared, then the values that the machine's
//! caller is working on, and then the frames. The topmost of the caller's values is the *current
//! value*, on which most methods of [`Machine`] operate.

mod buffers;
mod builtin;
mod collect;
mod compact;
mod constant;
#[cfg(test)]
pub mod counters;
mod fault;
mod frame;
mod heap;
pub mod host;
mod memory;
mod monitor;
mod processor;
mod slow;
mod write;

pub use self::buffers::Buffers;
use self::collect::Roots;
pub use self::constant::Exported;
pub use self::fault::{ConversionError, Fault, FieldName, HostFault, ValueLocation};
use self::frame::Frame;
use self::heap::{CONS_WORDS, Header, Heap, MAX_TEXT_BYTES, ObjectKind};
use self::host::{Callee, HostTable, HostValue, View};
use self::memory::{Front, Memory, Position};
pub use self::monitor::Monitor;
use self::processor::Stall;
use self::write::Writer;
use crate::budget::Budget;
use crate::bytecode::{Address, Code, Instruction, Register, Word};
use crate::language::{Cause, Site};

/// The monitor is polled once in this many steps.
const STEPS_BETWEEN_POLLS: u64 = 1 << 16;
/// The number of free words that a heap starts with.
const INITIAL_HEAP_WORDS: usize = 1 << 10;
/// A small heap doubles at each collection, however little is live, until this many words are free.
const SMALL_HEAP_WORDS: usize = 1 << 16;
/// A run may make this many bytes of text before that is first compacted.
const INITIAL_TEXT_BYTES: usize = 1 << 16;
/// The cap on a run's memory limit, in words. A pointer has 32 bits, and the heap may be somewhat
/// larger than the live data.
const MAX_MEMORY_WORDS: usize = 3 << 30;
/// After a collection, host functions may return at least this many more opaque values before
/// another collection is forced to drop the dead ones.
const OWNED_BETWEEN_COLLECTIONS: usize = 64;
/// That limit grows by one for each this many words that were live at the last collection.
const LIVE_WORDS_PER_OWNED: usize = 16;
/// After a collection, the heap normally has this many free words for each live word.
const FREE_WORDS_PER_LIVE: usize = 2;
/// Even at the memory limit, the heap and the stack get spare capacity: their live size divided by
/// this.
const MIN_SLACK_DIVISOR: usize = 8;
/// The size of a top-level constant's thunk in words: a header and one word of padding.
const CONSTANT_WORDS: usize = 2;
/// The most bytes of packed text that are moved to the output at once.
const MAX_OUTPUT_BYTES: usize = 1 << 10;
/// A failure's message is truncated to this many characters, since it can be an infinite list.
pub const MAX_MESSAGE_CHARS: usize = 1000;
/// The most steps that may go into showing the value that caused a failure.
const MAX_MESSAGE_STEPS: u64 = 1 << 16;

/// The state of one run.
pub struct Machine<'a> {
    code: &'a Code,
    /// The host's functions, indexed by the number in a `CallHost` instruction.
    callees: &'a [Callee],
    stack: &'a mut Vec<Word>,
    heap: &'a mut Heap,
    host_table: HostTable<'a>,
    /// The number of opaque values that the host table may own before a collection is forced.
    max_owned: usize,
    /// The stack index of the current value, which is also the base of the bottom frame. Every word
    /// below it is a root for the collector.
    floor: usize,
    /// The stack index of register 0 of the top frame.
    base: usize,
    /// The program counter.
    address: Address,
    /// The steps that may be taken before the monitor is next polled.
    steps: u64,
    /// The rest of the run's fuel, not counting `steps`.
    fuel: u64,
    /// The run's memory limit, in words.
    max_words: usize,
    /// The memory outside the machine that counts against the limit, such as output, in words.
    external_words: usize,
    /// Whether the run may call the host and read the input.
    has_effects: bool,
    /// Whether to collect at every allocation, which tests the collector.
    is_stressed: bool,
}

impl<'a> Machine<'a> {
    /// Creates a machine with an unevaluated thunk for each top-level constant. It has no current
    /// value until [`Machine::start`] has run.
    #[inline(always)]
    pub fn new(
        Buffers { stack, heap, host_values }: &'a mut Buffers,
        code: &'a Code,
        callees: &'a [Callee],
        budget: Budget,
        is_stressed: bool,
    ) -> Machine<'a> {
        let max_words = (budget.memory / size_of::<Word>()).min(MAX_MEMORY_WORDS);
        let (floor, free) = (code.constants.len(), CONSTANT_WORDS * code.constants.len());
        heap.free = free;
        heap.text.string.clear();
        heap.text.max_bytes = if is_stressed { 0 } else { INITIAL_TEXT_BYTES.min(budget.memory) };
        heap.words.resize(
            free + if is_stressed { 0 } else { INITIAL_HEAP_WORDS.min(max_words) },
            Word::NIL,
        );
        stack.resize(floor + 2 * processor::headroom(code), Word::NIL);
        for (index, &entry) in code.constants.iter().enumerate() {
            heap.words[CONSTANT_WORDS * index..][..CONSTANT_WORDS]
                .copy_from_slice(&[Header::new(ObjectKind::Thunk, 1, entry).0, Word::NIL]);
            stack[index] = Word::thunk(CONSTANT_WORDS * index);
        }
        Machine {
            code,
            callees,
            stack,
            heap,
            host_table: HostTable::reusing(std::mem::take(host_values)),
            max_owned: OWNED_BETWEEN_COLLECTIONS,
            floor,
            base: floor,
            address: Code::START,
            steps: 0,
            fuel: budget.fuel,
            max_words,
            external_words: 0,
            has_effects: true,
            is_stressed,
        }
    }

    /// Ends the run, and returns the allocation that [`Buffers::recycle`] takes back.
    #[inline(always)]
    pub fn finish(self) -> Vec<HostValue<'static>> {
        self.host_table.into_allocation()
    }

    /// Evaluates the current value to weak head normal form, and returns the tag of its
    /// constructor.
    pub fn evaluate(&mut self, monitor: &mut dyn Monitor) -> Result<u32, Fault> {
        self.run(Code::EVALUATE, monitor)?;
        Ok(self.stack[self.floor].tag())
    }

    /// Replaces the current value, which must be an evaluated constructor, by its fields. The first
    /// field ends up on top, as the new current value.
    pub fn unpack_current(&mut self) {
        let object = self.stack[self.floor];
        let fields = Memory::of(self.heap, self.code, &self.host_table).payload(object);
        self.stack[self.floor..][..fields.len()].copy_from_slice(fields);
        self.stack[self.floor..][..fields.len()].reverse();
        self.floor += fields.len() - 1;
    }

    /// Drops the current value, and makes the one below it current.
    pub fn pop(&mut self) {
        self.floor -= 1;
    }

    /// Drops the value below the current one.
    pub fn pop_second(&mut self) {
        self.stack[self.floor - 1] = self.stack[self.floor];
        self.pop();
    }

    /// Returns the first character of the current value, which must be a string, and makes the tail
    /// current. Returns `None` if the string is empty.
    pub fn next_char(&mut self, monitor: &mut dyn Monitor) -> Result<Option<char>, Fault> {
        self.run(Code::NEXT_ITEM, monitor)?;
        let code = u32::try_from(self.stack[self.floor + 1].int()).ok();
        // Haskell's characters include the surrogates, which UTF-8 cannot hold.
        Ok(code.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)))
    }

    /// Moves the start of the current value, which must be a string, to the end of `output`, and
    /// makes the rest current. Returns `false` if the string is empty. Each character or byte of
    /// packed text costs a step.
    pub fn next_text(
        &mut self,
        output: &mut String,
        monitor: &mut dyn Monitor,
    ) -> Result<bool, Fault> {
        let Heap { words: heap, free, text, .. } = &mut *self.heap;
        let mut writer =
            Writer { heap, free: *free, text, code: self.code, host_table: &mut self.host_table };
        let mut position = Position::start(self.stack[self.floor]);
        if let Ok(Front::Text(text, tail)) = writer.memory().front(&mut position) {
            let mut ends = (0..=text.len().min(MAX_OUTPUT_BYTES).min(self.steps as usize)).rev();
            let count = ends.find(|&end| text.is_char_boundary(end)).unwrap_or(0);
            if count > 0 && writer.free + 2 * CONS_WORDS <= writer.heap.len() {
                output.push_str(&text[..count]);
                self.stack[self.floor] = writer.rest(position.after(count, text, tail));
                (*free, self.steps) = (writer.free, self.steps - count as u64);
                return Ok(true);
            }
        }
        Ok(self.next_char(monitor)?.inspect(|&character| output.push(character)).is_some())
    }

    /// Applies the current value, which must be a function, to `text`, and makes the result
    /// current.
    pub fn apply_to_text(&mut self, text: &str, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        (self.base, self.address) = (self.floor, Code::EVALUATE);
        self.stack[self.floor + 2] = self.copy(View::Text(text), monitor)?;
        self.run(Code::APPLY, monitor)
    }

    /// Records how much memory the run occupies outside the machine, and fails if that alone
    /// exceeds the limit.
    pub fn set_external_bytes(&mut self, bytes: usize) -> Result<(), Fault> {
        self.external_words = bytes / size_of::<Word>();
        if self.external_words > self.max_words { Err(Fault::OutOfMemory) } else { Ok(()) }
    }

    /// Returns the site to report for a fault: the nearest span of the user's source, searching
    /// from the current instruction outwards through its callers.
    pub fn fault_site(&self) -> Site {
        let sites = frame::frames(self.stack, self.top_frame(), self.floor).map(|frame| {
            let is_after_call = frame.address > 0
                && matches!(self.code.instructions[frame.address as usize - 1],
                    Instruction::Call(link, _) | Instruction::Apply(link, ..) if link as usize == frame.size);
            self.code.sites[frame.address as usize - usize::from(is_after_call)]
        });
        sites.into_iter().find(|&site| site != Site::NONE).unwrap_or(Site::NONE)
    }

    /// Abandons all frames and evaluates the message of a [`Fault::Failed`].
    ///
    /// A message that the program passed to `error` may fail in turn, and that fault is returned.
    /// Any other message ends with a shown value that the program may never have needed. Such a
    /// message is truncated at the point where that value fails, takes too long, or needs the host
    /// or the input.
    pub fn evaluate_message(&mut self, monitor: &mut dyn Monitor) -> Result<String, Fault> {
        let (cause, text) = self.fail_operands();
        self.stack[self.floor] = text;
        if cause != Cause::Error {
            (self.steps, self.fuel) = (0, self.steps_left().min(MAX_MESSAGE_STEPS));
            self.has_effects = false;
        }
        let mut message = String::new();
        for _ in 0..MAX_MESSAGE_CHARS {
            match self.next_char(monitor) {
                Ok(Some(character)) => message.push(character),
                Ok(None) => return Ok(message),
                Err(_) if cause != Cause::Error && !message.is_empty() => break,
                Err(fault) => return Err(fault),
            }
        }
        Ok(message + "…")
    }

    /// Returns the cause and the message of the current instruction, which must be a `Fail`.
    fn fail_operands(&self) -> (Cause, Word) {
        let Instruction::Fail(cause, message) = self.code.instructions[self.address as usize]
        else {
            unreachable!("only `Fail` fails")
        };
        (cause, self.register(message))
    }

    /// Runs one of the built-in routines of [`Code`] until it halts, and serves its stalls.
    /// Starting the routine costs one step.
    fn run(&mut self, routine: Address, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        (self.base, self.address) = (self.floor, routine);
        self.charge(1, monitor)?;
        self.resume(monitor)
    }

    /// Runs from the current instruction until the machine halts.
    #[inline(always)]
    fn resume(&mut self, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        loop {
            match processor::run(self) {
                Stall::Halt => return Ok(()),
                stall => self.serve(stall, monitor)?,
            }
        }
    }

    #[inline(never)]
    fn serve(&mut self, stall: Stall, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        match stall {
            Stall::Steps(wanted) => self.refuel(wanted.into(), monitor),
            Stall::Heap(u32::MAX) => Err(Fault::OutOfMemory),
            Stall::Heap(words) => self.collect_and_reserve(words as usize),
            Stall::Stack => self.grow_stack(),
            Stall::Slow => self.slow_instruction(monitor),
            Stall::OutOfFuel => Err(Fault::OutOfFuel),
            Stall::Failed => Err(Fault::Failed(self.fail_operands().0)),
            Stall::Overflow => Err(Fault::Overflow),
            Stall::DivisionByZero => Err(Fault::DivisionByZero),
            Stall::Loop => Err(Fault::Loop),
            Stall::Halt | Stall::Unevaluated(_) => unreachable!("neither needs serving"),
        }
    }

    #[inline]
    pub fn steps_left(&self) -> u64 {
        self.fuel + self.steps
    }

    #[inline]
    fn charge(&mut self, steps: u64, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        if self.steps < steps {
            self.refuel(steps, monitor)?;
        }
        self.steps -= steps;
        Ok(())
    }

    /// Moves the next batch of fuel, at least `wanted` steps, into `steps`, and polls the monitor.
    #[inline]
    fn refuel(&mut self, wanted: u64, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        let left = self.steps_left();
        if left < wanted {
            return Err(Fault::OutOfFuel);
        }
        self.steps = left.min(wanted.max(STEPS_BETWEEN_POLLS));
        self.fuel = left - self.steps;
        if monitor.poll() { Ok(()) } else { Err(Fault::Interrupted) }
    }

    /// Collects garbage, and resizes the heap so that `needed` words are free. It adds spare
    /// capacity in proportion to the live data, which amortises the cost of collecting.
    fn collect_and_reserve(&mut self, needed: usize) -> Result<(), Fault> {
        let (old_size, top) = (self.heap.words.len(), self.top_frame());
        reserve(&mut self.heap.spare, self.heap.free + collect::SMALL_WORDS, self.max_words)?;
        let (code, floor, host_table) = (self.code, self.floor, &mut self.host_table);
        let mut roots = Roots { code, stack: self.stack, top, floor, host_table };
        collect::collect(self.heap, &mut roots);
        let without_text =
            self.heap.free + self.base + roots.host_table.bytes() / size_of::<Word>();
        let text_words = |heap: &Heap| heap.text.string.len() / size_of::<Word>();
        let is_short_of_memory =
            without_text + text_words(self.heap) + needed + self.external_words > self.max_words;
        let compacts = self.heap.text.is_full() || is_short_of_memory;
        if compacts {
            compact::compact(self.heap, &mut roots)?;
        }
        let live = without_text + text_words(self.heap);
        self.max_owned =
            self.host_table.owned.len() + OWNED_BETWEEN_COLLECTIONS + live / LIVE_WORDS_PER_OWNED;
        let Some(allowed) = self.max_words.checked_sub(live + needed + self.external_words) else {
            // The cached trees of the host's maps can be rebuilt, so they are dropped before giving
            // up.
            let had_trees = !std::mem::take(&mut self.host_table.trees).is_empty();
            return if had_trees {
                self.collect_and_reserve(needed)
            } else {
                Err(Fault::OutOfMemory)
            };
        };
        // The slack has a minimum, because near the limit ever more frequent collections would take
        // unbounded time.
        let slack = (FREE_WORDS_PER_LIVE * live)
            .max(SMALL_HEAP_WORDS.min(2 * old_size))
            .min(allowed.max(live / MIN_SLACK_DIVISOR));
        let slack = if self.is_stressed { 0 } else { slack };
        if compacts {
            let text = &mut self.heap.text;
            text.max_bytes = text
                .string
                .len()
                .saturating_add(slack.saturating_mul(size_of::<Word>()))
                .min(MAX_TEXT_BYTES);
            if text.is_full() {
                return Err(Fault::OutOfMemory);
            }
        }
        let size = self.heap.free + needed + slack;
        reserve(&mut self.heap.words, size, self.max_words)
            .map(|()| self.heap.words.resize(size, Word::NIL))
    }

    fn grow_stack(&mut self) -> Result<(), Fault> {
        let headroom = processor::headroom(self.code);
        // The heap may be mostly garbage, so it is collected before it counts against the stack.
        if self.stack.len() + self.heap.free + self.external_words > self.max_words {
            self.collect_and_reserve(0)?;
        }
        let allowed = self.max_words.saturating_sub(self.heap.free + self.external_words);
        let size = (2 * self.stack.len())
            .min(allowed.max(self.base + self.base / MIN_SLACK_DIVISOR) + 2 * headroom);
        let size = size.max(self.base + 2 * headroom);
        reserve(self.stack, size, size).map(|()| self.stack.resize(size, Word::NIL))
    }

    #[inline]
    fn register(&self, register: Register) -> Word {
        self.stack[self.base + register as usize]
    }

    fn top_frame(&self) -> Frame {
        Frame { address: self.address, base: self.base, size: usize::MAX }
    }
}

/// Gives a buffer the capacity for `size` words. It does not abort if allocation fails, since the
/// system may have less memory than the budget allows. Growing may copy the buffer, so this asks
/// for twice the size, up to `max_capacity`.
fn reserve(words: &mut Vec<Word>, size: usize, max_capacity: usize) -> Result<(), Fault> {
    if size <= words.capacity() {
        return Ok(());
    }
    let capacity = size.saturating_mul(2).min(max_capacity).max(size);
    words.try_reserve_exact(capacity - words.len()).map_err(|_| Fault::OutOfMemory)
}
