//! A hash that is cheap unoptimised, which is how macros and build scripts run.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// A map for lookups. Its order must never reach an output.
pub(crate) type FastMap<K, V> = HashMap<K, V, BuildHasherDefault<Fnv>>;

/// Fowler-Noll-Vo, variant 1a.
pub(crate) struct Fnv(u64);

const PRIME: u64 = 0x0000_0100_0000_01b3;

impl Default for Fnv {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Hasher for Fnv {
    fn write(&mut self, mut bytes: &[u8]) {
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
