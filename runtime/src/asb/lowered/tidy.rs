//! Removes what specialising leaves behind: results that nobody reads, and moves.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::specialise::{Routine, Space};
use super::{Kind, Op};

/// How far a move is carried, which keeps the work in proportion to the code.
const REACH: usize = 256;

pub(super) fn tidy(mut routine: Routine) -> Routine {
    drop_unread(&mut routine);
    read_in_place(&mut routine);
    drop_overwritten(&mut routine);
    write_in_place(&mut routine);
    routine.ops.retain(|op| op.kind != Kind::Move || op.d != op.a);
    routine
}

/// A set of homes and temporaries. Registers are always in it.
#[derive(Clone, PartialEq)]
struct Live {
    bits: Vec<u64>,
    homes: u32,
}

impl Live {
    fn place(&self, slot: u32) -> Option<(usize, u64)> {
        let index = match Space::of(slot) {
            (Space::Home, index) => index,
            (Space::Temporary, index) => self.homes + index,
            _ => return None,
        };
        Some((index as usize / 64, 1 << (index % 64)))
    }

    fn has(&self, slot: u32) -> bool {
        self.place(slot).is_none_or(|(word, bit)| self.bits[word] & bit != 0)
    }

    fn set(&mut self, slot: u32, is_live: bool) {
        if let Some((word, bit)) = self.place(slot) {
            self.bits[word] = self.bits[word] & !bit | if is_live { bit } else { 0 };
        }
    }
}

fn drop_unread(routine: &mut Routine) {
    let size = (routine.homes + routine.temporaries).div_ceil(64) as usize;
    let mut live = Live { bits: vec![0; size], homes: routine.homes };
    let mut at_labels = vec![live.clone(); routine.labels as usize];
    let mut is_needed = vec![false; routine.ops.len()];
    let has_loop = routine.ops.iter().any(|op| op.kind == Kind::Loop);
    let mut has_changed = true;
    while core::mem::take(&mut has_changed) {
        for (op, is_needed) in routine.ops.iter().zip(&mut is_needed).rev() {
            if matches!(op.kind, Kind::Jump | Kind::Loop | Kind::Next | Kind::Leave) {
                live.bits.fill(0);
            }
            if op.is_jump() {
                let there = &at_labels[op.c as usize].bits;
                live.bits.iter_mut().zip(there).for_each(|(here, there)| *here |= there);
            }
            if op.kind == Kind::Label && at_labels[op.c as usize] != live {
                at_labels[op.c as usize].bits.copy_from_slice(&live.bits);
                has_changed = has_loop;
            }
            *is_needed = !op.is_pure() || op.results().any(|slot| live.has(slot));
            if *is_needed {
                op.results().for_each(|slot| live.set(slot, false));
                op.sources().for_each(|slot| live.set(slot, true));
            }
        }
    }
    let mut is_needed = is_needed.into_iter();
    routine.ops.retain(|_| is_needed.next() == Some(true));
}

/// Drops a write to a register that another replaces before anything can see it.
fn drop_overwritten(routine: &mut Routine) {
    let mut overwritten: Vec<u32> = Vec::new();
    for op in routine.ops.iter_mut().rev() {
        if !op.is_pure() || overwritten.len() > REACH {
            overwritten.clear();
        } else if op.kind == Kind::Move && op.d != op.a && Space::of(op.d).0 == Space::Register {
            if overwritten.contains(&op.d) {
                op.a = op.d;
                continue;
            }
            overwritten.push(op.d);
        }
        op.sources().for_each(|source| overwritten.retain(|slot| *slot != source));
    }
    routine.ops.retain(|op| op.kind != Kind::Move || op.d != op.a);
    drop_unread(routine);
}

/// For each temporary with one value, from the operation that makes it to the last that needs it.
fn lifetimes(routine: &Routine) -> Vec<Option<Range<usize>>> {
    let mut lifetimes: Vec<Option<Range<usize>>> = vec![None; routine.temporaries as usize];
    let mut label_at = vec![0; routine.labels as usize];
    let single = |slot: u32| match Space::of(slot) {
        (Space::Temporary, index) if routine.is_single[index as usize] => Some(index as usize),
        _ => None,
    };
    for (at, op) in routine.ops.iter().enumerate() {
        for index in op.sources().filter_map(single) {
            lifetimes[index].iter_mut().for_each(|life| life.end = at);
        }
        op.results().filter_map(single).for_each(|index| lifetimes[index] = Some(at..at));
        if op.kind == Kind::Label {
            label_at[op.c as usize] = at;
        } else if op.kind == Kind::Loop {
            let head = label_at[op.c as usize];
            let crossing = lifetimes.iter_mut().flatten().filter(|life| life.contains(&head));
            crossing.for_each(|life| life.end = at);
        }
    }
    lifetimes
}

fn lifetime(lifetimes: &[Option<Range<usize>>], slot: u32) -> Option<Range<usize>> {
    let (Space::Temporary, index) = Space::of(slot) else { return None };
    lifetimes[index as usize].clone().filter(|life| life.len() <= REACH)
}

fn rename(ops: &mut [Op], from: u32, to: u32) {
    for op in ops {
        let ([a, b, c], d) = (op.source_sizes(), op.results().len() as u32);
        for (slot, size) in [(&mut op.a, a), (&mut op.b, b), (&mut op.c, c), (&mut op.d, d)] {
            if size > 0 && *slot == from {
                *slot = to;
            }
        }
    }
}

fn writes(ops: &[Op], slot: u32) -> bool {
    ops.iter().any(|op| op.results().contains(&slot) && (op.kind != Kind::Move || op.a != slot))
}

/// Uses a variable itself in place of a copy, while the variable does not change.
fn read_in_place(routine: &mut Routine) {
    let lifetimes = lifetimes(routine);
    for at in 0..routine.ops.len() {
        let Op { kind: Kind::Move, d: copy, a: original, .. } = routine.ops[at] else { continue };
        if let Some(life) = lifetime(&lifetimes, copy)
            && !writes(&routine.ops[life.clone()], original)
        {
            rename(&mut routine.ops[life.start..=life.end], copy, original);
        }
    }
}

/// Computes a value straight into the variable that it is moved to.
fn write_in_place(routine: &mut Routine) {
    let lifetimes = lifetimes(routine);
    for at in 0..routine.ops.len() {
        let Op { kind: Kind::Move, d: home, a: value, .. } = routine.ops[at] else { continue };
        let Some(life) = lifetime(&lifetimes, value).filter(|life| life.start < at) else {
            continue;
        };
        let (before, after) = (&routine.ops[life.start + 1..at], &routine.ops[at..life.end]);
        let is_unseen = |op: &Op| op.is_pure() && !op.sources().any(|slot| slot == home);
        if lifetime(&lifetimes, home).is_none()
            && before.iter().all(is_unseen)
            && !writes(before, home)
            && !writes(after.get(1..).unwrap_or_default(), home)
        {
            rename(&mut routine.ops[life.start..=life.end], value, home);
        }
    }
}
