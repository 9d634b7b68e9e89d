//! Interned names, so that compilers compare and index by number.

use std::hash::Hasher;
use std::ops::Index;

use super::hash::Fnv;

/// A name in [`Names`]. They are numbered from 0, in the order that they were first seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(pub u32);

/// An open-addressed table: unoptimised, it is several times as fast as a `HashMap`.
pub(crate) struct Names {
    text: String,
    entries: Vec<Entry>,
    slots: Vec<u32>,
}

struct Entry {
    start: usize,
    end: usize,
    hash: usize,
}

const VACANT: u32 = u32::MAX;

impl Default for Names {
    fn default() -> Self {
        Self { text: String::new(), entries: Vec::new(), slots: vec![VACANT; 256] }
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        let hash = hash_of(text);
        let slot = match self.find(text, hash) {
            Ok(name) => return name,
            Err(slot) => slot,
        };
        let name = self.entries.len() as u32;
        self.slots[slot] = name;
        let start = self.text.len();
        self.text.push_str(text);
        self.entries.push(Entry { start, end: self.text.len(), hash });
        if self.entries.len() * 2 > self.slots.len() {
            self.grow();
        }
        Name(name)
    }

    pub fn get(&self, text: &str) -> Option<Name> {
        self.find(text, hash_of(text)).ok()
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The name, or else the slot where it belongs.
    fn find(&self, text: &str, hash: usize) -> Result<Name, usize> {
        let (slots, entries) = (self.slots.as_slice(), self.entries.as_slice());
        let mask = slots.len() - 1;
        let mut slot = hash & mask;
        while slots[slot] != VACANT {
            let entry = &entries[slots[slot] as usize];
            if entry.hash == hash
                && &self.text.as_bytes()[entry.start..entry.end] == text.as_bytes()
            {
                return Ok(Name(slots[slot]));
            }
            slot = (slot + 1) & mask;
        }
        Err(slot)
    }

    fn grow(&mut self) {
        self.slots = vec![VACANT; self.slots.len() * 4];
        let mask = self.slots.len() - 1;
        for (name, entry) in self.entries.iter().enumerate() {
            let mut slot = entry.hash & mask;
            while self.slots[slot] != VACANT {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = name as u32;
        }
    }
}

fn hash_of(text: &str) -> usize {
    let mut hasher = Fnv::default();
    hasher.write(text.as_bytes());
    hasher.finish() as usize
}

impl Index<Name> for Names {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        let entry = &self.entries[name.0 as usize];
        &self.text[entry.start..entry.end]
    }
}
