//! The commonest cases of three builtins, which the loop does itself because a call would cost more
//! than their work. That work is bounded, so it is charged like any other instruction's.

use super::{ExecResult, Processor};
use crate::bytecode::Instruction::{CallBuiltin, Load};
use crate::bytecode::{Register, Word};
use crate::language::Builtin;
use crate::machine::builtin::JUST_TAG;
use crate::machine::heap::{Header, ObjectKind, follow};
use crate::machine::memory::Memory;

/// The most bytes or cells that one instruction goes through.
const MAX_WORK: usize = 16;

impl<const IS_NARROW: bool> Processor<'_, '_, IS_NARROW> {
    /// Returns the result of a builtin whose arguments start at `b`, or `None` if it has to be
    /// called.
    #[inline(always)]
    pub(super) fn inline_builtin(
        &mut self,
        builtin: Builtin,
        b: Register,
    ) -> ExecResult<Option<Word>> {
        Ok(match builtin {
            Builtin::Equal => self.equal_packed(self.get(b), self.get(b + 1)),
            Builtin::Append if self.peek(b).is_text() && self.peek(b + 1).is_thunk() => {
                let chunk = self.allocate([Header::PAIR.0, self.peek(b), self.get(b + 1)])?;
                Some(Word::object(chunk, Word::CHUNK_TAG))
            }
            Builtin::Index => match self.near_item(self.peek(b), self.get(b + 1)) {
                Some(item) => {
                    let just = self.allocate([Header::new(ObjectKind::Words, 1, 0).0, item])?;
                    Some(Word::object(just, JUST_TAG))
                }
                None => None,
            },
            _ => None,
        })
    }

    /// Executes the next two instructions, if all that they do is to compare the host's `text`,
    /// which is meant for the register `a`, with a literal. The text then need not be lent.
    #[inline(always)]
    pub(super) fn try_equal_field(&mut self, a: Register, text: &str) -> Option<()> {
        let (&Load(second, literal), &CallBuiltin(Builtin::Equal, _, result, first)) =
            (self.instruction_at(self.next), self.instruction_at(self.next + 1))
        else {
            return None;
        };
        (first == a && second == a + 1 && literal.is_text()).then_some(())?;
        let literal = &self.code.text.as_bytes()[literal.index()..][..literal.length()];
        self.set(result, equal_bytes(text.as_bytes(), literal)?);
        self.next += 2;
        Some(())
    }

    #[inline(always)]
    fn equal_packed(&self, first: Word, second: Word) -> Option<Word> {
        (first.is_packed() && second.is_packed()).then_some(())?;
        let (heap, code, text, host_values) =
            (&*self.heap, self.code, &self.text.string, self.host_table.entries());
        let memory = Memory { heap, code, text, host_values };
        equal_bytes(memory.bytes(first), memory.bytes(second))
    }

    /// Returns an item near the start of a list, if the cells up to it are evaluated.
    #[inline(always)]
    fn near_item(&self, mut list: Word, index: Word) -> Option<Word> {
        (index.is_immediate() && (index.int() as usize) < MAX_WORK).then_some(())?;
        let cell = |list: Word| {
            list.is_object_with(Word::CONS_TAG)
                .then(|| self.code.words(self.heap, list.index() + 1, 2))
        };
        for _ in 0..index.int() {
            list = follow(self.heap, cell(list)?[1]);
        }
        Some(cell(list)?[0])
    }
}

/// Returns whether two texts are equal, as a `Bool`, unless finding out is too much work.
#[inline(always)]
fn equal_bytes(first: &[u8], second: &[u8]) -> Option<Word> {
    if first.len() != second.len() {
        return Some(Word::constructor(false.into()));
    }
    let is_equal = || first.iter().zip(second).all(|(x, y)| x == y);
    (first.len() <= MAX_WORK).then(|| Word::constructor(is_equal().into()))
}
