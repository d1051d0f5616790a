//! The builtins that ask a host's own map or set, so that its tree need not be built.

use super::{Call, Outcome, WORK_PER_CELL, Wait};
use crate::bytecode::{Code, Word};
use crate::language::KeyType;
use crate::machine::ValueLocation;
use crate::machine::heap::{Header, ObjectKind};
use crate::machine::host::tree::TIP;
use crate::machine::host::{Entries, HostValue, View};
use crate::machine::memory::{Front, Position, Unevaluated};

/// A run scans the keys of the host's tables at most this often. After that it builds their trees,
/// which costs less than many more scans.
const MAX_SCANS: usize = 64;
/// The longest key of several pieces that is put together for the host, in bytes.
const MAX_GATHERED_BYTES: usize = 1024;

type LentTable<'a> = (&'a dyn Entries, ValueLocation);

impl<'a> Call<'_, 'a> {
    /// Returns the host's table if `tree` is the root that `lend_root` made for it, and the rest of
    /// the tree has not been built.
    #[inline(always)]
    pub(super) fn lent_table(&self, tree: Word) -> Option<LentTable<'a>> {
        let memory = self.memory();
        let captured = |thunk: Word, routine| {
            let header = thunk.is_thunk().then(|| Header(memory.heap[thunk.index()]))?;
            let is_waiting = header.is(ObjectKind::Thunk) && header.address() == routine;
            is_waiting.then(|| memory.heap[thunk.index() + 1])
        };
        let key = (tree != TIP).then(|| memory.fields::<2>(tree)[1])?;
        match memory.host_value(captured(captured(key, Code::selector(1))?, Code::BUILD_TREE)?) {
            HostValue::Map(map, location) => Some((map, location)),
            _ => None,
        }
    }

    /// Returns the value of a key in the host's table, if it has one. The outer `None` means that
    /// the tree has to be searched instead.
    #[inline(never)]
    pub(super) fn ask_host(
        &mut self,
        (map, location): LentTable<'a>,
        key: Word,
        ty: KeyType,
    ) -> Outcome<Option<Option<Word>>> {
        self.work += WORK_PER_CELL * map.count().ilog2() as usize;
        let memory = self.writer.memory();
        let found = if ty == KeyType::Int {
            map.find(View::Int(memory.int(key)))
        } else if key.is_packed() {
            self.work += memory.bytes(key).len();
            map.find(View::Text(memory.text(key)))
        } else {
            match self.gather(map, key)? {
                Some(text) => text.and_then(|text| map.find(View::Text(&text))),
                None => return Ok(None),
            }
        };
        Ok(Some(found.map(|value| self.writer.lend(value, || location))))
    }

    /// Puts a key of several pieces together. The inner `None` means that the table cannot have it.
    ///
    /// A search of the tree evaluates a thunk in the key only if some key of the table starts with
    /// what comes before that thunk, so this has it evaluated in just that case.
    fn gather(&mut self, map: &dyn Entries, key: Word) -> Outcome<Option<Option<String>>> {
        let (memory, mut position, mut text) =
            (self.writer.memory(), Position::start(key), String::new());
        let (Unevaluated(thunk), is_char) = loop {
            match memory.front(&mut position) {
                Err(thunk) => break (thunk, false),
                Ok(Front::End) => return Ok(Some(Some(text))),
                Ok(Front::Text(piece, _)) if text.len() + piece.len() > MAX_GATHERED_BYTES => {
                    return Ok(None);
                }
                Ok(Front::Text(piece, tail)) => {
                    text.push_str(piece);
                    position = Position::start(tail);
                    self.work += piece.len();
                }
                Ok(Front::Char(..)) if text.len() > MAX_GATHERED_BYTES => return Ok(None),
                Ok(Front::Char(head, next)) => {
                    match memory.value(head).map(|code| char::from_u32(code.int() as u32)) {
                        Err(thunk) => break (thunk, true),
                        // No Rust string has a surrogate.
                        Ok(None) => return Ok(Some(None)),
                        Ok(Some(character)) => {
                            text.push(character);
                            position = next;
                        }
                    }
                }
            }
            self.work += WORK_PER_CELL;
        };
        self.writer.host_table.scans += 1;
        if self.writer.host_table.scans > MAX_SCANS {
            return Ok(None);
        }
        // The whole scan is paid for, so the fuel does not depend on the order of a hash table.
        self.work += map.count().saturating_mul(WORK_PER_CELL + text.len());
        let is_needed = map.entries().any(|(other, _)| {
            matches!(other, View::Text(other) if other.strip_prefix(&text).is_some_and(|more| !is_char || !more.is_empty()))
        });
        if is_needed { Err(Wait::Thunk(thunk)) } else { Ok(Some(None)) }
    }

    #[inline(never)]
    pub(super) fn lent_size(&mut self) -> Outcome {
        let HostValue::Map(map, _) = self.memory().host_value(self.arguments[0]) else {
            unreachable!("only a table has a size")
        };
        self.work += map.count();
        let is_oversized = map.entries().any(|(key, _)| matches!(key, View::OversizedInt(_)));
        Ok(if is_oversized { self.arguments[1] } else { self.writer.int(map.count() as i64) })
    }
}
