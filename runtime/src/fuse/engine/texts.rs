//! The store of texts: one array of units that is filled from the front and compacted when full.
//!
//! Values are then plain bits that can be copied freely, and making a text costs no allocation.

use alloc::vec::Vec;
use core::ops::Range;

use super::word::{Content, Word};
use crate::fuse::room::Room;
use crate::fuse::rules::number::BUFFER;

/// A text this long that is appended to gets room to grow, so that building one takes linear time.
const GROWING: usize = 48;

#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    pub(super) units: Vec<u16>,
    pub(super) entries: Vec<Entry>,
    /// The first unused entry, and how many there are. Each has the next in its `start`.
    free: (u32, usize),
}

/// What an entry counts for: itself, and its place in the order that a collection sorts.
pub(super) const ENTRY_BYTES: usize = size_of::<Entry>() + size_of::<u32>();

/// Texts that began as one share a start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    start: u32,
    length: u32,
    /// Unused units after its end that only this text may take. A collection uses it as the mark.
    room: u32,
}

impl Entry {
    #[inline(always)]
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

/// There is no room for a text of this many units.
pub(super) struct Shortage(pub usize);

impl Texts {
    #[inline(always)]
    pub(super) fn stored(&self, handle: usize) -> &[u16] {
        &self.units[self.entries[handle].range()]
    }

    #[inline(always)]
    pub(super) fn stored_length(&self, handle: usize) -> usize {
        self.entries[handle].length as usize
    }

    pub(super) fn live_entries(&self) -> usize {
        self.entries.len() - self.free.1
    }

    /// Whether this much can be added without growing.
    #[inline]
    pub(super) fn has_room(&self, texts: usize, units: usize) -> bool {
        self.units.capacity() - self.units.len() >= units
            && self.entries.capacity() - self.live_entries() >= texts
    }

    /// Adds a text. A running program makes room first, so that its memory is counted.
    pub fn add(&mut self, units: impl Iterator<Item = u16>) -> Word {
        let start = self.units.len();
        self.units.extend(units);
        self.finish(start)
    }

    /// Adds a text of an image that is being loaded.
    pub(in crate::fuse) fn load(&mut self, units: &[u16], room: &mut Room) -> Option<Word> {
        room.reserve(&mut self.units, units.len())?;
        room.reserve(&mut self.entries, 1)?;
        room.claim(ENTRY_BYTES - size_of::<Entry>())?;
        Some(self.add(units.iter().copied()))
    }

    /// Makes one text of the units from `start` on.
    pub(super) fn finish(&mut self, start: usize) -> Word {
        let word = match self.units[start..] {
            [] => Word::EMPTY,
            [only] => Word::letter(only),
            ref units => return self.enter(start, units.len(), 0),
        };
        self.units.truncate(start);
        word
    }

    /// Adds the text of `word` to the units of an unfinished text.
    #[inline]
    pub(super) fn push(&mut self, word: Word) {
        match word.handle() {
            Some(handle) => self.units.extend_from_within(self.entries[handle].range()),
            None => self.units.extend_from_slice(word.short_text(&mut { BUFFER })),
        }
    }

    #[inline]
    pub(super) fn join(&mut self, left: Word, right: Word) -> Result<Word, Shortage> {
        // Most text is built a letter at a time.
        if let (Some(handle), Content::Letter(letter)) = (left.handle(), right.content())
            && let head = self.entries[handle].range()
            && head.len() < GROWING
            && self.has_room(1, head.len() + 1)
        {
            let start = self.units.len();
            self.units.extend_from_within(head);
            self.units.push(letter);
            return Ok(self.enter(start, self.units.len() - start, 0));
        }
        self.join_any(left, right)
    }

    fn join_any(&mut self, left: Word, right: Word) -> Result<Word, Shortage> {
        let (mut left_buffer, mut right_buffer) = (BUFFER, BUFFER);
        let head = self.piece(left, left.short_text(&mut left_buffer));
        let tail = self.piece(right, right.short_text(&mut right_buffer));
        let length = head.len() + tail.len();
        if tail.len() == 0 && left.is_text() {
            return Ok(left);
        }
        if head.len() == 0 && right.is_text() {
            return Ok(right);
        }
        if let Some(handle) = left.handle()
            && self.entries[handle].room as usize >= tail.len()
            && self.has_room(1, 0)
        {
            return Ok(self.append(handle, tail));
        }
        let room = if head.len() >= GROWING.max(tail.len()) { length / 2 } else { 0 };
        if !self.has_room(1, length) {
            return Err(Shortage(length));
        }
        let start = self.units.len();
        self.push_piece(head);
        self.push_piece(tail);
        if room == 0 {
            return Ok(self.finish(start));
        }
        let room = room.min(self.units.capacity() - self.units.len());
        self.units.resize(start + length + room, 0);
        Ok(self.enter(start, length, room))
    }

    /// Forgets every text that `roots` does not reach, and closes the gaps.
    pub(super) fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a [Word]>) {
        for entry in &mut self.entries {
            entry.room = 0;
        }
        let mut live: Vec<u32> = Vec::with_capacity(self.live_entries());
        for handle in roots.flatten().filter_map(|word| word.handle()) {
            if self.entries[handle].room == 0 {
                self.entries[handle].room = 1;
                live.push(handle as u32);
            }
        }
        while self.entries.pop_if(|entry| entry.room == 0).is_some() {}
        self.free = (0, 0);
        for (handle, entry) in self.entries.iter_mut().enumerate().rev() {
            if entry.room == 0 {
                entry.start = self.free.0;
                self.free = (handle as u32, self.free.1 + 1);
            }
        }

        // Of the texts that share a start, the longest comes first and moves the units of all.
        live.sort_unstable_by_key(|handle| {
            let entry = self.entries[*handle as usize];
            u64::from(entry.start) << 32 | u64::from(!entry.length)
        });
        let (mut moved_from, mut moved_to, mut end) = (None, 0, 0);
        for handle in live {
            let entry = &mut self.entries[handle as usize];
            if moved_from != Some(entry.start) {
                self.units.copy_within(entry.range(), end);
                (moved_from, moved_to) = (Some(entry.start), end as u32);
                end += entry.length as usize;
            }
            (entry.start, entry.room) = (moved_to, 0);
        }
        self.units.truncate(end);
    }

    fn append(&mut self, handle: usize, tail: Piece<'_>) -> Word {
        let entry = self.entries[handle];
        let (end, added) = (entry.range().end, tail.len());
        match tail {
            Piece::Stored(range) => self.units.copy_within(range, end),
            Piece::Short(units) => self.units[end..end + added].copy_from_slice(units),
        }
        self.entries[handle].room = 0;
        self.enter(entry.start as usize, entry.length as usize + added, entry.room as usize - added)
    }

    #[inline]
    fn piece<'a>(&self, word: Word, short: &'a [u16]) -> Piece<'a> {
        match word.handle() {
            Some(handle) => Piece::Stored(self.entries[handle].range()),
            None => Piece::Short(short),
        }
    }

    #[inline]
    fn push_piece(&mut self, piece: Piece<'_>) {
        match piece {
            Piece::Stored(range) => self.units.extend_from_within(range),
            Piece::Short([only]) => self.units.push(*only),
            Piece::Short(units) => self.units.extend_from_slice(units),
        }
    }

    #[inline]
    fn enter(&mut self, start: usize, length: usize, room: usize) -> Word {
        let entry = Entry { start: start as u32, length: length as u32, room: room as u32 };
        let (handle, count) = self.free;
        if count == 0 {
            self.entries.push(entry);
            return Word::stored(self.entries.len() as u32 - 1);
        }
        self.free = (self.entries[handle as usize].start, count - 1);
        self.entries[handle as usize] = entry;
        Word::stored(handle)
    }
}

enum Piece<'a> {
    Stored(Range<usize>),
    Short(&'a [u16]),
}

impl Piece<'_> {
    #[inline]
    fn len(&self) -> usize {
        match self {
            Self::Stored(range) => range.end - range.start,
            Self::Short(units) => units.len(),
        }
    }
}
