//! The ranges of a numeric type parameter. Each has the items that the instance of `Enum` for `Int`
//! or for `Double` gives, and is open if it has no `last`.

use super::classes::Num;
use super::stream::{Stream, each, multiples_from, range, steps};

#[inline]
pub fn number_range<N: Num>(
    first: N,
    last: Option<N>,
) -> Stream<impl DoubleEndedIterator<Item = N>> {
    each(first.hm_range(last))
}

#[inline]
pub fn number_steps<N: Num>(
    first: N,
    second: N,
    last: Option<N>,
) -> Stream<impl Iterator<Item = N>> {
    each(first.hm_steps(second, last))
}

/// Users cannot name this trait, since its module is private.
pub trait Ranges: Sized {
    fn hm_range(self, last: Option<Self>) -> impl DoubleEndedIterator<Item = Self>;
    fn hm_steps(self, second: Self, last: Option<Self>) -> impl Iterator<Item = Self>;
}

impl Ranges for i64 {
    #[inline]
    fn hm_range(self, last: Option<i64>) -> impl DoubleEndedIterator<Item = i64> {
        range(self, last.unwrap_or(i64::MAX)).into_iter()
    }

    #[inline]
    fn hm_steps(self, second: i64, last: Option<i64>) -> impl Iterator<Item = i64> {
        let limit = if second >= self { i64::MAX } else { i64::MIN };
        steps(self, second, last.unwrap_or(limit)).into_iter()
    }
}

/// A range of `Double` continues up to half a step past its end.
impl Ranges for f64 {
    #[inline]
    fn hm_range(self, last: Option<f64>) -> impl DoubleEndedIterator<Item = f64> {
        let count = last.map_or(i64::MAX, |last| count_up_to(self, last + 0.5));
        (0..count).map(move |position| self + position as f64)
    }

    #[inline]
    fn hm_steps(self, second: f64, last: Option<f64>) -> impl Iterator<Item = f64> {
        let end = last.map(|last| last + (second - self) / 2.0);
        let is_inside = move |item: &f64| {
            end.is_none_or(|end| if second >= self { *item <= end } else { *item >= end })
        };
        multiples_from(self, second - self).into_iter().take_while(is_inside)
    }
}

/// Returns how many of `first`, `first + 1` and so on are at most `end`.
#[inline]
fn count_up_to(first: f64, end: f64) -> i64 {
    let has_at_least = |count: i64| first + (count - 1) as f64 <= end;
    let estimate = ((end - first + 1.0) as i64).clamp(0, i64::MAX - 1);
    if (estimate == 0 || has_at_least(estimate)) && !has_at_least(estimate + 1) {
        return estimate;
    }
    // Rounding has moved the end. The items never decrease, so a binary search finds it.
    let bits = (0..i64::BITS - 1).rev().map(|position| 1 << position);
    bits.fold(0, |count, bit| if has_at_least(count | bit) { count | bit } else { count })
}
