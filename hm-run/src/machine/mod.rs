//! The machine: one loop over instructions, with a stack and a heap that belong to one run.
//!
//! It never uses the native stack for a program's recursion. The loop in `processor/` runs until it
//! *stalls*, and this file is the one place where fuel is paid, the heap is collected and the stack
//! grows. The instruction that stalled then starts again.
//!
//! The stack holds the program's constants, then the values that the caller of the machine is working
//! on, and then frames.

mod buffers;
mod collect;
mod decimal;
mod fault;
mod frame;
mod heap;
pub mod host;
mod monitor;
mod processor;
mod slow;
#[cfg(test)]
pub mod tally;

pub use self::buffers::Buffers;
pub use self::fault::{ConversionError, Fault, FieldName, HostFault, Place};
use self::frame::Frame;
use self::heap::{Header, Heap, Shape};
use self::host::{Callee, Table, View};
pub use self::monitor::Monitor;
use self::processor::{Processor, Stall};
use crate::budget::Budget;
use crate::bytecode::{Address, Code, Instruction, Register, Word};
use crate::language::{Cause, Site};

/// The world is polled once in this many steps.
const STEPS_BETWEEN_POLLS: u64 = 1 << 16;
/// A heap starts with this many words, and doubles at each collection until it has `NURSERY`.
const FIRST_HEAP: usize = 1 << 10;
const NURSERY: usize = 1 << 16;
/// A pointer has 32 bits, and a heap may be somewhat larger than what is live.
const MOST_WORDS: usize = 3 << 30;
/// A run may come to own this many more opaque values before it looks for those to drop.
const OWNED_BETWEEN_COLLECTIONS: usize = 64;
/// A failure's message is cut at this many characters, since it can be endless.
pub const LONGEST_MESSAGE: usize = 1000;
/// The steps that may go into showing the value that has caused a failure.
const STEPS_FOR_CULPRIT: u64 = 1 << 16;

pub struct Machine<'a> {
    code: &'a Code,
    callees: &'a [Callee],
    stack: &'a mut Vec<Word>,
    heap: &'a mut Heap,
    held: Table<'a>,
    /// How many values the table may own before the heap is collected.
    most_owned: usize,
    /// Where the current value is. All below it is kept by the collector.
    floor: usize,
    base: usize,
    address: Address,
    /// The steps before the next poll, and those after it.
    steps: u64,
    fuel: u64,
    /// In words, not bytes: the limit, and what the run has caused to be kept outside the machine.
    memory: usize,
    kept_outside: usize,
    /// Whether it may call the host and read the input.
    has_effects: bool,
    /// Collects at every allocation, to test the collector.
    is_stressed: bool,
}

impl<'a> Machine<'a> {
    /// It has no current value until it is started.
    #[inline(always)]
    pub fn new(
        Buffers { stack, heap }: &'a mut Buffers,
        code: &'a Code,
        callees: &'a [Callee],
        budget: Budget,
        is_stressed: bool,
    ) -> Machine<'a> {
        let memory = (budget.memory / size_of::<Word>()).min(MOST_WORDS);
        let (floor, free) = (code.constants.len(), 2 * code.constants.len());
        heap.free = free;
        heap.words.resize(free + if is_stressed { 0 } else { FIRST_HEAP.min(memory) }, Word::NIL);
        stack.resize(floor + 2 * processor::headroom(code), Word::NIL);
        for (index, &entry) in code.constants.iter().enumerate() {
            heap.words[2 * index..][..2]
                .copy_from_slice(&[Header::new(Shape::Thunk, 1, entry).0, Word::NIL]);
            stack[index] = Word::thunk(2 * index);
        }
        Machine {
            code,
            callees,
            stack,
            heap,
            held: Table::default(),
            most_owned: OWNED_BETWEEN_COLLECTIONS,
            floor,
            base: floor,
            address: Code::START,
            steps: 0,
            fuel: budget.fuel,
            memory,
            kept_outside: 0,
            has_effects: true,
            is_stressed,
        }
    }

    /// Evaluates the current value, and gives the tag of its constructor.
    pub fn evaluate(&mut self, monitor: &mut dyn Monitor) -> Result<u32, Fault> {
        self.run(Code::EVALUATE, monitor)?;
        Ok(self.stack[self.floor].tag())
    }

    /// Replaces the current value, which has been evaluated, by its fields. The first becomes current.
    pub fn open(&mut self) {
        let object = self.stack[self.floor];
        let fields = self.heap.payload(object.place());
        self.stack[self.floor..][..fields.len()].copy_from_slice(fields);
        self.stack[self.floor..][..fields.len()].reverse();
        self.floor += fields.len() - 1;
    }

    /// Drops the current value, and makes the one below it current.
    pub fn pop(&mut self) {
        self.floor -= 1;
    }

    /// Drops the value below the current one.
    pub fn nip(&mut self) {
        self.stack[self.floor - 1] = self.stack[self.floor];
        self.pop();
    }

    /// Takes the first character off the current value, which is a string.
    pub fn next_char(&mut self, monitor: &mut dyn Monitor) -> Result<Option<char>, Fault> {
        self.run(Code::NEXT_ITEM, monitor)?;
        let code = u32::try_from(self.stack[self.floor + 1].int()).ok();
        // Haskell's characters include the surrogates, which UTF-8 cannot hold.
        Ok(code.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)))
    }

    /// Replaces the current value, which is a function, by its result for a string.
    pub fn apply_to_text(&mut self, text: &str, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        (self.base, self.address) = (self.floor, Code::EVALUATE);
        self.stack[self.floor + 2] = self.copy(View::Text(text), monitor)?;
        self.run(Code::APPLY, monitor)
    }

    /// Fails if the run now has more memory than it may.
    pub fn keep_outside(&mut self, bytes: usize) -> Result<(), Fault> {
        self.kept_outside = bytes / size_of::<Word>();
        if self.kept_outside > self.memory { Err(Fault::OutOfMemory) } else { Ok(()) }
    }

    /// After a fault: the nearest place in the user's code, going from the instruction to its callers.
    pub fn blamed(&self) -> Site {
        let sites = frame::frames(self.stack, self.top_frame(), self.floor).map(|frame| {
            let is_after_call = frame.address > 0
                && matches!(self.code.instructions[frame.address as usize - 1],
                    Instruction::Call(link, _) | Instruction::Apply(link, ..) if link as usize == frame.size);
            self.code.sites[frame.address as usize - usize::from(is_after_call)]
        });
        sites.into_iter().find(|&site| site != Site::NONE).unwrap_or(Site::NONE)
    }

    /// After [`Fault::Failed`]: abandons all frames, and evaluates the message. The program's own may
    /// fail in turn. Any other ends with a value that the program may never have needed, so it is cut
    /// short where that value fails, takes long, or needs the host or the input.
    pub fn message(&mut self, monitor: &mut dyn Monitor) -> Result<String, Fault> {
        let (cause, text) = self.failure();
        self.stack[self.floor] = text;
        if cause != Cause::Error {
            (self.steps, self.fuel) = (0, self.steps_left().min(STEPS_FOR_CULPRIT));
            self.has_effects = false;
        }
        let mut message = String::new();
        for _ in 0..LONGEST_MESSAGE {
            match self.next_char(monitor) {
                Ok(Some(c)) => message.push(c),
                Ok(None) => return Ok(message),
                Err(_) if cause != Cause::Error && !message.is_empty() => break,
                Err(fault) => return Err(fault),
            }
        }
        Ok(message + "…")
    }

    /// The cause and the message of the current instruction, which is a `Fail`.
    fn failure(&self) -> (Cause, Word) {
        let Instruction::Fail(cause, message) = self.code.instructions[self.address as usize]
        else {
            unreachable!("only `Fail` fails")
        };
        (cause, self.register(message))
    }

    /// Runs one of the routines, for which it pays a step.
    fn run(&mut self, routine: Address, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        (self.base, self.address) = (self.floor, routine);
        self.pay(1, monitor)?;
        loop {
            match Processor::run(self) {
                Stall::Halt => return Ok(()),
                Stall::Steps(wanted) => self.refuel(wanted.into(), monitor)?,
                Stall::Heap(words) => self.make_room(words as usize)?,
                Stall::Stack => self.grow_stack()?,
                Stall::Slow => self.slow_instruction(monitor)?,
                Stall::Failed => return Err(Fault::Failed(self.failure().0)),
                Stall::Overflow => return Err(Fault::Overflow),
                Stall::DivisionByZero => return Err(Fault::DivisionByZero),
                Stall::Loop => return Err(Fault::Loop),
                Stall::Unevaluated(_) => unreachable!("the processor enters thunks itself"),
            }
        }
    }

    #[inline]
    fn steps_left(&self) -> u64 {
        self.fuel + self.steps
    }

    #[inline]
    fn pay(&mut self, steps: u64, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        if self.steps < steps {
            self.refuel(steps, monitor)?;
        }
        self.steps -= steps;
        Ok(())
    }

    fn refuel(&mut self, wanted: u64, monitor: &mut dyn Monitor) -> Result<(), Fault> {
        let left = self.steps_left();
        if left < wanted {
            return Err(Fault::OutOfFuel);
        }
        self.steps = left.min(wanted.max(STEPS_BETWEEN_POLLS));
        self.fuel = left - self.steps;
        if monitor.poll() { Ok(()) } else { Err(Fault::Interrupted) }
    }

    /// Collects, and leaves room for `needed` words and for as much work again as that has taken.
    fn make_room(&mut self, needed: usize) -> Result<(), Fault> {
        let (old_size, top) = (self.heap.words.len(), self.top_frame());
        let spare = self.heap.spare.len().max(self.heap.free);
        resize(&mut self.heap.spare, spare)?;
        collect::collect(self.code, self.heap, &mut self.held, self.stack, top, self.floor);
        let held = self.held.bytes() / size_of::<Word>();
        let work = self.heap.free + self.base + held;
        self.most_owned = self.held.owned.len() + OWNED_BETWEEN_COLLECTIONS + work / 16;
        let Some(allowed) = self.memory.checked_sub(work + needed + self.kept_outside) else {
            // The trees of lent maps can be made again.
            let had_trees = !std::mem::take(&mut self.held.trees).is_empty();
            return if had_trees { self.make_room(needed) } else { Err(Fault::OutOfMemory) };
        };
        // Near the limit, collecting ever more often would take time without bound.
        let room = (2 * work).max(NURSERY.min(2 * old_size)).min(allowed.max(work / 8));
        let size = self.heap.free + needed + if self.is_stressed { 0 } else { room };
        resize(&mut self.heap.words, size)
    }

    fn grow_stack(&mut self) -> Result<(), Fault> {
        let headroom = processor::headroom(self.code);
        // What is in the heap is only known to be live once it has been collected.
        if self.stack.len() + self.heap.free + self.kept_outside > self.memory {
            self.make_room(0)?;
        }
        let allowed = self.memory.saturating_sub(self.heap.free + self.kept_outside);
        let size =
            (2 * self.stack.len()).min(allowed.max(self.base + self.base / 8) + 2 * headroom);
        resize(self.stack, size.max(self.base + 2 * headroom))
    }

    #[inline]
    fn register(&self, register: Register) -> Word {
        self.stack[self.base + register as usize]
    }

    fn top_frame(&self) -> Frame {
        Frame { address: self.address, base: self.base, size: usize::MAX }
    }
}

/// The system may have less memory than the budget allows.
fn resize(words: &mut Vec<Word>, size: usize) -> Result<(), Fault> {
    words.try_reserve_exact(size.saturating_sub(words.len())).map_err(|_| Fault::OutOfMemory)?;
    words.resize(size, Word::NIL);
    Ok(())
}
