//! One stable sort for all types of item. The standard one is compiled anew for each, and a few
//! copies of it cost a user's cold build as much as a lexer and a parser do.

use std::mem;

/// Sorts `items`, and keeps the order of those of which neither `is_before` the other.
pub fn sort<T>(items: &mut [T], is_before: &dyn Fn(&T, &T) -> bool) {
    let order = sorted_order(items.len(), &|a, b| is_before(&items[a], &items[b]));
    permute(order, &mut |a, b| items.swap(a, b));
}

/// The numbers below `count`, sorted by merging runs of doubling length.
pub(crate) fn sorted_order(count: usize, is_before: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    let (mut order, mut merged): (Vec<usize>, _) = ((0..count).collect(), vec![0; count]);
    let mut run = 1;
    while run < count {
        let (from, to, mut start) = (order.as_slice(), merged.as_mut_slice(), 0);
        while start < count {
            let (middle, end) = (count.min(start + run), count.min(start + 2 * run));
            let is_in_order = middle == end || !is_before(from[middle], from[middle - 1]);
            let (mut left, mut right) = (start, middle);
            while start < end {
                let takes_right = left == middle
                    || right < end && !is_in_order && is_before(from[right], from[left]);
                let taken = if takes_right { &mut right } else { &mut left };
                to[start] = from[*taken];
                (*taken, start) = (*taken + 1, start + 1);
            }
        }
        mem::swap(&mut order, &mut merged);
        run *= 2;
    }
    order
}

/// Brings the item at `order[place]` to each `place`, one cycle at a time.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    let order = order.as_mut_slice();
    for start in 0..order.len() {
        let mut place = start;
        while order[place] != start {
            let from = mem::replace(&mut order[place], place);
            swap(place, from);
            place = from;
        }
        order[place] = place;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        for count in 0..70_u32 {
            let key = |index: u32| (index + count).wrapping_mul(2_654_435_761) >> 28;
            let mut items: Vec<(u32, u32)> = (0..count).map(|index| (key(index), index)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            super::sort(&mut items, &|a, b| a.0 < b.0);
            assert_eq!(items, expected);
        }
    }
}
