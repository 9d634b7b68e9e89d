//! Interned names, so that compilers compare and index by number.

use std::hash::Hasher;
use std::ops::Index;

use super::table::{Fnv, Table};

/// A name in [`Names`]. They are numbered from 0, in the order that they were first seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(pub u32);

pub(crate) struct Names {
    text: String,
    /// Where each name starts in `text`, and where the last ends.
    starts: Vec<usize>,
    table: Table,
}

impl Default for Names {
    fn default() -> Self {
        Self { text: String::new(), starts: vec![0], table: Table::default() }
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        let hash = hash_of(text);
        if let Some(name) = self.find(text, hash) {
            return name;
        }
        self.text.push_str(text);
        self.starts.push(self.text.len());
        Name(self.table.add(hash) as u32)
    }

    pub fn get(&self, text: &str) -> Option<Name> {
        self.find(text, hash_of(text))
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn find(&self, text: &str, hash: usize) -> Option<Name> {
        let (all, starts, text) = (self.text.as_bytes(), self.starts.as_slice(), text.as_bytes());
        let name = self.table.find(hash, &|name| &all[starts[name]..starts[name + 1]] == text)?;
        Some(Name(name as u32))
    }
}

fn hash_of(text: &str) -> usize {
    let mut hasher = Fnv::new();
    hasher.write(text.as_bytes());
    hasher.finish() as usize
}

impl Index<Name> for Names {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        let starts = self.starts.as_slice();
        &self.text[starts[name.0 as usize]..starts[name.0 as usize + 1]]
    }
}
