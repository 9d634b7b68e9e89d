//! The specialised path: each invocation that runs often becomes flat operations on words.
//!
//! [`specialise`] runs its statements with what is known beforehand, and keeps only what is not.
//! [`tidy`] drops what that leaves unused, and [`Code`] links the rest for [`run`].

mod identity;
mod op;
mod run;
mod specialise;
mod tidy;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

pub use identity::Identity;
use identity::Origin;
pub use op::{Kind, Op};
pub use run::compute_wide;
pub(super) use specialise::MAX_INLINED_DEPTH;
use specialise::{Routine, Space};

use super::fault::Cause;
use super::model::{Action, Model};
use super::room::reserve;
use super::state::State;

/// By then the general path has cost an invocation about as much as specialising it does.
const DEFAULT_PATIENCE: u8 = 16;

/// An entry from here up counts the runs of an invocation that has no code.
const COLD: u32 = u32::MAX - 256;
const NEVER: u32 = u32::MAX;

/// What an operation may take in all: itself, its words, its constants and its site.
const BYTES_PER_OP: usize = 320;

/// Where an operation that can fail came from.
#[derive(Clone, Debug)]
struct Site {
    cause: Cause,
    /// The addresses of the statements, innermost first.
    places: Box<[u32]>,
}

/// The specialised invocations of one machine, whose words they index.
#[derive(Clone, Debug)]
pub struct Code {
    ops: Vec<Op>,
    /// By invocation, the index of its first operation. Empty if there is no room to specialise.
    entries: Vec<u32>,
    sites: Vec<Site>,
    /// The word that holds each constant.
    constants: BTreeMap<u64, u32>,
    /// The words that all invocations use for their variables, as only one runs at a time.
    scratch: core::ops::Range<u32>,
    bytes_left: usize,
    /// How often an invocation runs on the general path first.
    patience: u8,
    origin: Origin,
}

impl Code {
    pub(super) fn new(model: &Model, bytes: usize) -> Self {
        let (mut entries, count) = (Vec::new(), model.invocations as usize);
        if reserve(&mut entries, count, bytes / 4).is_some() {
            entries.resize(count, COLD);
        }
        Self {
            entries,
            ops: Vec::new(),
            sites: Vec::new(),
            constants: BTreeMap::new(),
            scratch: 0..0,
            // The last quarter is for the work of specialising.
            bytes_left: bytes / 2,
            patience: DEFAULT_PATIENCE,
            origin: Origin::default(),
        }
    }

    /// Sets after how many runs an invocation is specialised, if ever.
    pub(super) fn set_patience(&mut self, runs: Option<u8>) {
        match runs {
            Some(runs) => self.patience = runs,
            None => {
                self.entries.clear();
                self.origin = Origin::default();
            }
        }
    }

    pub(super) fn identity(&self) -> Identity {
        self.origin.identity()
    }

    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    /// The word of each constant, and its value.
    pub fn constants(&self) -> impl Iterator<Item = (u32, u64)> {
        self.constants.iter().map(|(value, word)| (*word, *value))
    }

    /// The first operation of an invocation that has been specialised.
    #[inline(always)]
    pub fn entry(&self, invocation: u64) -> Option<u32> {
        self.entries.get(usize::try_from(invocation).ok()?).copied().filter(|entry| *entry < COLD)
    }

    /// Counts a run of `invocation`, and gives its first operation if it has code by now.
    pub(super) fn prepare(
        &mut self,
        model: &Model,
        state: &mut State,
        invocation: u32,
    ) -> Option<u32> {
        let entry = self.entries.get_mut(invocation as usize)?;
        if (COLD..NEVER).contains(entry) {
            let action = model.statements[invocation as usize].action;
            let loops = matches!(action, Action::Call(body) if model.bodies[body as usize].loops);
            if !loops && *entry - COLD < self.patience.into() {
                *entry += 1;
                return None;
            }
            let routine = specialise::specialise(model, invocation, state.shares.code / 4);
            let linked =
                routine.and_then(|routine| self.link(tidy::tidy(routine), &mut state.words));
            self.entries[invocation as usize] = linked.unwrap_or(NEVER);
        }
        self.entry(invocation.into())
    }

    fn link(&mut self, routine: Routine, words: &mut Vec<u64>) -> Option<u32> {
        let (needed, first) = (routine.homes + routine.temporaries, self.ops.len() as u32);
        let new_scratch =
            if needed as usize > self.scratch.len() { needed.next_power_of_two() } else { 0 };
        let cost =
            (routine.ops.len() + routine.sites.len()) * BYTES_PER_OP + new_scratch as usize * 16;
        self.bytes_left = self.bytes_left.checked_sub(cost)?;
        let most_new_words = new_scratch as usize + routine.ops.len() * 3;
        reserve(words, most_new_words, words.len() * 8 + cost + self.bytes_left / 8)?;
        self.ops.try_reserve(routine.ops.len()).ok()?;
        self.sites.try_reserve(routine.sites.len()).ok()?;
        if new_scratch > 0 {
            self.scratch = words.len() as u32..words.len() as u32 + new_scratch;
            words.resize(self.scratch.end as usize, 0);
        }

        let (mut targets, first_site) =
            (alloc::vec![0; routine.labels as usize], self.sites.len() as u32);
        for mut op in routine.ops {
            let mut place = |slot: &mut u32| {
                *slot = match Space::of(*slot) {
                    (Space::Register, index) => index,
                    (Space::Home, index) => self.scratch.start + index,
                    (Space::Temporary, index) => self.scratch.start + routine.homes + index,
                    (Space::Constant, index) => {
                        let value = routine.constants[index as usize];
                        *self.constants.entry(value).or_insert_with(|| {
                            words.push(value);
                            words.len() as u32 - 1
                        })
                    }
                };
            };
            let ([a, b, c], d) = (op.source_sizes(), op.results().len() as u32);
            for (slot, size) in [(&mut op.a, a), (&mut op.b, b), (&mut op.c, c), (&mut op.d, d)] {
                if size > 0 {
                    place(slot);
                }
            }
            match op.kind {
                Kind::Label => targets[op.c as usize] = self.ops.len() as u32,
                Kind::Store | Kind::Check | Kind::Print | Kind::PrintText => {
                    self.ops.push(Op { c: op.c + first_site, ..op });
                }
                _ => self.ops.push(op),
            }
        }
        for op in self.ops[first as usize..].iter_mut().filter(|op| op.is_jump()) {
            op.c = targets[op.c as usize];
        }
        self.sites.extend(routine.sites);
        Some(first)
    }
}
