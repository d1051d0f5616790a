//! The assembler. It collects instructions, allocates registers and labels, inserts charges of
//! fuel, and finally resolves the labels to addresses.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::bytecode::{
    Address, ClosedExpression, Code, Instruction, ListId, Register, WORK_PER_STEP, Word,
};
use crate::language::Site;

/// A placeholder for an address, which [`Assembler::finish`] resolves.
pub type Label = Address;

/// The first free register in the built-in routines.
const ROUTINE_TOP: Register = 4;
/// How many registers the built-in routines use.
const ROUTINE_FRAME_SIZE: usize = ROUTINE_TOP as usize;

pub struct Assembler {
    code: Code,
    /// Each label's address, and the most uncharged work on any path to it. Indexed by label.
    labels: Vec<(Address, u32)>,
    /// The highest address that has a label.
    last_label: usize,
    /// The interned string literals.
    texts: FxHashMap<Arc<str>, Word>,
    /// The first free register.
    pub top: Register,
    /// The source location of the instructions that are emitted next.
    pub site: Site,
    /// The work on the current path since fuel was last charged, in instructions and copied words,
    /// or `None` if the current position is unreachable.
    uncharged: Option<u32>,
}

impl Assembler {
    pub fn new() -> Assembler {
        let count = Code::ROUTINES.len();
        let (instructions, tops, sites) =
            (Code::ROUTINES.to_vec(), vec![ROUTINE_TOP; count], vec![Site::NONE; count]);
        let code = Code {
            instructions,
            tops,
            sites,
            max_frame_size: ROUTINE_FRAME_SIZE,
            ..Code::default()
        };
        Assembler {
            code,
            labels: Vec::new(),
            last_label: 0,
            texts: FxHashMap::default(),
            top: 0,
            site: Site::NONE,
            uncharged: None,
        }
    }

    pub fn start_function(&mut self, entry: Label, registers: usize, site: Site) {
        (self.top, self.site, self.uncharged) = (0, site, Some(registers as u32));
        self.code.functions.push(self.code.instructions.len() as Address);
        self.reserve(registers);
        self.place(entry);
    }

    /// Allocates `count` consecutive registers, and returns the first.
    pub fn reserve(&mut self, count: usize) -> Register {
        let first = self.top;
        self.top += count as Register;
        self.code.max_frame_size = self.code.max_frame_size.max(self.top as usize);
        first
    }

    pub fn label(&mut self) -> Label {
        self.labels.push((0, 0));
        self.labels.len() as Label - 1
    }

    /// Returns a label for one of the built-in routines.
    pub fn routine(&mut self, address: Address) -> Label {
        self.labels.push((address, 0));
        self.labels.len() as Label - 1
    }

    /// Records that the instruction which was emitted last is the thunk of a closed expression, and
    /// returns its address. Returns `None` if that instruction was unreachable.
    pub fn mark_closed(&mut self, captured: Vec<Address>) -> Option<Address> {
        let address = self.uncharged.map(|_| self.code.instructions.len() as Address - 1)?;
        self.code.closed.push(ClosedExpression { address, captured });
        Some(address)
    }

    /// Binds `label` to the address of the next instruction.
    pub fn place(&mut self, label: Label) {
        let (address, uncharged) = &mut self.labels[label as usize];
        *address = self.code.instructions.len() as Address;
        self.last_label = self.code.instructions.len();
        self.uncharged = self.uncharged.max(Some(*uncharged));
    }

    /// Appends an instruction, unless it is unreachable.
    pub fn emit(&mut self, mut instruction: Instruction) {
        let Some(mut uncharged) = self.uncharged else { return };
        uncharged +=
            if let Instruction::Unpack(fields, ..) = instruction { fields.into() } else { 1 };
        // Every instruction passes through here, so no code can do work without being charged for
        // it.
        if uncharged > WORK_PER_STEP
            && !self.code.instructions.last().is_some_and(|last| last.may_skip())
        {
            self.push(Instruction::ChargeFuel(uncharged / WORK_PER_STEP), self.site);
            uncharged = 1;
        }
        let mut site = self.site;
        if let Some(both) = self.fuse_with_last(instruction) {
            self.code.instructions.pop();
            self.code.tops.pop();
            (instruction, site) = (both, self.code.sites.pop().unwrap_or(site));
        }
        let table = if let Instruction::Switch(_, table) = instruction {
            self.code.list(table).1
        } else {
            &[]
        };
        for &label in table.iter().chain(instruction.target_mut().as_deref()) {
            let known = &mut self.labels[label as usize].1;
            *known = uncharged.max(*known);
        }
        self.uncharged = instruction.falls_through().then_some(uncharged);
        self.push(instruction, site);
    }

    fn push(&mut self, instruction: Instruction, site: Site) {
        self.code.instructions.push(instruction);
        self.code.tops.push(self.top);
        self.code.sites.push(site);
    }

    /// Returns a superinstruction that replaces both the last instruction and `instruction`, if
    /// there is one and no label lies between the two.
    fn fuse_with_last(&self, instruction: Instruction) -> Option<Instruction> {
        use Instruction::*;
        let length = self.code.instructions.len();
        let last = *self.code.instructions.last().filter(|_| self.last_label < length)?;
        let narrow =
            |to: Register, from: Register| Some((to.try_into().ok()?, from.try_into().ok()?));
        match (last, instruction) {
            (Pair(tag, a, b, c), Return(result)) if a == result => Some(ReturnPair(tag, b, c)),
            (Load(a, word), Return(result)) if a == result => Some(ReturnWord(word)),
            (Move(a, b), Move(c, d)) => Some(MoveTwo([narrow(a, b)?, narrow(c, d)?])),
            (Move(a, b), TailCall(entry, c, d)) => {
                Some(TailCallMoving(entry, [narrow(a, b)?, narrow(c, d)?]))
            }
            // If `b` is a thunk, the machine evaluates it in a frame that starts above the callee's
            // arguments, so both registers must be among those arguments.
            (AddSmall(a, b, k), TailCall(entry, 0, 0)) if a < self.top && b < self.top => {
                Some(TailCallAdding(k.try_into().ok()?, entry, a, b))
            }
            _ => None,
        }
    }

    /// Emits a thunk that captures these registers.
    pub fn thunk(&mut self, to: Register, entry: Label, captured: &[Register]) {
        let narrow = |register: Register| u16::try_from(register).ok();
        let small = || {
            let at = |position: usize| narrow(*captured.get(position).or(captured.first())?);
            let count = u8::try_from(captured.len()).ok().filter(|&count| count <= 3)?;
            Some(Instruction::SmallThunk(count, narrow(to)?, [at(0)?, at(1)?, at(2)?], entry))
        };
        let thunk =
            small().unwrap_or_else(|| Instruction::Thunk(to, entry, self.list(0, captured)));
        self.emit(thunk);
    }

    /// Adds an operand list. Each of its items counts as work.
    pub fn list(&mut self, header: u32, items: &[u32]) -> ListId {
        let list = self.code.lists.len() as ListId;
        self.code.lists.extend([header, items.len() as u32].iter().chain(items));
        self.uncharged = self.uncharged.map(|work| work + items.len() as u32);
        list
    }

    /// Adds a string literal, which must not be empty. A source is too short for one that is longer
    /// than [`Word::MAX_LENGTH`].
    pub fn text(&mut self, text: &Arc<str>) -> Word {
        *self.texts.entry(text.clone()).or_insert_with(|| {
            self.code.text.push_str(text);
            Word::literal_text(self.code.text.len() - text.len(), text.len())
        })
    }

    /// Resolves all labels, and returns the finished code. It also threads jumps, so a jump to a
    /// `Jump` goes straight to the final target. The pass runs backwards, so that target is already
    /// resolved.
    pub fn finish(self, (root, arity): (Label, usize), constants: &[Label]) -> Code {
        let Assembler { mut code, labels, .. } = self;
        let address = |label: Label| labels[label as usize].0;
        for at in (Code::ROUTINES.len()..code.instructions.len()).rev() {
            let mut instruction = code.instructions[at];
            let final_target = |label| match code.instructions.get(address(label) as usize) {
                Some(&Instruction::Jump(further)) => further,
                _ => address(label),
            };
            instruction.target_mut().into_iter().for_each(|target| *target = final_target(*target));
            instruction.entry_mut().into_iter().for_each(|entry| *entry = address(*entry));
            if let Instruction::Switch(_, table) = instruction {
                let (start, length) =
                    (table as usize + Code::LIST_ITEMS_OFFSET, code.list(table).1.len());
                code.lists[start..][..length]
                    .iter_mut()
                    .for_each(|target| *target = address(*target));
            }
            code.instructions[at] = instruction;
        }
        code.live.resize_with(code.instructions.len(), OnceLock::new);
        code.instructions.resize(code.instructions.len().next_power_of_two(), Instruction::Halt);
        code.instructions[Code::START as usize] = Instruction::Call(0, address(root));
        code.tops[Code::START as usize] = 1 + arity as Register;
        Code { constants: constants.iter().copied().map(address).collect(), ..code }
    }
}
