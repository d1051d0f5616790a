//! Lists that are consumed as they are produced, so that a pipeline builds none in between.

use std::cmp::Ordering;
use std::iter;
use std::ops::RangeInclusive;

use super::list::{BorrowedItems, Items, List, nil};

/// An iterator. Its methods are inherent, so no trait in the user's scope can change their meaning.
pub struct Stream<I>(I);

#[inline]
pub fn items<T: Clone>(list: List<T>) -> Stream<Items<T>> {
    Stream(Items(list))
}

#[inline]
pub fn borrowed_items<T: Clone>(list: &List<T>) -> Stream<BorrowedItems<'_, T>> {
    Stream(BorrowedItems(&[], list))
}

/// Streams an array, a vector or a slice.
#[inline]
pub fn each<I: IntoIterator>(items: I) -> Stream<I::IntoIter> {
    Stream(items.into_iter())
}

#[inline]
pub fn chars(text: &str) -> Stream<std::str::Chars<'_>> {
    Stream(text.chars())
}

#[inline]
pub fn range(first: i64, last: i64) -> Stream<RangeInclusive<i64>> {
    Stream(first..=last)
}

/// Streams `[first, second .. last]`. The step between them need not fit an `i64`.
#[inline]
pub fn steps(first: i64, second: i64, last: i64) -> Stream<impl Iterator<Item = i64>> {
    let (step, rises) = (i128::from(second) - i128::from(first), second >= first);
    let all = iter::successors(Some(first), move |&item| (i128::from(item) + step).try_into().ok());
    let is_inside = move |item: i64| if rises { item <= last } else { item >= last };
    // An endless range says how long it is, so collecting it panics before it fills the memory.
    let endless = iter::repeat_n(first, if step == 0 && is_inside(first) { usize::MAX } else { 0 });
    Stream(all.take_while(move |&item| step != 0 && is_inside(item)).chain(endless))
}

#[inline]
pub fn multiples_from(start: f64, step: f64) -> Stream<impl Iterator<Item = f64>> {
    Stream((0_i64..).map(move |count| start + count as f64 * step))
}

#[inline]
pub fn unfold<S, T>(
    seed: S,
    step: impl Fn(S) -> Option<(T, S)>,
) -> Stream<impl Iterator<Item = T>> {
    let mut state = Some(seed);
    Stream(iter::from_fn(move || {
        let (item, next) = step(state.take()?)?;
        state = Some(next);
        Some(item)
    }))
}

impl<I: Iterator<Item = T>, T> Stream<I> {
    #[inline]
    pub fn map<U, F: Fn(T) -> U>(self, change: F) -> Stream<iter::Map<I, F>> {
        Stream(self.0.map(change))
    }

    #[inline]
    pub fn filter_map<U, F: Fn(T) -> Option<U>>(self, keep: F) -> Stream<iter::FilterMap<I, F>> {
        Stream(self.0.filter_map(keep))
    }

    #[inline]
    pub fn map_while<U, F: Fn(T) -> Option<U>>(self, keep: F) -> Stream<iter::MapWhile<I, F>> {
        Stream(self.0.map_while(keep))
    }

    #[inline]
    pub fn flatten(self) -> Stream<iter::Flatten<I>>
    where
        T: IntoIterator,
    {
        Stream(self.0.flatten())
    }

    #[inline]
    pub fn chain<J: Iterator<Item = T>>(self, rest: Stream<J>) -> Stream<iter::Chain<I, J>> {
        Stream(self.0.chain(rest.0))
    }

    #[inline]
    pub fn zip_with<J: Iterator, U>(
        self,
        other: Stream<J>,
        combine: impl Fn(T, J::Item) -> U,
    ) -> Stream<impl Iterator<Item = U>> {
        Stream(self.0.zip(other.0).map(move |(left, right)| combine(left, right)))
    }

    #[inline]
    pub fn take(self, count: i64) -> Stream<iter::Take<I>> {
        Stream(self.0.take(to_count(count)))
    }

    #[inline]
    pub fn skip(self, count: i64) -> Stream<iter::Skip<I>> {
        Stream(self.0.skip(to_count(count)))
    }

    /// Reverses a stream that can run backwards.
    #[inline]
    pub fn rev(self) -> Stream<iter::Rev<I>>
    where
        I: DoubleEndedIterator,
    {
        Stream(self.0.rev())
    }

    /// Reverses any stream, by first running it to its end.
    pub fn reverse(self) -> Stream<iter::Rev<std::vec::IntoIter<T>>> {
        each(self.into_vec()).rev()
    }

    #[inline]
    pub fn fold<U>(self, start: U, step: impl Fn(U, T) -> U) -> U {
        self.0.fold(start, step)
    }

    #[inline]
    pub fn reduce(self, step: impl Fn(T, T) -> T) -> Option<T> {
        self.0.reduce(step)
    }

    #[inline]
    pub fn count(self) -> i64 {
        self.0.count().try_into().unwrap_or_else(|_| super::number::overflow())
    }

    #[inline]
    pub fn any(mut self, test: impl Fn(T) -> bool) -> bool {
        self.0.any(test)
    }

    #[inline]
    pub fn all(mut self, test: impl Fn(T) -> bool) -> bool {
        self.0.all(test)
    }

    #[inline]
    pub fn nth(mut self, index: i64) -> Option<T> {
        self.0.nth(to_count(index))
    }

    /// Returns the first item. It goes through `find`, which runs nested loops from the inside.
    #[inline]
    pub fn first(mut self) -> Option<T> {
        self.0.find(|_| true)
    }

    #[inline]
    pub fn equals<J: Iterator<Item = T>>(
        self,
        other: Stream<J>,
        same: impl Fn(T, T) -> bool,
    ) -> bool {
        let order = |left, right| if same(left, right) { Ordering::Equal } else { Ordering::Less };
        self.compare(other, order).is_eq()
    }

    #[inline]
    pub fn compare<J: Iterator<Item = T>>(
        mut self,
        mut other: Stream<J>,
        order: impl Fn(T, T) -> Ordering,
    ) -> Ordering {
        loop {
            match (self.0.next(), other.0.next()) {
                (Some(left), Some(right)) => match order(left, right) {
                    Ordering::Equal => {}
                    unequal => return unequal,
                },
                (left, right) => return left.is_some().cmp(&right.is_some()),
            }
        }
    }

    #[inline]
    pub fn collect(self) -> List<T> {
        self.append(nil())
    }

    #[inline]
    pub fn append(self, rest: List<T>) -> List<T> {
        rest.extend_front(|items| self.push_onto(items))
    }

    #[inline]
    pub fn push_onto(mut self, front: &mut Vec<T>) {
        /// The least that a vector starts with, so that a word does not grow several times.
        const MIN_BYTES: usize = 48;
        let Some(first) = self.0.next() else { return };
        let least = if front.is_empty() { MIN_BYTES / size_of::<T>().max(1) } else { 0 };
        front.reserve(least.max(self.0.size_hint().0.saturating_add(1)));
        front.push(first);
        self.0.for_each(|item| front.push(item));
    }

    #[inline]
    pub fn into_vec(self) -> Vec<T> {
        let mut all = Vec::new();
        self.push_onto(&mut all);
        all
    }
}

impl<I: Iterator<Item = char>> Stream<I> {
    pub fn into_string(self) -> String {
        self.0.collect()
    }
}

impl<I: Iterator> IntoIterator for Stream<I> {
    type Item = I::Item;
    type IntoIter = I;

    #[inline]
    fn into_iter(self) -> I {
        self.0
    }
}

#[inline]
pub(super) fn to_count(count: i64) -> usize {
    count.max(0).try_into().unwrap_or(usize::MAX)
}
