//! Compaction of a run's text, which follows a collection once that text has grown enough.
//!
//! Many words can refer to overlapping ranges of one text, as after `tails`. So the live ranges are
//! merged before they are copied, and text that was shared stays shared.

use super::Fault;
use super::collect::Roots;
use super::heap::{Heap, update_values};
use crate::bytecode::Word;

/// A range of the old text that is live.
struct Span {
    start: u32,
    end: u32,
}

/// Drops the text that nothing refers to. The heap must hold only live objects.
pub fn compact(heap: &mut Heap, roots: &mut Roots<'_, '_>) -> Result<(), Fault> {
    let (objects, mut spans) = (&mut heap.words[..heap.free], Vec::<Span>::new());
    let mut record = |word: Word| {
        if word.is_run_text() {
            spans.push(Span {
                start: word.index() as u32,
                end: (word.index() + word.length()) as u32,
            });
        }
        word
    };
    roots.update(&mut record);
    update_values(objects, record);
    spans.sort_unstable_by_key(|span| span.start);
    spans.dedup_by(|next, span| {
        let is_joined = next.start <= span.end;
        span.end = if is_joined { span.end.max(next.end) } else { span.end };
        is_joined
    });

    let (mut kept, mut new_starts) = (String::new(), Vec::with_capacity(spans.len()));
    let bytes = spans.iter().map(|span| (span.end - span.start) as usize).sum();
    kept.try_reserve_exact(bytes).map_err(|_| Fault::OutOfMemory)?;
    for span in &spans {
        new_starts.push(kept.len() as u32);
        kept.push_str(&heap.text.string[span.start as usize..span.end as usize]);
    }
    heap.text.string = kept;

    let relocate = |word: Word| {
        if !word.is_run_text() {
            return word;
        }
        let at = spans.partition_point(|span| span.start as usize <= word.index()) - 1;
        word.moved_to(new_starts[at] as usize + word.index() - spans[at].start as usize)
    };
    roots.update(relocate);
    update_values(objects, relocate);
    Ok(())
}
