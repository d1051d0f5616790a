//! Puts the entries of a map or a set in the order of hm's `Ord`, whatever order Rust has them in.
//!
//! A key's instance is always the prelude's or a derived one, so it compares by structure. Each key is
//! spelt as bytes that compare as it does, and those are sorted. So no code of the host's decides
//! anything, and neither the order nor what it costs depends on a hash table's seed.

use std::ops::Range;

use super::view::{Entries, Entry, Parts, View};
use crate::machine::fault::{ConversionError, Fault, Place};
use crate::machine::monitor::Monitor;

/// What ends a text or a list, and what comes before each item of a list.
const END: u8 = 0;
const MORE: u8 = 1;
/// Copying or comparing this many bytes costs a step.
const BYTES_IN_A_STEP: usize = 64;
/// The monitor is polled once in this many steps.
const STEPS_BETWEEN_POLLS: u64 = 1 << 14;

/// What may be spent on sorting.
pub struct Allowance<'m> {
    pub steps: u64,
    /// For each sort, since it gives them back.
    pub bytes: usize,
    pub monitor: &'m mut dyn Monitor,
}

/// Where an entry is among the bytes.
struct Spelling {
    key: Range<usize>,
    /// Its value comes before this, if the map is inside a key.
    end: usize,
    /// Its position in Rust's order.
    position: usize,
}

/// What is still to be spelt of a key.
enum Task<'a> {
    Value(View<'a>),
    Fields(&'a dyn Parts, Range<usize>),
    Items(&'a dyn Parts, Range<usize>),
    /// The rest of a map, which starts at this byte and this spelling.
    Entries(Box<dyn Iterator<Item = Entry<'a>> + 'a>, usize, usize),
    /// The end of the key that starts at this byte, and its value.
    KeyEnd(usize, Option<View<'a>>),
    EntryEnd,
}

struct Sorter<'s, 'm, 'a> {
    allowance: &'s mut Allowance<'m>,
    bytes: Vec<u8>,
    /// Those of all the maps that are being spelt, the innermost last.
    spellings: Vec<Spelling>,
    pending: Vec<Task<'a>>,
    /// These are reported at the end, so that it does not matter which is met first.
    has_nan: bool,
    has_twins: bool,
}

/// The entries, with the least key first. It fails if the keys have no strict order in hm.
pub fn sorted<'a>(
    map: &'a dyn Entries,
    place: Place,
    allowance: &mut Allowance<'_>,
) -> Result<Vec<Entry<'a>>, Fault> {
    let (bytes, spellings, pending) = Default::default();
    let mut sorter =
        Sorter { allowance, bytes, spellings, pending, has_nan: false, has_twins: false };
    sorter.admit(map.count())?;
    let entries = Vec::from_iter(map.entries());
    for (position, &(key, _)) in entries.iter().enumerate() {
        let start = sorter.bytes.len();
        sorter.spell(key, entries.len())?;
        let end = sorter.bytes.len();
        sorter.spellings.push(Spelling { key: start..end, end, position });
    }
    sorter.sort(0, 0)?;
    if sorter.has_nan || sorter.has_twins {
        return Err(if sorter.has_nan {
            ConversionError::NanKey
        } else {
            ConversionError::EqualInHm
        }
        .at(place));
    }
    // A map is strict in its keys.
    let checked = sorter.spellings.iter().map(|it| match entries[it.position] {
        (View::Misfit(number), _) => Err(ConversionError::NoInt(number.to_string()).at(place)),
        entry => Ok(entry),
    });
    checked.collect()
}

/// How often a sort looks at each of `count` keys.
fn rounds(count: usize) -> usize {
    count.checked_ilog2().map_or(0, |it| it as usize + 1)
}

impl<'a> Sorter<'_, '_, 'a> {
    /// No spelling is the start of another, so one can follow another with nothing between.
    fn spell(&mut self, key: View<'a>, keys: usize) -> Result<(), Fault> {
        self.pending.push(Task::Value(key));
        while let Some(task) = self.pending.pop() {
            match task {
                Task::Value(value) => self.spell_outermost(value, keys)?,
                Task::Fields(fields, mut left) => {
                    let Some(next) = left.next() else { continue };
                    self.pending
                        .extend([Task::Fields(fields, left), Task::Value(fields.part(next))]);
                }
                Task::Items(items, mut left) => {
                    let next = left.next();
                    self.bytes.push(if next.is_some() { MORE } else { END });
                    let Some(next) = next else { continue };
                    self.pending.extend([Task::Items(items, left), Task::Value(items.part(next))]);
                }
                Task::Entries(mut rest, start, first) => match rest.next() {
                    Some((key, value)) => self.pending.extend([
                        Task::Entries(rest, start, first),
                        Task::KeyEnd(self.bytes.len(), value),
                        Task::Value(key),
                    ]),
                    None => self.close_map(start, first)?,
                },
                Task::KeyEnd(start, value) => {
                    let end = self.bytes.len();
                    self.spellings.push(Spelling { key: start..end, end, position: 0 });
                    self.pending.push(Task::EntryEnd);
                    self.pending.extend(value.map(Task::Value));
                }
                Task::EntryEnd => {
                    self.spellings.last_mut().into_iter().for_each(|it| it.end = self.bytes.len())
                }
            }
        }
        Ok(())
    }

    fn spell_outermost(&mut self, value: View<'a>, keys: usize) -> Result<(), Fault> {
        const SIGN: u64 = 1 << 63;
        let length = if let View::Text(text) = value { text.len() } else { 0 };
        self.pay(1 + length / BYTES_IN_A_STEP)?;
        self.require(length, keys)?;
        match value {
            View::Int(number) => {
                self.bytes.push(0);
                self.bytes.extend((number as u64 ^ SIGN).to_be_bytes());
            }
            // hm fails if it compares one, so any fixed order will do.
            View::Misfit(number) => self.bytes.extend(format!("#{number}#").bytes()),
            View::Double(number) => {
                self.has_nan |= number.is_nan();
                // The sum makes the two zeros one.
                let bits = (number + 0.0).to_bits();
                self.bytes.extend(if bits < SIGN { bits ^ SIGN } else { !bits }.to_be_bytes());
            }
            // UTF-8 keeps the order of code points, and has no byte 255.
            View::Text(text) => self.bytes.extend(text.bytes().map(|it| it + 1).chain([END])),
            View::List(items) => self.pending.push(Task::Items(items, 0..items.count())),
            View::Tag(tag) => self.bytes.extend(tag.to_be_bytes()),
            View::Built(tag, fields) | View::Record(tag, fields) => {
                self.bytes.extend(tag.to_be_bytes());
                self.pending.push(Task::Fields(fields, 0..fields.count()));
            }
            View::Map(map) => {
                self.admit(map.count())?;
                let (start, first) = (self.bytes.len(), self.spellings.len());
                self.pending.push(Task::Entries(map.entries(), start, first));
            }
            View::Opaque(_) => unreachable!("an engine refuses a key that has no `Ord`"),
        }
        Ok(())
    }

    /// A map inside a key compares as the ordered list of its entries.
    fn close_map(&mut self, start: usize, first: usize) -> Result<(), Fault> {
        self.sort(start, first)?;
        self.require(self.bytes.len() - start, 0)?;
        let unordered = self.bytes.split_off(start);
        for Spelling { key, end, .. } in self.spellings.drain(first..) {
            self.bytes.push(MORE);
            self.bytes.extend(&unordered[key.start - start..end - start]);
        }
        self.bytes.push(END);
        Ok(())
    }

    /// Sorts the spellings of the innermost map, which starts at this byte and this spelling.
    fn sort(&mut self, start: usize, first: usize) -> Result<(), Fault> {
        let length = (self.bytes.len() - start) / BYTES_IN_A_STEP;
        self.pay(length.saturating_mul(rounds(self.spellings.len() - first)))?;
        let (key, spellings) =
            (|it: &Spelling| &self.bytes[it.key.clone()], &mut self.spellings[first..]);
        spellings.sort_unstable_by_key(key);
        self.has_twins |= spellings.windows(2).any(|it| key(&it[0]) == key(&it[1]));
        Ok(())
    }

    /// Pays for sorting a map before any of it is looked at.
    fn admit(&mut self, count: usize) -> Result<(), Fault> {
        self.pay(count.saturating_mul(rounds(count)))?;
        self.require(0, count)
    }

    /// Fails unless there is room for more bytes, and for the tables of a map of `keys` keys.
    fn require(&self, more: usize, keys: usize) -> Result<(), Fault> {
        let tables = keys.saturating_mul(2 * size_of::<Entry<'_>>());
        let used = self.bytes.len() + size_of_val(&*self.spellings) + size_of_val(&*self.pending);
        let fits = tables.saturating_add(used + more) <= self.allowance.bytes;
        if fits { Ok(()) } else { Err(Fault::OutOfMemory) }
    }

    fn pay(&mut self, steps: usize) -> Result<(), Fault> {
        let Allowance { steps: left, monitor, .. } = self.allowance;
        let before = *left;
        *left = before.checked_sub(steps as u64).ok_or(Fault::OutOfFuel)?;
        let is_due = before / STEPS_BETWEEN_POLLS != *left / STEPS_BETWEEN_POLLS;
        if is_due && !monitor.poll() { Err(Fault::Interrupted) } else { Ok(()) }
    }
}
