//! Keeps a program under its memory limit.
//!
//! Growth is counted as it happens and nothing is counted back. When the count reaches the limit,
//! spare room is given up and everything is counted anew.

use alloc::vec::Vec;
use core::{iter, slice};

use super::texts::ENTRY_BYTES;
use super::word::Word;
use super::{Engine, Outcome};
use crate::fuse::FaultKind::OutOfMemory;
use crate::fuse::room::bytes_of;

/// Positions in the store of texts have 32 bits.
const MAX_UNITS: usize = u32::MAX as usize / 2;

/// The store of texts grows to this many units however few are alive, so that collections are rare.
const ROOMY_UNITS: usize = 16 << 10;

/// About how long a short text is. It balances the two arrays of the store.
const UNITS_PER_TEXT: usize = 8;

/// A collection moves every unit, so there is room for one new text for this many of them. Without
/// that, appending to one long text would take time by the square of its length.
const UNITS_MOVED_PER_TEXT: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    pub limit: usize,
    /// Never less than what is in use.
    pub counted: usize,
}

impl Memory {
    fn spare(&self) -> usize {
        self.limit.saturating_sub(self.counted)
    }

    /// Gives `vector` room for `needed` items, and as near to `wanted` as half the spare memory goes.
    fn grow<T>(&mut self, vector: &mut Vec<T>, needed: usize, wanted: usize) -> bool {
        self.grow_at(size_of::<T>(), vector, needed, wanted)
    }

    /// The same, where each item counts for `price` bytes.
    fn grow_at<T>(
        &mut self,
        price: usize,
        vector: &mut Vec<T>,
        needed: usize,
        wanted: usize,
    ) -> bool {
        let before = vector.capacity();
        let spare = self.spare() / price;
        let wanted = wanted.min(before + spare / 2).max(needed);
        let grown = needed <= before + spare
            && [wanted, needed]
                .iter()
                .any(|size| vector.try_reserve_exact(size.saturating_sub(vector.len())).is_ok());
        self.counted += (vector.capacity() - before) * price;
        grown
    }
}

/// Gives up the spare room of `vector`, and returns its size.
fn trim<T>(vector: &mut Vec<T>) -> usize {
    vector.shrink_to_fit();
    bytes_of(vector)
}

impl Engine {
    /// Counts memory that the caller is about to allocate.
    pub(super) fn claim(&mut self, bytes: usize) -> Outcome {
        if bytes > self.memory.spare() {
            self.recover()?;
        }
        if bytes > self.memory.spare() {
            return Err(OutOfMemory);
        }
        self.memory.counted += bytes;
        Ok(())
    }

    /// Makes room for `extra` more items in one of the engine's vectors.
    #[inline]
    pub(super) fn reserve<T>(
        &mut self,
        extra: usize,
        pick: impl Fn(&mut Self) -> &mut Vec<T>,
    ) -> Outcome {
        let vector = pick(self);
        if vector.capacity() - vector.len() >= extra {
            return Ok(());
        }
        self.grow(extra, &pick)
    }

    #[cold]
    fn grow<T>(&mut self, extra: usize, pick: &dyn Fn(&mut Self) -> &mut Vec<T>) -> Outcome {
        self.or_recover(|engine| {
            let mut memory = engine.memory.clone();
            let vector = pick(engine);
            let needed = vector.len().saturating_add(extra);
            let grown = memory.grow(vector, needed, (vector.capacity() * 2).max(4));
            engine.memory = memory;
            grown
        })
    }

    /// Makes room for `count` more texts of `units` in all. Values that the engine does not hold
    /// are not valid afterwards.
    pub(super) fn reserve_texts(&mut self, count: usize, units: usize) -> Outcome {
        if self.texts.has_room(count, units) {
            return Ok(());
        }
        let roots = self.collect();
        self.or_recover(|Self { memory, texts, .. }| {
            // A collection must free enough to pay for the next one, which visits every root.
            let roomy = (texts.units.capacity() * 2).min(ROOMY_UNITS).min(memory.limit / 32);
            let spare = roomy.max(roots);
            let units = texts.units.len().saturating_add(units);
            let entries = texts.live_entries() + count;
            units <= MAX_UNITS
                && memory.grow(
                    &mut texts.units,
                    units + units / 16,
                    (units * 2).max(spare).min(MAX_UNITS),
                )
                && memory.grow_at(
                    ENTRY_BYTES,
                    &mut texts.entries,
                    entries + entries / 16,
                    (entries * 2).max(spare / UNITS_PER_TEXT).max(units / UNITS_MOVED_PER_TEXT),
                )
        })
    }

    fn or_recover(&mut self, mut attempt: impl FnMut(&mut Self) -> bool) -> Outcome {
        if attempt(self) {
            return Ok(());
        }
        self.recover()?;
        if attempt(self) { Ok(()) } else { Err(OutOfMemory) }
    }

    /// Frees all that it can. A program that is still very near its limit would do little else.
    fn recover(&mut self) -> Outcome {
        self.collect();
        self.recount();
        if self.memory.spare() < self.memory.limit / 32 { Err(OutOfMemory) } else { Ok(()) }
    }

    pub(super) fn recount(&mut self) {
        self.texts.entries.shrink_to_fit();
        let mut bytes = trim(&mut self.texts.units) + self.texts.entries.capacity() * ENTRY_BYTES;
        bytes += bytes_of(&self.registers) + bytes_of(&self.lists) + trim(&mut self.context.stack);
        bytes += self.lists.iter_mut().map(trim).sum::<usize>();
        for instance in &mut self.instances {
            bytes += bytes_of(&instance.variables) + bytes_of(&instance.lists);
            bytes += bytes_of(&instance.threads);
            bytes += instance.lists.iter_mut().map(trim).sum::<usize>();
        }
        bytes += self.threads.iter_mut().map(|it| trim(&mut it.context.stack)).sum::<usize>();
        bytes += bytes_of(&self.instances) + bytes_of(&self.layers) + bytes_of(&self.threads);
        bytes += bytes_of(&self.residents) + bytes_of(&self.keys);
        self.memory.counted = bytes + bytes_of(&self.questions);
    }

    /// Forgets the texts that nothing holds, and returns how many values it had to visit.
    fn collect(&mut self) -> usize {
        let instances = self.instances.iter();
        let held = instances.flat_map(|it| iter::once(&it.variables).chain(&it.lists));
        let stacks = self.threads.iter().map(|thread| &thread.context.stack);
        let vectors = [&self.registers, &self.context.stack].into_iter().chain(&self.lists);
        let roots = vectors.chain(held).chain(stacks).map(Vec::as_slice);
        let mut count = 0;
        let roots = roots.chain([slice::from_ref(&self.answer)]);
        self.texts.collect(roots.inspect(|words: &&[Word]| count += 1 + words.len()));
        count
    }
}
