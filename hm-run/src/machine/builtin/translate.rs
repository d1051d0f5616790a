//! Runs a [`CharTable`] over the evaluated start of a string.

use hm_core::library::unicode;

use super::{Call, Outcome, WORK_PER_CELL};
use crate::bytecode::Word;
use crate::language::{CharTable, Translated};
use crate::machine::heap::follow;
use crate::machine::memory::{Front, Memory, Position};

/// The most work of one translation. It also bounds how far that runs ahead of what is needed.
const MAX_WORK: usize = 512;
/// A character takes at most this many times as many bytes in its other case.
const MAX_GROWTH: usize = 2;

struct Translation<'t> {
    table: &'t [u8; CharTable::AT_END + 1],
    /// The code of the character that has the entry [`CharTable::OTHER`], or a negative number.
    other: i64,
    output: &'t mut [u8],
    written: usize,
    work: usize,
}

impl Call<'_, '_> {
    #[inline(never)]
    pub(super) fn translate(&mut self) -> Outcome {
        let (list, other) = (self.argument(0)?, follow(self.writer.heap, self.arguments[2]));
        let stuck = Ok(Word::constructor(Translated::Stuck as u32));
        let Some((packed, _)) = self.memory().packed_front(list).filter(|_| other.is_immediate())
        else {
            return stuck;
        };
        let mut output = std::mem::take(&mut self.writer.text.scratch);
        output.resize(MAX_GROWTH * (MAX_WORK + size_of::<char>()), 0);
        let memory = self.memory();
        let table = memory.bytes(self.arguments[1]).try_into().expect("the literal is a table");
        let mut translation =
            Translation { table, other: other.int(), output: &mut output, written: 0, work: 0 };
        let mut position = Position::start(list);
        let has_ended = translation.run(memory, &mut position);
        let Translation { written, work, .. } = translation;
        let text = if memory.bytes(packed).starts_with(&output[..written]) {
            self.writer.slice(packed, 0, written)
        } else {
            self.writer.new_text(str::from_utf8(&output[..written]).expect("characters are whole"))
        };
        self.writer.text.scratch = output;
        self.work += work;
        let outcome = match (has_ended, written, work) {
            (true, ..) => Translated::Ended,
            (_, _, 0) => return stuck,
            (_, 0, _) => Translated::Skipped,
            _ => Translated::Added,
        };
        let rest = self.writer.rest(position);
        Ok(self.writer.construct(outcome as u32, [text, rest]))
    }
}

impl Translation<'_> {
    /// Translates as far as the string is evaluated and the table has entries. Returns whether the
    /// loop has ended.
    #[inline(always)]
    fn run(&mut self, memory: Memory<'_, '_>, position: &mut Position) -> bool {
        while self.work < MAX_WORK {
            match memory.front(position) {
                Err(_) => break,
                Ok(Front::End) => return self.table[CharTable::AT_END] == CharTable::END,
                Ok(Front::Text(text, tail)) => {
                    let count =
                        self.ascii(&text.as_bytes()[..text.len().min(MAX_WORK - self.work)]);
                    *position = position.after(count, text, tail);
                    if count == text.len() {
                        self.work += WORK_PER_CELL;
                        continue;
                    }
                }
                Ok(Front::Char(..)) => {}
            }
            let Ok(Some((code, next))) = memory.next_char(*position) else { break };
            // A surrogate cannot be packed.
            let Some(character) = char::from_u32(code) else { break };
            let added = match self.entry(character) {
                CharTable::UNKNOWN => break,
                CharTable::END => return true,
                CharTable::SKIP => None,
                CharTable::KEEP => Some(character),
                CharTable::LOWER => char::from_u32(unicode::lower(code.into()) as u32),
                CharTable::UPPER => char::from_u32(unicode::upper(code.into()) as u32),
                ascii => Some(ascii.into()),
            };
            self.written +=
                added.map_or(0, |added| added.encode_utf8(&mut self.output[self.written..]).len());
            self.work += character.len_utf8();
            *position = next;
        }
        false
    }

    /// Translates bytes while they are ASCII characters that become such or are skipped, and
    /// returns how many there were.
    #[inline(always)]
    fn ascii(&mut self, bytes: &[u8]) -> usize {
        let (table, other) = (self.table, u8::try_from(self.other).unwrap_or(u8::MAX));
        let entry = |byte: u8| {
            if byte.is_ascii() && byte != other {
                table[usize::from(byte)]
            } else {
                CharTable::UNKNOWN
            }
        };
        let mut count = 0;
        loop {
            let start = count;
            for (&byte, slot) in bytes[start..].iter().zip(&mut self.output[self.written..]) {
                let added = entry(byte);
                if added < CharTable::FIRST_CHAR {
                    break;
                }
                *slot = added;
                count += 1;
            }
            self.written += count - start;
            let skipped =
                bytes[count..].iter().take_while(|&&byte| entry(byte) == CharTable::SKIP).count();
            count += skipped;
            if skipped == 0 {
                self.work += count;
                return count;
            }
        }
    }

    fn entry(&self, character: char) -> u8 {
        let is_other = i64::from(u32::from(character)) == self.other;
        self.table[if is_other {
            CharTable::OTHER
        } else {
            (character as usize).min(CharTable::BEYOND_ASCII)
        }]
    }
}
