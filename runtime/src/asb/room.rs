//! How a memory limit is shared out and kept.

use alloc::vec::Vec;

/// The bytes that each part of a machine may take. The shares are fixed, so that what a program can
/// do never depends on how much of it has been specialised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shares {
    pub memory: usize,
    pub calls: usize,
    pub code: usize,
}

impl Shares {
    pub fn of(bytes: usize, has_memory: bool) -> Self {
        let eighth = bytes / 8;
        let (memory, calls) = if has_memory { (eighth * 5, eighth * 2) } else { (0, eighth * 7) };
        // Words and operations are indexed in 30 bits.
        Self { memory, calls: calls.min(1 << 30), code: eighth.min(1 << 30) }
    }
}

/// Makes room for `extra` more items, if the table can stay within `max_bytes`.
#[inline(always)]
pub(super) fn reserve<T>(table: &mut Vec<T>, extra: usize, max_bytes: usize) -> Option<()> {
    if table.capacity() - table.len() >= extra { Some(()) } else { grow(table, extra, max_bytes) }
}

#[cold]
fn grow<T>(table: &mut Vec<T>, extra: usize, max_bytes: usize) -> Option<()> {
    let (needed, most) = (table.len().checked_add(extra)?, max_bytes / size_of::<T>());
    if needed > most {
        return None;
    }
    let wanted = (table.capacity() * 2).max(4).clamp(needed, most);
    table.try_reserve_exact(wanted - table.len()).or_else(|_| table.try_reserve_exact(extra)).ok()
}
