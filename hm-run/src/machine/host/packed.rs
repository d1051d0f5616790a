//! Comparing a host's text with a literal or another such text, without taking either apart.

use super::held::{Held, Table};
use crate::bytecode::{Code, Word};
use crate::machine::heap::Header;

/// An instruction may do only a bounded amount of work, so longer texts take the usual way.
const MOST_COMPARED: usize = 64;

/// Whether two evaluated lists are equal, if both are packed texts and that is soon seen.
#[inline(never)]
pub fn compare_packed(
    [a, b]: [Word; 2],
    heap: &[Word],
    literals: &[u32],
    held: &Table<'_>,
) -> Option<bool> {
    let lent = |list: Word| {
        let place = list.is_object_with(Word::FOREIGN_TAG).then_some(list.place())?;
        let Held::Text(text) = held[Header(heap[place])] else { return None };
        Some(&text[heap[place + 1].0 as usize..]).filter(|it| it.len() <= MOST_COMPARED)
    };
    let (text, other) = lent(a).map(|it| (it, b)).or_else(|| Some((lent(b)?, a)))?;
    if !other.is_text() {
        return lent(other).map(|it| it == text);
    }
    let mut characters = text.chars();
    for &code in &literals[other.place()..] {
        if characters.next().map(u32::from) != Some(code & !Code::LAST) {
            return Some(false);
        }
        if code & Code::LAST != 0 {
            break;
        }
    }
    Some(characters.as_str().is_empty())
}
