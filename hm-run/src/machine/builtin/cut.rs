//! The builtins that cut a string in two, at a character or at a space.
//!
//! If the cut is in the string's first piece, both halves are slices of it. Otherwise each is a
//! thunk that goes on through the string. The front half moves the back half's thunk along as it
//! goes, so that thunk does not keep alive what has been consumed.

use super::{Call, DECLINED, MAX_BYTES_AHEAD, MAX_WORK_AT_ONCE, Outcome, WORK_PER_CELL, Wait};
use crate::bytecode::{Code, Word};
use crate::machine::heap::{Header, ObjectKind, follow};
use crate::machine::memory::{Front, Position};

/// The most spaces that are skipped before a word.
const MAX_SKIPPED_SPACES: usize = 8;

/// Where a string is cut: before the character with this code, or as one of the two constants says.
#[derive(Clone, Copy, PartialEq)]
struct Stop(Word);

impl Stop {
    /// The cut is before a space.
    const SPACE: Stop = Stop(Word::from_i32(-1));
    /// The cut is at a newline, which belongs to neither half.
    const NEWLINE: Stop = Stop(Word::from_i32(-2));

    fn is_at(self, code: i64) -> bool {
        match self {
            Stop::SPACE => char::from_u32(code as u32).is_some_and(is_space),
            Stop::NEWLINE => code == b'\n'.into(),
            Stop(wanted) => code == wanted.int(),
        }
    }

    /// Returns the number of bytes at the start of `text` that are known to come before the cut,
    /// and whether the cut follows them.
    #[inline(always)]
    fn search(self, text: &str) -> (usize, bool) {
        let bytes = &text.as_bytes()[..text.len().min(MAX_BYTES_AHEAD)];
        let ascii = match self {
            Stop::SPACE => bytes.iter().position(|&byte| byte <= b' ' || !byte.is_ascii()),
            Stop::NEWLINE => bytes.iter().position(|&byte| byte == b'\n'),
            Stop(wanted) => {
                bytes.iter().position(|&byte| i64::from(byte) == wanted.int() || !byte.is_ascii())
            }
        };
        let mut start = ascii.unwrap_or(bytes.len());
        while !text.is_char_boundary(start) {
            start += 1;
        }
        for (offset, character) in text[start..].char_indices() {
            let is_found = self.is_at(u32::from(character).into());
            if is_found || start + offset >= MAX_BYTES_AHEAD {
                return (start + offset, is_found);
            }
        }
        (text.len(), false)
    }

    fn dropped_bytes(self) -> usize {
        usize::from(self == Stop::NEWLINE)
    }
}

/// The prelude's `isSpace`.
fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r' | '\u{A0}' | '\u{1680}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{205F}' | '\u{3000}')
}

impl Call<'_, '_> {
    #[inline(never)]
    pub(super) fn break_at(&mut self) -> Outcome {
        let (list, code) = (self.string_argument(0)?, follow(self.writer.heap, self.arguments[1]));
        // A program can give `fromEnum c == n` any number.
        if !code.is_immediate() || code.int() < 0 {
            return Ok(DECLINED);
        }
        self.cut(Position::start(list), Stop(code))
    }

    #[inline(never)]
    pub(super) fn next_line(&mut self) -> Outcome {
        let list = self.string_argument(0)?;
        self.cut(Position::start(list), Stop::NEWLINE)
    }

    #[inline(never)]
    pub(super) fn next_word(&mut self) -> Outcome {
        let mut position = Position::start(self.string_argument(0)?);
        while let Some((code, next)) = self.memory().next_char(position)? {
            if !Stop::SPACE.is_at(code.into()) {
                position.list = self.memory().value(position.list)?;
                return self.cut(position, Stop::SPACE);
            }
            // The library skips a long run of spaces, since it need not start again for each thunk.
            self.work += WORK_PER_CELL;
            if self.work > MAX_SKIPPED_SPACES * WORK_PER_CELL {
                break;
            }
            position = next;
        }
        Ok(DECLINED)
    }

    /// Returns the pair of the halves of a string from an evaluated position on, unless there is no
    /// packed text at that position.
    #[inline(always)]
    fn cut(&mut self, start: Position, stop: Stop) -> Outcome {
        let Some((packed, tail)) = self.memory().packed_front(start.list) else {
            return Ok(DECLINED);
        };
        let text = &self.memory().text(packed)[start.offset..];
        let (length, is_found) = stop.search(text);
        let rest =
            start.after(length + if is_found { stop.dropped_bytes() } else { 0 }, text, tail);
        self.work += length;
        let (front, rest) = (
            self.writer.slice(packed, start.offset, start.offset + length),
            self.writer.rest(rest),
        );
        let halves = if is_found || rest == Word::NIL {
            [front, rest]
        } else {
            let back = self.writer.thunk(Code::DROP_UNTIL, [rest, stop.0]);
            let more = self.writer.thunk(Code::TAKE_UNTIL, [rest, stop.0, back]);
            [self.writer.chunk(front, more), back]
        };
        let pair = self.writer.construct(0, halves);
        self.accept(pair)
    }

    #[inline(never)]
    pub(super) fn take_until(&mut self) -> Outcome {
        let (list, stop, back) =
            (self.string_argument(0)?, Stop(self.arguments[1]), self.arguments[2]);
        let (tag, first, rest) = if let Some((packed, tail)) = self.memory().packed_front(list) {
            let text = self.memory().text(packed);
            let (length, is_found) = stop.search(text);
            let rest = Position::start(list).after(length, text, tail);
            self.work += length;
            if is_found || rest.list == Word::NIL {
                return Ok(self.writer.slice(packed, 0, length));
            }
            (Word::CHUNK_TAG, self.writer.slice(packed, 0, length), rest)
        } else {
            match self.memory().next_char(Position::start(list))? {
                Some((code, next)) if !stop.is_at(code.into()) => {
                    (Word::CONS_TAG, Word::from_i32(code as i32), next)
                }
                _ => return Ok(Word::NIL),
            }
        };
        let rest = self.writer.rest(rest);
        let more = self.writer.thunk(Code::TAKE_UNTIL, [rest, stop.0, back]);
        let front = self.writer.construct(tag, [first, more]);
        self.reserve(0)?;
        let is_waiting =
            |header: Header| header.is(ObjectKind::Thunk) && header.address() == Code::DROP_UNTIL;
        if back.is_thunk() && is_waiting(Header(self.writer.heap[back.index()])) {
            self.writer.heap[back.index() + 1] = rest;
        }
        Ok(front)
    }

    #[inline(never)]
    pub(super) fn drop_until(&mut self) -> Outcome {
        let (mut position, stop) = (Position::start(self.arguments[0]), Stop(self.arguments[1]));
        let wait = loop {
            let memory = self.writer.memory();
            let (is_found, next) = match memory.front(&mut position) {
                _ if self.work > MAX_WORK_AT_ONCE => break Wait::Pause,
                Err(thunk) => break thunk.into(),
                Ok(Front::End) => return Ok(Word::NIL),
                Ok(Front::Text(text, tail)) => {
                    let (length, is_found) = stop.search(text);
                    self.work += length;
                    (
                        is_found,
                        position.after(
                            length + if is_found { stop.dropped_bytes() } else { 0 },
                            text,
                            tail,
                        ),
                    )
                }
                Ok(Front::Char(head, next)) => {
                    match memory.value(head).map(|code| stop.is_at(code.int())) {
                        Ok(is_found) => (
                            is_found,
                            if is_found && stop != Stop::NEWLINE { position } else { next },
                        ),
                        Err(thunk) => break thunk.into(),
                    }
                }
            };
            if is_found {
                return Ok(self.writer.rest(next));
            }
            self.work += WORK_PER_CELL;
            position = next;
        };
        let rest = self.writer.rest(position);
        self.resume([rest], wait)
    }
}
