//! Evaluates a rule's constants while it is compiled, so that all calls and threads share them.
//!
//! The constants are the top-level ones that the rule reaches, and its closed expressions. Each is
//! evaluated completely, in a run of its own. One that fails, calls the host, or takes too much
//! fuel or memory is left as it was, for each call to evaluate as far as it needs.
//!
//! Nothing is evaluated after compiling, so no call depends on an earlier one.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::bytecode::{Address, Code, Instruction, Word};
use crate::language::{CompileLimits, StopReason};
use crate::machine::{Buffers, Exported, Fault, Machine, Monitor};

/// The most fuel that goes into all the constants of a program, if its budget has that much.
const MAX_STEPS: u64 = 1 << 23;
/// The most bytes that a program keeps, if its budget has that much memory.
const MAX_BYTES: usize = 16 << 20;
/// Each of the two is also at most this much for each node that a pass may create, so that the
/// limits on compiling bound this work too.
const STEPS_PER_NODE: u64 = 16;
const BYTES_PER_NODE: usize = 32;
/// Starting a run costs a step for this many top-level constants or registers.
const SLOTS_PER_STEP: usize = 4;
/// In the first round, the constants get equal shares of the fuel divided by this. Those that need
/// more get equal shares of the rest in the second.
const FIRST_ROUND_DIVISOR: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Constant {
    /// An index into [`Code::constants`].
    TopLevel(usize),
    /// The address of a closed expression's `Thunk` instruction.
    Closed(Address),
}

/// Why a constant has not been shared.
enum Obstacle {
    /// It needs more fuel, or another constant that has not been shared yet.
    Temporary,
    Permanent,
}

struct Sharing<'a> {
    code: &'a mut Code,
    /// The fuel and the memory that are left.
    budget: Budget,
    values: FxHashMap<Constant, Word>,
    limits: &'a CompileLimits<'a>,
    collects_always: bool,
}

/// Replaces each constant that can be evaluated within `budget` with its value.
pub fn share_constants(
    code: &mut Code,
    budget: Budget,
    limits: &CompileLimits<'_>,
    collects_always: bool,
) -> Result<(), StopReason> {
    // A top-level constant is listed after the first one that uses it.
    let top_level =
        (0..code.constants.len()).rev().map(|index| (Constant::TopLevel(index), Vec::new()));
    let closed = std::mem::take(&mut code.closed).into_iter();
    let mut pending = Vec::from_iter(
        top_level.chain(closed.map(|part| (Constant::Closed(part.address), part.captured))),
    );
    let budget = Budget {
        fuel: budget.fuel.min(MAX_STEPS).min(STEPS_PER_NODE * limits.max_nodes as u64),
        memory: budget.memory.min(MAX_BYTES).min(BYTES_PER_NODE.saturating_mul(limits.max_nodes)),
    };
    let mut sharing =
        Sharing { code, budget, values: FxHashMap::default(), limits, collects_always };
    for divisor in [FIRST_ROUND_DIVISOR, 1] {
        let mut waiting = pending.len() as u64;
        pending.retain(|(constant, captured)| {
            let steps = sharing.budget.fuel / waiting / divisor;
            waiting -= 1;
            limits.check().is_ok()
                && matches!(sharing.share(*constant, captured, steps), Err(Obstacle::Temporary))
        });
    }
    sharing.replace_top_level();
    limits.check()
}

impl Sharing<'_> {
    fn share(
        &mut self,
        constant: Constant,
        captured: &[Address],
        steps: u64,
    ) -> Result<(), Obstacle> {
        let value_of = |&address| self.values.get(&Constant::Closed(address)).copied();
        let captured = captured.iter().map(value_of).collect::<Option<Vec<Word>>>();
        let captured = captured.ok_or(Obstacle::Temporary)?;
        let (register, entry) = match constant {
            Constant::TopLevel(index) => (0, self.code.constants[index]),
            Constant::Closed(address) => match self.code.instructions[address as usize] {
                Instruction::Thunk(register, entry, _) => (register, entry),
                Instruction::SmallThunk(_, register, _, entry) => (register.into(), entry),
                _ => unreachable!("a closed expression is compiled as a thunk"),
            },
        };
        let Exported { value, objects, text } = self.evaluate(entry, &captured, steps)?;
        let bytes = size_of_val(&*objects) + text.len();
        self.budget.memory = self.budget.memory.checked_sub(bytes).ok_or(Obstacle::Permanent)?;
        self.code.shared.extend(objects);
        self.code.text.push_str(&text);
        self.values.insert(constant, value);
        if let Constant::Closed(address) = constant {
            self.code.instructions[address as usize] = Instruction::Load(register, value);
        }
        Ok(())
    }

    fn evaluate(
        &mut self,
        entry: Address,
        captured: &[Word],
        steps: u64,
    ) -> Result<Exported, Obstacle> {
        let start =
            ((self.code.constants.len() + self.code.max_frame_size) / SLOTS_PER_STEP) as u64;
        let budget = self.budget.with_fuel(steps.checked_sub(start).ok_or(Obstacle::Temporary)?);
        let (mut buffers, monitor) = (Buffers::take(), &mut self.limits);
        let mut machine = Machine::new(&mut buffers, self.code, &[], budget, self.collects_always);
        for index in 0..self.code.constants.len() {
            let value = self.values.get(&Constant::TopLevel(index));
            value.into_iter().for_each(|&value| machine.set_constant(index, value));
        }
        let exported =
            machine.evaluate_thunk(entry, captured, monitor).and_then(|()| machine.export(monitor));
        self.budget.fuel -= steps - machine.steps_left();
        let host_values = machine.finish();
        buffers.recycle(host_values);
        exported.map_err(|fault| match fault {
            Fault::OutOfFuel => Obstacle::Temporary,
            _ => Obstacle::Permanent,
        })
    }

    /// Loads each top-level constant that has been shared as a value, so that a run makes thunks
    /// only for the others.
    fn replace_top_level(self) {
        let Sharing { code, values, .. } = self;
        let (entries, mut new_indices) = (std::mem::take(&mut code.constants), Vec::new());
        for (index, entry) in entries.into_iter().enumerate() {
            new_indices.push(code.constants.len() as u32);
            code.constants
                .extend((!values.contains_key(&Constant::TopLevel(index))).then_some(entry));
        }
        for instruction in &mut code.instructions {
            if let Instruction::LoadConstant(register, index) = *instruction {
                *instruction = match values.get(&Constant::TopLevel(index as usize)) {
                    Some(&value) => Instruction::Load(register, value),
                    None => Instruction::LoadConstant(register, new_indices[index as usize]),
                };
            }
        }
    }
}

impl Monitor for &CompileLimits<'_> {
    fn poll(&mut self) -> bool {
        self.check().is_ok()
    }
}
