//! A fast path for string equality. It compares a string of the host's with a literal or with
//! another string of the host's, without unpacking either into a list.

use super::table::{HostTable, HostValue};
use crate::bytecode::{Code, Word};
use crate::machine::heap::Header;

/// The longest host string that is compared here, in bytes. An instruction may do only a bounded
/// amount of work, so longer strings are compared as lists.
const MAX_COMPARED_BYTES: usize = 64;

/// Returns whether two evaluated lists are equal. Returns `None` unless one is a short string of
/// the host's, and the other is a literal or another such string.
#[inline(never)]
pub fn compare_packed(
    [a, b]: [Word; 2],
    heap: &[Word],
    literals: &[u32],
    host_table: &HostTable<'_>,
) -> Option<bool> {
    let lent = |list: Word| {
        let offset = list.is_object_with(Word::FOREIGN_TAG).then_some(list.index())?;
        let HostValue::Text(text) = host_table[Header(heap[offset])] else { return None };
        Some(&text[heap[offset + 1].0 as usize..]).filter(|rest| rest.len() <= MAX_COMPARED_BYTES)
    };
    let (text, other) = lent(a).map(|text| (text, b)).or_else(|| Some((lent(b)?, a)))?;
    if !other.is_text() {
        return lent(other).map(|other_text| other_text == text);
    }
    let mut characters = text.chars();
    for &code in &literals[other.index()..] {
        if characters.next().map(u32::from) != Some(code & !Code::LAST_CHAR) {
            return Some(false);
        }
        if code & Code::LAST_CHAR != 0 {
            break;
        }
    }
    Some(characters.as_str().is_empty())
}
