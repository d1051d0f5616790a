//! The garbage collector: Cheney's copying collector. It copies live objects breadth
//! first, so it needs no stack, and garbage and cycles cost nothing.
//!
//! As in GHC, to *evacuate* an object is to copy it into to-space, and to *scavenge* an object
//! is to evacuate everything that it points to.

use super::frame::Frame;
use super::heap::{Header, Heap, ObjectKind, follow};
use super::host::HostTable;
use crate::bytecode::{Code, Instruction, Word};

/// The words that are copied for any object that has no more.
pub const SMALL_WORDS: usize = 4;

/// The words outside the heap that refer to values: the live registers of the frames, the stack
/// below `floor`, and the cached trees of the host's maps.
pub struct Roots<'r, 'a> {
    pub code: &'r Code,
    pub stack: &'r mut [Word],
    pub top: Frame,
    pub floor: usize,
    pub host_table: &'r mut HostTable<'a>,
}

impl Roots<'_, '_> {
    /// Replaces each root with what `change` gives for it.
    pub fn update(&mut self, mut change: impl FnMut(Word) -> Word) {
        let mut update = |root: &mut Word| *root = change(*root);
        self.stack[..self.floor].iter_mut().for_each(&mut update);
        let mut next = Some(self.top);
        while let Some(frame @ Frame { address, size, base }) = next {
            let registers = &mut self.stack[base..];
            match address {
                Code::UPDATE => update(&mut registers[0]),
                Code::APPLY_REST => {
                    let count = size.min(registers[0].int() as usize + 2);
                    registers[..count].iter_mut().for_each(&mut update);
                }
                _ => {
                    let live = self.code.live_at(address).iter().map(|&register| register as usize);
                    live.take_while(|&at| at < size).for_each(|at| update(&mut registers[at]));
                }
            }
            next = frame.caller(self.stack, self.floor);
        }
        self.host_table.trees.values_mut().for_each(update);
    }
}

/// Removes from the heap and from the table of host values everything that the roots cannot reach.
///
/// `heap.spare` is the to-space, and must have capacity for everything that is in the heap. The
/// survivors are copied back from it, so the run never touches more of it than is live.
pub fn collect(heap: &mut Heap, roots: &mut Roots<'_, '_>) {
    let (code, from, to) = (roots.code, &mut heap.words, &mut heap.spare);
    let mut collector = Collector { code, from, to };
    roots.update(|root| collector.evacuate(root));
    let survivors = collector.scavenge(roots.host_table);
    roots.host_table.keep_only(survivors);
    heap.free = heap.spare.len();
    heap.words[..heap.free].copy_from_slice(&heap.spare);
    heap.spare.clear();
}

struct Collector<'a> {
    code: &'a Code,
    from: &'a mut [Word],
    to: &'a mut Vec<Word>,
}

impl Collector<'_> {
    /// Scavenges to-space from its start, until the scan catches up with the copying. Returns a new
    /// table with the host values that are still referred to.
    fn scavenge<'h>(&mut self, host_table: &mut HostTable<'h>) -> HostTable<'h> {
        let (mut scan, mut survivors) = (0, HostTable::default());
        while scan < self.to.len() {
            let header = Header(self.to[scan]);
            let payload = scan + 1..scan + 1 + header.size();
            if header.is(ObjectKind::Foreign) {
                let position = host_table.evacuate(header, &mut survivors);
                self.to[scan] = Header::new(ObjectKind::Foreign, header.size(), position).0;
            } else if header.has_values() {
                payload.clone().for_each(|at| self.to[at] = self.evacuate(self.to[at]));
            }
            scan = payload.end;
        }
        survivors
    }

    /// Copies the object that `word` points to, unless it is already copied, and returns the
    /// updated pointer. Any other word, and a pointer to a shared constant, is returned unchanged.
    #[inline(always)]
    fn evacuate(&mut self, mut word: Word) -> Word {
        if word.is_thunk() {
            word = self.shortcut(word);
        }
        if !word.is_pointer() || word.index() >= self.from.len() {
            return word;
        }
        let (offset, header) = (word.index(), Header(self.from[word.index()]));
        if header.is(ObjectKind::Forwarded) {
            return word.moved_to(header.address() as usize);
        }
        let (copy, size) = (self.to.len(), 1 + header.size());
        // Nearly every object is small, and copying too much saves a branch on its size.
        match self.from[offset..].first_chunk::<SMALL_WORDS>() {
            Some(words) if size <= SMALL_WORDS => self.to.extend_from_slice(words),
            _ => self.to.extend_from_slice(&self.from[offset..offset + size]),
        }
        self.to.truncate(copy + size);
        self.from[offset] = Header::new(ObjectKind::Forwarded, 0, copy as u32).0;
        word.moved_to(copy)
    }

    /// Returns what a thunk reduces to without running any code, by following indirections and
    /// selector thunks. Each thunk on the way is updated to point straight at the result.
    ///
    /// A *selector thunk* is one such as `snd pair`. Evaluating it here, once the pair has been
    /// evaluated, avoids a space leak: in `let (line, rest) = break p text`, an unevaluated `rest`
    /// would keep the pair alive, and with it all of `line`.
    #[inline(always)]
    fn shortcut(&mut self, start: Word) -> Word {
        let mut end = follow(self.from, start);
        while let Some(field) = self.evaluate_selector(end) {
            self.from[end.index()..][..2].copy_from_slice(&[Header::INDIRECTION.0, field]);
            end = field;
        }
        let mut word = start;
        while word != end {
            word = std::mem::replace(&mut self.from[word.index() + 1], end);
        }
        end
    }

    /// Returns the selected field, if `thunk` is a selector thunk whose object has been evaluated.
    fn evaluate_selector(&self, thunk: Word) -> Option<Word> {
        let header = thunk.is_thunk().then(|| Header(self.from[thunk.index()]))?;
        let entry = (header.is(ObjectKind::Thunk) && header.size() == 1)
            .then_some(header.address() as usize)?;
        let [Instruction::Unpack(1, 1, 0, position), Instruction::Return(1), ..] =
            self.code.instructions[entry..]
        else {
            return None;
        };
        let object = Some(follow(self.from, self.from[thunk.index() + 1]))
            .filter(|word| word.is_object())?;
        let field = self.code.words(self.from, object.index() + 1 + position as usize, 1)[0];
        Some(follow(self.from, field)).filter(|&field| field != thunk)
    }
}
