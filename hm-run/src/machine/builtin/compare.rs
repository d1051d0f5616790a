//! The builtins that compare and search strings. UTF-8 has the order of code points, so packed text
//! is compared byte by byte.

use std::cmp::Ordering;

use super::{
    Call, DECLINED, JUST_TAG, MAX_BYTES_AHEAD, MAX_WORK_AT_ONCE, Outcome, WORK_PER_CELL, Wait,
    bool_word,
};
use crate::bytecode::{Code, Word};
use crate::machine::memory::{Front, Memory, Position};

/// Up to this many bytes are compared one at a time, which is quicker than a call of `memcmp`.
const MAX_SHORT_BYTES: usize = 16;
/// Longer text is compared in blocks of this many bytes, so that the work is known.
const BLOCK_BYTES: usize = 256;
/// The longest part that is searched for across the pieces of a text, in bytes. The search for it
/// may go over each byte of the text this many times.
const MAX_SEARCHED_BYTES: usize = 64;

/// Two strings that are being compared, each from a position on.
pub(super) struct Comparison {
    pub positions: [Position; 2],
    /// Whether the end of the first string makes the two equal, as for `isPrefixOf`.
    pub is_of_prefix: bool,
    pub work: usize,
}

impl Comparison {
    #[inline(always)]
    pub fn new(first: Word, second: Word, is_of_prefix: bool) -> Comparison {
        Comparison { positions: [first, second].map(Position::start), is_of_prefix, work: 0 }
    }

    /// Advances past what the strings have in common, and returns their order. It evaluates what
    /// the library's loop would, in the same order, and pauses once its work is over `max_work`.
    pub fn run(&mut self, memory: Memory<'_, '_>, max_work: usize) -> Outcome<Ordering> {
        let [left, right] = &mut self.positions;
        while self.work <= max_work {
            self.work += WORK_PER_CELL;
            let first = memory.front(left)?;
            if self.is_of_prefix && matches!(first, Front::End) {
                return Ok(Ordering::Equal);
            }
            let (order, next) = match (first, memory.front(right)?) {
                (Front::End, Front::End) => return Ok(Ordering::Equal),
                (Front::End, _) => return Ok(Ordering::Less),
                (_, Front::End) => return Ok(Ordering::Greater),
                (Front::Text(a, after_a), Front::Text(b, after_b)) => {
                    let count = a.len().min(b.len());
                    let order = compare_bytes(
                        &a.as_bytes()[..count],
                        &b.as_bytes()[..count],
                        &mut self.work,
                    );
                    (order, (left.after(count, a, after_a), right.after(count, b, after_b)))
                }
                _ => {
                    let both = memory.next_char(*left)?.zip(memory.next_char(*right)?);
                    let ((a, after_a), (b, after_b)) = both.expect("neither string has ended");
                    (a.cmp(&b), (after_a, after_b))
                }
            };
            if order.is_ne() {
                return Ok(order);
            }
            (*left, *right) = next;
        }
        Err(Wait::Pause)
    }
}

/// Compares two byte strings, and adds the bytes that it has looked at to `work`.
#[inline(always)]
pub(super) fn compare_bytes(a: &[u8], b: &[u8], work: &mut usize) -> Ordering {
    if a.len().min(b.len()) > MAX_SHORT_BYTES {
        return compare_blocks(a, b, work);
    }
    for (x, y) in a.iter().zip(b) {
        if x != y {
            return x.cmp(y);
        }
    }
    a.len().cmp(&b.len())
}

#[inline(never)]
fn compare_blocks(a: &[u8], b: &[u8], work: &mut usize) -> Ordering {
    let blocks = a.chunks(BLOCK_BYTES).zip(b.chunks(BLOCK_BYTES));
    let mut orders = blocks.inspect(|(x, _)| *work += x.len()).map(|(x, y)| x.cmp(y));
    orders.find(|order| order.is_ne()).unwrap_or(a.len().cmp(&b.len()))
}

impl Call<'_, '_> {
    #[inline(never)]
    pub(super) fn equal(&mut self) -> Outcome {
        Ok(bool_word(self.compare_arguments(false)?.0.is_eq()))
    }

    #[inline(never)]
    pub(super) fn compare(&mut self) -> Outcome {
        let (a, b, memory) = (self.arguments[0], self.arguments[1], self.writer.memory());
        let order = match a.is_packed() && b.is_packed() {
            true => compare_bytes(memory.bytes(a), memory.bytes(b), &mut self.work),
            false => self.compare_arguments(false)?.0,
        };
        Ok(Word::constructor((order as i32 + 1) as u32))
    }

    #[inline(never)]
    pub(super) fn is_prefix(&mut self) -> Outcome {
        let (part, text) = (self.arguments[0], self.arguments[1]);
        if part.is_packed() && text.is_packed() {
            let memory = self.writer.memory();
            let (part, text) = (memory.bytes(part), memory.bytes(text));
            let is_same = |start| compare_bytes(part, start, &mut self.work).is_eq();
            return Ok(bool_word(text.get(..part.len()).is_some_and(is_same)));
        }
        Ok(bool_word(self.compare_arguments(true)?.0.is_eq()))
    }

    #[inline(never)]
    pub(super) fn strip_prefix(&mut self) -> Outcome {
        let (Ordering::Equal, rest) = self.compare_arguments(true)? else {
            return Ok(Word::constructor(0));
        };
        let rest = self.writer.rest(rest);
        Ok(self.writer.construct(JUST_TAG, [rest]))
    }

    /// Returns the order of the two arguments, and the position that the second has reached.
    #[inline(never)]
    fn compare_arguments(&mut self, is_of_prefix: bool) -> Outcome<(Ordering, Position)> {
        let mut comparison = Comparison::new(self.arguments[0], self.arguments[1], is_of_prefix);
        let order = comparison.run(self.memory(), MAX_WORK_AT_ONCE);
        self.work += comparison.work;
        match order {
            Ok(order) => Ok((order, comparison.positions[1])),
            Err(wait) => {
                let rests = comparison.positions.map(|position| self.writer.rest(position));
                self.resume(rests, wait)
            }
        }
    }

    #[inline(never)]
    pub(super) fn is_suffix(&mut self) -> Outcome {
        let (part, text) = (self.string_argument(0)?, self.string_argument(1)?);
        if !part.is_packed() || !text.is_packed() {
            return Ok(DECLINED);
        }
        let (part, text) = (self.memory().bytes(part), self.memory().bytes(text));
        let (is_suffix, work) = (text.ends_with(part), part.len().min(text.len()));
        self.work += work;
        self.accept(bool_word(is_suffix))
    }

    #[inline(never)]
    pub(super) fn is_infix(&mut self) -> Outcome {
        let part = self.string_argument(0)?;
        if !part.is_packed() {
            return Ok(DECLINED);
        }
        let text = self.string_argument(1)?;
        let result = if text.is_packed() {
            let memory = self.writer.memory();
            bool_word(contains(memory.text(text), memory.text(part), &mut self.work))
        } else if self.memory().bytes(part).len() <= MAX_SEARCHED_BYTES {
            // The caller keeps its arguments in case this declines, so the search is left to a
            // thunk.
            self.writer.thunk(Code::SEARCH_INFIX, [part, text])
        } else {
            return Ok(DECLINED);
        };
        self.accept(result)
    }

    #[inline(never)]
    pub(super) fn search_infix(&mut self) -> Outcome {
        let (part, mut start) = (self.arguments[0], Position::start(self.arguments[1]));
        match search(self.writer.memory(), part, &mut start, &mut self.work) {
            Ok(is_found) => Ok(bool_word(is_found)),
            Err(wait) => {
                let rest = self.writer.rest(start);
                self.resume([part, rest], wait)
            }
        }
    }
}

/// Searches one piece of text, and adds the bytes that it has looked at to `work`.
#[inline]
fn contains(text: &str, part: &str, work: &mut usize) -> bool {
    // `contains` is quicker than `find`, but does not say how far it went.
    let start = if text.len() <= MAX_BYTES_AHEAD {
        text.contains(part).then_some(text.len())
    } else {
        text.find(part)
    };
    *work += start.map_or(text.len(), |start| text.len().min(start + part.len()));
    start.is_some()
}

/// Looks for packed text in a string, and advances `start` past each place where it is not.
fn search(
    memory: Memory<'_, '_>,
    part: Word,
    start: &mut Position,
    work: &mut usize,
) -> Outcome<bool> {
    let wanted = memory.text(part);
    while *work <= MAX_WORK_AT_ONCE {
        match memory.front(start)? {
            Front::End => return Ok(false),
            Front::Text(text, tail) if text.len() >= wanted.len() => {
                if contains(text, wanted, work) {
                    return Ok(true);
                }
                // Only a match that runs over the end of this piece remains possible.
                let mut starts = text.len() + 1 - wanted.len()..=text.len();
                let first = starts.find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
                *start = start.after(first, text, tail);
                continue;
            }
            _ => {}
        }
        let mut comparison = Comparison::new(part, start.list, true);
        comparison.positions[1] = *start;
        let order = comparison.run(memory, usize::MAX);
        *work += comparison.work;
        if order?.is_eq() {
            return Ok(true);
        }
        *start = memory.next_char(*start)?.map_or(*start, |(_, next)| next);
    }
    Err(Wait::Pause)
}
