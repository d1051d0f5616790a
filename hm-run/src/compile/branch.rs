//! Compiles `case`, whose scrutinee is a comparison, a list, a number or a constructor.

use super::assembler::Label;
use super::value::{small_literal, small_number};
use super::{Compiler, Destination};
use crate::bytecode::Instruction::*;
use crate::bytecode::{Instruction, Register};
use crate::language::{Arm, Expr, Kind, Pattern, Primitive as Op};

/// Up to this many arms are tested one after another. With more, a `case` on numbers is a binary
/// search, and a `case` on constructors uses a jump table unless that would be too sparse.
const MAX_LINEAR_ARMS: usize = 3;

/// The limit on a jump table's entries for each arm. A table is used only strictly below it.
const MAX_TABLE_ENTRIES_PER_ARM: usize = 8;

/// Where the value of every branch goes, and the label at which the branches meet again.
#[derive(Clone, Copy)]
struct Exit {
    to: Destination,
    end: Label,
}

impl<'a> Compiler<'a> {
    pub(super) fn case(
        &mut self,
        value: &'a Expr,
        arms: &'a [Arm],
        default: Option<&'a Expr>,
        to: Destination,
    ) {
        let exit = Exit { to, end: self.out.label() };
        match (value.kind(), &arms[0].pattern) {
            (Kind::Primitive(op, operands, own_site), _) if is_comparison(*op) => {
                let (top, site, otherwise) = (self.out.top, self.out.site, self.out.label());
                self.out.site = own_site.or(site);
                let test = self.comparison(*op, &operands[0], &operands[1], otherwise);
                self.out.emit(test);
                operands.iter().for_each(|operand| self.note_evaluated(operand));
                (self.out.top, self.out.site) = (top, site);
                self.two_way_branch(arms, default, otherwise, exit);
            }
            (Kind::Primitive(Op::IsPacked, operands, _), _) => {
                let (list, otherwise) = (self.operand(&operands[0]), self.out.label());
                self.out.emit(UnlessPacked(list, otherwise));
                self.two_way_branch(arms, default, otherwise, exit);
            }
            (_, Pattern::Constructor(constructor)) if constructor.is_of_list() => {
                let (list, empty) = (self.operand(value), self.out.label());
                // The head's and the tail's registers are reserved after the instruction. A thunk
                // is evaluated before they are written, so its frame may overlap them.
                self.out.emit(Uncons(self.out.top, list, empty));
                let head = self.out.reserve(2);
                let fields = arms.iter().flat_map(|arm| &arm.fields);
                self.registers
                    .extend(fields.map(|&(position, variable)| (variable, head + position)));
                self.two_way_branch(arms, default, empty, exit);
            }
            (_, pattern) => {
                self.note_evaluated(value);
                let (value, otherwise) = (self.operand(value), self.out.label());
                match pattern {
                    Pattern::Constructor(constructor) => self.dispatch_on_tag(
                        value,
                        arms,
                        constructor.family_size,
                        default.map(|_| otherwise),
                        exit,
                    ),
                    _ => self.search_numbers(value, arms, otherwise, exit),
                }
                if let Some(default) = default {
                    self.out.emit(Jump(exit.end));
                    self.out.place(otherwise);
                    self.branch(default, to);
                }
            }
        }
        self.end_branches(exit.end, to);
    }

    /// Places the label at which the branches meet, unless they all return to the caller.
    pub(super) fn end_branches(&mut self, end: Label, to: Destination) {
        if let Destination::Register(_) = to {
            self.out.place(end);
        }
    }

    /// Compiles the branch for `True` or `:`, and then, at `label`, the branch for `False` or `[]`.
    fn two_way_branch(
        &mut self,
        arms: &'a [Arm],
        default: Option<&'a Expr>,
        label: Label,
        exit: Exit,
    ) {
        let [first, second] = [1, 0].map(|key| {
            arms.iter().find(|arm| arm.pattern.key() == key).map(|arm| &arm.body).or(default)
        });
        first.into_iter().for_each(|body| self.branch(body, exit.to));
        self.out.emit(Jump(exit.end));
        self.out.place(label);
        second.into_iter().for_each(|body| self.branch(body, exit.to));
    }

    fn comparison(
        &mut self,
        op: Op,
        left: &'a Expr,
        right: &'a Expr,
        otherwise: Label,
    ) -> Instruction {
        match (op, small_literal(left), small_literal(right)) {
            (Op::Equal, _, Some(k)) => UnlessEqualSmall(self.operand(left), k, otherwise),
            (Op::Equal, Some(k), _) => UnlessEqualSmall(self.operand(right), k, otherwise),
            (Op::Less, _, Some(k)) => UnlessLessSmall(self.operand(left), k, otherwise),
            (Op::Less, Some(k), _) => UnlessGreaterSmall(self.operand(right), k, otherwise),
            (Op::AtMost, _, Some(k)) if k < i32::MAX => {
                UnlessLessSmall(self.operand(left), k + 1, otherwise)
            }
            (Op::AtMost, Some(k), _) => UnlessGreaterSmall(self.operand(right), k - 1, otherwise),
            _ => match (op, self.operands(left, right)) {
                (Op::Equal, (a, b)) => UnlessEqual(a, b, otherwise),
                (Op::Less, (a, b)) => UnlessLess(a, b, otherwise),
                (Op::AtMost, (a, b)) => UnlessAtMost(a, b, otherwise),
                (_, (a, b)) => UnlessFloat(op, a, b, otherwise),
            },
        }
    }

    /// Compiles a `case` on numbers as a binary search. The arms are sorted.
    fn search_numbers(&mut self, value: Register, arms: &'a [Arm], otherwise: Label, exit: Exit) {
        if arms.len() > MAX_LINEAR_ARMS {
            let ((lower, upper), higher) = (arms.split_at(arms.len() / 2), self.out.label());
            self.test_number(value, upper[0].pattern.key(), (UnlessLessSmall, UnlessLess), higher);
            self.search_numbers(value, lower, otherwise, exit);
            self.out.emit(Jump(exit.end));
            self.out.place(higher);
            return self.search_numbers(value, upper, otherwise, exit);
        }
        for (position, arm) in arms.iter().enumerate() {
            let is_last = position + 1 == arms.len();
            let next = if is_last { otherwise } else { self.out.label() };
            self.test_number(value, arm.pattern.key(), (UnlessEqualSmall, UnlessEqual), next);
            self.branch(&arm.body, exit.to);
            if !is_last {
                self.out.emit(Jump(exit.end));
                self.out.place(next);
            }
        }
    }

    fn test_number(
        &mut self,
        value: Register,
        number: i64,
        (with_small, with_register): ComparisonForms,
        otherwise: Label,
    ) {
        if let Some(k) = small_number(number) {
            return self.out.emit(with_small(value, k, otherwise));
        }
        let other = self.out.reserve(1);
        self.load_int(number, other);
        self.out.emit(with_register(value, other, otherwise));
        self.out.top = other;
    }

    fn dispatch_on_tag(
        &mut self,
        value: Register,
        arms: &'a [Arm],
        family_size: u32,
        otherwise: Option<Label>,
        exit: Exit,
    ) {
        let labels: Vec<Label> = arms.iter().map(|_| self.out.label()).collect();
        let has_table = arms.len() > MAX_LINEAR_ARMS
            && arms.len() * MAX_TABLE_ENTRIES_PER_ARM > family_size as usize;
        if has_table {
            let mut table = vec![otherwise.unwrap_or(labels[0]); family_size as usize];
            arms.iter()
                .zip(&labels)
                .for_each(|(arm, &label)| table[arm.pattern.key() as usize] = label);
            let table = self.out.list(0, &table);
            self.out.emit(Switch(value, table));
        }
        for (position, arm) in arms.iter().enumerate() {
            if position > 0 {
                self.out.emit(Jump(exit.end));
            }
            self.out.place(labels[position]);
            match labels.get(position + 1).copied().or(otherwise).filter(|_| !has_table) {
                Some(next) => self.out.emit(UnlessTag(value, arm.pattern.key() as u32, next)),
                None if arms.len() == 1 && arm.fields.is_empty() => self.out.emit(Force(value)),
                None => {}
            }
            let top = self.out.top;
            self.unpack(value, arm);
            self.branch(&arm.body, exit.to);
            self.out.top = top;
        }
    }

    /// Loads the fields that an arm binds into new registers.
    pub(super) fn unpack(&mut self, value: Register, arm: &Arm) {
        if arm.pattern.is_extern() {
            for &(position, variable) in &arm.fields {
                self.out.emit(GetField(self.out.top, value, position));
                self.registers.insert(variable, self.out.reserve(1));
            }
            return;
        }
        let neighbours = arm.fields.chunk_by(|a, b| a.0 + 1 == b.0);
        for fields in neighbours.flat_map(|run| run.chunks(u8::MAX.into())) {
            self.out.emit(Unpack(fields.len() as u8, self.out.top, value, fields[0].0));
            let first = self.out.reserve(fields.len());
            self.registers.extend(fields.iter().map(|field| field.1).zip(first..));
        }
    }
}

/// Two forms of one comparison: with an immediate operand, and with a register.
type ComparisonForms =
    (fn(Register, i32, Label) -> Instruction, fn(Register, Register, Label) -> Instruction);

fn is_comparison(op: Op) -> bool {
    matches!(
        op,
        Op::Equal | Op::Less | Op::AtMost | Op::FloatEqual | Op::FloatLess | Op::FloatAtMost
    )
}
