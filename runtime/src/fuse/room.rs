//! Keeps the loading of an image under the memory limit.

use alloc::vec::Vec;

/// The bytes that loading may still allocate.
#[derive(Default)]
pub(super) struct Room {
    left: usize,
    /// Tells a program that is too large from one that is not valid.
    pub has_run_out: bool,
}

impl Room {
    pub fn new(left: usize) -> Self {
        Self { left, has_run_out: false }
    }

    /// Counts memory that the caller is about to allocate.
    pub fn claim(&mut self, bytes: usize) -> Option<()> {
        self.has_run_out |= bytes > self.left;
        self.left = self.left.checked_sub(bytes)?;
        Some(())
    }

    pub fn release<T>(&mut self, vector: Vec<T>) {
        self.left += bytes_of(&vector);
    }

    /// Makes room for `extra` more items, and for as many again as `vector` holds.
    pub fn reserve<T>(&mut self, vector: &mut Vec<T>, extra: usize) -> Option<()> {
        if vector.capacity() - vector.len() >= extra {
            return Some(());
        }
        let (before, more) = (bytes_of(vector), extra.max(vector.len()));
        // The allocator holds both copies while it moves the items.
        self.claim(vector.len().saturating_add(more).saturating_mul(size_of::<T>()))?;
        self.left += before;
        let outcome = vector.try_reserve_exact(more).ok();
        self.has_run_out |= outcome.is_none();
        outcome
    }

    pub fn push<T>(&mut self, vector: &mut Vec<T>, item: T) -> Option<()> {
        self.reserve(vector, 1).map(|()| vector.push(item))
    }
}

pub(super) fn bytes_of<T>(vector: &Vec<T>) -> usize {
    vector.capacity() * size_of::<T>()
}
