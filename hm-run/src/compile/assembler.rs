//! Gathers instructions, hands out registers and labels, and turns the labels into addresses.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::bytecode::{Address, Code, Instruction, List, Register, WORK_PER_STEP, Word};
use crate::language::Site;

/// Stands for an address until [`Assembler::finish`].
pub type Label = Address;

pub struct Assembler {
    code: Code,
    /// By label: its address, and the most unpaid work on any path to it.
    labels: Vec<(Address, u32)>,
    /// The highest address that has a label.
    last_label: usize,
    texts: FxHashMap<Arc<str>, Word>,
    /// The first register that is not in use.
    pub top: Register,
    /// What the next instructions are blamed on.
    pub site: Site,
    /// The work on the current path since the last step was paid, if there is such a path.
    unpaid: Option<u32>,
}

impl Assembler {
    pub fn new() -> Assembler {
        let count = Code::ROUTINES.len();
        let (instructions, tops, sites) =
            (Code::ROUTINES.to_vec(), vec![3; count], vec![Site::NONE; count]);
        let code = Code { instructions, tops, sites, largest_frame: 3, ..Code::default() };
        Assembler {
            code,
            labels: Vec::new(),
            last_label: 0,
            texts: FxHashMap::default(),
            top: 0,
            site: Site::NONE,
            unpaid: None,
        }
    }

    pub fn start_function(&mut self, entry: Label, registers: usize, site: Site) {
        (self.top, self.site, self.unpaid) = (0, site, Some(registers as u32));
        self.code.functions.push(self.code.instructions.len() as Address);
        self.reserve(registers);
        self.place(entry);
    }

    /// Gives the first of some new registers.
    pub fn reserve(&mut self, count: usize) -> Register {
        let first = self.top;
        self.top += count as Register;
        self.code.largest_frame = self.code.largest_frame.max(self.top as usize);
        first
    }

    pub fn label(&mut self) -> Label {
        self.labels.push((0, 0));
        self.labels.len() as Label - 1
    }

    pub fn place(&mut self, label: Label) {
        let (address, unpaid) = &mut self.labels[label as usize];
        *address = self.code.instructions.len() as Address;
        self.last_label = self.code.instructions.len();
        self.unpaid = self.unpaid.max(Some(*unpaid));
    }

    /// An instruction that no path leads to is left out.
    pub fn emit(&mut self, mut instruction: Instruction) {
        let Some(mut unpaid) = self.unpaid else { return };
        unpaid += if let Instruction::Unpack(fields, ..) = instruction { fields.into() } else { 1 };
        // Every instruction passes here, so no shape of code can do more work than it pays for.
        if unpaid > WORK_PER_STEP && !self.code.instructions.last().is_some_and(|it| it.may_skip())
        {
            self.push(Instruction::Pay(unpaid / WORK_PER_STEP), self.site);
            unpaid = 1;
        }
        let mut site = self.site;
        if let Some(both) = self.joined_with_last(instruction) {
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
            *known = unpaid.max(*known);
        }
        self.unpaid = instruction.goes_on().then_some(unpaid);
        self.push(instruction, site);
    }

    fn push(&mut self, instruction: Instruction, site: Site) {
        self.code.instructions.push(instruction);
        self.code.tops.push(self.top);
        self.code.sites.push(site);
    }

    /// One instruction that does the work of the last and of this one, where nothing leads between them.
    fn joined_with_last(&self, instruction: Instruction) -> Option<Instruction> {
        use Instruction::*;
        let length = self.code.instructions.len();
        match (*self.code.instructions.last().filter(|_| self.last_label < length)?, instruction) {
            (Pair(tag, a, b, c), Return(result)) if a == result => Some(ReturnPair(tag, b, c)),
            (Move(a, b), TailCall(entry, c, d)) => {
                let narrow = |to: Register, from: Register| {
                    Some((to.try_into().ok()?, from.try_into().ok()?))
                };
                Some(TailCallMoving(entry, [narrow(a, b)?, narrow(c, d)?]))
            }
            // The operand may have to be evaluated, above the callee's arguments.
            (AddSmall(a, b, k), TailCall(entry, 0, 0)) if a < self.top && b < self.top => {
                Some(TailCallAdding(k.try_into().ok()?, entry, a, b))
            }
            _ => None,
        }
    }

    pub fn list(&mut self, number: u32, items: &[u32]) -> List {
        let list = self.code.lists.len() as List;
        self.code.lists.extend([number, items.len() as u32].iter().chain(items));
        self.unpaid = self.unpaid.map(|it| it + items.len() as u32);
        list
    }

    pub fn text(&mut self, text: &Arc<str>) -> Word {
        *self.texts.entry(text.clone()).or_insert_with(|| {
            let (start, all) = (self.code.text.len(), &mut self.code.text);
            all.extend(text.chars().map(u32::from));
            all[start..].last_mut().map_or(Word::NIL, |last| {
                *last |= Code::LAST;
                Word::text(start)
            })
        })
    }

    /// A jump to a jump goes straight to its end. Going backwards, that is already known.
    pub fn finish(self, (root, arity): (Label, usize), constants: &[Label]) -> Code {
        let Assembler { mut code, labels, .. } = self;
        let address = |label: Label| labels[label as usize].0;
        for at in (Code::ROUTINES.len()..code.instructions.len()).rev() {
            let mut instruction = code.instructions[at];
            let end_of = |label| match code.instructions.get(address(label) as usize) {
                Some(&Instruction::Jump(further)) => further,
                _ => address(label),
            };
            instruction.target_mut().into_iter().for_each(|it| *it = end_of(*it));
            instruction.entry_mut().into_iter().for_each(|it| *it = address(*it));
            if let Instruction::Switch(_, table) = instruction {
                let (start, length) = (table as usize + 2, code.list(table).1.len());
                code.lists[start..][..length].iter_mut().for_each(|it| *it = address(*it));
            }
            code.instructions[at] = instruction;
        }
        code.live.resize_with(code.instructions.len(), OnceLock::new);
        code.instructions[Code::START as usize] = Instruction::Call(0, address(root));
        code.tops[Code::START as usize] = 1 + arity as Register;
        Code { constants: constants.iter().copied().map(address).collect(), ..code }
    }
}
