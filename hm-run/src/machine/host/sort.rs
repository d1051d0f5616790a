//! Sorts the entries of a Rust map or set into the order of hm's `Ord`, whatever order Rust has
//! them in.
//!
//! A key's `Ord` instance is always the prelude's or a derived one, so it compares by structure.
//! Each key is encoded as a byte string that compares in the same way, and the byte strings are
//! sorted. So the host's own `Ord` and `Hash` play no part, and neither the order nor its cost in
//! fuel depends on a hash table's seed.

use std::ops::Range;

use super::view::{Entries, Entry, Parts, View};
use crate::machine::fault::{ConversionError, Fault, ValueLocation};
use crate::machine::monitor::Monitor;

/// The byte that ends a string, a list or a map.
const END: u8 = 0;
/// The byte that precedes each item of a list and each entry of a map.
const MORE: u8 = 1;
/// The byte that precedes an `Int`, and distinguishes it from an oversized integer.
const INT_PREFIX: u8 = 0;
/// Copying or comparing this many bytes costs one step of fuel.
const BYTES_PER_STEP: usize = 64;
/// A sort needs this many vectors of a map's entries: one in Rust's order, and the sorted one.
const ENTRY_VECTORS: usize = 2;
/// The monitor is polled once in this many steps.
const STEPS_BETWEEN_POLLS: u64 = 1 << 14;

/// The fuel and the memory that sorting may use.
pub struct SortBudget<'m> {
    pub steps: u64,
    /// The memory limit of each sort. It is never reduced, since a sort frees what it allocates.
    pub bytes: usize,
    pub monitor: &'m mut dyn Monitor,
}

/// The position of one entry's encoding in [`Sorter::bytes`].
struct EncodedEntry {
    key: Range<usize>,
    /// The end of the whole entry. In a map that is nested in a key, the entry's value is encoded
    /// between the key and this offset.
    end: usize,
    /// The entry's index in Rust's iteration order. Only the outermost map uses it.
    position: usize,
}

/// A part of a key that is still to be encoded.
enum EncodeTask<'a> {
    Value(View<'a>),
    Fields(&'a dyn Parts, Range<usize>),
    Items(&'a dyn Parts, Range<usize>),
    /// The remaining entries of a nested map, and the indices at which that map starts in
    /// [`Sorter::bytes`] and in [`Sorter::encoded`].
    Entries(Box<dyn Iterator<Item = Entry<'a>> + 'a>, usize, usize),
    /// Marks the end of a nested key. It has the byte offset at which the key starts, and the value
    /// to encode next.
    KeyEnd(usize, Option<View<'a>>),
    EntryEnd,
}

struct Sorter<'s, 'm, 'a> {
    budget: &'s mut SortBudget<'m>,
    bytes: Vec<u8>,
    /// The entries of all the maps that are being encoded, with those of the innermost map last.
    encoded: Vec<EncodedEntry>,
    pending: Vec<EncodeTask<'a>>,
    /// Whether a key contains a NaN. This and `has_duplicates` are reported only at the end, so
    /// that the error does not depend on iteration order.
    has_nan: bool,
    has_duplicates: bool,
}

/// Returns the entries in ascending order of their keys. Fails if a key contains a NaN, or if two
/// keys are equal in hm.
pub fn sorted<'a>(
    map: &'a dyn Entries,
    location: ValueLocation,
    budget: &mut SortBudget<'_>,
) -> Result<Vec<Entry<'a>>, Fault> {
    let (bytes, encoded, pending) = Default::default();
    let mut sorter =
        Sorter { budget, bytes, encoded, pending, has_nan: false, has_duplicates: false };
    sorter.charge_for_map(map.count())?;
    let entries = Vec::from_iter(map.entries());
    for (position, &(key, _)) in entries.iter().enumerate() {
        let start = sorter.bytes.len();
        sorter.encode(key, entries.len())?;
        let end = sorter.bytes.len();
        sorter.encoded.push(EncodedEntry { key: start..end, end, position });
    }
    sorter.sort(0, 0)?;
    if sorter.has_nan || sorter.has_duplicates {
        return Err(if sorter.has_nan {
            ConversionError::NanKey
        } else {
            ConversionError::EqualInHm
        }
        .at(location));
    }
    // A map is strict in its keys, so a key that does not fit an `Int` fails now.
    let checked = sorter.encoded.iter().map(|encoding| match entries[encoding.position] {
        (View::OversizedInt(number), _) => {
            Err(ConversionError::TooLargeForInt(number.to_string()).at(location))
        }
        entry => Ok(entry),
    });
    checked.collect()
}

/// Estimates how many times a sort compares each of `count` keys.
fn comparisons_per_key(count: usize) -> usize {
    count.checked_ilog2().map_or(0, |log| log as usize + 1)
}

impl<'a> Sorter<'_, '_, 'a> {
    /// Appends the encoding of `key`. No encoding is a prefix of another of the same type, so
    /// encodings can be concatenated without separators. `key_count` is the size of the outermost
    /// map, for the memory check.
    fn encode(&mut self, key: View<'a>, key_count: usize) -> Result<(), Fault> {
        self.pending.push(EncodeTask::Value(key));
        while let Some(task) = self.pending.pop() {
            match task {
                EncodeTask::Value(value) => self.encode_outermost(value, key_count)?,
                EncodeTask::Fields(fields, mut left) => {
                    let Some(next) = left.next() else { continue };
                    self.pending.extend([
                        EncodeTask::Fields(fields, left),
                        EncodeTask::Value(fields.part(next)),
                    ]);
                }
                EncodeTask::Items(items, mut left) => {
                    let next = left.next();
                    self.bytes.push(if next.is_some() { MORE } else { END });
                    let Some(next) = next else { continue };
                    self.pending.extend([
                        EncodeTask::Items(items, left),
                        EncodeTask::Value(items.part(next)),
                    ]);
                }
                EncodeTask::Entries(mut rest, start, first) => match rest.next() {
                    Some((key, value)) => self.pending.extend([
                        EncodeTask::Entries(rest, start, first),
                        EncodeTask::KeyEnd(self.bytes.len(), value),
                        EncodeTask::Value(key),
                    ]),
                    None => self.close_map(start, first)?,
                },
                EncodeTask::KeyEnd(start, value) => {
                    let end = self.bytes.len();
                    self.encoded.push(EncodedEntry { key: start..end, end, position: 0 });
                    self.pending.push(EncodeTask::EntryEnd);
                    self.pending.extend(value.map(EncodeTask::Value));
                }
                EncodeTask::EntryEnd => self
                    .encoded
                    .last_mut()
                    .into_iter()
                    .for_each(|entry| entry.end = self.bytes.len()),
            }
        }
        Ok(())
    }

    /// Encodes the outermost level of a value, and pushes tasks for its parts.
    fn encode_outermost(&mut self, value: View<'a>, key_count: usize) -> Result<(), Fault> {
        const SIGN: u64 = 1 << 63;
        let length = if let View::Text(text) = value { text.len() } else { 0 };
        self.charge(1 + length / BYTES_PER_STEP)?;
        self.check_memory(length, key_count)?;
        match value {
            View::Int(number) => {
                self.bytes.push(INT_PREFIX);
                self.bytes.extend((number as u64 ^ SIGN).to_be_bytes());
            }
            // Comparing an oversized integer fails in hm, so any fixed order will do.
            View::OversizedInt(number) => self.bytes.extend(format!("#{number}#").bytes()),
            View::Double(number) => {
                self.has_nan |= number.is_nan();
                // Adding zero turns `-0.0` into `0.0`, so the two are encoded alike.
                let bits = (number + 0.0).to_bits();
                self.bytes.extend(if bits < SIGN { bits ^ SIGN } else { !bits }.to_be_bytes());
            }
            // UTF-8 preserves the order of code points and never has the byte 255, so adding one to
            // each byte leaves 0 free for `END`.
            View::Text(text) => self.bytes.extend(text.bytes().map(|byte| byte + 1).chain([END])),
            View::List(items) => self.pending.push(EncodeTask::Items(items, 0..items.count())),
            View::Tag(tag) => self.bytes.extend(tag.to_be_bytes()),
            View::Standard(tag, fields) | View::Record(tag, fields) => {
                self.bytes.extend(tag.to_be_bytes());
                self.pending.push(EncodeTask::Fields(fields, 0..fields.count()));
            }
            View::Map(map) => {
                self.charge_for_map(map.count())?;
                let (start, first) = (self.bytes.len(), self.encoded.len());
                self.pending.push(EncodeTask::Entries(map.entries(), start, first));
            }
            View::Opaque(_) => unreachable!("an engine refuses a key that has no `Ord`"),
        }
        Ok(())
    }

    /// Rewrites the encoding of a nested map with its entries sorted, because a map inside a key
    /// compares as the ordered list of its entries.
    fn close_map(&mut self, start: usize, first: usize) -> Result<(), Fault> {
        self.sort(start, first)?;
        self.check_memory(self.bytes.len() - start, 0)?;
        let unordered = self.bytes.split_off(start);
        for EncodedEntry { key, end, .. } in self.encoded.drain(first..) {
            self.bytes.push(MORE);
            self.bytes.extend(&unordered[key.start - start..end - start]);
        }
        self.bytes.push(END);
        Ok(())
    }

    /// Sorts the entries of the innermost map, which starts at `start` in `bytes` and at `first` in
    /// `encoded`.
    fn sort(&mut self, start: usize, first: usize) -> Result<(), Fault> {
        let length = (self.bytes.len() - start) / BYTES_PER_STEP;
        self.charge(length.saturating_mul(comparisons_per_key(self.encoded.len() - first)))?;
        let (key, encoded) =
            (|entry: &EncodedEntry| &self.bytes[entry.key.clone()], &mut self.encoded[first..]);
        encoded.sort_unstable_by_key(key);
        self.has_duplicates |= encoded.windows(2).any(|pair| key(&pair[0]) == key(&pair[1]));
        Ok(())
    }

    /// Charges for sorting a map of `count` entries, and checks the memory limit, before any entry
    /// is read.
    fn charge_for_map(&mut self, count: usize) -> Result<(), Fault> {
        self.charge(count.saturating_mul(comparisons_per_key(count)))?;
        self.check_memory(0, count)
    }

    /// Fails unless the memory limit allows `more` further bytes, as well as the vectors of entries
    /// for a map of `key_count` keys.
    fn check_memory(&self, more: usize, key_count: usize) -> Result<(), Fault> {
        let vectors = key_count.saturating_mul(ENTRY_VECTORS * size_of::<Entry<'_>>());
        let used = self.bytes.len() + size_of_val(&*self.encoded) + size_of_val(&*self.pending);
        let fits = vectors.saturating_add(used + more) <= self.budget.bytes;
        if fits { Ok(()) } else { Err(Fault::OutOfMemory) }
    }

    fn charge(&mut self, steps: usize) -> Result<(), Fault> {
        let SortBudget { steps: left, monitor, .. } = self.budget;
        let before = *left;
        *left = before.checked_sub(steps as u64).ok_or(Fault::OutOfFuel)?;
        let is_due = before / STEPS_BETWEEN_POLLS != *left / STEPS_BETWEEN_POLLS;
        if is_due && !monitor.poll() { Err(Fault::Interrupted) } else { Ok(()) }
    }
}
