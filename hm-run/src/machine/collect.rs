//! The collector. It copies what is live, breadth first as Cheney's does, so it needs no stack, and
//! garbage and cycles cost nothing.

use super::frame::Frame;
use super::heap::{Header, Heap, Shape, copy_few, follow};
use super::host::Table;
use crate::bytecode::{Code, Instruction, Word};

/// Leaves in the heap, and among the host's values, only what the frames, the words below `floor`
/// and the trees of lent maps can reach. The spare space has room for all that is in the heap.
pub fn collect(
    code: &Code,
    heap: &mut Heap,
    held: &mut Table<'_>,
    stack: &mut [Word],
    top: Frame,
    floor: usize,
) {
    let mut collector = Collector { code, from: &mut heap.words, to: &mut heap.spare, free: 0 };
    stack[..floor].iter_mut().for_each(|root| *root = collector.keep(*root));
    let mut next = Some(top);
    while let Some(frame) = next {
        collector.keep_frame(frame, &mut stack[frame.base..]);
        next = frame.caller(stack, floor);
    }
    let mut trees = std::mem::take(&mut held.trees);
    trees.values_mut().for_each(|root| *root = collector.keep(*root));
    *held = collector.scan(held);
    held.trees = trees;
    heap.free = collector.free;
    std::mem::swap(&mut heap.words, &mut heap.spare);
}

struct Collector<'a> {
    code: &'a Code,
    from: &'a mut [Word],
    to: &'a mut [Word],
    /// Where the next copy goes.
    free: usize,
}

impl Collector<'_> {
    fn keep_frame(&mut self, Frame { address, size, .. }: Frame, registers: &mut [Word]) {
        let whole = match address {
            Code::UPDATE => 1,
            Code::APPLY_REST => size.min(registers[0].int() as usize + 2),
            _ => {
                for &register in
                    self.code.live_at(address).iter().take_while(|&&it| (it as usize) < size)
                {
                    registers[register as usize] = self.keep(registers[register as usize]);
                }
                return;
            }
        };
        registers[..whole].iter_mut().for_each(|it| *it = self.keep(*it));
    }

    /// Keeps what the copies point to, until they have caught up with the copying.
    fn scan<'h>(&mut self, held: &mut Table<'h>) -> Table<'h> {
        let (mut place, mut kept) = (0, Table::default());
        while place < self.free {
            let header = Header(self.to[place]);
            let payload = place + 1..place + 1 + header.size();
            if header.is(Shape::Foreign) {
                let position = held.keep(header, &mut kept);
                self.to[place] = Header::new(Shape::Foreign, 1, position).0;
            } else if !header.is(Shape::Raw) && !header.is(Shape::Blackhole) {
                payload.clone().for_each(|at| self.to[at] = self.keep(self.to[at]));
            }
            place = payload.end;
        }
        kept
    }

    /// The word that stands for `word` after the collection.
    #[inline(always)]
    fn keep(&mut self, mut word: Word) -> Word {
        if word.is_thunk() {
            word = self.shortcut(word);
        }
        if !word.is_pointer() {
            return word;
        }
        let (place, header) = (word.place(), Header(self.from[word.place()]));
        if header.is(Shape::Moved) {
            return word.moved_to(header.address() as usize);
        }
        let (copy, size) = (self.free, 1 + header.size());
        copy_few(&self.from[place..place + size], &mut self.to[copy..copy + size]);
        self.free += size;
        self.from[place] = Header::new(Shape::Moved, 0, copy as u32).0;
        word.moved_to(copy)
    }

    /// What a thunk comes to without running any code. Those on the way are led straight there.
    fn shortcut(&mut self, start: Word) -> Word {
        let mut end = follow(self.from, start);
        while let Some(field) = self.selected(end) {
            self.from[end.place()..][..2].copy_from_slice(&[Header::INDIRECTION.0, field]);
            end = field;
        }
        let mut word = start;
        while word != end {
            word = std::mem::replace(&mut self.from[word.place() + 1], end);
        }
        end
    }

    /// The value of a thunk like `snd pair`, once the pair is evaluated. Without this, the second half
    /// of `let (line, rest) = break p text` would keep all of the first alive.
    fn selected(&self, thunk: Word) -> Option<Word> {
        let header = thunk.is_thunk().then(|| Header(self.from[thunk.place()]))?;
        let entry =
            (header.is(Shape::Thunk) && header.size() == 1).then_some(header.address() as usize)?;
        let [Instruction::Unpack(1, 1, 0, position), Instruction::Return(1), ..] =
            self.code.instructions[entry..]
        else {
            return None;
        };
        let object =
            Some(follow(self.from, self.from[thunk.place() + 1])).filter(|it| it.is_object())?;
        Some(follow(self.from, self.from[object.place() + 1 + position as usize]))
            .filter(|&it| it != thunk)
    }
}
