//! The builtins that cut a line or a word off packed text.

use super::{Call, DECLINED, Outcome};
use crate::bytecode::Word;
use crate::machine::memory::Position;

/// The most bytes that are searched for the end of a line or a word. The search is in vain if the
/// end is in a later piece.
const MAX_SEARCHED_BYTES: usize = 4096;

/// The prelude's `isSpace`.
fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r' | '\u{A0}' | '\u{1680}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{205F}' | '\u{3000}')
}

impl Call<'_, '_> {
    #[inline(never)]
    pub(super) fn next_line(&mut self) -> Outcome {
        self.next_item(|text| Some((0, text.find('\n'), 1)))
    }

    #[inline(never)]
    pub(super) fn next_word(&mut self) -> Outcome {
        self.next_item(|text| {
            let start = text.find(|character| !is_space(character))?;
            Some((start, text[start..].find(is_space).map(|length| start + length), 0))
        })
    }

    /// Cuts an item off the first piece of the argument. `find` gives the offsets of the item's
    /// start and of its end, if it has one, and the number of bytes to drop after it.
    #[inline(always)]
    fn next_item(
        &mut self,
        find: impl Fn(&str) -> Option<(usize, Option<usize>, usize)>,
    ) -> Outcome {
        let list = self.string_argument(0)?;
        let Some((packed, tail)) = self.memory().packed_front(list) else { return Ok(DECLINED) };
        let text = self.writer.memory().text(packed);
        let mut ends = (0..=text.len().min(MAX_SEARCHED_BYTES)).rev();
        let searched = ends.find(|&end| text.is_char_boundary(end)).unwrap_or(0);
        let (start, end, dropped) = match find(&text[..searched]) {
            Some((start, Some(end), dropped)) => (start, end, dropped),
            Some((start, None, _)) if searched == text.len() && tail == Word::NIL => {
                (start, searched, 0)
            }
            _ => {
                self.work += searched;
                return Ok(DECLINED);
            }
        };
        self.work += end;
        let rest = Position::start(list).after(end + dropped, text, tail);
        let halves = [self.writer.slice(packed, start, end), self.writer.rest(rest)];
        let pair = self.writer.construct(0, halves);
        self.accept(pair)
    }
}
