//! [`Reader`]: converts values in the heap to Rust values.
//!
//! The value must be deeply evaluated already. So reading runs no hm code, and a host function that
//! computes another's argument has returned before the other is called.

use std::any::Any;
use std::ops::{Range, RangeInclusive};
use std::str::Chars;

use super::sort::{SortBudget, sorted};
use super::table::HostValue;
use super::tree::TreeNode;
use super::view::{Opaque, Parts, View};
use crate::bytecode::Word;
use crate::machine::fault::{ConversionError, Fault, FieldName, ValueLocation};
use crate::machine::heap::{ObjectKind, follow};
use crate::machine::memory::Memory;
use crate::machine::monitor::Monitor;

/// The limit on how deeply a value may nest. Rust drops a value by recursion, so a deeper one could
/// overflow the host's stack. One unit of depth stands for about 40 bytes of stack in a debug
/// build, and the next four constants give the units that each kind of nesting adds.
const MAX_DEPTH: usize = 3 << 10;
const RECORD_DEPTH: usize = 1;
const FIELD_DEPTH: usize = 1;
const LIST_DEPTH: usize = 4;
const MAP_DEPTH: usize = 22;
/// The bytes of stack that a key's `Ord` or `Hash`, which also recurse, may need for the deepest
/// value.
const KEY_STACK_BYTES: usize = 512 << 10;
/// Building a map also needs stack for this many copies of its first allocation.
const MAP_STACK_COPIES: usize = 4;
/// A new stack segment for building a map is this many times the stack that one map needs.
const MAP_SEGMENT_FACTOR: usize = 4;

/// The bytes of stack that are reserved for building any record.
const RECORD_STACK_BYTES: usize = 64 << 10;
/// The further bytes of stack for each constructor and each field of the record's type.
const STACK_BYTES_PER_MEMBER: usize = 512;
/// Building a record also needs stack for this many copies of the record.
const RECORD_STACK_COPIES: usize = 16;
/// Each constructor of the record's type adds this many copies.
const STACK_COPIES_PER_CONSTRUCTOR: usize = 2;
/// A new stack segment for building a record is this many times the stack that one record needs.
const RECORD_SEGMENT_FACTOR: usize = 16;

/// The monitor is polled once in this many items or records.
const PARTS_BETWEEN_POLLS: u32 = 1 << 14;

/// A function that builds a Rust value from the reader's current value.
pub type Build<T> = fn(&mut Reader<'_>) -> Result<T, Fault>;

/// A cursor that converts one value to Rust. It charges fuel and memory for each part before that
/// part is allocated.
pub struct Reader<'a> {
    pub(super) memory: Memory<'a, 'a>,
    pub(super) owned: &'a [Option<Box<dyn Opaque>>],
    /// The part of the value that is read next.
    pub(super) current: Value<'a>,
    /// Where the current value is, for error messages.
    pub(super) location: ValueLocation,
    /// How deeply the current value is nested, in the units of [`MAX_DEPTH`].
    pub(super) depth: usize,
    pub(super) monitor: &'a mut dyn Monitor,
    pub(super) parts_read: u32,
    /// The steps of fuel that are left.
    pub(super) steps: u64,
    /// The bytes that may still be allocated.
    pub(super) bytes: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    /// A word of the machine, which is never an indirection.
    Stored(Word),
    /// A part of a Rust value that the host lent to the run.
    Lent(View<'a>),
}

/// A constructor's tag and its fields, which are either stored in the heap or lent by the host.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    /// The constructor's index among the constructors of its type.
    pub tag: u32,
    stored: &'a [Word],
    lent: Option<&'a dyn Parts>,
}

/// A key and its value.
#[derive(Clone, Copy)]
pub struct MapEntry<'a>(Value<'a>, Value<'a>);

/// A function that adds an entry to a Rust map or set, and returns whether its key was new.
type Insert<'i, 'a> = &'i mut dyn FnMut(&mut Reader<'a>, MapEntry<'a>) -> Result<bool, Fault>;

/// The items of a list that are still to be read.
#[derive(Clone)]
enum Items<'a> {
    /// A cons cell or the empty list.
    Stored(Word),
    Range(RangeInclusive<i64>),
    /// Text, and the list that follows it.
    Text(Chars<'a>, Word),
    Lent(&'a dyn Parts, Range<usize>),
}

impl<'a> Reader<'a> {
    /// Reads the current value, which must be an `Int` or a `Char`.
    #[inline]
    pub fn int(&self) -> Result<i64, Fault> {
        match self.current {
            Value::Stored(word) => Ok(self.memory.int(word)),
            Value::Lent(View::Int(value)) => Ok(value),
            Value::Lent(View::OversizedInt(number)) => {
                Err(self.conversion_fault(ConversionError::TooLargeForInt(number.to_string())))
            }
            Value::Lent(_) => unreachable!("the program is well typed"),
        }
    }

    /// Reads the current value, which must be a `Double`.
    #[inline]
    pub fn double(&self) -> f64 {
        match self.current {
            Value::Stored(word) => self.memory.double(word),
            Value::Lent(View::Double(value)) => value,
            Value::Lent(_) => unreachable!("the program is well typed"),
        }
    }

    /// Reads the current value, which must be a `Char`. This fails for a surrogate, which is a
    /// character in Haskell but not in Rust.
    pub fn char(&self) -> Result<char, Fault> {
        let code = self.int()? as u32;
        let out_of_range =
            || self.conversion_fault(ConversionError::OutOfRange(format!("'\\{code}'"), "char"));
        char::from_u32(code).ok_or_else(out_of_range)
    }

    /// Reads the current value, which must be a `String`.
    pub fn text(&mut self) -> Result<String, Fault> {
        let (mut items, mut text) = (self.items(self.current), String::new());
        loop {
            let mut encoded = [0; size_of::<char>()];
            let piece = if let Items::Text(ref piece, tail) = items {
                let piece = piece.as_str();
                items = self.items(Value::Stored(follow(self.memory.heap, tail)));
                piece
            } else if self.advance(&mut items) {
                self.char()?.encode_utf8(&mut encoded)
            } else {
                text.shrink_to_fit();
                return Ok(text);
            };
            self.poll_if_due()?;
            self.charge(piece.len(), 1)?;
            text.try_reserve(piece.len()).map_err(|_| Fault::OutOfMemory)?;
            text.push_str(piece);
        }
    }

    /// Reads the current value, which must be a list.
    pub fn list<T>(&mut self, build: Build<T>) -> Result<Vec<T>, Fault> {
        let mut items = self.items(self.current);
        let (length, mut list) = (self.length(items.clone()), Vec::new());
        self.charge(length, size_of::<T>())?;
        list.try_reserve_exact(length).map_err(|_| Fault::OutOfMemory)?;
        self.depth += LIST_DEPTH;
        while self.advance(&mut items) {
            self.poll_if_due()?;
            list.push(build(self)?);
        }
        self.depth -= LIST_DEPTH;
        Ok(list)
    }

    /// Reads the current value, which must be a map or a set, and calls `insert` for each entry.
    /// `bytes` estimates the Rust collection's memory: a fixed amount unless it is empty, and an
    /// amount for each entry.
    pub fn entries(&mut self, bytes: [usize; 2], insert: Insert<'_, 'a>) -> Result<(), Fault> {
        let stack_needed = KEY_STACK_BYTES + MAP_STACK_COPIES * bytes[0];
        self.depth += MAP_DEPTH;
        let built = stacker::maybe_grow(stack_needed, MAP_SEGMENT_FACTOR * stack_needed, || {
            self.each_entry(bytes, insert)
        });
        self.depth -= MAP_DEPTH;
        built
    }

    /// Builds the key of an entry.
    pub fn key<T>(&mut self, MapEntry(key, _): MapEntry<'a>, build: Build<T>) -> Result<T, Fault> {
        self.current = key;
        build(self)
    }

    /// Builds the value of a map's entry.
    pub fn value<T>(
        &mut self,
        MapEntry(_, value): MapEntry<'a>,
        build: Build<T>,
    ) -> Result<T, Fault> {
        self.current = value;
        build(self)
    }

    /// Reads the tag and the fields of the current value, which must be a constructor.
    #[inline]
    pub fn constructor(&self) -> Fields<'a> {
        let (tag, stored, lent) = match self.current {
            Value::Stored(word) if word.is_immediate() => (word.tag(), &[][..], None),
            Value::Stored(word) => match self.foreign(word) {
                Some(HostValue::Record(fields)) => (word.tag(), &[][..], Some(fields)),
                _ => (word.tag(), self.memory.payload(word), None),
            },
            Value::Lent(View::Tag(tag)) => (tag, &[][..], None),
            Value::Lent(View::Standard(tag, parts) | View::Record(tag, parts)) => {
                (tag, &[][..], Some(parts))
            }
            Value::Lent(_) => unreachable!("the program is well typed"),
        };
        Fields { tag, stored, lent }
    }

    /// Builds a value of one of the host's own types. The type may be recursive, so this checks the
    /// depth and grows the native stack if necessary. It takes the type's numbers of constructors
    /// and of fields because, in a debug build, the frame of `build` grows with them.
    #[inline]
    pub fn record<T>(
        &mut self,
        [constructors, fields]: [usize; 2],
        build: impl FnOnce(&mut Self, Fields<'a>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.depth >= MAX_DEPTH {
            return Err(self.conversion_fault(ConversionError::TooDeep));
        }
        self.charge(1, 0)?;
        self.poll_if_due()?;
        let stack_needed = RECORD_STACK_BYTES
            + STACK_BYTES_PER_MEMBER * (constructors + fields)
            + (RECORD_STACK_COPIES + STACK_COPIES_PER_CONSTRUCTOR * constructors) * size_of::<T>();
        let fields = self.constructor();
        self.depth += RECORD_DEPTH;
        let built = stacker::maybe_grow(stack_needed, RECORD_SEGMENT_FACTOR * stack_needed, || {
            build(self, fields)
        });
        self.depth -= RECORD_DEPTH;
        built
    }

    /// Builds one field of a constructor.
    #[inline]
    pub fn field<T>(
        &mut self,
        fields: Fields<'a>,
        position: usize,
        name: Option<&'static FieldName>,
        build: Build<T>,
    ) -> Result<T, Fault> {
        let outer = self.location;
        self.location = name.map_or(outer, ValueLocation::Field);
        self.current = match fields.lent {
            Some(parts) => Value::Lent(parts.part(position)),
            None => Value::Stored(follow(self.memory.heap, fields.stored[position])),
        };
        self.depth += FIELD_DEPTH;
        let built = build(self);
        (self.location, self.depth) = (outer, self.depth - FIELD_DEPTH);
        built
    }

    /// Returns a clone of the current value, which must be opaque.
    pub fn opaque<T: Any>(&mut self, clone: Option<fn(&T) -> T>) -> Result<T, Fault> {
        self.charge(1, 0)?;
        let value: &dyn Any = match self.current {
            Value::Lent(View::Opaque(value)) => value,
            Value::Stored(word) => match self.foreign(word) {
                Some(HostValue::Opaque(value)) => value,
                Some(HostValue::Owned(position)) => {
                    self.owned[position].as_deref().expect("only the collector takes one")
                }
                _ => unreachable!("only the host makes an opaque value"),
            },
            Value::Lent(_) => unreachable!("the program is well typed"),
        };
        // The downcast can fail in a well-typed program: `Handle<u8>` and `Handle<i64>` are both
        // `Handle Int` in hm.
        let wrong_type =
            || self.conversion_fault(ConversionError::WrongOpaqueType(std::any::type_name::<T>()));
        Ok(clone.ok_or_else(|| self.unbuildable())?(value.downcast_ref().ok_or_else(wrong_type)?))
    }

    /// Charges one step and `bytes` bytes for each of `count` items.
    #[inline]
    pub fn charge(&mut self, count: usize, bytes: usize) -> Result<(), Fault> {
        let left = self.bytes.checked_sub(count.saturating_mul(bytes));
        self.bytes = left.ok_or(Fault::OutOfMemory)?;
        self.steps = self.steps.checked_sub(count as u64).ok_or(Fault::OutOfFuel)?;
        Ok(())
    }

    /// Returns the fault for a type whose values cannot be built. An engine rejects such a type
    /// before anything runs.
    pub fn unbuildable(&self) -> Fault {
        self.conversion_fault(ConversionError::Unbuildable)
    }

    pub(crate) fn conversion_fault(&self, error: ConversionError) -> Fault {
        error.at(self.location)
    }

    fn each_entry(
        &mut self,
        [first, each]: [usize; 2],
        insert: Insert<'_, 'a>,
    ) -> Result<(), Fault> {
        let mut add = |reader: &mut Self, pair| {
            reader.poll_if_due()?;
            insert(reader, pair)?
                .then_some(())
                .ok_or_else(|| reader.conversion_fault(ConversionError::EqualInRust))
        };
        let charge = |reader: &mut Self, count: usize| {
            reader.charge(count.min(1), first).and_then(|()| reader.charge(count, each))
        };
        match self.current {
            // The entries are sorted, so that the same entry is reported each time if several fail
            // to convert.
            Value::Lent(View::Map(map)) => {
                charge(self, map.count())?;
                let mut budget =
                    SortBudget { steps: self.steps, bytes: self.bytes, monitor: self.monitor };
                let entries = sorted(map, self.location, &mut budget)?;
                self.steps = budget.steps;
                entries.into_iter().try_for_each(|(key, value)| {
                    add(self, MapEntry(Value::Lent(key), Value::Lent(value.unwrap_or(key))))
                })
            }
            Value::Stored(tree) => {
                let (mut next, mut ancestors) = (TreeNode::of(self.memory, tree), Vec::new());
                charge(self, next.as_ref().map_or(0, |root| root.size))?;
                loop {
                    while let Some(node) = next {
                        next = TreeNode::of(self.memory, node.lesser);
                        ancestors.push(node);
                    }
                    let Some(node) = ancestors.pop() else { return Ok(()) };
                    add(self, MapEntry(Value::Stored(node.key), Value::Stored(node.value)))?;
                    next = TreeNode::of(self.memory, node.greater);
                }
            }
            Value::Lent(_) => unreachable!("the program is well typed"),
        }
    }

    #[inline]
    fn poll_if_due(&mut self) -> Result<(), Fault> {
        self.parts_read = (self.parts_read + 1) % PARTS_BETWEEN_POLLS;
        if self.parts_read > 0 || self.monitor.poll() { Ok(()) } else { Err(Fault::Interrupted) }
    }

    /// Returns the host's value that `object` refers to, or `None` if it is not a foreign object.
    fn foreign(&self, object: Word) -> Option<HostValue<'a>> {
        self.memory.header(object).is(ObjectKind::Foreign).then(|| self.memory.host_value(object))
    }

    fn items(&self, list: Value<'a>) -> Items<'a> {
        let word = match list {
            Value::Stored(word) => word,
            Value::Lent(View::Text(text)) => return Items::Text(text.chars(), Word::NIL),
            Value::Lent(View::List(items)) => return Items::Lent(items, 0..items.count()),
            Value::Lent(_) => unreachable!("the program is well typed"),
        };
        if let Some((packed, tail)) = self.memory.packed_front(word) {
            Items::Text(self.memory.text(packed).chars(), tail)
        } else if word.is_short_range() {
            let first = i64::from(word.range_start());
            Items::Range(first..=first + word.length() as i64 - 1)
        } else if word.is_object_with(Word::RANGE_TAG) {
            let [first, last] = self.memory.fields(word);
            Items::Range(first.0 as i64..=last.0 as i64)
        } else if word.is_object_with(Word::FOREIGN_TAG) {
            let (items, left, _) = self.memory.lent_items(word);
            Items::Lent(items, left)
        } else {
            Items::Stored(word)
        }
    }

    /// Makes the next item the current value, and returns whether there was one.
    fn advance(&mut self, items: &mut Items<'a>) -> bool {
        let number = |value: i64| Value::Lent(View::Int(value));
        let stored = |word| Value::Stored(follow(self.memory.heap, word));
        let next = match *items {
            Items::Range(ref mut range) => range.next().map(number),
            Items::Text(ref mut text, tail) => {
                let next = text.next().map(|character| number(u32::from(character).into()));
                if text.as_str().is_empty() {
                    *items = self.items(stored(tail));
                }
                next
            }
            Items::Lent(parts, ref mut left) => left.next().map(|at| Value::Lent(parts.part(at))),
            Items::Stored(Word::NIL) => None,
            Items::Stored(list) => {
                let [head, tail] = self.memory.fields(list).map(stored);
                *items = self.items(tail);
                Some(head)
            }
        };
        self.current = next.unwrap_or(self.current);
        next.is_some()
    }

    /// Counts the items of a list, and stops once they are more than there is fuel for.
    fn length(&self, mut items: Items<'a>) -> usize {
        let mut length: usize = 0;
        loop {
            let (count, tail) = match items {
                Items::Stored(Word::NIL) => return length,
                _ if length as u64 > self.steps => return length,
                Items::Stored(list) => (1, self.memory.fields::<2>(list)[1]),
                Items::Range(range) => (range.size_hint().0, Word::NIL),
                Items::Text(text, tail) => (text.count(), tail),
                Items::Lent(_, left) => (left.len(), Word::NIL),
            };
            length = length.saturating_add(count);
            items = self.items(Value::Stored(follow(self.memory.heap, tail)));
        }
    }
}
