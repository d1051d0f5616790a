//! Stable sorting through one copy of the algorithm. The standard one is compiled again for each
//! type and closure, which every user's build would pay for.

use std::cmp::Ordering;

pub fn sort_by_key<T>(items: &mut [T], key: impl Fn(&T) -> usize) {
    sort_by(items, |left, right| key(left).cmp(&key(right)));
}

pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() < 2 {
        return;
    }
    let mut order = sorted_order(items.len(), &|left, right| compare(&items[left], &items[right]));
    // Follows each cycle of the permutation, marking the places that are done.
    for start in 0..items.len() {
        let mut place = start;
        while order[place] != start && order[place] != place {
            let source = std::mem::replace(&mut order[place], place);
            items.swap(place, source);
            place = source;
        }
        order[place] = place;
    }
}

/// For each place, the index of the item that belongs there.
fn sorted_order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&left, &right| compare(left, right));
    order
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        for step in 1..40 {
            let mut ours: Vec<(usize, usize)> =
                (0..step).map(|index| (index * step % 11, index)).collect();
            let mut standard = ours.clone();
            super::sort_by_key(&mut ours, |item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
        }
    }
}
