//! A map that keeps the order of insertion, so that no hash order can reach an output.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Index;

use super::table::{Fnv, Table};

/// Nothing is ever removed from it.
#[derive(Clone, Debug)]
pub struct Map<K, V> {
    entries: Vec<(K, V)>,
    table: Table,
}

/// A map whose keys are all that matters.
pub(crate) type Set<K> = Map<K, ()>;

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), table: Table::default() }
    }
}

impl<K: PartialEq, V: PartialEq> PartialEq for Map<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.entries == other.entries
    }
}

impl<K: Eq, V: Eq> Eq for Map<K, V> {}

impl<K: Hash, V: Hash> Hash for Map<K, V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.entries.hash(state);
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    /// The keys and their values, in the order that the keys were first inserted.
    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    /// The value of `key`.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.entries[self.find(key).ok()?].1)
    }

    /// The value of `key`, which `make` gives if there was none.
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let entry = match self.find(&key) {
            Ok(entry) => entry,
            Err(hash) => self.push(hash, key, make()),
        };
        &mut self.entries[entry].1
    }

    /// Sets the value of `key`, and returns the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(entry) => return Some(std::mem::replace(&mut self.entries[entry].1, value)),
            Err(hash) => self.push(hash, key, value),
        };
        None
    }

    /// The entry of `key`, or else its hash.
    fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        let mut hasher = Fnv::new();
        key.hash(&mut hasher);
        let (hash, entries) = (hasher.finish() as usize, self.entries.as_slice());
        self.table.find(hash, &|entry| entries[entry].0.borrow() == key).ok_or(hash)
    }

    fn push(&mut self, hash: usize, key: K, value: V) -> usize {
        self.entries.push((key, value));
        self.table.add(hash)
    }
}

impl<K: Hash + Eq> Set<K> {
    /// Adds `key`, and tells whether it is new.
    pub(crate) fn add(&mut self, key: K) -> bool {
        self.insert(key, ()).is_none()
    }
}

impl<K: Hash + Eq + Borrow<Q>, V, Q: Hash + Eq + ?Sized> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key was inserted")
    }
}

#[cfg(test)]
mod tests {
    use super::Map;

    #[test]
    fn it_finds_every_key_as_it_grows_and_keeps_their_order() {
        let key = |number: u32| (number.wrapping_mul(2_654_435_761) % 1_000).to_string();
        let (mut map, mut expected) = (Map::default(), Vec::<(String, u32)>::new());
        for number in 0..3_000 {
            let earlier = match expected.iter_mut().find(|entry| entry.0 == key(number)) {
                Some(entry) => Some(std::mem::replace(&mut entry.1, number)),
                None => None,
            };
            expected.extend(earlier.is_none().then(|| (key(number), number)));
            assert_eq!(map.insert(key(number), number), earlier);
        }
        assert_eq!(map.entries(), expected);
        assert_eq!(map.get("absent"), None);
        assert_eq!(*map.get_or_insert_with(expected[5].0.clone(), || 0), expected[5].1);
    }
}
