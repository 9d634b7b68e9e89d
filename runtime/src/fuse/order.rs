//! Finds the items of a table by their names, without moving them.
//!
//! An order holds the table's indices, sorted by the items' keys and then by index. For the names
//! `b a b` that is `1 0 2`, and a search for `b` gives 0 and then 2, as a walk of the table would.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::room::{Room, bytes_of};

#[derive(Clone, Debug, Default)]
pub(super) struct Order(Vec<u32>);

impl Order {
    /// `compare` takes two indices below `count`.
    pub fn new(
        count: usize,
        room: &mut Room,
        compare: &dyn Fn(usize, usize) -> Ordering,
    ) -> Option<Self> {
        let mut indices = Vec::new();
        room.reserve(&mut indices, count)?;
        indices.extend(0..count as u32);
        let is_less = |a: u32, b: u32| compare(a as usize, b as usize).then(a.cmp(&b)).is_lt();
        heapsort(&mut indices, &is_less);
        Some(Self(indices))
    }

    /// The order in which [`Self::named`] searches.
    pub fn of_names<T>(items: &[T], name: fn(&T) -> &str, room: &mut Room) -> Option<Self> {
        let units = |index: usize| name(&items[index]).encode_utf16();
        Self::new(items.len(), room, &|a, b| units(a).cmp(units(b)))
    }

    /// The indices, rising, of the items that `probe` finds equal to what is sought.
    pub fn find(&self, probe: &dyn Fn(usize) -> Ordering) -> impl Iterator<Item = usize> + use<'_> {
        let first = self.0.partition_point(|index| probe(*index as usize).is_lt());
        let rest = &self.0[first..];
        let count = rest.partition_point(|index| probe(*index as usize).is_eq());
        rest[..count].iter().map(|index| *index as usize)
    }

    /// The indices, rising, of the items whose name is exactly `text`.
    pub fn named<T>(
        &self,
        items: &[T],
        name: fn(&T) -> &str,
        text: &[u16],
    ) -> impl Iterator<Item = usize> + use<'_, T> {
        self.find(&|index| name(&items[index]).encode_utf16().cmp(text.iter().copied()))
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.0)
    }
}

/// The sort of `core` would take several times the flash.
fn heapsort(items: &mut [u32], is_less: &dyn Fn(u32, u32) -> bool) {
    for root in (0..items.len() / 2).rev() {
        sift_down(items, root, is_less);
    }
    for end in (1..items.len()).rev() {
        items.swap(0, end);
        sift_down(&mut items[..end], 0, is_less);
    }
}

fn sift_down(heap: &mut [u32], mut parent: usize, is_less: &dyn Fn(u32, u32) -> bool) {
    loop {
        let mut child = 2 * parent + 1;
        if child + 1 < heap.len() && is_less(heap[child], heap[child + 1]) {
            child += 1;
        }
        if child >= heap.len() || !is_less(heap[parent], heap[child]) {
            return;
        }
        heap.swap(parent, child);
        parent = child;
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::{Order, Room};

    #[test]
    fn a_search_gives_what_a_walk_would() {
        for count in 0..70 {
            let keys: Vec<usize> = (0..count).map(|index| index * index * count % 13).collect();
            let room = &mut Room::new(usize::MAX);
            let order = Order::new(count, room, &|a, b| keys[a].cmp(&keys[b])).unwrap();
            for key in 0..14 {
                let walked = (0..count).filter(|index| keys[*index] == key);
                assert!(order.find(&|index| keys[index].cmp(&key)).eq(walked), "{keys:?}");
            }
        }
    }
}
