//! From the heap into Rust. The value has been *settled*: every part of it is evaluated. So reading
//! runs no code, and a host function that is called for another's argument nests no native frames.

use std::any::Any;
use std::ops::{Range, RangeInclusive};
use std::str::Chars;

use super::held::Held;
use super::order::{Allowance, sorted};
use super::tree::TreeNode;
use super::view::{Opaque, Parts, View};
use crate::bytecode::{Code, Word};
use crate::machine::fault::{ConversionError, Fault, FieldName, Place};
use crate::machine::heap::{Header, Shape, follow};
use crate::machine::monitor::Monitor;

/// How deep a value may nest. Rust drops one by recursion, so a deeper one could overflow the host's
/// stack. A unit is about 40 bytes of that in a debug build, and each kind of level has its share.
const DEEPEST: usize = 3 << 10;
const RECORD_DEPTH: usize = 1;
const FIELD_DEPTH: usize = 1;
const LIST_DEPTH: usize = 4;
const MAP_DEPTH: usize = 22;
/// A key's `Ord` or `Hash` recurs too, and may take this many bytes of stack for the deepest value.
const ROOM_FOR_KEYS: usize = 512 << 10;

/// The monitor is polled once in this many items or records.
const PARTS_BETWEEN_POLLS: u32 = 1 << 14;

/// Builds a Rust value from the reader's current one.
pub type Build<T> = fn(&mut Reader<'_>) -> Result<T, Fault>;

/// Reads one value, and pays for what it builds before that is allocated.
pub struct Reader<'a> {
    pub(super) heap: &'a [Word],
    pub(super) literals: &'a [u32],
    pub(super) held: &'a [Held<'a>],
    pub(super) owned: &'a [Option<Box<dyn Opaque>>],
    pub(super) current: Value<'a>,
    pub(super) place: Place,
    pub(super) depth: usize,
    pub(super) monitor: &'a mut dyn Monitor,
    pub(super) parts_read: u32,
    /// What is left to spend.
    pub(super) steps: u64,
    pub(super) bytes: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    /// It is no indirection.
    Stored(Word),
    /// It is inside a value that was lent.
    Lent(View<'a>),
}

/// A constructor, and where its fields are.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    /// Its position among the constructors of its type.
    pub tag: u32,
    stored: &'a [Word],
    lent: Option<&'a dyn Parts>,
}

/// A key and its value.
#[derive(Clone, Copy)]
pub struct Pair<'a>(Value<'a>, Value<'a>);

/// Adds an entry to a Rust map or set, and says whether its key is new there.
type Insert<'i, 'a> = &'i mut dyn FnMut(&mut Reader<'a>, Pair<'a>) -> Result<bool, Fault>;

/// What is left of a list.
#[derive(Clone)]
enum Items<'a> {
    /// Cells or a literal.
    Stored(Word),
    Range(RangeInclusive<i64>),
    Text(Chars<'a>),
    Lent(&'a dyn Parts, Range<usize>),
}

impl<'a> Reader<'a> {
    /// The current value, which is an `Int` or a `Char`.
    #[inline]
    pub fn int(&self) -> Result<i64, Fault> {
        match self.current {
            Value::Stored(word) if word.is_immediate() => Ok(word.int()),
            Value::Stored(word) => Ok(self.heap[word.place() + 1].0 as i64),
            Value::Lent(View::Int(value)) => Ok(value),
            Value::Lent(View::Misfit(it)) => {
                Err(self.misfit(ConversionError::NoInt(it.to_string())))
            }
            Value::Lent(_) => unreachable!("the program is well typed"),
        }
    }

    /// The current value, which is a `Double`.
    #[inline]
    pub fn double(&self) -> f64 {
        match self.current {
            Value::Stored(word) if word.is_immediate() => word.double(),
            Value::Stored(word) => f64::from_bits(self.heap[word.place() + 1].0),
            Value::Lent(View::Double(value)) => value,
            Value::Lent(_) => unreachable!("the program is well typed"),
        }
    }

    /// The current value, which is a `Char`. Haskell's include the surrogates, and Rust's do not.
    pub fn char(&self) -> Result<char, Fault> {
        let code = self.int()? as u32;
        let misfit = || self.misfit(ConversionError::OutOfRange(format!("'\\{code}'"), "char"));
        char::from_u32(code).ok_or_else(misfit)
    }

    /// The current value, which is a `String`.
    pub fn text(&mut self) -> Result<String, Fault> {
        let mut items = self.items(self.current);
        if let Items::Text(rest) = items {
            self.pay(rest.as_str().len(), 1)?;
            return Ok(rest.as_str().to_owned());
        }
        let (length, mut text) = (self.length(items.clone()), String::new());
        self.pay(length, 1)?;
        text.try_reserve_exact(length).map_err(|_| Fault::OutOfMemory)?;
        while self.advance(&mut items) {
            self.poll_if_due()?;
            let c = self.char()?;
            self.pay(c.len_utf8() - 1, 1)?;
            text.push(c);
        }
        Ok(text)
    }

    /// The current value, which is a list.
    pub fn list<T>(&mut self, build: Build<T>) -> Result<Vec<T>, Fault> {
        let mut items = self.items(self.current);
        let (length, mut list) = (self.length(items.clone()), Vec::new());
        self.pay(length, size_of::<T>())?;
        list.try_reserve_exact(length).map_err(|_| Fault::OutOfMemory)?;
        self.depth += LIST_DEPTH;
        while self.advance(&mut items) {
            self.poll_if_due()?;
            list.push(build(self)?);
        }
        self.depth -= LIST_DEPTH;
        Ok(list)
    }

    /// The current value, which is a map or a set. In Rust it takes some bytes unless it is empty, and
    /// some more for each entry.
    pub fn entries(&mut self, bytes: [usize; 2], insert: Insert<'_, 'a>) -> Result<(), Fault> {
        let room = ROOM_FOR_KEYS + 4 * bytes[0];
        self.depth += MAP_DEPTH;
        let built = stacker::maybe_grow(room, 4 * room, || self.each_entry(bytes, insert));
        self.depth -= MAP_DEPTH;
        built
    }

    /// The key of an entry.
    pub fn key<T>(&mut self, Pair(key, _): Pair<'a>, build: Build<T>) -> Result<T, Fault> {
        self.current = key;
        build(self)
    }

    /// The value of a map's entry.
    pub fn value<T>(&mut self, Pair(_, value): Pair<'a>, build: Build<T>) -> Result<T, Fault> {
        self.current = value;
        build(self)
    }

    /// The current value, which is a constructor.
    #[inline]
    pub fn constructor(&self) -> Fields<'a> {
        let (tag, stored, lent) = match self.current {
            Value::Stored(word) if word.is_immediate() => (word.tag(), &[][..], None),
            Value::Stored(word) => match self.foreign(word) {
                Some(&Held::Record(fields)) => (word.tag(), &[][..], Some(fields)),
                _ => (word.tag(), &self.heap[word.place() + 1..], None),
            },
            Value::Lent(View::Tag(tag)) => (tag, &[][..], None),
            Value::Lent(View::Built(tag, it) | View::Record(tag, it)) => (tag, &[][..], Some(it)),
            Value::Lent(_) => unreachable!("the program is well typed"),
        };
        Fields { tag, stored, lent }
    }

    /// The same for a type of the host's own, which may be recursive. In a debug build, the frame of
    /// `build` grows with the type's numbers of constructors and of fields.
    #[inline]
    pub fn record<T>(
        &mut self,
        [constructors, fields]: [usize; 2],
        build: impl FnOnce(&mut Self, Fields<'a>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.depth >= DEEPEST {
            return Err(self.misfit(ConversionError::TooDeep));
        }
        self.pay(1, 0)?;
        self.poll_if_due()?;
        let room =
            (64 << 10) + 512 * (constructors + fields) + (16 + 2 * constructors) * size_of::<T>();
        let fields = self.constructor();
        self.depth += RECORD_DEPTH;
        let built = stacker::maybe_grow(room, 16 * room, || build(self, fields));
        self.depth -= RECORD_DEPTH;
        built
    }

    /// One field of a constructor.
    #[inline]
    pub fn field<T>(
        &mut self,
        fields: Fields<'a>,
        position: usize,
        name: Option<&'static FieldName>,
        build: Build<T>,
    ) -> Result<T, Fault> {
        let outer = self.place;
        self.place = name.map_or(outer, Place::Field);
        self.current = match fields.lent {
            Some(parts) => Value::Lent(parts.part(position)),
            None => Value::Stored(follow(self.heap, fields.stored[position])),
        };
        self.depth += FIELD_DEPTH;
        let built = build(self);
        (self.place, self.depth) = (outer, self.depth - FIELD_DEPTH);
        built
    }

    /// A clone of the current value, which is opaque.
    pub fn opaque<T: Any>(&mut self, clone: Option<fn(&T) -> T>) -> Result<T, Fault> {
        self.pay(1, 0)?;
        let value: &dyn Any = match self.current {
            Value::Lent(View::Opaque(value)) => value,
            Value::Stored(word) => match self.foreign(word) {
                Some(&Held::Opaque(value)) => value,
                Some(&Held::Owned(position)) => {
                    self.owned[position].as_deref().expect("only the collector takes one")
                }
                _ => unreachable!("only the host makes an opaque value"),
            },
            Value::Lent(_) => unreachable!("the program is well typed"),
        };
        // `Handle<u8>` and `Handle<i64>` are both `Handle Int`.
        let other = || self.misfit(ConversionError::OtherType(std::any::type_name::<T>()));
        Ok(clone.ok_or_else(|| self.unbuildable())?(value.downcast_ref().ok_or_else(other)?))
    }

    /// Pays a step and some bytes for each of `count` things.
    #[inline]
    pub fn pay(&mut self, count: usize, bytes: usize) -> Result<(), Fault> {
        let left = self.bytes.checked_sub(count.saturating_mul(bytes));
        self.bytes = left.ok_or(Fault::OutOfMemory)?;
        self.steps = self.steps.checked_sub(count as u64).ok_or(Fault::OutOfFuel)?;
        Ok(())
    }

    /// The fault for a type that an engine refuses to build, before anything runs.
    pub fn unbuildable(&self) -> Fault {
        self.misfit(ConversionError::Unbuildable)
    }

    pub(crate) fn misfit(&self, misfit: ConversionError) -> Fault {
        misfit.at(self.place)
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
                .ok_or_else(|| reader.misfit(ConversionError::EqualInRust))
        };
        let pay = |reader: &mut Self, count: usize| {
            reader.pay(count.min(1), first).and_then(|()| reader.pay(count, each))
        };
        match self.current {
            // In order, so that it is always the same part that is found not to fit.
            Value::Lent(View::Map(map)) => {
                pay(self, map.count())?;
                let mut allowance =
                    Allowance { steps: self.steps, bytes: self.bytes, monitor: self.monitor };
                let entries = sorted(map, self.place, &mut allowance)?;
                self.steps = allowance.steps;
                entries.into_iter().try_for_each(|(key, value)| {
                    add(self, Pair(Value::Lent(key), Value::Lent(value.unwrap_or(key))))
                })
            }
            Value::Stored(tree) => {
                let (mut next, mut above) = (TreeNode::of(self.heap, tree), Vec::new());
                pay(self, next.as_ref().map_or(0, |root| root.size))?;
                loop {
                    while let Some(node) = next {
                        next = TreeNode::of(self.heap, node.lesser);
                        above.push(node);
                    }
                    let Some(node) = above.pop() else { return Ok(()) };
                    add(self, Pair(Value::Stored(node.key), Value::Stored(node.value)))?;
                    next = TreeNode::of(self.heap, node.greater);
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

    fn foreign(&self, object: Word) -> Option<&'a Held<'a>> {
        let header = Header(self.heap[object.place()]);
        header.is(Shape::Foreign).then(|| &self.held[header.address() as usize])
    }

    fn items(&self, list: Value<'a>) -> Items<'a> {
        let payload = |word: Word, position: usize| self.heap[word.place() + 1 + position].0;
        match list {
            Value::Stored(word) if word.is_short_range() => {
                let first = i64::from(word.split_short_range().0);
                Items::Range(first..=first + i64::from(word.tag()) - 1)
            }
            Value::Stored(word) if word.is_object_with(Word::RANGE_TAG) => {
                Items::Range(payload(word, 0) as i64..=payload(word, 1) as i64)
            }
            Value::Stored(word) if word.is_object_with(Word::FOREIGN_TAG) => {
                match (self.foreign(word), payload(word, 0) as usize) {
                    (Some(Held::Text(text)), start) => Items::Text(text[start..].chars()),
                    (Some(&Held::List(items, _)), start) => {
                        Items::Lent(items, start..items.count())
                    }
                    _ => unreachable!("the program is well typed"),
                }
            }
            Value::Stored(word) => Items::Stored(word),
            Value::Lent(View::Text(text)) => Items::Text(text.chars()),
            Value::Lent(View::List(items)) => Items::Lent(items, 0..items.count()),
            Value::Lent(_) => unreachable!("the program is well typed"),
        }
    }

    /// Makes the next item the current value, if there is one.
    fn advance(&mut self, items: &mut Items<'a>) -> bool {
        let number = |it: i64| Value::Lent(View::Int(it));
        let next = match *items {
            Items::Range(ref mut range) => range.next().map(number),
            Items::Text(ref mut text) => text.next().map(|c| number(u32::from(c).into())),
            Items::Lent(parts, ref mut left) => left.next().map(|at| Value::Lent(parts.part(at))),
            Items::Stored(Word::NIL) => None,
            Items::Stored(list) => {
                let (head, tail) = if list.is_text() {
                    Code::split_text(self.literals, list)
                } else {
                    (self.heap[list.place() + 1], self.heap[list.place() + 2])
                };
                *items = self.items(Value::Stored(follow(self.heap, tail)));
                Some(Value::Stored(follow(self.heap, head)))
            }
        };
        self.current = next.unwrap_or(self.current);
        next.is_some()
    }

    fn length(&mut self, mut items: Items<'a>) -> usize {
        let mut cells: usize = 0;
        while matches!(items, Items::Stored(_)) && self.advance(&mut items) {
            cells += 1;
        }
        cells.saturating_add(match items {
            Items::Stored(_) => 0,
            Items::Range(range) => range.size_hint().0,
            Items::Text(text) => text.count(),
            Items::Lent(_, left) => left.len(),
        })
    }
}
