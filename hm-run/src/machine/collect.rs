//! The garbage collector: Cheney's semispace copying collector. It copies live objects breadth
//! first, so it needs no stack, and garbage and cycles cost nothing.
//!
//! As in GHC, to *evacuate* an object is to copy it into to-space, and to *scavenge* an object or a
//! frame is to evacuate everything that it points to.

use super::frame::Frame;
use super::heap::{Header, Heap, ObjectKind, copy_few, follow};
use super::host::HostTable;
use crate::bytecode::{Code, Instruction, Word};

/// Removes from the heap and from the table of host values everything that the roots cannot reach.
/// The roots are the frames, the stack below `floor`, and the cached trees of the host's maps.
///
/// `heap.spare` is the to-space, and must be large enough for everything that is in the heap.
pub fn collect(
    code: &Code,
    heap: &mut Heap,
    host_table: &mut HostTable<'_>,
    stack: &mut [Word],
    top: Frame,
    floor: usize,
) {
    let mut collector = Collector { code, from: &mut heap.words, to: &mut heap.spare, free: 0 };
    stack[..floor].iter_mut().for_each(|root| *root = collector.evacuate(*root));
    let mut next = Some(top);
    while let Some(frame) = next {
        collector.scavenge_frame(frame, &mut stack[frame.base..]);
        next = frame.caller(stack, floor);
    }
    let mut trees = std::mem::take(&mut host_table.trees);
    trees.values_mut().for_each(|root| *root = collector.evacuate(*root));
    *host_table = collector.scavenge(host_table);
    host_table.trees = trees;
    heap.free = collector.free;
    std::mem::swap(&mut heap.words, &mut heap.spare);
}

struct Collector<'a> {
    code: &'a Code,
    from: &'a mut [Word],
    to: &'a mut [Word],
    /// The offset in to-space where the next copy goes.
    free: usize,
}

impl Collector<'_> {
    /// Evacuates the objects that the live registers of a frame point to.
    fn scavenge_frame(&mut self, Frame { address, size, .. }: Frame, registers: &mut [Word]) {
        let live_count = match address {
            Code::UPDATE => 1,
            Code::APPLY_REST => size.min(registers[0].int() as usize + 2),
            _ => {
                for &register in
                    self.code.live_at(address).iter().take_while(|&&index| (index as usize) < size)
                {
                    registers[register as usize] = self.evacuate(registers[register as usize]);
                }
                return;
            }
        };
        registers[..live_count].iter_mut().for_each(|word| *word = self.evacuate(*word));
    }

    /// Scavenges to-space from its start, until the scan catches up with the copying. Returns a new
    /// table with the host values that are still referred to.
    fn scavenge<'h>(&mut self, host_table: &mut HostTable<'h>) -> HostTable<'h> {
        let (mut scan, mut survivors) = (0, HostTable::default());
        while scan < self.free {
            let header = Header(self.to[scan]);
            let payload = scan + 1..scan + 1 + header.size();
            if header.is(ObjectKind::Foreign) {
                let position = host_table.evacuate(header, &mut survivors);
                self.to[scan] = Header::new(ObjectKind::Foreign, 1, position).0;
            } else if !header.is(ObjectKind::Raw) && !header.is(ObjectKind::Blackhole) {
                payload.clone().for_each(|at| self.to[at] = self.evacuate(self.to[at]));
            }
            scan = payload.end;
        }
        survivors
    }

    /// Copies the object that `word` points to, unless it is already copied, and returns the
    /// updated pointer. A word that is not a pointer is returned unchanged.
    #[inline(always)]
    fn evacuate(&mut self, mut word: Word) -> Word {
        if word.is_thunk() {
            word = self.shortcut(word);
        }
        if !word.is_pointer() {
            return word;
        }
        let (offset, header) = (word.index(), Header(self.from[word.index()]));
        if header.is(ObjectKind::Forwarded) {
            return word.moved_to(header.address() as usize);
        }
        let (copy, size) = (self.free, 1 + header.size());
        copy_few(&self.from[offset..offset + size], &mut self.to[copy..copy + size]);
        self.free += size;
        self.from[offset] = Header::new(ObjectKind::Forwarded, 0, copy as u32).0;
        word.moved_to(copy)
    }

    /// Returns what a thunk reduces to without running any code, by following indirections and
    /// selector thunks. Each thunk on the way is updated to point straight at the result.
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

    /// If `thunk` is a selector thunk such as `snd pair`, and the pair is already evaluated,
    /// returns the selected field. This avoids a space leak: in `let (line, rest) = break p text`,
    /// an unevaluated `rest` would keep the pair alive, and with it all of `line`.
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
        Some(follow(self.from, self.from[object.index() + 1 + position as usize]))
            .filter(|&field| field != thunk)
    }
}
