//! The builtins that show and read numbers.

use super::{Call, DECLINED, Outcome, WORK_PER_CELL};
use crate::bytecode::{Code, Word};
use crate::language::KeyType;
use crate::machine::memory::Position;

/// The most characters of a number that is read here. Any `Int` has fewer, with its sign.
const MAX_NUMBER_CHARS: usize = 24;
/// A negative number is shown in brackets at a higher precedence than this.
const NEGATION_PRECEDENCE: i64 = 6;

/// The characters of a plain decimal number, and what follows it.
struct Numeral {
    bytes: [u8; MAX_NUMBER_CHARS],
    length: usize,
    /// The next character, or `None` at the end of the string.
    next: Option<u32>,
    rest: Position,
}

impl Numeral {
    fn text(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).expect("a numeral is ASCII")
    }
}

impl Call<'_, '_> {
    #[inline(never)]
    pub(super) fn show_int(&mut self) -> Outcome {
        let number = self.memory().int(self.argument(1)?);
        let has_brackets = number < 0 && self.memory().int(self.argument(0)?) > NEGATION_PRECEDENCE;
        let (mut digits, mut start, mut left) =
            ([0; MAX_NUMBER_CHARS], MAX_NUMBER_CHARS, number.unsigned_abs());
        while left > 0 || start == MAX_NUMBER_CHARS {
            start -= 1;
            (digits[start], left) = (b'0' + (left % 10) as u8, left / 10);
        }
        let string = &mut self.writer.text.string;
        let first = string.len();
        string.extend(has_brackets.then_some('('));
        string.extend((number < 0).then_some('-'));
        string.extend(digits[start..].iter().map(|&digit| char::from(digit)));
        string.extend(has_brackets.then_some(')'));
        let shown = Word::run_text(first, string.len() - first);
        Ok(self.writer.prepend(shown, self.arguments[2]))
    }

    #[inline(never)]
    pub(super) fn speculate_show_int(&mut self) -> Outcome {
        let [precedence, number, rest, _] = self.arguments;
        match self.memory().value(number) {
            Ok(_) => self.show_int(),
            Err(_) => Ok(self.writer.thunk(Code::SHOW_INT, [precedence, number, rest])),
        }
    }

    #[inline(never)]
    pub(super) fn reads_int(&mut self) -> Outcome {
        let numeral = self.numeral(1, false)?;
        // After one of these characters, the token may go on as a number of another form.
        let may_go_on = |code| char::from_u32(code).is_some_and(|next| ".eExXoO".contains(next));
        let is_whole = !numeral.next.is_some_and(may_go_on) && numeral.length < MAX_NUMBER_CHARS;
        let (Ok(number), true) = (numeral.text().parse(), is_whole) else { return Ok(DECLINED) };
        let parse = [self.writer.int(number), self.writer.rest(numeral.rest)];
        let parse = self.writer.construct(0, parse);
        let parses = self.writer.construct(Word::CONS_TAG, [parse, Word::NIL]);
        self.accept(parses)
    }

    #[inline(never)]
    pub(super) fn read(&mut self, ty: KeyType) -> Outcome {
        let numeral = self.numeral(0, ty == KeyType::Double)?;
        let text =
            Some(numeral.text()).filter(|text| numeral.next.is_none() && !text.ends_with('.'));
        let number = match ty {
            KeyType::Double => {
                text.and_then(|text| text.parse().ok()).map(|number| self.writer.double(number))
            }
            _ => text.and_then(|text| text.parse().ok()).map(|number| self.writer.int(number)),
        };
        number.map_or(Ok(DECLINED), |number| self.accept(number))
    }

    /// Reads a minus, digits and perhaps a fraction from the start of an argument. The library's
    /// parser looks at each of these characters too, and at the one after them.
    fn numeral(&mut self, argument: usize, has_fraction: bool) -> Outcome<Numeral> {
        let rest = Position::start(self.string_argument(argument)?);
        let mut numeral = Numeral { bytes: [0; MAX_NUMBER_CHARS], length: 0, next: None, rest };
        let (memory, mut allows_point) = (self.writer.memory(), has_fraction);
        while let Some((code, after)) = memory.next_char(numeral.rest)? {
            self.work += WORK_PER_CELL;
            let (byte, so_far) =
                (u8::try_from(code).unwrap_or(0), &numeral.bytes[..numeral.length]);
            let is_point =
                byte == b'.' && allows_point && so_far.last().is_some_and(u8::is_ascii_digit);
            let belongs = byte.is_ascii_digit() || is_point || (byte == b'-' && so_far.is_empty());
            if !belongs || numeral.length == MAX_NUMBER_CHARS {
                numeral.next = Some(code);
                break;
            }
            allows_point &= !is_point;
            numeral.bytes[numeral.length] = byte;
            (numeral.length, numeral.rest) = (numeral.length + 1, after);
        }
        Ok(numeral)
    }
}
