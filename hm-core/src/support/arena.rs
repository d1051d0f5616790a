//! Vectors with typed indices.
//!
//! Trees are stored flat, so dropping, cloning or comparing one never recurses.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

/// The index of a `T` in an `Arena` or another vector.
pub struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    pub const fn new(index: usize) -> Self {
        Id(index as u32, PhantomData)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Returns the same index, for use in a parallel vector of `U`s.
    pub(crate) const fn cast<U>(self) -> Id<U> {
        Id(self.0, PhantomData)
    }
}

/// A range of consecutive `T`s in an `Arena`.
pub struct List<T> {
    start: u32,
    end: u32,
    item: PhantomData<fn() -> T>,
}

impl<T> List<T> {
    pub const EMPTY: Self = List::new(0..0);

    pub const fn new(indices: Range<usize>) -> Self {
        List { start: indices.start as u32, end: indices.end as u32, item: PhantomData }
    }

    pub const fn single(id: Id<T>) -> Self {
        List::new(id.index()..id.index() + 1)
    }

    pub const fn indices(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub const fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub const fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn ids(self) -> impl DoubleEndedIterator<Item = Id<T>> + ExactSizeIterator {
        self.indices().map(Id::new)
    }

    pub const fn nth(self, position: usize) -> Id<T> {
        Id::new(self.start as usize + position)
    }

    /// Returns the position of `id` within this list. This is the inverse of [`List::nth`].
    pub const fn position(self, id: Id<T>) -> usize {
        (id.0 - self.start) as usize
    }
}

/// An append-only vector, indexed by [`Id`] or [`List`].
#[derive(Clone)]
pub struct Arena<T>(Vec<T>);

impl<T> Arena<T> {
    pub fn add(&mut self, item: T) -> Id<T> {
        self.0.push(item);
        Id::new(self.0.len() - 1)
    }

    pub fn add_all(&mut self, items: impl IntoIterator<Item = T>) -> List<T> {
        let start = self.0.len();
        self.0.extend(items);
        self.since(start)
    }

    /// Moves the items of `stack` from index `mark` onwards into the arena.
    pub fn add_from(&mut self, stack: &mut Vec<T>, mark: usize) -> List<T>
    where
        T: Copy,
    {
        // Most lists are so short that a loop is faster than a call of `memcpy`.
        let start = self.0.len();
        for &item in &stack[mark..] {
            self.0.push(item);
        }
        stack.truncate(mark);
        self.since(start)
    }

    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more);
    }

    /// Returns the items that have been added since the arena's length was `start`.
    pub fn since(&self, start: usize) -> List<T> {
        List::new(start..self.0.len())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Arena(Vec::new())
    }
}

impl<T> Index<Id<T>> for Arena<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<Id<T>> for Arena<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<T> Index<List<T>> for Arena<T> {
    type Output = [T];

    fn index(&self, list: List<T>) -> &[T] {
        &self.0[list.indices()]
    }
}

// These traits are implemented by hand, because deriving them would require them of `T` too.

impl<T> Copy for Id<T> {}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Eq for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl<T> Copy for List<T> {}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List::EMPTY
    }
}
