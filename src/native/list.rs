//! The persistent list. Adding or removing the first item takes constant time, as with linked
//! cells, but neighbouring items lie in one vector.

use std::rc::Rc;

use super::stream::{each, to_count};

/// The first `len` items of a chunk, followed by the rest of that chunk. `len` is 0 only if there
/// is no chunk.
pub struct List<T> {
    chunk: Option<Rc<Chunk<T>>>,
    len: usize,
}

/// A run of items, which are stored last first, so that a list grows at the vector's end. A chunk
/// is changed only while one list owns it.
struct Chunk<T> {
    items: Vec<T>,
    rest: List<T>,
}

/// An iterator over a list.
pub struct Items<T>(pub(super) List<T>);

/// An iterator over a list that it only borrows: what is left of one chunk, and the list after
/// that.
pub struct BorrowedItems<'a, T>(pub(super) &'a [T], pub(super) &'a List<T>);

#[inline]
pub fn nil<T>() -> List<T> {
    List { chunk: None, len: 0 }
}

#[inline]
pub fn cons<T>(item: T, mut list: List<T>) -> List<T> {
    let Some(items) = list.owned_items() else { return List::new(vec![item], list) };
    items.push(item);
    list.len += 1;
    list
}

#[inline]
pub fn uncons<T: Clone>(mut list: List<T>) -> Option<(T, List<T>)> {
    Some((list.pop()?, list))
}

/// Returns the items of `front`, followed by `list`.
pub fn prepend<T>(mut front: Vec<T>, list: List<T>) -> List<T> {
    if front.len() <= list.len {
        return each(front).append(list);
    }
    front.reverse();
    List::new(front, list)
}

#[inline]
pub fn skip<T>(count: i64, mut list: List<T>) -> List<T> {
    list.skip(to_count(count));
    list
}

/// Sorts as `sortBy` in `Data.List` does. It merges the same runs, so the result is the same even
/// if `is_after` is not an order.
pub fn sorted<T: Clone>(list: List<T>, is_after: impl Fn(T, T) -> bool) -> List<T> {
    let is_after = |left: &T, right: &T| is_after(left.clone(), right.clone());
    let (mut items, mut bounds) = (Vec::from_iter(Items(list)), vec![0]);
    while let Some(&start) = bounds.last().filter(|&&start| start < items.len()) {
        let mut pairs = items[start..].windows(2).map(|pair| is_after(&pair[0], &pair[1]));
        let direction = pairs.next();
        let more = direction.map_or(0, |falls| 1 + pairs.take_while(|&next| next == falls).count());
        if direction == Some(true) {
            items[start..=start + more].reverse();
        }
        bounds.push(start + more + 1);
    }
    let mut merged = Vec::with_capacity(items.len());
    while bounds.len() > 2 {
        if bounds.len() % 2 == 0 {
            bounds.push(items.len());
        }
        for run in bounds.windows(3).step_by(2) {
            let (mut left, mut right) = (&items[run[0]..run[1]], &items[run[1]..run[2]]);
            while let (Some(first), Some(second)) = (left.first(), right.first()) {
                let side = if is_after(first, second) { &mut right } else { &mut left };
                merged.push(side[0].clone());
                *side = &side[1..];
            }
            merged.extend(left.iter().chain(right).cloned());
        }
        bounds = bounds.into_iter().step_by(2).collect();
        std::mem::swap(&mut items, &mut merged);
        merged.clear();
    }
    prepend(items, nil())
}

impl<T> List<T> {
    fn new(items: Vec<T>, rest: List<T>) -> List<T> {
        List { len: items.len(), chunk: Some(Rc::new(Chunk { items, rest })) }
    }

    /// Returns the first chunk's items that belong to this list, if no other list shares the chunk.
    #[inline]
    fn owned_items(&mut self) -> Option<&mut Vec<T>> {
        let items = &mut Rc::get_mut(self.chunk.as_mut()?)?.items;
        items.truncate(self.len);
        Some(items)
    }

    /// Puts the items that `push` adds to a vector in front of the list.
    #[inline]
    pub(super) fn extend_front(mut self, push: impl FnOnce(&mut Vec<T>)) -> List<T> {
        let Some(items) = self.owned_items() else {
            let mut items = Vec::new();
            push(&mut items);
            items.reverse();
            return if items.is_empty() { self } else { List::new(items, self) };
        };
        let before = items.len();
        push(items);
        items[before..].reverse();
        self.len = items.len();
        self
    }

    #[inline]
    fn skip(&mut self, mut count: usize) {
        while count >= self.len && self.chunk.is_some() {
            count -= self.len;
            self.skip_chunk();
        }
        self.len -= count.min(self.len);
    }

    fn skip_chunk(&mut self) {
        *self = self.chunk.as_ref().map_or_else(nil, |chunk| chunk.rest.clone());
    }

    #[inline]
    fn pop(&mut self) -> Option<T>
    where
        T: Clone,
    {
        // An item that owns memory is moved out if it can be, so that it too has only one owner.
        let moved =
            if std::mem::needs_drop::<T>() { self.owned_items().and_then(Vec::pop) } else { None };
        let item = moved.or_else(|| Some(self.chunk.as_ref()?.items[self.len - 1].clone()))?;
        self.len -= 1;
        if self.len == 0 {
            self.skip_chunk();
        }
        Some(item)
    }
}

impl<T> Clone for List<T> {
    #[inline]
    fn clone(&self) -> List<T> {
        List { chunk: self.chunk.clone(), len: self.len }
    }
}

/// Frees the chunks in a loop, since a list can have millions.
impl<T> Drop for Chunk<T> {
    fn drop(&mut self) {
        let mut next = self.rest.chunk.take();
        while let Some(mut chunk) = next.and_then(Rc::into_inner) {
            next = chunk.rest.chunk.take();
        }
    }
}

impl<T: Clone> Iterator for Items<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.0.pop()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len, None)
    }

    #[inline]
    fn nth(&mut self, count: usize) -> Option<T> {
        self.0.skip(count);
        self.next()
    }

    fn count(self) -> usize {
        let lists = std::iter::successors(Some(&self.0), |list| Some(&list.chunk.as_ref()?.rest));
        lists.map(|list| list.len).sum()
    }

    #[inline]
    fn fold<B, F: FnMut(B, T) -> B>(self, mut result: B, mut step: F) -> B {
        let mut list = &self.0;
        while let Some(chunk) = &list.chunk {
            result = chunk.items[..list.len].iter().rev().cloned().fold(result, &mut step);
            list = &chunk.rest;
        }
        result
    }
}

impl<T: Clone> Iterator for BorrowedItems<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        if self.0.is_empty() {
            let chunk = self.1.chunk.as_ref()?;
            *self = BorrowedItems(&chunk.items[..self.1.len], &chunk.rest);
        }
        self.0.split_off_last().cloned()
    }
}
