//! The hash table under [`Names`](super::Names) and [`Map`](super::Map).
//!
//! Macros and build scripts are compiled in every cold build, and run unoptimised. Beside `HashMap`,
//! this one table for all types of key is less to compile, and several times as fast.

use std::hash::Hasher;

/// Numbers entries from 0, and finds them by hash. Its owner keeps the entries.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    hashes: Vec<usize>,
    /// Open addressing: a power of two of them, at most half in use.
    slots: Vec<u32>,
}

const VACANT: u32 = u32::MAX;

impl Table {
    /// The number of the entry that has `hash` and `is_sought`.
    pub fn find(&self, hash: usize, is_sought: &dyn Fn(usize) -> bool) -> Option<usize> {
        let (slots, hashes) = (self.slots.as_slice(), self.hashes.as_slice());
        if slots.is_empty() {
            return None;
        }
        let mask = slots.len() - 1;
        let mut slot = hash & mask;
        while slots[slot] != VACANT {
            let entry = slots[slot] as usize;
            if hashes[entry] == hash && is_sought(entry) {
                return Some(entry);
            }
            slot = (slot + 1) & mask;
        }
        None
    }

    /// Numbers one more entry.
    pub fn add(&mut self, hash: usize) -> usize {
        let mut unplaced = self.hashes.len();
        self.hashes.push(hash);
        let hashes = self.hashes.as_slice();
        if hashes.len() * 2 > self.slots.len() {
            (self.slots, unplaced) = (vec![VACANT; (self.slots.len() * 4).max(8)], 0);
        }
        let slots = self.slots.as_mut_slice();
        let mask = slots.len() - 1;
        while unplaced < hashes.len() {
            let mut slot = hashes[unplaced] & mask;
            while slots[slot] != VACANT {
                slot = (slot + 1) & mask;
            }
            slots[slot] = unplaced as u32;
            unplaced += 1;
        }
        hashes.len() - 1
    }
}

/// Fowler-Noll-Vo, variant 1a.
pub(super) struct Fnv(u64);

impl Fnv {
    pub fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Hasher for Fnv {
    fn write(&mut self, mut bytes: &[u8]) {
        const PRIME: u64 = 0x0000_0100_0000_01b3;
        // A slice pattern needs no call for each byte, where an iterator does.
        while let [byte, rest @ ..] = bytes {
            self.0 = (self.0 ^ *byte as u64).wrapping_mul(PRIME);
            bytes = rest;
        }
    }

    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}
