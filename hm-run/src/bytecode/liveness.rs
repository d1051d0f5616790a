//! Liveness analysis of registers. The garbage collector keeps only the live registers of a frame,
//! so a caller does not retain a list that its callee is consuming.
//!
//! Liveness is computed for an address when a collection first finds a frame there, so it costs
//! nothing at compile time. Every jump within a function goes forwards, so one backward pass is
//! enough.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Instruction::*;
use super::{Address, Code, Register};

type Registers = BTreeSet<Register>;

impl Code {
    /// Returns the registers that may be read before they are written, starting with the
    /// instruction at `address`.
    pub fn live_at(&self, address: Address) -> &[Register] {
        self.live[address as usize].get_or_init(|| self.find_live(address as usize))
    }

    fn find_live(&self, address: usize) -> Box<[Register]> {
        let next_function = self.functions.partition_point(|&start| start as usize <= address);
        let end =
            self.functions.get(next_function).map_or(self.tops.len(), |&start| start as usize);
        // For each jump target, this holds how many jumps to it the backward pass has yet to reach,
        // and the registers that are live there.
        let mut targets: FxHashMap<Address, (usize, Registers)> = FxHashMap::default();
        (address..end)
            .flat_map(|at| self.targets(at))
            .for_each(|target| targets.entry(target).or_default().0 += 1);

        let mut live = Registers::new();
        for at in (address..end).rev() {
            if !self.instructions[at].falls_through() {
                live.clear();
            }
            self.written(at).for_each(|register| _ = live.remove(&register));
            for target in self.targets(at) {
                let Some((jumps, live_at_target)) = targets.get_mut(&target) else { continue };
                live.extend(live_at_target.iter());
                *jumps -= 1;
                if *jumps == 0 {
                    targets.remove(&target);
                }
            }
            self.add_read(at, &mut live);
            if let Some((_, live_at_target)) = targets.get_mut(&(at as Address)) {
                live_at_target.clone_from(&live);
            }
        }
        live.into_iter().collect()
    }

    fn targets(&self, at: usize) -> impl Iterator<Item = Address> {
        let mut instruction = self.instructions[at];
        let table = if let Switch(_, table) = instruction { self.list(table).1 } else { &[] };
        table.iter().copied().chain(instruction.target_mut().copied())
    }

    /// Returns the registers that the instruction at `at` always writes when it falls through.
    fn written(&self, at: usize) -> Range<Register> {
        match self.instructions[at] {
            Move(a, _) | Load(a, _) | LoadWide(a, _) | LoadConstant(a, _) | LoadFunction(a, ..) => {
                a..a + 1
            }
            Primitive(_, a, ..) | Add(a, ..) | Subtract(a, ..) | Multiply(a, ..) => a..a + 1,
            AddSmall(a, ..) | MultiplySmall(a, ..) | DivSmall(a, ..) | ModSmall(a, ..) => a..a + 1,
            FloatAdd(a, ..) | FloatSubtract(a, ..) | FloatMultiply(a, ..) => a..a + 1,
            ShiftRight(a, ..) | Mask(a, ..) | FloatDivide(a, ..) | ToFloat(a, _) => a..a + 1,
            FloatAddConstant(a, ..) | FloatMultiplyConstant(a, ..) | SmallThunk(_, a, ..) => {
                a.into()..Register::from(a) + 1
            }
            Speculate(_, false, a, ..) | SpeculateAdd(false, a, ..) | Call(a, _) | Apply(a, ..) => {
                a..a + 1
            }
            Construct(a, _) | Pair(_, a, ..) | Closure(a, ..) | Thunk(a, ..) => a..a + 1,
            GetField(a, ..) | CallHost(a, _) | CallBuiltin(_, _, a, _) => a..a + 1,
            Unpack(count, a, ..) => a..a + Register::from(count),
            Uncons(a, ..) => a..a + 2,
            _ => 0..0,
        }
    }

    fn add_read(&self, at: usize, live: &mut Registers) {
        match self.instructions[at] {
            Load(..) | LoadWide(..) | LoadConstant(..) | LoadFunction(..) | Jump(_)
            | ChargeFuel(_) | ReturnWord(_) => {}
            MoveTwo(moves) => {
                for (to, from) in moves.into_iter().rev() {
                    live.remove(&to.into());
                    live.insert(from.into());
                }
            }
            ShiftRight(_, b, _) | Mask(_, b, _) | ToFloat(_, b) => live.extend([b]),
            FloatAddConstant(_, b, _) | FloatMultiplyConstant(_, b, _) => {
                live.extend([Register::from(b)])
            }
            SmallThunk(count, _, captured, _) => live
                .extend(captured[..count.into()].iter().map(|&register| Register::from(register))),
            // The collector handles these two kinds of frame itself, without liveness.
            Update | ApplyRest => {}
            Halt => live.extend([0]),
            GetField(_, b, _) | BuildTree(b) | RejectNumber(b) | UnlessPacked(b, _) => {
                live.extend([b])
            }
            CallBuiltin(builtin, .., b) => live.extend(b..b + builtin.registers() as Register),
            Move(_, b) | Force(b) | Return(b) | Fail(_, b) | Switch(b, _) | UnlessTag(b, ..) => {
                live.extend([b])
            }
            AddSmall(_, b, _) | MultiplySmall(_, b, _) | DivSmall(_, b, _) | ModSmall(_, b, _) => {
                live.extend([b])
            }
            SpeculateAdd(_, _, b, _)
            | SpeculateField(_, b, _)
            | Unpack(_, _, b, _)
            | Uncons(_, b, _) => live.extend([b]),
            UnlessEqualSmall(b, ..) | UnlessLessSmall(b, ..) | UnlessGreaterSmall(b, ..) => {
                live.extend([b])
            }
            Primitive(.., b, c)
            | Speculate(.., b, c)
            | Pair(.., b, c)
            | ReturnPair(_, b, c)
            | Patch(b, _, c) => live.extend([b, c]),
            Add(_, b, c) | Subtract(_, b, c) | Multiply(_, b, c) | UnlessFloat(_, b, c, _) => {
                live.extend([b, c])
            }
            FloatAdd(_, b, c)
            | FloatSubtract(_, b, c)
            | FloatMultiply(_, b, c)
            | FloatDivide(_, b, c) => live.extend([b, c]),
            UnlessEqual(b, c, _) | UnlessLess(b, c, _) | UnlessAtMost(b, c, _) => {
                live.extend([b, c])
            }
            Construct(_, list) | Closure(_, _, list) | Thunk(_, _, list) | CallHost(_, list) => {
                live.extend(self.list(list).1)
            }
            Call(a, _) => live.extend(a + 1..self.tops[at]),
            TailCall(_, b, c) | TailCallAdding(_, _, b, c) => live.extend(
                (0..self.tops[at]).map(|argument| if argument == b { c } else { argument }),
            ),
            TailCallMoving(_, moves) => live.extend((0..self.tops[at]).map(|argument| {
                let source = |register, &(to, from): &(u16, u16)| {
                    if register == to.into() { from.into() } else { register }
                };
                moves.iter().rev().fold(argument, source)
            })),
            Apply(a, b, count) => live.extend((a + 1..a + 1 + count).chain([b])),
            TailApply(a, b, count) => live.extend((a..a + count).chain([b])),
        }
    }
}
